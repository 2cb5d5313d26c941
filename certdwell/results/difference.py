"""Whether a certificate is about the user's own problem. Entries are compared as formulas, not as text."""

from collections import Counter
from collections.abc import Iterator
from fractions import Fraction
from typing import Any

from ..checker.expressions import Tree, enclose, parse_entry
from ..errors import listed, quoted
from .encoding import Json

Rows = list[list[str]]
NEUTRAL = {"+": 0, "-": 0, "*": 1, "/": 1, "^": 1}  # as the right operand
KNOWN_KEYS = {"modes", "edges", "time", "sample_time", "stays", "resets", "automaton", "constraint"}


def difference(stored: Json | None, given: Json) -> str | None:
    """The first way in which the certificate's problem ("there") differs from the one given ("here")."""
    if stored is None:
        return "it holds a plain graph"
    if stored["modes"].keys() != given["modes"].keys():
        return f"its modes are {listed(stored['modes'])}"
    for compare in (_time_base, _modes, _automaton, _edges, _stays, _resets, _other_keys):
        for words in compare(stored, given):
            return words
    return None


def _time_base(stored: Json, given: Json) -> Iterator[str]:
    def base(problem: Json) -> tuple[Any, Any]:
        return problem.get("time"), _meaning(problem["sample_time"]) if "sample_time" in problem else None

    if base(stored) != base(given):
        yield "its time base or sample time differs"


def _modes(stored: Json, given: Json) -> Iterator[str]:
    for name in stored["modes"]:
        there, here = _vertices(stored["modes"][name]), _vertices(given["modes"][name])
        if len(there[0]) != len(here[0]):
            yield f"its dimension is {len(there[0])}"
        elif len(there) == len(here) == 1:
            yield from _entries(f"mode {name}", there[0], here[0])
        else:
            yield from _hulls(name, there, here)


def _vertices(mode: Any) -> list[Rows]:
    return list(mode["vertices"]) if isinstance(mode, dict) else [mode]


def _hulls(name: str, there: list[Rows], here: list[Rows]) -> Iterator[str]:
    """The order of the vertices means nothing."""
    for own, other, where in ((there, here, "there but not here"), (here, there, "here but not there")):
        known = {_parsed(vertex) for vertex in other}
        for number, vertex in enumerate(own, 1):
            if _parsed(vertex) not in known:
                yield f"vertex {number} of mode {name} is {where}"
    if _shares(there) != _shares(here):
        yield f"mode {name} repeats other vertices, which moves its centre"


def _shares(vertices: list[Rows]) -> dict[tuple[Any, ...], Fraction]:
    """The weight of each vertex in their mean, which is what a claim of Jordan forms is about."""
    counts = Counter(map(_parsed, vertices))
    return {vertex: Fraction(count, len(vertices)) for vertex, count in counts.items()}


def _parsed(rows: Rows) -> tuple[Any, ...]:
    return tuple(_meaning(entry) for row in rows for entry in row)


def _meaning(entry: str) -> tuple[Tree, Any]:
    centre, radius = parse_entry(entry)
    return _folded(centre), radius


def _folded(tree: Tree) -> Tree:
    """The formula with its rational parts worked out, as a script's reader gives it: 1/2*sqrt(2) is 0.5*sqrt(2)."""
    if not isinstance(tree, tuple):
        return tree
    operator, operands = tree[0], [_folded(operand) for operand in tree[1:]]
    if operator in ("+", "-", "*", "/", "^") and not any(isinstance(x, tuple) for x in operands):
        low, high = enclose((operator, *operands), 0)
        if low == high:
            return low
    if operator == "*" and 0 in operands:
        return 0
    if operator in NEUTRAL and operands[1] == NEUTRAL[operator]:
        return operands[0]
    if operator in ("+", "*") and operands[0] == NEUTRAL[operator]:
        return operands[1]
    return (operator, *operands)


def _entries(what: str, there: Rows, here: Rows) -> Iterator[str]:
    for i, rows in enumerate(zip(there, here, strict=True), 1):
        for j, (stored, given) in enumerate(zip(*rows, strict=True), 1):
            if stored != given and _meaning(stored) != _meaning(given):
                yield f"{what}, row {i}, column {j} is {quoted(stored)} there and {quoted(given)} here"


def _automaton(stored: Json, given: Json) -> Iterator[str]:
    for key in ("automaton", "constraint"):
        if (key in stored) != (key in given):
            yield f"the {key} is given {_where(key in stored)}"
    if stored.get("constraint") != given.get("constraint"):
        yield "its constraint allows at most {at_most} steps of {mode} in any {in_any}".format_map(stored["constraint"])
    there, here = ({tuple(triple) for triple in problem.get("automaton", ())} for problem in (stored, given))
    for source, mode, target in sorted(there ^ here):
        yield f"the transition {source} -> {target} by {mode} is allowed {_where((source, mode, target) in there)}"


def _edges(stored: Json, given: Json) -> Iterator[str]:
    there, here = ({tuple(edge) for edge in problem.get("edges", ())} for problem in (stored, given))
    for source, target in sorted(there ^ here):
        yield f"the switch {source} -> {target} is allowed {_where((source, target) in there)}"


def _stays(stored: Json, given: Json) -> Iterator[str]:
    def ends(window: list[Any]) -> list[Fraction | None]:
        return [None if end is None else Fraction(end) for end in window]

    there, here = stored.get("stays", {}), given.get("stays", {})
    for name in sorted(there.keys() | here.keys()):
        if name not in there or name not in here:
            yield f"mode {name} has a window {_where(name in there)}"
        elif ends(there[name]) != ends(here[name]):
            yield f"the window of mode {name} is {_window(there[name])} there and {_window(here[name])} here"


def _resets(stored: Json, given: Json) -> Iterator[str]:
    there, here = stored.get("resets", {}), given.get("resets", {})
    for switch in sorted(there.keys() | here.keys()):
        if switch not in there or switch not in here:
            yield f"the switch {switch} has a reset {_where(switch in there)}"
        else:
            yield from _entries(f"the reset on {switch}", there[switch], here[switch])


def _other_keys(stored: Json, given: Json) -> Iterator[str]:
    """A key that a later format adds is never passed over."""
    for key in sorted((stored.keys() | given.keys()) - KNOWN_KEYS):
        if stored.get(key) != given.get(key):
            yield f"its {key} differs"


def _window(ends: list[Any]) -> str:
    return f"from {ends[0]} on" if ends[1] is None else f"from {ends[0]} to {ends[1]}"


def _where(in_stored: bool) -> str:
    return "there but not here" if in_stored else "here but not there"
