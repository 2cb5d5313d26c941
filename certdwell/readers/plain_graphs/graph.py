"""A plain graph, and how one is built from arcs that have attributes."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from fractions import Fraction
from typing import Any

from ...checker.strict import MAX_ITEMS
from ...errors import InputError, quoted, suggestion, warn
from ...model import entries
from ...model.modes import mode_name
from ..tables.cells import read_cells

Number = Fraction | int
Arc = tuple[Any, Any, Mapping[Any, Any]]  # source, target and attributes
MAX_PLAIN_DIGITS = 18


@dataclass(frozen=True)
class PlainGraph:
    nodes: list[Any]
    names: list[str]
    sources: list[int]
    targets: list[int]
    weights: list[Number]
    times: list[Number]
    origin: str = "the graph"

    def __str__(self) -> str:
        return f"a graph of {len(self.nodes)} nodes and {len(self.times)} arcs"


def read_weight(value: Any, what: str = "the weight") -> Number:
    if isinstance(value, str):
        if len(value) <= MAX_PLAIN_DIGITS and value.isascii() and value.isdigit():
            return int(value)
        [value] = read_cells([(what, value)], " ")
    number = entries.rational(value, what)
    return number.numerator if number.denominator == 1 else number


def read_time(value: Any) -> Number:
    time = read_weight(value, "the time")
    if time < 0:
        raise InputError("the time must not be negative")
    return time


def from_arcs(nodes: Iterable[Any], arcs: Sequence[Arc], weight: str, time: str, origin: str) -> PlainGraph:
    """An arc without a time takes 1. But a time that was asked for by name must be somewhere."""
    index = {node: k for k, node in enumerate(nodes)}
    if max(len(index), len(arcs)) > MAX_ITEMS:
        raise InputError(f"the graph is past the limit of {MAX_ITEMS} arcs or nodes")
    timed = sum(time in attributes for _, _, attributes in arcs)
    if arcs and not timed and time not in ("time", None):
        present = {str(key) for _, _, attributes in arcs for key in attributes}
        raise InputError(f"no arc has the attribute {quoted(time)}{suggestion(str(time), sorted(present))}")
    names = [mode_name(str(node)) for node in index]
    if len(set(names)) < len(names):
        names = list(map(str, index.values()))
    graph = PlainGraph(list(index), names, [], [], [], [], origin)
    for source, target, attributes in arcs:
        try:
            if weight not in attributes:
                raise InputError(f"it has no attribute {quoted(weight)}")
            graph.weights.append(read_weight(attributes[weight]))
            graph.times.append(read_time(attributes.get(time, 1)))
        except InputError as error:
            raise InputError(f"arc {quoted(str(source))} -> {quoted(str(target))}: {error}") from None
        graph.sources.append(index[source])
        graph.targets.append(index[target])
    if 0 < timed < len(arcs):
        warn(f"{len(arcs) - timed} of the {len(arcs)} arcs have no attribute {quoted(time)}, and take time 1")
    return graph
