"""Bases in which a mode contracts, from a Lyapunov equation. Unlike Jordan bases they vary gently with the mode."""

import math
from collections.abc import Sequence
from fractions import Fraction

import numpy as np

from ..errors import Undecided
from ..numerics.basis import Basis
from ..numerics.fixed import LN2, Array, Fixed
from .plant import Plant, Switch

FLOAT_BITS = 64  # of a matrix that is then rounded to floats
PRODUCT_ERROR = 2e-15  # relative, for each dimension, of a product of well-conditioned float matrices
LOG_ERROR = 1e-15  # relative, of a logarithm in floats

# The sum of (A^k)'A^k in floats: it ends once the powers are small, and is of use unless it is then large.
FLOAT_DOUBLINGS = 24
SMALL_POWER = 1e-6
LARGEST_SUM = 1e9
# And in fixed point, where the bits double from the first to the most.
FIRST_BITS = 128
MOST_BITS = 8192
SMALL_POWER_BITS = 32
SPARE_BITS = 64  # once the size of the sum has been paid for three times

DECAY_SQUARINGS = 72
BITS_A_DIMENSION = 80  # a little more than the squarings, since a Jordan block's powers span that much for each row


def lyapunov_bases(plant: Plant, modes: Sequence[int], losses: Sequence[float]) -> list[Basis]:
    """For each mode a basis in which it has at least its loss, which must be below its eigenvalues' own."""
    bases = []
    for mode, loss, basis in zip(modes, losses, _in_floats(plant, modes, losses), strict=True):
        bits = FIRST_BITS + 2 * max(0, -math.frexp(loss)[1])
        while basis is None and bits < MOST_BITS:
            basis, bits = _in_fixed_point(plant, mode, loss, bits), 2 * bits
        if basis is None:
            raise Undecided(f"no norm was found in which mode {plant.names[mode]} contracts")
        bases.append(basis)
    return bases


def _in_floats(plant: Plant, modes: Sequence[int], losses: Sequence[float]) -> list[Basis | None]:
    """The sum of (A^k)'A^k, by doubling. None where floats do not suffice."""
    matrices, one, loss = plant.floats[list(modes)], np.eye(plant.size), np.array(losses)[:, None, None]
    if plant.generated:  # the Cayley transform has the same Lyapunov functions
        matrices = matrices + loss / plant.sample_time * one
        pivots = np.linalg.norm(matrices, axis=(1, 2), keepdims=True) / 2 * one
        powers = np.linalg.solve(pivots - matrices, pivots + matrices)
    else:
        powers = matrices * np.exp(loss)
    grams = np.broadcast_to(one, powers.shape)
    for _ in range(FLOAT_DOUBLINGS):
        grams = grams + powers.mT @ grams @ powers
        powers = powers @ powers
        if np.abs(powers).max() < SMALL_POWER:
            break
    good = (np.abs(powers).max(axis=(1, 2)) < SMALL_POWER) & (np.abs(grams).max(axis=(1, 2)) < LARGEST_SUM)
    values, vectors = np.linalg.eigh(np.where(good[:, None, None], grams, one))
    floats = vectors * np.sqrt(values[:, None, :1] / values[:, None, :])
    fixed = Fixed.from_floats(floats)  # each has norm 1, so they can share an exponent
    bases = Basis.stack([Fixed(ints, fixed.exponent) for ints in fixed.ints], floats)
    return [basis if usable else None for basis, usable in zip(bases, good.tolist(), strict=True)]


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
            gram = (gram + power.T @ gram @ power).rounded(bits)
            power = (power @ power).rounded(bits)
            if 3 * gram.magnitude + SPARE_BITS > bits:
                break
            if power.magnitude < -SMALL_POWER_BITS or not power.ints.any():
                basis = gram.cholesky(bits).inverse(bits).T
                return Basis(Fixed(basis.ints, basis.exponent - basis.magnitude)).trimmed(bits // 2)
    except ZeroDivisionError:
        pass
    return None


def estimate_decay(plant: Plant, mode: int) -> float:
    """The loss of the slowest eigenvalue, from the norm of a very high power."""
    bits, time = FIRST_BITS + BITS_A_DIMENSION * plant.size, 1.0
    power = plant.matrix(mode, bits)
    if plant.generated:
        time = math.ldexp(1.0, -power.magnitude)
        power = Fixed(power.ints, power.exponent - power.magnitude).exp(bits)
    for _ in range(DECAY_SQUARINGS):
        power = (power @ power).rounded(bits)
    if not power.ints.any():
        return math.inf
    # The polynomial factor of a Jordan block is left in, so the estimate errs toward too small a loss.
    return -power.magnitude / (1 << DECAY_SQUARINGS) * LN2 / time * plant.sample_time


def switch_matrices(plant: Plant, bases: Sequence[Basis]) -> tuple[Array, Array, Array]:
    """For each switch i -> j: a float matrix and a log factor that make up inverse(P_j) R P_i, and its relative error.

    A zero reset gives a zero matrix and the log factor 0.
    """
    count, size = len(plant.switches), plant.size
    sources, targets = np.array(plant.switches, dtype=int).reshape(count, 2).T
    benign = np.array([basis.benign for basis in bases])
    easy = benign[sources] & benign[targets]
    if plant.resets:  # a reset may cancel more than the bases' conditions tell
        easy &= np.array([switch not in plant.resets for switch in plant.switches])
    matrices, logs, errors = np.zeros((count, size, size)), np.zeros(count), np.full(count, PRODUCT_ERROR * size)

    entered, left = targets[easy], sources[easy]
    inverses = np.array([basis.inverse_floats for basis in bases])
    matrices[easy] = inverses[entered] @ np.array([basis.floats for basis in bases])[left]
    conditions = np.array([basis.condition for basis in bases])
    errors[easy] *= 1 + conditions[entered] * (conditions[left] + conditions[entered]) / 8

    for number in np.nonzero(~easy)[0]:
        exact = switch_matrix(plant, bases, plant.switches[number], FLOAT_BITS)
        if exact.ints.any():
            matrices[number], power = exact.split()
            logs[number] = power * LN2
            errors[number] += LOG_ERROR * abs(power)
    return matrices, logs, errors


def switch_matrix(plant: Plant, bases: Sequence[Basis], switch: Switch, bits: int) -> Fixed:
    """inverse(P_j) R P_i for the switch i -> j, to this many bits."""
    source, target = bases[switch[0]], bases[switch[1]]
    after = source.matrix
    if switch in plant.resets:
        after = plant.reset(switch, bits + source.condition_bits + target.condition_bits) @ after
    return target.inverse(bits) @ after
