"""Improving a closed walk: the corner of each step, and the length of each stay."""

import math

import numpy as np

from ..model.moves.graph import MoveGraph, Step
from ..model.moves.spans import Sampling, Span
from ..model.moves.uncertainty import CENTRE
from ..numerics.fixed import Array
from .budget import Budget
from .walks import CLEAR, TINY, Walk, log_radii, product_of, walk_along

SCAN = Sampling(turn=0.25, times=1500, members=1)
SHORTLIST = 4  # of the scanned times, which get their eigenvalues
FEW_TIMES = 24  # of a range, which then all get theirs
NUDGES = np.outer([1.0, -1.0], 0.6 ** np.arange(0, 24, 2.0)).ravel()  # in radians
MOST_STEPS = 2000
MOST_STAYS = 64
LEAST_GAIN = 1e-4  # of a sweep, as a share of what the walk is short of growing or has to spare
SHORTER_TIMES = 30  # that are tried for a stay

Scans = dict[Span, tuple[Array, Array]]


def polish(graph: MoveGraph, walk: Walk, sweeps: int, budget: Budget, enough: float = math.inf) -> Walk:
    """Goes round the walk until it grows by `enough`, or stops improving."""
    ranged = [k for k, step in enumerate(walk.steps) if graph.span(step.move).units]
    cornered = any(step.member != CENTRE for step in walk.steps)
    scans: Scans = {}
    for _ in range(sweeps if len(walk.steps) <= MOST_STEPS else 0):
        before = walk.growth
        if cornered and walk.growth <= enough:
            walk = max(walk, _with_best_corners(graph, walk, budget), key=lambda own: own.growth)
        if 0 < len(ranged) <= MOST_STAYS and walk.growth <= enough:
            walk = _with_best_times(graph, walk, ranged, scans, enough, budget)
        if not walk.growth - before > LEAST_GAIN * abs(before) + 1e-12 or (len(ranged) == 1 and not cornered):
            break
    return walk


def shortened(graph: MoveGraph, walk: Walk, budget: Budget) -> Walk:
    """With whole stays cut back for as long as the walk still grows, since it is then easier to read."""
    steps = list(walk.steps)
    for k, step in enumerate(steps if len(steps) <= SHORTER_TIMES else ()):
        span = graph.span(step.move)
        if span.whole_units and step.time > span.time and len(steps) > 1:
            rest, log = product_of(*graph.matrices(steps[k + 1 :] + steps[:k]))
            times = span.within(span.time + np.arange(min(step.time - span.time, SHORTER_TIMES)))
            flows, logs = span.matrices(times, [step.member])
            growing = times[log + logs + log_radii(rest @ graph.change(step.move) @ flows) > 100 * CLEAR]
            steps[k] = step._replace(time=float(growing[0])) if len(growing) else step
    return walk if steps == list(walk.steps) else walk_along(graph, steps, budget)


def _with_best_corners(graph: MoveGraph, walk: Walk, budget: Budget) -> Walk:
    """Each step takes the corner that pushes the state furthest along what the rest of the walk amplifies."""
    budget.spend(len(walk.steps) * 6e-5)
    matrices, logs = graph.matrices(walk.steps)
    left, right = _eigenvectors(product_of(matrices, logs)[0])
    lefts = [left]
    for matrix in matrices[:0:-1]:
        lefts.append(_unit(lefts[-1] @ matrix))
    steps = []
    for step, later in zip(walk.steps, reversed(lefts), strict=True):
        span, change = graph.span(step.move), graph.change(step.move)
        ahead = later @ change
        phase = np.conj(ahead @ span.flow(step.time, step.member) @ right)
        member = span.member_toward(np.outer(ahead * phase, right).real, step.time)
        right = _unit(change @ (span.flow(step.time, member) @ right))
        steps.append(step._replace(member=member))
    return walk if tuple(steps) == walk.steps else walk_along(graph, steps, budget)


def _with_best_times(
    graph: MoveGraph, walk: Walk, ranged: list[int], scans: Scans, enough: float, budget: Budget
) -> Walk:
    """One stay at a time."""
    steps, growth = list(walk.steps), walk.growth
    matrices, logs = graph.matrices(steps)
    for k in ranged:
        budget.spend(3e-4 + 2e-5 * graph.size**2 + 2e-6 * len(steps))
        span, change, others = graph.span(steps[k].move), graph.change(steps[k].move), np.arange(k + 1 - len(steps), k)
        rest, log = product_of(matrices[others], logs[others]) if len(others) else (np.eye(graph.size), 0.0)
        times = _times_to_try(span, steps[k], rest @ change, scans)
        flows, own_logs = span.matrices(times, [steps[k].member])
        growths = log + own_logs + log_radii(rest @ change @ flows)
        best = int(np.argmax(growths))
        steps[k], growth = steps[k]._replace(time=float(times[best])), float(growths[best])
        matrices[k], logs[k] = change @ flows[best], own_logs[best]
        if growth > enough:
            break
    return Walk(tuple(steps), growth, sum(map(graph.weight, steps)))


def _times_to_try(span: Span, step: Step, rest: Array, scans: Scans) -> Array:
    """Those near the step's own, and those of the whole range that look best to first order."""
    if span.whole_units and span.units < FEW_TIMES:
        return span.time + np.arange(span.units + 1.0)
    if span not in scans:
        scanned = span.sample_times(SCAN)
        scans[span] = scanned, span.matrices(scanned, [CENTRE])[0]
    scanned, flows = scans[span]
    left, right = _eigenvectors(rest @ span.flow(step.time, step.member))
    guesses = np.log(np.abs(flows @ right @ (left @ rest)) + TINY) + span.motion.slope * scanned
    nudged = step.time + NUDGES / span.motion.dynamics.speed
    own = [step.time - 1, step.time, step.time + 1] if span.whole_units else [span.time, step.time]
    return span.within(np.concatenate([own, nudged, scanned[np.argsort(-guesses)[:SHORTLIST]]]))


def _eigenvectors(matrix: Array) -> tuple[Array, Array]:
    """The left and the right one of the largest eigenvalue."""
    both = np.nan_to_num(np.array([matrix.T, matrix]), posinf=0.0, neginf=0.0)
    values, vectors = np.linalg.eig(both)
    right = int(np.argmax(np.abs(values[1])))
    left = int(np.argmin(np.abs(values[0] - values[1, right])))
    return vectors[0, :, left], vectors[1, :, right]


def _unit(vector: Array) -> Array:
    return np.asarray(vector / (np.abs(vector).max() + TINY))
