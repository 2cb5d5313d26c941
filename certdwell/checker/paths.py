"""What the two rules about paths share: the graph of moves, its points between the classes' bases, and condition E1.

Both prove the one statement: every admissible signal has
|x(t)| <= overshoot * product over the modes of rate^(time in the mode) * price^(switches out of it) * |x(0)|.
"""

from collections.abc import Callable, Iterator
from itertools import islice
from math import gcd
from typing import Any, Generic, NamedTuple

from . import moves, work
from .balls import Ball
from .moves import Class, Move, Range
from .norms import Mode, Norm, enclose_matrix, read_precision
from .points import Curve, Flow, Plan, f1_frame_bounds_the_growth
from .problem import Problem, Window
from .strict import MAX_ITEMS, Rational, T, expect, fields, integer, items, number

RULES = ("path-trees", "path-hulls")
KEYS = ("rule", "precision", "plans", "classes")
MAX_PART = 200  # a part is at most 2^200 units long
MAX_INTEGER = (1 << 63) - 1


class Envelope(NamedTuple):
    overshoot: Rational
    rates: dict[str, Rational]
    prices: dict[str, Rational]


class Gauge(NamedTuple):
    """E1 for one pause: a node X, in the coordinates of its class, must have |matrix X| <= bound."""

    matrix: Ball
    bound: Rational


def read_integers(value: Any, what: str) -> list[int]:
    values = items(value, 0, MAX_ITEMS, what)
    are_short = set(map(type, values)) <= {int} and max(map(abs, values), default=0) <= MAX_INTEGER
    expect(are_short, f"{what} must hold integers below 2^63 in size")
    return values


def read_plan(problem: Problem, name: str, value: Any, bits: int) -> Plan:
    keys = ("frame", "growth", "cover", "legs", "tail", "step")
    frame, growth, cover, legs, tail, step = fields(value, keys, "a plan")
    mode = Mode(problem, name, Norm(frame, problem.dimension, bits))
    expect(cover in ("ball", "corners"), 'a cover must be "ball" or "corners"')
    expect(cover == "ball" or mode.has_corners, f"mode {name} has no corners, or too many")
    return Plan(mode, number(growth, "a growth"), cover == "corners", moves.read_cuts(problem, legs, tail, step))


class Graph:
    """The classes of a proof, with their moves."""

    def __init__(self, problem: Problem, proof: Any, windows: dict[str, Window], envelope: Envelope) -> None:
        self.problem, self.envelope = problem, envelope
        self.bits = read_precision(proof["precision"])
        plans = {
            mode: read_plan(problem, mode, plan, self.bits)
            for mode, plan in problem.by_mode(proof["plans"], "the plans")
        }
        for plan in plans.values():
            f1_frame_bounds_the_growth(plan)
        states = moves.states_of(problem, windows, {mode: plan.cuts for mode, plan in plans.items()})
        self.classes = moves.merge(states, proof["classes"], envelope.prices)
        self.flows = {mode: Flow(plan, envelope.rates[mode]) for mode, plan in plans.items()}
        self.curves: dict[tuple[str, Range], Curve] = {}

    def for_each_class(self, value: Any, what: str) -> list[Any]:
        return items(value, len(self.classes), len(self.classes), f"{what} of the classes")

    def curve(self, mode: str, times: Range) -> Curve:
        if (mode, times) not in self.curves:
            self.curves[mode, times] = Curve(self.flows[mode], times)
        return self.curves[mode, times]

    def e1_gauges(self, merged: Class, norm: Norm) -> list[Gauge]:
        """A signal that stops in a state is within the overshoot: K(pause) |W| |inverse(W) X| <= overshoot.

        That implies |X| <= overshoot, which is all that a state with no pause needs.
        """
        gauges = []
        for mode, pause in merged.pauses.items():
            flow = self.flows[mode]
            frame = flow.mode.norm
            stretch = flow.swelling(pause) * frame.basis.sharp_norm_upper_bound()
            gauges.append(Gauge(frame.inverse @ norm.basis, work.quotient(self.envelope.overshoot, stretch)))
        return gauges or [Gauge(norm.basis, self.envelope.overshoot)]


class Crossing(Generic[T]):
    """A move's points, from the coordinates of its source class to those of its target, as `prepare` leaves them."""

    def __init__(self, graph: Graph, move: Move, source: Norm, target: Norm, prepare: Callable[[Ball], T]) -> None:
        self.move, self.prepare = move, prepare
        self.flow = graph.flows[move.mode]
        frame, price = self.flow.mode.norm, graph.envelope.prices[move.mode]
        self.before = frame.inverse @ source.basis
        after = target.inverse
        if move.reset is not None:
            after @= enclose_matrix(graph.problem.resets[move.reset], graph.bits)
        after @= frame.basis
        self.after = after.times(work.quotient(1, price)) if move.leaves and price != 1 else after
        self.curve = None if move.times is None else graph.curve(move.mode, move.times)
        self.first = self.finished(self.flow.euler_points() if self.curve is None else self.curve.end_points(0, 1))
        # Many nodes cut a range alike, wholly or in part. Positions are kept as shares of the range in lowest terms.
        self.by_parts: dict[tuple[int, ...], list[T]] = {}
        self.by_position: dict[tuple[int, int, int], list[T]] = {}

    def finished(self, points: list[Ball]) -> list[T]:
        return [self.prepare(self.after @ point @ self.before) for point in points]

    def points(self, evidence: Iterator[int]) -> list[T]:
        """All the points, in order. If the move has a range of times, its parts are taken from the evidence."""
        if self.curve is None or not self.curve.length:
            return self.first
        count = integer(next(evidence, None), 1, MAX_ITEMS, "the number of parts")
        parts = tuple(islice(evidence, count))
        expect(len(parts) == count, "the evidence ends within the parts of a range")
        if parts not in self.by_parts:
            self.by_parts[parts] = self.cut(self.curve, parts)
        return self.by_parts[parts]

    def cut(self, curve: Curve, parts: tuple[int, ...]) -> list[T]:
        widths = [1 << integer(part, 0, MAX_PART, "a part") for part in parts]
        total, continuous = sum(widths), self.flow.problem.continuous
        expect(continuous or total == curve.length, "the parts must add up to the steps of their range")
        unit = work.quotient(curve.length, total) if continuous else 1
        points, reached = list(self.first), 0
        for width in widths:
            if continuous or width > 1:
                points += self.at(curve, reached, width, total, unit)
            reached += width
            points += self.at(curve, reached, 0, total, unit)
        return points

    def at(self, curve: Curve, units: int, width: int, total: int, unit: Rational) -> list[T]:
        """The control points of the part of this width that starts here, or with no width the end points."""
        common = gcd(units, width, total)
        position = units // common, width // common, total // common
        if position not in self.by_position:
            points = curve.control_points(units, width, unit) if width else curve.end_points(units, unit)
            self.by_position[position] = self.finished(points)
        return self.by_position[position]


def crossings(graph: Graph, source: int, norms: list[Norm], prepare: Callable[[Ball], T]) -> list[Crossing[T]]:
    return [Crossing(graph, move, norms[source], norms[move.target], prepare) for move in graph.classes[source].moves]


def described(source: int, move: Move) -> str:
    action = "the Euler move of" if move.times is None else "leaving" if move.leaves else "going on in"
    return f"{action} mode {move.mode}, from class {source} to class {move.target},"
