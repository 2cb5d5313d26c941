"""Real numbers as decimal strings, rounded in a stated direction."""

import math
from decimal import MAX_EMAX, MIN_EMIN, ROUND_CEILING, ROUND_FLOOR, ROUND_HALF_EVEN, Context, Decimal
from fractions import Fraction

Real = Fraction | int | float


def _rounded(x: Real, digits: int, rounding: str) -> Decimal:
    return Context(digits, rounding, MIN_EMIN, MAX_EMAX, traps=[]).divide(*x.as_integer_ratio())


def round_up(x: Real, digits: int) -> Decimal:
    return _rounded(x, digits, ROUND_CEILING)


def round_down(x: Real, digits: int) -> Decimal:
    return _rounded(x, digits, ROUND_FLOOR)


def nearest(x: Real, digits: int) -> str:
    """For the eye only."""
    return text(_rounded(x, digits, ROUND_HALF_EVEN))


def scaled_text(units: int, places: int) -> str:
    """The shortest spelling of units / 10^places."""
    whole = str(abs(units))
    digits = whole.rstrip("0")
    if not digits:
        return "0"
    sign, point = "-" * (units < 0), len(whole) - places
    if not -9 < point <= max(21, len(digits)):
        return f"{sign}{digits[0]}{'.' * (len(digits) > 1)}{digits[1:]}e{point - 1}"
    if point <= 0:
        return f"{sign}0.{'0' * -point}{digits}"
    return sign + (f"{digits[:point]}.{digits[point:]}" if point < len(digits) else digits.ljust(point, "0"))


def text(x: Decimal | Fraction | int) -> str:
    """The exact value: a decimal if it has one, else a fraction."""
    if isinstance(x, Decimal):
        sign, digits, exponent = x.as_tuple()
        return scaled_text(int(Decimal((sign, digits, 0))), -int(exponent))
    above, below = x.as_integer_ratio()
    twos = (below & -below).bit_length() - 1
    fives = round(math.log(below >> twos, 5))
    if 5**fives << twos != below:
        return f"{above}/{below}"
    places = max(twos, fives)
    return scaled_text(above * 5 ** (places - fives) << (places - twos), places)
