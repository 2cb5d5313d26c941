"""Corollary 1: the Jordan bases with their best diagonal scaling, for any number of modes."""

from collections.abc import Iterator, Sequence
from contextlib import suppress

from ..errors import Undecided
from ..jordan import JordanForm
from ..jordan.modes import Modes
from ..jordan.scaling import FULL_WORK, Goal
from ..jordan.weights import Weights
from ..model.plant import TINY, Plant
from ..search.budget import Budget
from . import bauer
from .claims.averages import claim_average
from .claims.potentials import claim_minimum, proved_dwell_time
from .jordan import claim_all, jordan_weights, note_short_windows, objection, require_applicable, weigh
from .ledger import Ledger
from .task import Dwell, Outcome, Task, Time, common_dwell

ATTEMPT_ACCURACY = 1e-4
ATTEMPT_FACTOR = 0.98  # given times are surely enough once they could shrink by this
WINDOW_ROUNDS = 12
WINDOW_PROGRESS = 1e-5  # the share by which a round must lower the dwell time for another to follow
LONG_STAY = 100.0  # time constants of the slowest mode
INSTANT = 1e-6  # of the longest stay, which stands for a stay of no length


def run(task: Task, modes: Modes, ledger: Ledger, budget: Budget) -> Outcome:
    plant = task.plant
    require_applicable("scaled", objection(plant))
    plain = jordan_weights(task, modes, ledger, budget)
    forms = plain.forms
    claim_all(task, ledger, budget, plain)
    scaled = weigh(task, modes, budget, forms, Goal(free=True), task.precision) or plain
    claim_all(task, ledger, budget, scaled)
    if bauer.objection(modes) is None:
        # Where no scaling attains the infimum, Perron's can come nearer than the descent.
        with suppress(Undecided):
            claim_all(task, ledger, budget, bauer.perron_weights(task, modes, budget)[0])
    if plant.windows:
        _fit_to_windows(task, modes, ledger, budget, forms)
    for weights in scaled_average_weights(task, modes, budget, forms):
        claim_average(ledger, weights, task.mode_dependent, task.average)
    note_short_windows(plant, ledger)

    def attempt(dwell: Dwell) -> bool:
        if any(claim_minimum(ledger, weights, dwell) for weights in (scaled, plain)):
            return True
        goal = Goal(free=True, dwell=_stays(plant, dwell), enough=ATTEMPT_FACTOR, accuracy=ATTEMPT_ACCURACY)
        weights = weigh(task, modes, budget, forms, goal)
        return weights is not None and claim_minimum(ledger, weights, dwell)

    return Outcome(attempt)


def scaled_average_weights(
    task: Task, modes: Modes, budget: Budget, forms: Sequence[JordanForm], work: float = FULL_WORK
) -> Iterator[Weights]:
    if not task.plant.graph.inner:
        return
    # With defective modes the plain bases have an epsilon of their own for the average, which must not be lost.
    for free in (False, True) if any(form.defective for form in forms) else (True,):
        if weights := weigh(task, modes, budget, forms, Goal(free=free, average=True, work=work)):
            yield weights


def _fit_to_windows(task: Task, modes: Modes, ledger: Ledger, budget: Budget, forms: Sequence[JordanForm]) -> None:
    """Windows do not stretch with the dwell time, so the scaling is fitted to the stays, and they to it, in turn."""
    plant = task.plant
    for _ in range(WINDOW_ROUNDS):
        known = ledger.upper
        if known == plant.least_dwell_time:
            return
        aim = LONG_STAY / max(min(modes.decays) - plant.required, TINY) if known is None else known
        weights = weigh(task, modes, budget, forms, Goal(free=True, dwell=_stays(plant, [aim] * len(forms))))
        found = proved_dwell_time(weights) if weights else None
        if weights is None or found is None or not claim_minimum(ledger, weights, common_dwell(plant, found)):
            return
        if known is not None and found > known * (1 - WINDOW_PROGRESS):
            return


def _stays(plant: Plant, dwell: Sequence[Time | float]) -> list[float]:
    """The shortest stay of each mode, kept above 0."""
    stays = [float(plant.windows[mode][0] if mode in plant.windows else time) for mode, time in enumerate(dwell)]
    return [stay or INSTANT * (max(stays) or 1.0) for stay in stays]
