"""The largest eigenvalue of a positive semidefinite matrix, in arbitrary precision."""

from collections.abc import Iterator
from fractions import Fraction

import numpy as np

from .fixed import Array, Fixed, bit_length, shifted


def top_eigenpair(symmetric: Fixed, bits: int) -> tuple[Fraction, list[int]]:
    """The eigenvalue to this many bits, and a vector whose Rayleigh quotient attains it."""
    work = bits + 16
    exponent = symmetric.magnitude - work
    matrix = symmetric.at(exponent)
    values, vectors = np.linalg.eigh(np.ldexp(shifted(matrix, 62 - work).astype(float), -62))
    close = values > values[-1] * (1 - 1e-7)
    # A generic mixture, which cannot be an exact eigenvector of a slightly smaller eigenvalue.
    vector = Fixed.from_floats(vectors[:, close] @ np.cos(np.arange(close.sum()))).at(-work)
    resolvent = (vectors[:, ~close] / (values[-1] - values[~close])) @ vectors[:, ~close].T
    squared, previous = _powers(matrix, work), 2 * work + 20
    for _ in range(2 * work):
        image, length = matrix.dot(vector), vector.dot(vector)
        form = vector.dot(image)
        residual = image - form // length * vector
        left = bit_length(residual)
        if left <= 2 * work - bits or (close.sum() == 1 and 2 * (2 * work - left) > bits + 28):
            break  # with a gap, the quotient errs by the square of the residual
        if left < previous - 12:  # Newton's method, with its linear system solved in floats
            change = Fixed.from_floats(resolvent @ shifted(residual, 60 - left).astype(float))
            vector, previous = vector + shifted(change.ints, change.exponent + left - 60 - work), left
        else:  # eigenvalues too close for floats: repeated squaring parts them at any gap
            vector, previous = next(squared).dot(vector), 0
            vector = shifted(vector, work - bit_length(vector))
    return Fraction(form, length) * Fraction(2) ** exponent, list(vector >> (work // 2 - 8))


def _powers(matrix: Array, bits: int) -> Iterator[Array]:
    while True:
        matrix = matrix.dot(matrix)
        matrix = shifted(matrix, bits - bit_length(matrix))
        yield matrix
