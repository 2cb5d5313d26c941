"""Claims from a weighted switching graph: the cycle ratio, and minimum and average dwell times."""

import math
from collections.abc import Sequence
from decimal import Context, Decimal
from fractions import Fraction

from ...checker.strict import MAX_TIME
from ...graphs.howard import Optimum, maximum_cycle_ratio
from ...jordan.weights import ENDLESS, Weights
from ...numerics.decimals import round_down, round_up, scaled_text, text
from ...results.encoding import Json
from ..ledger import Entry, Ledger
from ..task import Dwell, Time
from .spelling import dwell_json, rate_text

DWELL_DIGITS = 8  # of a minimum dwell time in continuous time
AVERAGE_DIGITS = 10


def ratio_bounds(weights: Weights) -> tuple[Fraction, Fraction] | None:
    critical, edges = weights.critical, weights.plant.switches
    if critical.ratio is None:
        return None
    losses = [weights.losses[edges[edge][0]].high for edge in critical.cycle]
    lower = Fraction(max(0, sum(weights.gains[edge].low for edge in critical.cycle)), sum(losses))
    upper = critical.ratio + Fraction(2, min(loss.low for loss in weights.losses))  # pays for rounding the potentials
    digits = math.ceil(weights.precision * math.log10(2)) + len(str(math.floor(upper)))
    return (
        Fraction(round_down(lower, digits) if max(losses) < ENDLESS * weights.unit else 0),
        Fraction(round_up(upper, digits)),
    )


def claim_ratio(ledger: Ledger, weights: Weights) -> None:
    bounds, plant = ratio_bounds(weights), weights.plant
    if bounds is None:
        return
    lower, upper = bounds
    cycle = [(plant.switches[edge][0], edge) for edge in weights.critical.cycle]
    vectors = [
        [list(map(str, weight.vector or [])) for weight in (weights.losses[mode], weights.gains[edge])]
        for mode, edge in cycle
        if lower
    ]
    credits = [math.floor(upper * loss.low) for loss in weights.losses]
    claim = {
        "kind": "cycle-ratio",
        "lower": text(lower),
        "upper": text(upper),
        "cycle": [plant.names[mode] for mode, _ in cycle],
        "proof": {**_proof(weights, weights.critical.potentials(_costs(weights, credits))), "vectors": vectors},
    }
    ledger.offer("ratio", Entry(upper, claim, weights.table, weights.cost, epsilon=weights.epsilon))


def least_dwell_time(weights: Weights, optimum: Optimum) -> Time:
    """The dwell time that Theorem 1 gives for this maximum cycle ratio."""
    if optimum.ratio is None:
        return 0 if weights.plant.continuous else 1
    if weights.plant.continuous:
        return Fraction(
            round_up(
                optimum.ratio * (1 + Fraction(1, 10**9))
                + Fraction(1, 10**12) / (1 + max(loss.low for loss in weights.losses) // weights.unit),
                DWELL_DIGITS,
            )
        )
    return math.floor(optimum.ratio * (1 + Fraction(1, 1 << weights.precision))) + 1


def claim_minimum(ledger: Ledger, weights: Weights, dwell: Dwell) -> bool:
    """Claims these dwell times if the weights allow it, at nearly the fastest decay that they show."""
    plant, unit = weights.plant, weights.unit
    scale = math.lcm(*(time.denominator for time in dwell))
    times = [int(time * scale) for time in dwell]
    if not all(times[plant.switches[edge][0]] for edge in plant.graph.inner):
        return False
    growth = maximum_cycle_ratio(
        plant.graph,
        [
            gain.high * scale - times[i] * weights.losses[i].low
            for gain, (i, _) in zip(weights.gains, plant.switches, strict=True)
        ],
        [times[i] for i, _ in plant.switches],
    )
    decay = min(min(loss.low for loss in weights.losses), ENDLESS * unit if growth.ratio is None else -growth.ratio)
    if decay <= weights.required:
        return False
    rate = rate_text(weights.plant, Fraction(decay - weights.required, unit) * Fraction(999, 1000))
    paid = weights.exponent_of(Fraction(rate))
    costs = _costs(
        weights, [math.floor(time * (loss.low - paid)) for time, loss in zip(dwell, weights.losses, strict=True)]
    )
    if paid >= decay:
        return False
    known = growth if scale == 1 else maximum_cycle_ratio(plant.graph, costs, [1] * len(costs))
    if scale != 1 and (known.ratio or 0) > 0:
        return False
    # The least potentials that cover each basis give the least overshoot.
    level = known.least_potentials(costs, [_units(weights, basis.log_size) for basis in weights.bases])
    top = max(x + _units(weights, basis.log_inverse_size) for x, basis in zip(level, weights.bases, strict=True))
    overshoot = round_up(Fraction(Context(20).exp(Decimal(top / unit + 1e-5))), 4)
    slot, score, stated = dwell_json(plant, dwell)
    claim = {
        "kind": "minimum-dwell-time",
        "dwell_time": stated,
        "decay": {"overshoot": text(overshoot), "rate": rate},
        "proof": _proof(weights, [x - top for x in level]),
    }
    return ledger.offer(slot, Entry(score, claim, weights.table, weights.cost, Fraction(rate), epsilon=weights.epsilon))


def claim_average(ledger: Ledger, weights: Weights, mode_dependent: bool = False) -> None:
    """Theorem 2 and, if asked for, the least time for each mode that the same potentials allow."""
    plant, gains = weights.plant, [gain.high for gain in weights.gains]
    mean = maximum_cycle_ratio(plant.graph, gains, [1] * len(gains))
    rate, spare = _average_rate(weights)
    common = Fraction(round_up(Fraction(math.ceil(mean.ratio or 0), min(spare)), AVERAGE_DIGITS))
    if common > MAX_TIME or not ledger.improves("average", common):
        return
    proof = _proof(weights, mean.potentials(_costs(weights, [math.floor(common * min(spare))] * len(spare))))
    claim = {"kind": "average-dwell-time", "average_dwell_time": text(common), "rate": rate, "proof": proof}
    ledger.offer("average", Entry(common, claim, weights.table, weights.cost))
    if mode_dependent:
        level, needs = [above // below for above, below in mean.levels], [0] * len(spare)
        for edge in plant.graph.inner:
            i, j = plant.switches[edge]
            needs[i] = max(needs[i], gains[edge] + level[j] - level[i])
        claim_averages(
            ledger,
            weights,
            [Fraction(round_up(Fraction(need, loss), AVERAGE_DIGITS)) for need, loss in zip(needs, spare, strict=True)],
            common,
        )


def claim_averages(ledger: Ledger, weights: Weights, times: Dwell, score: Time = 0) -> None:
    """Claims these average dwell times, one for each mode, if the weights allow it."""
    rate, spare = _average_rate(weights)
    costs = _costs(weights, [math.floor(time * loss) for time, loss in zip(times, spare, strict=True)])
    mean = maximum_cycle_ratio(weights.plant.graph, costs, [1] * len(costs))
    if (mean.ratio or 0) <= 0:
        claim = {
            "kind": "average-dwell-time",
            "average_dwell_time": dict(zip(weights.plant.names, map(text, times), strict=True)),
            "rate": rate,
            "proof": _proof(weights, mean.potentials(costs)),
        }
        ledger.offer("average per mode", Entry(score, claim, weights.table, weights.cost))


def _average_rate(weights: Weights) -> tuple[str, list[int]]:
    """The required rate, or one so near 1 that it barely shows in the times, and the losses that it leaves."""
    slowest = Fraction(min(loss.low for loss in weights.losses), weights.unit)
    rate = text(weights.plant.rate) if weights.plant.rate != 1 else rate_text(weights.plant, slowest / 10**11)
    paid = weights.exponent_of(Fraction(rate))
    return rate, [loss.low - paid for loss in weights.losses]


def _costs(weights: Weights, credits: Sequence[int]) -> list[int]:
    return [gain.high - credits[i] for gain, (i, _) in zip(weights.gains, weights.plant.switches, strict=True)]


def _units(weights: Weights, log: float) -> int:
    """A little above the logarithm of a basis's norm, which floats give to eight digits."""
    return math.ceil(log * 1e6 + 1) * (weights.unit // 10**6)


def _proof(weights: Weights, potentials: Sequence[int]) -> Json:
    return {
        "rule": "potentials",
        "weights": None,
        "potentials": {
            name: scaled_text(x, weights.places) for name, x in zip(weights.plant.names, potentials, strict=True)
        },
    }
