"""How claims state times and rates."""

import math
from decimal import Context, Decimal
from fractions import Fraction
from typing import Any

from ...checker.strict import MAX_TIME
from ...errors import Undecided
from ...model.plant import Plant
from ...numerics import decimals
from ..ledger import Slot
from ..task import Dwell, Time

RATE_DIGITS = 4  # beyond those that tell the rate from 1
# The most loss in a unit of time that a rate states. A step is a natural unit, and continuous time has none.
MOST_IN_A_STEP = 7
MOST_IN_CONTINUOUS_TIME = 200


def time_json(plant: Plant, time: Time) -> Any:
    if time > MAX_TIME:
        raise Undecided("the dwell time is past the limit of 1e60")
    return decimals.text(time) if plant.continuous else int(time)


def dwell_json(plant: Plant, dwell: Dwell) -> tuple[Slot, Time, Any]:
    """Where a claim of these dwell times belongs, its score, and how it states them. Windows override times."""
    times = {plant.names[mode]: time for mode, time in enumerate(dwell) if mode not in plant.windows}
    if len(set(times.values())) > 1:
        return "minimum per mode", sum(times.values()), {name: time_json(plant, t) for name, t in times.items()}
    common = next(iter(times.values()), plant.least_dwell_time)
    return "minimum", common, time_json(plant, common)


def rate_text(plant: Plant, spare: float | Fraction) -> str:
    """A short decimal for the required rate times exp(-spare), which gives up about a thousandth of the spare."""
    digits = RATE_DIGITS + max(0, -math.floor(math.log10(spare)))
    loss = float(min(spare, MOST_IN_CONTINUOUS_TIME if plant.continuous else MOST_IN_A_STEP))
    factor = Context(digits + 2 * RATE_DIGITS).exp(Decimal(-loss))
    rate = decimals.round_up(plant.rate * Fraction(factor), digits)
    return decimals.text(min(Fraction(rate), plant.rate))
