"""Functions of one number, under names that MATLAB and numpy share."""

from collections.abc import Callable
from fractions import Fraction
from functools import partial

from .scalars import PI, Number, Real, add, bounds, compare, divide, floor, function, multiply, negate, subtract
from .unknown import NotWorkedOut

TRANSCENDENTAL_STEPS = 300


def absolute(x: Number) -> Number:
    low, high = bounds(x)
    if low < 0 < high:
        return Real((0, max(-low, high)))
    return negate(x) if low < 0 else x


def ceiling(x: Number) -> int:
    return -floor(negate(x))


def nearest(x: Number) -> int:
    """A half is a tie, and so is not worked out. MATLAB and Python round it differently in any case."""
    return x if isinstance(x, int) else floor(add(x, Fraction(1, 2)))


def truncated(x: Number) -> int:
    return floor(x) if bounds(x)[0] >= 0 else ceiling(x)


def modulo(x: Number, y: Number) -> Number:
    if y == 0:
        raise NotWorkedOut("it takes a remainder by zero")
    return subtract(x, multiply(floor(divide(x, y)), y))


def larger(x: Number, y: Number) -> Number:
    return x if x == y or compare(x, y) > 0 else y


def smaller(x: Number, y: Number) -> Number:
    return x if x == y or compare(x, y) < 0 else y


def radians(x: Number) -> Number:
    return divide(multiply(x, PI), 180)


def _degrees(x: Number) -> Number:
    return divide(multiply(x, 180), PI)


def _tangent(x: Number) -> Number:
    return divide(function("sin", x), function("cos", x))


def _hyperbolic(join: Callable[[Number, Number], Number], x: Number) -> Number:
    return divide(join(function("exp", x), function("exp", negate(x))), 2)


def _hyperbolic_tangent(x: Number) -> Number:
    return divide(_hyperbolic(subtract, x), _hyperbolic(add, x))


def _sign(x: Number) -> int:
    return compare(x, 0)


TRANSCENDENTAL: dict[str, Callable[[Number], Number]] = {
    "sqrt": partial(function, "sqrt"),
    "exp": partial(function, "exp"),
    "sin": partial(function, "sin"),
    "cos": partial(function, "cos"),
    "log": partial(function, "ln"),
    "tan": _tangent,
    "sinh": partial(_hyperbolic, subtract),
    "cosh": partial(_hyperbolic, add),
    "tanh": _hyperbolic_tangent,
    "deg2rad": radians,
    "rad2deg": _degrees,
}
PIECEWISE: dict[str, Callable[[Number], Number]] = {
    "abs": absolute,
    "floor": floor,
    "ceil": ceiling,
    "round": nearest,
    "fix": truncated,
    "sign": _sign,
}
