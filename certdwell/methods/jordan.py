"""Theorems 1 and 2 on the Jordan bases."""

import math
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import replace
from functools import partial

from ..checker.strict import MAX_BITS, MAX_TIME
from ..errors import InputError, Undecided
from ..jordan import JordanForm, jordan_forms, plain_form
from ..jordan.modes import Modes
from ..jordan.scaling import Goal, Scaling, best_scaling
from ..jordan.weights import PLAIN_PRECISION, Weights
from ..model.plant import Plant
from ..search.budget import Budget
from .claims.averages import claim_average
from .claims.forms import claim_forms, missing_bits, residuals_of
from .claims.potentials import claim_minimum, proved_dwell_time
from .claims.ratio import claim_ratio, ratio_bounds
from .ledger import Ledger
from .settling import looks_stable
from .task import Outcome, Task, common_dwell

# Bits beyond those of a sharp weight.
FORM_GUARD = 24
SCALE_GUARD = 32
EPSILON_GOAL = Goal(free=False, accuracy=1e-5, work=2.0)
# While the enclosure of the ratio holds a whole number, the precision doubles, up to the larger of these.
TIE_BITS = 512
TIE_FACTOR = 4
TOLERATED_BITS = 4  # by which the norms may be less exact than a sharp weight; the enclosure has that much to spare


def run(task: Task, modes: Modes, ledger: Ledger, budget: Budget) -> Outcome:
    require_applicable("jordan", objection(task.plant))
    weights = jordan_weights(task, modes, ledger, budget)
    claim_all(task, ledger, budget, weights)
    claim_jordan_forms(task, modes, ledger, budget, weights)
    if any(form.defective for form in weights.forms):
        fitted = weigh(task, modes, budget, weights.forms, Goal(free=False, average=True))
        claim_average(ledger, fitted or weights, task.mode_dependent, task.average)
    note_short_windows(task.plant, ledger)
    return Outcome(partial(claim_minimum, ledger, weights))


def objection(plant: Plant) -> str | None:
    """Why the Jordan bound does not apply to the plant, if it does not. It reads on from the name of a method."""
    if plant.constrained:
        return "weighs the switches of a graph of modes, and this system follows an automaton"
    for mode in plant.vertices:
        return f"needs a Jordan form for each mode, and {plant.names[mode]} is a polytope"
    for mode in plant.modes:
        if not plant.must_decay(mode) and not looks_stable(plant, mode):
            goal = "decay" if plant.rate == 1 else "decay at the rate asked for"
            return f"needs every mode to {goal}, and {plant.names[mode]} does not seem to"
    return None


def require_applicable(method: str, why_not: str | None) -> None:
    if why_not is not None:
        raise InputError(f"method {method} {why_not}; use the default method")


def claim_all(task: Task, ledger: Ledger, budget: Budget, weights: Weights) -> None:
    """The minimum dwell time, the cycle ratio and the average dwell time that these weights show."""
    plant, dwell = task.plant, proved_dwell_time(weights)
    with budget.shielded():
        if dwell is not None and dwell > MAX_TIME:
            ledger.note("the bound of Theorem 1 is past the limit of 1e60")
        elif dwell is not None and not claim_minimum(ledger, weights, common_dwell(plant, dwell)):
            # No decay was left after rounding.
            claim_minimum(ledger, weights, common_dwell(plant, dwell * 2 if plant.continuous else dwell + 1))
        claim_ratio(ledger, weights)
        claim_average(ledger, weights, task.mode_dependent, task.average)


def claim_jordan_forms(task: Task, modes: Modes, ledger: Ledger, budget: Budget, weights: Weights) -> None:
    """That the bases of `jordan_weights` are Jordan bases. Close eigenvalues need a finer table."""
    precision, residuals = weights.precision, residuals_of(weights)
    if (missing := missing_bits(weights, residuals)) > TOLERATED_BITS:
        with suppress(Undecided):
            weights = finer_weights(task, modes, ledger, budget, precision + missing)
            residuals = residuals_of(weights)
    claim_forms(ledger, weights, residuals, precision)


def note_short_windows(plant: Plant, ledger: Ledger) -> None:
    """For a method that has nothing but weights to try."""
    if plant.windows and ledger.upper is None:
        ledger.note("the windows allow stays that are too short for this method's bound; try the default method")


def weigh(
    task: Task, modes: Modes, budget: Budget, forms: Sequence[JordanForm], goal: Goal, precision: int = PLAIN_PRECISION
) -> Weights | None:
    """The weights of the best scaling, or None if uncertain entries leave some mode no loss there."""
    scaling = best_scaling(modes, forms, goal, task.epsilon, precision + modes.slowness + SCALE_GUARD, budget)
    weights = Weights(modes, scaling.bases, budget, precision)
    return None if weights.slow_modes else weights


def jordan_weights(task: Task, modes: Modes, ledger: Ledger, budget: Budget) -> Weights:
    """The weights of the Jordan bases, at a precision that tells the cycle ratio from a whole number if any does."""
    if why_not := objection(task.plant):
        raise Undecided(f"the Jordan bound {why_not}")
    for name, form in zip(task.plant.names, modes.forms, strict=True):
        if form.basis is None:
            raise Undecided(f"mode {name} is not shown to decay")
    weights = _contracting_weights(task, modes, modes.forms, ledger, budget)
    while _holds_whole_number(weights) and weights.precision < max(TIE_FACTOR * task.precision, TIE_BITS):
        if 2 * weights.bits > MAX_BITS:
            break
        weights = finer_weights(task, modes, ledger, budget, 2 * weights.precision)
    return weights


def finer_weights(task: Task, modes: Modes, ledger: Ledger, budget: Budget, precision: int) -> Weights:
    """The weights of the Jordan bases at a higher precision than the modes were settled for."""
    forms = list(jordan_forms(task.plant, task.plant.modes, precision + modes.slowness + FORM_GUARD))
    return _contracting_weights(replace(task, precision=precision), modes, forms, ledger, budget)


def _holds_whole_number(weights: Weights) -> bool:
    """Only for a certain plant in discrete time can more bits then lower the dwell time."""
    bounds = ratio_bounds(weights)
    if bounds is None or weights.plant.continuous or weights.plant.radii:
        return False
    return math.floor(bounds[0]) != math.floor(bounds[1])


def _contracting_weights(
    task: Task, modes: Modes, forms: Sequence[JordanForm], ledger: Ledger, budget: Budget
) -> Weights:
    """Where a box does not contract in its centre's Jordan basis, another basis stands in."""
    forms = list(forms)
    while True:
        scaling = Scaling([form.known_basis for form in forms], {})
        if any(form.defective for form in forms):
            bits = task.precision + modes.slowness + SCALE_GUARD
            scaling = best_scaling(modes, forms, EPSILON_GOAL, task.epsilon, bits, budget)
        weights = Weights(modes, scaling.bases, budget, task.precision, forms, scaling.epsilon)
        if not weights.slow_modes:
            return weights
        for mode in weights.slow_modes:
            forms[mode] = _stand_in(modes, mode, forms[mode], ledger, budget)


def _stand_in(modes: Modes, mode: int, form: JordanForm, ledger: Ledger, budget: Budget) -> JordanForm:
    from ..jordan.robust import robust_basis  # only boxes need it

    name = modes.plant.names[mode]
    if mode not in modes.plant.radii:
        raise Undecided(f"no norm was found in which mode {name} contracts")
    if not form.chains:
        raise Undecided(f"no norm was found in which mode {name} contracts throughout its box")
    basis, loss = robust_basis(modes, mode, budget)
    ledger.note(
        f"mode {name} does not contract throughout its box in its Jordan basis, so a basis fitted to the box stands in"
    )
    return plain_form(basis, form.blocks, loss)
