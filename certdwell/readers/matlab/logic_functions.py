"""MATLAB's functions that ask questions of values, with which scripts choose an example or list their switches."""

from typing import Any

from ..scripts import matrices, scalars
from ..scripts.matrices import Array, array_of
from . import operators
from .calls import Call, Library
from .values import Structs, in_order, known, row, single, text

LIBRARY = Library()


def _is_vector(array: Array) -> bool:
    return array.ndim == 2 and 1 in array.shape


@LIBRARY.add("logical", 1)
def _nonzero(call: Call) -> Array:
    return matrices.entrywise(call.meter, operators.is_nonzero, call.matrix(0))


@LIBRARY.add("any all", 1)
def _quantified(call: Call) -> Array:
    """Of a vector, or of each column of a matrix."""
    flags, join = _nonzero(call), any if call.name == "any" else all
    if flags.ndim > 2 or not flags.size:
        raise call.unusual()
    return single(join(flags.flat)) if _is_vector(flags) else row([join(column) for column in flags.T])


@LIBRARY.add("find", 1)
def _find(call: Call) -> list[Array]:
    """Column by column. What it gives for no entry at all has a size that depends on too much."""
    flags = _nonzero(call)
    places = [k for k, flag in enumerate(in_order(flags)) if flag]
    if flags.ndim > 2 or not places or call.outputs > 2:
        raise call.unusual()
    height = len(flags)
    lists = [places] if call.outputs < 2 else [[k % height for k in places], [k // height for k in places]]
    return [array_of((k + 1 for k in found), (1, len(found)) if height == 1 else (len(found), 1)) for found in lists]


def _whole_numbers(call: Call, position: int) -> list[int]:
    """Other numbers may or may not be equal once they are rounded."""
    numbers = list(call.matrix(position).flat)
    if not all(type(x) is int and abs(x) <= scalars.EXACT_IN_FLOATS for x in numbers):
        raise call.unusual()
    return numbers


@LIBRARY.add("setdiff", 2)
def _setdiff(call: Call) -> Array:
    if any(call.matrix(k).shape[:-1] != (1,) for k in (0, 1)):
        raise call.unusual()
    return row(sorted(set(_whole_numbers(call, 0)) - set(_whole_numbers(call, 1))))


@LIBRARY.add("ismember", 2)
def _ismember(call: Call) -> Array:
    members = set(_whole_numbers(call, 1))
    return array_of((x in members for x in _whole_numbers(call, 0)), call.matrix(0).shape)


@LIBRARY.add("isequal", 2)
def _isequal(call: Call) -> Array:
    left, right = call.arguments
    if isinstance(left, str):
        return single(left == text(right))
    if call.matrix(0).shape != call.matrix(1).shape:
        return single(False)
    return single(all(operators.binary(call.meter, "==", left, right).flat))


@LIBRARY.add("isfield", 2)
def _isfield(call: Call) -> Array:
    """A field that is unknown may also be missing."""
    structure, name = known(call.arguments[0]), text(call.arguments[1])
    if not isinstance(structure, Structs) or structure.items.size != 1:
        raise call.unusual()
    record: dict[str, Any] = structure.items.flat[0]
    return single(name in record and known(record[name]) is not None)
