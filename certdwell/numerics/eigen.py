"""The largest eigenvalue of a positive semidefinite matrix, in arbitrary precision."""

from collections.abc import Iterator
from fractions import Fraction

import numpy as np

from .digits import bit_length
from .fixed import Array, Fixed, shifted

GUARD = 16  # bits of working precision
FLOAT_BITS = 60  # of an integer that are kept in floats
CLOSE = 1e-7  # relative; floats cannot part the eigenvectors of eigenvalues this near the top
GAP_BITS = 28  # that such a gap costs, with some to spare
LEAST_PROGRESS = 12  # bits that a step of Newton's method must gain


def top_eigenpair(symmetric: Fixed, bits: int) -> tuple[Fraction, list[int]]:
    """The eigenvalue to this many bits, and a vector whose Rayleigh quotient attains it."""
    work = bits + GUARD
    exponent = symmetric.magnitude - work
    matrix = symmetric.at(exponent)
    start, resolvent, simple = _in_floats(np.ldexp(shifted(matrix, FLOAT_BITS - work).astype(float), -FLOAT_BITS))
    # With a gap the quotient errs by the square of the residual, which so needs only half the bits.
    wanted = min(bits, (bits + GAP_BITS) // 2 + 1) if simple else bits
    vector, squares, known = Fixed.from_floats(start).at(-work), _squares(matrix, work), -work
    for _ in range(2 * work):
        image, length = matrix.dot(vector), vector.dot(vector)
        form = vector.dot(image)
        residual = image - form // length * vector
        size = bit_length(residual)
        before, known = known, 2 * work - size
        if known >= wanted:
            break
        if known > before + LEAST_PROGRESS:  # Newton's method, with its linear system solved in floats
            change = Fixed.from_floats(resolvent @ shifted(residual, FLOAT_BITS - size).astype(float))
            vector = vector + shifted(change.ints, change.exponent + size - FLOAT_BITS - work)
        else:  # eigenvalues too close for floats: repeated squaring parts them at any gap
            vector = next(squares).dot(vector)
            vector, known = shifted(vector, work - bit_length(vector)), 2 * work
    return Fraction(form << max(exponent, 0), length << max(-exponent, 0)), list(vector >> (bits // 2))


def _in_floats(matrix: Array) -> tuple[Array, Array, bool]:
    """A vector near the top, the inverse of (top - matrix) away from the top, and whether the top stands alone."""
    values, vectors = np.linalg.eigh(matrix)
    far = int(np.searchsorted(values, values[-1] * (1 - CLOSE), side="right"))
    far = min(far, len(values) - 1)
    others, close = vectors[:, :far], vectors[:, far:]
    resolvent = (others / (values[-1] - values[:far])) @ others.T
    if far == len(values) - 1:
        return close[:, 0], resolvent, True
    # A generic mixture, which cannot be an exact eigenvector of a slightly smaller eigenvalue.
    return close @ np.cos(np.arange(close.shape[1])), resolvent, False


def _squares(matrix: Array, bits: int) -> Iterator[Array]:
    while True:
        matrix = matrix.dot(matrix)
        matrix = shifted(matrix, bits - bit_length(matrix))
        yield matrix
