"""The norm whose unit ball is the symmetric hull of some vectors, at many points at once.

Each point is a tiny linear program: the least sum of |c| with V'c = x. A library's solver spends far longer on being
called than on solving one, so the simplex method runs here on whole stacks of them.
"""

from typing import NamedTuple

import numpy as np

from .fixed import Array

OPTIMAL = 1 + 1e-11
PIVOT_FLOOR = 1e-9  # relative, below which a pivot would only amplify rounding
OVERDRAFT = 1e-12  # by which a coefficient may pass zero, so that of tied pivots the largest is taken
MOST_PRICES = 400_000  # computed at once, so that they stay in the cache


class Combinations(NamedTuple):
    """For each point: N vectors and their coefficients, a bound on its norm, and a face's normal."""

    indices: Array
    coefficients: Array
    sizes: Array
    normals: Array
    pivots: int  # of all points together


def least_combinations(vectors: Array, points: Array, enough: Array, hopeless: Array) -> Combinations:
    """The first N vectors must be the unit vectors.

    A point is left once its sum is at most `enough`, or is known never to come down to `hopeless`.
    """
    count, size = points.shape
    signs = np.where(points < 0, -1.0, 1.0)
    indices, amounts, normals = np.tile(np.arange(size), (count, 1)), np.abs(points), signs.copy()
    waiting, pivots = np.nonzero(amounts.sum(axis=1) > enough)[0], 0
    together = max(64, MOST_PRICES // len(vectors))
    for start in range(0, len(waiting), together):
        rows = waiting[start : start + together]
        pivots += _improve(vectors, rows, indices, signs, amounts, normals, enough, hopeless)
    coefficients = signs * amounts
    remainders = points - (coefficients[:, None, :] @ vectors[indices])[:, 0]
    return Combinations(indices, coefficients, amounts.sum(axis=1) + np.abs(remainders).sum(axis=1), normals, pivots)


def _improve(
    vectors: Array,
    rows: Array,
    indices: Array,
    signs: Array,
    amounts: Array,
    normals: Array,
    enough: Array,
    hopeless: Array,
) -> int:
    """Pivots on these rows, in place. Each keeps the inverse of the matrix whose columns are its signed vectors."""
    size, pivots = vectors.shape[1], 0
    inverses, columns = signs[rows, :, None] * np.eye(size), np.ascontiguousarray(vectors.T)
    for _ in range(20 + 10 * size):
        pivots += len(rows)
        normals[rows] = normal = inverses.sum(axis=1)
        prices = normal @ columns
        entering = np.abs(prices, out=prices).argmax(axis=1)
        price, sums = prices[np.arange(len(rows)), entering], amounts[rows].sum(axis=1)
        going = (price > OPTIMAL) & (sums > enough[rows]) & (sums <= hopeless[rows] * price)
        rows, inverses, entering, normal = rows[going], inverses[going], entering[going], normal[going]
        if not len(rows):
            break
        each, sign = np.arange(len(rows)), np.sign(np.einsum("ki,ki->k", normal, vectors[entering]))
        direction = (inverses @ (sign[:, None] * vectors[entering])[:, :, None])[:, :, 0]
        usable = direction > PIVOT_FLOOR * np.abs(direction).max(axis=1, keepdims=True)
        leaving = np.where(usable, (amounts[rows] + OVERDRAFT) / np.where(usable, direction, 1.0), np.inf).argmin(
            axis=1
        )
        pivot = direction[each, leaving]
        amount, row = amounts[rows, leaving] / pivot, inverses[each, leaving] / pivot[:, None]
        amounts[rows] = np.maximum(amounts[rows] - amount[:, None] * direction, 0.0)
        inverses -= direction[:, :, None] * row[:, None, :]
        inverses[each, leaving] = row
        amounts[rows, leaving], indices[rows, leaving], signs[rows, leaving] = amount, entering, sign
    return pivots
