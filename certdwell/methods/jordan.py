"""Theorems 1 and 2 on the Jordan bases."""

import math
from collections.abc import Sequence
from functools import partial

from ..checker.strict import MAX_BITS, MAX_TIME
from ..errors import Undecided
from ..jordan import JordanForm, jordan_forms, plain_form
from ..jordan.modes import Modes
from ..jordan.robust import robust_basis
from ..jordan.scaling import Goal, Scaling
from ..jordan.weights import Weights
from ..search.budget import Budget
from .claims.potentials import claim_average, claim_minimum, claim_ratio, least_dwell_time, ratio_bounds
from .ledger import Ledger
from .task import Outcome, Task, common_dwell


def run(task: Task, modes: Modes, ledger: Ledger, budget: Budget) -> Outcome:
    weights = jordan_weights(task, modes, ledger, budget)
    claim_all(task, ledger, budget, weights)
    if any(form.defective for form in weights.forms):
        fitted = weigh(task, modes, budget, weights.forms, Goal(free=False, average=True))
        claim_average(ledger, fitted or weights, task.mode_dependent)
    return Outcome(partial(claim_minimum, ledger, weights))


def claim_all(task: Task, ledger: Ledger, budget: Budget, weights: Weights) -> None:
    plant = task.plant
    optimum = weights.critical
    if plant.rate != 1:
        optimum = weights.ratio(spare=True)
    dwell = least_dwell_time(weights, optimum)
    with budget.shielded():
        if dwell > MAX_TIME:
            ledger.note("the bound of Theorem 1 is past the limit of 1e60")
        elif not claim_minimum(ledger, weights, common_dwell(plant, dwell)):
            claim_minimum(ledger, weights, common_dwell(plant, dwell * 2 if plant.continuous else dwell + 1))
        claim_ratio(ledger, weights)
        claim_average(ledger, weights, task.mode_dependent)


def weigh(
    task: Task, modes: Modes, budget: Budget, forms: Sequence[JordanForm], goal: Goal, precision: int = 64
) -> Weights | None:
    """The weights of the best scaling, or None if uncertain entries leave some mode no loss there."""
    scaling = Scaling(modes, forms, goal, task.epsilon)
    scaling.optimise(budget)
    weights = Weights(modes, scaling.bases(precision + modes.slowness + 32), budget, precision)
    return None if weights.slow_modes else weights


def jordan_weights(task: Task, modes: Modes, ledger: Ledger, budget: Budget) -> Weights:
    """The weights of the Jordan bases, at a precision that tells the cycle ratio from a whole number if any does."""
    plant, precision, forms = modes.plant, task.precision, list(modes.forms)
    while True:
        bases = [form.basis for form in forms if form.basis is not None]
        epsilon = {}
        if any(form.defective for form in forms):
            scaling = Scaling(modes, forms, Goal(free=False, accuracy=1e-5, work=2.0), task.epsilon)
            scaling.optimise(budget)
            bases, chosen = scaling.bases(precision + modes.slowness + 32), scaling.epsilons()
            epsilon = {mode: chosen[variable] for mode, _, variable in scaling.long}
        weights = Weights(modes, bases, budget, precision, forms, epsilon)
        if weights.slow_modes:
            for mode in weights.slow_modes:
                if not forms[mode].chains or mode not in plant.radii:
                    raise Undecided(
                        f"no norm was found in which mode {plant.names[mode]} contracts"
                        + " throughout its box" * (mode in plant.radii)
                    )
                basis, loss = robust_basis(modes, mode, budget)
                forms[mode] = plain_form(basis, forms[mode].blocks, loss)
                ledger.note(
                    f"mode {plant.names[mode]} does not contract throughout its box in its Jordan basis, "
                    "so a basis fitted to the box stands in"
                )
            continue
        bounds = ratio_bounds(weights)
        if (
            bounds is None
            or plant.continuous
            or plant.radii
            or math.floor(bounds[0]) == math.floor(bounds[1])
            or precision >= max(4 * task.precision, 512)
            or 2 * weights.bits > MAX_BITS
        ):
            return weights
        precision *= 2
        forms = list(jordan_forms(plant, plant.modes, precision + modes.slowness + 24))
