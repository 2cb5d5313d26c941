"""The problem that a certificate is about. Every obligation is derived from it."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cache
from typing import Any

from . import strict
from .expressions import Tree, enclose, parse_entry
from .strict import Rational, T, expect, fields, integer, items, name, number, square


@dataclass(frozen=True)
class Problem:
    dimension: int
    centres: dict[str, list[list[Tree]]]
    radii: dict[str, list[list[Rational]]]
    edges: list[tuple[str, str]]
    continuous: bool
    sample_time: Tree | None

    def per_mode(self, value: Any, read: Callable[[Any], T], what: str) -> dict[str, T]:
        return dict(zip(self.centres, map(read, fields(value, self.centres, what)), strict=True))

    def duration(self, value: Any) -> Rational:
        return nonnegative_time(value) if self.continuous else integer(value, 1, strict.MAX_TIME, "a number of steps")

    def dwell_times(self, value: Any, read: Callable[[Any], Rational]) -> dict[str, Rational]:
        """One time for all modes, or an object with one for each."""
        if type(value) is dict:
            return self.per_mode(value, read, "the dwell times")
        return dict.fromkeys(self.centres, read(value))


def nonnegative_time(value: Any) -> Rational:
    time = number(value, "a time")
    expect(0 <= time <= strict.MAX_TIME, "a time must be from 0 to 1e60")
    return time


def read_problem(value: Any) -> Problem:
    extra = [key for key in ("time", "sample_time") if type(value) is dict and key in value][:1]
    modes, pairs, *_ = fields(value, ["modes", "edges", *extra], "the problem")
    expect(value.get("time", "continuous") == "continuous", '"time" must be "continuous" or absent')
    expect(
        type(modes) is dict and 0 < len(modes) <= strict.MAX_MODES, f"there must be 1 to {strict.MAX_MODES} named modes"
    )
    size = len(items(next(iter(modes.values())), 1, strict.MAX_DIMENSION, "a mode"))
    known = cache(parse_entry)
    entries = {
        name(mode): [
            [known(x) if type(x) is str else parse_entry(x) for x in row] for row in square(rows, size, "a mode")
        ]
        for mode, rows in modes.items()
    }
    pairs = [items(pair, 2, 2, "an edge") for pair in items(pairs, 0, strict.MAX_ITEMS, "the edges")]
    edges = [(name(i), name(j)) for i, j in pairs]
    expect(all(i in modes and j in modes and i != j for i, j in edges), "an edge must join two different modes")
    expect(len(set(edges)) == len(edges), "an edge is listed twice")
    sample_time = None
    if "sample_time" in value:
        sample_time, radius = parse_entry(value["sample_time"])
        expect(radius == 0 and enclose(sample_time, 0)[0] > 0, "the sample time must be positive and certain")
    return Problem(
        size,
        {mode: [[x for x, _ in row] for row in rows] for mode, rows in entries.items()},
        {mode: [[r for _, r in row] for row in rows] for mode, rows in entries.items()},
        edges,
        "time" in value,
        sample_time,
    )
