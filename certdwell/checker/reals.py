"""Bounds on real numbers, in fixed point: 2^places stands for 1. `up` picks the direction of a bound."""

from decimal import MAX_EMAX, MIN_EMIN, ROUND_CEILING, ROUND_FLOOR, Context, Decimal
from fractions import Fraction
from math import isqrt

from . import work
from .balls import Interval
from .integers import floor_scaled
from .strict import Rational, expect

MAX_ARGUMENT = 100_000
GUARD_BITS = 32


def context(bits: int, up: bool) -> Context:
    return Context(bits * 31 // 100 + 2, ROUND_CEILING if up else ROUND_FLOOR, MIN_EMIN, MAX_EMAX, traps=[])


def rounded(x: Rational, bits: int, up: bool) -> Decimal:
    """Divides as integers, because `decimal` takes quadratic time to read a long one."""
    work.spend(work.fraction(work.size(x) + bits) + 50)
    rules, above, below = context(bits, up), x.numerator, x.denominator
    shift = rules.prec + 2 - (above.bit_length() - below.bit_length()) * 30103 // 100_000
    above, below = above * 10 ** max(shift, 0), below * 10 ** max(-shift, 0)
    return rules.scaleb(-(-above // below) if up else above // below, -shift)


def bound(function: str, x: Rational, bits: int, up: bool) -> Fraction:
    """Bound exp, sqrt, or ln of x > 0, to a relative error below 2^-bits. A zero is exact."""
    above, below = x.as_integer_ratio()
    work.spend(2 * work.fraction(work.size(x)))
    bits += bits // 32 + GUARD_BITS
    if function == "exp":
        expect(above <= MAX_ARGUMENT * below, f"the argument of exp is past the limit of {MAX_ARGUMENT}")
        if above < -MAX_ARGUMENT * below:
            return Fraction(up, 1 << MAX_ARGUMENT)
        if above < 0:
            units, places = exponential(-above, below, bits, not up)
            return Fraction(1 << places, units)
        units, places = exponential(above, below, bits, up)
        return Fraction(units, 1 << places)
    expect(above > 0 or (above == 0 and function == "sqrt"), f"the argument of {function} is not shown to be positive")
    if function == "sqrt":
        return square_root(x, bits, up)
    return logarithm(x, bits, up) if above >= below else -logarithm(Fraction(below, above), bits, not up)


def exponential(above: int, below: int, bits: int, up: bool) -> tuple[int, int]:
    """exp(above / below) for a quotient >= 0, as units and places: Taylor's series after halving, then squaring.

    Every step rounds down. At an argument below 1/2, the argument, each term and the tail cost at most 2 units each.
    """
    whole, reduction = above // below, isqrt(bits) // 2 + 1
    halvings = whole.bit_length() + reduction
    places = bits + halvings
    longest = places + 2 * whole
    work.spend((halvings + places // reduction) * (work.multiplication(places) + 2) + 2 * work.multiplication(longest))
    work.spend(work.division(above.bit_length() + bits, below.bit_length()) + 2 * work.fraction(longest))
    small = (above << bits) // below
    total, term, k = 0, 1 << places, 0
    while term:
        total += term
        k += 1
        term = (term * small >> places) // k
    if up:
        total += 2 * k + 4
    for _ in range(halvings):
        total = (total * total >> places) + up
    return total, places


def logarithm(x: Rational, bits: int, up: bool) -> Fraction:
    """ln x for x >= 1: square roots bring x near 1, where ln x = 2 (z + z^3 / 3 + ...) for z = (x - 1) / (x + 1).

    Every step rounds down. The roots cost at most 2 units in all, and each term of the series and its tail 4 each.
    """
    above, below = x.as_integer_ratio()
    if above == below:
        return Fraction(0)
    reduction = isqrt(bits) // 4 + 2
    closeness = max(0, below.bit_length() - (above - below).bit_length())  # the leading zeros of x - 1
    places = bits + reduction + closeness
    one, y, roots = 1 << places, floor_scaled(x, places), 0
    while y > one + (one >> reduction):
        work.spend(work.fraction((y.bit_length() + places) // 2) // 2)
        y, roots = isqrt(y << places), roots + 1
    terms = places // (2 * max(reduction, closeness)) + 1
    work.spend(terms * (work.multiplication(places) + 3) + 3 * work.fraction(places))
    z = ((y - one) << places) // (y + one)
    square = z * z >> places
    total, power, k = 0, z, 0
    while power:
        total += power // (2 * k + 1)
        k += 1
        power = power * square >> places
    if up:
        total += 4 * k + 6
    return Fraction(2 * total << roots, one)


def square_root(x: Rational, bits: int, up: bool) -> Fraction:
    places = max(0, bits - (x.numerator.bit_length() - x.denominator.bit_length()) // 2)
    work.spend(3 * work.fraction(bits + work.size(x)))
    return Fraction(isqrt(floor_scaled(x, 2 * places)) + (up and x > 0), 1 << places)


def increasing(function: str, x: Interval, bits: int) -> Interval:
    return bound(function, x[0], bits, up=False), bound(function, x[1], bits, up=True)


def pi(bits: int) -> Interval:
    """Machin's formula. Each of the fewer than bits / 2 terms errs by less than a unit, and so does each tail."""
    work.spend(bits * (3 + bits // 600) + 2 * work.fraction(bits))
    total = 0
    for weight, x, sign in ((16, 5, 1), (4, 239, -1)):
        power, k = (weight << bits) // x, 0
        while power:
            total += sign * (power // (2 * k + 1))
            power, k, sign = power // (x * x), k + 1, -sign
    return Fraction(total - bits, 1 << bits), Fraction(total + bits, 1 << bits)


def circular(function: str, x: Interval, bits: int) -> Interval:
    """Encloses cos, or sin x = cos(x - pi / 2). Neither changes faster than its argument."""
    low, high = x
    work.spend_on(4, low, high)
    expect(max(-low, high) <= MAX_ARGUMENT, f"the argument of {function} is past the limit of {MAX_ARGUMENT}")
    bits += GUARD_BITS
    least, most = floor_scaled(low, bits), floor_scaled(high, bits) + 1
    if function == "sin":
        below_pi, above_pi = pi(bits)
        least, most = least - floor_scaled(above_pi, bits - 1) - 1, most - floor_scaled(below_pi, bits - 1)
    value, error, places = cosine(abs(least), bits)
    error += (most - least) << (places - bits)
    return Fraction(value - error, 1 << places), Fraction(value + error, 1 << places)


def cosine(angle: int, bits: int) -> tuple[int, int, int]:
    """cos(angle 2^-bits) for an angle >= 0, as a value, its error and their places.

    Taylor's series after halving, in which each term and the tail cost at most 2 units, then cos 2y = 2 cos^2 y - 1.
    """
    reduction = isqrt(bits) // 3 + 1
    halvings = (angle >> bits).bit_length() + reduction
    places = bits + 2 * halvings
    work.spend((halvings + places // (2 * reduction)) * (work.multiplication(places) + 4) + 2 * work.fraction(places))
    square = (angle << halvings) ** 2 >> places
    value, term, k = 0, 1 << places, 0
    while term:
        value += -term if k % 2 else term
        k += 1
        term = (term * square >> places) // ((2 * k - 1) * 2 * k)
    error = 2 * k + 2
    for _ in range(halvings):
        value = (2 * value * value >> places) - (1 << places)
        error = 4 * error + (2 * error * error >> places) + 2
    return value, error, places
