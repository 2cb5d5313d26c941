"""Ellipsoids as the nodes of a graph of their own, with a link out of each for each stretch of each move."""

import math
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from ..model.moves.graph import Sampled, expand
from ..numerics.arcs import evaluation_cost
from ..numerics.blur import log_norms, norms
from ..numerics.fixed import Array
from .budget import Budget
from .walks import TINY

WORST_SAMPLES = 3  # of a link, that are worth attending to
WORST_LINKS = 12  # out of an ellipsoid, beside the worst of each move
MANY_SAMPLES = 100  # from a state, which then has many links
SHIFTS = np.linspace(-0.5, 0.5, 17)  # shares of the spacing of samples, at which a peak is sought


@dataclass(frozen=True)
class Ellipsoids:
    """Ellipsoid k is the first of state k, for each state. Bases are in the frames of their states."""

    states: Array
    bases: Array
    sources: Array
    stretches: Array
    targets: Array
    rate: float = math.inf  # the logarithm of the worst link's growth in a unit of time
    strain: Array | None = None  # each link's share in that

    @staticmethod
    def one_a_state(sampled: Sampled, bases: Array) -> "Ellipsoids":
        stretches, firsts = np.unique(sampled.stretches, return_index=True)
        return Ellipsoids(np.arange(len(bases)), bases, sampled.sources[firsts], stretches, sampled.targets[firsts])

    def suit(self, sampled: Sampled) -> bool:
        """Whether the links are those of these samples' graph."""
        own = Ellipsoids.one_a_state(sampled, self.bases[: sampled.graph.states])
        first = slice(len(own.sources))
        if self.states.max() + 1 != sampled.graph.states or self.stretches.max() != own.stretches[-1]:
            return False
        return bool(
            (self.sources[first] == own.sources).all() and (self.states[self.targets[first]] == own.targets).all()
        )

    def with_rate(self, rate: float) -> "Ellipsoids":
        return replace(self, rate=rate)

    def cost(self, sampled: Sampled) -> float:
        """The work of one evaluation in a descent, roughly."""
        return evaluation_cost(self.bases.shape[-1], attended(sampled, len(self.bases)))


def attended(sampled: Sampled, ellipsoids: int) -> int:
    """About how many samples a descent or a program attends to."""
    states = sampled.graph.states
    links = len(sampled.graph.sources) + WORST_LINKS * states * (len(sampled.moves) > MANY_SAMPLES * states)
    return min(len(sampled.moves), 2 * WORST_SAMPLES * links) * ellipsoids // states


class LinkArcs(NamedTuple):
    """Some matrices of some links."""

    links: Array
    moves: Array
    sources: Array
    targets: Array
    matrices: Array
    weights: Array

    def rows(self, rows: Array) -> "LinkArcs":
        return LinkArcs(*(column[rows] for column in self))

    def then(self, later: "LinkArcs") -> "LinkArcs":
        """Without repeats."""
        both = LinkArcs(*(np.concatenate(pair) for pair in zip(self, later, strict=True)))
        keys = np.column_stack([both.links, both.matrices.reshape(len(both.links), -1)])
        return both.rows(np.unique(keys, axis=0, return_index=True)[1])


class LinkSamples:
    """Every sample of every link, of which only the worst few are worth attending to."""

    def __init__(self, ellipsoids: Ellipsoids, sampled: Sampled) -> None:
        counts = np.bincount(sampled.stretches)
        links, ranks = expand(counts[ellipsoids.stretches])
        samples = (np.cumsum(counts) - counts)[ellipsoids.stretches][links] + ranks
        ends = ellipsoids.sources[links], ellipsoids.targets[links]
        self.all = LinkArcs(links, sampled.moves[samples], *ends, sampled.scaled[samples], sampled.weights[samples])
        self.few = sampled.graph.is_sampled_whole(sampled) and np.bincount(sampled.moves).max() <= 2 * WORST_SAMPLES
        self._sampled, self._samples = sampled, samples

    def rates(self, arcs: LinkArcs, bases: Array) -> Array:
        """That of the limit of short stays is a logarithmic norm."""
        moved = np.linalg.inv(bases)[arcs.targets] @ arcs.matrices @ bases[arcs.sources]
        rates, slopes = np.log(norms(moved) + TINY) / arcs.weights, self._sampled.graph.limits[arcs.moves]
        if slopes.any():
            rates[slopes] = log_norms(moved[slopes])
        return np.asarray(rates)

    def worst(self, bases: Array, budget: Budget) -> tuple[LinkArcs, float]:
        """The worst few samples of the worst few links, with the peaks between them, and the worst rate."""
        every = self.all
        rates = self.rates(every, bases)
        ranks = _ranks_within(every.links, rates)
        tops = np.nonzero(ranks == 0)[0]
        of_source = _ranks_within(every.sources[tops], rates[tops])
        of_move = _ranks_within(every.sources[tops] * (every.moves.max() + 1) + every.moves[tops], rates[tops])
        hard = (of_source < WORST_LINKS) | (of_move == 0)
        budget.spend(5e-4 + evaluation_cost(bases.shape[-1], len(rates) + int(hard.sum()) * len(SHIFTS)) / 2)

        chosen, worst, tops = (
            every.rows(np.nonzero(hard[every.links] & (ranks < WORST_SAMPLES))[0]),
            rates.max(),
            tops[hard],
        )
        for own, matrices, weights in self._sampled.nearby(self._samples[tops], SHIFTS):
            near = every.rows(np.repeat(tops[own], len(SHIFTS)))
            near = near._replace(matrices=matrices.reshape(near.matrices.shape), weights=weights.ravel())
            found = self.rates(near, bases).reshape(weights.shape)
            peaks = near.rows(np.arange(len(own)) * len(SHIFTS) + found.argmax(axis=1))
            chosen, worst = chosen.then(peaks), max(worst, found.max(initial=-math.inf))
        return chosen, float(worst)


def _ranks_within(groups: Array, values: Array) -> Array:
    """For each value, how many of its group are greater."""
    order, ranks = np.lexsort((-values, groups)), np.empty(len(groups), dtype=int)
    ranks[order] = np.arange(len(order)) - groups[order].searchsorted(groups[order])
    return ranks
