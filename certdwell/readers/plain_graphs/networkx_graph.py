"""A networkx digraph, whose arcs have a weight and a time."""

from typing import Any

from ...errors import InputError
from .graph import PlainGraph, from_arcs


def from_networkx(source: Any, weight: str, time: str) -> PlainGraph:
    if not source.is_directed():
        raise InputError("the graph must be directed")
    return from_arcs(source, list(source.edges(data=True)), weight, time, "the graph")
