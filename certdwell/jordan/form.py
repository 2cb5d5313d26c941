"""A real Jordan form."""

from dataclasses import dataclass
from fractions import Fraction

from ..numerics.basis import Basis


@dataclass(frozen=True)
class Chain:
    """Consecutive columns p0, p1, ... of the basis. For a complex pair each p is two columns, sqrt(2) (Re p, Im p)."""

    length: int
    width: int  # 1 for a real eigenvalue, 2 for a pair
    modulus: float
    decay: float  # the loss that the eigenvalue alone would give
    square: Fraction  # of the modulus, at the full precision


@dataclass(frozen=True)
class JordanForm:
    basis: Basis | None  # with epsilon = 1; None if only the decay is known
    chains: tuple[Chain, ...]
    blocks: tuple[int, ...] | None  # the sizes of the complex Jordan blocks, largest first; None if undecided
    decay: float  # that of the slowest eigenvalue

    @staticmethod
    def of(basis: Basis, chains: list[Chain], decided: bool = True) -> "JordanForm":
        blocks = tuple(sorted((chain.length for chain in chains for _ in range(chain.width)), reverse=True))
        return JordanForm(basis, tuple(chains), blocks if decided else None, min(chain.decay for chain in chains))

    @property
    def defective(self) -> bool:
        return any(chain.length > 1 for chain in self.chains)
