"""Matrices as CSV or as columns of text, the way spreadsheets and people write them.

Every line and cell is accounted for: it is data, or text with nothing in it that could matter, or else a warning
or an error names it.
"""

from collections.abc import Sequence
from itertools import pairwise
from typing import Any

from ...checker.strict import MAX_DIMENSION, MAX_MODES
from ...errors import InputError, at, quoted, warn
from ...model.entries import entry
from ...model.matrices import MAX_ENTRIES
from ..text import UNNAMED
from .asides import account_for
from .blocks import Block, header_name, read_run, title_name
from .cells import is_number, read_cell, read_cells
from .labels import account_for_labels, numbering
from .layout import find_runs, strips, words_of
from .rows import Row, delimiter_of_numbers, split_rows

Matrix = list[list[Any]]
MAX_ROWS = 10 * MAX_MODES + MAX_DIMENSION**2


def parse(text: str) -> dict[str, Matrix]:
    if text.lstrip().startswith("%%MatrixMarket"):
        raise InputError("Matrix Market files are not read; save the matrix as CSV or .npy")
    delimiter = delimiter_of_numbers(text)
    return read_table(split_rows(text, delimiter, MAX_ROWS), delimiter)


def read_table(rows: Sequence[Row], delimiter: str) -> dict[str, Matrix]:
    """The matrices by name. One that stands alone is UNNAMED, and several without names are A1, A2, ..."""
    if sum(len(row.cells) for row in rows) > 2 * MAX_ENTRIES:
        raise InputError(f"the table is past the limit of {MAX_ENTRIES} entries")
    blocks: list[Block] = []
    asides: list[Row] = []
    for strip in strips(rows):
        *runs, footer = find_runs(strip, spaced=delimiter == " ")
        blocks += [block for run in runs for block in read_run(run)]
        asides += [*footer.above, *(comment for run in runs for comment in run.comments)]
    if not blocks:
        raise InputError("there is no row of numbers")
    blocks.sort(key=lambda block: (block.first.line, block.first.first_column))
    names = _names(blocks)
    _refuse_unlike(blocks)
    matrices = {name: _matrix(block, delimiter) for name, block in zip(names, blocks, strict=True)}
    for block in blocks:
        asides += block.titles
        _account_for_header(block)
    asides.sort(key=lambda row: row.line)
    _refuse_mistyped_block([row for row in asides if row.line > blocks[0].first.line], len(blocks[0].cells))
    titled = names if len(names) > 1 else [title_name(row) for row in blocks[0].titles[-1:]]
    for row in asides:
        _refuse_name_without_matrix(row, titled)
        account_for(row.place, row.text, names if len(names) > 1 else (), "a title" if row.cells else "a comment")
    return matrices


def _names(blocks: Sequence[Block]) -> list[str]:
    """Takes from each block's titles the one that names it."""
    if len(blocks) == 1:
        return [UNNAMED]
    headers = [block.header.cells for block in blocks if block.header]
    for block in blocks:
        # Words above the first of several bare blocks are the title of them all.
        heads_all = block is blocks[0] and not (blocks[1].titles or blocks[1].header or blocks[1].name)
        if block.name:
            continue
        if block.titles and not (heads_all and " " in title_name(block.titles[-1])):
            block.name = title_name(block.titles.pop())
        elif not heads_all:
            block.name = header_name(block, headers)
    names = [block.name for block in blocks]
    if not any(names):
        return [f"A{k}" for k in range(1, len(blocks) + 1)]
    seen = set()
    for block in blocks:
        if not block.name:
            raise InputError(f"{block.place}: this matrix has no name above it, but others have")
        if block.name in seen:
            raise InputError(f"{block.place}: a second matrix is named {quoted(block.name)}")
        seen.add(block.name)
        account_for(block.place, block.name, role="a name")
    return names


def _refuse_unlike(blocks: Sequence[Block]) -> None:
    """Modes share their states, so they must list them in one order."""
    first = blocks[0]
    for block in blocks[1:]:
        if len(block.cells) == 1 and not block.name:
            raise InputError(f"{block.place}: these numbers could be one column or several modes; name each mode")
        if block.grid and first.grid:
            for ours, theirs in [
                (block.grid.column_labels, first.grid.column_labels),
                (block.grid.row_labels, first.grid.row_labels),
            ]:
                if list(ours) != list(theirs) and sorted(ours) == sorted(theirs):
                    raise InputError(f"{block.place}: the states are in another order than at {first.place}")


def _matrix(block: Block, delimiter: str) -> Matrix:
    values = read_cells([cell for row in block.cells for cell in row], delimiter)
    if block.factor is not None:
        with at(block.place):
            values = [scaled(value, block.factor) for value in values]
    size = len(block.cells)
    return [values[start : start + size] for start in range(0, len(values), size)]


def scaled(value: Any, factor: str) -> str:
    return entry(f"({read_cell(factor)})*({entry(value)})")


def _refuse_mistyped_block(asides: Sequence[Row], size: int) -> None:
    """If every row of a matrix has a word in it, each passes for a title, and a mode would be lost."""
    shaped = [row for row in asides if size <= len(row.cells) <= size + 1 and any(map(is_number, row.cells))]
    for earlier, later in pairwise(shaped):
        if later.line - earlier.line <= 2:
            raise InputError(
                f"{earlier.place}: {quoted(earlier.text.strip())} looks like a row of a matrix, but has a word in it"
            )


def _account_for_header(block: Block) -> None:
    for doubt in block.doubts:
        warn(doubt)
    if block.grid is not None:
        account_for_labels(block.grid, block.header.place if block.header else None)
    if block.header is not None and block.grid is not None:
        corner = block.header.cells[: len(block.header.cells) - len(block.grid.column_labels)]
        account_for(block.header.place, " ".join(corner), role="a name" if block.name else "a title")


def _refuse_name_without_matrix(row: Row, names: Sequence[str]) -> None:
    """A3, where the matrices are A1 and A2."""
    if names and row.cells and title_name(row) not in names and numbering([*names, title_name(row)]):
        raise InputError(f"{row.place}: {quoted(words_of(row))} looks like a mode's name, but no matrix follows")
