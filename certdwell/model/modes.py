"""The modes of a system: their names and their matrices."""

from collections.abc import Mapping
from typing import Any

from ..checker.strict import MAX_MODES, MAX_NAME
from ..errors import InputError, at, quoted
from .edges import as_name
from .matrices import MAX_ENTRIES, Matrix, bounded_list, read_matrix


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


def read_modes(named: dict[str, Any], floats: str) -> list[Matrix]:
    matrices: list[Matrix] = []
    for name, mode in named.items():
        with at(f"mode {name}"):
            matrices.append(read_matrix(mode, floats))
            if len(matrices[-1]) != len(matrices[0]):
                raise InputError(
                    f"its dimension is {len(matrices[-1])}, but that of mode {next(iter(named))} is {len(matrices[0])}"
                )
        if len(named) * len(matrices[0]) ** 2 > MAX_ENTRIES:
            raise InputError(f"the modes are past the limit of {MAX_ENTRIES} entries in all")
    return matrices
