"""Bounds on real numbers. `up` picks the direction of a bound."""

from decimal import MAX_EMAX, MIN_EMIN, ROUND_CEILING, ROUND_FLOOR, Context, Decimal
from fractions import Fraction
from functools import cache, lru_cache

from .balls import Ball, Interval
from .strict import Rational, expect

MAX_ARGUMENT = 100_000


@cache
def context(bits: int, up: bool) -> Context:
    return Context(bits * 31 // 100 + 2, ROUND_CEILING if up else ROUND_FLOOR, MIN_EMIN, MAX_EMAX, traps=[])


def rounded(x: Rational, bits: int, up: bool) -> Decimal:
    """Divides as integers, because `decimal` takes quadratic time to read a long one."""
    rules, above, below = context(bits, up), x.numerator, x.denominator
    shift = rules.prec + 2 - (above.bit_length() - below.bit_length()) * 30103 // 100_000
    above, below = above * 10 ** max(shift, 0), below * 10 ** max(-shift, 0)
    return rules.scaleb(-(-above // below) if up else above // below, -shift)


@lru_cache
def bound(function: str, x: Rational, bits: int, up: bool) -> Fraction:
    """Bound exp, sqrt, or ln of x > 0. They increase, and `decimal` rounds them correctly: one step out is enough."""
    if function == "exp":
        expect(x <= MAX_ARGUMENT, f"the argument of exp is past the limit of {MAX_ARGUMENT}")
        if x < -MAX_ARGUMENT:
            return Fraction(up, 1 << MAX_ARGUMENT)
    expect(x >= 0 or function == "exp", f"the argument of {function} is not shown to be positive")
    rules = context(bits, up)
    near = getattr(rules, function)(rounded(x, bits, up))
    return Fraction(near and (rules.next_plus(near) if up else rules.next_minus(near)))  # a zero is exact


def increasing(function: str, x: Interval, bits: int) -> Interval:
    return bound(function, x[0], bits, up=False), bound(function, x[1], bits, up=True)


@cache
def pi(bits: int) -> Interval:
    """Machin's formula. Each of the bits / 2 terms errs by less than a unit, and so does each tail."""
    total = sum(
        (-1 if k % 2 else 1) * ((weight << bits) // ((2 * k + 1) * x ** (2 * k + 1)))
        for weight, x in ((16, 5), (-4, 239))
        for k in range(bits // 4)
    )
    return Fraction(total - bits, 1 << bits), Fraction(total + bits, 1 << bits)


def circular(function: str, x: Interval, bits: int) -> Interval:
    """The first column of exp [[0, -x], [x, 0]] holds cos x and sin x."""
    expect(max(-x[0], x[1]) <= MAX_ARGUMENT, f"the argument of {function} is past the limit of {MAX_ARGUMENT}")
    turn = Ball.around([[(0, 0), (-x[1], -x[0])], [x, (0, 0)]], bits).exp()
    mid = turn.mid[function == "sin"][0]
    return turn.value(mid - turn.radius), turn.value(mid + turn.radius)
