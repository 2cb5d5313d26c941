"""The tree of a MATLAB script."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from functools import cached_property
from typing import Any


class Node:
    @cached_property
    def children(self) -> list[Node]:
        return _nodes(vars(self).values())


def _nodes(items: Iterable[Any]) -> list[Node]:
    found: list[Node] = []
    for item in items:
        if isinstance(item, Node):
            found.append(item)
        elif isinstance(item, tuple):
            found += _nodes(item)
    return found


def walk(root: Node) -> Iterator[Node]:
    """The node and all below it, in the order of the text."""
    waiting = [root]
    while waiting:
        node = waiting.pop()
        yield node
        waiting += reversed(node.children)


@dataclass(eq=False)
class Numeral(Node):
    text: str


@dataclass(eq=False)
class Table(Node):
    """A matrix of plain numbers, which may be very large."""

    rows: list[list[str]]


@dataclass(eq=False)
class Text(Node):
    text: str
    double_quoted: bool


@dataclass(eq=False)
class Name(Node):
    name: str


@dataclass(eq=False)
class Mark(Node):
    """A lone `:`, the `end` of an index, or the `~` of an unused output."""

    symbol: str


@dataclass(eq=False)
class Unary(Node):
    """A sign, a negation, a transpose, or "()" for round brackets."""

    operator: str
    operand: Node


@dataclass(eq=False)
class Binary(Node):
    operator: str
    left: Node
    right: Node
    line: int


@dataclass(eq=False)
class Range(Node):
    start: Node
    step: Node | None
    stop: Node


@dataclass(eq=False)
class Brackets(Node):
    rows: tuple[tuple[Node, ...], ...]
    curly: bool


@dataclass(eq=False)
class Index(Node):
    """An index or a call, which look the same."""

    base: Node
    arguments: tuple[Node, ...]
    curly: bool


@dataclass(eq=False)
class Field(Node):
    base: Node
    name: Node  # Text, unless it is computed


@dataclass(eq=False)
class Option(Node):
    """An argument such as `LineWidth=2`."""

    name: str
    value: Node


@dataclass(eq=False)
class Lambda(Node):
    parameters: list[str]
    body: Node


@dataclass(eq=False)
class Handle(Node):
    name: str


@dataclass(eq=False)
class Statement(Node):
    line: int


Block = tuple[Statement, ...]


@dataclass(eq=False)
class Assignment(Statement):
    targets: tuple[Node, ...]
    value: Node


@dataclass(eq=False)
class Evaluation(Statement):
    """An expression whose value is at most displayed."""

    value: Node


@dataclass(eq=False)
class Command(Statement):
    """A call without brackets, such as `hold on`."""

    name: str
    words: list[str]


@dataclass(eq=False)
class Jump(Statement):
    keyword: str  # break, continue or return


@dataclass(eq=False)
class If(Statement):
    branches: tuple[tuple[Node, Block], ...]
    otherwise: Block


@dataclass(eq=False)
class Switch(Statement):
    subject: Node
    branches: tuple[tuple[Node, Block], ...]
    otherwise: Block


@dataclass(eq=False)
class For(Statement):
    variable: str
    values: Node
    body: Block


@dataclass(eq=False)
class While(Statement):
    condition: Node
    body: Block


@dataclass(eq=False)
class Guarded(Statement):
    """A block that is never followed, such as `try`: any line of it may be the last to run."""

    keyword: str
    parts: tuple[Node, ...]


@dataclass(eq=False)
class Function(Statement):
    name: str
    parameters: list[str]
    outputs: list[str]
    body: Block
    nested: bool = False


def root_of(node: Node) -> Node:
    """What a chain of indices and fields starts from."""
    while isinstance(node, Index | Field):
        node = node.base
    return node
