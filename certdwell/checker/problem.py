"""The problem that a certificate is about. Every obligation is derived from it."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass
from functools import cached_property
from typing import Any

from . import strict
from .expressions import Tree, enclose, parse_entry
from .strict import Rational, expect, fields, integer, items, name, number, square

Edge = tuple[str, str]
Entry = tuple[Tree, Rational]  # the centre and the radius


@dataclass(frozen=True)
class Problem:
    dimension: int
    centres: dict[str, list[list[Tree]]]
    radii: dict[str, list[list[Rational]]]
    edges: list[Edge]
    continuous: bool
    sample_time: Tree | None

    @cached_property
    def successors(self) -> dict[str, list[str]]:
        """The targets of each mode's edges, in order."""
        targets: dict[str, list[str]] = {mode: [] for mode in self.centres}
        for source, target in self.edges:
            targets[source].append(target)
        return targets

    def by_mode(self, value: Any, what: str) -> Iterable[tuple[str, Any]]:
        """The items of an object that has one value for each mode."""
        return zip(self.centres, fields(value, self.centres, what), strict=True)

    def duration(self, value: Any) -> Rational:
        return nonnegative_time(value) if self.continuous else integer(value, 1, strict.MAX_TIME, "a number of steps")

    def dwell_times(self, value: Any, read: Callable[[Any], Rational]) -> dict[str, Rational]:
        """One time for all modes, or an object with one for each."""
        if type(value) is dict:
            return {mode: read(time) for mode, time in self.by_mode(value, "the dwell times")}
        return dict.fromkeys(self.centres, read(value))


def nonnegative_time(value: Any) -> Rational:
    time = number(value, "a time")
    expect(0 <= time <= strict.MAX_TIME, "a time must be from 0 to 1e60")
    return time


def read_problem(value: Any) -> Problem:
    time_key = [key for key in ("time", "sample_time") if type(value) is dict and key in value][:1]
    modes, pairs, *_ = fields(value, ["modes", "edges", *time_key], "the problem")
    expect(value.get("time", "continuous") == "continuous", '"time" must be "continuous" or absent')
    expect(
        type(modes) is dict and 0 < len(modes) <= strict.MAX_MODES, f"there must be 1 to {strict.MAX_MODES} named modes"
    )
    size = len(items(next(iter(modes.values())), 1, strict.MAX_DIMENSION, "a mode"))
    known: dict[str, Entry] = {}
    boxes = {name(mode): read_matrix(rows, size, "a mode", known) for mode, rows in modes.items()}
    centres = {mode: [[centre for centre, _ in row] for row in box] for mode, box in boxes.items()}
    radii = {mode: [[radius for _, radius in row] for row in box] for mode, box in boxes.items()}
    sample_time = read_sample_time(value["sample_time"]) if "sample_time" in value else None
    return Problem(size, centres, radii, read_edges(pairs, modes), "time" in value, sample_time)


def read_matrix(value: Any, size: int, what: str, known: dict[str, Entry]) -> list[list[Entry]]:
    """`known` holds the entries read so far, so that each text is parsed once."""
    rows = square(value, size, what)
    for row in rows:
        for text in row:
            if type(text) is not str or text not in known:
                known[text] = parse_entry(text)
    return [[known[text] for text in row] for row in rows]


def read_edges(value: Any, modes: dict[str, Any]) -> list[Edge]:
    pairs = [items(pair, 2, 2, "an edge") for pair in items(value, 0, strict.MAX_ITEMS, "the edges")]
    edges = [(name(i), name(j)) for i, j in pairs]
    expect(all(i in modes and j in modes and i != j for i, j in edges), "an edge must join two different modes")
    expect(len(set(edges)) == len(edges), "an edge is listed twice")
    return edges


def read_sample_time(value: Any) -> Tree:
    time, radius = parse_entry(value)
    expect(radius == 0 and enclose(time, 0)[0] > 0, "the sample time must be positive and certain")
    return time
