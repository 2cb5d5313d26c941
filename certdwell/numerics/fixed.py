"""Matrices in arbitrary precision: Python integers that share one binary exponent."""

from __future__ import annotations

import math
from collections.abc import Sequence
from fractions import Fraction
from typing import Any

import numpy as np
from numpy.typing import NDArray

from .digits import bit_length, multiplied

Array = NDArray[Any]
LN2 = math.log(2)
INT64_BITS = 62  # that floats are turned into, with room for the sign
FLOAT_RANGE = 1000  # bits of the longest integer that is turned into a float
BEYOND_FLOATS = 5000  # a power of two that takes every float to 0 or infinity
SERIES_BITS = 6  # an exponent is halved until its norm is this many bits below 1
SERIES_GUARD = 16


def shifted(ints: Any, left: int) -> Any:
    return ints << left if left >= 0 else ints >> -left


class Fixed:
    """The matrix ints 2^exponent. It is never changed."""

    __slots__ = ("exponent", "ints")

    def __init__(self, ints: Array, exponent: int) -> None:
        self.ints, self.exponent = ints, exponent

    @staticmethod
    def from_fractions(rows: Sequence[Sequence[Fraction]], bits: int) -> Fixed:
        top = max((x.numerator.bit_length() - x.denominator.bit_length() for row in rows for x in row if x), default=0)
        up, down = max(bits - top, 0), max(top - bits, 0)
        return Fixed(
            np.array([[(x.numerator << up) // (x.denominator << down) for x in row] for row in rows], dtype=object),
            top - bits,
        )

    @staticmethod
    def from_floats(array: Array) -> Fixed:
        top = math.frexp(np.abs(array).max())[1]
        return Fixed(np.ldexp(array, INT64_BITS - top).astype(np.int64).astype(object), top - INT64_BITS)

    @staticmethod
    def identity(size: int) -> Fixed:
        return Fixed(np.eye(size, dtype=np.int64).astype(object), 0)

    @property
    def T(self) -> Fixed:
        return Fixed(self.ints.T, self.exponent)

    @property
    def magnitude(self) -> int:
        """Every entry is below 2^magnitude, and one is at least half of that."""
        return bit_length(self.ints) + self.exponent

    def rounded(self, bits: int) -> Fixed:
        """At most this many bits in the largest entry."""
        excess = bit_length(self.ints) - bits
        return Fixed((self.ints + (1 << (excess - 1))) >> excess, self.exponent + excess) if excess > 0 else self

    def at(self, exponent: int) -> Any:
        return shifted(self.ints, self.exponent - exponent)

    def __matmul__(self, other: Fixed) -> Fixed:
        return Fixed(multiplied(self.ints, other.ints), self.exponent + other.exponent)

    def __add__(self, other: Fixed) -> Fixed:
        low = min(self.exponent, other.exponent)
        return Fixed(self.at(low) + other.at(low), low)

    def __sub__(self, other: Fixed) -> Fixed:
        return self + Fixed(-other.ints, other.exponent)

    def times(self, x: Fraction | int, bits: int) -> Fixed:
        guard = bits + x.denominator.bit_length()
        return Fixed(self.ints * (x.numerator << guard) // x.denominator, self.exponent - guard).rounded(bits)

    def columns_times(self, factors: Sequence[Fraction], bits: int) -> Fixed:
        """Each column times a positive factor, itself taken to this many bits."""
        shift = bits + max(0, *(x.denominator.bit_length() - x.numerator.bit_length() for x in factors))
        return Fixed(
            self.ints * np.array([(x.numerator << shift) // x.denominator for x in factors], dtype=object),
            self.exponent - shift,
        )

    def split(self) -> tuple[Array, int]:
        """Floats below 1 in size, and the power of two that they leave out."""
        bits = bit_length(self.ints)
        drop = max(0, bits - FLOAT_RANGE)
        return np.ldexp((self.ints >> drop).astype(float), drop - bits), bits + self.exponent

    def floats(self) -> Array:
        mantissas, power = self.split()
        with np.errstate(over="ignore"):
            return np.asarray(np.ldexp(mantissas, max(-BEYOND_FLOATS, min(power, BEYOND_FLOATS))))

    def log_norm(self) -> float:
        """The logarithm of the spectral norm, at any magnitude."""
        mantissas, power = self.split()
        return math.log(np.linalg.norm(mantissas, 2)) + power * LN2 if mantissas.any() else -math.inf

    def inverse(self, bits: int) -> Fixed:
        """Raises ZeroDivisionError if the matrix is singular to this precision."""
        size, exponent = len(self.ints), self.magnitude - bits
        table = np.hstack([self.at(exponent), Fixed.identity(size).ints << bits])
        for k in range(size):
            best = k + int(np.argmax(np.abs(table[k:, 0])))
            if best != k:
                table[[k, best]] = table[[best, k]]
            row = (table[k, 1:] << bits) // table[k, 0]
            table = table[:, 1:] - (np.multiply.outer(table[:, 0], row) >> bits)
            table[k] = row
        return Fixed(table, -2 * bits - exponent).rounded(bits)

    def cholesky(self, bits: int) -> Fixed:
        """The lower factor of a positive definite matrix."""
        exponent = self.magnitude // 2 - bits
        rest, factor = self.at(2 * exponent), np.zeros_like(self.ints)
        for k in range(len(factor)):
            factor[k:, k] = column = rest[:, 0] // math.isqrt(max(rest[0, 0], 0))
            rest = (rest - np.multiply.outer(column, column))[1:, 1:]
        return Fixed(factor, exponent)

    def exp(self, bits: int) -> Fixed:
        halvings = max(0, self.magnitude + len(self.ints).bit_length() + SERIES_BITS) if self.ints.any() else 0
        work = bits + 2 * halvings + SERIES_GUARD
        small = shifted(self.ints, self.exponent - halvings + work)
        total = term = Fixed.identity(len(small)).ints << work
        for k in range(1, work):
            term = (term.dot(small) >> work) // k
            total = total + term
            if bit_length(term) < 3:
                break
        result = Fixed(total, -work)
        for _ in range(halvings):
            result = (result @ result).rounded(work)
        return result.rounded(bits)

    def power(self, count: int, bits: int) -> Fixed:
        result = Fixed.identity(len(self.ints))
        for digit in f"{count:b}":
            result = (result @ result @ self if digit == "1" else result @ result).rounded(bits)
        return result

    def to_json(self) -> dict[str, Any]:
        return {"exponent": self.exponent, "rows": [[str(x) for x in row] for row in self.ints.tolist()]}
