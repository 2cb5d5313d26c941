"""The rough bound on a power holds, and gives up little."""

from fractions import Fraction

import numpy as np
import pytest

from certdwell.checker.long_stays import Chain
from certdwell.checker.norms import Motion, enclose_matrix
from certdwell.checker.problem import read_problem

BITS = 200


@pytest.mark.parametrize("seed", range(8))
def test_a_power_is_bounded_tightly(seed):
    step = np.random.default_rng(seed).normal(size=(3, 3))
    step *= (0.9, 1.1)[seed % 2] / abs(np.linalg.eigvals(step)).max()
    problem = read_problem({"modes": {"a": [["0"]]}, "edges": []})
    chain = Chain(Motion(problem, enclose_matrix([list(map(Fraction, row)) for row in step], BITS), 1))
    thrice = enclose_matrix((3 * np.eye(3, dtype=int)).tolist(), BITS)
    for time in range(1, 70, 3):
        norm = Fraction(np.linalg.norm(np.linalg.matrix_power(step, time), 2))
        for after, exact in ((None, norm), (thrice, 3 * norm)):
            assert not chain.proves_norm_at_most(after, time, exact * Fraction(999_999, 10**6))
            assert chain.proves_norm_at_most(after, time, exact * Fraction(1_000_001, 10**6))
