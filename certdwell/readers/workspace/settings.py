"""Variables that are settings, turned into the values that a problem file has for them."""

import re
from collections.abc import Callable
from typing import Any

from ...errors import InputError, at, listed, quoted
from ...model.edges import ARROW
from .. import json_text
from ..keys import normal_key
from .cells import Modes, integer, items_of, label, rows_of, single
from .values import Cell, describe, is_empty, is_matrix, shape_of

NO_END = {"inf", "+inf", "infinity", "nan", "none", "null", ""}
JOINERS = ("_to_", "__", "_")  # for the arrow, which MATLAB allows in no field's name
RECORD_FIELDS = {
    "edges": ("from", "to"),
    "stays": ("mode", "min", "max"),
    "resets": ("from", "to", "matrix"),
    "automaton": ("from", "mode", "to"),
}


def read_setting(key: str, value: Any, modes: Modes) -> Any:
    """Any setting with parts may also be JSON text, for formats that hold only arrays."""
    if isinstance(value, Cell) and len(value) == 1 and isinstance(value[0], str):
        value = value[0]
    if isinstance(value, str) and key not in ("time", "sample_time") and re.match(r"\s*[\[{]", value):
        return json_text.parse(value)
    if key in RECORD_FIELDS and _is_records(value, RECORD_FIELDS[key]):
        value = Cell(_record(record, RECORD_FIELDS[key]) for record in (value if isinstance(value, Cell) else [value]))
    return READERS[key](value, modes)


def read_names(value: Any, count: int) -> list[str]:
    names = [label(item) for item in items_of(value)]
    if not len(set(names)) == len(names) == count:
        raise InputError(f"it must hold {count} different strings")
    return names


def _is_records(value: Any, fields: tuple[str, ...]) -> bool:
    """Whether this is a structure array, which has a row of the setting in each element."""
    if isinstance(value, dict):
        return set(map(normal_key, value)) == set(fields)
    return isinstance(value, Cell) and bool(value) and all(isinstance(item, dict) for item in value)


def _record(record: dict[str, Any], fields: tuple[str, ...]) -> Cell:
    found = {normal_key(key): item for key, item in record.items()}
    if len(record) != len(fields) or found.keys() != set(fields):
        raise InputError(f"its structures must have the fields {listed(fields)}, not {listed(record)}")
    return Cell(found[field] for field in fields)


def _scalar(value: Any, modes: Modes) -> Any:
    return single(value)


def _edges(value: Any, modes: Modes) -> Any:
    if isinstance(value, str):
        return value
    if isinstance(value, dict):
        return {name: [] if is_empty(ends) else modes.named(items_of(ends)) for name, ends in value.items()}
    if isinstance(value, Cell) and value and all(isinstance(item, str) and ARROW.search(item) for item in value):
        return list(value)
    flags = _flags(value, len(modes.names))
    if flags is None:
        return _pairs(rows_of(value), modes)
    could_be_pairs = len(flags) == 2 and (modes.base == 0 or set(modes.names) == {"0", "1"})
    if could_be_pairs and any(row[0] != row[1] for row in flags) and flags != [[0, 1], [1, 0]]:
        raise InputError("the 2x2 edges could be two pairs or an adjacency matrix; use mode names, or --edges")
    return _successors(flags, modes)


def _adjacency(value: Any, modes: Modes) -> Any:
    flags = _flags(value, len(modes.names)) if len(shape_of(value)) == 2 else None
    return _edges(value, modes) if flags is None else _successors(flags, modes)


def _flags(value: Any, size: int) -> list[list[int | None]] | None:
    """The entries, if this is an adjacency matrix of that size."""
    flags = value.tolist() if hasattr(value, "tolist") else [list(map(integer, row)) for row in rows_of(value)]
    is_square = len(flags) == size and all(len(row) == size for row in flags)
    return flags if is_square and all(flag in (0, 1) for row in flags for flag in row) else None


def _successors(flags: list[list[int | None]], modes: Modes) -> dict[str, list[str]]:
    rows = zip(modes.names, flags, strict=True)
    return {source: [modes.names[k] for k, flag in enumerate(row) if flag] for source, row in rows}


def _pairs(rows: list[list[Any]], modes: Modes) -> dict[str, list[str]]:
    """As successors, since pairs of names that are digits could be taken for something else again."""
    size = len(modes.names)
    _require_width(rows, 2, f"a pair of modes; an adjacency matrix must be {size} by {size}, of zeros and ones")
    ends = modes.named(end for row in rows for end in row)
    successors: dict[str, list[str]] = {}
    for source, target in zip(ends[::2], ends[1::2], strict=True):
        successors.setdefault(source, []).append(target)
    return successors


def _require_width(rows: list[list[Any]], width: int, meaning: str) -> None:
    for k, row in enumerate(rows, 1):
        if len(row) != width:
            raise InputError(f"row {k} must be {meaning}")


def _stays(value: Any, modes: Modes) -> dict[str, list[Any]]:
    if isinstance(value, dict):
        rows = [[name, *items_of(window)] for name, window in value.items()]
    elif _has_window_for_each(value, len(modes.names)):  # a row for each mode, with NaN twice where it has no window
        rows = [
            [name, *row]
            for name, row in zip(modes.names, rows_of(value), strict=True)
            if not _is_open(row[0]) or not _is_open(row[1])
        ]
    else:
        rows = [[row[0], *items_of(row[1])] if len(row) == 2 else row for row in rows_of(value)]
    _require_width(rows, 3, "a mode with its shortest and longest stay, which may be Inf")
    names = modes.named(row[0] for row in rows)
    windows = [[_number(low), None if _is_open(high) else _number(high)] for _, low, high in rows]
    return _distinct(names, windows)


def _has_window_for_each(value: Any, count: int) -> bool:
    """Whether this is M by 2, or a list of M pairs that each begin with a number."""
    if not isinstance(value, Cell):
        return shape_of(value) == (count, 2)
    rows = rows_of(value)
    return len(rows) == count and all(len(row) == 2 and shape_of(row[0]) == (1, 1) and _is_end(row[1]) for row in rows)


def _is_end(value: Any) -> bool:
    return is_empty(value) or shape_of(value) == (1, 1)


def _is_open(end: Any) -> bool:
    return is_empty(end) or str(single(end)).strip().lower() in NO_END


def _number(value: Any) -> Any:
    whole = integer(value)
    return single(value) if whole is None else whole


def _distinct(keys: list[str], values: list[Any]) -> dict[str, Any]:
    found: dict[str, Any] = {}
    for key, value in zip(keys, values, strict=True):
        if key in found:
            raise InputError(f"{quoted(key)} appears twice")
        found[key] = value
    return found


def _resets(value: Any, modes: Modes) -> dict[str, Any]:
    rows = _reset_rows(value, modes)
    _require_width(rows, 3, "two modes and a matrix, or 'A1->A2' and a matrix")
    ends = modes.named(end for row in rows for end in row[:2])
    switches = [f"{source}->{target}" for source, target in zip(ends[::2], ends[1::2], strict=True)]
    matrices = []
    for switch, (_, _, matrix) in zip(switches, rows, strict=True):
        with at(switch):
            if not is_matrix(matrix):
                raise InputError(f"a plain matrix is expected, not {describe(matrix)}")
            matrices.append([list(row) for row in matrix])
    return _distinct(switches, matrices)


def _reset_rows(value: Any, modes: Modes) -> list[list[Any]]:
    if isinstance(value, dict):
        rows: list[list[Any]] = []
        for field, item in value.items():
            nested = isinstance(item, dict)
            rows += [[field, *pair] for pair in item.items()] if nested else [[*_ends(field, modes), item]]
        return rows
    if not isinstance(value, Cell) and not is_empty(value):
        if len(modes.names) > 1:
            raise InputError("it must say on which switch each matrix acts, as a structure with a field A1_A2 does")
        return [[modes.names[0], modes.names[0], value]]
    rows = rows_of(value) if all(isinstance(row, Cell) for row in value) else [list(value)]
    if _is_grid(rows, len(modes.names)):
        return [
            [source, target, matrix]
            for source, row in zip(modes.names, rows, strict=True)
            for target, matrix in zip(modes.names, row, strict=True)
            if not is_empty(matrix)
        ]
    return [[*_ends(row[0], modes), row[1]] if len(row) == 2 and isinstance(row[0], str) else row for row in rows]


def _is_grid(rows: list[list[Any]], size: int) -> bool:
    """Whether this is resets{i,j}, and not rows that each name a switch."""
    if len(rows) != size or any(len(row) != size or isinstance(row[0], str) for row in rows):
        return False
    could_name_switches = size == 3 and all(integer(end) is not None for row in rows for end in row[:2])
    if could_name_switches and all(shape_of(row[2]) == (1, 1) for row in rows):
        raise InputError("the 3x3 cell array could have a row for each mode or for each switch; use mode names")
    return not could_name_switches


def _ends(switch: str, modes: Modes) -> list[str]:
    """The two modes of "A1->A2", A1_A2 or A1_to_A2."""
    if "->" in switch:
        return [end.strip() for end in switch.split("->")]
    readings = [
        [source, switch.removeprefix(source + joiner)]
        for source in modes.names
        for joiner in JOINERS
        if switch.startswith(source + joiner) and switch.removeprefix(source + joiner) in modes.known
    ]
    if len(readings) != 1:
        raise InputError(f"{quoted(switch)} must name one switch between two modes, as A1_A2 or 'A1->A2' does")
    return readings[0]


def _automaton(value: Any, modes: Modes) -> list[list[str]]:
    rows = rows_of(value)
    _require_width(rows, 3, "a state, a mode and the next state")
    names = modes.named(row[1] for row in rows)
    return [[label(row[0]), name, label(row[2])] for row, name in zip(rows, names, strict=True)]


def _constraint(value: Any, modes: Modes) -> dict[str, Any]:
    if not isinstance(value, dict):
        raise InputError("it must be a structure with the fields mode, at_most and in_any")
    items = [modes.named([item])[0] if normal_key(key) == "mode" else _number(item) for key, item in value.items()]
    return _distinct(list(map(normal_key, value)), items)


READERS: dict[str, Callable[[Any, Modes], Any]] = {
    "edges": _edges,
    "adjacency": _adjacency,
    "time": _scalar,
    "sample_time": _scalar,
    "stays": _stays,
    "resets": _resets,
    "automaton": _automaton,
    "constraint": _constraint,
}
