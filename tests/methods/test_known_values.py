"""Brackets hold the values that are known in closed form, and are as narrow as was asked."""

import math
from fractions import Fraction

import numpy as np
import pytest
from samples import FLOWS

import certdwell

ROUNDING = 1e-12
GOLDEN_PAIR = [[[1, 1], [0, 1]], [[1, 0], [1, 1]]]
#: Hafstein and Tanwani 2023, Example 1. A switch gains at most sqrt(2), and a unit of time loses 0.1.
ELLIPSES = {"modes": [[[-0.1, -1], [2, -0.1]], [[-0.1, -2], [1, -0.1]]], "time": "continuous"}
#: Dayawansa and Martin 1999.
NO_COMMON_QUADRATIC = [[[-1, -1], [1, -1]], [[-1, -10], [0.1, -1]]]


def assert_holds(lower, value, upper, gap=0.001):
    assert float(lower) - ROUNDING <= value <= float(upper) + ROUNDING
    assert Fraction(upper) <= Fraction(lower) * (1 + Fraction(str(gap)))


def scalars(seed):
    """A loss, a growth and a gain, each with two decimals."""
    return np.round(np.random.default_rng(seed).uniform([0.2, 0.1, 1.5], [0.9, 0.5, 4]), 2).tolist()


@pytest.mark.parametrize("seed", range(3))
def test_scalar_impulses_need_the_time_that_undoes_their_gain(seed):
    loss, _, gain = scalars(seed)
    problem = {"modes": {"a": [[-loss]]}, "time": "continuous", "resets": {"a->a": [[gain]]}}
    needed = math.log(gain) / loss
    result = certdwell.certify(problem)
    assert_holds(result.lower_bound, needed, result.dwell_time)
    result = certdwell.certify(problem, average=True)
    assert_holds(result.average_lower_bound, needed, result.average_dwell_time, 0.01)
    result = certdwell.certify(problem, rate="0.9")
    assert_holds(result.lower_bound, math.log(gain) / (loss + math.log(0.9)), result.dwell_time)


@pytest.mark.parametrize("seed", range(3))
def test_a_scalar_fault_is_undone_by_the_worst_member_of_a_box(seed):
    loss, growth, _ = scalars(seed)
    modes = {"ok": [[f"{1 - loss:.2f} +- 0.05"]], "fault": [[f"{1 + growth:.2f}"]]}
    ratio = math.log(1 + growth) / -math.log(1.05 - loss)
    result = certdwell.certify({"modes": modes, "stays": {"fault": [1, 9]}})
    assert (result.dwell_time, result.optimal) == (math.floor(9 * ratio) + 1, True)
    result = certdwell.longest({"modes": modes, "stays": {"ok": [7, None]}}, "fault")
    assert (result.longest_stay, result.optimal) == (math.ceil(7 / ratio) - 1, True)


@pytest.mark.parametrize(("misses", "steps"), [(1, 2), (2, 5), (3, 7)])
def test_scalar_misses_come_as_often_as_the_constraint_allows(misses, steps):
    constraint = {"mode": "miss", "at_most": misses, "in_any": steps}
    result = certdwell.rate({"modes": {"hit": [[0.6]], "miss": [[1.5]]}, "constraint": constraint})
    assert_holds(result.lower, 0.6 * (1.5 / 0.6) ** (misses / steps), result.upper)


def commuting(first, second):
    """The matrix with these eigenvalues, on the eigenvectors (1, 1) and (1, 2)."""
    return np.round(np.array([[1, 1], [1, 2]]) @ np.diag([first, second]) @ np.array([[2, -1], [-1, 1]]), 6)


@pytest.mark.parametrize("seed", range(3))
def test_commuting_modes_grow_like_their_worst_eigenvalue(seed):
    eigenvalues = np.round(np.random.default_rng(seed).uniform(-1.3, 1.3, (3, 2)), 2)
    result = certdwell.rate({"modes": [commuting(*pair) for pair in eigenvalues], "time": "discrete"})
    assert_holds(result.lower, np.abs(eigenvalues).max(), result.upper)


def test_commuting_flows_trade_time_on_each_eigenvector():
    modes = {"ok": commuting(-1, -3), "fault": commuting(0.25, 1)}
    result = certdwell.longest({"modes": modes, "time": "continuous", "stays": {"ok": [0.5, None]}}, "fault")
    assert_holds(result.longest_stay, 1.5, result.upper_bound)


@pytest.mark.parametrize("gap", [0.05, 0.001, 0.00001])
def test_the_golden_ratio_is_bracketed_to_the_gap(gap):
    result = certdwell.rate(GOLDEN_PAIR, gap=gap)
    assert_holds(result.lower, (1 + math.sqrt(5)) / 2, result.upper, gap)
    assert result.closed and result.stable is False


@pytest.mark.parametrize("gap", [0.05, 0.002])
def test_the_average_of_two_ellipses_is_bracketed_to_the_gap(gap):
    result = certdwell.certify(ELLIPSES, average=True, gap=gap)
    assert_holds(result.average_lower_bound, 5 * math.log(2), result.average_dwell_time, gap)
    assert result.closed


@pytest.mark.parametrize("gap", [0.05, 0.0002])
def test_a_continuous_dwell_time_is_bracketed_to_the_gap(gap):
    result = certdwell.certify({"modes": FLOWS, "time": "continuous"}, gap=gap)
    assert result.closed and float(result.dwell_time) <= float(result.lower_bound) * (1 + gap)
    assert result.lower_bound < 2.709 and result.dwell_time > 2.707


def test_free_switching_is_proved_without_a_common_quadratic_function():
    """Two stable planar modes have one only if their product has no negative eigenvalue (Shorten and Narendra)."""
    first, second = np.array(NO_COMMON_QUADRATIC)
    eigenvalues = np.linalg.eigvals(first @ second)
    assert np.isrealobj(eigenvalues) and eigenvalues.min() < 0
    result = certdwell.certify({"modes": NO_COMMON_QUADRATIC, "time": "continuous"})
    assert (result.dwell_time, result.optimal) == (0, True)
