"""Which lines of a signal are titles, and which of its columns hold the mode and the time."""

import difflib
import re
from collections.abc import Sequence
from dataclasses import dataclass

from ...errors import InputError, at, listed, quoted, warn
from ..keys import normal_key
from ..tables.asides import account_for, mentioned
from ..tables.cells import is_count, is_date, is_number
from ..tables.rows import Row

MAX_TITLES = 10
MODES = {"mode", "modes", "sigma", "signal", "σ"}
COUNTERS = {"k", "step"}
CLOCKS = {"t", "time", "start", "start_time", "timestamp"}
INDICES = {"", "index"}  # starts, if there is no other time
LENGTHS = {"duration", "steps", "length", "stay", "dwell", "dwell_time", "count"}
ENDS = {"end", "end_time", "stop", "until"}
MULTIPLIERS = {"repeat", "repeats", "repetitions", "times", "scale", "unit"}
SECONDS = {"s", "sec", "secs", "second", "seconds"}
STEPS = {"", "k", "step", "steps", "sample", "samples"}
OTHER_UNITS = re.compile(r"(?<![0-9] )\b(?:ms|[uµμn]s|(?:milli|micro|nano)seconds?|minutes?|hours?)\b", re.IGNORECASE)
UNIT = re.compile(r"(.*?)(?:[(\[](.*?)[)\]]?|[ _/]+(?:in )?(s|sec|seconds|ms|us|ns|min))?", re.IGNORECASE | re.DOTALL)
REPEATED = re.compile(r"(.+?) ?[×*x:] ?([0-9.]+)")


@dataclass(frozen=True)
class Columns:
    mode: int | None = None  # None if every cell is a mode
    start: int | None = None
    length: int | None = None
    seconds: bool = False  # the header says that the times are in seconds


def _word_and_unit(heading: str) -> tuple[str, str]:
    match = UNIT.fullmatch(heading[:200].strip())
    return (normal_key(match[1]), (match[2] or match[3] or "").strip().lower()) if match else (heading, "")


def _is_header(row: Row) -> bool:
    words = [_word_and_unit(cell)[0] for cell in row.cells]
    return not MODES.isdisjoint(words) or (len(words) > 1 and not (CLOCKS | COUNTERS | LENGTHS).isdisjoint(words))


def _could_be_data(row: Row, names: Sequence[str]) -> bool:
    """A lone word that is no heading is more likely a misspelt mode than a title."""
    cells = row.cells
    if any(cell in names or REPEATED.fullmatch(cell) for cell in cells if not is_date(cell)):
        return True
    if _is_header(row) and not any(map(is_number, cells)):
        return False
    if len(cells) == 1 and " " not in cells[0]:
        return not is_date(cells[0])
    folded = [name.casefold() for name in names]
    if any(difflib.get_close_matches(cell[:100].casefold(), folded, 1, 0.75) for cell in cells):
        return True
    return is_number(cells[0]) or (len(cells) == 2 and is_number(cells[1])) or len(mentioned(row.text, names)) > 1


def split_header(rows: Sequence[Row], names: Sequence[str], titled: bool) -> tuple[Row | None, list[Row]]:
    """The header, if any, and the data. Only text is `titled`: in a list, all but a header is data."""
    filled = [row for row in rows if row.cells]
    candidates = filled[: MAX_TITLES + 1 if titled else 2]
    known = next((k for k, row in enumerate(candidates) if _is_header(row) and _is_text(row, names)), None)
    first = next((k for k, row in enumerate(candidates) if _could_be_data(row, names)), 0)
    if known is not None and all(_is_text(row, names, numbers=True) for row in filled[:known]):
        first = max(first, known + 1)
    above, body = filled[:first], filled[first:]
    if not body:
        raise InputError("the signal is empty")
    header = None
    if above and (_is_header(above[-1]) or len(above[-1].cells) == len(body[0].cells) == 2):
        header = above.pop()
    if above and not titled:
        return None, filled
    for row in (*above, *(row for row in rows if not row.cells)):
        if unit := OTHER_UNITS.search(row.text):
            raise InputError(f"{row.place}: times in {quoted(unit[0])} are not converted; give steps or seconds")
        account_for(row.place, row.text, names, "a title" if row.cells else "a comment")
    return header, body


def _is_text(row: Row, names: Sequence[str], numbers: bool = False) -> bool:
    return not any(cell in names or (is_number(cell) and not numbers) for cell in row.cells)


def find_columns(header: Row | None, rows: Sequence[Row], names: Sequence[str], continuous: bool) -> Columns:
    if header is not None and len(header.cells) > 1 and _is_header(header):
        return _by_header(header, rows, continuous)
    if header is not None and len(header.cells) > 1:
        if not (ENDS | MULTIPLIERS).isdisjoint(_word_and_unit(cell)[0] for cell in header.cells):
            raise InputError(f"{header.place}: the header must be like 'mode,duration' or 'time,mode'")
        warn(f"{header.place}: {quoted(header.text or ' '.join(header.cells))} was taken for a title, not a header")
    if all(len(row.cells) == 2 for row in rows):
        left, right = (cell in names or not is_number(cell) for cell in rows[0].cells)
        if left != right:
            return Columns(mode=0, length=1) if left else Columns(mode=1, start=0)
    is_grid = len(rows) > 1 and len(rows[0].cells) > 1 and len({len(row.cells) for row in rows}) == 1
    if is_grid and all(map(is_number, rows[0].cells)):
        raise InputError("columns of numbers need a header: 'mode,duration' or 'time,mode'")
    return Columns()


def _by_header(header: Row, rows: Sequence[Row], continuous: bool) -> Columns:
    width = len(header.cells)
    for row in rows:
        if len(row.cells) > width:
            raise InputError(f"{row.place} has {len(row.cells)} cells, but the header has {width}")
    with at(header.place):
        mode, length, index = (_column(header, headings) for headings in (MODES, LENGTHS, INDICES))
        clock, counter = _column(header, CLOCKS), _column(header, COUNTERS)
        preferred, other = (clock, counter) if continuous else (counter, clock)
        start = other if preferred is None else preferred
        unused = [k for k in range(width) if k not in (mode, length, start, index)]
        if mode is None:
            if len(unused) != 1:
                raise InputError("one column must be headed 'mode'")
            mode = unused.pop()
        index_counts = index is not None and _counts(rows, index)
        if start is None and length is None:
            if index is None and width == 2:
                raise InputError(f"the column {quoted(header.cells[1 - mode])} must be headed 'time' or 'duration'")
            start = None if continuous and index_counts else index
        elif index is not None and not index_counts:
            unused.append(index)
        seconds = _are_seconds([header.cells[k] for k in (start, length) if k is not None])
        _account_for_unused(header.place, [header.cells[k] for k in unused], has_lengths=length is not None)
    return Columns(mode, start, length, seconds)


def _column(header: Row, headings: set[str]) -> int | None:
    found = [k for k, cell in enumerate(header.cells) if _word_and_unit(cell)[0] in headings]
    if len(found) > 1:
        raise InputError(f"the columns {listed(header.cells[k] for k in found)} say the same; keep one")
    return found[0] if found else None


def _are_seconds(headings: Sequence[str]) -> bool:
    units = [_word_and_unit(heading)[1] for heading in headings]
    for heading, unit in zip(headings, units, strict=True):
        if unit not in (SECONDS if units[0] in SECONDS else STEPS):
            raise InputError(f"the unit of {quoted(heading)} is not converted; give all times in steps or in seconds")
    return any(unit in SECONDS for unit in units)


def _account_for_unused(place: str, headings: Sequence[str], has_lengths: bool) -> None:
    for heading in headings:
        if _word_and_unit(heading)[0] in (MULTIPLIERS if has_lengths else MULTIPLIERS | ENDS):
            raise InputError(f"the column {quoted(heading)} is not read, but might change the signal")
    if headings:
        warn(f"{place}: columns not used: {listed(map(quoted, headings))}")


def _counts(rows: Sequence[Row], column: int) -> bool:
    return is_count([cell for row in rows for cell in row.cells[column : column + 1]])
