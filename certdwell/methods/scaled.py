"""Corollary 1: the Jordan bases with their best diagonal scaling, for any number of modes."""

from collections.abc import Iterator, Sequence
from contextlib import suppress

from ..errors import Undecided
from ..jordan import JordanForm
from ..jordan.scaling import Goal
from ..jordan.weights import Weights
from .bauer import objection, perron_weights
from .claims.potentials import claim_average, claim_minimum
from .jordan import claim_all, jordan_weights, weigh
from .task import Attempt, Dwell, Search


def run(search: Search) -> Attempt:
    plain = jordan_weights(search)
    forms = plain.forms
    claim_all(search, plain)
    scaled = weigh(search, forms, Goal(free=True), search.precision) or plain
    claim_all(search, scaled)
    if objection(search) is None:  # where no scaling attains the infimum, Perron's can come nearer than the descent
        with suppress(Undecided):
            claim_all(search, perron_weights(search)[0])
    for weights in scaled_average_weights(search, forms):
        claim_average(search, weights)

    def attempt(dwell: Dwell) -> bool:
        if any(claim_minimum(search, weights, dwell) for weights in (scaled, plain)):
            return True
        weights = weigh(
            search, forms, Goal(free=True, dwell=[max(float(time), 1e-300) for time in dwell], accuracy=1e-4)
        )
        return weights is not None and claim_minimum(search, weights, dwell)

    return attempt


def scaled_average_weights(search: Search, forms: Sequence[JordanForm], work: float = Goal.work) -> Iterator[Weights]:
    # With defective modes the plain bases have an epsilon of their own for the average, which must not be lost.
    for free in (False, True) if any(form.defective for form in forms) else (True,):
        if search.plant.graph.inner and (weights := weigh(search, forms, Goal(free=free, average=True, work=work))):
            yield weights
