"""Norms of float matrices, and forecasts of the radii that the checker's balls will have."""

from __future__ import annotations

import math
from typing import NamedTuple

import numpy as np

from .fixed import Array

SAFETY = 1.000001  # for the rounding of floats
SHORT_STEP_BITS = 3  # the checker halves an exponent until its norm is below 1/8
SHORT_STEP_SLOPE = 1.16  # by at most which exp then stretches a radius


def expm(matrices: Array) -> Array:
    import scipy.linalg  # slow to load, and discrete time never needs it

    return np.asarray(scipy.linalg.expm(matrices))


def norms(matrices: Array) -> Array:
    """The spectral norms of a stack of matrices; infinite where floats have overflowed."""
    gram = matrices.mT @ matrices
    finite = np.isfinite(gram).all(axis=(-2, -1))
    if finite.all():
        return np.asarray(np.sqrt(np.linalg.eigvalsh(gram)[..., -1]))
    return np.where(finite, norms(np.where(finite[..., None, None], matrices, 0)), np.inf)


def log_norms(matrices: Array) -> Array:
    return np.asarray(np.linalg.eigvalsh(matrices + matrices.mT)[..., -1] / 2)


def overrated_norms(matrices: Array) -> Array:
    """The checker's cheap bound on a spectral norm, which is the Schatten 32-norm."""
    size = np.sqrt(np.einsum("...ij,...ij->...", matrices, matrices)) + 1e-300
    power = matrices / size[..., None, None]
    power = np.linalg.matrix_power(power.mT @ power, 8)
    return np.asarray(SAFETY * size * np.einsum("...ij,...ij->...", power, power) ** (1 / 32))


def spread(radii: Array, basis: Array, inverse: Array) -> Array:
    """The radius of the checker's ball around a box, in a basis or in each of a stack."""
    w, p = np.linalg.norm(inverse, axis=-2), np.linalg.norm(basis, axis=-1)
    left, right = np.sqrt(p @ radii.T / w), np.sqrt(w @ radii / p)
    return np.asarray(overrated_norms(inverse * left[..., None, :]) * overrated_norms(right[..., None] * basis))


class Blur(NamedTuple):
    """Matrices (or a stack of them) and the radii that the checker's balls around them will not exceed."""

    mid: Array
    radius: Array | float = 0.0

    def __matmul__(self, other: Blur) -> Blur:
        radius = self.radius * other.radius
        if np.any(other.radius):
            radius = radius + overrated_norms(self.mid) * other.radius
        if np.any(self.radius):
            radius = radius + overrated_norms(other.mid) * self.radius
        return Blur(self.mid @ other.mid, radius)

    def exp(self, time: float) -> Blur:
        if not self.radius:
            return Blur(expm(self.mid * time))
        halvings = max(
            0, math.frexp((float(np.linalg.norm(self.mid)) + float(self.radius)) * time)[1] + SHORT_STEP_BITS
        )
        short = math.ldexp(time, -halvings)
        result = Blur(expm(self.mid * short), SHORT_STEP_SLOPE * self.radius * short)
        for _ in range(halvings):
            result = result @ result
        return result
