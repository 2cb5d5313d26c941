"""The state of one search for proofs about one system."""

import math
from collections.abc import Callable, Mapping, Sequence
from fractions import Fraction
from functools import cached_property
from typing import Any

from ..checker.strict import MAX_TIME
from ..errors import Undecided
from ..jordan import JordanForm
from ..model.plant import Plant
from ..model.system import SwitchedSystem
from ..numerics import decimals
from ..numerics.reals import to_fraction, working
from ..search.budget import Budget
from .ledger import Ledger, Slot

Time = Fraction | int
Dwell = Sequence[Time]  # one for each mode
#: Tries to prove these dwell times, and on success puts the claim in the ledger.
Attempt = Callable[[Dwell], bool]
Progress = Callable[[Time, Time | None], None]


class Search:
    def __init__(
        self,
        system: SwitchedSystem,
        *,
        precision: int,
        rate: Fraction,
        time_limit: float | None,
        epsilon: Mapping[int, Fraction] | None = None,
        progress: Progress | None = None,
        mode_dependent: bool = False,
    ) -> None:
        self.budget = Budget(time_limit)
        self.plant = Plant(system, rate)
        self.precision, self.epsilon, self.mode_dependent = precision, epsilon or {}, mode_dependent
        self.ledger = Ledger(system.to_json(), self.budget, lambda: progress and progress(self.lower, self.upper))
        self.forms: list[JordanForm] = []
        self.guides: list[JordanForm] = []
        self.notes: list[str] = []
        self.bauer_ratio: Fraction | None = None
        self.chosen_epsilon: dict[int, Fraction] = {}

    @property
    def upper(self) -> Time | None:
        return self.ledger.best("minimum")

    @property
    def lower(self) -> Time:
        """No smaller dwell time is enough. In continuous time, nor is this one if a signal is known."""
        refuted = -(self.ledger.best("signal") or 0)
        return refuted if self.plant.continuous else refuted + 1

    @cached_property
    def slowness(self) -> int:
        """The bits that cancel when a mode's contraction is told from no contraction."""
        plant = self.plant
        speeds = [
            max(1.0, float(abs(plant.floats[k]).max()) * plant.sample_time) if plant.generated else 1.0
            for k in plant.modes
        ]
        return 8 + max(
            max(0, math.frexp(speed / min(form.decay - plant.required, 1.0))[1])
            for speed, form in zip(speeds, self.forms, strict=True)
        )

    def note(self, text: str) -> None:
        if text not in self.notes:
            self.notes.append(text)

    def common(self, time: Time) -> Dwell:
        return [time] * len(self.plant.names)

    def time_json(self, time: Time) -> Any:
        if time > MAX_TIME:
            raise Undecided("the dwell time is past the limit of 1e60")
        return decimals.text(time) if self.plant.continuous else int(time)

    def dwell_json(self, dwell: Dwell) -> tuple[Slot, Time, Any]:
        """Where a claim of these dwell times belongs, its score, and how it states them."""
        if len(set(dwell)) == 1:
            return "minimum", dwell[0], self.time_json(dwell[0])
        return "minimum per mode", sum(dwell), dict(zip(self.plant.names, map(self.time_json, dwell), strict=True))

    def rate_text(self, spare: float | Fraction) -> str:
        """A short decimal for the required rate times exp(-spare), which gives up about a thousandth of the spare."""
        digits = 4 + max(0, -math.floor(math.log10(spare)))
        with working(4 * digits + 32) as mp:
            factor = to_fraction(mp.exp(-mp.mpf(float(min(spare, 200 if self.plant.continuous else 7)))))
        return decimals.text(min(Fraction(decimals.round_up(self.plant.rate * factor, digits)), self.plant.rate))
