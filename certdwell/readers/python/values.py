"""Python's values. Arrays, lists and dicts are shared and changed in place, just as they are in Python.

A number is an `int`, or else a float, which is a Fraction or a Real. Text, None, bools and tuples are themselves.
"""

from __future__ import annotations

import ast
import itertools
from collections.abc import Iterator
from dataclasses import dataclass, field, replace
from fractions import Fraction
from typing import Any

import numpy as np

from ...checker.strict import MAX_DIMENSION
from ...model.matrices import MAX_ENTRIES
from ..scripts import scalars
from ..scripts.export import MAX_DEPTH, looks_like_a_mode
from ..scripts.matrices import Array, array_of
from ..scripts.plants import Plant
from ..scripts.unknown import NotWorkedOut, Unknown

LARGEST_INTEGER = 2**31  # in an array; past it, some platforms overflow
LONGEST_KEY = 8
CLOCK = itertools.count()


@dataclass(eq=False, kw_only=True)
class Thing:
    """An object with an identity, which several names may share."""

    born: int = field(default_factory=CLOCK.__next__)
    spoiled: Unknown | None = None  # it may have been changed by something that was not followed


@dataclass(eq=False)
class Memory(Thing):
    """What an array shares with its views."""

    kind: type  # int, float or bool
    kin: list[Memory] = field(default_factory=list)  # memory that numpy may or may not share with this


@dataclass(frozen=True, eq=False)
class NdArray:
    data: Array
    memory: Memory
    is_matrix: bool = False  # numpy.matrix, for which * is the matrix product
    listed: bool = False  # it was written as a list of its items, so its first axis counts them


@dataclass(eq=False)
class List(Thing):
    items: list[Any]


@dataclass(eq=False)
class Dict(Thing):
    entries: dict[Any, Any]


@dataclass(eq=False)
class Model(Thing):
    """A state-space object of python-control or scipy."""

    parts: dict[str, NdArray | Opaque]  # A, B, C and D
    continuous: bool
    period: scalars.Number | None


@dataclass(eq=False)
class Function(Thing):
    node: ast.FunctionDef | ast.AsyncFunctionDef | ast.Lambda
    defaults: dict[str, Any]
    frame: Frame


class Range(tuple[int, ...]):
    """The numbers of range(...), among which there is no object to share."""


@dataclass(frozen=True)
class Imported:
    """A module, or something in one, by its full name."""

    path: str


@dataclass(frozen=True, eq=False)
class Opaque:
    """A value that was not worked out. It may be any of the things in `same`, or a view of one."""

    cause: Unknown
    same: frozenset[Thing | Imported] = frozenset()


@dataclass(frozen=True, eq=False)
class Once:
    """An iterator, such as zip(...). It is followed only where it is used up on the spot."""

    items: Iterator[Any]
    origins: tuple[Any, ...]


@dataclass(eq=False)
class Frame:
    parent: Frame | None = None
    variables: dict[str, Any] = field(default_factory=dict)
    homes: dict[str, Frame] = field(default_factory=dict)  # of names declared global or nonlocal
    returned: list[Any] = field(default_factory=list)
    is_top: bool = False  # its variables make up the workspace
    in_doubt: bool = False
    born: int = field(default_factory=CLOCK.__next__)


def is_number(value: Any) -> bool:
    return isinstance(value, int | Fraction | scalars.Real | scalars.Inert | scalars.Deferred)


def floated(x: Any) -> Any:
    return Fraction(x) if isinstance(x, int) else x


def known(value: Any) -> Any:
    """The value, if its content is known."""
    if isinstance(value, Opaque):
        raise NotWorkedOut(value.cause.derived())
    if isinstance(value, Imported):
        raise NotWorkedOut(f"it comes from {value.path}, which is not opened")
    owner = value.memory if isinstance(value, NdArray) else value
    if isinstance(owner, Thing) and owner.spoiled:
        raise NotWorkedOut(owner.spoiled.derived())
    return value


def new_array(data: Array, kind: type, is_matrix: bool = False) -> NdArray:
    """With memory of its own, and its entries of this kind."""
    entries = [converted(x, kind) for x in data.flat]
    return NdArray(array_of(entries, data.shape), Memory(kind), is_matrix)


def converted(x: Any, kind: type) -> Any:
    if kind is float:
        return floated(x)
    if not isinstance(x, int) or (kind is bool and x not in (0, 1)):
        raise NotWorkedOut("a float is put into an array of integers, where numpy would cut it short or fail")
    if abs(x) >= LARGEST_INTEGER:
        raise NotWorkedOut("an array of integers may overflow")
    return kind(x)


def related(array: NdArray, data: Array) -> NdArray:
    """What numpy may give as a view or as a copy. A change to either array makes the other unknown."""
    result = new_array(data, array.memory.kind, array.is_matrix)
    result.memory.kin.append(array.memory)
    array.memory.kin.append(result.memory)
    return result


def sequence(value: Any) -> list[Any] | tuple[Any, ...] | None:
    if isinstance(value, List):
        known(value)
        return value.items
    return value if isinstance(value, tuple) else None


def key_of(value: Any) -> Any:
    parts = value if isinstance(value, tuple) and len(value) <= LONGEST_KEY else (value,)
    if not all(isinstance(known(part), str | int) for part in parts):
        raise NotWorkedOut("only text, whole numbers and short tuples of them are worked out as keys")
    return value


def square_shape(old: Any) -> tuple[int, ...] | None:
    """What looked like a mode still does once it is unknown, so that it is not passed over."""
    shape = old.data.shape if isinstance(old, NdArray) else old.cause.shape if isinstance(old, Opaque) else None
    return shape if shape and len(shape) > 1 and shape[-1] == shape[-2] > 1 else None


def holds_a_mode(value: Any) -> bool:
    """Whether it looks like a mode or a set of modes. Only first items are looked at, since loops ask this often."""
    for _ in range(MAX_DEPTH):
        if isinstance(value, NdArray):
            return looks_like_a_mode(value.data[0] if value.data.ndim == 3 and value.data.size else value.data)
        items = value.items if isinstance(value, List) else value
        if isinstance(value, Model | Dict):
            value = next(iter((value.parts if isinstance(value, Model) else value.entries).values()), None)
        elif not isinstance(items, list | tuple) or not items:
            break
        elif isinstance(top := items[0], List) and top.items and is_number(top.items[0]):
            return len(top.items) == len(items) <= MAX_DIMENSION and looks_like_a_mode(_plain_sequence(items))
        else:
            value = top
    return False


def plain(value: Any) -> Any:
    """One level of a value, in the terms of `scripts.export`."""
    if isinstance(value, Opaque):
        return value.cause
    if isinstance(value, NdArray):
        return _plain_array(value)
    if isinstance(value, Function | Imported):
        return Unknown("it is a function or a module", may_hold_modes=False)
    if isinstance(value, Thing) and value.spoiled:
        return replace(value.spoiled, numeric=True)
    if is_number(value):
        return array_of([value], (1, 1))
    if isinstance(value, Model):
        a, b, c, d = (plain(part) for part in value.parts.values())
        return Plant(a, b, c, d, value.continuous, value.period)
    if isinstance(value, Dict):
        entries = {_key_text(key): item for key, item in value.entries.items()}
        return entries if len(entries) == len(value.entries) else Unknown("two of its keys are spelled alike")
    items = sequence(value)
    return value if items is None else _plain_sequence(items)


def _plain_array(array: NdArray) -> Any:
    if array.memory.spoiled:
        return replace(array.memory.spoiled, shape=np.atleast_2d(array.data).shape, numeric=True)
    if array.listed and array.data.ndim == 3 and len(set(array.data.shape)) == 1:
        return [NdArray(page, array.memory) for page in array.data]
    return np.atleast_2d(array.data)


def _plain_sequence(items: list[Any] | tuple[Any, ...]) -> Any:
    """Lists of numbers are rows, and lists of rows are matrices."""
    if items and all(map(is_number, items)):
        return array_of(items, (1, len(items)))
    rows = [item.items if isinstance(item, List) and not item.spoiled else item for item in items]
    if not rows or not all(isinstance(row, list | tuple) and row and is_number(row[0]) for row in rows):
        return list(items)
    if len(rows) * len(rows[0]) > MAX_ENTRIES:
        return Unknown(f"it is past the limit of {MAX_ENTRIES} entries")
    for k, row in enumerate(rows, 1):
        if len(row) != len(rows[0]):
            return Unknown(f"row {k} has {len(row)} entries, but row 1 has {len(rows[0])}")
    entries = [x.cause if isinstance(x, Opaque) else x for row in rows for x in row]
    if not all(is_number(x) or isinstance(x, Unknown) for x in entries):
        return list(items)
    return array_of(entries, (len(rows), len(rows[0])))


def _key_text(key: Any) -> str:
    """A pair is a switch, as in resets[("A1", "A2")]."""
    return "->".join(map(str, key)) if isinstance(key, tuple) else str(key)
