"""A beam search over state vectors. It affords every length of stay at once, which modes that turn need."""

import math
from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from ..model.moves.graph import MoveGraph, Sampled, expand
from ..numerics.fixed import Array
from .budget import Budget
from .walks import TINY, Walk, closed_parts

LEAST_QUOTA = 3  # of vectors in each state
CELLS = 12  # across a unit vector's coordinate; vectors in one cell count as parallel
MANY_ARCS = 32  # from a state, which then gets one matrix product for all its vectors
MANY_IMAGES = 128  # from a state, which then does too
TRACED_PATHS = 4


@dataclass(frozen=True)
class Beam:
    states: Array
    vectors: Array  # of length 1
    logs: Array  # of their real lengths
    parents: Array  # in the beam before
    arcs: Array


def follow_vectors(
    graph: MoveGraph, sampled: Sampled, rate: float, width: int, stays: int, seed: int, budget: Budget
) -> list[Walk]:
    """The best closed parts of the paths along which vectors grow most, against this rate."""
    history = list(beams(graph, sampled, rate, width, stays, seed, budget))
    walks: list[Walk] = []
    for end in (len(history) // 2, len(history)) if history else ():
        for k in np.argsort(-history[end - 1].logs, kind="stable")[:TRACED_PATHS].tolist() if end else ():
            path = []
            for beam in reversed(history[:end]):
                path.append(sampled.step(beam.arcs[k]))
                k = beam.parents[k]
            walks += closed_parts(graph, path[::-1], 3, budget)
    return walks


def beams(
    graph: MoveGraph, sampled: Sampled, rate: float, width: int, stays: int, seed: int, budget: Budget
) -> Iterator[Beam]:
    """The beam after each move, for about this many stays."""
    usable = np.nonzero(graph.inner[sampled.moves])[0]
    degree = np.bincount(sampled.sources[usable], minlength=graph.states)
    offset = np.cumsum(degree) - degree
    logs = sampled.logs - rate * sampled.weights
    rng = np.random.default_rng(seed)
    states = np.sort(rng.choice(np.nonzero(degree)[0], width)) if len(usable) else usable
    vectors = rng.normal(size=(len(states), graph.size))
    beam = Beam(states, vectors / np.linalg.norm(vectors, axis=1)[:, None], np.zeros(len(states)), states, states)
    for _ in range(stays * math.ceil(graph.states / len(graph.starts)) if len(usable) else 0):
        parents, ranks = expand(degree[beam.states])
        arcs = usable[offset[beam.states][parents] + ranks]
        budget.spend(3e-4 + len(arcs) * (6e-8 + 1e-8 * graph.size) + width * 3e-6)
        images = _images(sampled.matrices, beam, parents, arcs, degree)
        lengths = np.sqrt(np.einsum("ki,ki->k", images, images)) + TINY
        scores = beam.logs[parents] + np.log(lengths) + logs[arcs]
        keep = _shortlist(scores, sampled.moves[arcs], parents, sampled.targets[arcs], width, graph.states)
        directions = images[keep] / lengths[keep, None]
        distinct = _distinct(directions, sampled.targets[arcs[keep]], width, graph.states)
        keep = keep[distinct]
        beam = Beam(sampled.targets[arcs[keep]], directions[distinct], scores[keep], parents[keep], arcs[keep])
        yield beam
        if budget.left() < 0:
            return


def _images(matrices: Array, beam: Beam, parents: Array, arcs: Array, degree: Array) -> Array:
    """The beam is sorted by state, so the images from one state are consecutive."""
    if len(arcs) < min(MANY_ARCS * len(beam.states), MANY_IMAGES * len(degree)):
        return np.asarray((matrices[arcs] @ beam.vectors[parents, :, None])[:, :, 0])
    size, done, images = beam.vectors.shape[1], 0, []
    for state in np.unique(beam.states):
        vectors, own = beam.vectors[beam.states == state], matrices[arcs[done : done + degree[state]]]
        images.append((vectors @ own.reshape(-1, size).T).reshape(-1, size))
        done += len(images[-1])
    return np.concatenate(images)


def _shortlist(scores: Array, moves: Array, parents: Array, targets: Array, width: int, states: int) -> Array:
    """The best images that are peaks along their move's samples, sorted by target and then from the best."""
    candidates = np.arange(len(scores))
    if len(scores) > MANY_ARCS * width:
        along = (moves[1:] == moves[:-1]) & (parents[1:] == parents[:-1])
        rising = scores[1:] > scores[:-1]
        candidates = candidates[~np.append(along & rising, False) & ~np.append(False, along & ~rising)]
    order = candidates[np.lexsort((-scores[candidates], targets[candidates]))]
    order = order[_ranks(targets[order]) < 4 * _quota(width, states)]
    if states > width:  # too many to give each its share
        order = order[np.sort(np.argsort(-scores[order], kind="stable")[: 4 * width])]
    return np.asarray(order)


def _distinct(directions: Array, targets: Array, width: int, states: int) -> Array:
    """The first of each set of nearly parallel vectors, up to each state's share."""
    mixture = np.cos(np.arange(1.0, directions.shape[1] + 1))
    cells = np.rint(directions * np.sign(directions @ mixture)[:, None] * CELLS)
    firsts = np.sort(np.unique(cells @ mixture + math.pi * CELLS * len(mixture) * targets, return_index=True)[1])
    return np.asarray(firsts[_ranks(targets[firsts]) < _quota(width, states)])


def _quota(width: int, states: int) -> int:
    return max(LEAST_QUOTA, width // states)


def _ranks(sorted_keys: Array) -> Array:
    return np.asarray(np.arange(len(sorted_keys)) - np.searchsorted(sorted_keys, sorted_keys))
