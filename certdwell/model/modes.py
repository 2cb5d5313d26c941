"""The modes of a system: their names and their matrices."""

from collections.abc import Mapping
from typing import Any

from ..checker.strict import MAX_MODES, MAX_NAME
from ..errors import InputError, at, quoted
from . import entries
from .edges import as_name
from .matrices import MAX_ENTRIES, Matrix, bounded_list
from .polytopes import given_vertices, read_vertices


def mode_name(value: Any) -> str:
    name = as_name(value)
    if not 0 < len(name) <= MAX_NAME or not name.isprintable():
        raise InputError(f"the name {quoted(value)} must be 1 to {MAX_NAME} printable characters")
    return name


def named_modes(modes: Any) -> dict[str, Any]:
    if isinstance(modes, Mapping):
        pairs = [(mode_name(name), modes[name]) for name in bounded_list(modes.keys(), MAX_MODES, "modes")]
    else:
        pairs = [(f"A{k}", mode) for k, mode in enumerate(bounded_list(modes, MAX_MODES, "modes"), 1)]
    if not pairs:
        raise InputError("there are no modes")
    if len(dict(pairs)) < len(pairs):
        raise InputError("two modes have the same name")
    return dict(pairs)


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
