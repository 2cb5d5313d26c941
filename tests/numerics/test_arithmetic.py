from decimal import Context, Decimal
from fractions import Fraction

import mpmath
import numpy as np
import pytest
from hypothesis import example, given
from hypothesis import strategies as st

from certdwell.numerics import decimals
from certdwell.numerics.eigen import top_eigenpair
from certdwell.numerics.fixed import Fixed
from certdwell.numerics.reals import approximate, log_bounds


@given(st.fractions(Fraction(1, 10**9), 10**9), st.sampled_from([53, 200]))
@example(1 + Fraction(1, 2**35), 53)  # mpmath's own interval misses this one
def test_logarithms_are_enclosed_tightly(x, bits):
    rules = Context(150)
    truth = Fraction(rules.ln(rules.divide(x.numerator, x.denominator)))
    low, high = log_bounds(x, bits)
    assert low < truth < high < low + Fraction(1, 2**bits)


@pytest.mark.parametrize("gap", [0, 10**-60, 10**-30, 10**-12, 10**-6, 0.3])
def test_the_top_eigenvalue_needs_no_gap(gap):
    turn = np.array([[2, -2, 1], [1, 2, 2], [2, 1, -2]]) * Fraction(1, 3)
    matrix = turn.dot(np.diag([1 - Fraction(gap), 1, Fraction(1, 4)])).dot(turn.T)
    value, vector = top_eigenpair(Fixed.from_fractions(matrix.tolist(), 300), 160)
    vector = np.array(vector, dtype=object)
    assert abs(value - 1) < Fraction(1, 2**158)
    assert abs(vector.dot(matrix).dot(vector) / vector.dot(vector) - 1) < Fraction(1, 2**155)


@given(st.integers(0, 10**6))
def test_fixed_point_agrees_with_mpmath(seed):
    floats = np.random.default_rng(seed).normal(size=(3, 3)) * 3
    matrix = Fixed.from_floats(floats)
    with mpmath.workprec(300):

        def exact(fixed):
            return mpmath.matrix(fixed.ints.tolist()) * mpmath.ldexp(1, fixed.exponent)

        a, gram = exact(matrix), matrix @ matrix.T
        for ours, theirs in [
            (matrix.inverse(200), a**-1),
            (matrix.exp(200), mpmath.expm(a)),
            (matrix.power(37, 200), a**37),
            (gram.cholesky(200), mpmath.cholesky(exact(gram))),
        ]:
            assert mpmath.mnorm(exact(ours) - theirs) < mpmath.mnorm(theirs) * 2.0**-170


@pytest.mark.parametrize(
    ("text", "value"),
    [
        ("-2^2", -4),
        ("2^3^2", 512),
        ("2^-1", 0.5),
        ("1-2-3", -4),
        ("8/2/2", 2),
        ("(1e90+sqrt(4))-1e90", 2),
        ("cos(pi)", -1),
    ],
)
def test_the_search_reads_expressions_as_the_grammar_says(text, value):
    assert abs(approximate(text, 100) - Fraction(value)) < Fraction(1, 2**90)


@given(st.fractions(), st.integers(-40, 40))
def test_decimal_text_is_exact_and_rounding_has_a_direction(x, power):
    x *= Fraction(10) ** power
    assert Fraction(decimals.text(x)) == x
    assert Fraction(decimals.round_down(x, 5)) <= x <= Fraction(decimals.round_up(x, 5))
    assert Decimal(decimals.text(decimals.round_up(x, 5))) == decimals.round_up(x, 5)
