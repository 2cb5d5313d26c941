"""Tabled powers and exponentials, against scipy and mpmath."""

import mpmath
import numpy as np
import pytest
from scipy.linalg import expm

from certdwell.model.moves.flows import Flow
from certdwell.numerics.fixed import Fixed

ALWAYS, NEVER = 10**30, 1  # ticks for which floats are trusted


def flow_of(make, matrix, trusted):
    return make(matrix, lambda bits: Fixed.from_floats(matrix), trusted)


def neutral_generator(seed, size):
    """Its slowest eigenvalue neither grows nor decays."""
    matrix = np.random.default_rng(seed).normal(size=(size, size))
    return matrix - np.linalg.eigvals(matrix).real.max() * np.eye(size)


@pytest.mark.parametrize("trusted", [ALWAYS, NEVER])
@pytest.mark.parametrize(("size", "speed"), [(1, 1), (2, 1e-4), (3, 1), (5, 1e4)])
def test_exponentials_on_and_off_the_ticks(size, speed, trusted):
    generator = speed * neutral_generator(size, size)
    times = np.array([300.7, 0, 1e-9, 0.125, 1, 16, *np.random.default_rng(0).uniform(0, 40, 8)]) / speed
    expected = expm(generator * times[:, None, None])
    assert flow_of(Flow.of_generator, generator, trusted).at(times) == pytest.approx(expected, abs=1e-9)


@pytest.mark.parametrize("trusted", [ALWAYS, NEVER])
def test_powers_on_both_sides_of_each_digit(trusted):
    step, counts = expm(neutral_generator(0, 3)), [4097, 0, 1, 15, 16, 17, 255, 256, 4095]
    expected = np.array([np.linalg.matrix_power(step, count) for count in counts])
    assert flow_of(Flow.of_steps, step, trusted).at(np.array(counts, float)) == pytest.approx(expected, abs=1e-9)


def test_high_precision_keeps_a_long_time_that_floats_lose():
    generator, time = np.array([[0, 1.0], [-3, 0]]), 1e12 + 0.25
    with mpmath.workdps(50):
        expected = np.array(mpmath.expm(mpmath.matrix(generator.tolist()) * time).tolist(), dtype=float)
    kept, lost = (flow_of(Flow.of_generator, generator, ticks).at(np.array([time]))[0] for ticks in (1000, ALWAYS))
    assert np.abs(kept - expected).max() < 1e-11 < np.abs(lost - expected).max()
