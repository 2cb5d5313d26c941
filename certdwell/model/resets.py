"""Resets: the jumps of the state at a switch."""

from collections.abc import Collection, Mapping, Sequence
from typing import Any

from ..errors import InputError, at, quoted
from .edges import Edge, known_mode
from .matrices import MAX_ENTRIES, Matrix, is_uncertain, read_matrix

ARROW = "->"


def read_resets(
    resets: Any, names: Sequence[str], edges: Collection[Edge], dimension: int, floats: str
) -> dict[Edge, Matrix]:
    """The matrix of each switch that has one, in the order of the modes."""
    if not isinstance(resets, Mapping):
        raise InputError(f'expected a matrix for each switch, as in {{"A1->A2": M}}, not {quoted(resets)}')
    if len(resets) * dimension**2 > MAX_ENTRIES:
        raise InputError(f"they are past the limit of {MAX_ENTRIES} entries in all")
    position = {name: k for k, name in enumerate(names)}
    allowed = set(edges)
    found: dict[Edge, Matrix] = {}
    for key, value in resets.items():
        source, target = switch = _read_switch(key, position)
        with at(switch_text(switch)):
            if switch in found:
                raise InputError("this switch is given twice")
            if source != target and switch not in allowed:
                raise InputError("the edges do not allow this switch")
            found[switch] = _read_jump(value, dimension, floats)
    in_order = sorted(found, key=lambda switch: (position[switch[0]], position[switch[1]]))
    return {switch: found[switch] for switch in in_order}


def switch_text(switch: Edge) -> str:
    return ARROW.join(switch)


def _read_switch(key: Any, names: Collection[str]) -> Edge:
    ends = key
    if isinstance(key, str):
        ends = key.split(ARROW if ARROW in key else "→")
    if not isinstance(ends, list | tuple) or len(ends) != 2:
        raise InputError(f"the key {quoted(key)} must name one switch, with one arrow, as in 'A1->A2'")
    switch = known_mode(ends[0], names), known_mode(ends[1], names)
    if switch_text(switch).count(ARROW) != 1:
        raise InputError(f"a mode with '{ARROW}' in its name cannot have a reset; rename it")
    return switch


def _read_jump(value: Any, dimension: int, floats: str) -> Matrix:
    matrix = read_matrix(value, floats)
    if len(matrix) != dimension:
        raise InputError(f"its dimension is {len(matrix)}, but that of the modes is {dimension}")
    if is_uncertain(matrix):
        raise InputError("the entries of a reset must be certain, with no +-")
    return matrix
