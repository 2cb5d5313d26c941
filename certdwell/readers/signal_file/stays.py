"""From the rows of a signal to its stays."""

from collections.abc import Sequence
from fractions import Fraction
from itertools import pairwise

from ...errors import InputError, quoted, suggestion
from ...model import entries
from ...model.system import SwitchedSystem
from ..tables.cells import Cell, read_cells, whole_number
from ..tables.labels import name_endings
from ..tables.rows import Row
from .columns import REPEATED, Columns, find_columns, split_header

Stay = tuple[str, Fraction]
STEP_SLACK = Fraction(1, 10**6)  # by which a logged time may miss a whole number of samples


def read_stays(rows: Sequence[Row], system: SwitchedSystem, titled: bool = True) -> list[Stay]:
    continuous = system.time == "continuous"
    header, body = split_header(rows, system.names, titled)
    columns = find_columns(header, body, system.names, continuous)
    if columns.mode is None:
        modes, lengths = _listed(body, system)
    else:
        modes, lengths = _column(body, columns.mode), _lengths(body, columns, system)
    are_stays = _are_stays(body, columns, lengths, system)
    stays: list[Stay] = []
    for k, (name, length) in enumerate(zip(_mode_names(modes, system.names), lengths, strict=True)):
        place, is_last = modes[k][0], k + 1 == len(modes)
        if length < 0 or (length == 0 and not is_last):
            raise InputError(f"{place}: a stay must last some time")
        if not continuous and length.denominator != 1:
            raise InputError(f"{place}: a stay must last a whole number of steps")
        jumps = are_stays and (name, name) in system.resets  # each boundary is then a switch, with its reset
        if stays and stays[-1][0] == name and not jumps:
            length += stays.pop()[1]
        stays.append((name, length))
    return stays


def _are_stays(rows: Sequence[Row], columns: Columns, lengths: Sequence[Fraction], system: SwitchedSystem) -> bool:
    """Whether each item is a stay of its own, and not one step of a log."""
    if columns.mode is None:
        return any(cell not in system.names and REPEATED.fullmatch(cell) for row in rows for cell in row.cells)
    return columns.length is not None or system.time == "continuous" or any(length != 1 for length in lengths)


def _untimed() -> InputError:
    return InputError("in continuous time every stay needs a length or a start time")


def _listed(rows: Sequence[Row], system: SwitchedSystem) -> tuple[list[Cell], list[Fraction]]:
    """Every cell is a mode for one step, or a stay such as A1×3."""
    names = set(system.names)
    modes, lengths = [], []
    for row in rows:
        for cell in row.cells:
            stay = None if cell in names else REPEATED.fullmatch(cell)
            if stay is None and system.time == "continuous":
                raise _untimed()
            modes.append((row.place, stay[1] if stay else cell))
            lengths.append((row.place, stay[2] if stay else "1"))
    return modes, _times(lengths)


def _column(rows: Sequence[Row], position: int) -> list[Cell]:
    for row in rows:
        if len(row.cells) <= position:
            raise InputError(f"{row.place}: a column is missing")
    return [(row.place, row.cells[position]) for row in rows]


def _times(cells: Sequence[Cell]) -> list[Fraction]:
    """Each distinct text is read once, under the place where it first stands."""
    distinct = [(place, text) for text, place in {text: place for place, text in reversed(cells)}.items()][::-1]
    known = {
        text: entries.rational(value, f"{place}: the time")
        for (place, text), value in zip(distinct, read_cells(distinct, " "), strict=True)
    }
    return [known[text] for _, text in cells]


def _lengths(rows: Sequence[Row], columns: Columns, system: SwitchedSystem) -> list[Fraction]:
    continuous = system.time == "continuous"
    starts = None if columns.start is None else _times(_column(rows, columns.start))
    gaps = [later - earlier for earlier, later in pairwise(starts or ())]
    if columns.length is None:
        if starts is None and continuous:
            raise _untimed()
        if starts is None:
            return [Fraction(1)] * len(rows)
        fractional = any(gap.denominator != 1 for gap in gaps) and system.sample_time is not None
        return [*_in_steps(gaps, system, columns.seconds or fractional), Fraction(0 if continuous else 1)]
    lengths = _times(_column(rows, columns.length))
    for row, gap, length in zip(rows, gaps, lengths, strict=False):
        if abs(gap - length) > STEP_SLACK * length:
            raise InputError(f"{row.place}: this stay does not end where the next one starts")
    return _in_steps(lengths, system, columns.seconds)


def _in_steps(times: list[Fraction], system: SwitchedSystem, seconds: bool) -> list[Fraction]:
    """In discrete time a signal counts steps, but that of a sampled plant may be logged in seconds."""
    if not seconds or system.time == "continuous":
        return times
    if system.sample_time is None:
        raise InputError("the times are in seconds, but the system has no sample time; give them in steps")
    step = entries.rational(system.sample_time, "the sample time")
    counts = [time / step for time in times]
    return [Fraction(round(count)) if abs(count - round(count)) < STEP_SLACK else count for count in counts]


def _mode_names(cells: Sequence[Cell], names: Sequence[str]) -> list[str]:
    """Numbers stand for the modes whose names end in them, or else for positions."""
    lookup = {name: name for name in names}
    used = {cell for _, cell in cells}
    numbers = {cell: number for cell in used if (number := whole_number(cell)) is not None}
    if not used <= lookup.keys() and len(numbers) == len(used):
        by_number = name_endings(names)
        if not set(numbers.values()) <= by_number.keys():
            base = int(0 not in numbers.values())
            if base and max(numbers.values()) < len(names):
                raise InputError("the modes' numbers could count from 0 or from 1; use their names")
            by_number = dict(enumerate(names, base))
        lookup = {cell: by_number[number] for cell, number in numbers.items() if number in by_number}
    for place, cell in cells:
        if cell not in lookup:
            raise InputError(f"{place}: there is no mode {quoted(cell)}{suggestion(cell, names)}")
    return [lookup[cell] for _, cell in cells]
