"""Corollary 1: the Jordan bases with their best diagonal scaling, for any number of modes."""

from collections.abc import Iterator, Sequence
from contextlib import suppress

from ..errors import Undecided
from ..jordan import JordanForm
from ..jordan.modes import Modes
from ..jordan.scaling import Goal
from ..jordan.weights import Weights
from ..search.budget import Budget
from .bauer import objection, perron_weights
from .claims.potentials import claim_average, claim_minimum
from .jordan import claim_all, jordan_weights, weigh
from .ledger import Ledger
from .task import Dwell, Outcome, Task


def run(task: Task, modes: Modes, ledger: Ledger, budget: Budget) -> Outcome:
    plain = jordan_weights(task, modes, ledger, budget)
    forms = plain.forms
    claim_all(task, ledger, budget, plain)
    scaled = weigh(task, modes, budget, forms, Goal(free=True), task.precision) or plain
    claim_all(task, ledger, budget, scaled)
    if objection(modes) is None:  # where no scaling attains the infimum, Perron's can come nearer than the descent
        with suppress(Undecided):
            claim_all(task, ledger, budget, perron_weights(task, modes, budget)[0])
    for weights in scaled_average_weights(task, modes, budget, forms):
        claim_average(ledger, weights, task.mode_dependent)

    def attempt(dwell: Dwell) -> bool:
        if any(claim_minimum(ledger, weights, dwell) for weights in (scaled, plain)):
            return True
        weights = weigh(
            task,
            modes,
            budget,
            forms,
            Goal(free=True, dwell=[max(float(time), 1e-300) for time in dwell], accuracy=1e-4),
        )
        return weights is not None and claim_minimum(ledger, weights, dwell)

    return Outcome(attempt)


def scaled_average_weights(
    task: Task, modes: Modes, budget: Budget, forms: Sequence[JordanForm], work: float = Goal.work
) -> Iterator[Weights]:
    # With defective modes the plain bases have an epsilon of their own for the average, which must not be lost.
    for free in (False, True) if any(form.defective for form in forms) else (True,):
        if modes.plant.graph.inner and (
            weights := weigh(task, modes, budget, forms, Goal(free=free, average=True, work=work))
        ):
            yield weights
