"""Graphviz's DOT: a digraph of nodes, arcs, chains of arcs and default attributes. Subgraphs are refused."""

import re
from dataclasses import dataclass, field
from itertools import pairwise

from ...checker.strict import MAX_ITEMS
from ...errors import InputError, listed, quoted, warn
from ..tables.cells import is_number
from .graph import Arc, PlainGraph, from_arcs

COMMENT = r"//[^\n]*|/\*.*?\*/|(?m:^#)[^\n]*"
SIGN = re.compile(
    rf'(?:\s|{COMMENT})*+(?:strict\s+)?(?:di)?graph\b\s*(?:\w+|"[^"\n]*")?\s*\{{', re.DOTALL | re.IGNORECASE
)
TOKEN = re.compile(
    rf'(?:\s|{COMMENT})*+(?:"(?P<string>(?:[^"\\]|\\.)*+)"|(?P<word>-?[\w.]+(?:(?<=[0-9][eE])[-+][0-9]+)?)|(?P<mark>->|.|\Z))',
    re.DOTALL,
)
DRAWING = re.compile(r"key|id|pos|lp|len|minlen|.*(?:width|size|angle|distance|color)")  # numbers that are no data


@dataclass
class Dot:
    nodes: dict[str, None] = field(default_factory=dict)
    arcs: list[Arc] = field(default_factory=list)


class Tokens:
    def __init__(self, text: str) -> None:
        self.text = text
        self.matches = TOKEN.finditer(text)
        self.next = next(self.matches)

    def skip(self, token: str) -> bool:
        """Keywords have no letter case, and a string is never one."""
        found = (self.next["mark"] if self.next["word"] is None else self.next["word"].lower()) == token
        if found and token:
            self.next = next(self.matches)
        return found

    def expect(self, token: str) -> None:
        if not self.skip(token):
            raise self.error(f"expected {quoted(token) if token else 'the end'}")

    def name(self) -> str:
        token = self.next
        if token["mark"] == "{" or (token["word"] or "").lower() == "subgraph":
            raise self.error("subgraphs are not read; list every arc in the digraph itself")
        if token["mark"] is not None:
            raise self.error("expected a name")
        self.next = next(self.matches)
        return token["word"] or token["string"].replace('\\"', '"').replace("\\\n", "")

    def error(self, cause: str) -> InputError:
        line = self.text.count("\n", 0, self.next.end() - 1) + 1
        found = self.next[self.next.lastgroup or 0]
        return InputError(f"line {line}: DOT, at {quoted(found) if found else 'the end'}: {cause}")


def is_dot(text: str, name: str) -> bool:
    return name.lower().endswith((".dot", ".gv")) or bool(SIGN.match(text[:100_000]))


def parse(text: str, origin: str, weight: str, time: str) -> PlainGraph:
    dot = read_dot(text)
    graph = from_arcs(dot.nodes, dot.arcs, weight, time, origin)
    numeric = {key for _, _, attributes in dot.arcs for key, value in attributes.items() if is_number(value)}
    if unused := sorted(key for key in numeric - {weight, time} if not DRAWING.fullmatch(key)):
        if not any(time in attributes for _, _, attributes in dot.arcs) and unused != ["label"]:
            raise InputError(
                f"no arc has the attribute {quoted(time)}, but some have {listed(unused)}; rename or drop it"
            )
        warn(f"attributes of arcs not used: {listed(unused)}")
    return graph


def read_dot(text: str) -> Dot:
    tokens, dot = Tokens(text), Dot()
    strict = tokens.skip("strict")
    if not tokens.skip("digraph"):
        raise tokens.error("the graph must be a digraph")
    if not tokens.skip("{"):
        tokens.name()
        tokens.expect("{")
    defaults: dict[str, str] = {}
    while not tokens.skip("}"):
        if tokens.skip("edge"):
            defaults |= _attributes(tokens)
        elif tokens.skip("node") or tokens.skip("graph"):
            _attributes(tokens)
        elif not tokens.skip(";"):
            _statement(tokens, dot, defaults)
    tokens.expect("")
    if hidden := [f"{a} -> {b}" for a, b, attributes in dot.arcs if "invis" in attributes.get("style", "")]:
        warn(f"invisible arcs count like any other: {listed(hidden)}")
    if strict and len({(source, target) for source, target, _ in dot.arcs}) < len(dot.arcs):
        raise InputError("a strict digraph merges parallel arcs; give each arc once, or leave out 'strict'")
    return dot


def _statement(tokens: Tokens, dot: Dot, defaults: dict[str, str]) -> None:
    path = [tokens.name()]
    if tokens.skip("="):  # an attribute of the drawing
        tokens.name()
        return
    while tokens.skip("->"):
        path.append(tokens.name())
    attributes = {key: value for key, value in (defaults | _attributes(tokens)).items() if value}
    dot.nodes |= dict.fromkeys(path)
    dot.arcs += [(source, target, attributes) for source, target in pairwise(path)]
    if len(path) > 1 and attributes.get("dir", "forward") != "forward":
        raise tokens.error("an arc is drawn against its direction, with 'dir'; write each arc as it goes")
    if len(dot.arcs) > MAX_ITEMS:
        raise tokens.error(f"the graph is past the limit of {MAX_ITEMS} arcs")


def _attributes(tokens: Tokens) -> dict[str, str]:
    attributes = {}
    while tokens.skip("["):
        while not tokens.skip("]"):
            key = tokens.name()
            tokens.expect("=")
            attributes[key] = tokens.name()
            if not tokens.skip(","):
                tokens.skip(";")
    return attributes
