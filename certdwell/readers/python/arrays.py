"""Arithmetic and indexing, by the rules of Python and numpy."""

import ast
from collections.abc import Callable, Iterator
from typing import Any

import numpy as np

from ..scripts import elementary, matrices, scalars
from ..scripts.limits import MAX_AXES, Meter
from ..scripts.matrices import Array, array_of
from ..scripts.scalars import Number
from ..scripts.unknown import NotWorkedOut
from .values import Dict, List, Memory, NdArray, Once, converted, floated, is_number, key_of, known, new_array, sequence


def _floor_divide(x: Number, y: Number) -> Number:
    return scalars.floor(scalars.divide(x, y))


ENTRYWISE: dict[type, Callable[[Number, Number], Number]] = {
    ast.Add: scalars.add,
    ast.Sub: scalars.subtract,
    ast.Mult: scalars.multiply,
    ast.Div: scalars.divide,
    ast.FloorDiv: _floor_divide,
    ast.Mod: elementary.modulo,
}
SIGNS_THAT_HOLD = {ast.Eq: (0,), ast.NotEq: (-1, 1), ast.Lt: (-1,), ast.LtE: (-1, 0), ast.Gt: (1,), ast.GtE: (0, 1)}


def as_array(meter: Meter, value: Any) -> NdArray:
    """An array as it is, or a new one from a number or from nested lists."""
    if isinstance(known(value), NdArray):
        array: NdArray = value
        return array
    data, kinds = _nested(meter, value, 0)
    kind = float if float in kinds or not kinds else int if int in kinds else bool
    return NdArray(new_array(data, kind).data, Memory(kind), listed=True)


def _kind(x: Any) -> type:
    return type(x) if isinstance(x, int) else float


def _nested(meter: Meter, value: Any, depth: int) -> tuple[Array, set[type]]:
    if isinstance(known(value), NdArray):
        return value.data, {value.memory.kind}
    if is_number(value):
        return array_of([value], ()), {_kind(value)}
    items = sequence(value)
    if items is None or depth >= MAX_AXES:
        raise NotWorkedOut("an array is made of something other than numbers")
    meter.spend(1 + len(items) // 2)
    if all(map(is_number, items)):
        return array_of(items, (len(items),)), set(map(_kind, items))
    parts = [_nested(meter, item, depth + 1) for item in items]
    for k, (part, _) in enumerate(parts, 1):
        if part.shape != parts[0][0].shape:
            raise NotWorkedOut(f"row {k} has {part.size} entries, but row 1 has {parts[0][0].size}")
    return matrices.joined(meter, [part[None] for part, _ in parts], 0), set().union(*(kinds for _, kinds in parts))


def common_kind(*arrays: NdArray) -> type:
    kinds = {array.memory.kind for array in arrays}
    if kinds == {bool}:
        raise NotWorkedOut("arithmetic on arrays of bools is not worked out")
    return float if float in kinds else int


def result(meter: Meter, data: Array, kind: type, is_matrix: bool = False) -> Any:
    """A new array, or a number if it has no axes."""
    meter.spend(data.size // 2)
    array = new_array(data, kind, is_matrix)
    return array if data.ndim else array.data[()]


def binary(meter: Meter, operator: type, left: Any, right: Any) -> Any:
    left, right = known(left), known(right)
    if is_number(left) and is_number(right) and operator is not ast.MatMult:
        return _of_numbers(meter, operator, left, right)
    if not isinstance(left, NdArray) and not isinstance(right, NdArray):
        return _of_sequences(meter, operator, left, right)
    x, y = as_array(meter, left), as_array(meter, right)
    kind, is_matrix = common_kind(x, y), x.is_matrix or y.is_matrix
    if operator is ast.MatMult or (is_matrix and operator is ast.Mult and x.data.ndim and y.data.ndim):
        return product(meter, x, y)
    if operator is ast.Pow and is_matrix:
        if not x.is_matrix or not isinstance(right, int):
            raise NotWorkedOut("a numpy.matrix is raised only to a whole power")
        return result(meter, matrices.matrix_power(meter, x.data, right), kind if right >= 0 else float, True)
    if operator is ast.Pow:
        return result(meter, matrices.powers(meter, x.data, y.data), kind)
    if operator not in ENTRYWISE or (is_matrix and max(x.data.ndim, y.data.ndim) > 2):
        raise NotWorkedOut("this operator is not worked out")
    data = matrices.entrywise(meter, ENTRYWISE[operator], x.data, y.data)
    return result(meter, data, float if operator is ast.Div else kind, is_matrix)


def _of_numbers(meter: Meter, operator: type, x: Any, y: Any) -> Any:
    value: Any
    if operator is ast.Pow:
        value = matrices.powers(meter, array_of([x], ()), array_of([y], ()))[()]
    elif operator in ENTRYWISE:
        value = matrices.compute(meter, ENTRYWISE[operator], x, y)
    else:
        raise NotWorkedOut("this operator is not worked out")
    stays_whole = isinstance(x, int) and isinstance(y, int) and operator is not ast.Div
    return value if stays_whole and not (operator is ast.Pow and y < 0) else floated(value)


def _of_sequences(meter: Meter, operator: type, left: Any, right: Any) -> Any:
    """Lists, tuples and text are joined by + and repeated by *, and never scaled."""
    if operator is ast.Mult and isinstance(left, int):
        left, right = right, left
    items: Any = left if isinstance(left, str) else sequence(left)
    if items is not None and operator is ast.Mult and isinstance(right, int):
        meter.allocate([len(items), right])
        joined = items * max(right, 0)
    elif items is not None and operator is ast.Add and type(left) is type(right):
        others: Any = right if isinstance(right, str) else sequence(right)
        meter.allocate([len(items) + len(others)])
        joined = items + others
    else:
        raise NotWorkedOut("this arithmetic is not worked out; a list takes part in it only as numpy.array(...)")
    return List(joined) if isinstance(left, List) else joined


def product(meter: Meter, x: NdArray, y: NdArray) -> Any:
    """The operator @, for vectors and matrices."""
    is_matrix = x.is_matrix or y.is_matrix
    if not {x.data.ndim, y.data.ndim} <= ({2} if is_matrix else {1, 2}):
        raise NotWorkedOut("@ is worked out for vectors and matrices only")
    right = y.data if y.data.ndim == 2 else y.data[:, None]
    data = matrices.product(meter, np.atleast_2d(x.data), right)
    return result(meter, data.reshape(x.data.shape[:-1] + y.data.shape[1:]), common_kind(x, y), is_matrix)


def signed(meter: Meter, value: Any, negative: bool) -> Any:
    if isinstance(value, scalars.Inert) and value.text in ("Inf", "NaN"):
        return scalars.Inert("-" * negative + value.text, value.reason)
    operation = scalars.negate if negative else scalars.number
    if not isinstance(known(value), NdArray):
        number = operation(scalars.number(value))
        return number if isinstance(value, int) else floated(number)
    return result(meter, matrices.entrywise(meter, operation, value.data), common_kind(value), value.is_matrix)


def is_true(value: Any) -> bool:
    if is_number(known(value)):
        return scalars.compare(scalars.number(value), 0) != 0
    items = value.entries if isinstance(value, Dict) else value if isinstance(value, str) else sequence(value)
    if items is None and value is not None:
        raise NotWorkedOut("the truth of this value is not worked out")
    return bool(items)


def holds(meter: Meter, operator: type, left: Any, right: Any) -> bool:
    """A comparison of numbers, of text or with None."""
    left, right = known(left), known(right)
    if operator in (ast.Is, ast.IsNot) and (left is None or right is None):
        return (left is right) == (operator is ast.Is)
    if operator in (ast.In, ast.NotIn) and (isinstance(right, Dict) or sequence(right) is not None):
        keys = right.entries if isinstance(right, Dict) else [key_of(item) for item in listed(meter, right)]
        return (key_of(left) in keys) == (operator is ast.In)
    if operator in (ast.Eq, ast.NotEq) and isinstance(left, str) and isinstance(right, str):
        return (left == right) == (operator is ast.Eq)
    if operator not in SIGNS_THAT_HOLD or not is_number(left) or not is_number(right):
        raise NotWorkedOut("this comparison is not worked out")
    return scalars.compare(scalars.number(left), scalars.number(right)) in SIGNS_THAT_HOLD[operator]


def _numpy_index(meter: Meter, index: Any) -> tuple[tuple[Any, ...], bool]:
    """The index as numpy takes it, and whether it selects a view."""
    parts: list[Any] = []
    for part in index if isinstance(index, tuple) else (index,):
        if type(known(part)) is int or part is None or part is Ellipsis or isinstance(part, slice):
            parts.append(part)
        elif (array := as_array(meter, part)).memory.kind is not float and array.data.ndim:
            parts.append(array.data.astype(array.memory.kind))
        else:
            raise NotWorkedOut("an index is not a whole number")
    lists = [part for part in parts if isinstance(part, np.ndarray)]
    meter.allocate([part.size for part in lists])
    return tuple(parts), not lists


def item(meter: Meter, base: Any, index: Any) -> Any:
    try:
        if isinstance(known(base), NdArray):
            return _array_item(meter, base, index)
        if isinstance(base, Dict):
            return base.entries[key_of(index)]
        items = sequence(base)
        if items is None or not isinstance(known(index), int | slice):
            raise NotWorkedOut("this subscript is not worked out")
        if isinstance(index, int):
            return items[index]
        meter.allocate([len(items)])
        return List(base.items[index]) if isinstance(base, List) else items[index]
    except (LookupError, ValueError, OverflowError):
        raise NotWorkedOut("an index is out of range, or a key is missing") from None


def _array_item(meter: Meter, array: NdArray, index: Any) -> Any:
    parts, is_view = _numpy_index(meter, index)
    if not is_view:
        meter.allocate([array.data.size, *(part.size for part in parts if isinstance(part, np.ndarray))][:MAX_AXES])
    found = array.data[parts]
    if not isinstance(found, np.ndarray):
        return found
    if array.is_matrix and found.ndim != 2:
        if found.ndim != 1 or not is_view:
            raise NotWorkedOut("this subscript of a numpy.matrix is not worked out")
        found = found[:, None] if len(parts) > 1 and isinstance(parts[1], int) else found[None]
    return NdArray(found, array.memory if is_view else Memory(array.memory.kind), array.is_matrix)


def set_array_item(meter: Meter, array: NdArray, index: Any, value: Any) -> None:
    parts, _ = _numpy_index(meter, index)
    place = item(meter, array, index)
    new = as_array(meter, value).data
    meter.spend(new.size // 2)
    data = array_of((converted(x, array.memory.kind) for x in new.flat), new.shape)
    try:
        if isinstance(place, NdArray):
            meter.allocate(place.data.shape)
            array.data[parts] = data if data.ndim else data[()]
        else:
            array.data[parts] = data.reshape(())[()]
    except (LookupError, ValueError):
        raise NotWorkedOut("a value does not fit its place in an array") from None


def iterated(meter: Meter, value: Any) -> Iterator[Any]:
    """Item by item, so that changes made on the way are seen, as they are in Python."""
    if isinstance(value, Once):
        return value.items
    if isinstance(known(value), Dict):
        return _keys(value)
    if isinstance(value, NdArray) and value.data.ndim:
        return (item(meter, value, k) for k in range(len(value.data)))
    if isinstance(value, str):
        return iter(value)
    if sequence(value) is None:
        raise NotWorkedOut("its items are not worked out")
    return _live_items(value)


def _keys(mapping: Dict) -> Iterator[Any]:
    for key in list(mapping.entries):
        known(mapping)
        yield key


def _live_items(value: Any) -> Iterator[Any]:
    position = 0
    while position < len(items := sequence(value) or ()):
        yield items[position]
        position += 1


def listed(meter: Meter, value: Any) -> list[Any]:
    items = []
    for found in iterated(meter, value):
        meter.spend(1)
        items.append(found)
    return items
