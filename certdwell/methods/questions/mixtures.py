"""What a few closed walks say about average dwell times.

Long repeats of several walks come near any mixture of them. So the walks refute an average if some mixture grows
while switching slowly enough, and otherwise there are losses and prices that none of them beats. Both are linear
programs, each the dual of the other.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from ...model.moves.signals import Signal
from ...numerics.fixed import Array

LOSS_CEILING = 4.0  # times the fastest mode's spare loss


@dataclass(frozen=True, eq=False)
class Point:
    """A periodic signal. Times and switches are summed over each group of modes that has an average of its own."""

    signal: Signal
    growth: float  # against the required rate
    times: Array
    switches: Array


def _columns(points: Sequence[Point]) -> tuple[Array, Array, Array]:
    """Scaled so that each point takes about one unit of time."""
    scales = np.array([1 / point.times.sum() for point in points])
    growths, times, switches = (
        np.array([getattr(point, key) for point in points]) for key in ("growth", "times", "switches")
    )
    return growths * scales, times * scales[:, None], switches * scales[:, None]


def _maximise(gains: Array, below: Array, limits: Array, bounds: Any = (0, None)) -> Array | None:
    """None if there is no maximum."""
    from scipy.optimize import linprog  # slow to load, and only averages need it

    solved = linprog(-gains, below, limits, bounds=bounds)
    return np.asarray(solved.x) if solved.status == 0 else None


def needed_average(points: Sequence[Point], averages: Array, group: int) -> float:
    """The longest mean stay in one group with which some mixture grows, while the other groups keep their averages."""
    if not any(point.growth > 0 for point in points) or not any(point.switches[group] for point in points):
        return 0.0
    growths, times, switches = _columns(points)
    others = np.delete(averages * switches - times, group, axis=1)
    below = np.vstack([-growths / np.abs(growths).max(), others.T, switches[:, group] / switches[:, group].max()])
    amounts = _maximise(times[:, group], below, np.eye(len(below))[-1])
    return np.inf if amounts is None else float(amounts @ times[:, group] / switches[:, group].max())


def growing_mixture(points: Sequence[Point], averages: Array) -> Array | None:
    """For each point how often to repeat it, in some proportion, so that the whole grows and keeps the averages."""
    growths, times, switches = _columns(points)
    below = np.vstack([(averages * switches - times).T, np.ones(len(points))])
    amounts = _maximise(growths / (np.abs(growths).max() or 1), below, np.eye(len(below))[-1])
    if amounts is None or not amounts @ growths > 0:
        return None
    return np.asarray(amounts / [point.times.sum() for point in points])


def best_losses(points: Sequence[Point], averages: Array, scale: float) -> tuple[Array, float]:
    """The loss to ask of each group, whose price is then exp(loss * average), and the room that the points leave."""
    if not points:  # no mode can be held for ever, and no signal has been tried yet
        return np.full(len(averages), scale), 0.0
    growths, times, switches = _columns(points)
    credits = averages * switches
    below = np.column_stack([times - credits, (times + credits).sum(axis=1)])
    bounds = [(0, LOSS_CEILING)] * len(averages) + [(None, LOSS_CEILING)]
    # Of losses that leave as much room, the greater make the smaller prices suffice for signals not yet known.
    gains = np.append(np.full(len(averages), 1e-6), 1.0)
    solution = _maximise(gains, below, -growths / scale, bounds)
    return (np.zeros(len(averages)), 0.0) if solution is None else (solution[:-1] * scale, float(solution[-1]) * scale)
