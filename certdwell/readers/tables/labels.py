"""The header and the columns of labels around a matrix. They are set aside only where they cannot be data."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, field

from ...errors import InputError, quoted, warn
from .asides import account_for
from .cells import is_count, is_date, is_number
from .rows import Row

INDEX_HEADINGS = {"", "#", "index", "idx", "row", "rows", "unnamed: 0"}
LIKELY_INDEX_HEADINGS = {"i", "id", "k", "n", "no", "no.", "nr", "nr.", "state", "states", "name", "label"}
MISSING = re.compile(r"#.*|n/?a|null|none|true|false|[-?.]*", re.IGNORECASE)
MISTYPED = re.compile(r"\W*[^\W\d]?[0-9]*\.[0-9]+[^\W\d]?\W*|[^\w\[]+[0-9]+\W*|[0-9]+[^\w:]+")  # O.5, 0.5x, ~1
NUMBERED = re.compile(r"(\D+?)([0-9]{1,3})(\D*)")


@dataclass
class Grid:
    """The cells of one matrix, and what stood around them."""

    rows: list[Row]
    column_labels: Sequence[str] = ()
    row_labels: Sequence[str] = ()
    remarks: Sequence[str] = ()  # a last column, such as one of units
    doubts: list[str] = field(default_factory=list)  # warnings, held back until the whole table is read


def is_label(cell: str) -> bool:
    is_scrap = MISTYPED.fullmatch(cell) or cell.count("[") != cell.count("]")
    return not (is_number(cell) or is_date(cell) or MISSING.fullmatch(cell) or is_scrap)


def numbering(labels: Sequence[str]) -> list[int] | None:
    """The numbers of labels such as x1, x2, x3."""
    matches = [match for label in labels if (match := NUMBERED.fullmatch(label))]
    if len(matches) < len(labels) or len({match[1] for match in matches}) != 1:
        return None
    return [int(match[2]) for match in matches]


def counting_header(rows: Sequence[Row]) -> bool:
    """Whether the first row numbers the columns, as pandas does, where it is out of line with the rows below."""
    if len(rows) < 2:
        return False
    first, second = rows[0].cells, rows[1].cells
    if len(first) == len(second) > 2 and is_label(first[0]) and is_number(second[0]) and len(rows) == len(first):
        return is_count(first[1:]) and is_count([row.cells[0] for row in rows[1:]])
    filled = [cell for cell in first if cell]
    aligned = len(first) == len(second) or len(second) - 1 == len(first) > 1
    return aligned and is_count(filled) and len(filled) < sum(map(bool, second)) and first[-len(filled)] == filled[0]


def strip_labels(rows: list[Row], header: Row | None) -> Grid:
    grid = Grid(rows)
    headings = list(header.cells) if header else []
    if all(len(row.cells) > len(rows) and is_label(row.cells[-1]) for row in rows):
        headings = headings[:-1] if len(headings) == len(rows[0].cells) else headings
        grid.remarks = [row.cells[-1] for row in rows]
        grid.rows = [row.columns(0, -1) for row in rows]
    firsts = [row.cells[0] for row in grid.rows]
    if all(map(is_label, firsts)) or (header and _is_index(grid, header, headings)):
        grid.row_labels = firsts
        grid.rows = [row.columns(1) for row in grid.rows]
    if header is None and not grid.row_labels:
        _drop_pandas_header(grid)
    grid.column_labels = headings[-len(grid.rows[0].cells) :]
    return grid


def _is_index(grid: Grid, header: Row, headings: list[str]) -> bool:
    """Whether the first column numbers the rows. Counting is not enough, for so does the first column of [0 1; 1 0]."""
    firsts, width = [row.cells[0] for row in grid.rows], len(grid.rows[0].cells)
    fits = is_count(firsts) and len(firsts) == width - 1
    if len(headings) == width - 1:
        return fits and (is_count(headings) or numbering(headings) is not None or header.text.startswith(" "))
    if len(headings) != width:
        return False
    corner = headings[0].lower()
    if corner in INDEX_HEADINGS or (is_label(corner) and width > 2 and is_count(headings[1:])):
        if not is_count(firsts):
            raise InputError(
                f"{grid.rows[0].place}: the first column is headed as an index, but does not count the rows"
            )
        return True
    states = NUMBERED.fullmatch(headings[-1])
    if fits and (corner in LIKELY_INDEX_HEADINGS or (states and corner in ("a", states[1].lower()))):
        grid.doubts.append(f"{header.place}: the column {quoted(headings[0])} was taken for an index, and is not used")
        return True
    return False


def _drop_pandas_header(grid: Grid) -> None:
    """Without its index, a data frame is a row 0, 1, ... above a square."""
    first = grid.rows[0]
    if len(grid.rows) == len(first.cells) + 1 > 2 and first.cells[0] == "0" and is_count(first.cells):
        grid.doubts.append(f"{first.place} was taken for a heading")
        grid.rows = grid.rows[1:]


def account_for_labels(grid: Grid, header_place: str | None) -> None:
    """Labels never reorder a matrix, so they must not say that it needs it."""
    place = grid.rows[0].place
    columns, rows = list(grid.column_labels), list(grid.row_labels)
    for where, labels in ((header_place or place, columns), (place, rows), (place, grid.remarks)):
        if not is_count(labels) and not _number_the_states(labels):
            account_for(where, ", ".join(labels), role="labels")
    if sorted(columns) == sorted(rows):
        shuffled = [columns] if columns != rows else []
    else:
        shuffled = [labels for labels in (columns, rows) if not _in_order(labels)]
    if shuffled:
        raise InputError(
            f"{place}: the labels {quoted(' '.join(shuffled[0]))} are out of order; "
            "give rows and columns in one order of the states"
        )
    if not _in_order(columns):
        warn(f"{place}: the states are taken in the order {quoted(' '.join(columns))}, as they stand")
    for doubt in grid.doubts:
        warn(doubt)


def _number_the_states(labels: Sequence[str]) -> bool:
    """Whether the numbers in the labels are those of x4, x5, x6 or of State 1, State 2, and so are not data."""
    numbers = sorted(numbering(labels) or [])
    consecutive = len(numbers) > 1 and numbers == list(range(numbers[0], numbers[0] + len(numbers)))
    return consecutive and (numbers[0] <= 1 or all(label.isidentifier() for label in labels))


def _in_order(labels: Sequence[str]) -> bool:
    numbers = numbering(labels) or []
    return numbers == sorted(numbers)


def name_endings(names: Sequence[str]) -> dict[int, str]:
    """The modes by the numbers that their names end in. Empty unless each has one of its own."""
    endings = {int(match[0]): name for name in names if (match := re.search(r"[0-9]{1,9}$", name))}
    return endings if len(endings) == len(names) else {}
