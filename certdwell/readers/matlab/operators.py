"""MATLAB's operators on worked-out values."""

from collections.abc import Callable
from dataclasses import replace
from fractions import Fraction
from typing import Any

import numpy as np

from ..scripts import matrices, scalars
from ..scripts.limits import Meter
from ..scripts.matrices import Array, array_of
from ..scripts.scalars import Number
from ..scripts.unknown import NotWorkedOut
from .values import String, items_of, like, numeric, padded, row, scalar, single, text

ENTRYWISE = {"+": scalars.add, "-": scalars.subtract, ".*": scalars.multiply, "./": scalars.divide}
SIGNS_THAT_HOLD = {"==": (0,), "~=": (-1, 1), "<": (-1,), "<=": (-1, 0), ">": (1,), ">=": (0, 1)}


def is_nonzero(x: Any) -> bool:
    return scalars.compare(scalars.number(x), 0) != 0


def is_true(value: Any) -> bool:
    """As a condition: not empty, and nowhere zero."""
    array = numeric(value)
    return array.size > 0 and all(map(is_nonzero, array.flat))


def unary(meter: Meter, operator: str, value: Any) -> Any:
    if operator == "'":
        if items_of(value).ndim > 2:
            raise NotWorkedOut("an array with more than two axes has no transpose")
        return like(value, items_of(value).T)
    array = numeric(value)
    if operator == "~":
        return matrices.entrywise(meter, lambda x: not is_nonzero(x), array)
    if array.size == 1 and isinstance(x := array.flat[0], scalars.Inert) and x.text in ("Inf", "NaN"):
        return single(scalars.Inert(operator.strip("+") + x.text, x.reason))
    return matrices.entrywise(meter, scalars.negate if operator == "-" else scalars.number, array)


def binary(meter: Meter, operator: str, left: Any, right: Any) -> Any:
    if operator == "+" and (isinstance(left, String) or isinstance(right, String)):
        parts = as_text(left), as_text(right)
        meter.allocate([sum(map(len, parts))])
        return String("".join(parts))
    if operator in ("==", "~=") and (isinstance(left, String) or isinstance(right, String)):
        return single((text(left) == text(right)) == (operator == "=="))
    x, y = numeric(left), numeric(right)
    if operator in ("\\", ".\\") and (operator == ".\\" or x.size == 1):
        return entrywise(meter, scalars.divide, y, x)
    if (operator == "*" and 1 in (x.size, y.size)) or (operator == "/" and y.size == 1):
        operator = "." + operator
    if operator in ENTRYWISE:
        return entrywise(meter, ENTRYWISE[operator], x, y)
    if operator in SIGNS_THAT_HOLD:
        return entrywise(meter, lambda a, b: scalars.compare(a, b) in SIGNS_THAT_HOLD[operator], x, y)
    if operator in ("&", "|"):
        join = all if operator == "&" else any
        return entrywise(meter, lambda a, b: join([is_nonzero(a), is_nonzero(b)]), x, y)
    if operator == ".^" or (operator == "^" and x.size == y.size == 1):
        return matrices.powers(meter, padded(x, y.ndim), padded(y, x.ndim))
    if operator == "^":
        return matrices.matrix_power(meter, x, scalar(y))
    if operator == "*":
        return matrices.product(meter, x, y)
    return matrices.solve(meter, x, y) if operator == "\\" else matrices.solve(meter, y.T, x.T).T


def entrywise(meter: Meter, operation: Callable[[Number, Number], Number], x: Array, y: Array) -> Array:
    """MATLAB lines up the axes from the first, and numpy from the last."""
    return matrices.entrywise(meter, operation, padded(x, y.ndim), padded(y, x.ndim))


def plus_minus(meter: Meter, left: Any, right: Any, line: int, warn: bool) -> Array:
    """Between two numbers this makes an uncertain entry. Between matrices, `+-` can only be MATLAB's."""
    x, y = numeric(left), numeric(right)
    if x.size != 1 or y.size != 1:
        if not warn:
            raise NotWorkedOut("± stands between two numbers, not matrices")
        return entrywise(meter, scalars.subtract, x, y)
    meter.spend(scalars.UNCERTAIN_STEPS)
    entry = scalars.uncertain(scalars.number(x.flat[0]), scalars.number(y.flat[0]), line)
    return single(entry if warn else scalars.Inert(entry.text, entry.reason))


def as_text(value: Any) -> str:
    """Text as it is, or the digits of a whole number."""
    if isinstance(value, str):
        return str(value)
    x = scalar(value)
    if type(x) is not int or abs(x) > scalars.EXACT_IN_FLOATS:
        raise NotWorkedOut("only whole numbers are turned into text")
    return str(x)


def range_length(start: Any, step: Any, stop: Any) -> int:
    first, stride, last = (scalars.rational(scalar(x)) for x in (start, step, stop))
    if stride == 0:
        return 0
    strides = Fraction(last - first) / stride
    # MATLAB allows for rounding at the end of a range, so only a near miss is in doubt.
    return max(0, 1 + (strides.numerator if strides.denominator == 1 else scalars.floor(strides)))


def colon(meter: Meter, start: Any, step: Any, stop: Any) -> Array:
    count = range_length(start, step, stop)
    try:
        return row(matrices.progression(meter, scalar(start), scalar(step), count))
    except NotWorkedOut as failure:
        raise NotWorkedOut(replace(failure.unknown, shape=(1, count), numeric=True)) from None


def table(rows: list[list[str]]) -> Array:
    for k, entries in enumerate(rows, 1):
        if len(entries) != len(rows[0]):
            raise NotWorkedOut(f"row {k} has {len(entries)} entries, but row 1 has {len(rows[0])}")
    if not rows:
        return np.empty((0, 0), dtype=object)
    return array_of((_signed(text) for entries in rows for text in entries), (len(rows), len(rows[0])))


def _signed(text: str) -> Number:
    return -scalars.literal(text[1:]) if text[0] == "-" else scalars.literal(text.lstrip("+"))
