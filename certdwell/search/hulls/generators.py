"""The vectors of all hulls, and the norms that they define."""

from typing import NamedTuple

import numpy as np

from ...numerics.fixed import Array
from ...numerics.simplex import Combinations, least_combinations
from ..budget import Budget
from .worth import Worth

NEARLY_ONE = 1 - 1e-10
NO_PARENT = -1


class Origins(NamedTuple):
    """For some vectors: which vector each is an image of, under which matrix of which move, taken how often."""

    parents: Array
    moves: Array
    times: Array
    corners: Array
    repeats: Array

    @staticmethod
    def none(count: int) -> "Origins":
        zeros = np.zeros(count, dtype=int)
        return Origins(zeros + NO_PARENT, zeros, np.zeros(count), zeros, zeros)

    def rows(self, rows: Array) -> "Origins":
        return Origins(*(column[rows] for column in self))

    def then(self, later: "Origins") -> "Origins":
        return Origins(*(np.concatenate(pair) for pair in zip(self, later, strict=True)))


class Generators:
    """Vectors are numbered as they are found, the unit vectors first. They are never changed, only dropped."""

    def __init__(self, states: int, size: int, scale: int, worth: Worth, budget: Budget) -> None:
        """Coordinates are multiples of 2^-scale."""
        self.size, self.scale, self._worth, self._budget = size, scale, worth, budget
        self.units = states * size
        self.states, self.vectors = np.repeat(np.arange(states), size), np.tile(np.eye(size), (states, 1))
        self.worths, self.origins = worth.of(self.states, self.vectors), Origins.none(self.units)
        self.waiting = np.ones(self.units, dtype=bool)  # for their images to be covered
        self.members = list(np.arange(self.units).reshape(states, size))

    def add(self, states: Array, vectors: Array, origins: Origins) -> None:
        vectors = np.ldexp(np.rint(np.ldexp(vectors, self.scale)), -self.scale)
        for state in np.unique(states):
            self.members[state] = np.append(self.members[state], len(self.states) + np.nonzero(states == state)[0])
        self.states, self.vectors = np.append(self.states, states), np.concatenate([self.vectors, vectors])
        self.worths, self.origins = np.append(self.worths, self._worth.of(states, vectors)), self.origins.then(origins)
        self.waiting = np.append(self.waiting, np.ones(len(vectors), dtype=bool))

    def all(self) -> Array:
        """State by state, in the order of a certificate."""
        return np.concatenate(self.members)

    def without_interior(self, numbers: Array) -> Array:
        """Drops those of these vectors that others have overtaken, which leaves each hull as it is."""
        nearly_one = np.full(len(numbers), NEARLY_ONE)
        sizes = self.combine(self.states[numbers], self.vectors[numbers], nearly_one, nearly_one).sizes
        interior = (sizes <= nearly_one) & (numbers >= self.units)
        self.waiting[numbers[interior]] = False
        for state in np.unique(self.states[numbers[interior]]):
            self.members[state] = np.setdiff1d(self.members[state], numbers[interior], assume_unique=True)
        return np.asarray(numbers[~interior])

    def combine(self, states: Array, points: Array, enough: Array, hopeless: Array) -> Combinations:
        """Each point from the vectors of its state, as `least_combinations` does it."""
        used, owners = np.unique(states, return_inverse=True)
        hulls = [self.vectors[self.members[state]] for state in used.tolist()] or [np.eye(self.size)]
        found = least_combinations(hulls, owners, points, enough, hopeless)
        pivot_costs = 6e-7 + 2e-8 * self.size**2 + np.array(list(map(len, hulls))) * (2.4e-9 + 1.5e-10 * self.size)
        self._budget.spend(self.size * (2e-4 + 4e-5 * len(hulls)) + float(found.pivots @ pivot_costs[owners]))
        return found
