"""Average dwell times from a weighted switching graph, by the rule of potentials."""

import math
from fractions import Fraction

from ...checker.strict import MAX_TIME
from ...graphs.howard import Optimum
from ...jordan.weights import Weights
from ...numerics.decimals import round_up, text
from ...results.encoding import Json
from ..ledger import Entry, Ledger
from ..task import Dwell, Time
from .potentials import proof_by_potentials, worst_mean
from .prices import priced_envelope
from .spelling import rate_text

AVERAGE_DIGITS = 10
AVERAGE_DECAY = Fraction(1, 10**11)  # the share of the least loss that an average keeps as decay


def claim_average(ledger: Ledger, weights: Weights, mode_dependent: bool = False, envelope: bool = False) -> None:
    """Theorem 2 and, if asked for, the least time for each mode that the same potentials allow.

    With `envelope` the claims also state theirs, which takes format 2.
    """
    mean = worst_mean(weights, [gain.high for gain in weights.gains])
    rate, spare = _average_rate(weights)
    common = _average_time(math.ceil(mean.ratio or 0), min(spare))
    if common > MAX_TIME or not ledger.improves("average", common):
        return
    costs = weights.costs([math.floor(common * min(spare))] * len(spare))
    claim = _claim(text(common), rate, proof_by_potentials(weights, mean.potentials(costs)))
    priced = priced_envelope(weights, common, Fraction(rate)) if envelope else None
    ledger.offer("average", _entry(common, weights, claim, priced))
    if mode_dependent:
        times = list(map(_average_time, _needs(weights, mean), spare))
        claim_averages(ledger, weights, times, common, envelope)


def claim_averages(ledger: Ledger, weights: Weights, times: Dwell, score: Time = 0, envelope: bool = False) -> None:
    """Claims these average dwell times, one for each mode, if the weights allow it."""
    rate, spare = _average_rate(weights)
    costs = weights.costs([math.floor(time * loss) for time, loss in zip(times, spare, strict=True)])
    mean = worst_mean(weights, costs)
    if (mean.ratio or 0) > 0:
        return
    stated = dict(zip(weights.plant.names, map(text, times), strict=True))
    claim = _claim(stated, rate, proof_by_potentials(weights, mean.potentials(costs)))
    priced = priced_envelope(weights, times, Fraction(rate)) if envelope else None
    ledger.offer("average per mode", _entry(score, weights, claim, priced))


def _claim(stated: str | Json, rate: str, proof: Json) -> Json:
    return {"kind": "average-dwell-time", "average_dwell_time": stated, "rate": rate, "proof": proof}


def _entry(score: Time, weights: Weights, claim: Json, priced: Json | None) -> Entry:
    return Entry(score, claim | (priced or {}), weights.table, weights.cost, version=2 if priced else 1)


def _average_rate(weights: Weights) -> tuple[str, list[int]]:
    """The required rate, or one so near 1 that it barely shows in the times, and the losses that it leaves."""
    plant = weights.plant
    slowest = Fraction(min(loss.low for loss in weights.losses), weights.unit)
    rate = text(plant.rate) if plant.rate != 1 else rate_text(plant, slowest * AVERAGE_DECAY)
    paid = weights.exponent_of(Fraction(rate))
    return rate, [loss.low - paid for loss in weights.losses]


def _average_time(gain: int, loss: int) -> Fraction:
    return Fraction(round_up(Fraction(max(gain, 0), loss), AVERAGE_DIGITS))


def _needs(weights: Weights, mean: Optimum) -> list[int]:
    """For each mode, the most that a switch out of it gains beyond the drop in potential."""
    plant = weights.plant
    level = [above // below for above, below in mean.levels]
    needs = [0] * len(level)
    for number in plant.graph.inner:
        i, j = plant.switches[number]
        needs[i] = max(needs[i], weights.gains[number].high + level[j] - level[i])
    return needs
