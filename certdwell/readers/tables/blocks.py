"""From a run of rows to the square blocks in it, each with its name and its common factor."""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace

from ...checker.strict import MAX_DIMENSION
from ...errors import InputError, quoted
from .cells import Cell, is_count, is_number
from .labels import Grid, counting_header, numbering, strip_labels
from .layout import Run, scale_line, split_at_gaps, split_by_name, words_of
from .records import MODE_HEADINGS, read_records
from .rows import Row


@dataclass
class Block:
    """One square matrix, as text."""

    first: Row
    cells: list[list[Cell]]
    name: str = ""
    grid: Grid | None = None
    factor: str | None = None
    header: Row | None = None
    titles: list[Row] = field(default_factory=list)
    doubts: list[str] = field(default_factory=list)  # warnings, held back until the whole table is read

    @property
    def place(self) -> str:
        return self.first.place


def read_run(run: Run) -> list[Block]:
    """The text above the run becomes the titles of its first block."""
    titles, rows = list(run.above), run.rows
    header = None
    if counting_header(rows):
        header, rows = rows[0], rows[1:]
    elif titles and _could_head(titles[-1], rows[0]):
        header = titles.pop()
    try:
        blocks = _blocks(rows, header)
    except InputError as error:
        raise InputError(f"{error}{_hint(run.above)}") from None
    if titles and header is None and _is_wider_header(titles[-1], rows[0]):
        blocks[0].doubts.append(
            f"{titles[-1].place} was taken for a title, but if it is the header, the rows below lack a column"
        )
    if titles and (scale := scale_line(titles[-1])):
        if len(blocks) > 1:
            raise InputError(f"{titles[-1].place}: it is unclear to which matrices this scale factor applies")
        titles.pop()
        blocks[0].name, blocks[0].factor = scale["name"] or blocks[0].name, scale["factor"]
    blocks[0].titles, blocks[0].header = titles, header
    return blocks


def _could_head(text: Row, first: Row) -> bool:
    numbers = [cell for cell in text.cells if is_number(cell)]
    fits = len(first.cells) - 2 <= len(text.cells) <= len(first.cells) and len(text.cells) > 1
    return fits and not scale_line(text) and (not numbers or (len(numbers) > 1 and is_count(numbers)))


def _is_wider_header(text: Row, first: Row) -> bool:
    """Such as x1, x2, x3 above two columns."""
    if not len(text.cells) > len(first.cells) > 1:
        return False
    numbers = numbering(text.cells[-2:])
    return numbers is not None and numbers[1] == numbers[0] + 1


def _hint(above: Sequence[Row]) -> str:
    """A mistyped first row passes for a title, and leaves a matrix that is not square."""
    if above and any(map(is_number, above[-1].cells)) and not scale_line(above[-1]):
        return f" ({above[-1].place}, {quoted(above[-1].text.strip())}, was taken for a title)"
    return ""


def _blocks(rows: list[Row], header: Row | None) -> list[Block]:
    if header and (records := read_records(header, rows)):
        return [Block(first, cells, name) for name, first, cells in records]
    headed = (
        header is not None and header.cells[0].lower() in MODE_HEADINGS and len(header.cells) == len(rows[0].cells) > 2
    )
    if named := split_by_name(rows, headed):
        inner = header.columns(1) if header and len(header.cells) == len(rows[0].cells) else header
        return [replace(_block(part, inner), name=name) for name, part in named]
    pieces = split_at_gaps(rows)
    if len(pieces) > 1 and len(rows) > len(rows[0].cells) + 1 > 2:
        return [_piece(piece, header) for piece in pieces]
    return [_block(rows, header)]


def _piece(rows: list[Row], header: Row | None) -> Block:
    return _block(rows[1:], rows[0]) if counting_header(rows) else _block(rows, header)


def _block(rows: list[Row], header: Row | None) -> Block:
    for row in rows:
        if len(row.cells) != len(rows[0].cells) or not row.cells:
            raise InputError(f"{row.place} has {len(row.cells)} entries, but {rows[0].place} has {len(rows[0].cells)}")
    grid = strip_labels(rows, header)
    height, width = len(grid.rows), len(grid.rows[0].cells)
    place = f"{rows[0].unit}s {rows[0].line} to {rows[-1].line}" if len(rows) > 1 else rows[0].place
    if height != width:
        stacked = width > 1 and height % width == 0
        advice = "; if these are several modes, put a name or a blank line above each" * stacked
        raise InputError(f"{place}: the matrix is {height} by {width}, not square{advice}")
    if width > MAX_DIMENSION:
        raise InputError(f"{place}: the matrix is past the limit of dimension {MAX_DIMENSION}")
    if header and sum(map(is_number, header.cells)) not in (0, width):
        raise InputError(f"{header.place} has {len(header.cells)} entries, but {rows[0].place} has {width}")
    cells = [[(row.place_of(k), cell) for k, cell in enumerate(row.cells)] for row in grid.rows]
    return Block(grid.rows[0], cells, grid=grid)


def title_name(row: Row) -> str:
    """The name in a title such as "A1", "# A1", "A1 =" or "mode,A1"."""
    cells = [cell for cell in row.cells if cell]
    if len(cells) == 2 and cells[0].lower().rstrip(":") in (*MODE_HEADINGS, "name") and not is_number(cells[1]):
        return cells[1]
    return words_of(row).strip('#%/ \t",;').rstrip("=: ")


def header_name(block: Block, headers: Sequence[Sequence[str]]) -> str:
    """The name that a header gives: in its corner, or as a whole if it is a title that splits like a header."""
    if block.header is None or headers.count(block.header.cells) > 1 or numbering(block.header.cells):
        return ""
    return block.header.cells[0] if len(block.header.cells) > len(block.cells) else title_name(block.header)
