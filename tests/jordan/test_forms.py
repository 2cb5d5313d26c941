from fractions import Fraction

import mpmath
import numpy as np
import pytest
import scipy.linalg
import sympy
from hypothesis import given, settings
from hypothesis import strategies as st
from samples import random_system

import certdwell
from certdwell.jordan import jordan_forms
from certdwell.jordan.form import jordan_matrix
from certdwell.jordan.simple import refine_eigenvectors
from certdwell.model.plant import Plant
from certdwell.numerics.fixed import Fixed
from certdwell.testing import stable_matrices

PAIR = np.array([[3, 4], [-4, 3]])


def hidden(tenths):
    """The matrix in tenths, after an exact change of basis."""
    size = len(tenths)
    change = sympy.Matrix(size, size, lambda i, j: 1 + min(i, j))
    return change * sympy.Matrix(np.array(tenths, dtype=int).tolist()) * change.inv() / 10


def block(value, size):
    return value * np.eye(size) + np.eye(size, k=1)


def with_transpose(matrix):
    return certdwell.SwitchedSystem([matrix, matrix.T if hasattr(matrix, "T") else list(zip(*matrix, strict=True))])


QUINTIC = scipy.linalg.companion([1, 0, 0, 0, -1, -1])  # irreducible, and not solvable by radicals
STRUCTURES = {
    "irreducible quintic": (hidden(QUINTIC), (1,) * 5),
    "repeated quintic": (hidden(np.block([[QUINTIC, np.eye(5)], [0 * QUINTIC, QUINTIC]])), (2,) * 5),
    "repeated pair, semisimple": (hidden(np.kron(np.eye(2), PAIR)), (1, 1, 1, 1)),
    "repeated pair, defective": (hidden(np.kron(np.eye(2), PAIR) + np.eye(4, k=2)), (2, 2)),
    "unequal blocks": (hidden(scipy.linalg.block_diag(block(5, 3), block(5, 2), block(5, 1))), (3, 2, 1)),
    "same multiplicity, other blocks": (hidden(scipy.linalg.block_diag(block(5, 2), 3, 3)), (2, 1, 1)),
    "nilpotent": (hidden(block(0, 4)), (4,)),
    "zero": ([[0, 0], [0, 0]], (1, 1)),
    "hadamard": (scipy.linalg.hadamard(8) / 4, (1,) * 8),
    "1e-30 apart": ([["0.5", 1], [0, "0.5 + 1e-30"]], (1, 1)),
    "a pair 1e-30 apart": ([["0.5", 1], ["-1e-60", "0.5"]], (1, 1)),
    "algebraic": ([["sqrt(2)/2", 1], [0, "1/sqrt(2)"]], (2,)),
    "algebraic cosine": ([["cos(pi/3)", "sqrt(3)"], [0, "0.5"]], (2,)),
    "transcendental, distinct": ([["exp(-1)", 1], [0, "sin(1)"]], (1, 1)),
}


@pytest.mark.parametrize("name", STRUCTURES)
def test_structure_is_exact_and_a_bound_is_proved(name):
    matrix, blocks = STRUCTURES[name]
    result = certdwell.certify(with_transpose(matrix), "jordan")
    assert result.jordan_blocks == {"A1": blocks, "A2": blocks}
    assert result.dwell_time == int(result.cycle_ratio.upper) + 1
    assert result.cycle_ratio.upper - result.cycle_ratio.lower < 1e-25
    assert certdwell.check(result)


@settings(max_examples=60)
@given(st.integers(1, 6).flatmap(stable_matrices), st.sampled_from([64, 300]))
def test_a_planted_structure_is_recovered_with_its_basis(planted, bits):
    plant = Plant(certdwell.SwitchedSystem([planted.rows]))
    (form,) = jordan_forms(plant, [0], bits)
    assert form.blocks == planted.blocks
    # In the basis, the mode is block diagonal with ones above the diagonal of each chain, to the precision asked for.
    matrix = plant.matrix_in(0, form.basis, bits + 64)
    entries, start = matrix.ints * Fraction(2) ** matrix.exponent, 0
    for chain in form.chains:
        span = slice(start, start := start + chain.length * chain.width)
        cell = entries[span, span][: chain.width, : chain.width].copy()
        assert abs(np.linalg.det(cell.astype(float))) ** (1 / chain.width) == pytest.approx(chain.modulus, abs=1e-12)
        entries[span, span] -= np.kron(np.eye(chain.length, dtype=int), cell)
        entries[span, span] -= np.eye(chain.length * chain.width, k=chain.width, dtype=int)
    assert np.abs(entries).max() < Fraction(1, 2**bits)


def test_an_undecided_structure_is_said_and_still_bounded():
    result = certdwell.certify(with_transpose([["exp(-1)+1", 1], [-1, "exp(-1)-1"]]), "jordan")
    assert result.jordan_blocks == {"A1": None, "A2": None}
    assert "could not be decided" in result.notes[0]
    assert certdwell.check(result).dwell_time == result.dwell_time < 10


def test_epsilon_is_chosen_well_and_can_be_fixed():
    system = with_transpose([[0.9, 1], [0, 0.9]])
    chosen = certdwell.certify(system, "jordan")
    for epsilon in ("0.001", "0.02", "0.05", "0.15"):
        fixed = certdwell.certify(system, "jordan", epsilon=epsilon)
        e = float(epsilon)
        # The bases are diag(1, e) and its mirror image, so each switch gains 1 / e.
        expected = np.log(e) / np.log(np.linalg.norm([[0.9, e], [0, 0.9]], 2))
        assert float(fixed.cycle_ratio.upper) == pytest.approx(expected, rel=1e-12)
        assert chosen.cycle_ratio.upper < fixed.cycle_ratio.lower
    with pytest.raises(certdwell.InputError, match="epsilon of mode A1 is too large"):
        certdwell.certify(system, "jordan", epsilon=0.5)


def test_precision_rises_for_a_mode_that_barely_decays():
    result = certdwell.certify({"modes": [[["1 - 1e-40", 1], [0, 0.5]], [["1 - 1e-40", 0], [1, 0.5]]]}, "jordan")
    assert 10**39 < result.dwell_time < 10**41
    assert result.dwell_time == int(result.cycle_ratio.lower) + 1


def test_the_callers_precision_is_left_alone():
    before = mpmath.mp.prec, mpmath.iv.prec
    certdwell.certify(with_transpose([[0.5, 1], [0, 0.5]]), "jordan", precision=300)
    assert (mpmath.mp.prec, mpmath.iv.prec) == before


@pytest.mark.parametrize("size", [1, 2, 5, 12])
def test_distinct_eigenvalues_are_refined_without_exact_algebra(size):
    plant = Plant(random_system(size, modes=3, size=size))
    forms = refine_eigenvectors(plant, plant.modes, 200)
    assert list(forms) == [0, 1, 2]
    for mode, form in forms.items():
        residual = plant.matrix_in(mode, form.basis, 300) - Fixed.from_fractions(jordan_matrix(form.chains), 300)
        assert residual.magnitude < -200
