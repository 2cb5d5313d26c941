"""Plain weighted graphs, for `cycles`: a DIMACS or DOT file, or a networkx graph."""

from ...errors import InputError
from . import dimacs, dot
from .graph import Number, PlainGraph
from .networkx_graph import from_networkx

__all__ = ["Number", "PlainGraph", "from_networkx", "is_plain_graph", "parse"]


def is_plain_graph(text: str, name: str) -> bool:
    return dot.is_dot(text, name) or dimacs.is_dimacs(text, name)


def parse(text: str, origin: str, weight: str = "weight", time: str = "time") -> PlainGraph:
    """`weight` and `time` name the attributes of the arcs, which DOT has and DIMACS has not."""
    if dot.is_dot(text, origin):
        return dot.parse(text, origin, weight, time)
    if (weight, time) != ("weight", "time"):
        raise InputError("the arcs of a DIMACS file have no attributes to choose from")
    return dimacs.parse(text, origin)
