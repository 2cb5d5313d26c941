"""What a checked certificate says about Jordan forms."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from decimal import Decimal

from .encoding import Json, claims_of
from .quantities import real


@dataclass(frozen=True)
class JordanFacts:
    """Each mapping has only the modes for which it is proved."""

    blocks: Mapping[str, tuple[int, ...]] = field(default_factory=dict, hash=False)
    #: How far the basis that the claim refers to is from a Jordan basis.
    residuals: Mapping[str, Decimal] = field(default_factory=dict, hash=False)
    #: The ends and the cycle for the exact Jordan bases, where their normalisation fixes it.
    cycle_ratio: Json | None = field(default=None, hash=False)


def read_jordan(document: Json) -> JordanFacts:
    blocks: dict[str, tuple[int, ...]] = {}
    residuals: dict[str, Decimal] = {}
    ratio = None
    for claim in claims_of(document, "jordan-form"):
        blocks |= {name: tuple(sizes) for name, sizes in claim["blocks"].items()}
        residuals |= {name: real(residual, up=True) for name, residual in claim["residuals"].items()}
        ratio = ratio or claim["cycle_ratio"]
    return JordanFacts(blocks, residuals, ratio)
