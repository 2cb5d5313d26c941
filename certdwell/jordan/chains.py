"""Jordan chains in mpmath, for a structure that is known exactly. No rank is ever decided numerically."""

import math
import random
from fractions import Fraction
from typing import Any

import numpy as np
from mpmath.libmp import NoConvergence

from ..checker.strict import MAX_BITS
from ..errors import Undecided
from ..model.plant import Plant
from ..numerics import reals
from ..numerics.basis import Basis
from ..numerics.fixed import Fixed
from .form import Chain, JordanForm
from .structure import Factor, exact_matrix, factors, rational_matrix

Vector = list[Any]


def from_structure(plant: Plant, mode: int, bits: int) -> JordanForm | None:
    """Raises the working precision until A P = P J holds. None if that takes too much."""
    exact = exact_matrix(plant, mode)
    structure = None if exact is None else factors(exact)
    work = 2 * bits + 8 * plant.size
    for _ in range(2 if exact is None else 6):
        # Transcendental entries are rounded, so their structure is a guess unless the eigenvalues prove distinct.
        rows = plant.matrix(mode, 2 * work)
        guess = structure or factors(
            rational_matrix([[x * Fraction(2) ** rows.exponent for x in row] for row in rows.ints.tolist()])
        )
        try:
            with reals.working(work) as mp:
                form = _assemble(mp, plant, mode, guess, bits, exact is not None)
            if form is not None:
                return form
        except (ZeroDivisionError, NoConvergence, Undecided):
            pass
        if work > 2 * MAX_BITS:
            break
        work *= 2
    return None


def _assemble(mp: Any, plant: Plant, mode: int, structure: list[Factor], bits: int, exact: bool) -> JordanForm | None:
    rows = [[mp.mpf(x.numerator) / x.denominator for x in row] for row in plant.fractions(mode, mp.prec)]
    scale = mp.ldexp(1, plant.matrix(mode, 64).magnitude)
    spectrum = [(root, factor.sizes) for factor in structure for root in _roots(mp, factor, scale)]
    spectrum.sort(key=lambda item: (-float(abs(item[0])), float(item[0].real), float(item[0].imag)))
    polynomial = [mp.one]
    for root, sizes in spectrum:
        for _ in range(sum(sizes)):
            polynomial = [a - root * b for a, b in zip([*polynomial, 0], [0, *polynomial], strict=True)]
    krylov = _krylov(mp, rows, max(sum(sizes) for _, sizes in spectrum))
    columns: list[Vector] = []
    chains, blocks = [], []
    for root, sizes in spectrum:
        if root.imag >= 0:
            for vectors in _chains(mp, rows, root, sizes, _eigenspace(mp, polynomial, root, sum(sizes), krylov)):
                for vector in vectors:
                    parts = [[x.real for x in vector], [x.imag for x in vector]]
                    columns += [[mp.sqrt(2) * x for x in part] for part in parts] if root.imag else parts[:1]
                real, imaginary = reals.to_fraction(root.real), reals.to_fraction(root.imag)
                chains.append(
                    Chain(
                        len(vectors),
                        2 if imaginary else 1,
                        float(abs(root)),
                        plant.decay_of(real, square := real**2 + imaginary**2),
                        square,
                    )
                )
                blocks.append((real, imaginary, len(vectors)))
    if len(columns) != plant.size:
        return None
    basis = Basis(
        Fixed.from_fractions([list(map(reals.to_fraction, row)) for row in zip(*columns, strict=True)], mp.prec)
    )
    error = plant.matrix_in(mode, basis, mp.prec) - Fixed.from_fractions(_jordan_matrix(blocks, plant.size), mp.prec)
    gap = min([scale, *(abs(a - b) for k, (a, _) in enumerate(spectrum) for b, _ in spectrum[:k])])
    # Scaling a chain by epsilon, which is about its loss, magnifies the error by epsilon^-length.
    slow = max((chain.length - 1) * (24 + abs(math.frexp(min(chain.decay, 1.0))[1])) for chain in chains)
    if error.ints.any() and (not gap or error.magnitude > mp.mag(gap) - bits - slow - 8):
        return None
    return JordanForm.of(basis, chains, exact or all(sizes == (1,) for _, sizes in spectrum))


def _roots(mp: Any, factor: Factor, scale: Any) -> list[Any]:
    with mp.workprec(2 * mp.prec):
        coefficients = [
            (mp.mpf(int(c.p)) / int(c.q) if c.is_Rational else mp.make_mpf(c._to_mpmath(mp.prec).real._mpf_)) / scale**k
            for k, c in enumerate(factor.polynomial.all_coeffs())
        ]
    roots = []
    if not coefficients[-1]:
        roots, coefficients = [mp.zero], coefficients[:-1]
    if len(coefficients) == 2:
        roots.append(-coefficients[1])
    elif len(coefficients) > 2:
        start = [mp.mpc(z) + 1e-9 * (0.4 + 0.9j) ** k for k, z in enumerate(np.roots([float(c) for c in coefficients]))]
        roots += mp.polyroots(coefficients, maxsteps=100 + 2 * mp.prec, extraprec=mp.prec, roots_init=start)
    return [scale * (root.real if abs(root.imag) < mp.ldexp(1, 16 - mp.prec) else root) for root in roots]


def _krylov(mp: Any, rows: list[Vector], count: int) -> list[list[Vector]]:
    """For each of some generic vectors v, the matrix with columns v, A v, A^2 v, ..."""
    draw, matrices = random.Random(0), []
    for _ in range(count):
        columns = [[mp.mpf(draw.random() - 0.5) for _ in rows]]
        while len(columns) < len(rows):
            columns.append(_apply(mp, rows, columns[-1]))
        matrices.append([list(row) for row in zip(*columns, strict=True)])
    return matrices


def _eigenspace(mp: Any, polynomial: Vector, root: Any, count: int, krylov: list[list[Vector]]) -> list[Vector]:
    """An orthonormal basis of the generalised eigenspace: the range of the other eigenvalues' factors."""
    for _ in range(count):
        quotient = polynomial[:1]
        for coefficient in polynomial[1:-1]:
            quotient.append(coefficient + root * quotient[-1])
        polynomial = quotient
    ascending = [c if root.imag else c.real for c in reversed(polynomial)]
    return _span(mp, [_apply(mp, matrix, ascending) for matrix in krylov[:count]], count, [])


def _chains(mp: Any, rows: list[Vector], root: Any, sizes: tuple[int, ...], space: list[Vector]) -> list[list[Vector]]:
    """Chains p0, p1, ... with (A - root) p_k = p_(k-1) and |p0| = 1."""
    if sizes[0] == 1:
        return [[vector] for vector in space]
    images = [[y - root * x for x, y in zip(v, _apply(mp, rows, v), strict=True)] for v in space]
    nilpotent = [[mp.fdot(image, v, conjugate=True) for image in images] for v in space]
    count = len(space)
    power = identity = [[mp.mpf(i == j) for j in range(count)] for i in range(count)]
    kernels: list[list[Vector]] = [[]]
    for k in range(1, sizes[0] + 1):
        power = [_apply(mp, [list(column) for column in zip(*nilpotent, strict=True)], row) for row in power]
        nullity = sum(min(size, k) for size in sizes)
        kernels.append(
            _span(mp, identity, nullity, _span(mp, [list(map(mp.conj, r)) for r in power], count - nullity, []))
        )
    chains: list[list[Vector]] = []
    for k in sorted(set(sizes), reverse=True):
        taken = kernels[k - 1] + _span(mp, [chain[k - 1] for chain in chains], len(chains), kernels[k - 1])
        for top in _span(mp, kernels[k], sizes.count(k), taken):
            chain = [top]
            while len(chain) < k:
                chain.insert(0, _apply(mp, nilpotent, chain[0]))
            length = _length(mp, chain[0])
            chains.append([[x / length for x in vector] for vector in chain])
    embedding = [list(row) for row in zip(*space, strict=True)]
    return [[_apply(mp, embedding, vector) for vector in chain] for chain in chains]


def _apply(mp: Any, rows: list[Vector], vector: Vector) -> Vector:
    return [mp.fdot(row, vector) for row in rows]


def _length(mp: Any, vector: Vector) -> Any:
    return mp.sqrt(mp.fsum(vector, absolute=True, squared=True))


def _span(mp: Any, vectors: list[Vector], rank: int, against: list[Vector]) -> list[Vector]:
    """Orthonormal vectors that span what `vectors` add to the orthonormal `against`, by pivoted Gram-Schmidt."""

    def without(unit: Vector, vector: Vector) -> Vector:
        share = mp.fdot(vector, unit, conjugate=True)
        return [x - share * u for x, u in zip(vector, unit, strict=True)]

    for unit in against:
        vectors = [without(unit, vector) for vector in vectors]
    found = []
    for _ in range(rank):
        lengths = [_length(mp, vector) for vector in vectors]
        _, best = max((length / (1 + k / 977), k) for k, length in enumerate(lengths))  # no ties, at any precision
        found.append([x / lengths[best] for x in vectors[best]])
        vectors = [without(found[-1], vector) for k, vector in enumerate(vectors) if k != best]
    return found


def _jordan_matrix(blocks: list[tuple[Fraction, Fraction, int]], size: int) -> list[list[Fraction]]:
    rows, k = [[Fraction(0)] * size for _ in range(size)], 0
    for real, imaginary, length in blocks:
        width = 2 if imaginary else 1
        for depth in range(length * width):
            rows[k][k] = real
            if imaginary:
                rows[k][k + 1 - 2 * (depth % 2)] = -imaginary if depth % 2 else imaginary
            if depth >= width:
                rows[k - width][k] = Fraction(1)
            k += 1
    return rows
