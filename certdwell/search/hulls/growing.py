"""Growing hulls: cover the images of the vectors that wait, and add those that fall outside."""

import math
from typing import NamedTuple

import numpy as np

from ...model.moves.graph import MoveGraph, Step
from ...numerics.blur import Blur
from ...numerics.fixed import Array
from ..budget import Budget
from ..unfolding import Images, Judge, TooMany, Unfolder
from ..walks import TINY
from .generators import NO_PARENT, Generators, Origins
from .worth import Worth

# The shares of a move's margin that go to rounding, to inflating an image, and to cutting a curve coarsely.
ROUNDING_SHARE = 0.04
INFLATION_SHARE = 0.3
BULGE_SHARE = 0.4
WIDEST_MARGIN = 0.2
# The shares of what a vector's worth is short of 1 that go to inflating it, and to cutting a curve coarsely.
SPARE_INFLATION = 0.15
SPARE_BULGE = 0.1
FULL_MOVE = 0.5  # relative; a move that changes a vector by less inflates it by less, or it would do so over and over
UNIT_WORTH = 0.8
LEADER_WORTH = 1.01
LEAST_BATCH = 8
PRUNING_GROWTH = 1.5  # of the number of vectors, after which those inside are dropped
ORBIT_STEPS = 16  # at least; an orbit that has needed many vectors gets more at a time
LONGEST_ORBIT_STEP = 0.3  # relative
MOST_SCALE = 44  # bits of a coordinate after the point
LARGEST = 2.0**16
LEAST_LIMIT = 0.1  # that must be left of the unit ball, once a point's radius is paid for
TRACED_STEPS = 400


class Candidates(NamedTuple):
    """Points that must lie within a share of their hulls, and the vectors to add if they do not."""

    states: Array
    points: Array
    limits: Array
    inflated: Array
    origins: Origins

    def rows(self, rows: Array) -> "Candidates":
        return Candidates(
            self.states[rows], self.points[rows], self.limits[rows], self.inflated[rows], self.origins.rows(rows)
        )

    def then(self, later: "Candidates") -> "Candidates":
        states, points, limits, inflated = (np.concatenate(pair) for pair in zip(self[:4], later[:4], strict=True))
        return Candidates(states, points, limits, inflated, self.origins.then(later.origins))


class Grower:
    """Each state's home is its frame, scaled so that the unit vectors are worth nearly as much as they may be."""

    def __init__(self, graph: MoveGraph, worth: Worth, room: float, least_weight: float, budget: Budget) -> None:
        self.graph, self._room, self._budget = graph, room, budget
        sizes = (UNIT_WORTH / np.abs(worth.futures).max(axis=(1, 2)))[:, None, None]
        self.homes = sizes * np.eye(graph.size)
        self._worth = Worth(worth.futures * sizes, worth.states, worth.vectors)
        self._unfolder = Unfolder(graph, self.homes)
        self._judge = Judge(self._inside, self._allowed_bulge, math.sqrt(graph.size))
        rounding = ROUNDING_SHARE * min(room * least_weight, WIDEST_MARGIN)
        scale = min(MOST_SCALE, math.ceil(math.log2(8 * graph.size / rounding)))
        self.generators = Generators(graph.states, graph.size, scale, self._worth, budget)
        leaders = LEADER_WORTH * worth.vectors / self._worth.of(worth.states, worth.vectors)[:, None]
        self.generators.add(worth.states, leaders, Origins.none(len(leaders)))
        self._pruned_at, self._points_each = self.generators.units, 0.0

    def extend(self, most: int) -> bool:
        """Covers the images of the worthiest vectors that wait. False if none does."""
        generators = self.generators
        waiting = np.nonzero(generators.waiting)[0]
        batch = waiting[np.argsort(-generators.worths[waiting], kind="stable")[: LEAST_BATCH + len(waiting) // 3]]
        generators.waiting[batch] = False
        batch = generators.without_interior(batch)
        if len(batch):
            images = self.images(batch, 2 * most)
            self._points_each = len(images) / len(batch)
            outside, _ = self._outside(self._candidates(images[~images.settled], batch))
            self._absorb(outside.then(self._orbits(outside)))
        if len(generators.all()) > PRUNING_GROWTH * self._pruned_at:
            self._pruned_at = len(generators.without_interior(generators.all()))
            if self._pruned_at * self._points_each > 2 * most:
                raise TooMany
        return bool(len(waiting))

    def images(self, numbers: Array, most: int) -> Images:
        states, vectors = self.generators.states[numbers], self.generators.vectors[numbers]
        images = self._unfolder.images(states, Blur(vectors[:, :, None]), self._judge, most)
        self._budget.spend(2e-3 + len(images) * (3e-6 + 6e-8 * self.graph.size**2))
        return images

    def limits(self, images: Images, share: float) -> Array:
        """How large each image may be, if its radius and this share of its margin are to be left."""
        return np.asarray(1 - share * self._margins(images.weights) - self._judge.radius_cost * images.radii)

    def path_to_worthiest(self) -> list[Step]:
        """The last steps of it. It is empty if some are no real motions."""
        origins, number = self.generators.origins, int(self.generators.worths.argmax())
        path: list[Step] = []
        while origins.parents[number] != NO_PARENT and len(path) < TRACED_STEPS:
            move, span = int(origins.moves[number]), self.graph.span(origins.moves[number])
            if span.euler is not None:
                return []
            time = float(span.within(origins.times[[number]])[0])
            path += [Step(move, time, span.member_at(origins.corners[number]))] * int(origins.repeats[number])
            number = origins.parents[number]
        return path[:TRACED_STEPS][::-1]

    def _candidates(self, images: Images, batch: Array) -> Candidates:
        limits, points, parents = self.limits(images, ROUNDING_SHARE), images.mids[:, :, 0], batch[images.nodes]
        if not (limits > LEAST_LIMIT).all() or not np.abs(points).max(initial=0) < LARGEST:
            raise TooMany
        looping = images.targets == self.generators.states[parents]
        changes = np.where(looping, _change(self.generators.vectors[parents], points), FULL_MOVE)
        inflated = points * (self._inflation(images.targets, points, images.weights, changes) / limits)[:, None]
        origins = Origins(parents, images.moves, images.times, images.corners, np.ones_like(parents))
        return Candidates(images.targets, points, limits, inflated, origins)

    def _orbits(self, outside: Candidates) -> Candidates:
        """Where a move back to the same state hardly changes a vector, the next vectors along its orbit.

        Steps are made as long as the margin allows, since an image on the way to a vector is covered by it.
        """
        graph, origins = self.graph, outside.origins
        slight = _change(self.generators.vectors[origins.parents], outside.points) < FULL_MOVE
        orbits = outside.rows(np.nonzero(slight & self._unfolder.plain_loops[origins.moves])[0])
        found = orbits.rows(np.arange(0))
        if not len(orbits.states):
            return found
        origins, vectors = orbits.origins, self.generators.vectors[orbits.origins.parents]
        steps = self._unfolder.first_matrices(origins.moves, origins.corners) - np.eye(graph.size)
        weights, repeats = origins.times + graph.credits[graph.change_numbers[origins.moves]], 0 * origins.times
        length = max(ORBIT_STEPS, min(len(self.generators.all()) // (8 * len(vectors)), 16 * ORBIT_STEPS))
        for _ in range(length):
            first = (steps @ vectors[:, :, None])[:, :, 0]
            speeds, bends = (
                _change(vectors, vectors + first),
                _change(vectors, vectors + (steps @ first[:, :, None])[:, :, 0]),
            )
            counts = np.minimum(2 * BULGE_SHARE * self._margins(weights) / bends, LONGEST_ORBIT_STEP / speeds)
            counts = np.maximum(counts, 1.0)
            points, repeats = vectors + counts[:, None] * first, repeats + counts
            inflation = self._inflation(orbits.states, points, counts * weights, counts * speeds)
            vectors = points * (inflation / orbits.limits**counts)[:, None]
            onward = origins._replace(repeats=np.minimum(repeats, TRACED_STEPS).astype(int))
            found = found.then(Candidates(orbits.states, points, orbits.limits, vectors, onward))
        self._budget.spend(length * (1.5e-4 + len(vectors) * 2e-6))
        return found.rows(np.nonzero(np.abs(found.inflated).max(axis=1) < LARGEST)[0])

    def _outside(self, candidates: Candidates) -> tuple[Candidates, Array]:
        """Those that are not covered, each with the normal of a face that it lies beyond."""
        found = self.generators.combine(candidates.states, candidates.points, candidates.limits, candidates.limits)
        rows = np.nonzero(found.sizes > candidates.limits)[0]
        return candidates.rows(rows), found.normals[rows]

    def _absorb(self, candidates: Candidates) -> None:
        """Adds those that stand out furthest in some direction, until none is outside."""
        while len(candidates.states):
            candidates, normals = self._outside(candidates)
            added = np.zeros(len(normals), dtype=bool)
            for state in np.unique(candidates.states):
                own = np.nonzero(candidates.states == state)[0]
                asking = own[:: 1 + len(own) // (LEAST_BATCH + len(self.generators.members[state]) // 2)]
                added[own[np.abs(normals[asking] @ candidates.inflated[own].T).argmax(axis=1)]] = True
            new = candidates.rows(np.nonzero(added)[0])
            self.generators.add(new.states, new.inflated, new.origins)
            candidates = candidates.rows(np.nonzero(~added)[0])

    def _inflation(self, states: Array, points: Array, weights: Array, changes: Array) -> Array:
        fullness = np.minimum(changes / FULL_MOVE, 1.0)
        spare = SPARE_INFLATION * fullness * self._spare(states, points)
        return np.asarray(1 + INFLATION_SHARE * self._margins(weights) + spare)

    def _inside(self, images: Images) -> Array:
        limits, points = self.limits(images, ROUNDING_SHARE), images.mids[:, :, 0]
        rows = np.nonzero((limits > 0) & (np.abs(points).max(axis=1) < LARGEST))[0]
        inside = np.zeros(len(images), dtype=bool)
        sizes = self.generators.combine(images.targets[rows], points[rows], limits[rows], limits[rows]).sizes
        inside[rows] = sizes <= limits[rows]
        return inside

    def _allowed_bulge(self, images: Images) -> Array:
        spare = self._spare(images.targets, images.mids[:, :, 0])
        return np.asarray(BULGE_SHARE * self._margins(images.weights) + SPARE_BULGE * spare)

    def _margins(self, weights: Array) -> Array:
        return np.asarray(np.minimum(self._room * weights, WIDEST_MARGIN))

    def _spare(self, states: Array, points: Array) -> Array:
        return np.asarray(np.maximum(1 - self._worth.of(states, points), 0.0))


def _change(before: Array, after: Array) -> Array:
    return np.asarray(np.linalg.norm(after - before, axis=1) / np.linalg.norm(before, axis=1) + TINY)
