"""The stacked simplex method, against scipy's linear programs."""

import numpy as np
import pytest
from scipy.optimize import linprog

from certdwell.numerics import simplex

POINTS = 12


def draw(seed, size, whole=False):
    """Small whole numbers give ties, repeated vectors and zeros."""
    rng = np.random.default_rng(seed)
    others, points = 2 * rng.normal(size=(8 * size, size)), 2 * rng.normal(size=(POINTS, size))
    if whole:
        others, points = np.round(others / 2), np.round(points / 2)
    return np.vstack([np.eye(size), others]), points


def norms(vectors, points):
    signed = np.hstack([vectors.T, -vectors.T])
    return np.array([linprog(np.ones(signed.shape[1]), A_eq=signed, b_eq=point).fun for point in points])


def solve(vectors, points, enough=0.0, hopeless=np.inf):
    owners = np.zeros(len(points), dtype=int)
    return simplex.least_combinations([vectors], owners, points, owners + enough, owners + hopeless)


def assert_combines(found, vectors, points):
    assert np.einsum("kj,kji->ki", found.coefficients, vectors[found.indices]) == pytest.approx(points, abs=1e-9)
    assert np.abs(found.coefficients).sum(axis=1) == pytest.approx(found.sizes, abs=1e-9)


@pytest.mark.parametrize("whole", [False, True])
@pytest.mark.parametrize("size", [1, 2, 3, 6])
def test_the_least_sum_is_found_with_a_face_that_shows_it(size, whole):
    vectors, points = draw(size, size, whole)
    found = solve(vectors, points)
    assert_combines(found, vectors, points)
    assert found.sizes == pytest.approx(norms(vectors, points), abs=1e-7)
    assert np.einsum("ki,ki->k", found.normals, points) == pytest.approx(found.sizes, abs=1e-7)
    assert np.abs(found.normals[points.any(axis=1)] @ vectors.T).max() <= 1 + 1e-7


@pytest.mark.parametrize("limit", ["enough", "hopeless"])
def test_stopping_early_saves_pivots_and_keeps_the_side_of_the_limit(limit):
    vectors, points = draw(0, 4)
    least = norms(vectors, points)
    found = solve(vectors, points, **{limit: np.median(least)})
    assert_combines(found, vectors, points)
    assert np.array_equal(found.sizes <= np.median(least), least <= np.median(least))
    assert found.pivots.sum() < solve(vectors, points).pivots.sum()


def test_a_long_stack_is_solved_in_parts(monkeypatch):
    monkeypatch.setattr(simplex, "MOST_PRICES", 1)
    monkeypatch.setattr(simplex, "MOST_POINTS", 50)
    vectors, points = draw(1, 3)
    assert solve(vectors, np.tile(points, (11, 1))).sizes == pytest.approx(np.tile(norms(vectors, points), 11))


def test_each_point_is_combined_from_its_own_hull():
    hulls, points = [draw(seed, 3)[0][: 5 + 7 * seed] for seed in range(3)], draw(9, 3)[1]
    owners = np.arange(POINTS) % 3
    found = simplex.least_combinations(hulls, owners, points, np.zeros(POINTS), np.full(POINTS, np.inf))
    for owner, vectors in enumerate(hulls):
        own = owners == owner
        assert_combines(simplex.Combinations(*(column[own] for column in found)), vectors, points[own])
        assert found.sizes[own] == pytest.approx(norms(vectors, points[own]), abs=1e-7)
