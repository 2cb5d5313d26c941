"""The modes of a plant once each has its Jordan form."""

import math
from dataclasses import dataclass
from functools import cached_property

from ..model.plant import Plant
from .form import JordanForm

LEAST_SLOWNESS = 8


@dataclass(frozen=True)
class Modes:
    """A mode that need not decay, and is not known to, has a form with no basis."""

    plant: Plant
    forms: tuple[JordanForm, ...]
    #: The forms at the default precision. Scalings are chosen on these, so that every precision gets the same ones.
    guides: tuple[JordanForm, ...]

    @property
    def decays(self) -> list[float]:
        """The loss of each mode's slowest eigenvalue: negative if the mode grows, and infinite if it is nilpotent."""
        return [form.decay for form in self.forms]

    @cached_property
    def slowness(self) -> int:
        """The bits that cancel when a mode's contraction is told from no contraction."""
        plant, lost = self.plant, 0
        for mode, form in enumerate(self.forms):
            if form.basis is not None:
                spare = min(form.decay - plant.required, 1.0)
                lost = max(lost, math.frexp(max(plant.speed(mode), 1.0) / spare)[1])
        return LEAST_SLOWNESS + lost
