"""The problem that a certificate is about. Every obligation is derived from it."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any, NamedTuple

from . import automata, strict, work
from .automata import Automaton, Constraint, Triple
from .expressions import Tree, enclose, parse_entry
from .strict import Rational, expect, fields, integer, items, name, number, square

MAX_CORNERS = 1 << 11

Edge = tuple[str, str]
Entry = tuple[Tree, Rational]  # the centre and the radius
Matrix = list[list[Tree]]


class Window(NamedTuple):
    """The closed range of lengths that a stay may have. None is no upper end."""

    least: Rational
    most: Rational | None


@dataclass(frozen=True)
class Problem:
    dimension: int
    centres: dict[str, Matrix]
    radii: dict[str, list[list[Rational]]]
    vertices: dict[str, list[Matrix]]  # of the modes that are polytopes
    edges: list[Edge]
    windows: dict[str, Window]
    resets: dict[Edge, Matrix]
    triples: list[Triple] | None
    constraint: Constraint | None
    continuous: bool
    sample_time: Tree | None

    @cached_property
    def modes(self) -> list[str]:
        """In the order of their names, since the order of a JSON object's keys means nothing."""
        return sorted(self.centres)

    @cached_property
    def switches(self) -> list[Edge]:
        return self.edges + [(mode, mode) for mode in self.modes if (mode, mode) in self.resets]

    @cached_property
    def switch_set(self) -> set[Edge]:
        return set(self.switches)

    @cached_property
    def successors(self) -> dict[str, list[str]]:
        """The targets of each mode's switches, in order."""
        targets: dict[str, list[str]] = {mode: [] for mode in self.centres}
        for source, target in self.switches:
            targets[source].append(target)
        return targets

    @cached_property
    def automaton(self) -> Automaton | None:
        if self.constraint is not None:
            return automata.of_constraint(self.constraint, self.modes)
        return None if self.triples is None else automata.of_triples(self.triples)

    @property
    def has_automaton(self) -> bool:
        return self.triples is not None or self.constraint is not None

    @property
    def is_plain(self) -> bool:
        """Whether version 1 of the format can state it."""
        return not (self.vertices or self.windows or self.resets or self.has_automaton)

    @property
    def least_time(self) -> int:
        return 0 if self.continuous else 1

    def is_uncertain(self, mode: str) -> bool:
        return mode in self.vertices or any(map(any, self.radii[mode]))

    def by_mode(self, value: Any, what: str) -> Iterable[tuple[str, Any]]:
        """The items of an object that has one value for each mode."""
        return zip(self.modes, fields(value, self.modes, what), strict=True)

    def duration(self, value: Any) -> Rational:
        return read_duration(value, self.continuous)

    def windows_with(self, dwell_time: Any) -> dict[str, Window]:
        """A window for every mode: its own, or else from the claim's dwell time on."""
        free = [mode for mode in self.modes if mode not in self.windows]
        dwell = one_or_each(dwell_time, free, self.duration, "the dwell times")
        expect(not self.has_automaton or set(dwell.values()) == {1}, "with an automaton the dwell time must be 1")
        return self.windows | {mode: Window(time, None) for mode, time in dwell.items()}

    def widest_windows(self) -> dict[str, Window]:
        return dict.fromkeys(self.modes, Window(self.least_time, None)) | self.windows


def one_or_each(value: Any, modes: list[str], read: Callable[[Any], Rational], what: str) -> dict[str, Rational]:
    """One number for all these modes, or an object with one for each."""
    if type(value) is dict:
        return dict(zip(modes, map(read, fields(value, modes, what)), strict=True))
    common = read(value)
    work.spend_on(2 * len(modes), common)
    return dict.fromkeys(modes, common)


def nonnegative_time(value: Any) -> Rational:
    time = number(value, "a time")
    expect(0 <= time <= strict.MAX_TIME, "a time must be from 0 to 1e60")
    return time


def read_duration(value: Any, continuous: bool) -> Rational:
    return nonnegative_time(value) if continuous else integer(value, 1, strict.MAX_TIME, "a number of steps")


def read_problem(value: Any) -> Problem:
    expect(type(value) is dict, "the problem must be an object")
    fields(value, keys_of(value), "the problem")
    expect(value.get("time", "continuous") == "continuous", '"time" must be "continuous" or absent')
    continuous = "time" in value
    known: dict[str, Entry] = {}
    size, boxes, vertices = read_modes(value["modes"], known)
    modes = sorted(boxes)
    edges = read_edges(value.get("edges", []), set(modes))
    problem = Problem(
        dimension=size,
        centres={mode: [[centre for centre, _ in row] for row in box] for mode, box in boxes.items()},
        radii={mode: [[radius for _, radius in row] for row in box] for mode, box in boxes.items()},
        vertices=vertices,
        edges=edges,
        windows=read_windows(value["stays"], set(modes), continuous) if "stays" in value else {},
        resets=read_resets(value["resets"], modes, edges, size, known) if "resets" in value else {},
        triples=automata.read_triples(value["automaton"], modes) if "automaton" in value else None,
        constraint=automata.read_constraint(value["constraint"], modes) if "constraint" in value else None,
        continuous=continuous,
        sample_time=read_sample_time(value["sample_time"]) if "sample_time" in value else None,
    )
    for mode, window in problem.windows.items():
        expect(window.most is None or bool(problem.successors[mode]), f"mode {mode} must be left, but has no switch")
    return problem


def keys_of(problem: dict[str, Any]) -> list[str]:
    """The keys that this problem must have. Of two that exclude each other, the second is left out."""

    def present(*keys: str) -> list[str]:
        return [key for key in keys if key in problem]

    if automaton := present("automaton", "constraint"):
        return ["modes", automaton[0], *present("sample_time")]
    return ["modes", "edges", *present("time", "sample_time")[:1], *present("stays", "resets")]


def read_modes(
    value: Any, known: dict[str, Entry]
) -> tuple[int, dict[str, list[list[Entry]]], dict[str, list[Matrix]]]:
    """The dimension, the box of each mode, and the vertices of the polytopes, whose box is only their mean."""
    expect(
        type(value) is dict and 0 < len(value) <= strict.MAX_MODES, f"there must be 1 to {strict.MAX_MODES} named modes"
    )
    first = next(iter(value.values()))
    size = len(items(listed_vertices(first)[0] if type(first) is dict else first, 1, strict.MAX_DIMENSION, "a mode"))
    boxes: dict[str, list[list[Entry]]] = {}
    vertices: dict[str, list[Matrix]] = {}
    for mode, content in value.items():
        if type(content) is dict:
            vertices[mode] = [read_certain(rows, size, "a vertex", known) for rows in listed_vertices(content)]
            boxes[name(mode)] = [[(centre, 0) for centre in row] for row in mean(vertices[mode])]
        else:
            boxes[name(mode)] = read_matrix(content, size, "a mode", known)
    return size, boxes, vertices


def listed_vertices(polytope: Any) -> list[Any]:
    (vertices,) = fields(polytope, ("vertices",), "a polytope")
    return items(vertices, 2, MAX_CORNERS, "the vertices")


def mean(matrices: list[Matrix]) -> Matrix:
    span = range(len(matrices[0]))
    return [[("/", total([matrix[i][j] for matrix in matrices]), len(matrices)) for j in span] for i in span]


def total(terms: Sequence[Tree]) -> Tree:
    half = len(terms) // 2
    return ("+", total(terms[:half]), total(terms[half:])) if half else terms[0]


def read_matrix(value: Any, size: int, what: str, known: dict[str, Entry]) -> list[list[Entry]]:
    """`known` holds the entries read so far, so that each text is parsed once."""
    rows = square(value, size, what)
    for row in rows:
        for text in row:
            if type(text) is not str or text not in known:
                known[text] = parse_entry(text)
    return [[known[text] for text in row] for row in rows]


def read_certain(value: Any, size: int, what: str, known: dict[str, Entry]) -> Matrix:
    entries = read_matrix(value, size, what, known)
    expect(not any(radius for row in entries for _, radius in row), f"{what} must be certain")
    return [[centre for centre, _ in row] for row in entries]


def read_edges(value: Any, modes: set[str]) -> list[Edge]:
    pairs = [items(pair, 2, 2, "an edge") for pair in items(value, 0, strict.MAX_ITEMS, "the edges")]
    edges = [(name(i), name(j)) for i, j in pairs]
    expect(all(i in modes and j in modes and i != j for i, j in edges), "an edge must join two different modes")
    expect(len(set(edges)) == len(edges), "an edge is listed twice")
    return edges


def read_windows(value: Any, modes: set[str], continuous: bool) -> dict[str, Window]:
    expect(type(value) is dict and bool(value) and value.keys() <= modes, '"stays" must be given for one or more modes')
    windows = {}
    for mode, ends in value.items():
        least, most = items(ends, 2, 2, "a window")
        least = read_duration(least, continuous)
        most = None if most is None else read_duration(most, continuous)
        expect(most is None or (least <= most and most > 0), f"the window of mode {mode} holds no stay")
        windows[mode] = Window(least, most)
    return windows


def read_resets(
    value: Any, modes: list[str], edges: list[Edge], size: int, known: dict[str, Entry]
) -> dict[Edge, Matrix]:
    expect(type(value) is dict and bool(value), '"resets" must be an object with one or more switches')
    possible = {*edges, *((mode, mode) for mode in modes)}
    resets = {}
    for key, rows in value.items():
        switch = tuple(key.split("->"))
        expect(switch in possible, f"the reset {key[:40]!a} is on no edge, and not from a mode to itself")
        resets[switch] = read_certain(rows, size, "a reset", known)
    return resets


def read_sample_time(value: Any) -> Tree:
    time, radius = parse_entry(value)
    expect(radius == 0 and enclose(time, 0)[0] > 0, "the sample time must be positive and certain")
    return time
