"""Float forecasts of what the checker can prove about uncertain entries."""

from __future__ import annotations

import itertools
import math
from typing import NamedTuple

import numpy as np

from ..checker.norms import MAX_CORNER_ENTRIES
from ..numerics.blur import Blur, log_norms, norms, spread
from ..numerics.fixed import Array
from .plant import Plant


class Box(NamedTuple):
    """A mode's box in the coordinates of a basis: as a ball, and as its corners if the checker will try them."""

    ball: Blur
    corners: Array | None

    @staticmethod
    def of(plant: Plant, mode: int, centre: Array, basis: Array, inverse: Array) -> Box:
        if mode not in plant.radii:
            return Box(Blur(centre), None)
        radii = plant.radius_floats(mode)
        ball = Blur(centre, float(spread(radii, basis, inverse)))
        if plant.sampled or sum(x > 0 for row in plant.radii[mode] for x in row) > MAX_CORNER_ENTRIES:
            return Box(ball, None)
        return Box(ball, centre + inverse @ (corner_signs(radii) * radii) @ basis)

    def step(self, plant: Plant) -> Blur:
        return self.ball.exp(plant.sample_time) if plant.sampled else self.ball

    def loss(self, plant: Plant) -> float:
        """The loss that holds throughout the box."""
        measure = log_norms if plant.continuous else norms
        step = self.step(plant)
        worst = float(measure(step.mid) + step.radius if self.corners is None else measure(self.corners).max())
        return -worst if plant.continuous else -math.log(max(worst, 1e-300))


def corner_signs(radii: Array, most: int = 1 << MAX_CORNER_ENTRIES) -> Array:
    """Every corner of a box if there are few, and otherwise a fixed sample."""
    where = np.nonzero(radii)
    count = len(where[0])
    if 1 << count <= most:
        choices = np.array(list(itertools.product((1.0, -1.0), repeat=count)))
    else:
        choices = np.random.default_rng(0).choice((1.0, -1.0), (most, count))
    signs = np.zeros((len(choices), *radii.shape))
    signs[:, where[0], where[1]] = choices
    return signs
