"""The switching graph, from each of the ways to write one."""

import re
import unicodedata
import warnings
from collections.abc import Collection, Iterable, Mapping, Sequence
from itertools import pairwise, permutations
from numbers import Integral
from typing import Any

from ..checker.strict import MAX_ITEMS
from ..errors import InputError, InputWarning, quoted, suggestion

Edge = tuple[str, str]
Pair = tuple[Any, Any]  # an edge as it was given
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

    doubts: list[str] = []
    pairs = _pairs(edges, names, doubts)
    found = {(position(i, number), position(j, number)) for number, (i, j) in enumerate(pairs, 1)}
    for doubt in doubts:
        warnings.warn(InputWarning(doubt), stacklevel=4)
    if len(found) > MAX_ITEMS:
        raise InputError(f"the switches are past the limit of {MAX_ITEMS}")
    return tuple((names[i], names[j]) for i, j in sorted(found) if i != j)


def edges_fit(edges: Any, names: Sequence[str]) -> bool:
    try:
        known = set(names)
        return all(as_name(end) in known for pair in _pairs(edges, names, []) for end in pair)
    except InputError:
        return False


def _pairs(edges: Any, names: Sequence[str], doubts: list[str]) -> Iterable[Pair]:
    """The switches by name. What had to be assumed is added to the doubts."""
    if edges is None or isinstance(edges, str):
        return _from_text("complete" if edges is None else edges, names)
    if hasattr(edges, "is_directed"):
        return _from_networkx(edges, names, doubts)
    if _is_from(edges, "networkx") and "Edge" in type(edges).__name__:
        return _positions_as_names(_from_edge_view(edges), names, doubts)
    if isinstance(edges, Mapping):
        return _positions_as_names(_from_successors(edges), names, doubts)
    edges = _plain(edges.toarray() if hasattr(edges, "toarray") else edges)
    if not _is_list(edges):
        raise InputError(f"edges must be a list of pairs, an adjacency matrix or one of {', '.join(SHAPES)}")
    rows = list(map(_plain, edges))
    if _is_adjacency(rows, names, doubts):
        return [(names[i], names[j]) for i, row in enumerate(rows) for j, x in enumerate(row) if _flag(x)]
    pairs: list[Pair] = []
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
    return _positions_as_names(pairs, names, doubts)


def _is_from(value: Any, library: str) -> bool:
    return type(value).__module__.split(".")[0] == library


def _plain(value: Any) -> Any:
    """Python's own list or number for one of numpy's."""
    return value.tolist() if hasattr(value, "tolist") else value


def _is_list(value: Any) -> bool:
    return isinstance(value, Iterable) and not isinstance(value, str | bytes | Mapping)


def _is_integer(value: Any) -> bool:
    return isinstance(value, Integral) and not isinstance(value, bool)


def _flag(value: Any) -> bool | None:
    value = _plain(value)
    if isinstance(value, str):
        return FLAGS.get(value.strip().lower())
    return bool(value) if isinstance(value, int | float) and value in (0, 1) else None


def _positions_as_names(pairs: list[Pair], names: Sequence[str], doubts: list[str]) -> list[Pair]:
    """Integers are positions from 0, unless some modes have numbers for names."""
    if not all(_is_integer(end) for pair in pairs for end in pair) or any(name.isdecimal() for name in names):
        return pairs
    for number, pair in enumerate(pairs, 1):
        for end in pair:
            if not 0 <= end < len(names):
                raise InputError(f"edge {number}: there is no mode {quoted(end)}; positions are 0 to {len(names) - 1}")
    _doubt_the_base({end for pair in pairs for end in pair}, names, doubts)
    return [(names[i], names[j]) for i, j in pairs]


def _doubt_the_base(positions: Collection[int], names: Sequence[str], doubts: list[str]) -> None:
    if positions and 0 not in positions:
        least = min(positions)
        doubts.append(f"the numbers in edges are positions from 0, so {least} is mode {names[least]}")


def _is_adjacency(rows: list[Any], names: Sequence[str], doubts: list[str]) -> bool:
    size = len(names)
    if len(rows) != size or not all(isinstance(row, list | tuple) and len(row) == size for row in rows):
        return False
    if any(_flag(x) is None for row in rows for x in row):
        return False
    return size != 2 or _is_adjacency_of_two(rows, names, doubts)


def _is_adjacency_of_two(rows: list[Any], names: Sequence[str], doubts: list[str]) -> bool:
    """With two modes, two rows of zeros and ones could also be two pairs."""
    cells = [x for row in rows for x in row]
    as_matrix = {(i, 1 - i) for i in (0, 1) if _flag(rows[i][1 - i])}
    if all(str(x) in names for x in cells):
        if cells == [*names, *reversed(names)]:  # both switches, as `to_json` writes them
            return False
        if as_matrix != {(names.index(str(i)), names.index(str(j))) for i, j in rows if i != j}:
            raise InputError("the edges could be two pairs or an adjacency matrix; write them as '0->1,1->0'")
        return True
    if not all(_is_integer(x) or x in ("0", "1") for x in cells):
        return True
    as_pairs = {(int(i), int(j)) for i, j in rows if i != j}
    if as_pairs <= as_matrix:
        return True
    # The matrix allows fewer switches than the pairs, so a wrong guess would prove too much.
    if all(isinstance(row, tuple) for row in rows) and all(map(_is_integer, cells)) and len(as_pairs) == 2:
        doubts.append("the edges are read as two pairs of positions, and not as an adjacency matrix")
        return False
    doubts.append("the 2 by 2 edges are read as an adjacency matrix; to give two pairs, use the modes' names")
    return True


def _from_successors(successors: Mapping[Any, Any]) -> list[Pair]:
    pairs: list[Pair] = []
    for source, targets in successors.items():
        several = _is_list(targets) or _is_from(targets, "networkx")
        pairs += [(source, target) for target in (targets if several else [targets])]
    return pairs


def _from_edge_view(view: Any) -> list[Pair]:
    """`G.edges`, with or without keys and data. Only the views of digraphs are called In... or Out..."""
    pairs = [(edge[0], edge[1]) for edge in view]
    return pairs if type(view).__name__.startswith(("In", "Out")) else pairs + [(j, i) for i, j in pairs]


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


def _from_networkx(graph: Any, names: Sequence[str], doubts: list[str]) -> list[Pair]:
    """Nodes are mode names or, if they are not, the positions 0 to M - 1."""
    by_position = all(isinstance(node, Integral) and 0 <= int(node) < len(names) for node in graph)
    by_name = all(str(node) in names for node in graph)
    if by_position and not by_name:
        _doubt_the_base(set(graph), names, doubts)
    label = {node: names[node] if by_position and not by_name else node for node in graph}
    pairs = [(label[i], label[j]) for i, j in graph.edges()]
    return pairs if graph.is_directed() else pairs + [(j, i) for i, j in pairs]
