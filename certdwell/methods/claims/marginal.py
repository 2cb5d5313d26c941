"""Candidates for a matrix S with X S X' = S (or A S + S A' = 0), which shows a spectral radius of exactly 1."""

import itertools
from collections.abc import Iterator, Sequence
from fractions import Fraction
from typing import Any

import numpy as np
import scipy
import sympy
from sympy.polys.matrices import DomainMatrix

from ...checker.signals import MAX_EXACT_STEPS
from ...errors import InputError
from ...jordan.structure import algebraic_matrix, characteristic, symbolic_entries, symbolic_matrix
from ...model import entries
from ...model.plant import Plant, Switch
from ...numerics import decimals
from ...numerics.fixed import Array

Texts = list[list[str]]
Step = int | Switch  # one step of a mode, or the reset of a switch

LARGEST_GUESSED = 12  # dimension; the float equation has its square of unknowns
KERNEL_TOLERANCE = 1e-11
GUESSES = 4
LARGEST_DENOMINATOR = 10**5


def invariants(plant: Plant, stays: Sequence[tuple[int, Fraction | int]], self_switch: bool = False) -> Iterator[Texts]:
    """For one period of these stays. A single stay is repeated without a switch, unless `self_switch`."""
    if not plant.generated and sum(time for _, time in stays) > MAX_EXACT_STEPS:
        return
    yield [[str(int(i == j)) for j in range(plant.size)] for i in range(plant.size)]
    # A generator's equation is about one mode. Its solutions may serve the others too, which the checker decides.
    steps: Sequence[Step] = [stays[0][0]] if plant.generated else _steps(plant, stays, self_switch)
    if plant.size <= LARGEST_GUESSED:
        yield from _guessed(plant, steps)
    yield from _solved(plant, steps)


def _steps(plant: Plant, stays: Sequence[tuple[int, Fraction | int]], self_switch: bool) -> Sequence[Step]:
    steps: list[Step] = []
    for (mode, time), (following, _) in itertools.pairwise([*stays, stays[0]]):
        steps += [mode] * int(time)
        if (mode, following) in plant.resets and (len(stays) > 1 or self_switch):
            steps.append((mode, following))
    return steps


def _guessed(plant: Plant, steps: Sequence[Step]) -> Iterator[Texts]:
    """Small fractions near a float solution. This also serves transcendental entries, such as a rotation's."""
    x = one = np.eye(plant.size)
    for step in steps:
        x = (plant.resets[step] if isinstance(step, tuple) else plant.floats[step]) @ x
    equation = np.kron(x, one) + np.kron(one, x) if plant.generated else np.kron(x, x) - np.kron(one, one)
    for solution in _plain_kernel(equation)[:GUESSES]:
        fractions = [Fraction(value).limit_denominator(LARGEST_DENOMINATOR) for value in solution]
        yield np.reshape(list(map(decimals.text, fractions)), one.shape).tolist()


def _plain_kernel(matrix: Array) -> list[Array]:
    """A basis of the kernel in which each vector has a 1 where the others have 0, so that it is likely to be simple."""
    if not np.isfinite(matrix).all():
        return []
    kernel = scipy.linalg.null_space(matrix, KERNEL_TOLERANCE)
    if not kernel.size:
        return []
    pivots = scipy.linalg.qr(kernel.T, pivoting=True)[2][: kernel.shape[1]]
    return list((kernel @ np.linalg.inv(kernel[pivots])).T)


def _solved(plant: Plant, steps: Sequence[Step]) -> Iterator[Texts]:
    """Solves for S on the kernel of a factor of the characteristic polynomial whose roots come in mirrored pairs."""
    x = _exact_product(plant, steps)
    if x is None:
        return
    for factor, _ in characteristic(x).factor_list()[1]:
        coefficients = factor.rep.to_list()
        if _is_mirrored(coefficients, plant.generated) and (found := _solution(x, coefficients, plant.generated)):
            yield found


def _exact_product(plant: Plant, steps: Sequence[Step]) -> Any | None:
    """Over one number field for all the matrices, if there is a small one."""
    distinct, size = list(dict.fromkeys(steps)), plant.size
    matrices = [
        symbolic_entries(plant.reset_entries[step]) if isinstance(step, tuple) else symbolic_matrix(plant, step)
        for step in distinct
    ]
    stacked = algebraic_matrix(sympy.Matrix.vstack(*matrices))
    if stacked is None:
        return None
    exact = {step: stacked[k * size : (k + 1) * size, :].to_dense() for k, step in enumerate(distinct)}
    x = DomainMatrix.eye(size, stacked.domain).to_dense()
    for step in steps:
        x = exact[step] * x
    return x


def _is_mirrored(coefficients: list[Any], generated: bool) -> bool:
    """Whether z -> 1 / z, or for a generator z -> -z, keeps the roots."""
    image = [c * (-1) ** k for k, c in enumerate(coefficients)] if generated else coefficients[::-1]
    return bool(image[0]) and all(a * image[0] == b * coefficients[0] for a, b in zip(coefficients, image, strict=True))


def _solution(x: Any, factor: list[Any], generated: bool) -> Texts | None:
    """A symmetric S on a cyclic subspace of the factor's kernel, if there is one that can be written as entries."""
    columns = [x.eval_poly(factor).nullspace()[0, :].transpose().to_dense()]
    while len(columns) < len(factor) - 1:
        columns.append(x * columns[-1])
    parts = [u * v.transpose() + v * u.transpose() for u, v in itertools.combinations_with_replacement(columns, 2)]
    changes = [x * s + s * x.transpose() if generated else x * s * x.transpose() - s for s in parts]
    equation = DomainMatrix([change.to_list_flat() for change in changes], (len(parts), x.shape[0] ** 2), x.domain)
    kernel = equation.transpose().nullspace().to_list()
    if not kernel:
        return None
    total = DomainMatrix.zeros(x.shape, x.domain).to_dense()
    for share, part in zip(kernel[0], parts, strict=True):
        total += part * share
    try:
        return [[entries.entry(value) for value in row] for row in total.to_Matrix().tolist()]
    except InputError:
        return None
