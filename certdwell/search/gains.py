"""One ellipsoid for each mode that makes the largest gain of a switch small against the smallest loss of a stay.

A mode that is not the slowest can give up its spare loss to resemble its neighbours.
"""

import math
from typing import NamedTuple

import numpy as np

from ..numerics.arcs import Arcs
from ..numerics.descent import Enough, descend, soft_maximum
from ..numerics.fixed import Array
from .balancing import Balancer
from .budget import Budget
from .walks import TINY

#: The squarings of each round of balancing. The ratio is measured before each group.
BALANCING = ((2, 2), (3, 3), (3, 3), (4, 4, 4), (4, 4, 4), (5, 5), (5, 5), (5,), ())
MOMENTUM = 0.75
LEAST_PULLING_LOSS = 1 / 3
LEAST_LOSS = 0.05  # below which the objective goes on along its tangent


class GainsAndLosses(NamedTuple):
    """Arcs between the modes' ellipsoids, the stays first, and the best bases so far."""

    sources: Array
    targets: Array
    matrices: Array
    #: For each stay, the greatest loss that it could be asked for, which is the unit of its own.
    best_losses: Array
    bases: Array
    ratio: float = math.inf

    @property
    def stays(self) -> int:
        return len(self.best_losses)

    def gain_and_loss(self, logs: Array) -> tuple[float, float]:
        return float(logs[self.stays :].max()), -float((logs[: self.stays] / self.best_losses).max())


def balance_gains(arcs: GainsAndLosses, budget: Budget) -> GainsAndLosses:
    """Quick, for modes that lose a fair share in one step."""
    balancer = Balancer(arcs.sources, arcs.targets, arcs.matrices, arcs.bases, MOMENTUM)
    ratio, bases = arcs.ratio, arcs.bases
    for rounds in BALANCING:
        budget.spend((0.5 + len(rounds)) * balancer.cost)
        gain, loss = arcs.gain_and_loss(np.log(balancer.squared_norms() + TINY) / 2)
        if loss > 0 and gain / loss < ratio:
            ratio, bases = gain / loss, balancer.bases
        pull = max(gain, 0.0) / max(loss, LEAST_PULLING_LOSS) / float(arcs.best_losses.min())
        for squarings in rounds:
            balancer.round(squarings, [(slice(arcs.stays), pull), (slice(arcs.stays, None), 1.0)])
    return arcs._replace(bases=bases, ratio=ratio)


def fit_gains(arcs: GainsAndLosses, sharpness: float, evaluations: int, budget: Budget) -> GainsAndLosses:
    moved, unit = Arcs(arcs.sources, arcs.targets, arcs.matrices, arcs.bases), 1 / arcs.best_losses[:, None]
    ratio, point = arcs.ratio, moved.start

    def objective(trial: Array) -> tuple[float, Array]:
        nonlocal ratio, point
        budget.spend(moved.cost)
        logs = moved.log_singular_values(trial)
        gain, loss = arcs.gain_and_loss(logs[:, -1])
        if loss > 0 and gain / loss < ratio:
            ratio, point = gain / loss, trial.copy()
        growth, pull = soft_maximum(logs[: arcs.stays] * unit, 2 * sharpness)
        gain, push = soft_maximum(logs[arcs.stays :], sharpness)
        gain, held = max(gain, TINY), max(-growth, LEAST_LOSS)
        value = math.log(gain / held) + (held + growth) / held
        if not math.isfinite(value):
            raise Enough
        return value, moved.gradient(np.concatenate([pull * unit / held, push / gain]))

    descend(objective, moved.start, evaluations, 1e-3 / sharpness / evaluations)
    return arcs._replace(bases=moved.bases_at(point), ratio=ratio)
