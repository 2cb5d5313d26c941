"""An adjacency matrix, with a row for each source: bare, or labelled as pandas and MATLAB's tables are."""

import re
from collections.abc import Sequence
from dataclasses import replace
from typing import Any

from ...errors import InputError, listed, quoted
from ..tables.asides import account_for, mentioned
from ..tables.cells import is_count, is_number, whole_number
from ..tables.labels import numbering
from ..tables.rows import Row
from .headings import TARGETS, account_for_title, ends_of, heading

FLAG_WORDS = {"true": True, "false": False, "yes": True, "no": False, "y": True, "n": False}


def flag(cell: str) -> bool | None:
    return {0: False, 1: True, None: FLAG_WORDS.get(cell.lower())}.get(whole_number(cell))


def is_adjacency(rows: Sequence[Row], names: Sequence[str]) -> bool:
    """Whether the table ends as a matrix does. With two modes, rows of other numbers than 0 and 1 are pairs."""
    filled = [row for row in rows if row.cells]
    last, size = filled[-1].cells, len(names)
    if any(ends_of(row) for row in filled[:10]) or len(last) not in (size, size + 1):
        return False
    if size == 2 == len(last):
        return len(filled) > 1 and all(flag(cell) is not None for row in filled[-2:] for cell in row.cells)
    return all(flag(cell) is not None or is_number(cell) for cell in last[-size:])


def read_adjacency(rows: Sequence[Row], names: Sequence[str], bare: bool = False) -> Any:
    """If it is `bare`, the table came from an array, which has no header and no labels."""
    size = len(names)
    filled = [row for row in rows if row.cells]
    above, body = filled[:-size], filled[-size:]
    comments = [row for row in rows if not row.cells]
    header = None if bare else _take_header(above, names) or _take_header_in_comment(comments, body[0].line, names)
    width = len(body[-1].cells)
    surplus = any(all(flag(cell) is not None for cell in row.cells[-2:]) for row in above)
    if len(body) < size or surplus or (bare and (above or width > size)):
        raise InputError(f"{body[0].place}: an adjacency matrix must be {size} by {size}, with a row for each mode")
    flags = [_flags(row, width, size) for row in body]
    for row in (*above, *comments):
        account_for_title(row, names)
    if header is None and width == size:
        plain = all(cell in ("0", "1") for row in body for cell in row.cells)
        return [list(row.cells) for row in body] if plain else flags  # which for two modes could also be pairs
    sources = _order([row.cells[0] for row in body], names, body[0].place) if width > size else None
    targets = _targets(header, names) if header else None
    sources, targets = sources or targets or names, targets or sources or names
    return [[i, j] for i, row in zip(sources, flags, strict=True) for j, x in zip(targets, row, strict=True) if x]


def _take_header(above: list[Row], names: Sequence[str]) -> Row | None:
    """pandas prints the name of the columns beside their labels, and that of the index on a line below."""
    if len(above) > 1 and len(above[-1].cells) == 1 and _is_header(above[-2], names):
        index_name, header = above.pop(), above.pop()
        return replace(header, cells=[*index_name.cells, *header.cells[-len(names) :]])
    return above.pop() if above and _is_header(above[-1], names) else None


def _is_header(row: Row, names: Sequence[str]) -> bool:
    labels = row.cells[-len(names) :]
    if len(row.cells) not in (len(names), len(names) + 1):
        return False
    name_modes = set(labels) == set(names) or bool(mentioned(" ".join(labels), names))
    return name_modes or is_count(labels) or numbering(labels) is not None


def _take_header_in_comment(comments: list[Row], first_line: int, names: Sequence[str]) -> Row | None:
    """numpy's savetxt writes its header as a comment."""
    for comment in comments:
        cells = re.split(r"[\s,;]+", comment.text.strip("#% \t"))
        if comment.line < first_line and sorted(cells) == sorted(names):
            comments.remove(comment)
            return replace(comment, cells=cells)
    return None


def _flags(row: Row, width: int, size: int) -> list[bool | None]:
    if len(row.cells) != width:
        raise InputError(
            f"{row.place}: every row of an adjacency matrix needs a zero or a one for each of {size} modes"
        )
    for k in range(width - size, width):
        if flag(row.cells[k]) is None:
            raise InputError(f"{row.place_of(k)}: an adjacency matrix holds zeros and ones, not {quoted(row.cells[k])}")
    return [flag(cell) for cell in row.cells[width - size :]]


def _targets(header: Row, names: Sequence[str]) -> Sequence[str] | None:
    corner = " ".join(header.cells[: -len(names)])
    if heading(re.split(r"[\\/]", corner)[0]) in TARGETS:
        raise InputError(f"{header.place}: {quoted(corner)} says that the rows are targets; they must be the sources")
    account_for(header.place, corner)
    return _order(header.cells[-len(names) :], names, header.place)


def _order(labels: Sequence[str], names: Sequence[str], place: str) -> Sequence[str] | None:
    """The modes that the labels name. None if they only count, as 0, 1, 2 and Var1, Var2, Var3 do."""
    if sorted(labels) == sorted(names):
        return labels
    counts = is_count(labels) or all(re.fullmatch(rf"(?:Var|V|X|Column|\w+_){k}", x) for k, x in enumerate(labels, 1))
    if counts and set(labels).isdisjoint(names):
        return None
    raise InputError(f"{place}: the labels {listed(labels)} are not the modes {listed(names)}")
