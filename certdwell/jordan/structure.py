"""The exact Jordan structure: factor the characteristic polynomial, and take ranks of f(A)^k."""

from collections.abc import Sequence
from dataclasses import dataclass
from fractions import Fraction
from typing import Any

import sympy
from sympy.polys.matrices import DomainMatrix
from sympy.polys.polyerrors import BasePolynomialError

from ..model.plant import Plant
from ..numerics import reals

MAX_FIELD_DEGREE = 32


@dataclass(frozen=True)
class Factor:
    """A squarefree monic polynomial, each root of which has Jordan blocks of these sizes."""

    polynomial: Any
    sizes: tuple[int, ...]


def rational_matrix(rows: list[list[Fraction]]) -> Any:
    return DomainMatrix(
        [[sympy.QQ(x.numerator, x.denominator) for x in row] for row in rows], (len(rows), len(rows)), sympy.QQ
    )


def symbolic_entries(rows: Sequence[Sequence[str]]) -> Any:
    def rational(x: Fraction) -> Any:
        return sympy.Rational(x.numerator, x.denominator)

    return sympy.Matrix([[reals.evaluate(text, rational, sympy) for text in row] for row in rows])


def symbolic_matrix(plant: Plant, mode: int) -> Any:
    centre = symbolic_entries(plant.centres[mode])
    return centre + sympy.Matrix(plant.offsets[mode]) if mode in plant.offsets else centre


def algebraic_matrix(matrix: Any) -> Any | None:
    """The matrix over a number field, or None if it is transcendental or the field may be too large."""
    degree = 1
    for atom in matrix.atoms(sympy.Pow, sympy.sin, sympy.cos):
        part = atom.exp if atom.is_Pow else atom.args[0] / sympy.pi
        degree *= part.q if part.is_Rational else MAX_FIELD_DEGREE + 1
    if degree > MAX_FIELD_DEGREE or not all(x.is_algebraic for x in matrix):
        return None
    try:
        exact = DomainMatrix.from_list_sympy(*matrix.shape, matrix.tolist(), extension=True).to_field()
    except (BasePolynomialError, NotImplementedError):
        return None
    return exact if exact.domain.is_QQ or exact.domain.is_AlgebraicField else None


def exact_matrix(plant: Plant, mode: int) -> Any | None:
    if plant.is_rational(mode):
        return rational_matrix(plant.fractions(mode, 64))
    return algebraic_matrix(symbolic_matrix(plant, mode))


def characteristic(matrix: Any) -> Any:
    return sympy.Poly.from_list(matrix.charpoly(), sympy.Symbol("z"), domain=matrix.domain)


def squarefree_polynomial(rows: list[list[Fraction]]) -> list[int]:
    """With one simple root for each eigenvalue, from the highest power down."""
    _, polynomial = characteristic(rational_matrix(rows)).sqf_part().clear_denoms()
    return list(map(int, polynomial.all_coeffs()))


def factors(matrix: Any) -> list[Factor]:
    found = []
    for part, multiplicity in characteristic(matrix).sqf_list()[1]:
        if multiplicity == 1:
            found.append(Factor(part.monic(), (1,)))
        else:
            found += [Factor(f.monic(), _block_sizes(matrix, f, multiplicity)) for f, _ in part.factor_list()[1]]
    return found


def _block_sizes(matrix: Any, irreducible: Any, multiplicity: int) -> tuple[int, ...]:
    """The kernel of f(A)^k grows by deg f for each block of size at least k."""
    value = matrix.eval_poly(irreducible.rep.to_list())
    power = value
    at_least: list[int] = []
    while sum(at_least) < multiplicity:
        at_least.append((matrix.shape[0] - power.rank()) // irreducible.degree() - sum(at_least))
        power = power * value
    return tuple(sum(count > k for count in at_least) for k in range(at_least[0]))
