"""An edge list: a source and a target on each line, and under a header perhaps more columns."""

import difflib
import re
from collections.abc import Sequence
from dataclasses import replace

from ...errors import InputError, at, listed, quoted, warn
from ...model.edges import known_mode
from ..tables.cells import PLAIN, Cell, is_count, is_number, whole_number
from ..tables.labels import INDEX_HEADINGS, name_endings
from ..tables.rows import Row
from .adjacency import flag
from .headings import account_for_title, ends_of, heading

MAX_TITLES = 10
UNNAMED_COLUMNS = (["0", "1"], ["", "0", "1"], ["Var1", "Var2"])  # as pandas and MATLAB head them
ALLOWING = {"allowed", "allow", "permitted", "enabled", "admissible", "active", "valid"}
FORBIDDING = {"forbidden", "prohibited", "disallowed", "disabled", "blocked"}
MEASURES = {"weight", "cost", "probability", "prob", "p", "rate", "count", "frequency"}  # of a switch that happens
NOTES = {"comment", "comments", "note", "notes", "description", "remark", "remarks", "label", "name", "reason"}
IDENTIFIERS = {*INDEX_HEADINGS, "id", "edge", "no", "nr", "key"}


def read_pairs(rows: Sequence[Row], names: Sequence[str]) -> list[list[str]]:
    header, body, titles = _parts(_with_named_columns(rows, names), names)
    ends = ends_of(header) if header else None
    if header and ends:
        body = _allowed(header, body, ends)
    else:
        for row in body:
            if len(row.cells) != 2 and list(row.cells[2:]) != ["{}"]:  # networkx writes the empty attributes
                raise InputError(
                    f"{row.place}: {quoted(row.text.strip() or ' '.join(row.cells))} is not a pair of modes; "
                    "more columns need a header such as from,to,allowed, "
                    f"and an adjacency matrix must be {len(names)} by {len(names)}"
                )
    modes = _modes([(row.place, row.cells[k]) for row in body for k in ends or (0, 1)], names)
    for row in titles:
        account_for_title(row, names)
    if header and not ends:
        account_for_title(header, names)
        warn(f"{header.place}: {quoted(header.text.strip())} was taken for a header, with the sources first")
    return [modes[k : k + 2] for k in range(0, len(modes), 2)]


def _parts(rows: Sequence[Row], names: Sequence[str]) -> tuple[Row | None, list[Row], list[Row]]:
    """The header, the edges, and the titles and comments."""
    filled = [row for row in rows if row.cells]
    top = filled[:MAX_TITLES]
    known = next((k for k, row in enumerate(top) if _is_header(row, names)), None)
    first = known + 1 if known is not None else next((k for k, row in enumerate(top) if _could_be_edge(row, names)), 0)
    above, body = filled[:first], filled[first:]
    if not body:
        raise InputError("there is no edge below the header; to allow no switch, write none")
    header = above.pop() if known is not None or (above and len(above[-1].cells) == 2) else None
    return header, body, [*above, *(row for row in rows if not row.cells)]


def _is_header(row: Row, names: Sequence[str]) -> bool:
    return ends_of(row) is not None and not set(row.cells) <= set(names)


def _with_named_columns(rows: Sequence[Row], names: Sequence[str]) -> Sequence[Row]:
    """Above pairs of names, the header that a table with unnamed columns gets is from,to."""
    first, last = rows[0], rows[-1]
    if (
        list(first.cells) in UNNAMED_COLUMNS
        and set(first.cells).isdisjoint(names)
        and set(last.cells[-2:]) <= set(names)
    ):
        return [replace(first, cells=[*first.cells[:-2], "from", "to"]), *rows[1:]]
    return rows


def _could_be_edge(row: Row, names: Sequence[str]) -> bool:
    """Whether the row is an edge, perhaps mistyped, rather than a title."""
    if not set(row.cells).isdisjoint(names) or all(map(is_number, row.cells)):
        return True
    if len(row.cells) != 2:
        return False
    folded = [name.casefold() for name in names]
    words = [cell[:100].casefold() for cell in row.cells if not is_number(cell)]
    all_numbered = all(re.search("[0-9]", cell) for cell in row.cells)
    return all_numbered or any(difflib.get_close_matches(word, folded, 1) for word in words)


def _allowed(header: Row, body: list[Row], ends: tuple[int, int]) -> list[Row]:
    """The edges that the other columns leave. A column that is not understood might take some away or add some."""
    if all(len(row.cells) == len(header.cells) + 1 for row in body) and is_count([row.cells[0] for row in body]):
        body = [row.columns(1) for row in body]  # a printed data frame has no heading for its index
    for row in body:
        if not max(ends) < len(row.cells) <= len(header.cells):
            raise InputError(f"{row.place} has {len(row.cells)} cells, but the header has {len(header.cells)}")
    kept = [True] * len(body)
    for k, title in enumerate(header.cells):
        cells = [(row.place_of(k), row.cells[k] if k < len(row.cells) else "") for row in body]
        word = heading(title).rstrip("?").removeprefix("is_")
        if word in ALLOWING | FORBIDDING:
            kept = [keep and _flag(cell) == (word in ALLOWING) for keep, cell in zip(kept, cells, strict=True)]
        elif k not in ends:
            _account_for_column(header.place_of(k), title, cells)
    return [row for row, keep in zip(body, kept, strict=True) if keep]


def _flag(cell: Cell) -> bool:
    place, text = cell
    if (value := flag(text)) is None:
        raise InputError(f"{place}: expected 1 or 0, true or false, yes or no, not {quoted(text)}")
    return value


def _account_for_column(place: str, title: str, cells: Sequence[Cell]) -> None:
    word, texts = heading(title), [text for _, text in cells]
    if not any(texts) or (word in IDENTIFIERS and is_count(texts)):
        return
    if not (word in NOTES or word in IDENTIFIERS - {""} or (word in MEASURES and all(map(_is_positive, texts)))):
        raise InputError(
            f"{place}: the column {quoted(title)} might change which switches are allowed; "
            "drop it, or head it 'allowed' and fill it with ones and zeros"
        )
    warn(f"{place}: the column {quoted(title)} is not used; every switch listed is allowed")


def _is_positive(cell: str) -> bool:
    return bool(PLAIN.fullmatch(cell) and re.match(r"\+?[0.,]*[1-9]", cell))


def _modes(cells: Sequence[Cell], names: Sequence[str]) -> list[str]:
    """Numbers that are not names must mean the same, whichever way of numbering the modes fits them."""
    known = set(names)
    numbers = {text: whole_number(text) for _, text in cells}
    if numbers.keys() <= known or None in numbers.values():
        modes = []
        for place, text in cells:
            with at(place):
                modes.append(known_mode(text, known if text in known else names))
        return modes
    ways = [name_endings(names)]
    if not any(name.isdecimal() for name in names):
        ways += [dict(enumerate(names, 0)), dict(enumerate(names, 1))]
    readings = [[way[numbers[text] or 0] for _, text in cells] for way in ways if set(numbers.values()) <= way.keys()]
    if not readings:
        raise InputError(f"{cells[0][0]}: the numbers {listed(numbers)} do not fit the modes {listed(names)}")
    if any(reading != readings[0] for reading in readings):
        raise InputError(f"{cells[0][0]}: the modes' numbers could count from 0 or from 1; use their names")
    return readings[0]
