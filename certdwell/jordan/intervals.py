"""One gain or loss as an interval: wide, from floats, or sharp, at the full precision."""

import math
from collections.abc import Sequence
from fractions import Fraction
from typing import NamedTuple

import numpy as np

from ..model.boxes import Box
from ..model.plant import TINY, Plant
from ..numerics.basis import Basis
from ..numerics.blur import log_norms, norms
from ..numerics.eigen import top_eigenpair
from ..numerics.fixed import LN2, Fixed
from ..numerics.reals import log_bounds
from .form import JordanForm

ENDLESS = 10**40  # stands for the loss of a zero matrix, which any number bounds
LARGEST_LOG = 10_000  # the most that is claimed of a loss, or of the drop at a zero reset

FLOAT_PLACES = 15
LOG_ERROR = 1e-15  # relative, of a logarithm in floats
LEAST_ERROR = 1e-14
ENTRY_ERROR = 4e-16  # relative, for each dimension, of a matrix in floats
SAMPLING_ERROR = 4  # times as much, for a generator
LOSS_ACCURACY = 1e-9  # relative; a loss that floats give less well is taken in fixed point
LARGEST_FLOAT_LOSS = 100
LARGEST_EIGENVALUE_LOSS = 8  # beyond this, the eigenvalue has too few bits of its own

# Bits beyond those of a sharp interval.
MATRIX_GUARD = 24
VALUE_GUARD = 8


class Weight(NamedTuple):
    """An interval, in units of the last decimal place. At full precision it has a vector that attains it."""

    low: int
    high: int
    vector: list[int] | None = None


class Grid:
    """The decimal places of a table's weights, which suit sharp intervals of radius 2^-fine."""

    def __init__(self, fine: int) -> None:
        self.fine = fine
        self.places = max(math.ceil(fine * math.log10(2)) + 3, FLOAT_PLACES)
        self.unit: int = 10**self.places
        self._float_unit: int = 10 ** (self.places - FLOAT_PLACES)

    def around(self, value: float, error: float) -> Weight:
        error += LOG_ERROR * abs(value) + max(LEAST_ERROR, math.ldexp(1.0, -self.fine))
        low = math.floor((value - error) * 10.0**FLOAT_PLACES)
        high = math.ceil((value + error) * 10.0**FLOAT_PLACES)
        return Weight(low * self._float_unit, high * self._float_unit)

    def half_of(self, low: Fraction, high: Fraction, vector: list[int], scale: int = 1) -> Weight:
        """The sharp interval around a value, given bounds on twice that value."""
        radius = scale * self.unit >> self.fine
        return Weight(
            low.numerator * self.unit // (2 * low.denominator) - radius,
            high.numerator * self.unit // (2 * high.denominator) + 1 + radius,
            vector,
        )

    def log_norm(self, matrix: Fixed) -> Weight:
        """The sharp logarithm of the spectral norm."""
        matrix = matrix.rounded(self.fine + MATRIX_GUARD)
        square, vector = top_eigenpair(matrix.T @ matrix, self.fine + VALUE_GUARD)
        return self.half_of(*log_bounds(square, self.fine + VALUE_GUARD), vector)

    def vanishing_gain(self) -> Weight:
        """That of a zero reset."""
        return Weight(-ENDLESS * self.unit, -LARGEST_LOG * self.unit, [0])


def float_losses(grid: Grid, plant: Plant, bases: Sequence[Basis]) -> dict[int, Weight]:
    """The losses of the uncertain modes, and of those others that floats give well enough."""
    losses = {mode: _box_loss(grid, plant, mode, bases[mode]) for mode in plant.radii}
    easy = [mode for mode in plant.modes if mode not in losses and bases[mode].benign]
    if plant.sampled or not easy:  # scipy's expm has no known error bound
        return losses
    own = plant.floats[easy]
    inverses = np.array([bases[mode].inverse_floats for mode in easy])
    matrices = inverses @ own @ np.array([bases[mode].floats for mode in easy])
    values = -log_norms(matrices) if plant.continuous else -np.log(np.maximum(norms(matrices), TINY))
    sizes = np.sqrt((own * own).sum(axis=(1, 2)))
    for mode, loss, size in zip(easy, values.tolist(), sizes.tolist(), strict=True):
        error = _loss_error(plant, size * bases[mode].condition ** 2, loss)
        if error + LEAST_ERROR < LOSS_ACCURACY * loss and loss < LARGEST_FLOAT_LOSS:
            losses[mode] = grid.around(loss, error)
    return losses


def _box_loss(grid: Grid, plant: Plant, mode: int, basis: Basis) -> Weight:
    matrix = plant.matrix_floats(mode, basis)
    loss = Box.of(plant, mode, matrix, basis.floats, basis.inverse_floats).loss(plant)
    size = np.linalg.norm(plant.floats[mode]) * basis.condition**2 if basis.benign else np.linalg.norm(matrix)
    error = _loss_error(plant, float(size), loss) + LOSS_ACCURACY * abs(loss)
    return grid.around(loss, error) if math.isfinite(loss + error) else Weight(0, 0)


def _loss_error(plant: Plant, size: float, loss: float) -> float:
    """What rounding does to a loss, if the matrix was formed from terms of this size."""
    sensitivity = SAMPLING_ERROR * plant.sample_time if plant.generated else math.exp(loss)
    return ENTRY_ERROR * plant.size * size * sensitivity


def sharp_loss(grid: Grid, plant: Plant, mode: int, basis: Basis, form: JordanForm | None) -> Weight:
    """At the centre of the box. With a form, the basis is that of the form, scaled."""
    if plant.is_zero(mode):
        return Weight(ENDLESS * grid.unit, ENDLESS * grid.unit, [0])
    if form and form.diagonal and basis.benign and not plant.generated and form.decay < LARGEST_EIGENVALUE_LOSS:
        return _eigenvalue_loss(grid, form)
    step = plant.step_in(mode, basis, grid.fine + MATRIX_GUARD)
    if plant.continuous:
        return _generator_loss(grid, step)
    # The checker cannot tell an irrational matrix from zero more finely than its precision.
    most = LARGEST_LOG if plant.sampled or plant.is_rational(mode) else grid.fine // 2
    if not step.ints.any() or -step.magnitude * LN2 > most:
        entries_to_norm = 6  # more than ln N
        return Weight((most - entries_to_norm) * grid.unit, ENDLESS * grid.unit, [0])
    growth = grid.log_norm(step)
    return Weight(-growth.high, -growth.low, growth.vector)


def _eigenvalue_loss(grid: Grid, form: JordanForm) -> Weight:
    """The norm of a diagonalisable mode is its spectral radius, attained on an eigenvector."""
    near = [k for k, chain in enumerate(form.chains) if chain.decay <= form.decay + LOSS_ACCURACY]
    square, slowest = max((form.chains[k].square, k) for k in near)
    vector = [int(k == slowest and part == 0) for k, chain in enumerate(form.chains) for part in range(chain.width)]
    low, high = log_bounds(square, grid.fine + VALUE_GUARD)
    return grid.half_of(-high, -low, vector)


def _generator_loss(grid: Grid, generator: Fixed) -> Weight:
    """Minus half the top eigenvalue of B + B', which a shift makes positive definite."""
    size, magnitude = len(generator.ints), generator.magnitude
    shift = Fixed(Fixed.identity(size).ints * (4 * size), magnitude)
    bits = grid.fine + VALUE_GUARD + (8 * size).bit_length()
    value, vector = top_eigenpair(generator + generator.T + shift, bits)
    twice = 4 * size * Fraction(2) ** magnitude - value
    return grid.half_of(twice, twice, vector, 1 << max(0, magnitude))
