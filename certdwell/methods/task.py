"""What a method is asked, and what it hands back."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from fractions import Fraction
from typing import NamedTuple

from ..model.plant import Plant
from ..readers.options import DEFAULT_PRECISION

Time = Fraction | int
Dwell = Sequence[Time]  # one for each mode
#: Tries to prove these dwell times, and on success puts the claim in the ledger.
Attempt = Callable[[Dwell], bool]


@dataclass(frozen=True)
class Task:
    plant: Plant  # with the required rate
    precision: int = DEFAULT_PRECISION  # bits to which the cycle ratio is enclosed
    epsilon: Mapping[int, Fraction] = field(default_factory=dict)  # by mode, where the user has fixed it
    mode_dependent: bool = False
    gap: Fraction | None = None  # how narrow a bracket of reals must be, as a share; None for the default
    average: bool = False  # whether to close in on the average dwell time too


class Outcome(NamedTuple):
    """What a method returns. All that it proved is in the ledger, where it survives a deadline."""

    attempt: Attempt
    bauer_ratio: Fraction | None = None


def common_dwell(plant: Plant, time: Time) -> Dwell:
    return [time] * len(plant.names)
