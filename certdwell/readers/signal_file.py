"""A logged or planned switching signal, as its stays."""

import os
import re
from collections.abc import Iterable, Mapping, Sequence
from fractions import Fraction
from itertools import pairwise
from typing import Any

from ..checker.strict import MAX_ITEMS
from ..errors import InputError, at, quoted, suggestion
from ..model import entries
from ..model.system import SwitchedSystem
from . import json_text
from .formats import binary_variables
from .keys import normal_key
from .table_text import split_rows
from .text import decode, label, read_bytes

Stay = tuple[str, Fraction]
Row = tuple[str, list[str]]  # a place, and the cells there
MODE_HEADINGS = {"mode", "modes", "sigma", "signal", "σ"}
START_HEADINGS = {"t", "time", "k", "step", "start", "index", "timestamp", ""}
LENGTH_HEADINGS = {"duration", "steps", "length", "stay", "dwell", "count"}
REPEATED = re.compile(r"(.+?) ?[×*x:] ?([0-9.]+)")


def read_signal(source: Any, system: SwitchedSystem) -> list[Stay]:
    """From a file or a sequence: one mode for each step, (mode, length) pairs, or (start, mode) pairs."""
    if not isinstance(source, str | os.PathLike):
        with at("the signal"):
            return _stays(_from_values(source), system)
    with at(label(source)):
        data = read_bytes(source)
        if (found := binary_variables(data, str(source))) is not None:
            if len(found) != 1:
                raise InputError(f"a signal file must hold one array, not {len(found)}")
            return _stays(_from_values(next(iter(found.values()))), system)
        text = decode(data)
        if text.lstrip()[0] in "[{":
            return _stays(_from_values(json_text.parse(text)), system)
        last = text.strip().rpartition("\n")[2].strip()
        mark = next((mark for mark in ";\t," if mark in last), "," if last in system.names else " ")
        text = re.sub(r" *(?:→|->) *", mark, text)
        return _stays([(f"line {line}", cells) for line, cells in split_rows(text, mark, MAX_ITEMS)], system)


def _from_values(values: Any) -> list[Row]:
    if isinstance(values, Mapping) and len(values) == 1:
        values = next(iter(values.values()))
    values = values.tolist() if hasattr(values, "tolist") else values
    if isinstance(values, str | Mapping) or not isinstance(values, Iterable):
        raise InputError("expected a list of modes, or of [mode, length] pairs")

    def cell(x: Any) -> str:
        return x if isinstance(x, str) else entries.entry(x)

    rows: list[Row] = []
    for k, item in enumerate(values, 1):
        with at(f"item {k}"):
            if k > MAX_ITEMS:
                raise InputError(f"the signal is past the limit of {MAX_ITEMS} items")
            if isinstance(item, Mapping):
                rows += [("the keys", sorted(map(str, item)))] * (k == 1)
                item = [item[key] for key in sorted(item, key=str)]
            rows.append((f"item {k}", list(map(cell, item)) if isinstance(item, list | tuple) else [cell(item)]))
    return rows


def _stays(rows: list[Row], system: SwitchedSystem) -> list[Stay]:
    names, header = set(system.names), []

    def is_label(cell: str) -> bool:
        return cell not in names and not REPEATED.fullmatch(cell) and not re.fullmatch(r"[-+0-9.,e]+", cell)

    first = next((k for k, (_, cells) in enumerate(rows[:4]) if not all(map(is_label, cells))), 0)
    if first:
        header = [normal_key(re.sub(r"[(\[].*", "", cell)) for cell in rows[first - 1][1]]
        # A lone word that is no heading is more likely a misspelt mode than a title.
        if len(header) == 1 and header[0] not in MODE_HEADINGS and "_" not in header[0]:
            first, header = first - 1, []
    rows = rows[first:]
    if not rows:
        raise InputError("the signal is empty")
    mode, start, length = _columns(rows, header, names)
    if mode is None:
        cells = [(place, cell) for place, row in rows for cell in row]
        matches = [None if cell in names else REPEATED.fullmatch(cell) for _, cell in cells]
        if system.time == "continuous" and not all(matches):
            raise InputError("in continuous time every stay needs a length or a start time")
        raw = [
            (place, match[1], match[2]) if match else (place, cell, "1")
            for (place, cell), match in zip(cells, matches, strict=True)
        ]
    else:
        for place, row in rows:
            if len(row) <= max(mode, start or 0, length or 0):
                raise InputError(f"{place}: a column is missing")
        column = length if length is not None else start
        raw = [(place, row[mode], "1" if column is None else row[column]) for place, row in rows]
    modes = _mode_names([(place, name) for place, name, _ in raw], system.names)
    lengths = [
        Fraction(1) if text == "1" else entries.rational(text.replace(",", "."), f"{place}: the time")
        for place, _, text in raw
    ]
    if start is not None and length is None:
        lengths = _from_starts(lengths, system)
    stays: list[Stay] = []
    for k, ((place, _, _), name, time) in enumerate(zip(raw, modes, lengths, strict=True)):
        if (time <= 0 and k + 1 < len(raw)) or time < 0 or (system.time == "discrete" and time.denominator != 1):
            raise InputError(f"{place}: a stay must last {'a whole number of steps' if time > 0 else 'some time'}")
        stays[-1:] = [(name, stays[-1][1] + time)] if stays and stays[-1][0] == name else [*stays[-1:], (name, time)]
    return stays


def _columns(rows: list[Row], header: list[str], names: set[str]) -> tuple[int | None, int | None, int | None]:
    """The columns of the mode, the start and the length. With no column for the mode, every cell is one."""
    mode, start, length = (
        next((k for k, word in enumerate(header) if word in words), None)
        for words in (MODE_HEADINGS, START_HEADINGS, LENGTH_HEADINGS)
    )
    if mode is not None and len(header) > 1:
        if start is None and length is None and len(header) == 2:
            raise InputError(f"the column {quoted(header[1 - mode])} must be headed 'time' or 'duration'")
        return mode, start, length
    if any(len(cells) != 2 for _, cells in rows):
        return None, None, None
    left, right = (cell in names or not re.fullmatch(r"[-+0-9.,e/]+", cell) for cell in rows[0][1])
    if left != right:
        return (0, None, 1) if left else (1, 0, None)
    if len(rows) > 1 and not any(cell[:1].isalpha() for cell in rows[0][1]):
        raise InputError("two columns of numbers need a header: 'mode,duration' or 'time,mode'")
    return None, None, None


def _from_starts(starts: list[Fraction], system: SwitchedSystem) -> list[Fraction]:
    """Starts count steps, except that those of a sampled plant may be times."""
    gaps = [later - earlier for earlier, later in pairwise(starts)]
    if system.time == "continuous":
        return [*gaps, Fraction(0)]
    if system.sample_time is not None and any(gap.denominator != 1 for gap in gaps):
        steps = [gap / entries.rational(system.sample_time, "the sample time") for gap in gaps]
        gaps = [Fraction(round(count)) if abs(count - round(count)) < 1e-6 else count for count in steps]
    return [*gaps, Fraction(1)]


def _mode_names(cells: list[tuple[str, str]], names: Sequence[str]) -> list[str]:
    """Numbers stand for the modes whose names end in them, or else for positions."""
    lookup = {name: name for name in names}
    used = {cell for _, cell in cells}
    if not used <= lookup.keys() and all(re.fullmatch(r"[0-9]{1,9}(\.0*)?(e\+?0+)?", cell) for cell in used):
        numbers = {cell: int(float(cell)) for cell in used}
        endings = {int(match[0]): name for name in names if (match := re.search(r"[0-9]{1,9}$", name))}
        if len(endings) < len(names) or not set(numbers.values()) <= endings.keys():
            base = int(0 not in numbers.values())
            if base and len(names) not in numbers.values() and max(numbers.values()) < len(names):
                raise InputError("the modes' numbers could count from 0 or from 1; use their names")
            endings = dict(enumerate(names, base))
        lookup = {cell: endings[number] for cell, number in numbers.items() if number in endings}
    for place, cell in cells:
        if cell not in lookup:
            raise InputError(f"{place}: there is no mode {quoted(cell)}{suggestion(cell, names)}")
    return [lookup[cell] for _, cell in cells]
