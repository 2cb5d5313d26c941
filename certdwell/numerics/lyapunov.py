"""Bases in which a mode contracts, from a Lyapunov equation. Unlike Jordan bases they vary gently with the mode."""

import math
from fractions import Fraction

import numpy as np

from ..errors import Undecided
from .basis import Basis
from .fixed import LN2, Fixed
from .plant import Plant


def lyapunov_basis(plant: Plant, mode: int, loss: float) -> Basis:
    """A basis in which the mode has at least this loss, which must be below its eigenvalues' own."""
    basis = _in_floats(plant, mode, loss)
    bits = 128 + 2 * max(0, -math.frexp(loss)[1])
    while basis is None and bits < 8192:
        basis = _in_fixed_point(plant, mode, loss, bits)
        bits *= 2
    if basis is None:
        raise Undecided(f"no norm was found in which mode {plant.names[mode]} contracts")
    return basis


def _in_floats(plant: Plant, mode: int, loss: float) -> Basis | None:
    matrix, one = plant.floats[mode], np.eye(plant.size)
    if plant.generated:  # the Cayley transform has the same Lyapunov functions
        matrix = matrix + loss / plant.sample_time * one
        pivot = np.linalg.norm(matrix) / 2
        power = np.linalg.solve(pivot * one - matrix, pivot * one + matrix)
    else:
        power = matrix * math.exp(loss)
    gram = one
    for _ in range(24):
        gram, power = gram + power.T @ gram @ power, power @ power
        size = np.abs(power).max()
        if not size < 1e4:
            break
        if size < 1e-6:
            values, vectors = np.linalg.eigh(gram)
            return Basis(Fixed.from_floats(vectors * np.sqrt(values[0] / values))) if values[0] > 1e-9 * values[-1] else None
    return None


def _in_fixed_point(plant: Plant, mode: int, loss: float, bits: int) -> Basis | None:
    matrix, one = plant.matrix(mode, bits), Fixed.identity(plant.size)
    try:
        if plant.generated:
            matrix += one.times(Fraction(loss / plant.sample_time), bits)
            pivot = Fixed(one.ints, matrix.magnitude)
            power = ((pivot - matrix).inverse(bits) @ (pivot + matrix)).rounded(bits)
        else:
            power = matrix.times(1 + Fraction(math.expm1(loss)), bits)
        gram = one
        for _ in range(bits // 2):
            gram, power = (gram + power.T @ gram @ power).rounded(bits), (power @ power).rounded(bits)
            if 3 * gram.magnitude + 64 > bits:
                break
            if power.magnitude < -32 or not power.ints.any():
                basis = gram.cholesky(bits).inverse(bits).T
                return Basis(Fixed(basis.ints, basis.exponent - basis.magnitude)).trimmed(bits // 2)
    except ZeroDivisionError:
        pass
    return None


def estimate_decay(plant: Plant, mode: int) -> float:
    """The loss of the slowest eigenvalue, from the norm of a very high power."""
    bits, squarings, time = 128 + 80 * plant.size, 72, 1.0
    power = plant.matrix(mode, bits)
    if plant.generated:
        time = math.ldexp(1.0, -power.magnitude)
        power = Fixed(power.ints, power.exponent - power.magnitude).exp(bits)
    for _ in range(squarings):
        power = (power @ power).rounded(bits)
    if not power.ints.any():
        return math.inf
    # The polynomial factor of a Jordan block is left in, so the estimate errs toward too small a loss.
    return -power.magnitude / (1 << squarings) * LN2 / time * plant.sample_time
