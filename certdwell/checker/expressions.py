"""The entries of a mode: their grammar, and enclosures of their values."""

import re
from collections.abc import Callable
from fractions import Fraction
from functools import partial
from operator import add, mul, sub
from typing import Any

from . import reals, work
from .balls import Interval
from .strict import DECIMAL, MAX_DIGITS, MAX_ENTRY, NUMBER, Malformed, Rational, T, expect, number

Tree = Rational | tuple[Any, ...]  # a number, ("pi",), (function, x) or (operator, x, y)
TOKEN = re.compile(rf"{DECIMAL}|[A-Za-z_]+|[^ ]")
SHORT_DECIMAL = re.compile(r"-?[0-9]{1,50}(\.[0-9]{1,50})?")
MAX_TOKENS = 400
MAX_NESTING = 40
MAX_POWER = 10_000
MAX_SIZE = 1 << 16  # bits in the numerator or denominator of any intermediate value


def parse_entry(text: Any) -> tuple[Tree, Rational]:
    """The centre and the radius of "centre" or "centre +- radius"."""
    if type(text) is not str or len(text) > MAX_DIGITS:
        raise Malformed(f"an entry is a string of at most {MAX_DIGITS} characters")
    if SHORT_DECIMAL.fullmatch(text):  # the usual case, which is within every limit
        return number(text, "an entry"), 0
    centre, uncertain, rest = text.partition(" +- ")
    radius = number(rest, "the radius after +-") if uncertain else 0
    expect(0 <= radius <= MAX_ENTRY, "the radius after +- must be from 0 to 1e100")
    tree = number(centre, "an entry") if NUMBER.fullmatch(centre) else parse_expression(centre)
    low, high = enclose(tree, 0)
    expect(
        high.numerator <= MAX_ENTRY * high.denominator and -low.numerator <= MAX_ENTRY * low.denominator,
        "an entry is past the limit of 1e100",
    )
    return tree, radius


def parse_expression(text: str) -> Tree:
    tokens = ["the end", *(match[0] for match in reversed(list(TOKEN.finditer(text))))]
    expect(len(tokens) - 1 <= MAX_TOKENS, f"an entry is past the limit of {MAX_TOKENS} symbols")
    expect("+-" not in text, 'write an uncertain entry as "centre +- radius"')

    def skip(token: str) -> None:
        expect(tokens[-1] == token, f"expected {token} but found {tokens[-1][:20]!a}")
        tokens.pop()

    def chain(operators: tuple[str, str], depth: int) -> Tree:
        def operand() -> Tree:
            return chain(("*", "/"), depth) if "+" in operators else signed(depth)

        tree = operand()
        while tokens[-1] in operators:
            tree = (tokens.pop(), tree, operand())
        return tree

    def signed(depth: int) -> Tree:
        expect(depth <= MAX_NESTING, f"an entry is nested past the limit of {MAX_NESTING} levels")
        if tokens[-1] in ("+", "-"):
            return (tokens.pop(), 0, signed(depth + 1))
        tree = atom(tokens.pop(), depth)
        return (tokens.pop(), tree, signed(depth + 1)) if tokens[-1] == "^" else tree

    def atom(token: str, depth: int) -> Tree:
        if token == "pi" or token[0] in "0123456789":
            return ("pi",) if token == "pi" else number(token, "a number")
        if token in ("sqrt", "exp", "sin", "cos"):
            skip("(")
        elif token != "(":
            raise Malformed(f"expected a number, pi, sqrt, exp, sin or cos but found {token[:20]!a}")
        inner = chain(("+", "-"), depth + 1)
        skip(")")
        return inner if token == "(" else (token, inner)

    tree = chain(("+", "-"), 0)
    skip("the end")
    return tree


def enclose(tree: Tree, bits: int) -> Interval:
    """An interval around the value. It is a point if only rational arithmetic is involved."""
    if not isinstance(tree, tuple):
        return tree, tree
    fine = max(bits + 64, 256)
    operator, *operands = tree
    values = [enclose(operand, bits) for operand in operands]
    if operator == "pi":
        return reals.pi(fine)
    if len(values) == 1:
        return (reals.circular if operator in ("sin", "cos") else reals.increasing)(operator, values[0], fine)
    return power(values[0], values[1], fine) if operator == "^" else combine(operator, values[0], values[1], fine)


def combine(operator: str, x: Interval, y: Interval, bits: int) -> Interval:
    work.spend_on(4 if x[0] is x[1] and y[0] is y[1] else 12, *x, *y)
    if operator == "/":
        expect(y[0] > 0 or y[1] < 0, "a divisor is not shown to differ from zero")
        y = Fraction(1, y[1]), Fraction(1, y[0])
    operation = {"+": add, "-": sub}.get(operator, mul)
    ends = [operation(a, b) for a in set(x) for b in set(y)]
    low, high = min(ends), max(ends)
    expect(max(work.size(low), work.size(high)) <= MAX_SIZE, f"a value is past the limit of {MAX_SIZE} bits")
    if low == high:
        return low, low
    return Fraction(reals.rounded(low, bits, up=False)), Fraction(reals.rounded(high, bits, up=True))


def raised(x: T, count: int, multiply: Callable[[T, T], T]) -> T:
    """The product of count >= 1 factors x, by squaring."""
    if count == 1:
        return x
    half = raised(x, count // 2, multiply)
    return multiply(multiply(half, half), x) if count % 2 else multiply(half, half)


def power(x: Interval, y: Interval, bits: int) -> Interval:
    expect(max(-y[0], y[1]) <= MAX_POWER, f"a power is past the limit of {MAX_POWER}")
    if y[0] != y[1] or y[0].denominator != 1:
        expect(x[0] > 0, "a fractional power needs a positive base")
        return reals.increasing("exp", combine("*", y, reals.increasing("ln", x, bits), bits), bits)
    result = raised(x, abs(y[0].numerator), partial(combine, "*", bits=bits)) if y[0] else (1, 1)
    return result if y[0] >= 0 else combine("/", (1, 1), result, bits)
