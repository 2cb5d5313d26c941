"""Each mode on its own: either it is stable and gets its Jordan form, or no dwell time exists."""

import math
from fractions import Fraction

import numpy as np

from ..errors import Undecided
from ..jordan import JordanForm, jordan_forms
from ..jordan.modes import Modes
from ..model.plant import Plant
from ..readers.options import DEFAULT_PRECISION
from ..search.budget import Budget
from .claims.members import worst_member
from .claims.signals import CLEAR, claim_signal
from .ledger import Ledger
from .task import Task, Time

GUARD = 26  # bits beyond the precision, which do for modes that lose a thousandth or more in a step


def settle_modes(task: Task, ledger: Ledger, budget: Budget) -> Modes | None:
    """The modes, if all are stable at the required rate. None if the ledger holds a proof that one is not."""
    plant = task.plant
    if _refute_in_floats(plant, ledger):
        return None
    forms = guides = _stable_forms(plant, task.precision, ledger, budget)
    if forms is not None and task.precision != DEFAULT_PRECISION:
        guides = _stable_forms(plant, DEFAULT_PRECISION, ledger, budget)
    if forms is None or guides is None:
        return None
    for name, form in zip(plant.names, forms, strict=True):
        if form.blocks is None:
            ledger.note(f"the Jordan structure of mode {name} could not be decided; its bound is proved all the same")
    return Modes(plant, forms, guides)


def _refute_in_floats(plant: Plant, ledger: Ledger) -> bool:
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
        if growth > (-CLEAR if member.offsets else CLEAR) and claim_signal(ledger, member, [(mode, time)], growth):
            return True
    return False


def _stable_forms(plant: Plant, precision: int, ledger: Ledger, budget: Budget) -> tuple[JordanForm, ...] | None:
    forms, doubts = [], []
    for mode, first in enumerate(jordan_forms(plant, plant.modes, precision + GUARD + 8)):
        form = _resolved_form(plant, mode, first, precision, ledger, budget)
        if form is None:
            return None
        if form.basis is None or not form.decay > plant.required:
            doubts.append(plant.names[mode])
        forms.append(form)
    if doubts:
        raise Undecided(
            f"mode {doubts[0]} is, to the working precision, "
            + ("on the edge of stability" if plant.rate == 1 else "exactly as slow as the rate")
            + ", and neither side could be proved"
        )
    return tuple(forms)


def _resolved_form(
    plant: Plant, mode: int, form: JordanForm, precision: int, ledger: Ledger, budget: Budget
) -> JordanForm | None:
    """Raises the precision until the mode's decay is known well. None if it is proved not to decay."""
    extra, refuted = GUARD, False
    speed = max(1e-300, float(np.abs(plant.floats[mode]).max()) * plant.sample_time) if plant.generated else 1.0
    while True:
        budget.spend(3e-4 + 1.3e-6 * plant.size**3)
        spare = (form.decay - plant.required) / speed
        resolved = abs(spare) > max(math.ldexp(1.0, -min(precision + extra, 1000)), 1e-14 * plant.required / speed)
        if (spare < 0 or not resolved) and not refuted:
            time, refuted = _short_time(plant, mode), True
            if claim_signal(ledger, plant.member({}), [(mode, time)], -spare * speed * float(time), 64 * plant.size):
                return None
        if resolved and (spare < 0 or spare > math.ldexp(1.0, 16 - extra)):
            return form
        if extra > 500:
            return form if resolved else JordanForm(None, (), form.blocks, plant.required)
        extra *= 3
        form = next(jordan_forms(plant, [mode], precision + extra + 8))


def _short_time(plant: Plant, mode: int) -> Time:
    if not plant.continuous:
        return 1
    return Fraction(10) ** min(50, -math.ceil(math.log10(np.abs(plant.floats[mode]).max() or 1)))
