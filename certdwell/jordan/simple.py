"""Modes with distinct eigenvalues: start from floats, and refine by Newton's method in fixed point."""

import math
from collections.abc import Sequence
from fractions import Fraction

import numpy as np

from ..model.plant import Plant
from ..numerics.basis import Basis
from ..numerics.fixed import Array, Fixed, bit_length, shifted
from .form import Chain, JordanForm

HARDEST = 1e11  # the condition number of the eigenvectors over the least gap, beyond which floats are no start


def refine_eigenvectors(plant: Plant, modes: Sequence[int], bits: int) -> dict[int, JordanForm]:
    """The forms of those modes whose eigenvalues are shown to be distinct.

    They are once the residual is far below the gaps, as then the Bauer-Fike discs are disjoint.
    """
    chosen = np.array(modes)
    powers = np.frexp(np.abs(plant.floats[chosen]).max(axis=(1, 2)))[1]
    values, vectors = np.linalg.eig(np.ldexp(plant.floats[chosen], -powers[:, None, None]))
    singular = np.linalg.svd(vectors, compute_uv=False)
    gaps = np.abs(values[:, None, :] - values[:, :, None] + np.eye(plant.size)).min(axis=(1, 2))
    hardness = np.where(abs(powers) > 900, np.inf, singular[:, 0] / np.maximum(singular[:, -1] * gaps, 1e-99))
    # Easy modes go together, which saves most of the overhead on small ones.
    groups = [np.nonzero(hardness < 1e4)[0], *np.nonzero((hardness >= 1e4) & (hardness < HARDEST))[0][:, None]]
    forms: dict[int, JordanForm] = {}
    for group in filter(len, groups):
        lost = max(0, math.ceil(math.log2(hardness[group].max())))
        forms |= _refine(
            plant, chosen[group].tolist(), powers[group].tolist(), values[group], vectors[group], bits, lost
        )
    return forms


def _refine(
    plant: Plant, modes: list[int], powers: list[int], values: Array, vectors: Array, bits: int, lost: int
) -> dict[int, JordanForm]:
    """Each mode's state is its real basis, then a row of real parts and a row of imaginary parts."""
    size, work, one = plant.size, bits + lost + 12, np.eye(plant.size)
    # numpy lists a pair side by side, the upper one first. Its real columns are (Re v, Im v).
    side = np.sign(values.imag).astype(int)[:, None, :]
    partner = np.arange(size) + side
    to_complex = np.where(side < 0, -1j, 1) * one + (np.arange(size)[:, None] == partner) * np.where(
        side > 0, 1j, side < 0
    )
    inverse, steps = np.linalg.inv(vectors), (1 - one) / (values[:, None, :] - values[:, :, None] + one)

    def packed(columns: Array, eigenvalues: Array) -> Fixed:
        upper = np.take_along_axis(eigenvalues[:, None, :], np.minimum(partner, np.arange(size)), 2)
        return Fixed.from_floats(
            np.concatenate([np.where(side < 0, -columns.imag, columns.real), upper.real, upper.imag * side], 1)
        )

    matrices = np.array([plant.matrix(mode, work).at(power - work) for mode, power in zip(modes, powers, strict=True)])
    state, previous = packed(vectors, values).at(-work), 2 * work
    while True:
        basis, real, imaginary = state[:, :size], state[:, size : size + 1], state[:, size + 1 :]
        residual = matrices @ basis - basis * real + np.take_along_axis(basis, partner, 2) * imaginary
        left = bit_length(residual)
        if left <= work + 10:
            break
        if left > previous - 6:
            return {}
        previous, error = left, inverse @ (residual >> (left - 60)).astype(float) @ to_complex
        change = packed(vectors @ (error * steps), error.diagonal(axis1=1, axis2=2))
        state = state + shifted(change.ints, change.exponent + left - 60 - work)
    squares = (basis * basis).sum(axis=1, keepdims=True)
    scales = np.frompyfunc(math.isqrt, 1, 1)((2 << (4 * work)) // (squares + np.take_along_axis(squares, partner, 2)))
    basis, forms = (basis * scales) >> work, {}
    for m, (mode, power) in enumerate(zip(modes, powers, strict=True)):
        unit, chains = Fraction(2) ** (power - work), []
        for k, pair in enumerate(side[m, 0].tolist()):
            if pair >= 0:
                square = Fraction(
                    (real[m, 0, k] ** 2 + imaginary[m, 0, k] ** 2) * unit.numerator**2, unit.denominator**2
                )
                decay = plant.decay_of(real[m, 0, k] * unit, square)
                chains.append(Chain(1, 1 + pair, math.ldexp(abs(values[m, k]), power), decay, square))
        forms[mode] = JordanForm.of(Basis(Fixed(basis[m], -work)), chains)
    return forms
