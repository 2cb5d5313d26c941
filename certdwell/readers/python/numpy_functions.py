"""The functions of numpy and scipy.linalg that make and rearrange arrays."""

import re
from collections.abc import Callable
from dataclasses import replace
from fractions import Fraction
from functools import partial
from typing import Any

import numpy as np

from ..scripts import elementary, matrices, scalars
from ..scripts.limits import Meter
from ..scripts.matrices import Array, array_of
from ..scripts.unknown import NotWorkedOut
from . import arrays
from .arrays import as_array, common_kind, result
from .library import Library, whole
from .values import Imported, List, NdArray, is_number, known, new_array, related, sequence

LIBRARY = Library()
KINDS: dict[str, type] = dict.fromkeys(("float", "float64", "double", "float_", "d", "f8"), float)
KINDS |= {"int": int, "int64": int, "int_": int, "bool": bool, "bool_": bool}
WRITTEN_NUMBER = re.compile(r"-?(?:[0-9]{1,99}\.?[0-9]{0,99}|\.[0-9]{1,99})(?:[eE][-+]?[0-9]{1,3})?")
UNSET = scalars.Inert("NaN", "it computes with an entry of numpy.empty that was never set")


def _kind(dtype: Any, default: type) -> type:
    """Shorter floats would round every entry, so they are not worked out."""
    if dtype is None:
        return default
    name = dtype.path.removeprefix("numpy.").removeprefix("builtins.") if isinstance(dtype, Imported) else dtype
    if not isinstance(name, str) or name not in KINDS:
        raise NotWorkedOut("only the dtypes float64, int64 and bool are worked out")
    return KINDS[name]


def _shape(value: Any) -> list[int]:
    lengths = sequence(value)
    return [whole(value)] if lengths is None else [whole(length) for length in lengths]


def _rearranged(operation: Callable[..., Any], *arguments: Any) -> Array:
    """Lets numpy move entries about, and turns its complaints into ours."""
    try:
        return np.asarray(operation(*arguments), dtype=object)
    except (ValueError, IndexError, OverflowError):
        raise NotWorkedOut("the sizes or the axes of the arrays do not fit") from None


@LIBRARY.add("numpy.array numpy.copy")
def array(meter: Meter, value: Any, /, dtype: Any = None) -> NdArray:
    source = as_array(meter, value)
    meter.spend(source.data.size // 2)
    return replace(new_array(source.data, _kind(dtype, source.memory.kind)), listed=source.listed)


@LIBRARY.add("numpy.asarray")
def _asarray(meter: Meter, value: Any, /, dtype: Any = None) -> NdArray:
    source = as_array(meter, value)
    same = _kind(dtype, source.memory.kind) is source.memory.kind
    return replace(source, is_matrix=False) if same else array(meter, source, dtype)


@LIBRARY.add("numpy.matrix")
def _matrix(meter: Meter, value: Any, /, dtype: Any = None) -> NdArray:
    return _asmatrix(meter, array(meter, _written_rows(value) if isinstance(value, str) else value, dtype))


def _written_rows(text: str) -> tuple[tuple[Any, ...], ...]:
    """The numbers of numpy.matrix("0.5 1; 0 0.5")."""
    rows = [line.replace(",", " ").split() for line in text.strip("[] ").split(";")]
    if not all(WRITTEN_NUMBER.fullmatch(word) for row in rows for word in row):
        raise NotWorkedOut("the text of a numpy.matrix is worked out for plain numbers only")
    return tuple(tuple(int(word) if word.lstrip("-").isdigit() else Fraction(word) for word in row) for row in rows)


@LIBRARY.add("numpy.asmatrix numpy.mat")
def _asmatrix(meter: Meter, value: Any, /) -> NdArray:
    source = as_array(meter, _written_rows(value) if isinstance(value, str) else value)
    if source.data.ndim > 2:
        raise NotWorkedOut("a numpy.matrix has two axes")
    return NdArray(np.atleast_2d(source.data), source.memory, is_matrix=True)


@LIBRARY.add("numpy.atleast_2d")
def _atleast_2d(meter: Meter, value: Any, /) -> NdArray:
    source = as_array(meter, value)
    return replace(source, data=np.atleast_2d(source.data))


@LIBRARY.add("numpy.full")
def _full(meter: Meter, /, shape: Any, fill_value: Any, dtype: Any = None) -> NdArray:
    if not is_number(known(fill_value)) or min(_shape(shape), default=0) < 0:
        raise NotWorkedOut("an array is filled only with a number, and to a size that is not negative")
    one = array(meter, fill_value, dtype)
    return NdArray(matrices.filled(meter, _shape(shape), one.data[()]), one.memory)


def _filled(value: Any, meter: Meter, /, shape: Any, dtype: Any = None) -> NdArray:
    return _full(meter, shape, value, dtype or "float")


def _filled_like(value: int, meter: Meter, model: Any, /, dtype: Any = None) -> NdArray:
    source = as_array(meter, model)
    filled = _full(meter, source.data.shape, value, dtype or source.memory.kind.__name__)
    return replace(filled, is_matrix=source.is_matrix)


LIBRARY |= {f"numpy.{name}": partial(_filled, x) for name, x in (("zeros", 0), ("ones", 1), ("empty", UNSET))}
LIBRARY |= {"numpy.zeros_like": partial(_filled_like, 0), "numpy.ones_like": partial(_filled_like, 1)}


@LIBRARY.add("numpy.eye")
def _eye(meter: Meter, /, N: Any, M: Any = None, k: Any = 0, dtype: Any = None) -> Any:
    rows, columns = whole(N), whole(N if M is None else M)
    if min(rows, columns) < 0:
        raise NotWorkedOut("a size is negative")
    return result(meter, matrices.identity(meter, rows, columns, whole(k)), _kind(dtype, float))


@LIBRARY.add("numpy.identity")
def _identity(meter: Meter, /, n: Any, dtype: Any = None) -> Any:
    return _eye(meter, n, dtype=dtype)


@LIBRARY.add("numpy.arange")
def _arange(meter: Meter, first: Any, /, *rest: Any) -> Any:
    """With floats, rounding decides whether an end that is met exactly is included."""
    given = [known(x) for x in (first, *rest)]
    start, stop, step = (0, first, 1) if not rest else [*given, 1][:3]
    strides = scalars.divide(scalars.subtract(scalars.number(stop), scalars.number(start)), scalars.number(step))
    count = max(0, elementary.ceiling(strides))
    kind = int if all(isinstance(x, int) for x in given) else float
    if len(given) > 3:
        raise NotWorkedOut("numpy.arange is not worked out with these arguments")
    return result(meter, array_of(matrices.progression(meter, start, step, count), (count,)), kind)


@LIBRARY.add("numpy.linspace")
def _linspace(meter: Meter, /, start: Any, stop: Any, num: Any = 50) -> Any:
    return result(meter, array_of(matrices.evenly_spaced(meter, known(start), known(stop), whole(num)), (num,)), float)


@LIBRARY.add("numpy.diag")
def _diag(meter: Meter, value: Any, /, k: Any = 0) -> Any:
    source = as_array(meter, value)
    if source.data.ndim == 1:
        return result(meter, matrices.with_diagonal(meter, source.data, whole(k)), source.memory.kind)
    if source.data.ndim != 2:
        raise NotWorkedOut("numpy.diag takes a vector or a matrix")
    return NdArray(_rearranged(source.data.diagonal, whole(k)), source.memory)


def _triangle(upper: bool, meter: Meter, value: Any, /, k: Any = 0) -> Any:
    source = as_array(meter, value)
    return result(meter, matrices.triangle(meter, source.data, whole(k), upper), source.memory.kind)


LIBRARY |= {"numpy.triu": partial(_triangle, True), "numpy.tril": partial(_triangle, False)}


@LIBRARY.add("numpy.transpose")
def transpose(meter: Meter, value: Any, /, axes: Any = None) -> NdArray:
    source = as_array(meter, value)
    data = _rearranged(source.data.transpose, None if axes is None else _shape(axes))
    return NdArray(data, source.memory, source.is_matrix)


def _flipped(operation: Callable[..., Any], meter: Meter, value: Any, /) -> NdArray:
    source = as_array(meter, value)
    return NdArray(_rearranged(operation, source.data), source.memory, source.is_matrix)


LIBRARY |= {f"numpy.{f.__name__}": partial(_flipped, f) for f in (np.flipud, np.fliplr)}


@LIBRARY.add("numpy.roll")
def _roll(meter: Meter, value: Any, /, shift: Any, axis: Any = None) -> Any:
    source = as_array(meter, value)
    meter.allocate(source.data.shape)
    data = _rearranged(np.roll, source.data, whole(shift), None if axis is None else whole(axis))
    return new_array(data, source.memory.kind, source.is_matrix)


@LIBRARY.add("numpy.reshape")
def reshape(meter: Meter, value: Any, shape: Any, /, order: Any = "C") -> NdArray:
    source, lengths = as_array(meter, value), _shape(shape)
    if order not in ("C", "F") or (source.is_matrix and len(lengths) != 2):
        raise NotWorkedOut("reshape is not worked out with these arguments")
    meter.spend(source.data.size // 2)
    return related(source, _rearranged(partial(source.data.reshape, order=order), lengths))


def _joined(meter: Meter, operation: Callable[..., Any], parts: list[NdArray]) -> Any:
    if not parts:
        raise NotWorkedOut("there is nothing to join")
    meter.allocate([sum(part.data.size for part in parts)])
    data, is_matrix = _rearranged(operation, [part.data for part in parts]), any(part.is_matrix for part in parts)
    if is_matrix and data.ndim != 2:
        raise NotWorkedOut("a numpy.matrix has two axes")
    return result(meter, data, common_kind(*parts), is_matrix)


def _parts(meter: Meter, values: Any) -> list[NdArray]:
    return [as_array(meter, value) for value in arrays.listed(meter, values)]


def _stacked(operation: Callable[..., Any], meter: Meter, values: Any, /) -> Any:
    return _joined(meter, operation, _parts(meter, values))


LIBRARY |= {f"numpy.{f.__name__}": partial(_stacked, f) for f in (np.hstack, np.vstack, np.dstack, np.column_stack)}


@LIBRARY.add("numpy.concatenate")
def _concatenate(meter: Meter, values: Any, /, axis: Any = 0) -> Any:
    return _joined(meter, partial(np.concatenate, axis=whole(axis)), _parts(meter, values))


@LIBRARY.add("numpy.stack")
def _stack(meter: Meter, values: Any, /, axis: Any = 0) -> Any:
    return replace(_joined(meter, partial(np.stack, axis=whole(axis)), _parts(meter, values)), listed=axis == 0)


@LIBRARY.add("numpy.block")
def _block(meter: Meter, blocks: Any, /) -> Any:
    """A list of blocks, or a list of such lists."""
    if not isinstance(known(blocks), List):
        raise NotWorkedOut("numpy.block takes a list")
    nested = all(isinstance(known(line), List) for line in blocks.items)
    lines = [line.items for line in blocks.items] if nested else [blocks.items]
    if any(sequence(block) is not None for line in lines for block in line):
        raise NotWorkedOut("numpy.block is worked out for lists of arrays, up to two deep")

    def arranged(flat: list[Array]) -> Any:
        remaining = iter(flat)
        rows = [[next(remaining) for _ in line] for line in lines]
        return np.block(rows if nested else rows[0])

    parts = [as_array(meter, block) for line in lines for block in line]
    if any(part.is_matrix for part in parts):
        raise NotWorkedOut("numpy.block is not worked out for a numpy.matrix")
    return _joined(meter, arranged, parts)


@LIBRARY.add("scipy.linalg.block_diag")
def _block_diag(meter: Meter, first: Any, /, *rest: Any) -> Any:
    parts = _parts(meter, (first, *rest))
    return result(meter, matrices.block_diagonal(meter, [np.atleast_2d(x.data) for x in parts]), common_kind(*parts))
