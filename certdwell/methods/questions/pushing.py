"""Pushing a growing signal as far as it will go: to longer stays, or to shorter ones."""

from collections.abc import Callable
from dataclasses import dataclass
from fractions import Fraction

from ...model.moves.builder import Builder
from ...model.moves.graph import MoveGraph
from ...model.moves.graphs import Graphs
from ...model.moves.regimes import Regime
from ...model.moves.signals import Signal, signal_of
from ...numerics.decimals import round_down
from ...search.budget import Budget
from ...search.polishing import polish, shortened
from ...search.walks import CLEAR, Walk, one_period, walk_along
from ..claims.signals import Witness
from ..task import Time

PLAIN_GROWTH = 100 * CLEAR
SWEEPS = 6
MOST_TRIES = 400
TIME_DIGITS = 7
# Beyond any of these a claim is checked before the search builds on it.
SKEWED_BITS = 12
SLOW_SCALE = 1e-3
SLIGHT_GROWTH = 1e-4
MANY_STAYS = 8


@dataclass(frozen=True)
class Axis:
    """Values that grow as the admissible signals get fewer."""

    regime: Callable[[Time], Regime]
    value_of: Callable[[Signal], Time]  # the greatest that admits the signal
    last: Time
    #: Of real values, the share that is worth telling apart. None for whole numbers.
    resolution: float | None


def short_value(value: float | Fraction, digits: int = TIME_DIGITS) -> Fraction:
    return Fraction(round_down(value, digits))


def push(builder: Builder, axis: Axis, graph: MoveGraph, walk: Walk, budget: Budget) -> tuple[MoveGraph, Walk]:
    """A walk like this one that still grows at as great a value as can be found, and its graph."""
    signal = signal_of(graph, walk.steps)
    low = axis.value_of(signal)
    high: Time | None = None
    step = _grain(axis, low) * (1 if axis.resolution is None else 64)
    for _ in range(MOST_TRIES):
        if low >= axis.last or (high is not None and high - low <= _grain(axis, low)):
            break
        middle = low + step if high is None else Fraction(low + high, 2)
        value = min(axis.last, int(middle // 1) if axis.resolution is None else short_value(middle))
        if value <= low:
            break
        graphs = Graphs(builder, axis.regime(value))
        steps = graphs.steps_like(signal)
        moved = steps and polish(
            graphs.signals, walk_along(graphs.signals, steps, budget), SWEEPS, budget, PLAIN_GROWTH
        )
        if moved and moved.growth > PLAIN_GROWTH:
            graph, walk = graphs.signals, moved
            signal = signal_of(graph, walk.steps)
            low = max(value, axis.value_of(signal))
            step = 2 * step if axis.resolution is None else 4 * step
            high = None if high is not None and low >= high else high
        else:
            high = value
    return graph, walk


def _grain(axis: Axis, value: Time) -> Time:
    return 1 if axis.resolution is None else max(value, -value) * Fraction(axis.resolution)


def witness_of(graph: MoveGraph, walk: Walk, rate: Fraction, budget: Budget, unbounded: int | None = None) -> Witness:
    """The graph's regime must have this rate, and no prices."""
    walk = one_period(shortened(graph, walk, budget) if walk.grows and unbounded is None else walk)
    signal = signal_of(graph, walk.steps)
    doubtful = (
        graph.condition_bits > SKEWED_BITS
        or graph.scale < SLOW_SCALE
        or walk.growth < SLIGHT_GROWTH
        or len(walk.steps) > MANY_STAYS
    )
    return Witness(signal, rate, walk.growth, 4 * graph.condition_bits, doubtful, unbounded)
