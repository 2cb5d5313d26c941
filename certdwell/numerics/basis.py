"""A basis P, which stands for the norm |inverse(P) x|."""

from __future__ import annotations

import math
from collections.abc import Sequence
from functools import cached_property
from typing import NamedTuple

import numpy as np

from ..checker.strict import MAX_BITS
from ..errors import Undecided
from .digits import bit_length, multiplied
from .fixed import LN2, Array, Fixed

BENIGN = 300.0  # up to this condition number, floats give products of bases to about eleven digits
BENIGN_LOG_SIZE = 200  # so that products of a few such bases stay within floats
FLOAT_CONDITION = 1e7  # beyond this, the inverse is taken in fixed point
FLOAT_POWER = 900  # of two, beyond which floats may overflow
LARGEST_LOG = 700  # that floats can exponentiate
SAME_IN_FLOATS = 48  # bits; a basis that is rounded no further keeps its measure
INVERSE_GUARD = 16  # bits
NEWTON_START = 38  # bits that the float inverse of a benign basis has right


class Measure(NamedTuple):
    """What floats tell of a basis: its inverse, and the logarithms of the norms of both."""

    inverse_floats: Array
    log_size: float
    log_inverse_size: float


class Basis:
    def __init__(self, matrix: Fixed) -> None:
        self.matrix = matrix
        self._inverse: tuple[int, Fixed] | None = None

    @staticmethod
    def stack(matrices: Sequence[Fixed], floats: Array) -> list[Basis]:
        """Many bases, given also as a stack of floats. Measuring them together saves most of numpy's overhead."""
        bases = [Basis(matrix) for matrix in matrices]
        for basis, own, measure in zip(bases, floats, _measures(floats), strict=True):
            basis.floats = own
            if measure is not None:
                basis.measure = measure
        return bases

    @staticmethod
    def in_frames(frames: Sequence[Basis], bases: Sequence[Array]) -> list[Basis]:
        """Bases that are given in floats, each in the coordinates of its frame."""
        matrices = [frame.matrix @ Fixed.from_floats(own) for frame, own in zip(frames, bases, strict=True)]
        if any(abs(matrix.magnitude) >= FLOAT_POWER for matrix in matrices):
            return [Basis(matrix) for matrix in matrices]
        return Basis.stack(matrices, np.array([matrix.floats() for matrix in matrices]))

    @cached_property
    def floats(self) -> Array:
        return self.matrix.floats()

    @cached_property
    def measure(self) -> Measure:
        if abs(self.matrix.magnitude) < FLOAT_POWER and (measure := _measures(self.floats[None])[0]):
            return measure
        bits = 3 * bit_length(self.matrix.ints) + 128  # an integer matrix is no nearer to singular in practice
        try:
            inverse = self.matrix.inverse(min(bits, 2 * MAX_BITS))
        except ZeroDivisionError:
            raise Undecided("a basis is singular to the working precision") from None
        return Measure(inverse.floats(), self.matrix.log_norm(), inverse.log_norm())

    @property
    def inverse_floats(self) -> Array:
        return self.measure.inverse_floats

    @property
    def log_size(self) -> float:
        return self.measure.log_size

    @property
    def log_inverse_size(self) -> float:
        return self.measure.log_inverse_size

    @property
    def condition_bits(self) -> int:
        return math.ceil((self.measure.log_size + self.measure.log_inverse_size) / LN2)

    @property
    def condition(self) -> float:
        return math.exp(min(self.measure.log_size + self.measure.log_inverse_size, LARGEST_LOG))

    @property
    def benign(self) -> bool:
        return self.condition <= BENIGN and abs(self.log_size) < BENIGN_LOG_SIZE

    def inverse(self, bits: int) -> Fixed:
        """The inverse, good enough that its products with matrices like the basis keep this many bits."""
        if self._inverse is None or self._inverse[0] < bits:
            lost = self.condition_bits
            if self.benign and bits + lost <= 4 * NEWTON_START:
                self._inverse = bits, self._newton_inverse(bits + lost + INVERSE_GUARD)
            else:
                self._inverse = bits, self.matrix.inverse(bits + 3 * lost + INVERSE_GUARD)
        return self._inverse[1]

    def _newton_inverse(self, bits: int) -> Fixed:
        """If V P = I - E, then (I + E + E^2 + E^3) V P = I - E^4."""
        guess = Fixed.from_floats(self.inverse_floats)
        one = Fixed.identity(len(guess.ints)).ints << bits
        error = one - (guess @ self.matrix).at(-bits)
        series = multiplied(one + error, one + (multiplied(error, error) >> bits)) >> bits
        return Fixed(series, -bits) @ guess

    def trimmed(self, bits: int) -> Basis:
        """Rounded so that the norm changes by a factor within about 2^-bits of 1."""
        short = Basis(self.matrix.rounded(bits + self.condition_bits + len(self.matrix.ints).bit_length()))
        if bits >= SAME_IN_FLOATS:
            short.floats, short.measure = self.floats, self.measure
        return short


def _measures(floats: Array) -> list[Measure | None]:
    """None for each matrix of the stack that is too near to singular for floats."""
    left, values, right = np.linalg.svd(floats)
    with np.errstate(all="ignore"):
        inverses = (right.mT / values[:, None, :]) @ left.mT
    return [
        Measure(inverse, math.log(top), -math.log(bottom)) if top < FLOAT_CONDITION * bottom else None
        for inverse, top, bottom in zip(inverses, values[:, 0].tolist(), values[:, -1].tolist(), strict=True)
    ]
