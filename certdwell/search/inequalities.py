"""One ellipsoid for each state, from a semidefinite program: with a move for each step, the usual LMI."""

from dataclasses import replace

import numpy as np

from ..model.moves.graph import MoveGraph, Sampled
from ..numerics.fixed import Array
from ..numerics.sdp import Inequality, pulled_back, sdp_cost, widest_margin
from .budget import Budget
from .ellipsoids import scaled_balls
from .links import Ellipsoids, LinkArcs, LinkSamples, attended

SOLVES = 3  # a margin too small to read is solved for again, in the bases that it gave
SOLVES_WITH_SAMPLES = 8
READABLE_MARGIN = 1e-5
LEAST_SQUARE = 1e-9


def solve_cost(graph: MoveGraph, sampled: Sampled) -> float:
    return sdp_cost(graph.size, _coupled(graph), attended(sampled, graph.states))


def _coupled(graph: MoveGraph) -> int:
    """The states on the way from a start only form chains, which cost the solver little."""
    return min(graph.states, 3 * len(graph.starts))


def solve_inequalities(graph: MoveGraph, sampled: Sampled, budget: Budget) -> Ellipsoids | None:
    """Ellipsoids in which every sample contracts. Samples join the program as they turn out to be the worst."""
    ellipsoids = scaled_balls(graph, sampled)
    every, bases = LinkSamples(ellipsoids, sampled), ellipsoids.bases
    arcs, rate = every.worst(bases, budget)
    whole = len(arcs.links) == len(every.all.links) and not any(span.units for span in graph.spans)
    for _ in range(SOLVES if whole else SOLVES_WITH_SAMPLES):
        margin, bases = _solve(graph, arcs, bases, budget)
        if margin < -READABLE_MARGIN:
            return None
        worst, rate = every.worst(bases, budget)
        if rate < min(0.0, every.rates(arcs, bases).max() / 2):
            break
        if budget.left() < 0:
            return None
        arcs = arcs.then(worst)
    return replace(ellipsoids, bases=bases, rate=rate) if rate < 0 else None


def _solve(graph: MoveGraph, arcs: LinkArcs, bases: Array, budget: Budget) -> tuple[float, Array]:
    """The program is posed in the given bases, which precondition it.

    A move's margin is measured against what could be lost in its time, so that short moves count as much as long ones,
    and slow modes as much as fast ones.
    """
    identity = np.eye(graph.size)
    same = pulled_back(identity, identity)
    moved = np.linalg.inv(bases)[arcs.targets] @ arcs.matrices @ bases[arcs.sources]
    inequalities: list[Inequality] = []
    unbounded = set(range(graph.states))  # the states whose forms nothing else keeps positive
    for row, matrix in enumerate(moved):
        source, target, move = int(arcs.sources[row]), int(arcs.targets[row]), arcs.moves[row]
        slope = graph.span(move).motion.slope
        decay = max(-slope, graph.scale) if source == target else graph.scale
        slowness = min(2 * decay * arcs.weights[row], 1.0)
        if graph.limits[move]:
            inequalities.append([(source, -pulled_back(matrix, identity) / decay)])
        elif source == target:
            inequalities.append([(source, (same - pulled_back(matrix, matrix)) / slowness)])
        else:
            inequalities.append([(source, same / slowness), (target, -pulled_back(matrix, matrix) / slowness)])
        if source == target and slope < 0 and graph.change_numbers[move] == 0:
            unbounded.discard(source)
    inequalities += [[(state, same)] for state in sorted(unbounded)]

    budget.spend(sdp_cost(graph.size, _coupled(graph), len(inequalities)))
    margin, forms = widest_margin(graph.size, graph.states, inequalities, budget.seconds())
    squares, axes = np.linalg.eigh(forms)
    return margin, bases @ (axes / np.sqrt(np.maximum(squares, LEAST_SQUARE))[:, None, :])
