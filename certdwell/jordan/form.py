"""A real Jordan form."""

import math
from collections.abc import Sequence
from fractions import Fraction
from typing import NamedTuple

from ..numerics.basis import Basis


class Chain(NamedTuple):
    """Consecutive columns p0, p1, ... of the basis. For a complex pair each p is two columns, sqrt(2) (Re p, Im p)."""

    length: int
    real: Fraction  # of the eigenvalue, at the full precision
    imaginary: Fraction  # positive for a pair
    decay: float  # the loss that the eigenvalue alone would give

    @property
    def width(self) -> int:
        return 2 if self.imaginary else 1

    @property
    def modulus(self) -> float:
        return math.hypot(self.real, self.imaginary)

    @property
    def square(self) -> Fraction:
        """Of the modulus."""
        return self.real**2 + self.imaginary**2


class JordanForm(NamedTuple):
    basis: Basis | None  # with epsilon = 1; None if only the decay is known
    chains: tuple[Chain, ...]  # none if the basis is no Jordan basis
    blocks: tuple[int, ...] | None  # the sizes of the complex Jordan blocks, largest first; None if undecided
    decay: float  # that of the slowest eigenvalue

    @staticmethod
    def of(basis: Basis, chains: list[Chain], decided: bool = True) -> "JordanForm":
        blocks = tuple(sorted((chain.length for chain in chains for _ in range(chain.width)), reverse=True))
        return JordanForm(basis, tuple(chains), blocks if decided else None, min(chain.decay for chain in chains))

    @property
    def defective(self) -> bool:
        return any(chain.length > 1 for chain in self.chains)

    @property
    def diagonal(self) -> bool:
        """Whether the basis is one of eigenvectors."""
        return bool(self.chains) and not self.defective

    @property
    def known_basis(self) -> Basis:
        if self.basis is None:
            raise ValueError("a mode that does not decay has no basis")
        return self.basis


def jordan_matrix(chains: Sequence[Chain], epsilon: Fraction = Fraction(1)) -> list[list[Fraction]]:
    """J with A P = P J. The pair a +- bi has the block [[a, b], [-b, a]], and epsilon stands above the diagonal."""
    size = sum(chain.length * chain.width for chain in chains)
    rows = [[Fraction(0)] * size for _ in range(size)]
    k = 0
    for chain in chains:
        for depth in range(chain.length):
            if chain.imaginary:
                rows[k][k + 1], rows[k + 1][k] = chain.imaginary, -chain.imaginary
            for column in range(k, k + chain.width):
                rows[column][column] = chain.real
                if depth:
                    rows[column - chain.width][column] = epsilon
            k += chain.width
    return rows
