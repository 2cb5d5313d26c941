"""Modes with distinct eigenvalues: start from floats, and refine by Newton's method in fixed point."""

import math
from collections.abc import Sequence
from fractions import Fraction

import numpy as np

from ..model.plant import Plant, Spectra
from ..numerics.basis import FLOAT_POWER, Basis
from ..numerics.digits import bit_length, multiplied
from ..numerics.fixed import Array, Fixed, shifted
from .form import Chain, JordanForm

# A mode's hardness is the condition number of its eigenvectors over the least gap between its eigenvalues.
EASY = 1e4  # modes below this are refined together, which saves most of the overhead on small ones
HARDEST = 1e11  # beyond this, floats are no start
GUARD = 12  # bits of working precision beyond what the hardness costs
ROUNDING_BITS = 10  # of a residual that is as small as the working precision allows
LEAST_PROGRESS = 6  # bits that a round must gain
MOST_PROGRESS = 48  # that floats allow
PROGRESS_DOUBT = 2
FLOAT_BITS = 60  # of a residual that are kept in floats


def refine_eigenvectors(plant: Plant, modes: Sequence[int], bits: int) -> dict[int, JordanForm]:
    """The forms of those modes whose eigenvalues are shown to be distinct.

    They are once the residual is far below the gaps, as then the Bauer-Fike discs are disjoint.
    """
    hardness = dict(zip(modes, _hardness(_spectra(plant, modes)), strict=True))
    groups = [[mode for mode in modes if hardness[mode] < EASY]]
    groups += [[mode] for mode in modes if EASY <= hardness[mode] < HARDEST]
    forms: dict[int, JordanForm] = {}
    for group in filter(None, groups):
        lost = max(0, math.ceil(math.log2(max(hardness[mode] for mode in group))))
        forms |= _refine(plant, group, bits + lost + GUARD)
    return forms


def _spectra(plant: Plant, modes: Sequence[int]) -> Spectra:
    if len(modes) == len(plant.modes) and list(modes) == list(plant.modes):
        return plant.spectra
    return Spectra(*(part[list(modes)] for part in plant.spectra))


def _hardness(spectra: Spectra) -> list[float]:
    powers, values, vectors = spectra
    singular = np.linalg.svd(vectors, compute_uv=False)
    gaps = np.abs(values[:, None, :] - values[:, :, None] + np.eye(values.shape[1])).min(axis=(1, 2))
    return [
        own[0] / (own[-1] * gap) if own[-1] * gap > 0 and abs(power) <= FLOAT_POWER else math.inf
        for power, own, gap in zip(powers.tolist(), singular.tolist(), gaps.tolist(), strict=True)
    ]


class _Newton:
    """Newton's method for a stack of modes, with its linear systems solved in floats.

    A mode's state is its real basis, then a row of real parts and a row of imaginary parts. numpy lists a pair side
    by side, the upper one first, and its real columns are (Re v, Im v).
    """

    def __init__(self, values: Array, vectors: Array) -> None:
        count, self.size = values.shape
        one, columns = np.eye(self.size), np.arange(self.size)
        self.vectors, self.inverse = vectors, np.linalg.inv(vectors)
        self.steps = (1 - one) / (values[:, None, :] - values[:, :, None] + one)
        self.side = np.sign(values.imag).astype(int)[:, None, :]  # 1 for the upper one of a pair, -1 for the lower
        self.lower = self.side < 0
        self._partner = columns + self.side
        self._stack = np.arange(count)[:, None, None]
        self._rows = columns[:, None]
        self._upper = np.minimum(self._partner, columns)
        self._turn = 1j * (self.side != 0)

    def partners(self, matrices: Array) -> Array:
        """With the two columns of each pair exchanged."""
        return np.asarray(matrices[self._stack, self._rows, self._partner])

    def packed(self, vectors: Array, values: Array) -> Fixed:
        upper = values[self._stack, self._upper]
        columns = np.where(self.lower, -vectors.imag, vectors.real)
        return Fixed.from_floats(np.concatenate([columns, upper.real, upper.imag * self.side], 1))

    def unpacked(self, state: Array) -> tuple[Array, Array, Array]:
        return state[:, : self.size], state[:, self.size : self.size + 1], state[:, self.size + 1 :]

    def change(self, residual: Array) -> Fixed:
        """Of the state, for a real residual A P - P J in floats."""
        # The columns (x, y) of a pair stand for x + iy and x - iy.
        complex_residual = residual + self._turn * self.partners(residual)
        error = self.inverse @ np.where(self.lower, -1j * complex_residual, complex_residual)
        return self.packed(self.vectors @ (error * self.steps), error.diagonal(axis1=1, axis2=2))


def _refine(plant: Plant, modes: list[int], work: int) -> dict[int, JordanForm]:
    """All numbers are in units of 2^-work, and each matrix is divided by its power of two."""
    powers, values, vectors = _spectra(plant, modes)
    newton = _Newton(values, vectors)
    scaled = zip(modes, powers.tolist(), strict=True)
    matrices = np.array([plant.integers(mode, work - power, work) for mode, power in scaled], dtype=object)
    state, left, expected = newton.packed(vectors, values).at(-work), 2 * work, 2 * work
    while expected > work + ROUNDING_BITS:
        bases, real, imaginary = newton.unpacked(state)
        residual = multiplied(matrices, bases) - bases * real + newton.partners(bases) * imaginary
        previous, left = left, bit_length(residual)
        if left <= work + ROUNDING_BITS:
            break
        if left > previous - LEAST_PROGRESS:
            return {}
        change = newton.change((residual >> (left - FLOAT_BITS)).astype(float))
        state = state + shifted(change.ints, change.exponent + left - FLOAT_BITS - work)
        # Each round gains about as much as the last, so the final residual need not be formed.
        expected = left - min(previous - left, MOST_PROGRESS) + PROGRESS_DOUBT if previous < 2 * work else left
    bases, real, imaginary = newton.unpacked(state)
    forms = {}
    for k, basis in enumerate(_unit_bases(newton, bases, work)):
        chains = _chains(plant, real[k, 0].tolist(), imaginary[k, 0].tolist(), work - int(powers[k]))
        forms[modes[k]] = JordanForm.of(basis, chains)
    return forms


def _unit_bases(newton: _Newton, bases: Array, work: int) -> list[Basis]:
    """A column and its partner, which for a real eigenvalue is itself, get squared lengths that sum to 2."""
    squares = bases * bases
    lengths = (squares + newton.partners(squares)).sum(axis=1, keepdims=True)
    scales = np.frompyfunc(math.isqrt, 1, 1)((2 << (4 * work)) // lengths)
    bases = (bases * scales) >> work
    floats = np.ldexp(shifted(bases, 2 * FLOAT_BITS - work).astype(float), -2 * FLOAT_BITS)
    return Basis.stack([Fixed(ints, -work) for ints in bases], floats)


def _chains(plant: Plant, reals: list[int], imaginaries: list[int], bits: int) -> list[Chain]:
    """The eigenvalues are in units of 2^-bits."""
    up, denominator = max(-bits, 0), 1 << max(bits, 0)
    chains = []
    for real, imaginary in zip(reals, imaginaries, strict=True):
        if imaginary >= 0:
            real, imaginary = real << up, imaginary << up
            decay = plant.decay_of(real, imaginary, denominator)
            chains.append(Chain(1, Fraction(real, denominator), Fraction(imaginary, denominator), decay))
    return chains
