"""The switching graph, from each of the ways to write one."""

import re
import unicodedata
from collections.abc import Collection, Iterable, Mapping, Sequence
from itertools import pairwise, permutations
from typing import Any

from ..checker.strict import MAX_ITEMS
from ..errors import InputError, quoted, suggestion

Edge = tuple[str, str]
SHAPES = ("complete", "ring", "two-sided-ring", "none")
FLAGS = {"0": False, "1": True, "0.0": False, "1.0": True, "false": False, "true": True}
ARROW = re.compile(r"(<->|->|→|↔)")


def as_name(value: Any) -> str:
    """Accents may be typed as one character or two, so names are compared in one form. Empty if it is no name."""
    usable = isinstance(value, str) or (isinstance(value, int) and value.bit_length() < 300) or hasattr(value, "dtype")
    return unicodedata.normalize("NFC", str(value).strip()) if usable else ""


def known_mode(value: Any, names: Collection[str]) -> str:
    name = as_name(value)
    if name not in names:
        raise InputError(f"there is no mode {quoted(value)}{suggestion(name, names)}")
    return name


def read_edges(edges: Any, names: Sequence[str]) -> tuple[Edge, ...]:
    """The distinct switches, without self-loops, in the order of the modes."""
    index = {name: k for k, name in enumerate(names)}

    def position(name: Any, number: int) -> int:
        text = as_name(name)
        if text not in index:
            raise InputError(f"edge {number}: there is no mode {quoted(name)}{suggestion(text, names)}")
        return index[text]

    found = {(position(i, number), position(j, number)) for number, (i, j) in enumerate(_pairs(edges, names), 1)}
    if len(found) > MAX_ITEMS:
        raise InputError(f"the switches are past the limit of {MAX_ITEMS}")
    return tuple((names[i], names[j]) for i, j in sorted(found) if i != j)


def _pairs(edges: Any, names: Sequence[str]) -> Iterable[tuple[Any, Any]]:
    if edges is None or isinstance(edges, str):
        return _from_text("complete" if edges is None else edges, names)
    if hasattr(edges, "is_directed"):
        return _from_networkx(edges, names)
    if isinstance(edges, Mapping):
        return [(i, j) for i, targets in edges.items() for j in (targets if _is_list(targets) else [targets])]
    edges = edges.toarray() if hasattr(edges, "toarray") else edges
    edges = edges.tolist() if hasattr(edges, "tolist") else edges
    if not _is_list(edges):
        raise InputError(f"edges must be a list of pairs, an adjacency matrix or one of {', '.join(SHAPES)}")
    rows = [row.tolist() if hasattr(row, "tolist") else row for row in edges]
    if _is_adjacency(rows, names):
        return [(names[i], names[j]) for i, row in enumerate(rows) for j, x in enumerate(row) if _flag(x)]
    pairs: list[tuple[Any, Any]] = []
    for number, row in enumerate(rows, 1):
        if isinstance(row, str) and ARROW.search(row):
            pairs += _from_text(row, names)
        elif isinstance(row, list | tuple) and len(row) == 2:
            pairs.append((row[0], row[1]))
        else:
            raise InputError(
                f"edge {number} must be a pair of mode names; an adjacency matrix must be "
                f"{len(names)} by {len(names)}, of zeros and ones"
            )
    return pairs


def _is_list(value: Any) -> bool:
    return isinstance(value, Iterable) and not isinstance(value, str | bytes | Mapping)


def _flag(value: Any) -> bool | None:
    if isinstance(value, str):
        return FLAGS.get(value.strip().lower())
    return bool(value) if isinstance(value, int | float) and value in (0, 1) else None


def _is_adjacency(rows: list[Any], names: Sequence[str]) -> bool:
    size = len(names)
    if len(rows) != size or not all(isinstance(row, list | tuple) and len(row) == size for row in rows):
        return False
    if any(_flag(x) is None for row in rows for x in row):
        return False
    if size == 2 and all(str(x) in names for row in rows for x in row):
        pairs = {(str(i), str(j)) for i, j in rows if i != j}
        if pairs != {(names[i], names[1 - i]) for i in (0, 1) if _flag(rows[i][1 - i])}:
            raise InputError("the edges could be two pairs or an adjacency matrix; write them as '0->1,1->0'")
    return True


def _from_text(text: str, names: Sequence[str]) -> Iterable[Edge]:
    shape = text.strip().lower().replace("_", "-").replace(" ", "-")
    ring = list(pairwise([*names, names[0]]))
    if shape == "complete":
        if len(names) * (len(names) - 1) > MAX_ITEMS:
            raise InputError(f"all switches among {len(names)} modes are past the limit of {MAX_ITEMS}; give edges")
        return permutations(names, 2)
    if shape in SHAPES:
        return {"ring": ring, "two-sided-ring": ring + [(j, i) for i, j in ring], "none": []}[shape]
    if not ARROW.search(text):
        raise InputError(
            f"the edges {quoted(text)} are not like 'A1->A2,A2->A1' or a known shape" + suggestion(shape, SHAPES)
        )
    pairs: list[Edge] = []
    for path in filter(str.strip, re.split(r"[,;\n]", text)):
        parts = ARROW.split(path)
        if len(parts) < 3:
            raise InputError(f"the edge {quoted(path)} has no arrow, as in 'A1->A2'")
        for i, arrow, j in zip(parts[::2], parts[1::2], parts[2::2], strict=False):
            pairs += [(i, j), (j, i)] if arrow in ("<->", "↔") else [(i, j)]
    return pairs


def _from_networkx(graph: Any, names: Sequence[str]) -> list[tuple[Any, Any]]:
    """Nodes are mode names or, if they are not, the positions 0 to M - 1."""
    by_position = all(isinstance(node, int) and 0 <= node < len(names) for node in graph)
    by_name = all(str(node) in names for node in graph)
    label = {node: names[node] if by_position and not by_name else node for node in graph}
    pairs = [(label[i], label[j]) for i, j in graph.edges()]
    return pairs if graph.is_directed() else pairs + [(j, i) for i, j in pairs]
