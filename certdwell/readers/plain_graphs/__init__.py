"""Plain weighted graphs: DIMACS lines "a from to weight time", or a networkx graph."""

import re
from collections.abc import Callable
from dataclasses import dataclass
from fractions import Fraction
from functools import partial
from typing import Any, TypeVar

from ...checker.strict import MAX_ITEMS
from ...errors import InputError, quoted
from ...model import entries
from ...model.system import mode_name

T = TypeVar("T")
Number = Fraction | int
ARC_LINE = re.compile(
    r"^[ \t]*(?:a(?:[ \t]+[^\s=]+){3}|p[ \t]+[^\s=]+[ \t]+[0-9]+[ \t]+[0-9]+[ \t]*$)", re.MULTILINE | re.IGNORECASE
)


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
    arcs: list[list[str]] = []
    lines: list[int] = []
    declared = None
    for number, line in enumerate(text.split("\n"), 1):
        words = line.split()
        if 4 <= len(words) <= 5 and words[0] in "aA" and len(words) == len(arcs[0] if arcs else words):
            arcs.append(words)
            lines.append(number)
        elif len(words) >= 3 and words[0] in "pP" and declared is None and re.fullmatch("[0-9]{1,18}", words[-1]):
            declared = int(words[-1])
        elif words and words[0] not in "cC" and words[0][0] not in "#%":
            form = "a FROM TO WEIGHT" + " TIME" * (not arcs or len(arcs[0]) == 5)
            raise InputError(f"line {number}: expected '{form}', not {quoted(line.strip())}")
        if len(arcs) > MAX_ITEMS:
            raise InputError(f"line {number}: the graph is past the limit of {MAX_ITEMS} arcs")
    if declared not in (None, len(arcs)):
        raise InputError(f"the p line announces {declared} arcs, but there are {len(arcs)}")

    def column(k: int, read: Callable[[str], T]) -> list[T]:
        """Each distinct word is read once."""
        words, known = [arc[k] for arc in arcs], {}
        for word in dict.fromkeys(words):
            try:
                known[word] = read(word)
            except InputError as error:
                raise InputError(f"line {lines[words.index(word)]}: {error}") from None
        return [known[word] for word in words]

    index: dict[str, int] = {}
    sources, targets = (
        column(
            k, lambda word: index.setdefault(word if word.isdigit() and len(word) < 19 else mode_name(word), len(index))
        )
        for k in (1, 2)
    )
    times = column(4, partial(_number, what="the time")) if arcs and len(arcs[0]) == 5 else [1] * len(arcs)
    return PlainGraph(
        list(index), list(index), sources, targets, column(3, partial(_number, what="the weight")), list(times), origin
    )


def from_networkx(source: Any, weight: str, time: str) -> PlainGraph:
    if not source.is_directed():
        raise InputError("the graph must be directed")
    index = {node: k for k, node in enumerate(source)}
    names = [mode_name(str(node)) for node in index]
    graph = PlainGraph(
        list(index), names if len(set(names)) == len(names) else list(map(str, index.values())), [], [], [], []
    )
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
