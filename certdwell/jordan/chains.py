"""Jordan chains in mpmath, for a structure that is known exactly. No rank is ever decided numerically."""

import itertools
import math
import random
from collections.abc import Iterator
from contextlib import suppress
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
from .form import Chain, JordanForm, jordan_matrix
from .structure import Factor, exact_matrix, factors, rational_matrix

Vector = list[Any]
Spectrum = list[tuple[Any, tuple[int, ...]]]  # each eigenvalue, with the sizes of its blocks

BITS_A_DIMENSION = 8  # of working precision, at the first try
EXACT_TRIES = 6  # each at twice the precision of the last
GUESSED_TRIES = 2
EPSILON_BITS = 24  # by which an epsilon may lie below its chain's loss
GUARD = 8  # bits
REAL_ROOT_BITS = 16  # an imaginary part within this many bits of the rounding is none
NUDGE = 1e-9  # parts the starting points of the roots, each in a direction of its own
NUDGE_DIRECTION = 0.4 + 0.9j
TIE_BREAK = 977  # a prime, so that lengths handicapped by k / 977 do not tie


def from_structure(plant: Plant, mode: int, bits: int) -> JordanForm | None:
    """Raises the working precision until A P = P J holds. None if that takes too much."""
    exact = exact_matrix(plant, mode)
    known = None if exact is None else factors(exact)
    work = 2 * bits + BITS_A_DIMENSION * plant.size
    for _ in range(EXACT_TRIES if known else GUESSED_TRIES):
        structure = known or _guessed_structure(plant, mode, 2 * work)
        with suppress(ZeroDivisionError, NoConvergence, Undecided), reals.working(work) as mp:
            if form := _assemble(mp, plant, mode, structure, bits, decided=bool(known)):
                return form
        if work > 2 * MAX_BITS:
            break
        work *= 2
    return None


def _guessed_structure(plant: Plant, mode: int, bits: int) -> list[Factor]:
    """That of the rounded matrix, which for transcendental entries is a guess unless the eigenvalues prove distinct."""
    rounded = plant.matrix(mode, bits)
    unit = Fraction(2) ** rounded.exponent
    return factors(rational_matrix([[x * unit for x in row] for row in rounded.ints.tolist()]))


def _assemble(mp: Any, plant: Plant, mode: int, structure: list[Factor], bits: int, decided: bool) -> JordanForm | None:
    """None if the working precision does not suffice."""
    rows = [[mp.mpf(x.numerator) / x.denominator for x in row] for row in plant.fractions(mode, mp.prec)]
    scale = mp.ldexp(1, plant.matrix(mode, 64).magnitude)
    spectrum = [(root, factor.sizes) for factor in structure for root in _roots(mp, factor, scale)]
    spectrum.sort(key=lambda item: (-float(abs(item[0])), float(item[0].real), float(item[0].imag)))

    columns: list[Vector] = []
    chains = []
    for root, vectors in _all_chains(mp, rows, spectrum):
        columns += [column for vector in vectors for column in _real_columns(mp, root, vector)]
        chains.append(_chain(plant, root, len(vectors)))
    if len(columns) != plant.size:
        return None
    table = [list(map(reals.to_fraction, row)) for row in zip(*columns, strict=True)]
    basis = Basis(Fixed.from_fractions(table, mp.prec))

    error = plant.matrix_in(mode, basis, mp.prec) - Fixed.from_fractions(jordan_matrix(chains), mp.prec)
    gap = min([scale, *(abs(a - b) for (a, _), (b, _) in itertools.combinations(spectrum, 2))])
    # Scaling a chain by epsilon, which is about its loss, magnifies the error by epsilon^-length.
    slow = max((chain.length - 1) * (EPSILON_BITS + abs(math.frexp(min(chain.decay, 1.0))[1])) for chain in chains)
    if error.ints.any() and (not gap or error.magnitude > mp.mag(gap) - bits - slow - GUARD):
        return None
    return JordanForm.of(basis, chains, decided or all(sizes == (1,) for _, sizes in spectrum))


def _all_chains(mp: Any, rows: list[Vector], spectrum: Spectrum) -> Iterator[tuple[Any, list[Vector]]]:
    """Each chain with its eigenvalue. Of a conjugate pair, only the upper one."""
    polynomial = [mp.one]  # the characteristic one, from the highest power down
    for root, sizes in spectrum:
        for _ in range(sum(sizes)):
            polynomial = [a - root * b for a, b in zip([*polynomial, 0], [0, *polynomial], strict=True)]
    krylov = _krylov(mp, rows, max(sum(sizes) for _, sizes in spectrum))
    for root, sizes in spectrum:
        if root.imag >= 0:
            space = _eigenspace(mp, polynomial, root, sum(sizes), krylov)
            for vectors in _chains(mp, rows, root, sizes, space):
                yield root, vectors


def _real_columns(mp: Any, root: Any, vector: Vector) -> list[Vector]:
    if not root.imag:
        return [[x.real for x in vector]]
    return [[mp.sqrt(2) * x.real for x in vector], [mp.sqrt(2) * x.imag for x in vector]]


def _chain(plant: Plant, root: Any, length: int) -> Chain:
    real, imaginary = reals.to_fraction(root.real), reals.to_fraction(root.imag)
    denominator = math.lcm(real.denominator, imaginary.denominator)
    decay = plant.decay_of(int(real * denominator), int(imaginary * denominator), denominator)
    return Chain(length, real, imaginary, decay)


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
        start = [
            mp.mpc(z) + NUDGE * NUDGE_DIRECTION**k for k, z in enumerate(np.roots([float(c) for c in coefficients]))
        ]
        roots += mp.polyroots(coefficients, maxsteps=100 + 2 * mp.prec, extraprec=mp.prec, roots_init=start)
    return [scale * (root.real if abs(root.imag) < mp.ldexp(1, REAL_ROOT_BITS - mp.prec) else root) for root in roots]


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
        _, best = max((length / (1 + k / TIE_BREAK), k) for k, length in enumerate(lengths))
        found.append([x / lengths[best] for x in vectors[best]])
        vectors = [without(found[-1], vector) for k, vector in enumerate(vectors) if k != best]
    return found
