"""From the chosen variables to named modes: stacks, cell arrays and structures are taken apart."""

import warnings
from dataclasses import dataclass, field
from typing import Any

from ...errors import InputError, InputWarning, at, listed, quoted
from ..keys import normal_key
from .values import Cell, Loader, StateSpace, describe, is_matrix, is_polytope, opened, shape_of, shape_text

OPEN_LOOP_FIELDS = {"a", "b", "c", "d", "name"}  # any other field of a plant, such as E, K or Ts, might change its mode


@dataclass(frozen=True)
class Layout:
    """How a format lays out its arrays, and what the user said about it."""

    matlab: bool  # counts from 1 and stacks along the last axis; NumPy counts from 0 and stacks along the first
    axis: str | None = None
    pages_are_certain: bool = False  # as in a script that writes A(:,:,k)
    load: Loader = field(default_factory=Loader)


def modes_of(chosen: dict[str, Any], layout: Layout) -> dict[str, Any]:
    """The items of a single collection are named A1, A2, ..., and those of several after their variables."""
    modes: dict[str, Any] = {}
    for name, value in chosen.items():
        with at(f"variable {name}"):
            found = _modes(name, opened(value), "A" if len(chosen) == 1 else name, layout)
            if found.keys() & modes.keys():
                raise InputError("two modes have the same name")
            modes |= found
    if not modes:
        raise InputError(f"there are no modes in {listed(chosen)}")
    return modes


def _modes(name: str, value: Any, stem: str, layout: Layout) -> dict[str, Any]:
    if isinstance(value, dict) and not is_polytope(value):
        return _items(value, layout)
    if len(shape_of(value)) == 3:
        value = pages(layout.load(value), layout)
    if not isinstance(value, Cell):
        return {name: _mode(value, layout)}
    names = _own_names(value) or [f"{stem}{k}" for k in range(1, len(value) + 1)]
    return _items(dict(zip(names, value, strict=True)), layout)


def _items(items: dict[str, Any], layout: Layout) -> dict[str, Any]:
    modes = {}
    for name, item in items.items():
        with at(f"mode {name}"):
            modes[name] = _mode(opened(item), layout)
    if any(isinstance(item, dict) and {"B", "C"} & item.keys() for item in items.values()):
        warnings.warn(InputWarning("the modes are the fields A of the structures, with no feedback"), stacklevel=2)
    return modes


def _own_names(records: Cell) -> list[str]:
    """The field `name` of a structure array."""
    names = [record.get("name") if isinstance(record, dict) else None for record in records]
    if not all(isinstance(name, str) for name in names):
        return []
    if len(set(names)) < len(names):
        raise InputError("two modes have the same name")
    return list(map(str, names))


def _mode(value: Any, layout: Layout) -> Any:
    if is_polytope(value):
        return _polytope(value, layout)
    if isinstance(value, dict) and "A" in value:
        if others := [key for key in value if normal_key(key) not in OPEN_LOOP_FIELDS]:
            raise InputError(
                f"it is a structure whose field {quoted(others[0])} might change the mode or its time base; "
                "name the matrices, as in --variables sys.A"
            )
        value = value["A"]
    value = layout.load(value)
    if isinstance(value, StateSpace):
        layout.load(value.matrix)
    elif isinstance(value, Cell) or len(shape_of(value)) == 3:
        raise InputError(
            "it holds several items, where one matrix is expected; "
            "the vertices of a polytope belong in a field, as in modes{1}.vertices = {M1, M2}"
        )
    elif len(shape_of(value)) != 2:
        raise InputError(f"a matrix is expected, not {describe(value)}")
    return value


def _polytope(structure: dict[str, Any], layout: Layout) -> dict[str, Any]:
    fields = {normal_key(key): value for key, value in structure.items()}
    if others := sorted(fields.keys() - {"vertices", "name"}):
        raise InputError(f"a mode with vertices has no other field, but here is {listed(others)}")
    vertices = layout.load(fields["vertices"])
    if len(shape_of(vertices)) == 3:
        vertices = pages(vertices, layout)
    vertices = list(vertices) if isinstance(vertices, Cell) else [vertices]
    for k, vertex in enumerate(vertices, 1):
        if not is_matrix(vertex):
            raise InputError(f"vertex {k} is not a plain matrix")
    return {"vertices": vertices}


def pages(stack: Any, layout: Layout) -> Cell:
    """The matrices of a 3-D array. Its shape tells which axis counts them, unless it is a cube."""
    shape = shape_of(stack)
    fits = {"first": shape[1] == shape[2], "last": shape[0] == shape[1]}
    usual, other = ("last", "first") if layout.matlab else ("first", "last")
    axis = layout.axis or (usual if fits[usual] else other)
    if not fits[axis]:
        raise InputError(f"an array of shape {shape_text(shape)} holds no square modes along its {axis} axis")
    by_last_axis = stack.transpose(2, 0, 1)
    is_guess = all(fits.values()) and layout.axis is None and not layout.pages_are_certain
    if is_guess and (stack != by_last_axis).any():
        message = (
            f"the array is a {shape_text(shape)} cube, and its {axis} axis is taken to count the modes; "
            f"give --mode-axis {other} if that is wrong, or --mode-axis {axis} if it is right"
        )
        warnings.warn(InputWarning(message), stacklevel=2)
    return Cell(stack if axis == "first" else by_last_axis)
