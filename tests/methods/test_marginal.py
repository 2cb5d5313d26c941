from fractions import Fraction

import numpy as np
import pytest

import certdwell
from certdwell.methods.claims.marginal import invariants
from certdwell.model.plant import Plant

HALF = [["1/2", 0], [0, "1/2"]]
SKEW_TURN = [[0, 8], ["-1/2", 0]]  # after one step of HALF, it has the eigenvalues i and -i


@pytest.mark.parametrize(
    ("resets", "stays", "self_switch"),
    [({"a->a": SKEW_TURN}, [(0, 1)], True), ({"a->b": SKEW_TURN, "b->a": [[2, 0], [0, 2]]}, [(0, 1), (1, 1)], False)],
)
def test_an_invariant_takes_the_resets_into_the_product(resets, stays, self_switch):
    plant = Plant(certdwell.SwitchedSystem({"a": HALF, "b": HALF}, resets=resets))
    x = np.vectorize(Fraction)(np.array(SKEW_TURN, dtype=object)) / 2
    candidates = [np.vectorize(Fraction)(np.array(s, dtype=object)) for s in invariants(plant, stays, self_switch)]
    kept = [s.any() and (x.dot(s).dot(x.T) == s).all() for s in candidates]
    assert kept == [False] + [True] * (len(kept) - 1) and len(kept) > 2
