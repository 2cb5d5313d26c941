"""Which rows of a table are numbers and which are text, and where one block of numbers ends and the next begins."""

import re
from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field, replace
from itertools import pairwise

from ...errors import InputError
from .cells import FACTOR, MINUS, is_number
from .labels import is_label
from .rows import Row

MAX_PARTS = 200_000
SCALE_LINE = re.compile(rf"(?:(?P<name>[^\W\d]\w*) *= *)?{FACTOR}")
COUNTED_WORD = re.compile(r"[0-9]+(?:×[0-9]+)? [^\W\d]{3}")  # "2 rows", "2×2 Matrix"
TITLE_START = re.compile(r"\W*[^\W\d]\w")


@dataclass
class Run:
    """Rows of numbers that no text interrupts, and the text above them."""

    above: list[Row] = field(default_factory=list)
    rows: list[Row] = field(default_factory=list)
    comments: list[Row] = field(default_factory=list)  # among the rows


def words_of(row: Row) -> str:
    return " ".join(filter(None, row.cells)) if row.cells else row.text


def scale_line(row: Row) -> re.Match[str] | None:
    return SCALE_LINE.fullmatch(words_of(row).translate(MINUS)) if 0 < len(row.cells) < 10 else None


def _count_numbers(row: Row) -> int:
    return 0 if scale_line(row) else sum(map(is_number, row.cells))


def strips(rows: Sequence[Row]) -> Iterator[list[Row]]:
    """The parts of the table that empty columns keep apart."""
    numeric = [row for row in rows if _count_numbers(row)]
    used = {k for row in numeric for k, cell in enumerate(row.cells) if cell}
    starts = sorted(k for k in used if k - 1 not in used)
    if len(starts) * len(rows) > MAX_PARTS:
        raise InputError(f"the table is past the limit of {MAX_PARTS} rows, counted in each group of columns")
    for start, stop in zip(starts, [*starts[1:], None], strict=False):
        strip = []
        for row in rows:
            in_margin = start == starts[0] and any(row.cells[:start])
            part = row.columns(0 if in_margin else start, stop)
            if part.cells:
                strip.append(part if len(starts) == 1 else replace(part, text=words_of(part)))
            elif not row.cells and start == starts[0]:
                strip.append(row)
        yield strip


def _is_text(row: Row, count: int, width: int, spaced: bool) -> bool:
    """Whether a row with some numbers in it is a title, rather than a row of a matrix, perhaps mistyped."""
    cells = [cell for cell in row.cells if cell]
    if is_number(cells[0]):
        return spaced and bool(COUNTED_WORD.match(words_of(row))) and is_label(cells[1])
    if count >= width:
        numbers = [k for k, cell in enumerate(cells) if is_number(cell)]
        return numbers[-1] - numbers[0] >= count and len(cells) > width + 1  # they are scattered among words
    if is_label(cells[0]) and count == len(cells) - 1 > 1:
        return count < width - 1  # other blocks may have an index where this row has a label
    starts_as_title = is_label(cells[0]) and (TITLE_START.match(words_of(row)) or "=" in cells)
    return bool(starts_as_title) or not width <= len(cells) <= width + 1


def find_runs(rows: Sequence[Row], spaced: bool) -> list[Run]:
    """The last run has no rows: it is the footer. Comments interrupt nothing, unless they name the next block."""
    counts = [_count_numbers(row) for row in rows]
    tally = Counter(count for count in counts if count)
    width = max(tally, key=lambda count: (count * tally[count], count), default=0)
    if width == 1 and any(count == len(row.cells) == 1 for row, count in zip(rows, counts, strict=True)):
        # Beside a bare scalar, "Mode 1" is no labelled one.
        counts = [0 if count and is_label(row.cells[0]) else count for row, count in zip(rows, counts, strict=True)]
    runs = [Run()]
    for row, count in zip(rows, counts, strict=True):
        if count and not _is_text(row, count, width, spaced):
            runs[-1].rows.append(row)
        elif runs[-1].rows and not row.cells and _is_inside(row, runs[-1], width):
            runs[-1].comments.append(row)
        else:
            runs += [Run()] if runs[-1].rows else []
            runs[-1].above.append(row)
    return [*runs, Run()] if runs[-1].rows else runs


def _is_inside(comment: Row, run: Run, width: int) -> bool:
    return comment.line == run.rows[-1].line or len(run.rows) < width


def split_at_gaps(rows: Sequence[Row]) -> list[list[Row]]:
    """Some programs leave a blank line after every row, so a gap is what is wider than the least."""
    least = min((later.line - earlier.line for earlier, later in pairwise(rows)), default=0)
    pieces = [[rows[0]]]
    for earlier, later in pairwise(rows):
        pieces += [[]] if later.line - earlier.line > least else []
        pieces[-1].append(later)
    return pieces


def split_by_name(rows: Sequence[Row], headed: bool) -> list[tuple[str, list[Row]]] | None:
    """The blocks of a table whose first column names the mode: on every row, or on the first row of each.

    None if that column is something else. It may hold numbers only if it is `headed` as the mode. A new word on
    each row is a label.
    """
    width = len(rows[0].cells)
    if not (headed or is_label(rows[0].cells[0])):
        return None
    blocks: list[tuple[str, list[Row]]] = []
    for row in rows:
        short = len(row.cells) < width and is_number(row.cells[0])  # spaces leave no empty cell
        name = "" if short else row.cells[0]
        if name and not (is_label(name) or (headed and name.isdigit())):
            return None
        if not blocks or (name and name != blocks[-1][0]):
            blocks.append((name, []))
        blocks[-1][1].append(row if short else row.columns(1))
    are_labels = len(blocks) == len(rows) and all(is_label(name) for name, _ in blocks)
    return None if are_labels else blocks
