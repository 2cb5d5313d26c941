"""The claim of an enclosure of the maximum cycle ratio."""

import math
from fractions import Fraction
from typing import NamedTuple

from ...jordan.intervals import ENDLESS
from ...jordan.weights import Weights
from ...numerics.decimals import round_down, round_up, text
from ...results.encoding import Json
from ..ledger import Entry, Ledger


class Slack(NamedTuple):
    """In units of the weights, how far each gain and each loss of the norms that are meant may be from the table's."""

    gain: int = 0
    loss: int = 0


NO_SLACK = Slack()


def ratio_bounds(weights: Weights, slack: Slack = NO_SLACK, precision: int = 0) -> tuple[Fraction, Fraction] | None:
    """Short decimals around the ratio, or around 0 if resets make it negative. None if there is no cycle.

    They have the digits of the precision, which is by default that of the weights.
    """
    critical = weights.critical
    if critical.ratio is None:
        return None
    gains = [weights.gains[number].low - slack.gain for number in critical.cycle]
    losses = [weights.losses[weights.plant.switches[number][0]].high + slack.loss for number in critical.cycle]
    lower = Fraction(max(0, sum(gains)), sum(losses)) if max(losses) < ENDLESS * weights.unit else 0
    rounding = 2  # of the potentials
    least_loss = min(loss.low for loss in weights.losses)
    upper = max(Fraction(0), critical.ratio + Fraction(rounding + slack.gain, least_loss))
    digits = math.ceil((precision or weights.precision) * math.log10(2)) + len(str(math.floor(upper)))
    return Fraction(round_down(lower, digits)), Fraction(round_up(upper, digits))


def enclosure(weights: Weights, slack: Slack = NO_SLACK, precision: int = 0) -> tuple[Json, Json] | None:
    """What is claimed of the ratio, and the potentials and test vectors that prove it."""
    bounds = ratio_bounds(weights, slack, precision)
    if bounds is None:
        return None
    lower, upper = bounds
    plant, critical = weights.plant, weights.critical
    modes = [plant.switches[number][0] for number in critical.cycle]
    vectors = [
        [list(map(str, weight.vector or [])) for weight in (weights.losses[mode], weights.gains[number])]
        for mode, number in zip(modes, critical.cycle, strict=True)
    ]
    costs = weights.costs([math.floor(upper * loss.low) - slack.gain for loss in weights.losses])
    stated = {"lower": text(lower), "upper": text(upper), "cycle": [plant.names[mode] for mode in modes]}
    return stated, {"potentials": weights.by_name(critical.potentials(costs)), "vectors": vectors if lower else []}


def claim_ratio(ledger: Ledger, weights: Weights) -> None:
    if found := enclosure(weights):
        stated, evidence = found
        claim = {"kind": "cycle-ratio", **stated, "proof": {"rule": "potentials", "weights": None, **evidence}}
        entry = Entry(Fraction(stated["upper"]), claim, weights.table, weights.cost, epsilon=weights.epsilon)
        ledger.offer("ratio", entry)
