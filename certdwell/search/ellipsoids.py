"""Fitting ellipsoids: a descent makes the worst link contract as fast as it can.

Where two hard links end in one ellipsoid, splitting it gives each its own, so that the norms come to depend on the
path taken, but only where that helps.
"""

import math
from dataclasses import replace

import numpy as np

from ..graphs.digraph import Digraph
from ..graphs.howard import maximum_cycle_ratio
from ..model.moves.graph import MoveGraph, Sampled
from ..numerics.arcs import Arcs, evaluation_cost
from ..numerics.blur import norms
from ..numerics.descent import Enough, descend, soft_maximum
from ..numerics.fixed import Array
from .balancing import Balancer
from .budget import Budget
from .links import Ellipsoids, LinkArcs, LinkSamples
from .walks import TINY

REFRESHES = 5  # of the samples that a descent attends to
#: The squarings of each round of balancing. The rate is measured after each group.
BALANCING = ((), (0, 1, 1), (2, 2, 2), (3, 3, 3), (3, 3, 3), (4, 4, 4, 4), (4, 4, 4, 4), (5, 5, 5, 5))
BALANCING_MOMENTUM = 0.6
HANDICAP = 1.2  # times the goal, by which long moves are held to more than short ones
MOST_SCALED_MOVES = 20_000
UNITS = 1e9  # to a logarithm's 1, for the integers of the cycle mean
LARGEST_LOG_SCALE = 230.0
MOST_OPTIONS = 32
LEAST_STRAIN = 1e-4  # of the mean, below which a link is not worth an ellipsoid of its own


def scaled_balls(graph: MoveGraph, sampled: Sampled) -> Ellipsoids:
    """The frames themselves, rescaled so that the moves between states share their cycles' gains evenly."""
    between = np.nonzero(sampled.sources != sampled.targets)[0]
    between = between[np.unique(sampled.moves[between], return_index=True)[1]]
    bases = np.tile(np.eye(graph.size), (graph.states, 1, 1))
    if 0 < len(between) <= MOST_SCALED_MOVES:
        gains = np.log(norms(sampled.matrices[between]) + TINY) + sampled.logs[between]
        digraph = Digraph(graph.states, sampled.sources[between].tolist(), sampled.targets[between].tolist())
        bases *= even_scales(digraph, gains, graph.scale * sampled.weights[between])[:, None, None]
    return Ellipsoids.one_a_state(sampled, bases)


def even_scales(digraph: Digraph, gains: Array, losses: Array) -> Array:
    """A scale for each node, with which no arc gains more than the worst cycle's mean, nor loses more than it must."""
    weights = np.ceil(np.clip(gains, -70.0, 460.0) * UNITS).astype(np.int64).tolist()
    mean = maximum_cycle_ratio(digraph, weights, [1] * len(weights))
    aims = -np.minimum(losses, 20.0) * UNITS
    if mean.ratio is not None:
        aims[digraph.inner] = np.maximum(aims[digraph.inner], math.ceil(mean.ratio))
    costs = [weight - math.ceil(aim) for weight, aim in zip(weights, aims.tolist(), strict=True)]
    levels = np.array(mean.least_potentials(costs, [0] * digraph.size), dtype=float)
    return np.asarray(np.exp(-np.minimum(levels / UNITS, LARGEST_LOG_SCALE)))


def balance(ellipsoids: Ellipsoids, sampled: Sampled, goal: float, budget: Budget) -> Ellipsoids:
    """A rough and quick `fit`."""
    every = LinkSamples(ellipsoids, sampled)
    arcs = every.all if every.few else every.worst(ellipsoids.bases, budget)[0]
    handicap = np.minimum(-HANDICAP * goal * arcs.weights, 100)
    matrices = arcs.matrices * np.exp(handicap)[:, None, None]
    balancer = Balancer(arcs.sources, arcs.targets, matrices, ellipsoids.bases, BALANCING_MOMENTUM)
    best, bases = math.inf, ellipsoids.bases
    for rounds in BALANCING:
        for squarings in rounds:
            balancer.round(squarings)
        budget.spend(len(rounds) * balancer.cost)
        rate = float(((np.log(balancer.squared_norms() + TINY) / 2 - handicap) / arcs.weights).max())
        if rate < best:
            best, bases = rate, balancer.bases
        if rate < goal:
            break
    return replace(ellipsoids, bases=bases, rate=best if every.few else every.worst(bases, budget)[1])


def fit(
    ellipsoids: Ellipsoids,
    sampled: Sampled,
    scale: float,
    sharpness: float,
    evaluations: int,
    goal: float,
    budget: Budget,
) -> Ellipsoids:
    """Descends until the rate is below the goal. `scale` is the size of a difference in rate that matters."""
    every = LinkSamples(ellipsoids, sampled)
    if every.few:
        return _descended(ellipsoids, every.all, scale, sharpness, evaluations, goal, budget)
    arcs, _ = every.worst(ellipsoids.bases, budget)
    for _ in range(REFRESHES):
        fitted = _descended(ellipsoids, arcs, scale, sharpness, evaluations // 2, goal, budget)
        worst, rate = every.worst(fitted.bases, budget)
        ellipsoids = replace(fitted, rate=rate)
        if rate < max(goal, fitted.rate + scale / sharpness):
            break
        arcs = arcs.then(worst)
    return ellipsoids


def _descended(
    ellipsoids: Ellipsoids, own: LinkArcs, scale: float, sharpness: float, evaluations: int, goal: float, budget: Budget
) -> Ellipsoids:
    arcs = Arcs(own.sources, own.targets, own.matrices, ellipsoids.bases)
    weight = 1 / (scale * own.weights[:, None])
    least, point, rate, strain = math.inf, arcs.start, ellipsoids.rate, ellipsoids.strain

    def objective(trial: Array) -> tuple[float, Array]:
        nonlocal least, point, rate, strain
        budget.spend(arcs.cost)
        rates = arcs.log_singular_values(trial) * weight
        value, shares = soft_maximum(rates, sharpness)
        worst = float(rates[:, -1].max()) * scale
        if value < least or worst < goal:
            least, point, rate = value, trial.copy(), worst
            strain = np.bincount(own.links, shares.sum(axis=1), len(ellipsoids.sources))
        if worst < goal or not math.isfinite(value):
            raise Enough
        return value, arcs.gradient(shares * weight)

    descend(objective, arcs.start, max(evaluations, 1), 1e-3 / sharpness / max(evaluations, 1))
    return replace(ellipsoids, bases=arcs.bases_at(point), rate=rate, strain=strain)


def retarget(ellipsoids: Ellipsoids, sampled: Sampled, budget: Budget) -> Ellipsoids:
    """Leads each hard link into the ellipsoid of its target state that suits it best."""
    every = LinkSamples(ellipsoids, sampled)
    arcs = every.all if every.few else every.worst(ellipsoids.bases, budget)[0]
    targets, inverses = ellipsoids.targets.copy(), np.linalg.inv(ellipsoids.bases)
    images = arcs.matrices @ ellipsoids.bases[arcs.sources]
    for state in np.unique(ellipsoids.states[sampled.graph.states :]):
        options = np.nonzero(ellipsoids.states == state)[0][-MOST_OPTIONS:]
        rows = np.nonzero(ellipsoids.states[arcs.targets] == state)[0]
        budget.spend(evaluation_cost(inverses.shape[-1], len(rows) * len(options)) / 2)
        choices = np.column_stack([arcs.targets[rows], np.tile(options, (len(rows), 1))])
        sizes = np.zeros((len(targets), choices.shape[1]))
        np.maximum.at(sizes, arcs.links[rows], norms(inverses[choices] @ images[rows, None]))
        targets[arcs.links[rows]] = choices[np.arange(len(rows)), sizes[arcs.links[rows]].argmin(axis=1)]
    return replace(ellipsoids, targets=targets)


def split(ellipsoids: Ellipsoids, most: int) -> Ellipsoids:
    """Gives the links that compete hardest for their targets copies of their own."""
    strain, before = ellipsoids.strain, len(ellipsoids.states)
    if strain is None:
        return ellipsoids
    sources, stretches, targets = ellipsoids.sources, ellipsoids.stretches, ellipsoids.targets.copy()
    inflow, copies = np.bincount(targets, strain, before), list(range(before))
    for link in np.argsort(-np.minimum(strain, inflow[targets] - strain), kind="stable")[: 2 * most]:
        old, new = targets[link], len(copies)
        if min(strain[link], inflow[old] - strain[link]) < LEAST_STRAIN / before or new - before >= most:
            continue
        inflow[old] -= strain[link]
        targets[link] = new
        copied = sources == old
        sources = np.concatenate([sources, np.full(copied.sum(), new)])
        targets, stretches = (np.concatenate([x, x[copied]]) for x in (targets, stretches))
        copies.append(old)
    return Ellipsoids(ellipsoids.states[copies], ellipsoids.bases[copies], sources, stretches, targets, ellipsoids.rate)
