"""The modes of a system: their names and their matrices."""

import re
from collections.abc import Mapping
from numbers import Number
from typing import Any

from ..checker.strict import MAX_MODES, MAX_NAME
from ..errors import InputError, at, quoted
from . import entries
from .edges import as_name
from .matrices import MAX_ENTRIES, Matrix, bounded_list, is_state_space
from .polytopes import given_vertices, read_vertices

# python-control calls an unnamed system sys[3], and the result of sampling "slow" slow$sampled.
AUTOMATIC = re.compile(r"sys\[[0-9]*\]")
DERIVED = re.compile(r"(?:\$(?:sampled|copy|linearized|converted|indexed))+$")


def mode_name(value: Any) -> str:
    name = as_name(value)
    if not 0 < len(name) <= MAX_NAME or not name.isprintable():
        raise InputError(f"the name {quoted(value)} must be 1 to {MAX_NAME} printable characters")
    return name


def named_modes(modes: Any) -> dict[str, Any]:
    if isinstance(modes, Mapping):
        pairs = [(mode_name(name), modes[name]) for name in bounded_list(modes.keys(), MAX_MODES, "modes")]
    else:
        in_order = bounded_list(modes, MAX_MODES, "modes")
        if in_order and _is_row(in_order[0]):
            raise InputError("expected a list of matrices, but its first item is a row; a single mode A is written [A]")
        pairs = list(zip(_own_names(in_order), in_order, strict=True))
    if not pairs:
        raise InputError("there are no modes")
    if len(dict(pairs)) < len(pairs):
        raise InputError("two modes have the same name")
    return dict(pairs)


def positional_names(count: int) -> list[str]:
    return [f"A{k}" for k in range(1, count + 1)]


def _is_row(value: Any) -> bool:
    if isinstance(value, list | tuple):
        return bool(value) and all(isinstance(x, Number) for x in value)
    return getattr(value, "ndim", None) == 1 and getattr(value, "dtype", None) != "object"


def _own_names(modes: list[Any]) -> list[str]:
    """A state-space object keeps a name that its user chose. If two names would clash, none is kept."""
    by_position = positional_names(len(modes))
    names = [_chosen_name(mode) or fallback for mode, fallback in zip(modes, by_position, strict=True)]
    return names if len(set(names)) == len(names) else by_position


def _chosen_name(mode: Any) -> str | None:
    given = getattr(mode, "name", None) if is_state_space(mode) else None
    if not isinstance(given, str):
        return None
    name = as_name(DERIVED.sub("", given))
    usable = len(name) <= MAX_NAME and name.isprintable() and not AUTOMATIC.fullmatch(name)
    return name if usable else None


def mode_names(modes: Any) -> list[str]:
    return list(named_modes(modes))


def vertices_by_mode(modes: Any) -> dict[str, list[Any]]:
    """Each mode's matrices, unread: one for a plain mode, and several for a polytope."""
    given = {}
    for name, mode in named_modes(modes).items():
        with at(f"mode {name}"):
            given[name] = given_vertices(mode)
    return given


def read_modes(given: dict[str, list[Any]], floats: str) -> dict[str, tuple[Matrix, ...]]:
    first = next(iter(given))
    count = sum(map(len, given.values()))
    modes: dict[str, tuple[Matrix, ...]] = {}
    for name, vertices in given.items():
        with at(f"mode {name}"):
            modes[name] = read_vertices(vertices, floats)
            size, expected = len(modes[name][0]), len(modes[first][0])
            if size != expected:
                raise InputError(f"its dimension is {size}, but that of mode {first} is {expected}")
        if count * size**2 > MAX_ENTRIES:
            raise InputError(f"the modes are past the limit of {MAX_ENTRIES} entries in all")
    return modes


def widened(matrix: Matrix, tolerance: Any) -> Matrix:
    radius = tolerance if isinstance(tolerance, str) else entries.entry(tolerance)
    return tuple(tuple(entries.widened(x, radius) for x in row) for row in matrix)
