import numpy as np
import pytest

from certdwell.numerics.descent import Enough, descend


def watched(function):
    """The objective, and the list of its values."""
    values = []

    def objective(point):
        value, gradient = function(point)
        values.append(value)
        return value, gradient

    return objective, values


def valley(point):
    x, y = point
    return (1 - x) ** 2 + 100 * (y - x * x) ** 2, np.array([2 * (x - 1) - 400 * x * (y - x * x), 200 * (y - x * x)])


def bowl(point):
    """More dimensions than the memory holds, with curvatures from 1 to 1,000."""
    curvatures = np.geomspace(1, 1000, len(point))
    return float(curvatures @ point**2), 2 * curvatures * point


def walled(point):
    return (np.nan, point * np.nan) if point[0] > 1.2 else ((point[0] - 1) ** 2, 2 * (point - 1))


@pytest.mark.parametrize(
    ("function", "start", "evaluations"), [(valley, [-1.2, 1], 60), (bowl, [1] * 60, 300), (walled, [0.5], 10)]
)
def test_the_minimum_is_reached_within_the_evaluations(function, start, evaluations):
    objective, values = watched(function)
    assert descend(objective, np.array(start, dtype=float), evaluations, 1e-15)
    assert np.nanmin(values) < 1e-10


def test_a_start_at_the_minimum_takes_one_evaluation():
    objective, values = watched(bowl)
    assert descend(objective, np.zeros(3), 100)
    assert values == [0]


def test_bounds_hold():
    objective, values = watched(bowl)
    descend(objective, np.array([5.0, 5.0]), 100, bounds=[(2, 9), (-9, 9)])
    assert min(values) == pytest.approx(4)


def test_the_objective_may_end_the_descent():
    def objective(point):
        raise Enough

    assert not descend(objective, np.ones(2), 100)
