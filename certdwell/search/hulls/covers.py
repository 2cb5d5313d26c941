"""From hulls that have stopped growing to the covers that a certificate lists."""

import math
from dataclasses import dataclass

import numpy as np

from ...numerics.blur import Blur
from ...numerics.fixed import Array
from ...numerics.simplex import Combinations
from .generators import Generators
from .growing import Grower

CHEAP_SIZE = 0.9  # a combination so small needs few digits, so no smaller one is sought


@dataclass(frozen=True)
class Hulls:
    homes: Array  # for each state, in its frame
    scale: int
    vectors: list[Array]  # for each state, integers that times 2^-scale are in its home. No unit vectors are listed.
    covers: list[list[list[int]]]  # for each state and generator
    margin: float  # the least that any point has to spare
    log_extent: float
    points: int
    length_bits: int  # of the longest vector, by which it magnifies an error in its home


def cover_all(grower: Grower, most: int) -> Hulls | None:
    """Covers every image anew, now that the hulls are as large as they will get and ranges can be cut coarsely."""
    graph, generators = grower.graph, grower.generators
    kept = generators.without_interior(generators.all())
    states, vectors = generators.states[kept], generators.vectors[kept]
    images = grower.images(kept, most)
    limits = grower.limits(images, 0.0)
    found = generators.combine(images.targets, images.mids[:, :, 0], CHEAP_SIZE * limits, limits)
    spare = limits - found.sizes
    if not (spare > 0).all():
        return None

    tokens = _spelled(generators, images.targets, found, spare)
    for row, header in images.headers(graph).items():
        tokens[row] = header + tokens[row]
    firsts = images.nodes.searchsorted(np.arange(len(kept) + 1))
    covers: list[list[list[int]]] = [[] for _ in generators.members]
    for state, first, last in zip(states, firsts, firsts[1:], strict=False):
        covers[state].append([token for row in tokens[first:last] for token in row])
    listed = [generators.vectors[own[graph.size :]] for own in generators.members]
    return Hulls(
        homes=grower.homes,
        scale=generators.scale,
        vectors=[np.ldexp(own, generators.scale).astype(int) for own in listed],
        covers=covers,
        margin=float(spare.min(initial=1.0)) / 2,
        log_extent=float(graph.log_extents(states, Blur(grower.homes[states] @ vectors[:, :, None])).max()),
        points=len(images),
        length_bits=math.ceil(math.log2(np.abs(vectors).sum(axis=1).max())) + 2,
    )


def _spelled(generators: Generators, states: Array, found: Combinations, spare: Array) -> list[list[int]]:
    """Each combination with as few digits as half its spare allows. Unit vectors are left to the remainder."""
    lengths = np.zeros(found.indices.shape)
    for state in np.unique(states):
        own = states == state
        lengths[own] = np.abs(generators.vectors[generators.members[state]]).sum(axis=1)[found.indices[own]]
    used = found.indices >= generators.size
    shifts = np.ceil(np.log2(((1 + lengths) * used).sum(axis=1) / spare + 1)).astype(int)
    whole = np.rint(np.ldexp(found.coefficients * used, shifts[:, None])).astype(int)
    tokens = []
    for shift, indices, coefficients in zip(shifts.tolist(), found.indices.tolist(), whole.tolist(), strict=True):
        indices = [index for index, coefficient in zip(indices, coefficients, strict=True) if coefficient]
        tokens.append([len(indices), shift, *indices, *filter(None, coefficients)] if indices else [0])
    return tokens
