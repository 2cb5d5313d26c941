"""A switching graph in a file of its own: arrows, an edge list, an adjacency matrix or DOT."""

import re
from collections.abc import Sequence
from typing import Any

from ...checker.strict import MAX_ITEMS
from ...errors import InputError, at, quoted
from ...model.edges import ARROW, SHAPES, known_mode, read_edges
from .. import formats, workspace, xlsx_file
from ..keys import normal_key
from ..pasted import brackets
from ..plain_graphs import dot
from ..tables.asides import account_for
from ..tables.cells import is_number
from ..tables.rows import Row, delimiter_of_words, split_rows
from ..text import decode
from ..workspace.values import Unread
from .adjacency import flag, is_adjacency, read_adjacency
from .pairs import read_pairs

GRAPH_KEYS = ("edges", "adjacency")


def read(data: bytes, name: str, names: Sequence[str], encoding: str | None = None) -> Any:
    """The graph, in a form that `read_edges` takes."""
    if formats.is_workbook(data):
        return _from_rows(xlsx_file.read_only_sheet(data), names)
    if formats.is_binary(data, name):
        return _from_value(workspace.read_array(data, name), names)
    return parse(decode(data, encoding), names, name)


def parse(text: str, names: Sequence[str], name: str = "") -> Any:
    if dot.is_dot(text, name):
        return [[known_mode(end, names) for end in arc[:2]] for arc in dot.read_dot(text).arcs]
    if text.strip().lower() in SHAPES:
        return text
    kind = formats.text_format(text, name)
    if kind in formats.DOCUMENTS:
        content = formats.parse_document(text, kind)
        if isinstance(content, dict) and len(content) == 1 and normal_key(next(iter(content))) in GRAPH_KEYS:
            [content] = content.values()
        return _from_value(content, names)
    if ARROW.search(re.sub("#.*", "", text)):
        return _from_arrows(text, names)
    if kind == "brackets" or re.match(r"\s*\[\s*\(", text):
        return _from_value(_only([found.value for found in brackets.printed_values(text)]), names)
    if kind == "octave":
        return _from_value(workspace.read_array(text.encode(), name), names)
    if kind != "table":
        variables, _ = formats.read_variables(text, kind)
        return _from_value(_only(list(variables.values())), names)
    return _from_rows(split_rows(text, delimiter_of_words(text), MAX_ITEMS), names)


def _only(values: Sequence[Any]) -> Any:
    if len(values) != 1:
        raise InputError(f"a file of edges must hold one matrix or list, not {len(values)}")
    return values[0]


def _from_arrows(text: str, names: Sequence[str]) -> list[Sequence[str]]:
    known = set(names)
    pairs: list[Sequence[str]] = []
    for number, line in enumerate(text.split("\n"), 1):
        arrows, _, comment = line.partition("#")
        account_for(f"line {number}", comment, names, role="a comment")
        with at(f"line {number}"):
            if ARROW.search(arrows):
                ends = [known_mode(end, known) for end in re.split(r"<->|->|[→↔,;]", arrows) if end.strip()]
                pairs += read_edges(arrows, list(dict.fromkeys(ends)))
            elif arrows.strip(" \t,;"):
                raise InputError(f"the edge {quoted(arrows.strip())} has no arrow, as in 'A1->A2'")
    return pairs


def _from_value(value: Any, names: Sequence[str]) -> Any:
    """A matrix of numbers is read as a table is. Anything else is left to the system's own reading."""
    if isinstance(value, Unread):
        raise value.error()
    value = _plain(value)
    if not isinstance(value, list) or not value or not all(isinstance(row, list) and row for row in value):
        return value
    rows = [Row(k, list(map(str, cells)), "", unit="row") for k, cells in enumerate(value, 1)]
    if not all(is_number(cell) or flag(cell) is not None for row in rows for cell in row.cells):
        return value
    return read_adjacency(rows, names, bare=True) if is_adjacency(rows, names) else read_pairs(rows, names)


def _plain(value: Any) -> Any:
    value = value.toarray() if hasattr(value, "toarray") else value
    value = value.tolist() if hasattr(value, "tolist") else value
    if isinstance(value, dict):
        return {key: _plain(item) for key, item in value.items()}
    if isinstance(value, list):
        return list(map(_plain, value))
    return value.text if isinstance(value, brackets.Word) else str(value) if isinstance(value, int | float) else value


def _from_rows(rows: Sequence[Row], names: Sequence[str]) -> Any:
    filled = [row for row in rows if row.cells]
    if not filled:
        raise InputError("there is no edge, only comments; to allow no switch, write none")
    margin = min(next(k for k, cell in enumerate(row.cells) if cell) for row in filled[-len(names) :])
    rows = [row if any(row.cells[:margin]) else row.columns(margin) for row in rows]
    return read_adjacency(rows, names) if is_adjacency(rows, names) else read_pairs(rows, names)
