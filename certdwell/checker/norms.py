"""Norms |x| = |inverse(P) x|, and what a mode does in the coordinates of one."""

import re
from collections.abc import Iterable, Iterator, Sequence
from fractions import Fraction
from functools import cached_property
from itertools import chain, product
from operator import mul
from typing import Any

from . import reals, work
from .balls import Ball
from .expressions import Tree, enclose
from .integers import length
from .problem import MAX_CORNERS, Problem
from .strict import MAX_BITS, MAX_DIGITS, MIN_BITS, Malformed, Rational, fields, integer, items

MAX_CORNER_ENTRIES = 9  # every checker of version 1 tries the corners of a box with so few uncertain entries
MAX_BASIS_EXPONENT = 100_000
SCALE_BITS = 64
GUARD_BITS = 3
COORDINATE = re.compile(rf"-[0-9]{{1,{MAX_DIGITS - 1}}}|[0-9]{{1,{MAX_DIGITS}}}")

Radii = list[list[Rational]]


def read_precision(value: Any) -> int:
    """The bits to work with: a few more than the hint, so that the order of the roundings never decides."""
    return integer(value, MIN_BITS, MAX_BITS, "the precision") + GUARD_BITS


def read_vector(value: Any, size: int) -> list[int]:
    for text in items(value, size, size, "a vector"):
        if type(text) is not str or not COORDINATE.fullmatch(text):
            raise Malformed(
                f"a coordinate must be written as an integer, in a string of at most {MAX_DIGITS} characters"
            )
    return list(map(int, value))


class Norm:
    def __init__(self, value: Any, size: int, bits: int) -> None:
        exponent, rows = fields(value, ("exponent", "rows"), "a basis")
        exponent = integer(exponent, -MAX_BASIS_EXPONENT, MAX_BASIS_EXPONENT, "an exponent")
        mid = [read_vector(row, size) for row in items(rows, size, size, "a basis")]
        self.basis = Ball(mid, 0, exponent, bits)
        self.inverse = self.basis.inverse()

    def coordinates(self, matrix: Sequence[Sequence[Tree]]) -> Ball:
        return self.inverse @ enclose_matrix(matrix, self.basis.bits) @ self.basis


def enclose_matrix(entries: Sequence[Sequence[Tree]], bits: int) -> Ball:
    """Entries with the same text are one object, which is enclosed once."""
    expressions = {id(x): x for row in entries for x in row if type(x) is tuple}
    known = {key: enclose(x, bits) for key, x in expressions.items()}
    return Ball.around([[known[id(x)] if isinstance(x, tuple) else (x, x) for x in row] for row in entries], bits)


def spread(norm: Norm, radii: Radii) -> Fraction:
    """A bound on |inverse(P) E P| for every E within the radii R.

    For any w, p > 0, Cauchy-Schwarz gives (u'E v)^2 <= (sum R_ij u_i^2 p_j / w_i) (sum R_ij v_j^2 w_i / p_j).
    """
    w = [length(list(column)) + 1 for column in zip(*norm.inverse.mid, strict=True)]
    p = [length(row) + 1 for row in norm.basis.mid]
    work.spend_on(2 * len(radii) ** 2, *w, *p, *chain.from_iterable(radii))

    def scales(rows: Iterable[Sequence[Rational]], across: list[int], own: list[int]) -> Ball:
        squares = [Fraction(work.total(map(mul, row, across)), k) for row, k in zip(rows, own, strict=True)]
        roots = [reals.bound("sqrt", x, SCALE_BITS, up=True) for x in squares]
        return enclose_matrix([[x * (i == j) for j in range(len(own))] for i, x in enumerate(roots)], norm.basis.bits)

    left = norm.inverse @ scales(radii, p, w)
    right = scales(zip(*radii, strict=True), w, p) @ norm.basis
    return left.sharp_norm_upper_bound() * right.sharp_norm_upper_bound()


class Corners:
    """Offsets E_c such that, for any x and any E within the radii, E x is a convex combination of the E_c x.

    E x lies in the box with the half-widths R |x|. Its corners are reached by the radii with a sign for each row and
    each column, where the columns take their signs from x. Negating all the signs changes nothing.
    """

    def __init__(self, radii: Radii) -> None:
        self.radii = radii
        self.entries = [(i, j) for i, row in enumerate(radii) for j, radius in enumerate(row) if radius]
        self.rows = sorted({i for i, _ in self.entries})
        self.columns = sorted({j for _, j in self.entries})
        self.signs = min(len(self.entries), len(self.rows) + len(self.columns) - 1)

    def __iter__(self) -> Iterator[Radii]:
        for signs in product((1, -1), repeat=self.signs):
            offset: Radii = [[0] * len(self.radii) for _ in self.radii]
            for (i, j), sign in zip(self.entries, self.signs_of_entries(signs), strict=True):
                offset[i][j] = sign * self.radii[i][j]
            yield offset

    def signs_of_entries(self, signs: tuple[int, ...]) -> Sequence[int]:
        if len(signs) == len(self.entries):
            return signs
        of_row = dict(zip(self.rows, signs[: len(self.rows)], strict=True))
        of_column = dict(zip(self.columns, (1, *signs[len(self.rows) :]), strict=True))
        return [of_row[i] * of_column[j] for i, j in self.entries]


class Powers:
    """Products of any number of members of a ball, by squaring."""

    def __init__(self, matrix: Ball) -> None:
        self.matrix = matrix
        self.known: dict[str, Ball] = {}

    def over(self, time: Rational) -> Ball:
        key = work.key(time)
        if key not in self.known:
            work.spend_on(5, time)
            self.known[key] = self.computed(time) if time else self.matrix.identity()
        return self.known[key]

    def computed(self, time: Rational) -> Ball:
        return self.matrix if time == 1 else self.over(time - time // 2) @ self.over(time // 2)


class Motion(Powers):
    """The motion that the matrices of a ball cause, divided by rate^t. The matrix may change at any moment."""

    def __init__(self, problem: Problem, matrix: Ball, rate: Rational) -> None:
        self.continuous = problem.continuous
        if problem.sample_time is not None:
            matrix = per_step(problem, matrix).exp()
        if rate != 1:
            matrix = less_log(matrix, rate) if self.continuous else matrix.times(work.quotient(1, rate))
        super().__init__(matrix)

    def computed(self, time: Rational) -> Ball:
        return self.matrix.times(time).exp() if self.continuous else super().computed(time)


def per_step(problem: Problem, matrix: Ball) -> Ball:
    """The matrix times the sample time, if there is one."""
    if problem.sample_time is None:
        return matrix
    return matrix @ matrix.scalar(*enclose(problem.sample_time, matrix.bits))


def less_log(matrix: Ball, rate: Rational) -> Ball:
    """The matrix minus ln(rate) I."""
    low, high = reals.increasing("ln", (rate, rate), matrix.bits)
    return matrix + matrix.scalar(-high, -low)


class Mode:
    """A mode's box or polytope of matrices, in the coordinates of a norm."""

    def __init__(self, problem: Problem, mode: str, norm: Norm) -> None:
        self.problem, self.name, self.norm = problem, mode, norm
        self.is_uncertain = problem.is_uncertain(mode)
        self.centre = norm.coordinates(problem.centres[mode])

    @cached_property
    def has_corners(self) -> bool:
        if self.name in self.problem.vertices:
            return True
        return self.is_uncertain and 1 << Corners(self.problem.radii[self.name]).signs <= MAX_CORNERS

    @cached_property
    def offsets(self) -> list[Ball]:
        """The corners, less the centre."""
        if self.name in self.problem.vertices:
            return [self.norm.coordinates(vertex) - self.centre for vertex in self.problem.vertices[self.name]]
        return [self.norm.coordinates(offset) for offset in Corners(self.problem.radii[self.name])]

    @cached_property
    def spread(self) -> Fraction:
        """A bound on the distance of any member from the centre."""
        if self.name in self.problem.vertices:
            return max(offset.sharp_norm_upper_bound() for offset in self.offsets)
        return spread(self.norm, self.problem.radii[self.name])

    @cached_property
    def whole(self) -> Ball:
        return self.centre.widened(self.spread) if self.is_uncertain else self.centre

    @cached_property
    def step(self) -> Ball:
        """One step at the centre, or in continuous time the centre itself."""
        return Motion(self.problem, self.centre, 1).matrix

    @cached_property
    def corners(self) -> list[Ball]:
        return [self.centre + offset for offset in self.offsets]

    def proves_loss(self, loss: Rational) -> bool:
        """In time t the norm changes by a factor of at most exp(-loss t).

        That is tried on a ball around the members, and then at the corners, where a convex function is largest.
        A sampled step is not convex in the matrix, but the logarithmic norm, which bounds it, is.
        """
        problem = self.problem
        if problem.continuous:
            if self.whole.proves_log_norm_at_most(-loss):
                return True
        else:
            factor = reals.bound("exp", -loss, self.centre.bits, up=False)
            step = Motion(problem, self.whole, 1).matrix if self.is_uncertain else self.step
            if step.proves_norm_at_most(factor):
                return True
        if not self.has_corners:
            return False
        if problem.continuous or problem.sample_time is not None:
            return all(per_step(problem, corner).proves_log_norm_at_most(-loss) for corner in self.corners)
        return all(corner.proves_norm_at_most(factor) for corner in self.corners)
