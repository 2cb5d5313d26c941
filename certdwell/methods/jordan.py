"""Theorems 1 and 2 on the Jordan bases."""

import math
from collections.abc import Sequence
from functools import partial

from ..checker.strict import MAX_BITS, MAX_TIME
from ..errors import Undecided
from ..jordan import JordanForm, jordan_forms, plain_form
from ..jordan.robust import robust_basis
from ..jordan.scaling import Goal, Scaling
from ..jordan.weights import Weights
from .claims.potentials import claim_average, claim_minimum, claim_ratio, least_dwell_time, ratio_bounds
from .task import Attempt, Search


def run(search: Search) -> Attempt:
    weights = jordan_weights(search)
    claim_all(search, weights)
    if any(form.defective for form in weights.forms):
        claim_average(search, weigh(search, weights.forms, Goal(free=False, average=True)) or weights)
    return partial(claim_minimum, search, weights)


def claim_all(search: Search, weights: Weights) -> None:
    optimum = weights.critical
    if search.plant.rate != 1:
        optimum = weights.ratio(spare=True)
    dwell = least_dwell_time(search, weights, optimum)
    with search.budget.shielded():
        if dwell > MAX_TIME:
            search.note("the bound of Theorem 1 is past the limit of 1e60")
        elif not claim_minimum(search, weights, search.common(dwell)):
            claim_minimum(search, weights, search.common(dwell * 2 if search.plant.continuous else dwell + 1))
        claim_ratio(search, weights)
        claim_average(search, weights)


def weigh(search: Search, forms: Sequence[JordanForm], goal: Goal, precision: int = 64) -> Weights | None:
    """The weights of the best scaling, or None if uncertain entries leave some mode no loss there."""
    scaling = Scaling(search, forms, goal)
    scaling.optimise()
    weights = Weights(search, scaling.bases(precision + search.slowness + 32), precision)
    return None if weights.slow_modes else weights


def jordan_weights(search: Search) -> Weights:
    """The weights of the Jordan bases, at a precision that tells the cycle ratio from a whole number if any does."""
    plant, precision, forms = search.plant, search.precision, list(search.forms)
    while True:
        bases = [form.basis for form in forms if form.basis is not None]
        if any(form.defective for form in forms):
            scaling = Scaling(search, forms, Goal(free=False, accuracy=1e-5, work=2.0))
            scaling.optimise()
            bases, chosen = scaling.bases(precision + search.slowness + 32), scaling.epsilons()
            search.chosen_epsilon = {mode: chosen[variable] for mode, _, variable in scaling.long}
        weights = Weights(search, bases, precision, forms)
        if weights.slow_modes:
            for mode in weights.slow_modes:
                if not forms[mode].chains or mode not in plant.radii:
                    raise Undecided(
                        f"no norm was found in which mode {plant.names[mode]} contracts"
                        + " throughout its box" * (mode in plant.radii)
                    )
                basis, loss = robust_basis(search, mode)
                forms[mode] = plain_form(basis, forms[mode].blocks, loss)
                search.note(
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
            or precision >= max(4 * search.precision, 512)
            or 2 * weights.bits > MAX_BITS
        ):
            return weights
        precision *= 2
        forms = list(jordan_forms(plant, plant.modes, precision + search.slowness + 24))
