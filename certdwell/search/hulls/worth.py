"""How large each vector can still become: a rough extremal norm, which tells a hull where it has room to spare."""

import math
from dataclasses import dataclass, replace

import numpy as np

from ...model.moves.graph import MoveGraph, Sampled
from ...numerics.fixed import Array
from ..budget import Budget
from ..vectors import beams

MOST_PROBES = 64
LEAST_PROBES = 12
MOST_SCORES = 3e6  # of one sweep
STAYS = 24  # that are looked ahead
CHEAP_SWEEPS = 0.02  # the work for which they go on beyond that
LOOP_TURN = 0.1  # radians
MOST_SQUARINGS = 24
SETTLED = 1e-3  # the relative gain of a sweep at which the next is not worth it


@dataclass(frozen=True)
class Worth:
    """The worth of a vector x in state s is the largest |u x| over the rows u of `futures[s]`."""

    futures: Array
    #: Vectors that lie on paths of nearly the fastest growth, and their states.
    states: Array
    vectors: Array

    def of(self, states: Array, vectors: Array) -> Array:
        values = np.zeros(len(states))
        for state in np.unique(states):
            own = states == state
            values[own] = np.abs(vectors[own] @ self.futures[state].T).max(axis=1)
        return values


def estimate_worth(graph: MoveGraph, sampled: Sampled, room: float, budget: Budget) -> Worth:
    """Each state has some probes, and each probe keeps the future that makes it largest."""
    size, states, sampled = graph.size, graph.states, _with_long_loops(sampled)
    probes = max(LEAST_PROBES, min(MOST_PROBES, int(math.sqrt(MOST_SCORES / len(sampled.moves)))))
    directions = np.random.default_rng(0).normal(size=(states, probes, size))
    reached = list(beams(graph, sampled, -room, min(probes // 2 * states, 2000), STAYS, 0, budget))
    leaders = np.zeros(0, dtype=int), np.zeros((0, size))
    if reached:
        beam = reached[-1]
        ranks = np.arange(len(beam.states)) - beam.states.searchsorted(beam.states)
        own = ranks < probes // 2
        directions[beam.states[own], ranks[own]] = beam.vectors[own]
        leader = [int(beam.logs.argmax())]
        leaders = beam.states[leader], beam.vectors[leader]
    directions /= np.linalg.norm(directions, axis=2, keepdims=True)

    futures, values = directions.copy(), np.ones((states, probes))
    images = directions[sampled.sources] @ sampled.scaled.mT
    having, firsts = np.unique(sampled.sources, return_index=True)
    arcs = np.arange(len(images))[:, None]
    cost = 1e-4 + len(images) * probes**2 * (3e-9 + 3e-10 * size)
    for _ in range(max(STAYS * math.ceil(states / len(graph.starts)), int(CHEAP_SWEEPS / cost))):
        budget.spend(cost)
        scores = np.abs(images @ futures[sampled.targets].mT)
        chosen, best = scores.argmax(axis=2), scores.max(axis=2)
        tops = np.zeros_like(values)
        tops[having] = np.maximum.reduceat(best, firsts)
        winners = np.maximum.reduceat(np.where(best == tops[sampled.sources], arcs, 0), firsts)
        rows, columns = np.nonzero(tops[having] > values[having])
        arc = winners[rows, columns]
        later = futures[sampled.targets[arc], chosen[arc, columns]]
        futures[having[rows], columns] = (later[:, None, :] @ sampled.scaled[arc])[:, 0]
        gain, values = (tops / values).max(), np.maximum(values, tops)
        if not gain > 1 + SETTLED or budget.left() < 0:
            break
    return Worth(np.concatenate([futures, directions], axis=1), *leaders)


def _with_long_loops(sampled: Sampled) -> Sampled:
    """A move back to its own state that hardly changes a vector is repeated until it does."""
    matrices, weights = sampled.scaled.copy(), sampled.weights.copy()
    short = np.nonzero(sampled.sources == sampled.targets)[0]
    for _ in range(MOST_SQUARINGS):
        short = short[np.linalg.norm(matrices[short] - np.eye(sampled.graph.size), axis=(1, 2)) < LOOP_TURN]
        matrices[short], weights[short] = matrices[short] @ matrices[short], 2 * weights[short]
    return replace(sampled, matrices=matrices, logs=0 * weights, weights=weights)
