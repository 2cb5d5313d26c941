"""The norm whose unit ball is the symmetric hull of some vectors, at many points at once.

Each point is a tiny linear program: the least sum of |c| with V'c = x. A library's solver spends far longer on being
called than on solving one, so the simplex method runs here on whole stacks of them.
"""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from .fixed import Array

OPTIMAL = 1 + 1e-11
PIVOT_FLOOR = 1e-9  # relative, below which a pivot would only amplify rounding
OVERDRAFT = 1e-12  # by which a coefficient may pass zero, so that of tied pivots the largest is taken
MOST_PRICES = 400_000  # computed at once, so that they stay in the cache
MOST_POINTS = 4096  # that are pivoted at once


class Combinations(NamedTuple):
    """For each point: N vectors and their coefficients, a bound on its norm, a face's normal, and its pivots."""

    indices: Array
    coefficients: Array
    sizes: Array
    normals: Array
    pivots: Array


class _Hulls:
    """The vectors of some hulls, numbered through."""

    def __init__(self, hulls: Sequence[Array]) -> None:
        self.vectors = np.concatenate(hulls)
        self.firsts = np.cumsum([0, *map(len, hulls)])
        self._columns = [np.ascontiguousarray(vectors.T) for vectors in hulls]

    def furthest(self, owners: Array, normals: Array) -> Array:
        """For each normal, the vector of its own hull that reaches furthest along it, either way."""
        found = self.firsts[owners]
        ends = owners.searchsorted(np.arange(len(self.firsts))).tolist()
        for columns, first, last in zip(self._columns, ends, ends[1:], strict=False):
            together = 1 + MOST_PRICES // columns.shape[1]
            for start in range(first, last, together):
                rows = slice(start, min(start + together, last))
                prices = normals[rows] @ columns
                found[rows] += np.abs(prices, out=prices).argmax(axis=1)
        return np.asarray(found)


def least_combinations(
    hulls: Sequence[Array], owners: Array, points: Array, enough: Array, hopeless: Array
) -> Combinations:
    """Each point from the vectors of the hull that owns it, of which the first N must be the unit vectors.

    A point is left once its sum is at most `enough`, or is known never to come down to `hopeless`.
    """
    every, signs = _Hulls(hulls), np.where(points < 0, -1.0, 1.0)
    firsts = every.firsts[owners, None]
    indices, amounts, normals = firsts + np.arange(points.shape[1]), np.abs(points), signs.copy()
    pivots, order = np.zeros(len(points), dtype=int), np.argsort(owners, kind="stable")
    waiting = order[(amounts.sum(axis=1) > enough)[order]]
    for start in range(0, len(waiting), MOST_POINTS):
        rows = waiting[start : start + MOST_POINTS]
        _improve(every, owners, rows, _Tableau(indices, signs, amounts, normals, pivots), enough, hopeless)
    coefficients = signs * amounts
    remainders = points - (coefficients[:, None, :] @ every.vectors[indices])[:, 0]
    sizes = amounts.sum(axis=1) + np.abs(remainders).sum(axis=1)
    return Combinations(indices - firsts, coefficients, sizes, normals, pivots)


class _Tableau(NamedTuple):
    """By point, where the method stands."""

    indices: Array
    signs: Array
    amounts: Array
    normals: Array
    pivots: Array


def _improve(hulls: _Hulls, owners: Array, rows: Array, tableau: _Tableau, enough: Array, hopeless: Array) -> None:
    """Pivots in place on these rows, which are sorted by owner.

    Each keeps the inverse of the matrix whose columns are its signed vectors.
    """
    indices, signs, amounts, normals, pivots = tableau
    size = amounts.shape[1]
    inverses = signs[rows, :, None] * np.eye(size)
    for _ in range(20 + 10 * size):
        pivots[rows] += 1
        normals[rows] = normal = inverses.sum(axis=1)
        entering = hulls.furthest(owners[rows], normal)
        reach = np.einsum("ki,ki->k", normal, hulls.vectors[entering])
        price, sums = np.abs(reach), amounts[rows].sum(axis=1)
        going = (price > OPTIMAL) & (sums > enough[rows]) & (sums <= hopeless[rows] * price)
        rows, inverses, entering, sign = rows[going], inverses[going], entering[going], np.sign(reach[going])
        if not len(rows):
            return
        each, own = np.arange(len(rows)), amounts[rows]
        direction = np.einsum("kij,kj->ki", inverses, sign[:, None] * hulls.vectors[entering])
        usable = direction > PIVOT_FLOOR * np.abs(direction).max(axis=1, keepdims=True)
        quotients = np.where(usable, (own + OVERDRAFT) / np.where(usable, direction, 1.0), np.inf)
        leaving = quotients.argmin(axis=1)
        pivot = direction[each, leaving]
        amount, row = own[each, leaving] / pivot, inverses[each, leaving] / pivot[:, None]
        amounts[rows] = np.maximum(own - amount[:, None] * direction, 0.0)
        inverses -= direction[:, :, None] * row[:, None, :]
        inverses[each, leaving] = row
        amounts[rows, leaving], indices[rows, leaving], signs[rows, leaving] = amount, entering, sign
