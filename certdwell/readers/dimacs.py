"""Plain weighted graphs: DIMACS lines "a from to weight time", or a networkx graph."""

import re
from dataclasses import dataclass
from fractions import Fraction
from typing import Any

from .. import entries
from ..checker.strict import MAX_ITEMS
from ..errors import InputError, quoted
from ..system import mode_name

Number = Fraction | int
ARC_LINE = re.compile(r"^[ \t]*(?:a(?:[ \t]+[^\s=]+){3}|p[ \t]+[^\s=]+[ \t]+[0-9]+[ \t]+[0-9]+[ \t]*$)", re.MULTILINE | re.IGNORECASE)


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


def is_dimacs(text: str, name: str) -> bool:
    return name.lower().endswith((".d", ".dimacs", ".gr")) or bool(ARC_LINE.search(text[:1_000_000]))


def _number(value: Any, what: str) -> Number:
    if isinstance(value, str) and len(value) < 19 and value.isascii() and value.isdigit():
        return int(value)
    number = entries.rational(value.replace(",", ".") if isinstance(value, str) else value, what)
    if what == "the time" and number < 0:
        raise InputError("the time must not be negative")
    return number.numerator if number.denominator == 1 else number


def parse(text: str, origin: str) -> PlainGraph:
    index: dict[str, int] = {}
    graph, declared, width = PlainGraph([], [], [], [], [], [], origin), None, 0
    for number, line in enumerate(text.split("\n"), 1):
        words = line.split()
        try:
            if len(words) in (4, 5) and words[0] in "aA":
                graph.sources.append(index.setdefault(words[1], len(index)))
                graph.targets.append(index.setdefault(words[2], len(index)))
                graph.weights.append(_number(words[3], "the weight"))
                graph.times.append(_number(words[4], "the time") if len(words) == 5 else 1)
                if len(words) != (width := width or len(words)):
                    raise InputError("some arcs have a time and some do not")
                if max(len(graph.times), len(index)) > MAX_ITEMS:
                    raise InputError(f"the graph is past the limit of {MAX_ITEMS} arcs or nodes")
            elif len(words) >= 3 and words[0] in "pP" and declared is None and re.fullmatch("[0-9]{1,18}", words[-1]):
                declared = int(words[-1])
            elif words and words[0] not in "cC" and words[0][0] not in "#%":
                raise InputError(f"expected 'a FROM TO WEIGHT TIME', not {quoted(line.strip())}")
        except InputError as error:
            raise InputError(f"line {number}: {error}") from None
    if declared not in (None, len(graph.times)):
        raise InputError(f"the p line announces {declared} arcs, but there are {len(graph.times)}")
    graph.names.extend(name if name.isascii() and name.isdigit() and len(name) < 19 else mode_name(name) for name in index)
    graph.nodes.extend(index)
    return graph


def from_networkx(source: Any, weight: str, time: str) -> PlainGraph:
    if not source.is_directed():
        raise InputError("the graph must be directed")
    index = {node: k for k, node in enumerate(source)}
    names = [mode_name(str(node)) for node in index]
    graph = PlainGraph(list(index), names if len(set(names)) == len(names) else list(map(str, index.values())), [], [], [], [])
    for i, j, data in source.edges(data=True):
        try:
            if weight not in data:
                raise InputError(f"it has no attribute {quoted(weight)}")
            graph.weights.append(_number(data[weight], "the weight"))
            graph.times.append(_number(data.get(time, 1), "the time"))
        except InputError as error:
            raise InputError(f"arc {quoted(str(i))} -> {quoted(str(j))}: {error}") from None
        graph.sources.append(index[i])
        graph.targets.append(index[j])
    if max(len(index), len(graph.times)) > MAX_ITEMS:
        raise InputError(f"the graph is past the limit of {MAX_ITEMS} arcs or nodes")
    return graph
