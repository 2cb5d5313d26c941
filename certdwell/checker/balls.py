"""Enclosures of square matrices, and the one primitive: a proof that a norm is at most g."""

from __future__ import annotations

from collections.abc import Sequence
from fractions import Fraction
from functools import cached_property
from itertools import chain
from math import isqrt
from operator import mul

from .strict import Rational, require

Rows = list[list[int]]
Interval = tuple[Rational, Rational]
MAX_EXPONENT = 1 << 20


def floor_scaled(x: Rational, shift: int) -> int:
    """The floor of x 2^shift."""
    return (x.numerator << shift) // x.denominator if shift >= 0 else x.numerator // (x.denominator << -shift)


def product(left: Rows, right: Rows) -> Rows:
    columns = list(zip(*right, strict=True))
    return [[sum(map(mul, row, column)) for column in columns] for row in left]


def ceil_sqrt(n: int) -> int:
    return isqrt(n - 1) + 1 if n else 0


def frobenius(rows: Rows) -> int:
    return ceil_sqrt(sum([x * x for row in rows for x in row]))


def proves_positive_definite(lower: Rows) -> bool:
    """Factor S - shift I = L L' + R in integers, given the lower triangle of S.

    R has a nonnegative diagonal, and elsewhere remainders below L_jj <= sqrt(S_jj).
    So R + shift I is strictly diagonally dominant, and S is positive definite.
    """
    shift = len(lower) * (isqrt(max(0, *(row[-1] for row in lower))) + 1)
    factor: Rows = []
    for row in lower:
        new: list[int] = []
        for entry, old in zip(row, factor, strict=False):
            new.append((entry - sum(map(mul, new, old))) // old[-1])
        pivot = row[-1] - shift - sum(map(mul, new, new))
        if pivot <= 0:
            return False
        factor.append([*new, isqrt(pivot)])
    return True


class Ball:
    """Every matrix within spectral distance radius 2^exponent of mid 2^exponent, kept to `bits` bits."""

    def __init__(self, mid: Rows, radius: int, exponent: int, bits: int) -> None:
        top = max(radius, max(map(abs, chain.from_iterable(mid))))
        excess = max(top.bit_length() - bits, -MAX_EXPONENT - exponent)
        if not top:
            excess = -bits - exponent
        elif excess > 0:  # each entry moves by less than 1, so the matrix by less than N
            mid, radius = [[x >> excess for x in row] for row in mid], (radius >> excess) + 1 + len(mid)
        elif excess < 0:
            mid, radius = [[x << -excess for x in row] for row in mid], radius << -excess
        self.mid, self.radius, self.exponent, self.bits = mid, radius, exponent + excess, bits
        self.size = frobenius(mid)
        require(self.exponent <= MAX_EXPONENT, "a matrix is too large to enclose")

    @staticmethod
    def around(entries: Sequence[Sequence[Interval]], bits: int) -> Ball:
        sizes = [
            x.numerator.bit_length() - x.denominator.bit_length()
            for row in entries
            for low, high in row
            for x in ((low,) if low is high else (low, high))
            if x
        ]
        shift = bits - max(sizes, default=0)
        mid = [[floor_scaled(low, shift) for low, _ in row] for row in entries]
        width = max((high - low for row in entries for low, high in row if low is not high), default=0)
        return Ball(mid, len(mid) * (floor_scaled(width, shift) + 2) if sizes else 0, -shift, bits)

    def scalar(self, low: Rational, high: Rational) -> Ball:
        """Every multiple of the identity from low to high."""
        one, span = Ball.around([[(low, high)]], self.bits), range(len(self.mid))
        return Ball([[one.mid[0][0] * (i == j) for j in span] for i in span], one.radius, one.exponent, self.bits)

    def identity(self) -> Ball:
        span = range(len(self.mid))
        return Ball([[int(i == j) for j in span] for i in span], 0, 0, self.bits)

    def value(self, units: int) -> Fraction:
        return Fraction(units << self.exponent) if self.exponent >= 0 else Fraction(units, 1 << -self.exponent)

    def widened(self, distance: Rational) -> Ball:
        return Ball(self.mid, self.radius - floor_scaled(-distance, -self.exponent), self.exponent, self.bits)

    @cached_property
    def sharp_size(self) -> int:
        """Like `size`, a bound on the norm of mid, but within a factor N^(1/32): |M|^16 = |(M'M)^8|."""
        cut = max(0, self.size.bit_length() - 64)  # the bits cut off move the matrix by less than N 2^cut
        short = [[x >> cut for x in row] for row in self.mid]
        power = product([list(column) for column in zip(*short, strict=True)], short)
        for _ in range(3):
            power = product(power, power)
        return min(self.size, (ceil_sqrt(ceil_sqrt(ceil_sqrt(ceil_sqrt(frobenius(power))))) + len(short)) << cut)

    def norm_upper_bound(self) -> Fraction:
        return self.value(self.size + self.radius)

    def sharp_norm_upper_bound(self) -> Fraction:
        return self.value(self.sharp_size + self.radius)

    def __matmul__(self, other: Ball) -> Ball:
        left = self.sharp_size if other.radius >> (self.bits // 2) else self.size
        right = other.sharp_size if self.radius >> (self.bits // 2) else other.size
        radius = left * other.radius + self.radius * (right + other.radius)
        return Ball(product(self.mid, other.mid), radius, self.exponent + other.exponent, self.bits)

    def __add__(self, other: Ball) -> Ball:
        low = min(self.exponent, other.exponent)
        a, b = self.exponent - low, other.exponent - low
        mid = [
            [(x << a) + (y << b) for x, y in zip(r, s, strict=True)] for r, s in zip(self.mid, other.mid, strict=True)
        ]
        return Ball(mid, (self.radius << a) + (other.radius << b), low, self.bits)

    def __sub__(self, other: Ball) -> Ball:
        return self + Ball([[-x for x in row] for row in other.mid], other.radius, other.exponent, other.bits)

    def times(self, x: Rational) -> Ball:
        above, below = x.numerator << (self.bits + x.denominator.bit_length()), x.denominator
        radius = self.radius * abs(above) // below + 1 + len(self.mid) if self.size or self.radius else 0
        return Ball(
            [[m * above // below for m in row] for row in self.mid],
            radius,
            self.exponent - self.bits - below.bit_length(),
            self.bits,
        )

    def exp(self) -> Ball:
        """Taylor's series after halving. At norm below 1/8, the tail is smaller than the last term.

        The matrix may move through the ball as time passes: a term is then a mean of products of members.
        """
        halvings = max(0, (self.size + self.radius).bit_length() + self.exponent + 3)
        small = Ball(self.mid, self.radius, self.exponent - halvings, self.bits)
        total, term, k = self.scalar(1, 1) + small, small, 1
        while (term.size + term.radius).bit_length() + term.exponent > -self.bits:
            k += 1
            term = (term @ small).times(Fraction(1, k))
            total += term
        total = total.widened(term.norm_upper_bound())
        for _ in range(halvings):
            total @= total
        return total

    def inverse(self) -> Ball:
        """Eliminate in fixed point to get V. If |V X - I| <= d <= 1/2, X has an inverse within 2 d |V| of V."""
        n, bits = len(self.mid), self.bits
        rows = [row + [(i == j) << bits for j in range(n)] for i, row in enumerate(self.mid)]
        for k in range(n):
            rows[k:] = sorted(rows[k:], key=lambda row: -abs(row[0]))
            top = [(x << bits) // (rows[k][0] or 1) for x in rows[k][1:]]
            rows = [
                top if i == k else [x - (row[0] * y >> bits) for x, y in zip(row[1:], top, strict=True)]
                for i, row in enumerate(rows)
            ]
        guess = Ball(rows, 0, -2 * bits - self.exponent, bits)
        defect = (guess @ self + Ball([[-(i == j) for j in range(n)] for i in range(n)], 0, 0, bits)).norm_upper_bound()
        require(2 * defect <= 1, "a basis is not shown to be invertible")
        return guess.widened(2 * defect * guess.norm_upper_bound())

    def proves_norm_at_most(self, bound: Rational) -> bool:
        room = floor_scaled(bound, -self.exponent) - self.radius
        return room >= self.size or (
            room > 0
            and proves_positive_definite(
                [
                    [room * room * (i == j) - sum(map(mul, row, other)) for j, other in enumerate(self.mid[: i + 1])]
                    for i, row in enumerate(self.mid)
                ]
            )
        )

    def proves_log_norm_at_most(self, bound: Rational) -> bool:
        """X + X' <= 2 bound I, so that exp(X t) has norm at most exp(bound t)."""
        room, mid = floor_scaled(bound, -self.exponent) - self.radius, self.mid
        return proves_positive_definite(
            [
                [(2 * room * (i == j) - mid[i][j] - mid[j][i]) << self.bits for j in range(i + 1)]
                for i in range(len(mid))
            ]
        )
