"""Exact real numbers.

A number is an `int`, a `Fraction` or a `Real`. An `int` is one that floating point gets exactly too. A whole
`Fraction`, such as 0.3 / 0.1, may come out a little off when the script is really run, so it settles no tie.
"""

import math
import re
from collections.abc import Callable
from dataclasses import dataclass
from fractions import Fraction
from functools import lru_cache
from typing import Any

from ...checker import Malformed, reals
from ...checker.expressions import combine
from ...checker.expressions import power as enclose_power
from ...checker.strict import MAX_DIGITS
from ...errors import InputError, quoted
from ...model.entries import entry
from ...numerics import decimals
from .unknown import NotWorkedOut, Unknown

BITS = 256  # of enclosures
MAX_BITS = 13_000  # of a numerator or denominator
MAX_FORMULA = 2000  # characters
ENCLOSURE_DIGITS = 30
EXACT_IN_FLOATS = 2**53
NEAR_TIE = Fraction(1, 10**9)
REAL_STEPS = 20
UNCERTAIN_STEPS = 20
SUM, PRODUCT, POWER, ATOM = range(4)  # how tightly a formula binds
TOO_LONG = f"a number is past the limit of {MAX_DIGITS} digits"

Rational = int | Fraction
Interval = tuple[Rational, Rational]


@dataclass(frozen=True, eq=False)
class Real:
    """A number between two rationals, with its formula if an entry's grammar has one."""

    bounds: Interval
    formula: str | None = None
    binding: int = ATOM


@dataclass(frozen=True, eq=False)
class Inert:
    """An entry that may be moved about but not computed with: Inf, NaN, a complex or an uncertain number."""

    text: str
    reason: str
    remark: str | None = None  # a warning, for the user of a mode that holds it


class Deferred:
    """An entry that is costly, and so is worked out only if something is computed from it."""

    def value(self) -> "Number":
        raise NotImplementedError


Number = int | Fraction | Real
PI = Real(reals.pi(BITS), "pi")
INFINITY = Inert("Inf", "it computes with Inf")
NOT_A_NUMBER = Inert("NaN", "it computes with NaN")
COMPLEX = "it is complex, and modes must be real"


@lru_cache(maxsize=4096)
def literal(text: str) -> Rational:
    """The value of a decimal. Equal spellings give one object, which lets `compare` see that they are equal floats."""
    if len(text) < 16 and text.isdigit():
        return int(text)
    mantissa, _, exponent = text.lower().replace("d", "e").partition("e")
    if len(text) > MAX_DIGITS or len(mantissa) + abs(int(exponent or 0)) > MAX_DIGITS:
        raise NotWorkedOut(TOO_LONG)
    whole, _, part = mantissa.partition(".")
    shift = int(exponent or 0) - len(part)
    value = Fraction(int(whole + part) * 10 ** max(shift, 0), 10 ** max(-shift, 0))
    return value.numerator if value.denominator == 1 else value


def number(x: Any) -> Number:
    """An entry of an array, as something to compute with."""
    if type(x) is int or type(x) is Fraction or type(x) is Real:
        return x
    if isinstance(x, Deferred):
        return x.value()
    if isinstance(x, bool):
        return int(x)
    if isinstance(x, Unknown):
        raise NotWorkedOut(x.derived(numeric=True))
    raise NotWorkedOut(x.reason if isinstance(x, Inert) else "it computes with something that is not a number")


def rational(x: Any) -> Rational:
    value = number(x)
    if isinstance(value, Real):
        raise NotWorkedOut("a rational number is needed here")
    return value


def whole(x: Any) -> int:
    value = number(x)
    if isinstance(value, Real) or value.denominator != 1:
        raise NotWorkedOut("an index or size is not a whole number")
    return value.numerator


def bounds(x: Number) -> Interval:
    return x.bounds if isinstance(x, Real) else (x, x)


def _length(x: Rational) -> int:
    return max(x.numerator.bit_length(), x.denominator.bit_length())


def steps(x: Number) -> int:
    """What it cost to compute this number."""
    if isinstance(x, Real):
        return REAL_STEPS + 4 * steps(x.bounds[0])
    blocks = _length(x) >> 8
    return 1 + blocks + blocks * blocks // 16


def _checked(x: Rational) -> Rational:
    if _length(x) > MAX_BITS:
        raise NotWorkedOut(TOO_LONG)
    return x


def _formula(x: Number, binding: int, leading: bool = False) -> str | None:
    """The formula of an operand, in brackets unless it binds this tightly. Only a leading one may have a sign."""
    if isinstance(x, Real):
        formula, own = x.formula, x.binding
    else:
        formula = decimals.text(x) if _length(x) < MAX_FORMULA else None
        own = PRODUCT if formula and "/" in formula else ATOM
    if formula is None or (own >= binding and (leading or not formula.startswith("-"))):
        return formula
    return f"({formula})"


def _real(enclose: Callable[[], Interval], parts: list[str | None], binding: int) -> Real:
    try:
        low, high = enclose()
    except Malformed as error:
        raise NotWorkedOut(str(error)) from None
    formula = "".join(part or "" for part in parts)
    usable = all(parts) and len(formula) <= MAX_FORMULA
    return Real((_checked(low), _checked(high)), formula if usable else None, binding)


def _combined(operator: str, x: Number, y: Number) -> Real:
    binding = SUM if operator in "+-" else PRODUCT
    parts = [_formula(x, binding, leading=True), operator, _formula(y, binding + 1)]
    return _real(lambda: combine(operator, bounds(x), bounds(y), BITS), parts, binding)


def negate(x: Number) -> Number:
    if not isinstance(x, Real):
        return -x
    formula = _formula(x, PRODUCT)
    return Real((-x.bounds[1], -x.bounds[0]), formula and f"-{formula}", PRODUCT)


def add(x: Number, y: Number) -> Number:
    if not isinstance(x, Real) and not isinstance(y, Real):
        return _checked(x + y)
    if x == 0 or y == 0:
        return y if x == 0 else x
    return _combined("+", x, y)


def subtract(x: Number, y: Number) -> Number:
    if not isinstance(x, Real) and not isinstance(y, Real):
        return _checked(x - y)
    if x == 0 or y == 0:
        return negate(y) if x == 0 else x
    return Fraction(0) if x is y else _combined("-", x, y)


def multiply(x: Number, y: Number) -> Number:
    if not isinstance(x, Real) and not isinstance(y, Real):
        return _checked(x * y)
    if x == 0 or y == 0:
        return Fraction(0)
    if x == 1 or y == 1:
        return y if x == 1 else x
    return _combined("*", x, y)


def divide(x: Number, y: Number) -> Number:
    low, high = bounds(y)
    if low <= 0 <= high:
        raise NotWorkedOut("it divides by zero" if low == high else "a divisor is not shown to differ from zero")
    if isinstance(x, int) and isinstance(y, int) and x % y == 0:
        return x // y
    if not isinstance(x, Real) and not isinstance(y, Real):
        return _checked(Fraction(x) / y)
    if x is y:
        return Fraction(1)
    return x if x == 0 or y == 1 else _combined("/", x, y)


def power(x: Number, y: Number) -> Number:
    if not isinstance(y, Real) and y.denominator == 1 and not isinstance(x, Real):
        if (_length(x) - 1) * abs(y.numerator) > MAX_BITS or abs(y.numerator) > EXACT_IN_FLOATS:
            raise NotWorkedOut(TOO_LONG)
        raised = _checked(x ** abs(y.numerator))
        return raised if y >= 0 else divide(1, raised)
    if y == 1 or (x == 0 and bounds(y)[0] > 0):
        return x
    if y == Fraction(1, 2) and not isinstance(x, Real) and not isinstance(root := function("sqrt", x), Real):
        return root
    if bounds(x)[1] < 0 and (isinstance(y, Real) or y.denominator != 1):
        raise NotWorkedOut(COMPLEX)
    parts = [_formula(x, ATOM), "^", _formula(y, ATOM)]
    return _real(lambda: enclose_power(bounds(x), bounds(y), BITS), parts, POWER)


def function(name: str, x: Number) -> Number:
    """One of sqrt, exp, sin, cos and ln. The last has no place in an entry, so it is only enclosed."""
    if name in ("sqrt", "ln") and bounds(x)[1] < 0:
        raise NotWorkedOut(COMPLEX)
    if name == "ln" and bounds(x)[0] <= 0:
        raise NotWorkedOut("the argument of a logarithm is not shown to be positive")
    if name == "sqrt" and not isinstance(x, Real):
        root = Fraction(math.isqrt(x.numerator), math.isqrt(x.denominator))
        if root * root == x:
            return root.numerator if isinstance(x, int) else root
    if x == int(name == "ln"):
        return int(name in ("exp", "cos"))
    enclose = reals.circular if name in ("sin", "cos") else reals.increasing
    parts = [None if name == "ln" else name, "(", _formula(x, SUM, leading=True), ")"]
    return _real(lambda: enclose(name, bounds(x), BITS), parts, ATOM)


def compare(x: Number, y: Number) -> int:
    """The sign of x - y, where rounding in a real run could not give another."""
    if x is y:
        return 0
    if isinstance(x, int) and isinstance(y, int) and max(abs(x), abs(y)) <= EXACT_IN_FLOATS:
        return (x > y) - (x < y)
    (x_low, x_high), (y_low, y_high) = bounds(x), bounds(y)
    margin = NEAR_TIE * max(x_high, -x_high, y_high, -y_high)
    if x_low - y_high > margin:
        return 1
    if y_low - x_high > margin:
        return -1
    raise NotWorkedOut("it turns on a tie between numbers that floating point may round either way")


def floor(x: Number) -> int:
    nearest = round(bounds(x)[0])
    return nearest if compare(x, nearest) >= 0 else nearest - 1


def spell(x: Any) -> tuple[str, str | None]:
    """The text of an entry, and any warning that goes with it."""
    if type(x) is int and abs(x) < EXACT_IN_FLOATS:
        return str(x), None
    if isinstance(x, Inert):
        return x.text, x.remark
    if isinstance(x, Unknown):
        raise NotWorkedOut(x)
    value = number(x)
    if not isinstance(value, Real):
        return decimals.text(value) if _length(value) < MAX_FORMULA else str(value), None
    if value.formula is not None:
        try:
            return entry(value.formula), None
        except InputError:  # past a limit of the grammar
            pass
    return _enclosure(*value.bounds), ENCLOSED


ENCLOSED = (
    f"some entries have no exact formula, so each is enclosed in an interval, to about {ENCLOSURE_DIGITS} digits, "
    "and the result is about those intervals"
)


def _enclosure(low: Rational, high: Rational) -> str:
    centre = Fraction(0) if low <= 0 <= high else Fraction(decimals.round_up(high, ENCLOSURE_DIGITS))
    radius = max(high - centre, centre - low, abs(centre) / 10**ENCLOSURE_DIGITS)
    return f"{decimals.text(centre)} +- {decimals.text(decimals.round_up(radius, 1))}"


def uncertain(centre: Number, radius: Number, line: int) -> Inert:
    """What `centre +- radius` means in every problem file, although MATLAB would subtract."""
    texts = [spell(x)[0] for x in (centre, radius)]
    written = "+-".join(text if re.fullmatch(r"[-\w.]+", text) else f"({text})" for text in texts)
    try:
        text = entry(" +- ".join(texts))
    except InputError as error:
        raise NotWorkedOut(str(error)) from None
    difference = quoted(spell(subtract(centre, radius))[0])
    return Inert(
        text,
        f"it computes with the uncertain entry {quoted(written)}; to subtract, write a - b",
        f"line {line}: {quoted(written)} is read as an uncertain entry, but MATLAB would subtract and get "
        f"{difference}; write a - b to subtract, or a ± b for an uncertain entry with no warning",
    )
