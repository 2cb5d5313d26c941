"""Formulas and enclosures hold the true value, and are tight. The reference is mpmath at a much higher precision."""

import random
from fractions import Fraction

import mpmath
import numpy as np
import pytest

from certdwell.numerics.reals import approximate, to_fraction
from certdwell.readers.scripts import matrices, scalars
from certdwell.readers.scripts.exponential import exponential
from certdwell.readers.scripts.limits import Meter
from certdwell.readers.scripts.unknown import NotWorkedOut

MP = mpmath.MPContext()
MP.prec = 800
SLACK = Fraction(1, 10**150)  # of the references


def assert_holds(x, truth):
    truth = to_fraction(MP.mpf(truth))
    low, high = scalars.bounds(scalars.number(x))
    assert low - SLACK <= truth <= high + SLACK
    centre, _, radius = scalars.spell(x)[0].partition(" +- ")
    assert abs(approximate(centre, 600) - truth) <= Fraction(radius or 0) + SLACK
    assert Fraction(radius or 0) <= max(1, abs(truth)) / 10**28


def drawn(rng, depth):
    if depth == 0:
        x = Fraction(rng.randint(-30, 30), rng.choice([1, 7, 10]))
        return (scalars.PI, +MP.pi) if rng.random() < 0.2 else (x, MP.mpf(x.numerator) / x.denominator)
    (x, a), (y, b) = drawn(rng, depth - 1), drawn(rng, rng.randrange(depth))
    name = rng.choice(["add", "subtract", "multiply", "divide", "power", "negate", "sin", "cos", "sqrt", "ln"])
    if name == "negate":
        return scalars.negate(x), -a
    if hasattr(scalars, name):
        reference = {"add": MP.fadd, "subtract": MP.fsub, "multiply": MP.fmul, "divide": MP.fdiv, "power": MP.power}
        return getattr(scalars, name)(x, y), reference[name](a, b)
    return scalars.function(name, x), getattr(MP, name)(a)


def test_formulas_mean_what_was_computed():
    worked_out = 0
    for seed in range(200):
        try:
            x, truth = drawn(random.Random(seed), 3)
        except NotWorkedOut:
            continue
        if abs(truth) < 10**20:
            assert_holds(x, truth)
            worked_out += 1
    assert worked_out > 100


@pytest.mark.parametrize("seed", range(12))
def test_the_exponential(seed):
    rng = random.Random(seed)
    size, density = rng.randint(1, 4), rng.choice([0.3, 0.6, 1])
    rows = [[rng.randint(-40, 20) * (rng.random() < density) for _ in range(size)] for _ in range(size)]
    found = exponential(Meter(), np.array(rows, dtype=object), Fraction(1, 8))
    truth = MP.expm(MP.matrix(rows) / 8)
    for i, j in np.ndindex(size, size):
        assert_holds(found[i, j], truth[i, j])


@pytest.mark.parametrize("seed", range(12))
def test_the_inverse_and_the_determinant(seed):
    rng = random.Random(seed)
    rows = [[Fraction(rng.randint(1, 9), 7) * ((i + j) % 4 != seed % 4) for j in range(4)] for i in range(4)]
    matrix = np.array(rows, dtype=object)
    assert (matrices.inverse(Meter(), matrix) @ matrix == np.eye(4)).all()
    assert matrices.determinant(Meter(), matrix) == pytest.approx(np.linalg.det(matrix.astype(float)))
