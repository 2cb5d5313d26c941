"""The matrix exponential.

Each entry of exp(A h) remembers where it is from. A mode that is made of just those entries, however they were copied,
is a sampled plant and is exact. The entries get values only if something is computed from them.
"""

from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property
from typing import Any

import numpy as np

from ...checker.balls import Ball
from . import matrices, scalars
from .limits import Meter
from .matrices import Array
from .scalars import BITS, Deferred, Number, Real
from .unknown import NotWorkedOut

MAX_NORM = 10_000
LARGEST_SERIES = 12  # the dimension up to which a nilpotent matrix is recognised
ENCLOSURE_STEPS = 8  # times the cube of the dimension


@dataclass(frozen=True, eq=False)
class Exponential:
    generator: Array
    step: Number
    meter: Meter

    @cached_property
    def entries(self) -> Array:
        """Exact where the structure of the matrix allows, and rigorously enclosed elsewhere."""
        meter, size = self.meter, len(self.generator)
        meter.expect(ENCLOSURE_STEPS * size**3)
        meter.spend(ENCLOSURE_STEPS * size**3)
        matrix = matrices.entrywise(meter, scalars.multiply, self.generator, np.array(self.step, dtype=object))
        if (series := _finite_series(meter, matrix)) is not None:
            return series
        result = _enclosed(matrix)
        paths = _paths(matrix)
        for i, j in np.ndindex(size, size):
            if i != j and not paths[i, j]:
                result[i, j] = Fraction(0)
            elif i == j and not (paths[i] & paths[:, i])[np.arange(size) != i].any():
                result[i, i] = scalars.function("exp", scalars.number(matrix[i, i]))
        return result


@dataclass(frozen=True, eq=False)
class ExponentialEntry(Deferred):
    source: Exponential
    row: int
    column: int

    def value(self) -> Number:
        return scalars.number(self.source.entries[self.row, self.column])


def exponential(meter: Meter, generator: Array, step: Any = 1) -> Array:
    """exp(generator * step)."""
    size, step = matrices.square_size(generator), scalars.number(step)
    if scalars.bounds(step)[0] <= 0 or (isinstance(step, Real) and step.formula is None):  # no sample time
        generator, step = matrices.entrywise(meter, scalars.multiply, generator, np.array(step, dtype=object)), 1
    meter.spend(generator.size)
    source = Exponential(generator.copy(), step, meter)
    return matrices.array_of((ExponentialEntry(source, i, j) for i, j in np.ndindex(size, size)), (size, size))


def as_sampled(matrix: Array) -> tuple[Array, Number] | None:
    """A generator and a step whose exponential is exactly this matrix, if its entries show that there are any.

    That holds for a whole exponential, for a diagonal block of a block triangular one, and for their transposes.
    """
    if matrix.ndim != 2 or not 0 < len(matrix) == matrix.shape[1] or not isinstance(matrix[0, 0], ExponentialEntry):
        return None
    source: Exponential = matrix[0, 0].source
    if not all(isinstance(x, ExponentialEntry) and x.source is source for x in matrix.flat):
        return None
    kept = [x.row for x in matrix.diagonal()]
    others = sorted(set(range(len(source.generator))) - set(kept))
    if len(set(kept)) < len(kept):
        return None
    if (
        _nonzero(source.generator[np.ix_(kept, others)]).any()
        and _nonzero(source.generator[np.ix_(others, kept)]).any()
    ):
        return None
    block = source.generator[np.ix_(kept, kept)]
    places = [(i, j) for i in kept for j in kept]
    for view, generator in ((matrix, block), (matrix.T, block.T)):
        if [(x.row, x.column) for x in view.flat] == places:
            return generator, source.step
    return None


def _nonzero(matrix: Array) -> Array:
    return np.array([x != 0 for x in matrix.flat], dtype=bool).reshape(matrix.shape)


def _paths(matrix: Array) -> Array:
    """Whether a chain of nonzero entries leads from i to j. If none does, no power has an entry there."""
    paths = _nonzero(matrix)
    for k in range(len(paths)):
        paths |= np.outer(paths[:, k], paths[k])
    return paths


def _finite_series(meter: Meter, matrix: Array) -> Array | None:
    """The exponential of a nilpotent matrix, such as that of a chain of integrators."""
    size = len(matrix)
    if size > LARGEST_SERIES or matrices.total(meter, matrix.diagonal()) != 0:
        return None
    result = term = matrices.identity(meter, size)
    for k in range(1, size + 1):
        term = matrices.product(meter, term, matrix)
        if not _nonzero(term).any():
            return result
        term = matrices.entrywise(meter, scalars.divide, term, np.array(k, dtype=object))
        result = matrices.entrywise(meter, scalars.add, result, term)
    return None


def _enclosed(matrix: Array) -> Array:
    """No entry of a matrix exceeds its spectral norm, so the ball's radius serves for each entry."""
    intervals = [[scalars.bounds(x) for x in row] for row in matrix.tolist()]
    if any(sum(max(-low, high) for low, high in row) > MAX_NORM for row in intervals):
        raise NotWorkedOut(f"the argument of the matrix exponential is past the limit of norm {MAX_NORM}")
    ball = Ball.around(intervals, BITS).exp()
    reals = (Real((ball.value(x - ball.radius), ball.value(x + ball.radius))) for row in ball.mid for x in row)
    return matrices.array_of(reals, matrix.shape)
