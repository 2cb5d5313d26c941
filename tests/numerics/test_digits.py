"""Products through digits are those of Python's integers."""

import random

import numpy as np
import pytest

from certdwell.numerics.digits import LEAST_DIMENSION, MOST_BITS, multiplied

SIZE = LEAST_DIMENSION


def drawn(draw, shape, bits):
    """Many entries are the largest of either sign, which carry the most."""
    top = (1 << bits) - 1
    entries = [draw.choice([top, -top, 0, draw.randint(-top, top)]) for _ in range(np.prod(shape))]
    return np.array(entries, dtype=object).reshape(shape)


@pytest.mark.parametrize("bits", [0, 1, 15, 16, 17, 62, 159, 160, MOST_BITS, MOST_BITS + 1])
@pytest.mark.parametrize("stack", [(), (2,)])
def test_products_are_exact(bits, stack):
    draw = random.Random(bits)
    left, right = drawn(draw, (*stack, SIZE, SIZE + 2), bits), drawn(draw, (*stack, SIZE + 2, SIZE + 1), 47)
    assert multiplied(left, right).tolist() == (left @ right).tolist()


@pytest.mark.parametrize("sign", [1, -1])
def test_the_largest_sums_do_not_overflow(sign):
    full = np.full((SIZE, 200), (1 << 63) - 1, dtype=object)
    assert set(multiplied(full, sign * full.T).ravel()) == {sign * 200 * ((1 << 63) - 1) ** 2}
