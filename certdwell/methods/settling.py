"""Each mode on its own: either it is stable and gets its Jordan form, or no dwell time exists."""

import copy
import math
from fractions import Fraction

import numpy as np

from ..errors import Undecided
from ..jordan import JordanForm, jordan_forms
from ..model.plant import Plant
from ..readers.options import DEFAULT_PRECISION
from .claims.members import worst_member
from .claims.signals import CLEAR, claim_signal
from .task import Search, Time

GUARD = 26  # bits beyond the precision, which do for modes that lose a thousandth or more in a step


def settle_modes(search: Search) -> bool:
    """True if every mode is stable at the required rate. False if the ledger holds a proof that one is not."""
    plant = search.plant
    values = np.linalg.eigvals(plant.floats)
    growths = (
        values.real.max(axis=1) * plant.sample_time
        if plant.generated
        else np.log(np.maximum(np.abs(values).max(axis=1), 1e-300))
    ) + plant.required
    for mode in plant.modes:
        if growths[mode] <= 0 and mode not in plant.radii:
            continue
        member, time = plant.member({}), _short_time(plant, mode)
        growth = float(growths[mode] * time)
        if mode in plant.radii and growth <= CLEAR:
            member, growth = worst_member(plant, [(mode, time)])
        if growth > (-CLEAR if member.offsets else CLEAR) and claim_signal(search, member, [(mode, time)], growth):
            return False
    doubts = []
    for mode, first in enumerate(jordan_forms(plant, plant.modes, search.precision + GUARD + 8)):
        form = _resolved_form(search, mode, first)
        if form is None:
            return False
        if form.basis is None or not form.decay > plant.required:
            doubts.append(plant.names[mode])
        search.forms.append(form)
    if doubts:
        raise Undecided(
            f"mode {doubts[0]} is, to the working precision, "
            + ("on the edge of stability" if plant.rate == 1 else "exactly as slow as the rate")
            + ", and neither side could be proved"
        )
    for name, form in zip(plant.names, search.forms, strict=True):
        if form.blocks is None:
            search.note(f"the Jordan structure of mode {name} could not be decided; its bound is proved all the same")
    return True


def guiding_forms(search: Search) -> list[JordanForm]:
    """The forms at the default precision. Scalings are chosen on these, so that every precision gets the same ones."""
    if not search.guides:
        other = copy.copy(search)
        if search.precision != DEFAULT_PRECISION:
            other.precision, other.forms = DEFAULT_PRECISION, []
            settle_modes(other)
        search.guides = other.forms
    return search.guides


def _resolved_form(search: Search, mode: int, form: JordanForm) -> JordanForm | None:
    """Raises the precision until the mode's decay is known well. None if it is proved not to decay."""
    plant, extra, refuted = search.plant, GUARD, False
    speed = max(1e-300, float(np.abs(plant.floats[mode]).max()) * plant.sample_time) if plant.generated else 1.0
    while True:
        search.budget.spend(3e-4 + 1.3e-6 * plant.size**3)
        spare = (form.decay - plant.required) / speed
        resolved = abs(spare) > max(
            math.ldexp(1.0, -min(search.precision + extra, 1000)), 1e-14 * plant.required / speed
        )
        if (spare < 0 or not resolved) and not refuted:
            time, refuted = _short_time(plant, mode), True
            if claim_signal(search, plant.member({}), [(mode, time)], -spare * speed * float(time), 64 * plant.size):
                return None
        if resolved and (spare < 0 or spare > math.ldexp(1.0, 16 - extra)):
            return form
        if extra > 500:
            return form if resolved else JordanForm(None, (), form.blocks, plant.required)
        extra *= 3
        form = next(jordan_forms(plant, [mode], search.precision + extra + 8))


def _short_time(plant: Plant, mode: int) -> Time:
    if not plant.continuous:
        return 1
    return Fraction(10) ** min(50, -math.ceil(math.log10(np.abs(plant.floats[mode]).max() or 1)))
