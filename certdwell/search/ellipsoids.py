"""Ellipsoids fitted to a graph, several for each state if one is not enough.

The ellipsoids are the nodes of a graph of their own, with a link for each move out of each. A descent makes the worst
link contract as fast as it can. Where two hard links end in one ellipsoid, splitting it gives each its own, so that
the norms come to depend on the path taken, but only where that helps.
"""

import math
from dataclasses import dataclass, replace

import numpy as np

from ..graphs.digraph import Digraph
from ..graphs.howard import maximum_cycle_ratio
from ..model.moves.graph import MoveGraph, Sampled, expand
from ..numerics.arcs import Arcs, evaluation_cost
from ..numerics.blur import log_norms, norms
from ..numerics.descent import Enough, descend, soft_maximum
from ..numerics.fixed import Array
from .balancing import Balancer
from .budget import Budget
from .walks import TINY

WORST_SAMPLES = 4  # of each link, that a descent attends to at first
REFRESHES = 4  # of those samples, during a descent
#: The squarings of each round of balancing. The rate is measured after each group.
BALANCING = ((), (0, 1, 1), (2, 2, 2), (3, 3, 3), (3, 3, 3), (4, 4, 4, 4), (4, 4, 4, 4), (5, 5, 5, 5))
BALANCING_MOMENTUM = 0.6
HANDICAP = 1.2  # times the goal, by which long moves are held to more than short ones
MOST_SCALED_MOVES = 20_000
UNITS = 1e9  # to a logarithm's 1, for the integers of the cycle mean
LARGEST_LOG_SCALE = 230.0
LEAST_STRAIN = 1e-4  # of the mean, below which a link is not worth an ellipsoid of its own


@dataclass(frozen=True)
class Ellipsoids:
    """Ellipsoid k is the first of state k, for each state. Bases are in the frames of their states."""

    states: Array
    bases: Array
    sources: Array
    moves: Array
    targets: Array
    rate: float = math.inf  # the logarithm of the worst link's growth in a unit of time
    strain: Array | None = None  # each link's share in that

    @staticmethod
    def one_a_state(graph: MoveGraph, bases: Array) -> "Ellipsoids":
        return Ellipsoids(np.arange(graph.states), bases, graph.sources, np.arange(len(graph.sources)), graph.targets)

    def with_rate(self, rate: float) -> "Ellipsoids":
        return replace(self, rate=rate)

    def cost(self, sampled: Sampled) -> float:
        """The work of one evaluation in a descent, roughly."""
        arcs = np.minimum(np.bincount(sampled.moves), 2 * WORST_SAMPLES)[self.moves].sum()
        return evaluation_cost(self.bases.shape[-1], int(arcs))


def scaled_balls(graph: MoveGraph, sampled: Sampled) -> Ellipsoids:
    """The frames themselves, rescaled so that the moves between states share their cycles' gains evenly."""
    between = np.nonzero(sampled.sources != sampled.targets)[0]
    between = between[np.unique(sampled.moves[between], return_index=True)[1]]
    bases = np.tile(np.eye(graph.size), (graph.states, 1, 1))
    if 0 < len(between) <= MOST_SCALED_MOVES:
        gains = np.log(norms(sampled.matrices[between]) + TINY) + sampled.logs[between]
        digraph = Digraph(graph.states, sampled.sources[between].tolist(), sampled.targets[between].tolist())
        bases *= even_scales(digraph, gains, graph.scale * sampled.weights[between])[:, None, None]
    return Ellipsoids.one_a_state(graph, bases)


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


class LinkSamples:
    """Every sample of every link, of which only the worst few are worth attending to."""

    def __init__(self, ellipsoids: Ellipsoids, sampled: Sampled) -> None:
        counts = np.bincount(sampled.moves)
        self.links, ranks = expand(counts[ellipsoids.moves])
        self.samples = (np.cumsum(counts) - counts)[ellipsoids.moves][self.links] + ranks
        self.sources, self.targets = ellipsoids.sources[self.links], ellipsoids.targets[self.links]
        self.matrices, self.weights = sampled.scaled[self.samples], sampled.weights[self.samples]
        self.few = bool(counts.max() <= WORST_SAMPLES)
        self.cost = evaluation_cost(ellipsoids.bases.shape[-1], len(self.links)) / 2

    def rates(self, bases: Array, slopes: Array | None = None) -> Array:
        """`slopes` marks the samples that are slopes, whose rate is their logarithmic norm."""
        moved = np.linalg.inv(bases)[self.targets] @ self.matrices @ bases[self.sources]
        rates = np.log(norms(moved) + TINY) / self.weights
        if slopes is not None and slopes.any():
            rates[slopes] = log_norms(moved[slopes])
        return np.asarray(rates)

    def worst(self, rates: Array, count: int = WORST_SAMPLES) -> Array:
        order = np.lexsort((-rates, self.links))
        return np.sort(order[np.arange(len(order)) - self.links.searchsorted(self.links) < count])


def balance(ellipsoids: Ellipsoids, sampled: Sampled, goal: float, budget: Budget) -> Ellipsoids:
    """A rough and quick `fit`."""
    every = LinkSamples(ellipsoids, sampled)
    rows = np.arange(len(every.links)) if every.few else every.worst(every.rates(ellipsoids.bases), 4 * WORST_SAMPLES)
    weights = every.weights[rows]
    handicap = np.minimum(-HANDICAP * goal * weights, 100)
    matrices = every.matrices[rows] * np.exp(handicap)[:, None, None]
    balancer = Balancer(every.sources[rows], every.targets[rows], matrices, ellipsoids.bases, BALANCING_MOMENTUM)
    best, bases = math.inf, ellipsoids.bases
    for rounds in BALANCING:
        for squarings in rounds:
            balancer.round(squarings)
        budget.spend(len(rounds) * balancer.cost)
        rate = float(((np.log(balancer.squared_norms() + TINY) / 2 - handicap) / weights).max())
        if rate < best:
            best, bases = rate, balancer.bases
        if rate < goal:
            break
    if not every.few:
        budget.spend(2 * every.cost)
        best = float(every.rates(bases).max())
    return replace(ellipsoids, bases=bases, rate=best)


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
        return _descended(ellipsoids, every, np.arange(len(every.links)), scale, sharpness, evaluations, goal, budget)
    rows, rates = np.zeros(0, dtype=int), every.rates(ellipsoids.bases)
    for _ in range(REFRESHES):
        rows = np.union1d(rows, every.worst(rates))
        fitted = _descended(ellipsoids, every, rows, scale, sharpness, evaluations // 2, goal, budget)
        budget.spend(every.cost)
        rates = every.rates(fitted.bases)
        ellipsoids = replace(fitted, rate=float(rates.max()))
        if ellipsoids.rate < max(goal, fitted.rate + scale / sharpness):
            break
    return ellipsoids


def _descended(
    ellipsoids: Ellipsoids,
    every: LinkSamples,
    rows: Array,
    scale: float,
    sharpness: float,
    evaluations: int,
    goal: float,
    budget: Budget,
) -> Ellipsoids:
    arcs = Arcs(every.sources[rows], every.targets[rows], every.matrices[rows], ellipsoids.bases)
    weight = 1 / (scale * every.weights[rows, None])
    least, point, rate, strain = math.inf, arcs.start, ellipsoids.rate, ellipsoids.strain

    def objective(trial: Array) -> tuple[float, Array]:
        nonlocal least, point, rate, strain
        budget.spend(arcs.cost)
        rates = arcs.log_singular_values(trial) * weight
        value, shares = soft_maximum(rates, sharpness)
        worst = float(rates[:, -1].max()) * scale
        if value < least or worst < goal:
            least, point, rate = value, trial.copy(), worst
            strain = np.bincount(every.links[rows], shares.sum(axis=1))
        if worst < goal or not math.isfinite(value):
            raise Enough
        return value, arcs.gradient(shares * weight)

    descend(objective, arcs.start, max(evaluations, 1), 1e-3 / sharpness / max(evaluations, 1))
    return replace(ellipsoids, bases=arcs.bases_at(point), rate=rate, strain=strain)


def split(ellipsoids: Ellipsoids, most: int) -> Ellipsoids:
    """Gives the links that compete hardest for their targets copies of their own."""
    strain, before = ellipsoids.strain, len(ellipsoids.states)
    if strain is None:
        return ellipsoids
    sources, moves, targets = ellipsoids.sources, ellipsoids.moves, ellipsoids.targets.copy()
    inflow, copies = np.bincount(targets, strain, before), list(range(before))
    for link in np.argsort(-np.minimum(strain, inflow[targets] - strain), kind="stable")[: 2 * most]:
        old, new = targets[link], len(copies)
        if min(strain[link], inflow[old] - strain[link]) < LEAST_STRAIN / before or new - before >= most:
            continue
        inflow[old] -= strain[link]
        targets[link] = new
        copied = sources == old
        sources = np.concatenate([sources, np.full(copied.sum(), new)])
        targets, moves = (np.concatenate([x, x[copied]]) for x in (targets, moves))
        copies.append(old)
    return Ellipsoids(ellipsoids.states[copies], ellipsoids.bases[copies], sources, moves, targets, ellipsoids.rate)
