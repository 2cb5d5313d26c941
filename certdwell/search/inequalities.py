"""One ellipsoid for each state, from a semidefinite program: with a move for each step, the usual LMI."""

from dataclasses import replace

import numpy as np

from ..model.moves.graph import MoveGraph, Sampled
from ..numerics.fixed import Array
from ..numerics.sdp import Inequality, pulled_back, sdp_cost, widest_margin
from .budget import Budget
from .ellipsoids import WORST_SAMPLES, Ellipsoids, LinkSamples, scaled_balls

SOLVES = 3  # a margin too small to read is solved for again, in the bases that it gave
SOLVES_WITH_SAMPLES = 8
READABLE_MARGIN = 1e-5
LEAST_SQUARE = 1e-9


def solve_cost(graph: MoveGraph, sampled: Sampled) -> float:
    inequalities = np.minimum(np.bincount(sampled.moves), 2 * WORST_SAMPLES).sum()
    return sdp_cost(graph.size, graph.states, int(inequalities))


def solve_inequalities(graph: MoveGraph, sampled: Sampled, budget: Budget) -> Ellipsoids | None:
    """Ellipsoids in which every sample contracts. Samples join the program as they turn out to be the worst."""
    ellipsoids = scaled_balls(graph, sampled)
    every, slopes = LinkSamples(ellipsoids, sampled), graph.limits[sampled.moves]
    bases, rows = ellipsoids.bases, np.zeros(0, dtype=int)
    rates = every.rates(bases, slopes)
    for _ in range(SOLVES if every.few else SOLVES_WITH_SAMPLES):
        rows = np.union1d(rows, every.worst(rates))
        margin, bases = _solve(graph, sampled, rows, bases, budget)
        if margin < -READABLE_MARGIN:
            return None
        rates = every.rates(bases, slopes)
        if rates.max() < min(0.0, rates[rows].max() / 2):
            break
        if budget.left() < 0:
            return None
    return replace(ellipsoids, bases=bases, rate=float(rates.max())) if rates.max() < 0 else None


def _solve(graph: MoveGraph, sampled: Sampled, rows: Array, bases: Array, budget: Budget) -> tuple[float, Array]:
    """The program is posed in the given bases, which precondition it.

    The margin of a move back to its own state is measured against its mode's own decay, so that slow modes count as
    much as fast ones.
    """
    identity = np.eye(graph.size)
    same = pulled_back(identity, identity)
    moved = np.linalg.inv(bases)[sampled.targets[rows]] @ sampled.scaled[rows] @ bases[sampled.sources[rows]]
    inequalities: list[Inequality] = []
    unbounded = set(range(graph.states))  # the states whose forms nothing else keeps positive
    for row, matrix in zip(rows.tolist(), moved, strict=True):
        source, target, move = int(sampled.sources[row]), int(sampled.targets[row]), sampled.moves[row]
        slope = graph.span(move).motion.slope
        decay = max(-slope, graph.scale) if source == target else graph.scale
        slowness = min(2 * decay * sampled.weights[row], 1.0)
        if graph.limits[move]:
            inequalities.append([(source, -pulled_back(matrix, identity) / decay)])
        elif source == target:
            inequalities.append([(source, (same - pulled_back(matrix, matrix)) / slowness)])
        else:
            inequalities.append([(source, same), (target, -pulled_back(matrix, matrix))])
        if source == target and slope < 0 and graph.change_numbers[move] == 0:
            unbounded.discard(source)
    inequalities += [[(state, same)] for state in sorted(unbounded)]

    budget.spend(sdp_cost(graph.size, graph.states, len(inequalities)))
    margin, forms = widest_margin(graph.size, graph.states, inequalities, budget.seconds())
    squares, axes = np.linalg.eigh(forms)
    return margin, bases @ (axes / np.sqrt(np.maximum(squares, LEAST_SQUARE))[:, None, :])
