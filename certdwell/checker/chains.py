"""A stored basis as a Jordan basis: its residual, and how far its norm is from the exact one. Conditions J1 and J6."""

from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property
from itertools import combinations
from typing import Any, NamedTuple

from . import work
from .balls import Ball
from .norms import Mode, enclose_matrix
from .problem import Matrix
from .strict import Rational, expect, fields, integer, items, number, require

Eigenvalue = tuple[Rational, Rational]  # the real and the imaginary part


class Chain(NamedTuple):
    """Its columns are p0, p1, ... For a pair of eigenvalues each p is two columns, sqrt(2) (Re p, Im p)."""

    real: Rational
    imaginary: Rational
    length: int
    first: int  # column

    @property
    def width(self) -> int:
        return 2 if self.imaginary else 1

    @property
    def columns(self) -> range:
        return range(self.first, self.first + self.width * self.length)


@dataclass(frozen=True)
class Form:
    """A real Jordan matrix J, and a bound on |inverse(P) A P - J|."""

    chains: list[Chain]
    epsilon: Rational
    residual: Rational

    @property
    def sizes(self) -> list[int]:
        """Of the complex blocks, largest first."""
        return sorted((chain.length for chain in self.chains for _ in range(chain.width)), reverse=True)

    @cached_property
    def eigenvalues(self) -> set[Eigenvalue]:
        return {(chain.real, sign * chain.imaginary) for chain in self.chains for sign in (1, -1)}

    @cached_property
    def gap(self) -> Rational | None:
        """A lower bound on the distance between different eigenvalues. None if there is only one."""
        bits = max(x.numerator.bit_length() + x.denominator.bit_length() for value in self.eigenvalues for x in value)
        work.spend(2 * len(self.eigenvalues) ** 2 * work.fraction(2 * bits))
        distances = (max(a - c, c - a, b - d, d - b) for (a, b), (c, d) in combinations(self.eigenvalues, 2))
        return min(distances, default=None)

    @property
    def has_disjoint_discs(self) -> bool:
        """J is normal, so by Bauer and Fike the disc of radius r about each eigenvalue then holds as many of A's."""
        return max(self.sizes) == 1 and (self.gap is None or self.gap > 2 * self.residual)


def read_form(value: Any, residual: Any, size: int) -> Form:
    listed, epsilon = fields(value, ("chains", "epsilon"), "a form")
    chains, column = [], 0
    for item in items(listed, 1, size, "the chains"):
        real, imaginary, length = items(item, 3, 3, "a chain")
        real, imaginary = number(real, "an eigenvalue"), number(imaginary, "an eigenvalue")
        expect(imaginary >= 0, "a pair of eigenvalues must be given by the upper one")
        chains.append(Chain(real, imaginary, integer(length, 1, size, "the length of a chain"), column))
        column = chains[-1].columns.stop
    expect(column == size, "the chains must fill the basis")
    form = Form(chains, number(epsilon, "epsilon"), number(residual, "a residual"))
    expect(form.epsilon > 0, "epsilon must be positive")
    return form


def jordan_matrix(form: Form, size: int) -> Matrix:
    rows: Matrix = [[0] * size for _ in range(size)]
    for chain in form.chains:
        for k in chain.columns:
            rows[k][k] = chain.real
        for k in chain.columns[chain.width :]:
            rows[k - chain.width][k] = form.epsilon
        for k in chain.columns[::2] if chain.imaginary else ():
            rows[k][k + 1], rows[k + 1][k] = chain.imaginary, -chain.imaginary
    return rows


def j1_residual_is_bounded(mode: Mode, form: Form) -> None:
    jordan = enclose_matrix(jordan_matrix(form, mode.problem.dimension), mode.centre.bits)
    require((mode.centre - jordan).proves_norm_at_most(form.residual), "the residual is too small")


def j6_distortion(basis: Ball, form: Form) -> Fraction:
    """A bound on ln(max / min) of the exact Jordan norm over the stored one, if each disc holds one eigenvalue.

    The exact norm of P z is the root of the sum of |P E z|^2 over the spectral projectors E of inverse(P) A P.
    With J's projectors in their place, and orthonormal eigenvectors, it would be |z|.
    """
    tilt = 0 if form.gap is None else Fraction(2 * form.residual, form.gap - 2 * form.residual)  # of each projector
    error = skew(basis, form) + len(form.eigenvalues) * basis.norm_upper_bound() * tilt
    require(error < 1, "the basis is not shown to be near an exact Jordan basis")
    return Fraction(2 * error, 1 - error)  # ln((1 + e) / (1 - e)) is no more


def skew(basis: Ball, form: Form) -> Fraction:
    """A bound on |G - I| for the Gram matrix G of the complex eigenvectors (p + iq) / sqrt(2) of any one eigenvalue.

    A real eigenvector counts as p = q.
    """
    transposed = Ball(
        [list(column) for column in zip(*basis.mid, strict=True)], basis.radius, basis.exponent, basis.bits
    )
    excess = transposed @ basis - basis.identity()
    spaces: dict[Eigenvalue, list[tuple[int, int]]] = {}
    for chain in form.chains:
        spaces.setdefault((chain.real, chain.imaginary), []).append((chain.columns[0], chain.columns[-1]))
    mid, twice = excess.mid, 0
    for space in spaces.values():
        for p, q in space:
            for u, v in space:
                twice += abs(mid[p][u] + mid[q][v]) + abs(mid[p][v] - mid[q][u]) + 4 * excess.radius
    return Fraction(excess.value(twice), 2)
