"""A basis P, which stands for the norm |inverse(P) x|."""

from __future__ import annotations

import math
from functools import cached_property

import numpy as np

from ..checker.strict import MAX_BITS
from ..errors import Undecided
from .fixed import LN2, Array, Fixed, bit_length

# Up to this condition number, floats give products of bases to about eleven digits.
BENIGN = 300.0


class Basis:
    def __init__(self, matrix: Fixed) -> None:
        self.matrix = matrix
        self.floats = matrix.floats()
        self._inverse: tuple[int, Fixed] | None = None

    @cached_property
    def _measured(self) -> tuple[Array, float, float]:
        """The inverse in floats, and the logarithms of the norms of the basis and its inverse."""
        mantissas, power = self.matrix.split()
        left, values, right = np.linalg.svd(mantissas)
        size = math.log(values[0]) + power * LN2
        if values[-1] > 1e-7 * values[0] and abs(power) < 900:
            return np.ldexp((right.T / values) @ left.T, -power), size, -math.log(values[-1]) - power * LN2
        try:
            inverse = self.matrix.inverse(min(3 * bit_length(self.matrix.ints) + 128, 2 * MAX_BITS))
        except ZeroDivisionError:
            raise Undecided("a basis is singular to the working precision") from None
        return inverse.floats(), size, inverse.log_norm()

    @property
    def inverse_floats(self) -> Array:
        return self._measured[0]

    @property
    def log_size(self) -> float:
        return self._measured[1]

    @property
    def log_inverse_size(self) -> float:
        return self._measured[2]

    @property
    def condition_bits(self) -> int:
        return math.ceil((self.log_size + self.log_inverse_size) / LN2)

    @property
    def condition(self) -> float:
        return math.exp(min(self.log_size + self.log_inverse_size, 700))

    @property
    def benign(self) -> bool:
        return self.condition <= BENIGN and abs(self.log_size) < 200

    def inverse(self, bits: int) -> Fixed:
        """The inverse, good enough that its products with matrices like the basis keep this many bits."""
        if self._inverse is None or self._inverse[0] < bits:
            self._inverse = bits, self.matrix.inverse(bits + 3 * self.condition_bits + 16)
        return self._inverse[1]

    def trimmed(self, bits: int) -> Basis:
        """Rounded so that the norm changes by a factor within about 2^-bits of 1."""
        short = Basis(self.matrix.rounded(bits + self.condition_bits + len(self.floats).bit_length()))
        if bits >= 48:
            short._measured = self._measured
        return short
