"""A switching graph in a file of its own: an edge list or an adjacency matrix."""

from collections.abc import Sequence
from typing import Any

from ..checker.strict import MAX_ITEMS
from ..errors import InputError
from ..model.edges import ARROW
from . import json_text
from .keys import normal_key
from .table_text import split_rows

HEADINGS = ({"from", "source", "src", "tail"}, {"to", "target", "dst", "destination", "head"})


def parse(text: str, names: Sequence[str]) -> Any:
    if text.lstrip()[0] in "[{":
        content = json_text.parse(text)
        return (
            next(iter(content.values()))
            if isinstance(content, dict) and list(map(normal_key, content)) == ["edges"]
            else content
        )
    if ARROW.search(text):
        return "\n".join(line.partition("#")[0] for line in text.split("\n"))
    last = text.strip().rpartition("\n")[2]
    rows = [cells for _, cells in split_rows(text, next((mark for mark in ";\t," if mark in last), " "), MAX_ITEMS)]
    if (
        len(rows) == len(names) + 1
        and sorted(rows[0][-len(names) :]) == sorted(names)
        and set(rows[-1][1:]) <= {"0", "1"}
    ):
        columns, labelled = rows[0][-len(names) :], len(rows[1]) > len(names)
        sources = [row[0] for row in rows[1:]] if labelled else columns
        if any(len(row) != len(names) + labelled or not set(row[labelled:]) <= {"0", "1"} for row in rows[1:]):
            raise InputError("every row of an adjacency matrix needs a zero or a one for each mode")
        return [
            [i, j]
            for i, row in zip(sources, rows[1:], strict=True)
            for j, x in zip(columns, row[labelled:], strict=True)
            if x == "1"
        ]
    # A title and a header name no mode and hold no zero or one.
    known = {*names, "0", "1"}
    first = next((k for k, row in enumerate(rows[:3]) if known.intersection(row)), 0)
    header = list(map(normal_key, rows[first - 1])) if first else []
    ends = [next((k for k, word in enumerate(header) if word in words), None) for words in HEADINGS]
    if None in ends:
        return rows[first:]
    return [[cell for end in ends for k, cell in enumerate(row) if k == end] for row in rows[first:]]
