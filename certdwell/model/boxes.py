"""Float forecasts of what the checker can prove about uncertain entries."""

from __future__ import annotations

import itertools
import math
from dataclasses import dataclass

import numpy as np
import scipy

from ..checker.norms import MAX_CORNER_ENTRIES
from ..numerics.fixed import Array
from .plant import Plant


def norms(matrices: Array) -> Array:
    """The spectral norms of a stack of matrices; infinite where floats have overflowed."""
    gram = matrices.mT @ matrices
    finite = np.isfinite(gram).all(axis=(-2, -1))
    if finite.all():
        return np.asarray(np.sqrt(np.linalg.eigvalsh(gram)[..., -1]))
    return np.where(finite, norms(np.where(finite[..., None, None], matrices, 0)), np.inf)


def log_norms(matrices: Array) -> Array:
    return np.asarray(np.linalg.eigvalsh(matrices + matrices.mT)[..., -1] / 2)


def _overrated_norms(matrices: Array) -> Array:
    """The checker's cheap bound on a spectral norm, which is the Schatten 32-norm."""
    size = np.sqrt(np.einsum("...ij,...ij->...", matrices, matrices)) + 1e-300
    power = matrices / size[..., None, None]
    power = np.linalg.matrix_power(power.mT @ power, 8)
    return np.asarray(1.000001 * size * np.einsum("...ij,...ij->...", power, power) ** (1 / 32))


def spread(radii: Array, basis: Array, inverse: Array) -> Array:
    """The radius of the checker's ball around a box, in a basis or in each of a stack."""
    w, p = np.linalg.norm(inverse, axis=-2), np.linalg.norm(basis, axis=-1)
    left, right = np.sqrt(p @ radii.T / w), np.sqrt(w @ radii / p)
    return np.asarray(_overrated_norms(inverse * left[..., None, :]) * _overrated_norms(right[..., None] * basis))


@dataclass(frozen=True)
class Blur:
    """Matrices (or a stack of them) and the radii that the checker's balls around them will not exceed."""

    mid: Array
    radius: Array | float = 0.0

    def __matmul__(self, other: Blur) -> Blur:
        radius = self.radius * other.radius
        if np.any(other.radius):
            radius = radius + _overrated_norms(self.mid) * other.radius
        if np.any(self.radius):
            radius = radius + _overrated_norms(other.mid) * self.radius
        return Blur(self.mid @ other.mid, radius)

    def exp(self, time: float) -> Blur:
        if not self.radius:
            return Blur(scipy.linalg.expm(self.mid * time))
        halvings = max(0, math.frexp((float(np.linalg.norm(self.mid)) + float(self.radius)) * time)[1] + 3)
        short = math.ldexp(time, -halvings)
        result = Blur(scipy.linalg.expm(self.mid * short), 1.16 * self.radius * short)
        for _ in range(halvings):
            result = result @ result
        return result


@dataclass(frozen=True)
class Box:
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
