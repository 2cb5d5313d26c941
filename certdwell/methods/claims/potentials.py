"""Minimum dwell times from a weighted switching graph, by the rule of potentials."""

import math
from collections.abc import Sequence
from decimal import Context, Decimal
from fractions import Fraction

from ...graphs.fixed_times import maximum_ratio_with_fixed_times
from ...graphs.howard import Optimum, maximum_cycle_ratio
from ...jordan.intervals import ENDLESS
from ...jordan.weights import Weights
from ...numerics.decimals import round_up, text
from ...results.encoding import Json
from ..ledger import Entry, Ledger
from ..task import Dwell, Time
from .spelling import dwell_json, rate_text

DWELL_DIGITS = 8  # of a minimum dwell time in continuous time
DWELL_SHARE = Fraction(1, 10**9)  # by which that is set above the ratio, so that some decay is left
DWELL_LOSS = Fraction(1, 10**12)  # and the loss that it adds in the fastest mode, in case the ratio is 0
DECAY_SHARE = Fraction(999, 1000)  # of the fastest decay that the weights show, which a minimum claims
OVERSHOOT_DIGITS = 4
OVERSHOOT_ROOM = 1e-5  # in its logarithm
SIZE_PLACES = 6  # of the logarithm of a basis's norm, which floats give to eight
INSTANT = 1 << 40  # a stay of no length counts as this many times shorter than any other


def least_dwell_time(weights: Weights, optimum: Optimum) -> Time:
    """The dwell time that Theorem 1 gives for this maximum cycle ratio, which only resets can make negative."""
    ratio = optimum.ratio
    if ratio is None or ratio < 0:
        return weights.plant.least_dwell_time
    if not weights.plant.continuous:
        return math.floor(ratio + ratio / (1 << weights.precision)) + 1
    fastest = 1 + max(loss.low for loss in weights.losses) // weights.unit
    return Fraction(round_up(ratio * (1 + DWELL_SHARE) + DWELL_LOSS / fastest, DWELL_DIGITS))


def proved_dwell_time(weights: Weights) -> Time | None:
    """The least that the weights prove, at the required rate, for the modes without a window.

    None if a cycle of modes with windows loses less in its shortest stays than it gains.
    """
    plant, critical = weights.plant, weights.critical
    if not plant.windows:
        return least_dwell_time(weights, critical if plant.rate == 1 else weights.ratio(spare=True))
    gains = [gain.high for gain in weights.gains]
    spare = [weights.losses[i].low - weights.required for i, _ in plant.switches]
    shortest = {mode: least for mode, (least, _) in plant.windows.items()}
    worst = maximum_ratio_with_fixed_times(plant.graph, gains, spare, shortest)
    return None if worst is None else least_dwell_time(weights, worst)


def claim_minimum(ledger: Ledger, weights: Weights, dwell: Dwell) -> bool:
    """Claims these dwell times if the weights allow it, at nearly the fastest decay that they show."""
    plant = weights.plant
    stays = [plant.shortest_stay(mode, time) for mode, time in enumerate(dwell)]
    decay, known = _fastest_decay(weights, stays)
    if decay <= weights.required:
        return False
    rate = rate_text(plant, Fraction(decay - weights.required, weights.unit) * DECAY_SHARE)
    paid = weights.exponent_of(Fraction(rate))
    if paid >= decay:
        return False
    credits = [math.floor(time * (loss.low - paid)) for time, loss in zip(stays, weights.losses, strict=True)]
    costs = weights.costs(credits)
    known = known or worst_mean(weights, costs)
    if (known.ratio or 0) > 0:
        return False
    potentials, overshoot = least_overshoot(weights, known, costs)
    slot, score, stated = dwell_json(plant, dwell)
    claim = {
        "kind": "minimum-dwell-time",
        "dwell_time": stated,
        "decay": {"overshoot": overshoot, "rate": rate},
        "proof": proof_by_potentials(weights, potentials),
    }
    return ledger.offer(slot, Entry(score, claim, weights.table, weights.cost, Fraction(rate), epsilon=weights.epsilon))


def _fastest_decay(weights: Weights, stays: Dwell) -> tuple[Fraction | int, Optimum | None]:
    """The loss in a unit of time along the slowest cycle or stay. For whole times, also potentials that show it."""
    plant = weights.plant
    scale = math.lcm(*(time.denominator for time in stays)) * (1 if all(stays) else INSTANT)
    times = [int(time * scale) for time in stays]
    growths = [
        gain.high * scale - times[i] * weights.losses[i].low
        for gain, (i, _) in zip(weights.gains, plant.switches, strict=True)
    ]
    worst = maximum_cycle_ratio(plant.graph, growths, [times[i] or 1 for i, _ in plant.switches])
    on_cycles = ENDLESS * weights.unit if worst.ratio is None else -worst.ratio
    return min(on_cycles, min(loss.low for loss in weights.losses)), worst if scale == 1 else None


def least_overshoot(weights: Weights, known: Optimum, costs: Sequence[int]) -> tuple[list[int], str]:
    """The least potentials that cover each basis, which give the least overshoot, and that overshoot."""

    def above(log: float) -> int:
        return int(math.ceil(log * 10**SIZE_PLACES + 1) * (weights.unit // 10**SIZE_PLACES))

    levels = known.least_potentials(costs, [above(basis.log_size) for basis in weights.bases])
    top = max(level + above(basis.log_inverse_size) for level, basis in zip(levels, weights.bases, strict=True))
    overshoot = Context(4 * OVERSHOOT_DIGITS).exp(Decimal(top / weights.unit + OVERSHOOT_ROOM))
    return [level - top for level in levels], text(round_up(Fraction(overshoot), OVERSHOOT_DIGITS))


def worst_mean(weights: Weights, costs: Sequence[int]) -> Optimum:
    return maximum_cycle_ratio(weights.plant.graph, costs, [1] * len(costs))


def proof_by_potentials(weights: Weights, potentials: Sequence[int]) -> Json:
    """The ledger fills in the index of the weights."""
    return {"rule": "potentials", "weights": None, "potentials": weights.by_name(potentials)}
