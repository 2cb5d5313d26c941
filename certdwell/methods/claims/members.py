"""The member of the boxes under which a periodic signal grows most."""

import math

import numpy as np
import scipy

from ...model.boxes import corner_signs
from ...model.plant import Plant
from ...numerics.fixed import Array
from .signals import Stays


def log_growth(plant: Plant, matrices: Array, stays: Stays) -> float:
    """The logarithm of one period's spectral radius, against the required rate, in plain floats."""
    product, log = np.eye(plant.size), 0.0
    for mode, time in stays:
        if plant.generated:
            step = scipy.linalg.expm(matrices[mode] * (float(time) * plant.sample_time))
        else:
            step = np.linalg.matrix_power(matrices[mode], int(time))
        product = step @ product
        size = float(np.abs(product).max())
        if not 0 < size < math.inf:
            return -math.inf
        product, log = product / size, log + math.log(size) + plant.required * float(time)
    return log + math.log(max(np.abs(np.linalg.eigvals(product)).max(), 1e-300))


def worst_member(plant: Plant, stays: Stays) -> tuple[Plant, float]:
    """A corner of the boxes, found by following the signs of the gradient, and the growth there."""
    modes = sorted({mode for mode, _ in stays} & plant.radii.keys())
    radii = np.zeros_like(plant.floats)
    for mode in modes:
        radii[mode] = plant.radius_floats(mode)

    def growth(signs: Array) -> float:
        return log_growth(plant, plant.floats + signs * radii, stays)

    best = np.zeros_like(radii)
    if len(stays) == 1 and modes:
        only = (np.arange(len(radii)) == modes[0])[:, None, None]
        best = max(
            (only * signs for signs in corner_signs(radii[modes[0]], 512 if plant.size <= 6 else 16)), key=growth
        )
    value = growth(best)
    for _ in range(4 if np.count_nonzero(radii) <= 2000 else 0):
        signs = best.copy()
        for place in zip(*np.nonzero(radii), strict=True):
            nudged = best.copy()
            nudged[place] += 1e-3
            signs[place] = 1 if growth(nudged) >= value else -1
        if not (found := growth(signs)) > value:
            break
        best, value = signs, found
    offsets = {
        mode: [
            [int(sign) * radius for sign, radius in zip(*rows, strict=True)]
            for rows in zip(best[mode], plant.radii[mode], strict=True)
        ]
        for mode in modes
    }
    return plant.member(offsets), value
