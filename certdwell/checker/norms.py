"""Norms |x| = |inverse(P) x|, and what a mode does in the coordinates of one."""

from collections.abc import Iterable, Iterator, Sequence
from fractions import Fraction
from itertools import product
from operator import mul
from typing import Any

from . import reals
from .balls import Ball, frobenius
from .expressions import Tree, enclose
from .problem import Problem
from .strict import MAX_BITS, Rational, expect, fields, integer, items, number

MAX_CORNER_ENTRIES = 9


def read_precision(value: Any) -> int:
    return integer(value, 32, MAX_BITS, "the precision")


def read_vector(value: Any, size: int) -> list[int]:
    vector: list[Any] = [number(x, "a coordinate") for x in items(value, size, size, "a vector")]
    expect(all(type(x) is int for x in vector), "a coordinate must be written as an integer")
    return vector


class Norm:
    def __init__(self, value: Any, size: int, bits: int) -> None:
        exponent, rows = fields(value, ("exponent", "rows"), "a basis")
        mid = [read_vector(row, size) for row in items(rows, size, size, "a basis")]
        self.basis = Ball(mid, 0, integer(exponent, -100_000, 100_000, "an exponent"), bits)
        self.inverse = self.basis.inverse()


def enclose_matrix(entries: Sequence[Sequence[Tree]], bits: int) -> Ball:
    known = {x: enclose(x, bits) for x in {x for row in entries for x in row if isinstance(x, tuple)}}
    return Ball.around([[known[x] if isinstance(x, tuple) else (x, x) for x in row] for row in entries], bits)


def spread(norm: Norm, radii: list[list[Rational]]) -> Fraction:
    """A bound on |inverse(P) E P| for every E within the radii R.

    For any w, p > 0, Cauchy-Schwarz gives (u'E v)^2 <= (sum R_ij u_i^2 p_j / w_i) (sum R_ij v_j^2 w_i / p_j).
    """
    w = [frobenius([list(column)]) + 1 for column in zip(*norm.inverse.mid, strict=True)]
    p = [frobenius([row]) + 1 for row in norm.basis.mid]

    def scales(rows: Iterable[Sequence[Rational]], across: list[int], own: list[int]) -> Ball:
        roots = [
            reals.bound("sqrt", Fraction(sum(map(mul, row, across)), k), 64, up=True)
            for row, k in zip(rows, own, strict=True)
        ]
        return enclose_matrix([[x * (i == j) for j in range(len(own))] for i, x in enumerate(roots)], norm.basis.bits)

    left, right = norm.inverse @ scales(radii, p, w), scales(zip(*radii, strict=True), w, p) @ norm.basis
    return left.value(left.sharp_size + left.radius) * right.value(right.sharp_size + right.radius)


class Motion:
    """The motion that the matrices of a ball cause, divided by rate^t. The matrix may change at any moment."""

    def __init__(self, problem: Problem, matrix: Ball, rate: Rational) -> None:
        self.continuous = problem.continuous
        if problem.sample_time is not None:
            matrix = (matrix @ matrix.scalar(*enclose(problem.sample_time, matrix.bits))).exp()
        if rate != 1 and self.continuous:
            low, high = reals.increasing("ln", (rate, rate), matrix.bits)
            matrix += matrix.scalar(-high, -low)
        elif rate != 1:
            matrix = matrix.times(Fraction(1, rate))
        self.matrix = matrix
        self.known: dict[Rational, Ball] = {} if self.continuous else {1: matrix}

    def over(self, time: Rational) -> Ball:
        if time not in self.known:
            self.known[time] = (
                self.matrix.times(time).exp() if self.continuous else self.over(time - time // 2) @ self.over(time // 2)
            )
        return self.known[time]


class Mode:
    """A mode's box of matrices, in the coordinates of a norm."""

    def __init__(self, problem: Problem, mode: str, norm: Norm, rate: Rational = 1) -> None:
        self.problem, self.norm, self.rate, self.radii = problem, norm, rate, problem.radii[mode]
        self.uncertain = [(i, j) for i, row in enumerate(self.radii) for j, radius in enumerate(row) if radius]
        whole = self.centre = norm.inverse @ enclose_matrix(problem.centres[mode], norm.basis.bits) @ norm.basis
        if self.uncertain:
            whole = whole.widened(spread(norm, self.radii))
        self.motion = Motion(problem, whole, rate)

    def covers(self) -> Iterator[Iterator[Ball]]:
        """Two ways to cover one step: a ball, or the box's corners, where any convex function is largest."""
        yield iter([self.motion.matrix])
        if 0 < len(self.uncertain) <= MAX_CORNER_ENTRIES and self.problem.sample_time is None:
            yield map(self.corner, product((1, -1), repeat=len(self.uncertain)))

    def corner(self, signs: tuple[int, ...]) -> Ball:
        sign = dict(zip(self.uncertain, signs, strict=True))
        offset = [[radius * sign.get((i, j), 0) for j, radius in enumerate(row)] for i, row in enumerate(self.radii)]
        moved = self.centre + self.norm.inverse @ enclose_matrix(offset, self.centre.bits) @ self.norm.basis
        return Motion(self.problem, moved, self.rate).matrix

    def proves_loss(self, loss: Rational) -> bool:
        """In time t the norm changes by a factor of at most exp(-loss t)."""
        if self.problem.continuous:
            return any(all(step.proves_log_norm_at_most(-loss) for step in cover) for cover in self.covers())
        factor = reals.bound("exp", -loss, self.centre.bits, up=False)
        return any(all(step.proves_norm_at_most(factor) for step in cover) for cover in self.covers())
