"""Reading, writing, deleting and joining parts of arrays, by MATLAB's rules: from 1, and column by column."""

import math
from collections.abc import Sequence
from typing import Any

import numpy as np

from ...model.matrices import MAX_ENTRIES
from ..scripts import matrices, scalars
from ..scripts.limits import MAX_AXES, Meter
from ..scripts.matrices import Array
from ..scripts.unknown import NotWorkedOut, describe
from .values import (
    EMPTY,
    Cells,
    String,
    Structs,
    as_numbers,
    is_empty,
    is_logical,
    known,
    numeric,
    padded,
    row,
    single,
    trimmed,
)

ALL = ":"  # as in MATLAB, the text ':' is the same index as a lone colon


def _is_all(subscript: Any) -> bool:
    return isinstance(subscript, str) and subscript == ALL


def folded(shape: Sequence[int], count: int) -> tuple[int, ...]:
    """The lengths that so many subscripts see. The last takes in all the axes that remain."""
    if count > MAX_AXES:
        raise NotWorkedOut(f"an index is past the limit of {MAX_AXES} axes")
    lengths = (*shape, *[1] * count)
    return (*lengths[: count - 1], math.prod(lengths[count - 1 :]))


def _positions(meter: Meter, subscript: Any, length: int) -> Array:
    """From 0, and in the shape of the subscript."""
    if _is_all(subscript):
        return np.arange(length).reshape(-1, 1)
    array = numeric(subscript)
    meter.spend(1 + array.size // 2)
    if is_logical(array):
        found = np.flatnonzero(array.ravel(order="F"))
        return found.reshape((1, -1) if array.ndim == 2 and len(array) == 1 else (-1, 1))
    numbers = [scalars.whole(x) for x in array.flat]
    if not all(1 <= x <= MAX_ENTRIES for x in numbers):
        raise NotWorkedOut(f"an index is not from 1 to the limit of {MAX_ENTRIES}")
    return np.array([x - 1 for x in numbers], dtype=int).reshape(array.shape)


def _flat_positions(meter: Meter, subscripts: Sequence[Any], lengths: Sequence[int]) -> list[Array]:
    return [_positions(meter, x, length).ravel(order="F") for x, length in zip(subscripts, lengths, strict=True)]


def _needed(positions: Sequence[Array], lengths: Sequence[int]) -> tuple[int, ...]:
    return tuple(max(length, int(x.max(initial=-1)) + 1) for x, length in zip(positions, lengths, strict=True))


def _past_the_end(array: Array) -> NotWorkedOut:
    return NotWorkedOut(f"an index is past the end of an array of size {describe(array.shape)}")


def _is_vector(array: Array) -> bool:
    return sum(length != 1 for length in array.shape) == 1


def read(meter: Meter, array: Array, subscripts: Sequence[Any]) -> Array:
    if not subscripts:
        return array
    lengths = folded(array.shape, len(subscripts))
    if len(subscripts) > 1:
        positions = _flat_positions(meter, subscripts, lengths)
        if _needed(positions, lengths) != lengths:
            raise _past_the_end(array)
        meter.allocate([len(x) for x in positions])
        return trimmed(array.reshape(lengths, order="F")[np.ix_(*positions)])
    linear = _positions(meter, subscripts[0], array.size)
    if _needed([linear], lengths) != lengths:
        raise _past_the_end(array)
    meter.allocate(linear.shape)
    found: Array = array[np.unravel_index(linear, array.shape, order="F")] if array.size else linear.astype(object)
    if _is_vector(array) and _is_vector(found) and not _is_all(subscripts[0]):
        found = found.reshape([1 if length == 1 else found.size for length in array.shape])
    return trimmed(found)


def one_item(meter: Meter, array: Array, subscripts: Sequence[Any], filler: Any) -> Any:
    """The item that is about to be changed, which is the filler if it lies past the end."""
    lengths = folded(array.shape, len(subscripts)) if subscripts else ()
    positions = _flat_positions(meter, subscripts, lengths)
    if not positions or any(len(x) != 1 for x in positions):
        raise NotWorkedOut("one value is assigned to other than one cell or structure")
    return read(meter, array, subscripts).flat[0] if _needed(positions, lengths) == lengths else filler


def written(meter: Meter, array: Array, subscripts: Sequence[Any], value: Array, filler: Any) -> Array:
    """A copy with the value in its place, grown with the filler if need be."""
    if not subscripts:
        raise NotWorkedOut("the index is empty")
    if len(subscripts) == 1:
        return _written_linearly(meter, array, subscripts[0], value, filler)
    lengths = folded(array.shape, len(subscripts))
    spans = lengths if any(array.shape) else _spans_of_first_value(subscripts, value)
    positions = _flat_positions(meter, subscripts, spans)
    counts = [len(x) for x in positions]
    if value.size != 1 and [n for n in counts if n != 1] != [n for n in value.shape if n != 1]:
        raise NotWorkedOut(f"a value of size {describe(value.shape)} does not fit a place of {describe(tuple(counts))}")
    needed = _needed(positions, lengths)
    if needed != lengths and len(subscripts) < array.ndim:
        raise _past_the_end(array)
    meter.allocate(counts)
    result = matrices.filled(meter, needed, filler)
    result[tuple(map(slice, lengths))] = array.reshape(lengths, order="F")
    result[np.ix_(*positions)] = value.reshape([1] * len(counts) if value.size == 1 else counts, order="F")
    return trimmed(result.reshape(array.shape, order="F") if needed == lengths else result)


def _spans_of_first_value(subscripts: Sequence[Any], value: Array) -> list[int]:
    """In an array that is still [], each colon takes its length from the value."""
    wide = [_is_all(x) or numeric(x).size != 1 for x in subscripts]
    as_it_is = sum(wide) >= value.ndim
    lengths = iter(value.shape if as_it_is else [n for n in value.shape if n != 1])
    return [next(lengths, 1) if is_wide else 0 for is_wide in wide]


def _written_linearly(meter: Meter, array: Array, subscript: Any, value: Array, filler: Any) -> Array:
    [positions] = _flat_positions(meter, [subscript], [array.size])
    if value.size not in (1, len(positions)):
        raise NotWorkedOut(f"{value.size} values do not fit {len(positions)} places")
    [size] = _needed([positions], [array.size])
    shape = array.shape
    if size > array.size:
        if array.ndim > 2 or (len(array) > 1 and shape[1] != 1):
            raise _past_the_end(array)
        shape = (size, 1) if len(array) > 1 else (1, size)
    result = matrices.filled(meter, (size,), filler)
    result[: array.size] = array.ravel(order="F")
    result[positions] = value.ravel(order="F")
    return result.reshape(shape, order="F")


def deleted(meter: Meter, array: Array, subscripts: Sequence[Any]) -> Array:
    axes = [axis for axis, subscript in enumerate(subscripts) if not _is_all(subscript)]
    linear = len(subscripts) == 1 and array.ndim == 2 and 1 in array.shape
    if len(axes) != 1 or not (linear or len(subscripts) == array.ndim):
        raise NotWorkedOut("only whole rows, columns or pages are deleted, or entries of a vector")
    axis = int(len(array) == 1) if linear else axes[0]
    [positions] = _flat_positions(meter, [subscripts[axes[0]]], [array.shape[axis]])
    if positions.max(initial=-1) >= array.shape[axis]:
        raise _past_the_end(array)
    meter.allocate(array.shape)
    return trimmed(np.delete(array, positions, axis))


def concatenated(meter: Meter, parts: Sequence[Any], axis: int) -> Any:
    parts = [known(part) for part in parts]
    if len(parts) == 1:
        return parts[0]
    if any(isinstance(part, Cells) for part in parts):
        cells = [part.items if isinstance(part, Cells) else single(part) for part in parts if not is_empty(part)]
        return Cells(_joined(meter, cells, axis))
    kept = [part for part in parts if not is_empty(part)]
    if kept and all(isinstance(part, Structs) for part in kept):
        return Structs(_joined(meter, [part.items for part in kept], axis))
    if kept and all(isinstance(part, str) for part in kept):
        return _joined_text(meter, kept, axis)
    arrays = [numeric(part) for part in parts]
    if not all(map(is_logical, arrays)):
        arrays = [as_numbers(array) for array in arrays]
    return _joined(meter, arrays, axis)


def _joined(meter: Meter, arrays: Sequence[Array], axis: int) -> Array:
    if not 0 <= axis < MAX_AXES:
        raise NotWorkedOut(f"an axis is not from 1 to the limit of {MAX_AXES}")
    kept = [array for array in arrays if array.size] or [array for array in arrays if any(array.shape)]
    axes = max([axis + 1, *(array.ndim for array in kept)])
    return trimmed(matrices.joined(meter, [padded(array, axes) for array in kept], axis)) if kept else EMPTY


def _joined_text(meter: Meter, parts: Sequence[str], axis: int) -> Any:
    """An array of strings is kept as a cell array."""
    if axis == 1 and not any(isinstance(part, String) for part in parts):
        meter.allocate([sum(map(len, parts))])
        return "".join(parts)
    if axis > 1 or not any(isinstance(part, String) for part in parts):
        raise NotWorkedOut("a matrix of characters is not worked out; use a cell array")
    return Cells(row(parts) if axis else row(parts).T)
