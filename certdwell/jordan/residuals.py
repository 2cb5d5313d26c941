"""How near a stored basis is to an exact Jordan basis: forecasts, on the safe side, of what the checker will find."""

import itertools
import math
from collections.abc import Sequence
from fractions import Fraction
from typing import NamedTuple

from ..numerics.decimals import nearest, round_up
from ..numerics.fixed import Fixed
from .form import Chain, jordan_matrix
from .weights import BASIS_GUARD, Weights

EIGENVALUE_GUARD = 8  # digits beyond those of a weight
RESIDUAL_DIGITS = 2
ROOM = Fraction(9, 8)  # for the checker's rounding, and for the terms of second order
NEAR = Fraction(1, 64)  # the most error for which that room is enough


class Residual(NamedTuple):
    chains: tuple[Chain, ...]  # with their eigenvalues rounded to decimals
    epsilon: Fraction
    bound: Fraction  # on |inverse(P) A P - J|
    #: On the relative error of the stored norm against the exact one. None if the mode is defective.
    error: Fraction | None

    @property
    def distortion(self) -> Fraction | None:
        """On the logarithm of the largest ratio of those norms over the least. None if they are not near."""
        return 2 * ROOM * self.error if self.error is not None and self.error < NEAR else None

    @property
    def distinct(self) -> bool:
        """Whether the residual shows all eigenvalues to be different."""
        return self.distortion is not None and len(_eigenvalues(self.chains)) == sum(c.width for c in self.chains)


def residual(weights: Weights, mode: int) -> Residual:
    """For a mode whose basis in these weights is that of its form."""
    plant, basis, form = weights.plant, weights.bases[mode], weights.forms[mode]
    digits = weights.places + EIGENVALUE_GUARD
    chains = tuple(_rounded(chain, digits) for chain in form.chains)
    epsilon = weights.epsilon.get(mode, Fraction(1))
    jordan = Fixed.from_fractions(jordan_matrix(chains, epsilon), weights.bits)
    difference = plant.matrix_in(mode, basis, weights.bits) - jordan
    # The checker's arithmetic errs in proportion to the matrices, and for an irrational entry perhaps to 1.
    size = max(_frobenius(jordan), _frobenius(plant.matrix(mode, 64)), Fraction(not plant.is_rational(mode)))
    noise = size * Fraction(1, 1 << (weights.fine + BASIS_GUARD))
    bound = Fraction(round_up(_frobenius(difference) + noise, RESIDUAL_DIGITS))
    if form.defective:
        return Residual(chains, epsilon, bound, None)
    # The gaps are those before rounding, which could make two eigenvalues one.
    values = _eigenvalues(form.chains)
    gap = min((max(abs(a - c), abs(b - d)) for (a, b), (c, d) in itertools.combinations(values, 2)), default=None)
    tilt = 2 * bound / gap if gap else 0
    error = _skew(basis.matrix, form.chains, weights.bits) + len(values) * _frobenius(basis.matrix) * tilt
    return Residual(chains, epsilon, bound, error)


def _rounded(chain: Chain, digits: int) -> Chain:
    real, imaginary = (Fraction(nearest(x, digits)) for x in (chain.real, chain.imaginary))
    return chain._replace(real=real, imaginary=imaginary)


def _eigenvalues(chains: Sequence[Chain]) -> set[tuple[Fraction, Fraction]]:
    return {(chain.real, sign * chain.imaginary) for chain in chains for sign in (1, -1)}


def _frobenius(matrix: Fixed) -> Fraction:
    square = int((matrix.ints * matrix.ints).sum())
    return (math.isqrt(square) + bool(square)) * Fraction(2) ** matrix.exponent


def _skew(basis: Fixed, chains: Sequence[Chain], bits: int) -> Fraction:
    """The sum of how far the inner products within each eigenspace are from those of orthonormal vectors."""
    size = len(basis.ints)
    excess = (basis.T @ basis - Fixed.identity(size)).at(-bits)
    rounding = 16 * size**2  # of each entry in the checker's product, in units of the last bit
    lasts = [end - 1 for end in itertools.accumulate(chain.width for chain in chains)]
    vectors = [(chain, last + 1 - chain.width, last) for chain, last in zip(chains, lasts, strict=True)]
    total = 0
    for (one, p, q), (other, u, v) in itertools.product(vectors, repeat=2):
        if one == other:
            total += abs(excess[p, u] + excess[q, v]) + abs(excess[p, v] - excess[q, u]) + rounding
    return Fraction(total, 2 << bits)
