"""Improving a closed walk, one step at a time: its length of stay, and its corner."""

import math

import numpy as np

from ..model.moves.graph import MoveGraph, Step
from ..model.moves.spans import Sampling, Span
from ..model.moves.uncertainty import CENTRE
from ..numerics.fixed import Array
from .budget import Budget
from .walks import CLEAR, TINY, Walk, log_radii, normalised, product_of, walk_along

SCAN = Sampling(turn=0.25, times=1500, members=1)
SHORTLIST = 4  # of the scanned times, which get their eigenvalues
NUDGES = np.outer([1.0, -1.0], 0.6 ** np.arange(0, 24, 2.0)).ravel()  # in radians
MOST_STEPS = 600
SHORTER_TIMES = 30  # that are tried for a stay


def polish(graph: MoveGraph, walk: Walk, sweeps: int, budget: Budget, enough: float = math.inf) -> Walk:
    """Goes round the walk until it grows by `enough`, or stops improving."""
    steps, growth = list(walk.steps), walk.growth
    spans = [graph.span(step.move) for step in steps]
    free = [span.units > 0 or step.member != CENTRE for span, step in zip(spans, steps, strict=True)]
    if growth > enough or not any(free) or len(steps) > MOST_STEPS:
        return walk
    matrices, logs = graph.matrices(steps)
    scans: dict[Span, tuple[Array, Array]] = {}
    for _ in range(sweeps):
        before = growth
        laters, later_logs = _later_products(matrices, logs)
        earlier, earlier_log = np.eye(graph.size), 0.0
        for k, span in enumerate(spans):
            if free[k] and growth <= enough:
                budget.spend(3e-4 + 3e-5 * graph.size**2)
                rest = earlier @ laters[k] @ graph.change(steps[k].move)
                steps[k], flow, logs[k], own = _best_step(span, steps[k], rest, scans)
                matrices[k] = graph.change(steps[k].move) @ flow
                growth = own + earlier_log + later_logs[k]
            earlier, taken = normalised(matrices[k] @ earlier)
            earlier_log += logs[k] + float(taken)
        if growth > enough or growth < before + 1e-7 * abs(before) + 1e-12:
            break
    return Walk(tuple(steps), float(growth), sum(map(graph.weight, steps)))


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


def _later_products(matrices: Array, logs: Array) -> tuple[list[Array], list[float]]:
    """For each step, the product of those after it."""
    products, sums = [np.eye(matrices.shape[-1])], [0.0]
    for matrix, log in zip(matrices[:0:-1], logs[:0:-1], strict=True):
        product, taken = normalised(products[-1] @ matrix)
        products.append(product)
        sums.append(sums[-1] + log + float(taken))
    return products[::-1], sums[::-1]


def _best_step(
    span: Span, step: Step, rest: Array, scans: dict[Span, tuple[Array, Array]]
) -> tuple[Step, Array, float, float]:
    """The step that makes `rest @ flow` grow most; its flow, the flow's log factor, and the logarithm of the growth."""
    times = np.array([step.time])
    gradient = _gradient(rest, span.matrices(times, [step.member])[0][0])
    if span.units:
        if span not in scans:
            scanned = span.sample_times(SCAN)
            scans[span] = scanned, span.matrices(scanned, [CENTRE])[0]
        scanned, flows = scans[span]
        guesses = np.log(np.abs(np.einsum("kij,ij->k", flows, gradient)) + TINY) + span.motion.slope * scanned
        nudged = step.time + NUDGES / span.motion.dynamics.speed
        others = [step.time - 1, step.time + 1] if span.whole_units else [span.time]
        times = span.within(np.concatenate([times, nudged, others, scanned[np.argsort(-guesses)[:SHORTLIST]]]))
    members = list(dict.fromkeys([step.member, span.member_toward(gradient.real, step.time)]))
    flows, logs = span.matrices(times, members)
    growths = logs + log_radii(rest @ flows)
    best = int(np.argmax(growths))
    chosen = Step(step.move, float(times[best // len(members)]), members[best % len(members)])
    return chosen, flows[best], float(logs[best]), float(growths[best])


def _gradient(rest: Array, flow: Array) -> Array:
    """Of the logarithm of the largest eigenvalue of `rest @ flow` with respect to the flow, up to a positive factor."""
    product = rest @ flow
    if not np.isfinite(product).all():
        return np.zeros_like(flow)
    values, vectors = np.linalg.eig(product)
    top = int(np.argmax(np.abs(values)))
    left = np.linalg.lstsq(vectors.T, np.eye(len(values))[top])[0]
    return np.asarray(np.outer(left @ rest, vectors[:, top]) * np.conj(values[top]))
