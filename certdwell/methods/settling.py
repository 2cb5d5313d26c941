"""Each mode on its own: either it is stable and gets its Jordan form, or no dwell time exists.

A mode with an upper end, or one in an automaton, may be unstable. It then gets no form, and only its decay is known.
"""

import math
from fractions import Fraction

import numpy as np

from ..errors import Undecided
from ..jordan import JordanForm, jordan_forms
from ..jordan.modes import Modes
from ..model.moves.uncertainty import CENTRE
from ..model.plant import TINY, Plant
from ..readers.options import DEFAULT_PRECISION
from ..search.budget import Budget
from ..search.walks import CLEAR
from .claims.signals import claim_held
from .corners import worst_corner
from .ledger import Ledger
from .task import Task, Time

# Bits beyond the precision. The first does for modes that lose a thousandth or more in a step.
GUARDS = (26, 78, 234, 702)
KNOWN_BITS = 16  # of the guard that must be left once the smallness of a mode's loss is paid for
FORM_BITS = 8  # beyond the guard
FLOAT_NOISE = 1e-14  # relative, of the required loss
SMALLEST_POWER = 1000  # of one half that a float holds with ease
SIGNAL_BITS = 64  # for each dimension, since a defective mode's eigenvalues are that much more sensitive
LONGEST_POWER = 50  # of ten, for the stay of a mode that barely moves


def settle_modes(task: Task, ledger: Ledger, budget: Budget) -> Modes | None:
    """The modes, if each that must decay at the required rate does. None if the ledger proves that one does not."""
    plant = task.plant
    if any(plant.must_decay(mode) and _refute_in_floats(plant, mode, ledger) for mode in plant.modes):
        return None
    forms = guides = _forms(plant, task.precision, ledger, budget)
    if forms is not None and task.precision != DEFAULT_PRECISION:
        guides = _forms(plant, DEFAULT_PRECISION, ledger, budget)
    if forms is None or guides is None:
        return None
    for name, form in zip(plant.names, forms, strict=True):
        if form.basis is not None and form.blocks is None:
            ledger.note(f"the Jordan structure of mode {name} could not be decided; its bound is proved all the same")
    return Modes(plant, forms, guides)


def looks_stable(plant: Plant, mode: int) -> bool:
    """Whether floats show that the mode decays at the required rate."""
    return bool(plant.float_decays[mode] - plant.required > FLOAT_NOISE * plant.speed(mode))


def _refute_in_floats(plant: Plant, mode: int, ledger: Ledger) -> bool:
    """Whether the mode, or a constant member of its box, plainly grows."""
    slope = plant.required - plant.float_decays[mode]
    if slope <= 0 and mode not in plant.radii:
        return False
    time, member = _short_time(plant, mode), CENTRE
    if mode in plant.radii and slope * time <= CLEAR:
        member, slope = worst_corner(plant, mode)
    growth = float(slope * time)
    # A centre on the edge is settled in high precision later, but a corner is tried only here.
    return growth > (-CLEAR if member else CLEAR) and claim_held(ledger, plant, mode, member, time, growth)


def _forms(plant: Plant, precision: int, ledger: Ledger, budget: Budget) -> tuple[JordanForm, ...] | None:
    """None if a mode that must decay is proved not to."""
    forms = [JordanForm(None, (), None, decay) for decay in plant.float_decays.tolist()]
    # The Jordan bound does not apply to an automaton, so nothing needs the forms of its modes.
    wanted = [mode for mode in plant.modes if plant.must_decay(mode) or looks_stable(plant, mode)]
    wanted = [] if plant.constrained else wanted
    doubts = []
    for mode, first in zip(wanted, jordan_forms(plant, wanted, precision + GUARDS[0] + FORM_BITS), strict=True):
        form = _resolved_form(plant, mode, first, precision, ledger, budget)
        if form is None:
            return None
        if form.basis is None or not form.decay > plant.required:
            form = JordanForm(None, (), form.blocks, form.decay)
            if plant.must_decay(mode):
                doubts.append(plant.names[mode])
        forms[mode] = form
    if doubts:
        edge = "on the edge of stability" if plant.rate == 1 else "exactly as slow as the rate"
        raise Undecided(f"mode {doubts[0]} is, to the working precision, {edge}, and neither side could be proved")
    return tuple(forms)


def _resolved_form(
    plant: Plant, mode: int, form: JordanForm, precision: int, ledger: Ledger, budget: Budget
) -> JordanForm | None:
    """Raises the precision until the mode's decay is known well. None if it must decay and is proved not to."""
    speed = max(plant.speed(mode), TINY)
    refutable = plant.must_decay(mode)
    for guard in GUARDS:
        if guard != GUARDS[0]:
            form = next(jordan_forms(plant, [mode], precision + guard + FORM_BITS))
        budget.spend(_form_cost(plant.size))
        spare = (form.decay - plant.required) / speed
        rounding = math.ldexp(1.0, -min(precision + guard, SMALLEST_POWER))
        resolved = abs(spare) > max(rounding, FLOAT_NOISE * plant.required / speed)
        if refutable and (spare < 0 or not resolved):
            refutable, time = False, _short_time(plant, mode)
            growth = -spare * speed * float(time)
            if claim_held(ledger, plant, mode, CENTRE, time, growth, SIGNAL_BITS * plant.size):
                return None
        if resolved and (spare < 0 or spare > math.ldexp(1.0, KNOWN_BITS - guard)):
            return form
    return form if resolved else JordanForm(None, (), form.blocks, plant.required)


def _form_cost(size: int) -> float:
    return 3e-4 + 1.3e-6 * size**3


def _short_time(plant: Plant, mode: int) -> Time:
    """A stay in which the mode's motion is neither lost in rounding nor huge."""
    if not plant.continuous:
        return 1
    largest = np.abs(plant.floats[mode]).max() or 1
    return Fraction(10) ** min(LONGEST_POWER, -math.ceil(math.log10(largest)))
