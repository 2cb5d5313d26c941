"""How claims state times and rates."""

import math
from fractions import Fraction
from typing import Any

from ...checker.strict import MAX_TIME
from ...errors import Undecided
from ...model.plant import Plant
from ...numerics import decimals
from ...numerics.reals import to_fraction, working
from ..ledger import Slot
from ..task import Dwell, Time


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
    digits = 4 + max(0, -math.floor(math.log10(spare)))
    with working(4 * digits + 32) as mp:
        factor = to_fraction(mp.exp(-mp.mpf(float(min(spare, 200 if plant.continuous else 7)))))
    return decimals.text(min(Fraction(decimals.round_up(plant.rate * factor, digits)), plant.rate))
