"""Enclosures of square matrices, and the one primitive: a proof that a norm is at most g."""

from __future__ import annotations

from collections.abc import Sequence
from fractions import Fraction
from itertools import chain
from math import isqrt

from . import work
from .integers import (
    Rows,
    approximate_inverse,
    floor_scaled,
    frobenius,
    length,
    lower_gram,
    norm_by_squarings,
    norm_by_sums,
    product,
    proves_positive_definite,
)
from .strict import Rational, require

Interval = tuple[Rational, Rational]
MAX_EXPONENT = 1 << 20
SQUARINGS = 4
LONG_SERIES_BITS = 512  # from this precision on, an exponential halves more often to shorten its series


class Ball:
    """Every matrix within spectral distance radius 2^exponent of mid 2^exponent, kept to `bits` bits.

    `size` bounds the norm of mid.
    """

    __slots__ = ("bits", "exponent", "known_sharp_size", "mid", "radius", "size")

    def __init__(self, mid: Rows, radius: int, exponent: int, bits: int) -> None:
        n = len(mid)
        work.spend(n * n * (work.multiplication(bits) + 3) + 120)
        entries = list(chain.from_iterable(mid))
        top = max(radius, max(entries), -min(entries))
        excess = max(top.bit_length() - bits, -MAX_EXPONENT - exponent) if top else -bits - exponent
        if top and excess:
            if excess > 0:  # each entry moves by less than 1, so the matrix by less than N
                entries, radius = [x >> excess for x in entries], (radius >> excess) + 1 + n
            else:
                entries, radius = [x << -excess for x in entries], radius << -excess
            mid = [entries[k : k + n] for k in range(0, n * n, n)]
        self.mid, self.radius, self.exponent, self.bits = mid, radius, exponent + excess, bits
        self.size = length(entries)
        self.known_sharp_size: int | None = None
        require(self.exponent <= MAX_EXPONENT, "a matrix is too large to enclose")

    @staticmethod
    def around(entries: Sequence[Sequence[Interval]], bits: int) -> Ball:
        n = len(entries)
        lows = [low.as_integer_ratio() for row in entries for low, _ in row]
        inexact = [(low, high) for row in entries for low, high in row if low is not high]
        ends = lows + [high.as_integer_ratio() for _, high in inexact]
        sizes = [above.bit_length() - below.bit_length() for above, below in ends if above]
        shift = bits - max(sizes, default=0)
        below_bits = sum([below.bit_length() for _, below in lows]) // (n * n)
        work.spend(n * n * (work.division(below_bits + bits + abs(shift), below_bits) + 15))
        work.spend_on(len(inexact), *chain.from_iterable(inexact))
        floors = [(above << shift if shift >= 0 else above >> -shift) // below for above, below in lows]
        width = max((floor_scaled(high - low, shift) for low, high in inexact), default=0)
        mid = [floors[k : k + n] for k in range(0, n * n, n)]
        return Ball(mid, n * (width + 2) if sizes else 0, -shift, bits)

    def scalar(self, low: Rational, high: Rational) -> Ball:
        """Every multiple of the identity from low to high."""
        one, span = Ball.around([[(low, high)]], self.bits), range(len(self.mid))
        return Ball([[one.mid[0][0] * (i == j) for j in span] for i in span], one.radius, one.exponent, self.bits)

    def identity(self) -> Ball:
        span = range(len(self.mid))
        return Ball([[int(i == j) for j in span] for i in span], 0, 0, self.bits)

    def kept_to(self, bits: int) -> Ball:
        return Ball(self.mid, self.radius, self.exponent, bits)

    def about_zero(self) -> Ball:
        """Every matrix whose norm is no larger than a member's can be."""
        return Ball([[0] * len(self.mid) for _ in self.mid], self.size + self.radius, self.exponent, self.bits)

    def value(self, units: int) -> Fraction:
        work.spend(2 * work.fraction(self.bits + abs(self.exponent)))  # also for the next step that uses it
        return Fraction(units << self.exponent) if self.exponent >= 0 else Fraction(units, 1 << -self.exponent)

    def widened(self, distance: Rational) -> Ball:
        return Ball(self.mid, self.radius - floor_scaled(-distance, -self.exponent), self.exponent, self.bits)

    @property
    def is_wide(self) -> bool:
        """Whether the radius is more than rounding, so that it pays to bound its growth sharply."""
        return self.radius >> (self.bits // 2) > 0

    @property
    def sharp_size(self) -> int:
        """Like `size`, a bound on the norm of mid, but within a factor N^(1/32)."""
        if self.known_sharp_size is None:
            self.known_sharp_size = min(self.size, norm_by_sums(self.mid), norm_by_squarings(self.mid, SQUARINGS))
        return self.known_sharp_size

    def norm_upper_bound(self) -> Fraction:
        return self.value(self.size + self.radius)

    def sharp_norm_upper_bound(self) -> Fraction:
        return self.value(self.sharp_size + self.radius)

    def __matmul__(self, other: Ball) -> Ball:
        left = self.sharp_size if other.is_wide else self.size
        right = other.sharp_size if self.is_wide else other.size
        radius = left * other.radius + self.radius * (right + other.radius)
        return Ball(product(self.mid, other.mid, self.bits), radius, self.exponent + other.exponent, self.bits)

    def __add__(self, other: Ball) -> Ball:
        coarse, fine = (self, other) if self.exponent >= other.exponent else (other, self)
        gap = coarse.exponent - fine.exponent
        if not coarse.size and not coarse.radius:
            return fine
        if gap > 2 * self.bits and gap >= (fine.size + fine.radius).bit_length():  # all of it is below one unit
            return Ball(coarse.mid, coarse.radius + 1, coarse.exponent, self.bits)
        rows = zip(coarse.mid, fine.mid, strict=True)
        mid = [[(x << gap) + y for x, y in zip(first, second, strict=True)] for first, second in rows]
        return Ball(mid, (coarse.radius << gap) + fine.radius, fine.exponent, self.bits)

    def __sub__(self, other: Ball) -> Ball:
        return self + Ball([[-x for x in row] for row in other.mid], other.radius, other.exponent, other.bits)

    def times(self, x: Rational) -> Ball:
        above, below = x.as_integer_ratio()
        places = below.bit_length() + self.bits - above.bit_length() + 2
        factor = floor_scaled(x, places)  # x 2^places is from factor to factor + 1
        work.spend(len(self.mid) ** 2 * work.multiplication(self.bits))
        radius = self.radius * (abs(factor) + 1) + self.size if above else 0
        return Ball([[m * factor for m in row] for row in self.mid], radius, self.exponent - places, self.bits)

    def exp(self) -> Ball:
        """Taylor's series after halving, and then squaring.

        The matrix may move through the ball as time passes: a term is then a mean of products of members.
        """
        halvings = max(0, (self.size + self.radius).bit_length() + self.exponent + 3)
        small = Ball(self.mid, self.radius, self.exponent - halvings, self.bits)
        total = small.long_series() if self.bits >= LONG_SERIES_BITS and not small.is_wide else small.series()
        for _ in range(halvings):
            total @= total
        return total

    def series(self) -> Ball:
        """The exponential at a norm of at most 1/4, where the tail is smaller than the last term."""
        total, term, k = self.identity() + self, self, 1
        while (term.size + term.radius).bit_length() + term.exponent > -self.bits:
            k += 1
            term = (term @ self).times(Fraction(1, k))
            total += term
        return total + term.about_zero()

    def long_series(self) -> Ball:
        """The same, from the exponential of mid alone. A radius r adds at most r exp(1/4) <= 2 r to that."""
        halvings = isqrt(self.bits)
        guard = halvings * (2 + len(self.mid).bit_length())  # more than the squarings lose
        total = Ball(self.mid, 0, self.exponent - halvings, self.bits + guard).series()
        for _ in range(halvings):
            total @= total
        doubt = Ball([[0] * len(self.mid) for _ in self.mid], 2 * self.radius, self.exponent, self.bits)
        return total.kept_to(self.bits) + doubt

    def inverse(self) -> Ball:
        """Guess V. If |V X - I| <= d <= 1/2, then X has an inverse within 2 d |V| of V."""
        guess = Ball(approximate_inverse(self.mid, self.bits), 0, -2 * self.bits - self.exponent, self.bits)
        places = -guess.exponent - self.exponent  # in V X, 2^places stands for 1
        require(places > 0, "a basis is not shown to be invertible")
        residual = product(guess.mid, self.mid, self.bits)
        for k, row in enumerate(residual):
            row[k] -= 1 << places
        defect = frobenius(residual) + guess.size * self.radius
        require(2 * defect <= 1 << places, "a basis is not shown to be invertible")
        guess.radius = (2 * defect * guess.size >> places) + 1
        return guess

    def proves_norm_at_most(self, bound: Rational) -> bool:
        """bound^2 I - X X' is positive definite."""
        room = floor_scaled(bound, -self.exponent) - self.radius
        if room >= self.size or room <= 0:
            return room >= self.size
        self.pay_for_definiteness()
        lower = [[-x for x in row] for row in lower_gram(self.mid, self.bits)]
        for row in lower:
            row[-1] += room * room
        return proves_positive_definite(lower)

    def proves_log_norm_at_most(self, bound: Rational) -> bool:
        """X + X' <= 2 bound I, so that exp(X t) has norm at most exp(bound t)."""
        room, mid = floor_scaled(bound, -self.exponent) - self.radius, self.mid
        if abs(room) > self.size:
            return room > 0
        self.pay_for_definiteness()
        lower = [[2 * room * (i == j) - mid[i][j] - mid[j][i] for j in range(i + 1)] for i in range(len(mid))]
        return proves_positive_definite([[x << self.bits for x in row] for row in lower])

    def pay_for_definiteness(self) -> None:
        n = len(self.mid)
        work.spend(n * n * ((n // 6 + 3) * work.multiplication(self.bits) + 5) + 50)
