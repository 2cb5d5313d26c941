"""The ball around a box holds every corner, and is not much larger."""

import itertools
from fractions import Fraction

import numpy as np
from hypothesis import assume, given, settings
from hypothesis import strategies as st
from hypothesis.extra.numpy import arrays

from certdwell.checker.norms import Norm, spread


@settings(max_examples=150)
@given(arrays(int, (3, 3), elements=st.integers(-30, 30)), arrays(int, (3, 3), elements=st.integers(0, 9)))
def test_the_ball_holds_the_corners_tightly(basis, radii):
    assume(abs(np.linalg.det(basis)) > 0.5 and radii.any())
    norm = Norm({"exponent": -3, "rows": basis.astype(str).tolist()}, 3, 96)
    bound = float(spread(norm, [[Fraction(x, 100) for x in row] for row in radii.tolist()]))
    corners = np.reshape(list(itertools.product((1, -1), repeat=9)), (-1, 3, 3)) * radii / 100
    worst = np.linalg.norm(np.linalg.inv(basis) @ corners @ basis, 2, axis=(1, 2)).max()
    assert worst * (1 - 1e-11) <= bound <= 2 * worst
