"""Which variables of a workspace (.mat, .m, .npz) are the modes, and which the graph."""

import re
import warnings
from collections.abc import Sequence
from typing import Any

from ..errors import InputError, InputWarning, at, listed, quoted, suggestion
from .keys import SETTINGS, near_miss, normal_key
from .workspace.values import Cell as Cell
from .workspace.values import History, shape_of

ALIASES = {"adjacency": "edges", "adj": "edges", "mode_names": "names", "names": "names"}
NUMBERED = re.compile(r"(.*?)([0-9]{1,9})")


def _is_square(value: Any, least: int = 2) -> bool:
    shape = shape_of(value)
    return len(shape) == 2 and shape[0] == shape[1] >= least


def _is_collection(value: Any) -> bool:
    if isinstance(value, Cell | dict):
        return any(
            _is_square(x, 1) or (isinstance(x, dict) and "A" in x)
            for x in (value.values() if isinstance(value, dict) else value)
        )
    return len(shape_of(value)) == 3


def _describe(variables: dict[str, Any]) -> str:
    return listed(
        f"{name} ({'x'.join(map(str, shape_of(x))) or ('unreadable' if x is None else type(x).__name__.lower())})"
        for name, x in variables.items()
    )


def select(
    variables: dict[str, Any],
    wanted: Sequence[str] | None,
    axis: str | None,
    matlab: bool,
    history: History | None = None,
) -> dict[str, Any]:
    """The problem. MATLAB counts from 1 and stacks modes along the last axis, NumPy from 0 and along the first.

    A script also gives the `history` of its variables.
    """
    if (
        len(variables) == 1
        and isinstance(only := next(iter(variables.values())), dict)
        and not set(wanted or ()) & set(variables)
    ):
        variables = only
    settings: dict[str, Any] = {}
    rest: dict[str, Any] = {}
    for name, value in variables.items():
        key = ALIASES.get(normal_key(name), normal_key(name))
        if name in (wanted or ()) or key not in (*SETTINGS, "names") or (key == "time" and not isinstance(value, str)):
            close = near_miss(name)
            if close and not wanted and (close != "time" or isinstance(value, str)):
                raise InputError(
                    f"the variable {quoted(name)} would be ignored; did you mean {quoted(close)}? "
                    "If not, name the modes with --variables"
                )
            rest[name] = value
        elif key in settings or value is None:
            raise InputError(
                f"the variable {quoted(name)} " + ("cannot be read" if value is None else f"repeats {key}")
            )
        else:
            settings[key] = value
    for name in wanted or ():
        if name not in rest:
            raise InputError(f"there is no variable {quoted(name)}{suggestion(name, rest)}")
    chosen = list(wanted or _guess(rest))
    if ignored := [name for name in rest if name not in chosen]:
        warnings.warn(InputWarning(f"variables not used: {listed(ignored)}"), stacklevel=2)
    modes: dict[str, Any] = {}
    for name in chosen:
        with at(f"variable {name}"):
            found = _modes(name, rest[name], "A" if len(chosen) == 1 else name, axis, matlab)
            if found.keys() & modes.keys():
                raise InputError("two modes have the same name")
            modes |= found
    if "names" in settings:
        names = settings.pop("names")
        if (
            not isinstance(names, Cell)
            or not all(isinstance(x, str) for x in names)
            or not len(set(names)) == len(names) == len(modes)
        ):
            raise InputError(f"the variable names must hold {len(modes)} different strings")
        modes = dict(zip(names, modes.values(), strict=True))
    if "edges" in settings:
        settings["edges"] = _edges(settings["edges"], list(modes), int(matlab))
    if shape_of(settings.get("sample_time")) == (1, 1):
        settings["sample_time"] = settings["sample_time"][0][0]
    return {"modes": modes, **settings}


def _guess(variables: dict[str, Any]) -> list[str]:
    """The variables that hold the modes, where only one reading is natural."""
    collections = [name for name, value in variables.items() if _is_collection(value)]
    matrices = [
        name for name, value in variables.items() if max(shape_of(value), default=0) > 1 and name not in collections
    ]
    squares = [name for name in matrices if _is_square(variables[name])]
    if named := [name for name in collections if normal_key(name) == "modes"]:
        return named
    if len(collections) == 1 and not squares:
        return collections
    if not collections:
        pool = squares or matrices or [name for name, value in variables.items() if shape_of(value)]
        stems = [match[1] if (match := NUMBERED.fullmatch(name)) else None for name in pool]
        if len(set(stems)) == 1 and stems[0] is not None:  # A1, A2, ..., of which a misshapen one must be reported
            family = [
                (int(match[2]), name)
                for name in variables
                if (match := NUMBERED.fullmatch(name)) and match[1] == stems[0]
            ]
            return [name for _, name in sorted(family)]
        if (
            pool
            and len(pool) >= len(matrices)
            and not any(stem is not None and stems.count(stem) > 1 for stem in stems)
            and (len({shape_of(variables[name]) for name in pool}) == 1 and set(pool) != {"A", "B", "C", "D"})
        ):
            return pool
    if not collections and not matrices:
        raise InputError(f"no matrix was found{': there is only ' + _describe(variables) if variables else ''}")
    example = ",".join((collections[:1] or squares or matrices)[:2])
    raise InputError(f"found {_describe(variables)}; say which are the modes, as in --variables {listed([example])}")


def _modes(name: str, value: Any, stem: str, axis: str | None, matlab: bool) -> dict[str, Any]:
    def matrix(item: Any) -> Any:
        if isinstance(item, dict) and "A" in item:
            raise InputError("it holds structures, whose time base is unknown; save their A matrices")
        return item

    shape = shape_of(value)
    if isinstance(value, dict):
        if "A" in value and "B" in value and not all(_is_square(item) for item in value.values()):
            matrix(value)
        return {key: matrix(item) for key, item in value.items()}
    if len(shape) == 3:
        fits = {"first": shape[1] == shape[2], "last": shape[0] == shape[1]}
        usual, other = ("last", "first") if matlab else ("first", "last")
        axis = axis or (usual if fits[usual] else other)
        if not fits[axis]:
            raise InputError(
                f"an array of shape {'x'.join(map(str, shape))} holds no square modes along its {axis} axis"
            )
        value = Cell(value if axis == "first" else value.transpose(2, 0, 1))
    if isinstance(value, Cell):
        return {f"{stem}{k}": matrix(item) for k, item in enumerate(value, 1)}
    if len(shape) != 2:
        raise InputError("it is not a matrix, a stack of them or a cell array")
    return {name: value}


def _edges(value: Any, names: list[str], base: int) -> Any:
    """Pairs of positions become pairs of names. Anything else is left to the system's own reading."""
    shape = shape_of(value)
    if isinstance(value, Cell) and len(value) == 2 and all(isinstance(x, str) and x in names for x in value):
        return [value]
    if len(shape) != 2 or 0 in shape:
        return [] if 0 in shape else value
    rows = value.tolist() if hasattr(value, "tolist") else value
    try:
        numbers = [[float(x) for x in row] for row in rows]
    except (TypeError, ValueError):
        return rows
    if shape == (len(names), len(names)) and all(x in (0, 1) for row in numbers for x in row):
        if base == 0 and len(names) == 2 and any(row[0] != row[1] for row in numbers) and numbers != [[0, 1], [1, 0]]:
            raise InputError("the 2x2 edges could be two pairs or an adjacency matrix; use mode names, or --edges")
        return numbers
    if any(len(row) != 2 for row in numbers):
        return numbers
    for k, row in enumerate(numbers, 1):
        if not all(x.is_integer() and base <= x < len(names) + base for x in row):
            raise InputError(f"edge {k}: modes are numbered from {base} to {len(names) + base - 1} in this format")
    return [[names[int(x) - base] for x in row] for row in numbers]
