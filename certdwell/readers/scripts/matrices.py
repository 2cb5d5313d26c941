"""Exact linear algebra on numpy arrays of objects. Numpy moves the entries about and never computes with them."""

from collections.abc import Callable, Iterable, Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

from . import scalars
from .elementary import PIECEWISE, TRANSCENDENTAL, TRANSCENDENTAL_STEPS
from .limits import Meter
from .scalars import Number, Real, number
from .unknown import NotWorkedOut, describe

Array = NDArray[Any]


def array_of(items: Iterable[Any], shape: Sequence[int]) -> Array:
    """The items as they are, row by row, even those that numpy would take for sequences."""
    return np.fromiter(items, dtype=object).reshape(shape)


def filled(meter: Meter, shape: Sequence[int], value: Any) -> Array:
    meter.allocate(shape)
    array = np.empty(shape, dtype=object)
    array.fill(value)
    return array


def identity(meter: Meter, rows: int, columns: int | None = None, offset: int = 0) -> Array:
    shape = rows, rows if columns is None else columns
    meter.allocate(shape)
    return np.eye(*shape, k=max(-rows, min(offset, shape[1])), dtype=int).astype(object)


def compute(meter: Meter, operation: Callable[..., Number], *operands: Any) -> Number:
    result = operation(*map(number, operands))
    meter.spend(scalars.steps(result))
    return result


def entrywise(meter: Meter, operation: Callable[..., Number], *arrays: Array) -> Array:
    """With numpy's broadcasting."""
    shape = arrays[0].shape
    if any(array.shape != shape for array in arrays):
        try:
            shape = np.broadcast_shapes(*(array.shape for array in arrays))
        except ValueError:
            raise mismatch(*arrays) from None
        meter.allocate(shape)
        arrays = tuple(np.broadcast_to(array, shape) for array in arrays)
    meter.expect(arrays[0].size)
    operands = zip(*(array.flat for array in arrays), strict=True)
    return array_of((compute(meter, operation, *entries) for entries in operands), shape)


def elementary(meter: Meter, name: str, array: Array) -> Array:
    if name in PIECEWISE:
        return entrywise(meter, PIECEWISE[name], array)
    meter.expect(TRANSCENDENTAL_STEPS * array.size)
    meter.spend(TRANSCENDENTAL_STEPS * array.size)
    return entrywise(meter, TRANSCENDENTAL[name], array)


def powers(meter: Meter, bases: Array, exponents: Array) -> Array:
    def raised(x: Number, y: Number) -> Number:
        if isinstance(x, Real) or isinstance(y, Real) or y.denominator != 1:
            meter.spend(TRANSCENDENTAL_STEPS)
        return scalars.power(x, y)

    return entrywise(meter, raised, bases, exponents)


def mismatch(*arrays: Array) -> NotWorkedOut:
    return NotWorkedOut(f"the sizes {' and '.join(describe(array.shape) for array in arrays)} do not fit")


def square_size(matrix: Array) -> int:
    if matrix.ndim != 2 or matrix.shape[0] != matrix.shape[1]:
        raise NotWorkedOut(f"a square matrix is needed, not one of size {describe(matrix.shape)}")
    return len(matrix)


def total(meter: Meter, terms: Iterable[Any]) -> Number:
    result: Number = 0
    for term in terms:
        result = compute(meter, scalars.add, result, term)
    return result


def product(meter: Meter, left: Array, right: Array) -> Array:
    if left.ndim != 2 or right.ndim != 2 or left.shape[1] != right.shape[0]:
        raise mismatch(left, right)
    meter.expect(left.size + right.size)
    meter.spend((left.size + right.size) // 2)
    rows, others = _nonzero(left), _nonzero(right)
    meter.expect(2 * sum(len(others[k]) for row in rows for k, _ in row))
    result = filled(meter, (len(left), right.shape[1]), 0)
    for i, row in enumerate(rows):
        for k, x in row:
            for j, y in others[k]:
                result[i, j] = compute(meter, scalars.add, result[i, j], compute(meter, scalars.multiply, x, y))
    return result


def _nonzero(matrix: Array) -> list[list[tuple[int, Number]]]:
    return [[(j, x) for j, x in enumerate(map(number, row)) if x != 0] for row in matrix.tolist()]


def _pivot_rank(x: Number) -> tuple[bool, bool, scalars.Rational]:
    """Best is a rational, which keeps formulas short, and then whatever is farthest from zero."""
    low, high = scalars.bounds(x)
    distance = max(low, -high, 0)
    return distance > 0, not isinstance(x, Real), distance


def _eliminate(meter: Meter, matrix: Array, right: Array) -> tuple[list[list[Number]], list[Number]]:
    """Gauss-Jordan elimination: the rows of the solution, and numbers whose product is the determinant."""
    size = square_size(matrix)
    if right.ndim != 2 or len(right) != size:
        raise mismatch(matrix, right)
    meter.spend(matrix.size + right.size)
    rows = [list(map(number, row)) for row in np.hstack([matrix, right]).tolist()]
    meter.expect(size * sum(x != 0 for row in rows for x in row))
    factors: list[Number] = []
    for k in range(size):
        ranks = [_pivot_rank(row[k]) for row in rows[k:]]
        best = k + ranks.index(max(ranks))
        if not max(ranks)[0]:
            raise NotWorkedOut("a matrix is singular, or is not shown to be invertible")
        rows[k], rows[best] = rows[best], rows[k]
        pivot = rows[k][k]
        factors.append(pivot if best == k else scalars.negate(pivot))
        scaled = [(j, compute(meter, scalars.divide, x, pivot)) for j, x in enumerate(rows[k]) if j > k and x != 0]
        for j, x in scaled:
            rows[k][j] = x
        for row in rows:
            if row is not rows[k] and row[k] != 0:
                for j, x in scaled:
                    row[j] = compute(meter, scalars.subtract, row[j], compute(meter, scalars.multiply, row[k], x))
    return [row[size:] for row in rows], factors


def solve(meter: Meter, matrix: Array, right: Array) -> Array:
    rows, _ = _eliminate(meter, matrix, right)
    return array_of((x for row in rows for x in row), right.shape)


def inverse(meter: Meter, matrix: Array) -> Array:
    return solve(meter, matrix, identity(meter, square_size(matrix)))


def determinant(meter: Meter, matrix: Array) -> Number:
    result: Number = 1
    for factor in _eliminate(meter, matrix, filled(meter, (square_size(matrix), 0), 0))[1]:
        result = compute(meter, scalars.multiply, result, factor)
    return result


def matrix_power(meter: Meter, matrix: Array, exponent: Any) -> Array:
    count = scalars.rational(exponent)
    if count.denominator != 1:
        raise NotWorkedOut("a fractional power of a matrix is not worked out")
    base = inverse(meter, matrix) if count < 0 else matrix
    result = identity(meter, square_size(matrix))
    for digit in f"{abs(count.numerator):b}":
        result = product(meter, result, result)
        if digit == "1":
            result = product(meter, result, base)
    return result


def kronecker(meter: Meter, left: Array, right: Array) -> Array:
    if left.ndim != 2 or right.ndim != 2:
        raise mismatch(left, right)
    blocks = entrywise(meter, scalars.multiply, left[:, None, :, None], right[None, :, None, :])
    return blocks.reshape(len(left) * len(right), left.shape[1] * right.shape[1])


def block_diagonal(meter: Meter, blocks: Sequence[Array]) -> Array:
    if any(block.ndim != 2 for block in blocks):
        raise mismatch(*blocks)
    result = filled(meter, (sum(map(len, blocks)), sum(block.shape[1] for block in blocks)), 0)
    top = left = 0
    for block in blocks:
        height, width = block.shape
        result[top : top + height, left : left + width] = block
        top, left = top + height, left + width
    return result


def with_diagonal(meter: Meter, entries: Array, offset: int) -> Array:
    size = entries.size + abs(offset)
    result = filled(meter, (size, size), 0)
    positions = np.arange(entries.size)
    result[positions + max(-offset, 0), positions + max(offset, 0)] = entries.ravel()
    return result


def triangle(meter: Meter, matrix: Array, offset: int, upper: bool) -> Array:
    if matrix.ndim != 2:
        raise mismatch(matrix)
    rows, columns = np.indices(matrix.shape)
    kept = columns - rows >= offset if upper else columns - rows <= offset
    return np.where(kept, matrix, filled(meter, matrix.shape, 0))


def joined(meter: Meter, arrays: Sequence[Array], axis: int) -> Array:
    meter.allocate([sum(array.size for array in arrays)])
    try:
        return np.concatenate(arrays, axis=axis)
    except ValueError:
        raise mismatch(*{array.shape: array for array in arrays}.values()) from None


def progression(meter: Meter, start: Any, step: Any, count: int) -> list[Number]:
    meter.expect(2 * count)
    return [compute(meter, scalars.add, start, compute(meter, scalars.multiply, k, step)) for k in range(count)]


def evenly_spaced(meter: Meter, start: Any, stop: Any, count: int) -> list[Number]:
    if count < 2:
        raise NotWorkedOut("linspace is worked out for two points or more")
    step = scalars.divide(scalars.subtract(number(stop), number(start)), count - 1)
    return progression(meter, start, step, count)
