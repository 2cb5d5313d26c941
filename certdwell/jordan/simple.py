"""Modes with distinct eigenvalues: start from floats, and refine by Newton's method in fixed point."""

import math
from fractions import Fraction

import numpy as np

from ..numerics.basis import Basis
from ..numerics.fixed import Array, Fixed, bit_length, shifted
from ..numerics.plant import Plant
from .form import Chain, JordanForm


def refine_eigenvectors(plant: Plant, mode: int, bits: int) -> JordanForm | None:
    """None unless the eigenvalues are shown to be distinct.

    They are once the residual is far below the gaps, as then the Bauer-Fike discs are disjoint.
    """
    power = math.frexp(np.abs(plant.floats[mode]).max())[1]
    values, vectors = np.linalg.eig(np.ldexp(plant.floats[mode], -power))
    size = plant.size
    gaps = values - values[:, None] + np.eye(size)
    singular = np.linalg.svd(vectors, compute_uv=False)
    hardness = singular[0] / max(singular[-1], 1e-99) / max(np.abs(gaps).min(), 1e-99)
    if hardness > 1e11 or abs(power) > 900:
        return None
    # numpy lists a pair side by side, the upper one first. Its real columns are (Re v, Im v).
    side = np.sign(values.imag).astype(int)
    partner = np.arange(size) + side
    to_complex = np.diag(np.where(side < 0, -1j, 1))
    paired = np.nonzero(side)[0]
    to_complex[partner[paired], paired] = np.where(side[paired] > 0, 1j, 1)
    inverse, steps = np.linalg.inv(vectors), (1 - np.eye(size)) / gaps

    def real_form(columns: Array) -> Array:
        return np.where(side < 0, -columns.imag, columns.real)

    lost = max(0, math.ceil(math.log2(hardness)))
    work = bits + 2 * lost + 16
    matrix = plant.matrix(mode, work).at(power - work)
    state = Fixed.from_floats(np.vstack([real_form(vectors), values.real, values.imag])).at(-work)
    previous = 2 * work
    while True:
        basis, real, imaginary = state[:size], state[size], state[size + 1]
        residual = matrix.dot(basis) - basis * real + basis[:, partner] * imaginary
        left = bit_length(residual)
        if left <= work + lost // 2 + 10:
            break
        if left > previous - 6:
            return None
        previous = left
        error = inverse @ (residual >> (left - 60)).astype(float) @ to_complex
        shift = error.diagonal()
        change = Fixed.from_floats(np.vstack([real_form(vectors @ (error * steps)), shift.real, shift.imag * abs(side)]))
        state = state + shifted(change.ints, change.exponent + left - 60 - work)
        state[size], state[size + 1] = _conjugate(state[size], partner, side, 1), _conjugate(state[size + 1], partner, side, -1)
    squares = (basis * basis).sum(axis=0)
    scales = np.array([math.isqrt((2 << (4 * work)) // total) for total in squares + squares[partner]], dtype=object)
    unit = Fraction(2) ** (power - work)
    chains = [Chain(1, 1 + int(side[k]), math.ldexp(abs(values[k]), power),
                    plant.decay_of(real[k] * unit, imaginary[k] * unit)) for k in range(size) if side[k] >= 0]
    return JordanForm.of(Basis(Fixed((basis * scales) >> work, -work)), chains)


def _conjugate(parts: Array, partner: Array, side: Array, sign: int) -> Array:
    """Rounding must not let the two eigenvalues of a pair drift apart."""
    return np.where(side < 0, sign * parts[partner], parts)
