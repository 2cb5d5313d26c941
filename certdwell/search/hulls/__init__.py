"""Hulls: for each state, vectors whose symmetric convex hull the moves map into the hulls of their targets.

Any image that falls outside becomes a vector, after Guglielmi and Protasov. It is first inflated, by much if no path
from it grows much, so that it covers its neighbours too and the hull closes with few vectors.
"""

import math
from dataclasses import dataclass

import numpy as np

from ...model.moves.graph import MoveGraph, Sampled, Step
from ...numerics.blur import Blur
from ...numerics.fixed import Array
from ...numerics.simplex import Combinations, least_combinations
from ..budget import Budget
from ..unfolding import Images, Judge, TooMany, Unfolder
from ..walks import Walk, closed_parts
from .worth import Worth, estimate_worth

# The shares of a move's margin that go to rounding, to inflating an image, and to cutting a range coarsely.
ROUNDING_SHARE = 0.04
INFLATION_SHARE = 0.3
BULGE_SHARE = 0.4
WIDEST_MARGIN = 0.2
# The shares of what a vector's worth is short of 1 that go to inflating it, and to cutting a range coarsely.
SPARE_INFLATION = 0.15
SPARE_BULGE = 0.1
FULL_MOVE = 0.5  # relative; a move that changes a vector by less may inflate it by less
UNIT_WORTH = 0.8  # of the unit vectors
LEADER_WORTH = 1.01
LEAST_BATCH = 8
MOST_SCALE = 44  # bits of a vector's coordinates after the point
LARGEST = 2.0**16
CHEAP_SIZE = 0.9  # a combination so small needs few digits
TRACED_STEPS = 400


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


@dataclass(frozen=True)
class Growth:
    """How growing hulls ended: with a proof, or with the closed walks that kept them growing."""

    hulls: Hulls | None
    walks: list[Walk]


def grow_hulls(graph: MoveGraph, sampled: Sampled, room: float, most: int, work: float, budget: Budget) -> Growth:
    """Gives up once the proof would have more than `most` points, or after this much work."""
    floor = budget.left() - work
    worth = estimate_worth(graph, sampled, room, budget)
    if not np.isfinite(worth.futures).all():
        return Growth(None, [])
    grower = _Grower(graph, worth, room, float(sampled.weights.min()), budget)
    record = 2 * LEADER_WORTH
    try:
        while grower.extend(most):
            if grower.greatest_worth() > record:
                record, walks = 2 * grower.greatest_worth(), grower.growing_walks()
                if any(walk.grows for walk in walks):
                    return Growth(None, walks)
            if budget.left() < floor:
                raise TooMany
        return Growth(grower.proof(most), [])
    except TooMany:
        return Growth(None, grower.growing_walks())


class _Grower:
    """Vectors are numbered as they are found. They are never changed, only found to be inside and dropped."""

    def __init__(self, graph: MoveGraph, worth: Worth, room: float, least_weight: float, budget: Budget) -> None:
        size, count = graph.size, graph.states
        self.graph, self.room, self.budget = graph, room, budget
        sizes = UNIT_WORTH / np.abs(worth.futures).max(axis=(1, 2))
        self.homes = sizes[:, None, None] * np.eye(size)
        self.worth = Worth(worth.futures * sizes[:, None, None], worth.states, worth.vectors)
        self.unfolder = Unfolder(graph, self.homes)
        self.judge = Judge(self._inside, self._allowed_bulge, math.sqrt(size))
        rounding = ROUNDING_SHARE * min(room * least_weight, WIDEST_MARGIN)
        self.scale = min(MOST_SCALE, math.ceil(math.log2(8 * size / rounding)))

        self.states, self.vectors = np.repeat(np.arange(count), size), np.tile(np.eye(size), (count, 1))
        self.units = len(self.states)
        self.worths = self.worth.of(self.states, self.vectors)
        self.waiting = np.ones(self.units, dtype=bool)
        self.points = np.zeros(self.units, dtype=int)  # of each vector's cover
        #: For each vector, the one that it is an image of, and by which step.
        self.origins: list[tuple[int, int, float, int] | None] = [None] * self.units
        self.members = [np.arange(state * size, (state + 1) * size) for state in range(count)]
        self._pruned_at = self.units
        for state, vector in zip(worth.states, worth.vectors, strict=True):
            self._add(state, LEADER_WORTH * vector[None] / self.worth.of(state[None], vector[None]), [None])

    def extend(self, most: int) -> bool:
        """Covers the images of the worthiest vectors that wait. False if none does."""
        waiting = np.nonzero(self.waiting)[0]
        batch = waiting[np.argsort(-self.worths[waiting], kind="stable")[: LEAST_BATCH + len(waiting) // 3]]
        self.waiting[batch] = False
        batch = self._without_interior(batch)
        if len(batch):
            images = self._images(batch, most)
            self.points[batch] = np.bincount(images.nodes, minlength=len(batch))
            self._absorb(images[~images.settled], batch)
        if sum(map(len, self.members)) > 1.5 * self._pruned_at:
            self._pruned_at = len(self._without_interior(np.concatenate(self.members)))
            if self.points[np.concatenate(self.members)].sum() > 2 * most:
                raise TooMany
        return bool(len(waiting))

    def greatest_worth(self) -> float:
        return float(self.worths.max())

    def growing_walks(self) -> list[Walk]:
        """The closed parts of the path to the worthiest vector."""
        path: list[Step] = []
        origin = self.origins[int(self.worths.argmax())]
        while origin is not None and len(path) < TRACED_STEPS:
            parent, move, time, corner = origin
            span = self.graph.span(move)
            if span.euler is not None:
                return []
            path.append(Step(move, float(span.within(np.array([time]))[0]), span.member_at(corner)))
            origin = self.origins[parent]
        return closed_parts(self.graph, path[::-1], 4, self.budget) if path else []

    def proof(self, most: int) -> Hulls | None:
        """Covers every image anew, now that the hulls are as large as they will get and ranges can be cut coarsely."""
        kept = self._without_interior(np.concatenate(self.members))
        images = self._images(kept, most)
        limits = self._limits(images, 0.0)
        found = self._combine(images.targets, images.mids[:, :, 0], CHEAP_SIZE * limits, limits)
        spare = limits - found.sizes
        if not (spare > 0).all():
            return None
        tokens, first_tokens = self._spelled(images, found, spare), images.nodes.searchsorted(np.arange(len(kept) + 1))
        for row, header in images.headers(self.graph).items():
            tokens[row] = header + tokens[row]
        covers: list[list[list[int]]] = [[] for _ in self.members]
        for state, first, last in zip(self.states[kept], first_tokens, first_tokens[1:], strict=False):
            covers[state].append([token for row in tokens[first:last] for token in row])
        nodes = Blur(self.homes[self.states[kept]] @ self.vectors[kept, :, None])
        return Hulls(
            homes=self.homes,
            scale=self.scale,
            vectors=[np.ldexp(self.vectors[own[self.graph.size :]], self.scale).astype(int) for own in self.members],
            covers=covers,
            margin=float(spare.min(initial=1.0)) / 2,
            log_extent=float(self.graph.log_extents(self.states[kept], nodes).max()),
            points=len(images),
            length_bits=math.ceil(math.log2(np.abs(self.vectors[kept]).sum(axis=1).max())) + 2,
        )

    def _spelled(self, images: Images, found: Combinations, spare: Array) -> list[list[int]]:
        """Each cover with as few digits as half its spare allows. Unit vectors are left to the remainder."""
        lengths = np.zeros(found.indices.shape)
        for state in np.unique(images.targets):
            own = images.targets == state
            lengths[own] = np.abs(self.vectors[self.members[state]]).sum(axis=1)[found.indices[own]]
        used = found.indices >= self.graph.size
        shifts = np.ceil(np.log2(((1 + lengths) * used).sum(axis=1) / spare + 1)).astype(int)
        whole = np.rint(np.ldexp(found.coefficients * used, shifts[:, None])).astype(int)
        tokens = []
        for shift, indices, coefficients in zip(shifts.tolist(), found.indices.tolist(), whole.tolist(), strict=True):
            indices = [index for index, coefficient in zip(indices, coefficients, strict=True) if coefficient]
            tokens.append([len(indices), shift, *indices, *filter(None, coefficients)] if indices else [0])
        return tokens

    def _images(self, numbers: Array, most: int) -> Images:
        images = self.unfolder.images(self.states[numbers], Blur(self.vectors[numbers, :, None]), self.judge, most)
        self.budget.spend(1e-3 + len(images) * (2e-6 + 6e-8 * self.graph.size**2))
        return images

    def _absorb(self, images: Images, batch: Array) -> None:
        """Adds, of the images outside, those that stand out furthest in some direction, until none is outside."""
        limits = self._limits(images, ROUNDING_SHARE)
        points = images.mids[:, :, 0]
        if not (limits > 0.1).all() or not np.abs(points).max(initial=0) < LARGEST:
            raise TooMany
        inflated = points * ((1 + self._inflation(images, batch)) / limits)[:, None]
        rows = np.arange(len(images))
        while len(rows):
            found = self._combine(images.targets[rows], points[rows], limits[rows], limits[rows])
            outside = found.sizes > limits[rows]
            rows, normals = rows[outside], found.normals[outside]
            added = np.zeros(len(rows), dtype=bool)
            for state in np.unique(images.targets[rows]):
                own = np.nonzero(images.targets[rows] == state)[0]
                asking = own[:: 1 + len(own) // (LEAST_BATCH + len(self.members[state]) // 4)]
                furthest = own[np.unique(np.abs(normals[asking] @ inflated[rows[own]].T).argmax(axis=1))]
                added[furthest], new = True, rows[furthest]
                origins = batch[images.nodes[new]], images.moves[new], images.times[new], images.corners[new]
                self._add(state, inflated[new], list(zip(*(column.tolist() for column in origins), strict=True)))
            rows = rows[~added]

    def _inflation(self, images: Images, batch: Array) -> Array:
        """A move that hardly changes a vector must hardly inflate it, or it would do so over and over."""
        points, parents = images.mids[:, :, 0], batch[images.nodes]
        change = np.linalg.norm(points - self.vectors[parents], axis=1) / np.linalg.norm(self.vectors[parents], axis=1)
        fullness = np.where(images.targets == self.states[parents], np.minimum(change / FULL_MOVE, 1.0), 1.0)
        return np.asarray(INFLATION_SHARE * self._margins(images) + SPARE_INFLATION * fullness * self._spare(images))

    def _add(self, state: int, vectors: Array, origins: list[tuple[int, int, float, int] | None]) -> None:
        states = np.full(len(vectors), state)
        vectors = np.ldexp(np.rint(np.ldexp(vectors, self.scale)), -self.scale)
        self.members[state] = np.append(self.members[state], len(self.states) + np.arange(len(vectors)))
        self.states, self.vectors = np.append(self.states, states), np.concatenate([self.vectors, vectors])
        self.worths = np.append(self.worths, self.worth.of(states, vectors))
        self.waiting = np.append(self.waiting, np.ones(len(vectors), dtype=bool))
        self.points = np.append(self.points, np.zeros(len(vectors), dtype=int))
        self.origins += origins

    def _without_interior(self, numbers: Array) -> Array:
        """Drops those of these vectors that others have overtaken, which leaves each hull as it is."""
        nearly_one = np.full(len(numbers), 1 - 1e-10)
        sizes = self._combine(self.states[numbers], self.vectors[numbers], nearly_one, nearly_one).sizes
        interior = (sizes <= nearly_one) & (numbers >= self.units)
        self.waiting[numbers[interior]] = False
        for state in np.unique(self.states[numbers[interior]]):
            self.members[state] = np.setdiff1d(self.members[state], numbers[interior], assume_unique=True)
        return np.asarray(numbers[~interior])

    def _combine(self, states: Array, points: Array, enough: Array, hopeless: Array) -> Combinations:
        indices, coefficients = np.zeros(points.shape, dtype=int), np.zeros_like(points)
        sizes, normals = np.zeros(len(points)), np.zeros_like(points)
        for state in np.unique(states):
            own, vectors = states == state, self.vectors[self.members[state]]
            found = least_combinations(vectors, points[own], enough[own], hopeless[own])
            indices[own], coefficients[own], sizes[own], normals[own] = found[:4]
            each = 3e-7 + 1e-8 * self.graph.size**2 + len(vectors) * (1.2e-9 + 1e-10 * self.graph.size)
            self.budget.spend(1.5e-4 * self.graph.size + found.pivots * each)
        return Combinations(indices, coefficients, sizes, normals, 0)

    def _inside(self, images: Images) -> Array:
        limits = self._limits(images, ROUNDING_SHARE)
        possible = np.nonzero((limits > 0) & (np.abs(images.mids).max(axis=(1, 2)) < LARGEST))[0]
        inside, limits = np.zeros(len(images), dtype=bool), limits[possible]
        inside[possible] = (
            self._combine(images.targets[possible], images.mids[possible, :, 0], limits, limits).sizes <= limits
        )
        return inside

    def _allowed_bulge(self, images: Images) -> Array:
        return np.asarray(BULGE_SHARE * self._margins(images) + SPARE_BULGE * self._spare(images))

    def _limits(self, images: Images, share: float) -> Array:
        return np.asarray(1 - share * self._margins(images) - self.judge.radius_cost * images.radii)

    def _margins(self, images: Images) -> Array:
        return np.asarray(np.minimum(self.room * images.weights, WIDEST_MARGIN))

    def _spare(self, images: Images) -> Array:
        return np.asarray(np.maximum(1 - self.worth.of(images.targets, images.mids[:, :, 0]), 0.0))
