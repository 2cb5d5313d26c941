"""DIMACS: lines "a FROM TO WEIGHT TIME", comments "c ...", and perhaps a line "p NAME NODES ARCS"."""

import re
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from itertools import islice
from typing import TypeVar

from ...checker.strict import MAX_ITEMS
from ...errors import InputError, quoted, warn
from ...model.modes import mode_name
from ..tables.cells import is_number
from .graph import MAX_PLAIN_DIGITS, PlainGraph, read_time, read_weight

T = TypeVar("T")
SUFFIXES = (".d", ".dimacs", ".gr")
ARC_LINE = re.compile(r"(?im)^[ \t]*a(?:[ \t]+[^\s=]+){3}")
PROBLEM_LINE = re.compile(r"(?im)^[ \t]*p[ \t]+[^\W\d][^\s=]*[ \t]+[0-9]+[ \t]+[0-9]+[ \t]*$")
OTHER_LINE = re.compile(r"(?im)^[ \t]*(?![acp]\b|[#%])\S")
INTEGER = re.compile(rf"[-+]?0*[0-9]{{1,{MAX_PLAIN_DIGITS}}}")
FROM, TO, WEIGHT, TIME = range(1, 5)  # positions on an arc's line


@dataclass
class Lines:
    arcs: list[list[str]] = field(default_factory=list)
    numbers: list[int] = field(default_factory=list)
    declared_nodes: int | None = None

    def column(self, position: int, read: Callable[[str], T]) -> list[T]:
        """Each distinct word is read once."""
        words = [arc[position] for arc in self.arcs]
        known = {}
        for word in dict.fromkeys(words):
            try:
                known[word] = read(word)
            except InputError as error:
                raise InputError(f"line {self.numbers[words.index(word)]}: {error}") from None
        return [known[word] for word in words]


def is_dimacs(text: str, name: str) -> bool:
    """One line that starts with "a" is not enough, since a matrix may have rows labelled a, b and c."""
    if name.lower().endswith(SUFFIXES):
        return True
    head = text[:1_000_000]
    arcs = list(islice(ARC_LINE.finditer(head), 2))
    return len(arcs) > 1 or (len(arcs) == 1 and not OTHER_LINE.search(head)) or bool(PROBLEM_LINE.search(head))


def parse(text: str, origin: str) -> PlainGraph:
    lines = _split(text)
    sources, targets = lines.column(FROM, _node), lines.column(TO, _node)
    index = {node: k for k, node in enumerate(dict.fromkeys([*sources, *targets]))}
    _check_nodes(list(index), sources, targets, lines)
    timed = bool(lines.arcs) and len(lines.arcs[0]) > TIME
    names = list(map(str, index))
    return PlainGraph(
        names,
        names,
        [index[node] for node in sources],
        [index[node] for node in targets],
        lines.column(WEIGHT, read_weight),
        lines.column(TIME, read_time) if timed else [1] * len(lines.arcs),
        origin,
    )


def _split(text: str) -> Lines:
    lines, declared_arcs = Lines(), None
    arcs = lines.arcs
    for number, line in enumerate(text.split("\n"), 1):
        words = line.split()
        if WEIGHT < len(words) <= TIME + 1 and words[0] in "aA" and len(words) == len(arcs[0] if arcs else words):
            arcs.append(words)
            lines.numbers.append(number)
        elif len(words) >= 3 and words[0] in "pP" and declared_arcs is None and INTEGER.fullmatch(words[-1]):
            declared_arcs = int(words[-1])
            lines.declared_nodes = int(words[-2]) if INTEGER.fullmatch(words[-2]) else None
        elif words and words[0] not in "cC" and words[0][0] not in "#%":
            form = "a FROM TO WEIGHT" + " TIME" * (not arcs or len(arcs[0]) > TIME)
            raise InputError(f"line {number}: expected '{form}', not {quoted(line.strip())}")
        if len(arcs) > MAX_ITEMS:
            raise InputError(f"line {number}: the graph is past the limit of {MAX_ITEMS} arcs")
    if declared_arcs not in (None, len(arcs)):
        raise InputError(f"the p line announces {declared_arcs} arcs, but there are {len(arcs)}")
    return lines


def _node(word: str) -> int | str:
    """01 is 1. A word that is no number is a name."""
    if len(word) < 100 and INTEGER.fullmatch(word):
        return int(word)
    if word.isdigit() or (is_number(word) and word[0] in "+-.0123456789"):
        raise InputError(f"the node {quoted(word)} must be an integer of at most {MAX_PLAIN_DIGITS} digits")
    return mode_name(word)


def _check_nodes(
    nodes: list[int | str], sources: Sequence[int | str], targets: Sequence[int | str], lines: Lines
) -> None:
    def place(node: int | str) -> str:
        arc = next(k for k, ends in enumerate(zip(sources, targets, strict=True)) if node in ends)
        return f"line {lines.numbers[arc]}"

    numbers = [node for node in nodes if isinstance(node, int)]
    named = next((node for node in nodes if isinstance(node, str)), None)
    count = lines.declared_nodes
    if numbers and named is not None:
        message = f"{place(named)}: the node {quoted(named)} is not an integer, as others are"
        if count is not None:
            raise InputError(message)
        warn(message)
    if count is None:
        return
    first = 0 if 0 in numbers and count not in numbers else 1
    for node in numbers:
        if not first <= node < first + count:
            raise InputError(f"{place(node)}: the node {node} is not among the {count} that the p line announces")
    if len(nodes) > count:
        raise InputError(f"the p line announces {count} nodes, but there are {len(nodes)}")
    if first == 0:
        warn(f"{place(0)}: DIMACS counts nodes from 1, but these are taken to count from 0")
