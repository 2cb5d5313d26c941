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
from typing import Any

import mpmath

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
_local = threading.local()


@contextmanager
def working(bits: int) -> Iterator[Any]:
    """An mpmath context of this thread's own, so that the caller's global precision is never touched."""
    if not hasattr(_local, "context"):
        _local.context = mpmath.MPContext()
    with _local.context.workprec(bits):
        yield _local.context


def to_fraction(x: Any) -> Fraction:
    above, below = mpmath.libmp.to_rational(x._mpf_)
    return Fraction(int(above), int(below))


def log_bounds(x: Fraction | int, bits: int) -> tuple[Fraction, Fraction]:
    """An interval around ln x. mpmath's own can miss by a unit, so it gets guard bits and is widened."""
    libmp = mpmath.libmp
    near = int(
        libmp.to_fixed(libmp.mpf_log(libmp.from_rational(x.numerator, x.denominator, bits + 32), bits + 32), bits + 16)
    )
    slack = 3 + (abs(near) >> (bits + 16))
    return Fraction(near - slack, 1 << (bits + 16)), Fraction(near + slack, 1 << (bits + 16))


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

    work = bits + 320
    value = at_precision(work)
    for _ in range(4):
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
