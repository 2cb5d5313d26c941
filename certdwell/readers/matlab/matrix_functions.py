"""MATLAB's functions that make, rearrange and compute with matrices."""

import math
from fractions import Fraction
from functools import reduce
from typing import Any

import numpy as np

from ..scripts import elementary, matrices, scalars
from ..scripts.limits import MAX_AXES
from ..scripts.matrices import Array
from ..scripts.unknown import NotWorkedOut
from . import indexing, operators
from .calls import ANY, Call, Library
from .values import as_numbers, is_empty, items_of, like, padded, row, scalar, single, size_of, trimmed

LIBRARY = Library()
IMAGINARY = scalars.Inert("1i", scalars.COMPLEX)
CONSTANTS = {"pi": scalars.PI, "eps": Fraction(1, 2**52)} | dict.fromkeys("ijIJ", IMAGINARY)
FILLERS: dict[str, Any] = {"zeros": 0, "ones": 1, "true": True, "false": False}
FILLERS |= {"Inf": scalars.INFINITY, "inf": scalars.INFINITY, "NaN": scalars.NOT_A_NUMBER, "nan": scalars.NOT_A_NUMBER}
OPERATORS = {"plus": "+", "minus": "-", "times": ".*", "mtimes": "*", "power": ".^", "mpower": "^", "mldivide": "\\"}
LARGEST_FACTORIAL = 170  # the last that floating point can hold
FOLDS = {"sum": scalars.add, "prod": scalars.multiply, "max": elementary.larger, "min": elementary.smaller}


@LIBRARY.add(" ".join(CONSTANTS), 0)
def _constant(call: Call) -> Array:
    return single(CONSTANTS[call.name])


@LIBRARY.add(" ".join(FILLERS), 0, MAX_AXES)
def _filled(call: Call) -> Array:
    return trimmed(matrices.filled(call.meter, call.lengths(), FILLERS[call.name]))


@LIBRARY.add("eye speye", 0, 2)
def _eye(call: Call) -> Array:
    if len(lengths := call.lengths()) != 2:
        raise call.unusual()
    return matrices.identity(call.meter, *lengths)


@LIBRARY.add("linspace", 2, 3)
def _linspace(call: Call) -> Array:
    start, stop = map(scalar, call.arguments[:2])
    return row(matrices.evenly_spaced(call.meter, start, stop, call.integer(2, default=100)))


@LIBRARY.add("diag", 1, 2)
def _diag(call: Call) -> Array:
    """Of a vector, the matrix with that diagonal. Of a matrix, the column of its diagonal."""
    array, offset = as_numbers(call.matrix(0)), call.integer(1)
    if array.ndim == 2 and 1 in array.shape:
        return matrices.with_diagonal(call.meter, array, offset)
    if array.ndim > 2 or not -len(array) < offset < array.shape[1]:
        raise call.unusual()
    return array.diagonal(offset).reshape(-1, 1)


@LIBRARY.add("blkdiag", 1, ANY)
def _blkdiag(call: Call) -> Array:
    return matrices.block_diagonal(call.meter, [as_numbers(call.matrix(k)) for k in range(len(call.arguments))])


@LIBRARY.add("tril triu", 1, 2)
def _triangle(call: Call) -> Array:
    return matrices.triangle(call.meter, as_numbers(call.matrix(0)), call.integer(1), upper=call.name == "triu")


@LIBRARY.add("toeplitz", 1, 2)
def _toeplitz(call: Call) -> Array:
    column, top = (as_numbers(call.matrix(k)) for k in (0, -1))
    if not all(x.size == max(x.shape) > 0 for x in (column, top)):
        raise call.unusual()
    call.meter.allocate((column.size, top.size))
    diagonals = np.concatenate([top.ravel()[:0:-1], column.ravel()])
    result: Array = diagonals[np.subtract.outer(np.arange(column.size), np.arange(top.size)) + top.size - 1]
    return result


@LIBRARY.add("kron", 2)
def _kron(call: Call) -> Array:
    return matrices.kronecker(call.meter, call.matrix(0), call.matrix(1))


@LIBRARY.add("inv", 1)
def _inv(call: Call) -> Array:
    return matrices.inverse(call.meter, call.matrix(0))


@LIBRARY.add("det", 1)
def _det(call: Call) -> Array:
    return single(matrices.determinant(call.meter, call.matrix(0)))


@LIBRARY.add("trace", 1)
def _trace(call: Call) -> Array:
    matrices.square_size(call.matrix(0))
    return single(matrices.total(call.meter, call.matrix(0).diagonal()))


@LIBRARY.add(" ".join(OPERATORS), 2)
def _operator(call: Call) -> Any:
    return operators.binary(call.meter, OPERATORS[call.name], *call.arguments)


@LIBRARY.add("transpose ctranspose", 1)
def _transpose(call: Call) -> Any:
    return operators.unary(call.meter, "'", call.arguments[0])


@LIBRARY.add(" ".join([*elementary.TRANSCENDENTAL, *elementary.PIECEWISE]), 1)
def _elementary(call: Call) -> Array:
    return matrices.elementary(call.meter, call.name, call.matrix(0))


@LIBRARY.add("sind cosd tand", 1)
def _of_degrees(call: Call) -> Array:
    return matrices.elementary(call.meter, call.name[:-1], matrices.elementary(call.meter, "deg2rad", call.matrix(0)))


@LIBRARY.add("mod", 2)
def _mod(call: Call) -> Array:
    return operators.entrywise(call.meter, elementary.modulo, call.matrix(0), call.matrix(1))


@LIBRARY.add("factorial", 1)
def _factorial(call: Call) -> Array:
    if not 0 <= call.integer(0) <= LARGEST_FACTORIAL:
        raise call.unusual()
    return single(math.factorial(call.integer(0)))


@LIBRARY.add(" ".join(FOLDS), 1, 2)
def _fold(call: Call) -> Array:
    array, operation = call.matrix(0), FOLDS[call.name]
    if call.name in ("max", "min") and len(call.arguments) == 2:
        return operators.entrywise(call.meter, operation, array, call.matrix(1))
    first_long = next((axis for axis, length in enumerate(array.shape) if length != 1), 0)
    axis = call.integer(1, default=first_long + 1) - 1
    if not array.size or not 0 <= axis < array.ndim:
        raise call.unusual()
    slices = np.split(as_numbers(array), array.shape[axis], axis)
    return trimmed(reduce(lambda x, y: matrices.entrywise(call.meter, operation, x, y), slices))


@LIBRARY.add("double full sparse", 1)
def _same_numbers(call: Call) -> Array:
    return as_numbers(call.matrix(0)) if call.name == "double" else call.matrix(0)


@LIBRARY.add("real sym", 1)
def _real_numbers(call: Call) -> Array:
    """Every number that can be computed with is real."""
    return matrices.entrywise(call.meter, scalars.number, as_numbers(call.matrix(0)))


def _vector(call: Call) -> list[Any]:
    array = as_numbers(call.matrix(0))
    if array.ndim > 2 or min(array.shape) != 1:
        raise call.unusual()
    return list(array.flat)


@LIBRARY.add("poly", 1)
def _poly(call: Call) -> Array:
    """The coefficients, from the roots."""
    coefficients = single(1)
    for root in _vector(call):
        shifted = operators.binary(call.meter, "*", single(root), row([0, *coefficients.flat]))
        coefficients = operators.binary(call.meter, "-", row([*coefficients.flat, 0]), shifted)
    return coefficients


@LIBRARY.add("compan", 1)
def _compan(call: Call) -> Array:
    leading, *rest = _vector(call)
    if not rest:
        raise call.unusual()
    companion = matrices.identity(call.meter, len(rest), len(rest), -1)
    companion[:1] = operators.unary(call.meter, "-", operators.binary(call.meter, "/", row(rest), single(leading)))
    return companion


@LIBRARY.add("cat", 2, ANY)
def _cat(call: Call) -> Any:
    return indexing.concatenated(call.meter, call.arguments[1:], call.integer(0) - 1)


@LIBRARY.add("horzcat vertcat", 1, ANY)
def _stacked(call: Call) -> Any:
    return indexing.concatenated(call.meter, call.arguments, int(call.name == "horzcat"))


@LIBRARY.add("reshape", 2, MAX_AXES)
def _reshape(call: Call) -> Any:
    value, *given = call.arguments
    items = items_of(value)
    lengths = call.lengths(1) if len(given) == 1 else [-1 if is_empty(x) else scalars.whole(scalar(x)) for x in given]
    try:
        return like(value, items.reshape(lengths, order="F"))
    except (ValueError, OverflowError):
        raise NotWorkedOut("reshape is given a size that does not fit") from None


@LIBRARY.add("repmat", 2, MAX_AXES)
def _repmat(call: Call) -> Any:
    counts = call.lengths(1)
    items = padded(items_of(call.arguments[0]), min(len(counts), MAX_AXES + 1))
    counts += [1] * (items.ndim - len(counts))
    call.meter.allocate([max(length, 1) * count for length, count in zip(items.shape, counts, strict=False)])
    return like(call.arguments[0], np.tile(items, counts))


@LIBRARY.add("permute", 2)
def _permute(call: Call) -> Any:
    items, order = items_of(call.arguments[0]), [length - 1 for length in call.lengths(1)]
    if sorted(order) != list(range(len(order))) or not items.ndim <= len(order) <= MAX_AXES:
        raise call.unusual()
    return like(call.arguments[0], padded(items, len(order)).transpose(order))


@LIBRARY.add("squeeze", 1)
def _squeeze(call: Call) -> Any:
    items = items_of(call.arguments[0])
    return like(call.arguments[0], padded(items.squeeze(), 2) if items.ndim > 2 else items)


@LIBRARY.add("fliplr flipud", 1)
def _flip(call: Call) -> Any:
    return like(call.arguments[0], np.flip(items_of(call.arguments[0]), int(call.name == "fliplr")))


@LIBRARY.add("circshift", 2, 3)
def _circshift(call: Call) -> Any:
    items = items_of(call.arguments[0])
    axis = call.integer(2, default=1 + (len(items) == 1)) - 1
    if items.ndim > 2 or axis not in (0, 1) or not items.size:
        raise call.unusual()
    call.meter.allocate(items.shape)
    return like(call.arguments[0], np.roll(items, call.integer(1) % items.shape[axis], axis))


@LIBRARY.add("size", 1, 2)
def _size(call: Call) -> list[Array]:
    shape = size_of(call.arguments[0])
    if len(call.arguments) == 2:
        if (axis := call.integer(1)) < 1:
            raise call.unusual()
        return [single(shape[axis - 1] if axis <= len(shape) else 1)]
    return [row(shape)] if call.outputs < 2 else [single(length) for length in indexing.folded(shape, call.outputs)]


@LIBRARY.add("numel length ndims isempty", 1)
def _measure(call: Call) -> Array:
    shape = size_of(call.arguments[0])
    count = math.prod(shape)
    measures = {"numel": count, "length": max(shape) if count else 0, "ndims": len(shape), "isempty": count == 0}
    return single(measures[call.name])
