"""The values of entries, as fractions, mpmath numbers or sympy numbers.

Python's parser gives the tree of an entry, which is walked and never run. It is deliberately not the checker's parser.
"""

import ast
import operator
import re
import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from fractions import Fraction
from functools import lru_cache
from typing import Any

PLAIN = re.compile(r"-?[0-9.]+(?:e-?[0-9]+|/[0-9]+)?")
LITERAL = re.compile(r"[0-9.]+(?:e-?[0-9]+)?")
OPERATORS: dict[type, Callable[..., Any]] = {
    ast.Add: operator.add,
    ast.Sub: operator.sub,
    ast.Mult: operator.mul,
    ast.Div: operator.truediv,
    ast.Pow: operator.pow,
    ast.USub: operator.neg,
    ast.UAdd: operator.pos,
}
LOG_GUARD = 32  # bits beyond those asked of a logarithm, which pay for the rounding of each term of its series
CANCELLATION_BITS = 320  # that an entry may lose at the first try
DOUBLINGS = 4  # of the precision, for an entry that loses more
_local = threading.local()


@contextmanager
def working(bits: int) -> Iterator[Any]:
    """An mpmath context of this thread's own, so that the caller's global precision is never touched."""
    if not hasattr(_local, "context"):
        import mpmath  # slow to load, and plain numbers never need it

        _local.context = mpmath.MPContext()
    with _local.context.workprec(bits):
        yield _local.context


def to_fraction(x: Any) -> Fraction:
    """The exact value of an mpmath number."""
    from mpmath.libmp import to_rational

    above, below = to_rational(x._mpf_)
    return Fraction(int(above), int(below))


def log_bounds(x: Fraction | int, bits: int) -> tuple[Fraction, Fraction]:
    """An interval around ln x that is narrower than 2^-bits.

    With x = m 2^k and m between 1/2 and 2, ln x = 2 atanh((m - 1) / (m + 1)) + 2 k atanh(1/3).
    """
    above, below = x.as_integer_ratio()
    twos = above.bit_length() - below.bit_length()
    above, below = above << max(-twos, 0), below << max(twos, 0)
    work = bits + LOG_GUARD + twos.bit_length()
    half = _atanh(abs(above - below), above + below, work) * (1 if above > below else -1) + twos * _atanh(1, 3, work)
    slack = work * (1 + abs(twos))
    return Fraction(half - slack, 1 << (work - 1)), Fraction(half + slack, 1 << (work - 1))


@lru_cache
def _atanh(above: int, below: int, bits: int) -> int:
    """For a fraction from 0 to 1/3, in units of 2^-bits. There are under bits / 3 terms, each within 3 units."""
    power = (above << bits) // below
    square = power * power >> bits
    total, odd = 0, 1
    while power:
        total += power // odd
        power = power * square >> bits
        odd += 2
    return total


def plain(text: str) -> Fraction | None:
    """The value of a number, or None for an expression."""
    if not PLAIN.fullmatch(text):
        return None
    whole, point, part = text.partition(".")
    return Fraction(int(whole + part), 10 ** len(part)) if point and "e" not in part else Fraction(text)


def evaluate(text: str, number: Callable[[Fraction], Any], library: Any) -> Any:
    """The value of an entry, with pi and the four functions taken from the library."""
    literals = iter(range(len(text)))
    values = [number(Fraction(literal)) for literal in LITERAL.findall(text)]

    def walk(node: Any) -> Any:
        if isinstance(node, ast.Constant) and isinstance(node.value, int):
            return values[node.value]
        if isinstance(node, ast.Name):
            return +library.pi
        if isinstance(node, ast.Call) and isinstance(node.func, ast.Name):
            functions = {"sqrt": library.sqrt, "exp": library.exp, "sin": library.sin, "cos": library.cos}
            return functions[node.func.id](walk(node.args[0]))
        operands = [node.operand] if isinstance(node, ast.UnaryOp) else [node.left, node.right]
        return OPERATORS[type(node.op)](*map(walk, operands))

    return walk(ast.parse(LITERAL.sub(lambda _: str(next(literals)), text).replace("^", "**"), mode="eval").body)


def approximate(text: str, bits: int) -> Fraction:
    """A rational near the entry. The precision rises until cancellation no longer shows."""

    def at_precision(work: int) -> Fraction:
        with working(work) as mp:
            return to_fraction(mp.re(evaluate(text, lambda x: mp.mpf(x.numerator) / x.denominator, mp)))

    if (exact := plain(text)) is not None:
        return exact
    work = bits + CANCELLATION_BITS
    value = at_precision(work)
    for _ in range(DOUBLINGS):
        work *= 2
        value, old = at_precision(work), value
        if abs(value - old) * (1 << bits) <= max(abs(value), Fraction(1, 1 << bits)):
            break
    return value


def nearest_float(entry: str) -> float:
    try:
        return float(entry)
    except ValueError:
        centre = entry.partition(" +- ")[0]
        return float(plain(centre) or approximate(centre, 64))
