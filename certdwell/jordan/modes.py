"""The modes of a plant once each has its Jordan form."""

import math
from dataclasses import dataclass
from functools import cached_property

from ..model.plant import Plant
from .form import JordanForm


@dataclass(frozen=True)
class Modes:
    plant: Plant
    forms: tuple[JordanForm, ...]
    #: The forms at the default precision. Scalings are chosen on these, so that every precision gets the same ones.
    guides: tuple[JordanForm, ...]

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
