"""MATLAB's values. None is ever changed in place, so assignment copies, except for a Map, which is a handle.

Numbers are a numpy array of objects with at least two axes, logical if its entries are bools. Text is a `str`.
A state-space model is a Plant, and anything else is Unknown.
"""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from ..scripts import scalars
from ..scripts.export import looks_like_a_mode
from ..scripts.matrices import Array, array_of
from ..scripts.plants import Plant
from ..scripts.unknown import NotWorkedOut, Unknown

EMPTY = np.empty((0, 0), dtype=object)


class String(str):
    """Text in double quotes, which is one item and not a row of characters."""


@dataclass(frozen=True, eq=False)
class Cells:
    items: Array


@dataclass(frozen=True, eq=False)
class Structs:
    """Each item is a dict from the names of the fields. A plain structure is 1 by 1."""

    items: Array


@dataclass(eq=False)
class Map:
    """A containers.Map. All its copies are one object, and so they all become unknown together."""

    entries: dict[str, Any]
    spoiled: Unknown | None = None


@dataclass(frozen=True, eq=False)
class Closure:
    """A function handle. `call` takes the arguments and the number of outputs."""

    call: Callable[[list[Any], int], list[Any]]
    captured: Sequence[Any] = ()


def single(item: Any) -> Array:
    array = np.empty((1, 1), dtype=object)
    array[0, 0] = item
    return array


def row(items: Sequence[Any]) -> Array:
    return array_of(items, (1, len(items)))


def trimmed(array: Array) -> Array:
    """MATLAB drops axes of length 1 from the end, down to two."""
    while array.ndim > 2 and array.shape[-1] == 1:
        array = array[..., 0]
    return array


def padded(array: Array, axes: int) -> Array:
    return array.reshape(array.shape + (1,) * (axes - array.ndim))


def in_order(array: Array) -> list[Any]:
    """The items, column by column."""
    return list(array.ravel(order="F"))


def known(value: Any) -> Any:
    if isinstance(value, Map) and value.spoiled:
        value = value.spoiled
    if isinstance(value, Unknown):
        raise NotWorkedOut(value.derived())
    return value


def kind_of(value: Any) -> str:
    kinds = {Cells: "a cell array", Structs: "a structure", Map: "a map", Plant: "a model", Closure: "a function"}
    return "text" if isinstance(value, str) else kinds.get(type(value), "a matrix")


def numeric(value: Any) -> Array:
    if isinstance(value, np.ndarray):
        return value
    raise NotWorkedOut(f"numbers are needed, not {kind_of(known(value))}")


def scalar(value: Any) -> Any:
    if numeric(value).size != 1:
        raise NotWorkedOut("a single number is needed, not a matrix")
    return value.flat[0]


def integer(value: Any) -> int:
    return scalars.whole(scalar(value))


def text(value: Any) -> str:
    if isinstance(value, str):
        return str(value)
    raise NotWorkedOut(f"text is needed, not {kind_of(known(value))}")


def is_logical(array: Array) -> bool:
    """Entries are all bools or none."""
    return array.size > 0 and isinstance(array.flat[0], bool)


def as_numbers(array: Array) -> Array:
    return array_of(map(int, array.flat), array.shape) if is_logical(array) else array


def is_empty(value: Any) -> bool:
    return isinstance(value, np.ndarray) and value.size == 0


def items_of(value: Any) -> Array:
    """The array inside numbers, cells or structures."""
    if isinstance(value, Cells | Structs):
        return value.items
    if isinstance(known(value), np.ndarray):
        return numeric(value)
    raise NotWorkedOut(f"this is not worked out for {kind_of(value)}")


def like(model: Any, items: Array) -> Any:
    """A value of the model's kind."""
    return type(model)(trimmed(items)) if isinstance(model, Cells | Structs) else trimmed(items)


def size_of(value: Any) -> tuple[int, ...]:
    if isinstance(value, str):
        return (1, 1) if isinstance(value, String) else (int(bool(value)), len(value))
    return tuple(items_of(value).shape)


def holds_a_mode(value: Any) -> bool:
    """Whether it looks like a mode or a set of modes. Only first items are looked at, since loops ask this often."""
    while isinstance(value, Cells | Structs) and value.items.size:
        value = value.items.flat[0]
        if isinstance(value, dict):
            value = value.get("A", next(iter(value.values()), None))
    value = value.a if isinstance(value, Plant) else value
    is_stack = isinstance(value, np.ndarray) and value.ndim == 3 and value.size > 0
    return looks_like_a_mode(value[:, :, 0] if is_stack else value)


def maps_in(value: Any, visit: Callable[[int], None]) -> Iterator[Map]:
    """Every map that can be reached from the value. `visit` is told how many items are looked at."""
    waiting, seen = [value], set()
    while waiting:
        item = waiting.pop()
        if id(item) in seen:
            continue
        seen.add(id(item))
        before = len(waiting)
        if isinstance(item, Map):
            yield item
            waiting += item.entries.values()
        elif isinstance(item, Cells | Structs):
            waiting += list(item.items.flat)
        elif isinstance(item, dict):
            waiting += item.values()
        elif isinstance(item, Closure):
            waiting += item.captured
        visit(len(waiting) - before)


def plain(value: Any) -> Any:
    """One level of a value, in the terms of `scripts.export`."""
    if isinstance(value, Cells | Structs):
        items = value.items
        if isinstance(value, Structs) and items.size == 1:
            return items.flat[0]
        if items.ndim > 2 and items.size != max(items.shape):
            return Unknown("it is an array of cells or structures with more than two axes")
        return items.tolist() if items.ndim == 2 and min(items.shape) > 1 else in_order(items)
    if isinstance(value, Map):
        return value.spoiled or dict(sorted(value.entries.items()))
    if isinstance(value, Closure):
        return Unknown("it is a function", may_hold_modes=False)
    return str(value) if isinstance(value, str) else value
