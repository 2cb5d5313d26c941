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
from ...jordan.structure import algebraic_matrix, characteristic, symbolic_matrix
from ...model import entries
from ...model.plant import Plant
from ...numerics import decimals

Texts = list[list[str]]


def invariants(plant: Plant, stays: Sequence[tuple[int, Fraction | int]]) -> Iterator[Texts]:
    if plant.generated and len(stays) > 1 or not plant.generated and sum(t for _, t in stays) > MAX_EXACT_STEPS:
        return
    steps = [mode for mode, time in stays for _ in range(1 if plant.generated else int(time))]
    yield [[str(int(i == j)) for j in range(plant.size)] for i in range(plant.size)]
    if plant.size <= 12:
        yield from _guessed(plant, steps)
    yield from _solved(plant, steps)


def _guessed(plant: Plant, steps: list[int]) -> Iterator[Texts]:
    """Small fractions near a float solution. This also serves transcendental entries, such as a rotation's."""
    x = one = np.eye(plant.size)
    for mode in steps:
        x = plant.floats[mode] @ x
    system = np.kron(x, one) + np.kron(one, x) if plant.generated else np.kron(x, x) - np.kron(one, one)
    kernel = scipy.linalg.null_space(system, 1e-11) if np.isfinite(system).all() else np.zeros((0, 0))
    if kernel.size:
        pivots = scipy.linalg.qr(kernel.T, pivoting=True)[2][: kernel.shape[1]]
        for solution in (kernel @ np.linalg.inv(kernel[pivots])).T[:4]:
            yield [
                [decimals.text(Fraction(value).limit_denominator(10**5)) for value in row]
                for row in solution.reshape(one.shape)
            ]


def _solved(plant: Plant, steps: list[int]) -> Iterator[Texts]:
    """Solves for S on the kernel of a factor of the characteristic polynomial whose roots come in mirrored pairs."""
    modes, size = sorted(set(steps)), plant.size
    stacked = algebraic_matrix(sympy.Matrix.vstack(*(symbolic_matrix(plant, mode) for mode in modes)))
    if stacked is None:
        return
    field = stacked.domain
    x = DomainMatrix.eye(size, field).to_dense()
    for mode in steps:
        x = stacked[modes.index(mode) * size : (modes.index(mode) + 1) * size, :].to_dense() * x
    for factor, _ in characteristic(x).factor_list()[1]:
        own = factor.rep.to_list()
        mirrored = [c * (-1) ** k for k, c in enumerate(own)] if plant.generated else own[::-1]
        if any(a * mirrored[0] != b * own[0] for a, b in zip(own, mirrored, strict=True)) or not mirrored[0]:
            continue
        columns = [x.eval_poly(own).nullspace()[0, :].transpose().to_dense()]
        while len(columns) < factor.degree():
            columns.append(x * columns[-1])
        parts = [u * v.transpose() + v * u.transpose() for u, v in itertools.combinations_with_replacement(columns, 2)]
        changes = [x * s + s * x.transpose() if plant.generated else x * s * x.transpose() - s for s in parts]
        kernel = DomainMatrix([change.to_list_flat() for change in changes], (len(parts), size * size), field)
        for shares in kernel.transpose().nullspace().to_list()[:1]:
            total: Any = DomainMatrix.zeros((size, size), field).to_dense()
            for share, part in zip(shares, parts, strict=True):
                total += part * share
            try:
                yield [[entries.entry(value) for value in row] for row in total.to_Matrix().tolist()]
            except InputError:
                continue
