"""Tables whose header gives each entry's position: a line for each entry, or a line for each mode."""

import math
import re
from collections.abc import Sequence

from ...errors import InputError, quoted
from .cells import Cell
from .rows import Row

MODE_HEADINGS = {"mode", "modes", "matrix", "subsystem", "system"}
POSITION_HEADINGS = ({"row", "i"}, {"column", "col", "j"})
VALUE_HEADINGS = {"value", "val", "entry", "data", "v", "x", "a", "aij", "a_ij"}
ENTRY_HEADING = re.compile(r"([^\W\d]+?)[_(\[]?([0-9])[_,. ]?([0-9])[)\]]?")

Positions = dict[tuple[int, int], tuple[Row, int]]  # where in the table each entry of a mode stands
Record = tuple[str, Row, list[list[Cell]]]  # a mode's name (if it has one), its first row in the table, and its cells


def read_records(header: Row, rows: Sequence[Row]) -> list[Record] | None:
    """None if the header is not of this kind."""
    headings = [cell.lower() for cell in header.cells]
    first = int(headings[0] == "")  # the index of a data frame
    named = len(headings) > first and headings[first] in (*MODE_HEADINGS, "name")
    start = first + named
    if _is_entry_list(headings[start:], POSITION_HEADINGS) or _is_entry_list(headings[start:], POSITION_HEADINGS[::-1]):
        read = _by_entry
    elif _is_flattened(headings[start:], len(rows), named):
        read = _by_mode
    else:
        return None
    for row in rows:
        if len(row.cells) != len(headings):
            raise InputError(f"{row.place} has {len(row.cells)} cells, but the header has {len(headings)}")
    names = [row.cells[first] if named else "" for row in rows]
    return read(header.columns(start), [(name, row.columns(start)) for name, row in zip(names, rows, strict=True)])


def _is_entry_list(headings: Sequence[str], positions: Sequence[set[str]]) -> bool:
    expected = (*positions, VALUE_HEADINGS)
    return len(headings) == len(expected) and all(word in words for word, words in zip(headings, expected, strict=True))


def _is_flattened(headings: Sequence[str], height: int, named: bool) -> bool:
    """Headings a11, a12, a21, a22. Above a square, x11 to x22 are more likely four states."""
    matches = [match for heading in headings if (match := ENTRY_HEADING.fullmatch(heading))]
    if len(matches) < max(len(headings), 4) or len({match[1] for match in matches}) > 1:
        return False
    size = math.isqrt(len(matches))
    indices = {match[2] for match in matches} | {match[3] for match in matches}
    return size**2 == len(matches) and len(indices) == size and (named or height != size**2 or matches[0][1] == "a")


def _by_mode(header: Row, rows: Sequence[tuple[str, Row]]) -> list[Record]:
    matches = [match for cell in header.cells if (match := ENTRY_HEADING.fullmatch(cell))]
    places = [(int(match[2]), int(match[3])) for match in matches]
    return [_square(name, {place: (row, k) for k, place in enumerate(places)}) for name, row in rows]


def _by_entry(header: Row, rows: Sequence[tuple[str, Row]]) -> list[Record]:
    modes: dict[str, Positions] = {}
    down = int(header.cells[1].lower() in POSITION_HEADINGS[0])  # which of the two cells counts the rows
    for name, row in rows:
        if not all(re.fullmatch("[0-9]{1,3}", cell) for cell in row.cells[:2]):
            raise InputError(f"{row.place}: expected the numbers of a row and a column, and then a value")
        position = int(row.cells[down]), int(row.cells[1 - down])
        if position in modes.setdefault(name, {}):
            raise InputError(f"{row.place}: the entry {position} is given twice")
        modes[name][position] = row, len(header.cells) - 1
    return [_square(name, positions) for name, positions in modes.items()]


def _square(name: str, positions: Positions) -> Record:
    """Every entry must be there: if zeros could be left out, so could the last state."""
    first, _ = next(iter(positions.values()))
    indices = [index for position in positions for index in position]
    span = range(min(1, *indices), max(indices) + 1)
    square: list[list[Cell]] = []
    for i in span:
        square.append([])
        for j in span:
            if (i, j) not in positions:
                owner = f"mode {quoted(name)}" if name else "the matrix"
                raise InputError(f"{first.place}: {owner} has no entry {(i, j)}; list every entry, zeros too")
            row, k = positions[i, j]
            square[-1].append((row.place_of(k), row.cells[k]))
    return name, first, square
