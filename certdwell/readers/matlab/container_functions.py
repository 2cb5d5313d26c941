"""MATLAB's functions for cells, structures, maps and the text that names their parts."""

import re
from typing import Any

import numpy as np

from ..scripts import matrices, scalars
from ..scripts.limits import MAX_AXES, STATEMENT_STEPS
from ..scripts.matrices import Array, array_of
from ..scripts.unknown import NotWorkedOut
from . import indexing
from .calls import ANY, Call, Library
from .operators import as_text, is_true
from .values import (
    EMPTY,
    Cells,
    Closure,
    Map,
    Structs,
    in_order,
    items_of,
    known,
    like,
    row,
    scalar,
    single,
    text,
    trimmed,
)

LIBRARY = Library()
MAP_OPTIONS = ("keytype", "valuetype", "uniformvalues")


@LIBRARY.add("cell", 1, MAX_AXES)
def _cell(call: Call) -> Cells:
    return Cells(trimmed(matrices.filled(call.meter, call.lengths(), EMPTY)))


@LIBRARY.add("struct", 0, ANY)
def _struct(call: Call) -> Structs:
    """A cell array among the values makes an array of structures."""
    names, values = [text(name) for name in call.arguments[::2]], call.arguments[1::2]
    columns = [value.items if isinstance(value, Cells) else single(value) for value in values]
    shapes = {column.shape for column in columns if column.size != 1}
    if len(names) != len(values) or len(shapes) > 1:
        raise call.unusual()
    shape = shapes.pop() if shapes else (1, 1)
    call.meter.spend(len(names) * int(np.prod(shape)))
    fields = {name: np.broadcast_to(column, shape) for name, column in zip(names, columns, strict=True)}
    records = ({name: column[place] for name, column in fields.items()} for place in np.ndindex(shape))
    return Structs(array_of(records, shape))


def _record(call: Call) -> dict[str, Any]:
    value = known(call.arguments[0])
    if not isinstance(value, Structs) or not value.items.size:
        raise call.unusual()
    record: dict[str, Any] = value.items.flat[0]
    return record


@LIBRARY.add("fieldnames", 1)
def _fieldnames(call: Call) -> Cells:
    return Cells(row(list(_record(call))).T)


@LIBRARY.add("deal", 1, ANY)
def _deal(call: Call) -> list[Any]:
    if len(call.arguments) not in (1, call.outputs):
        raise call.unusual()
    return call.arguments * call.outputs if len(call.arguments) == 1 else call.arguments


@LIBRARY.add("cell2mat", 1)
def _cell2mat(call: Call) -> Any:
    cells = known(call.arguments[0])
    if not isinstance(cells, Cells) or cells.items.ndim > 2:
        raise call.unusual()
    return indexing.concatenated(call.meter, [indexing.concatenated(call.meter, line, 1) for line in cells.items], 0)


@LIBRARY.add("cellfun arrayfun", 2, ANY)
def _mapped(call: Call) -> Any:
    function, *given = map(known, call.arguments)
    uniform = True
    if len(given) > 2 and isinstance(given[-2], str) and "uniformoutput".startswith(given[-2].lower() or "?"):
        uniform, given = is_true(given[-1]), given[:-2]
    arrays = [items_of(value) for value in given]
    opened = call.name == "cellfun"
    if not isinstance(function, Closure) or len({array.shape for array in arrays}) > 1:
        raise call.unusual()
    if opened and not all(isinstance(value, Cells) for value in given):
        raise call.unusual()
    results = []
    for items in zip(*(array.flat for array in arrays), strict=True):
        call.meter.spend(STATEMENT_STEPS)
        parts = [item if opened else like(value, single(item)) for value, item in zip(given, items, strict=True)]
        results.append(function.call(parts, 1)[0])
    shape = arrays[0].shape
    return array_of(map(scalar, results), shape) if uniform else Cells(array_of(results, shape))


@LIBRARY.add("containers.Map", 0, ANY)
def _map(call: Call) -> Map:
    given = [known(value) for value in call.arguments]
    while len(given) > 1 and isinstance(given[-2], str) and given[-2].lower() in MAP_OPTIONS:
        if isinstance(given[-1], str) and given[-1] not in ("char", "any", "double"):
            raise call.unusual()
        given = given[:-2]
    if not given:
        return Map({})
    if len(given) != 2:
        raise call.unusual()
    keys, values = given
    names = [text(key) for key in in_order(keys.items)] if isinstance(keys, Cells) else [text(keys)]
    if isinstance(values, Cells):
        items = in_order(values.items)
    else:
        items = [values] if len(names) == 1 else [single(x) for x in in_order(items_of(values))]
    if len(items) != len(names):
        raise NotWorkedOut("the map has not as many values as keys")
    return Map(dict(zip(names, items, strict=True)))


@LIBRARY.add("num2str int2str", 1)
def _num2str(call: Call) -> str:
    return as_text(call.arguments[0])


@LIBRARY.add("sprintf", 1, ANY)
def _sprintf(call: Call) -> str:
    pieces = re.split(r"(%[dis])", text(call.arguments[0]))
    values = call.arguments[1:]
    if len(pieces) != 2 * len(values) + 1 or any("%" in piece or "\\" in piece for piece in pieces[::2]):
        raise call.unusual()
    if any((code == "%s") != isinstance(known(value), str) for code, value in zip(pieces[1::2], values, strict=True)):
        raise call.unusual()
    pieces[1::2] = map(as_text, values)
    call.meter.allocate([sum(map(len, pieces))])
    return "".join(pieces)


@LIBRARY.add("strcmp strcmpi", 2)
def _strcmp(call: Call) -> Array:
    left, right = map(text, call.arguments)
    return single(left.lower() == right.lower() if call.name == "strcmpi" else left == right)


@LIBRARY.add("lower upper", 1)
def _recased(call: Call) -> str:
    given = call.arguments[0]
    if not text(given).isascii():
        raise call.unusual()
    recased: str = type(given)(given.lower() if call.name == "lower" else given.upper())
    return recased


@LIBRARY.add("mat2cell", 3)
def _mat2cell(call: Call) -> Cells:
    matrix = call.matrix(0)
    heights, widths = ([scalars.whole(x) for x in call.matrix(k).flat] for k in (1, 2))
    if matrix.shape != (sum(heights), sum(widths)) or min(heights + widths, default=0) < 1:
        raise call.unusual()
    call.meter.spend(len(heights) * len(widths))
    strips = np.split(matrix, np.cumsum(heights)[:-1])
    blocks = (block for strip in strips for block in np.split(strip, np.cumsum(widths)[:-1], axis=1))
    return Cells(array_of(blocks, (len(heights), len(widths))))


@LIBRARY.add("num2cell", 2)
def _num2cell(call: Call) -> Cells:
    """Only num2cell(A, [1 2]), which gives the pages of a stack."""
    stack = call.matrix(0)
    if stack.ndim != 3 or call.matrix(1).tolist() != [[1, 2]]:
        raise call.unusual()
    return Cells(array_of((stack[:, :, k] for k in range(stack.shape[2])), (1, 1, stack.shape[2])))
