"""The sizes of a rational matrix's Jordan blocks, by exact ranks. Conditions J2 and J3."""

from math import gcd

from . import work
from .integers import Rows, product
from .problem import Matrix
from .strict import Rational, expect, require

PRIME = (1 << 61) - 1


def check_blocks(matrix: Matrix, polynomial: list[int], sizes: list[int]) -> None:
    """The polynomial f is given from its highest power down.

    By J3 a power of f(A) is zero, so f vanishes at every eigenvalue, and by J2 it does so simply. So f(A) is nilpotent,
    with blocks of the same sizes as A's, and the ranks of its powers fix those.
    """
    numerators, denominator = over_one_denominator(matrix)
    degree = len(polynomial) - 1
    derivative = [(degree - k) * coefficient for k, coefficient in enumerate(polynomial[:-1])]
    j2_roots_are_simple(evaluate(derivative, numerators, denominator))
    j3_ranks_fit_the_blocks(evaluate(polynomial, numerators, denominator), sizes)


def j2_roots_are_simple(slope: Rows) -> None:
    """f'(A) is invertible, as its determinant is not even a multiple of the prime."""
    found = pivots([[x % PRIME for x in row] for row in slope])
    require(len(found) == len(slope) and found[-1] % PRIME != 0, "an eigenvalue is a multiple root of the polynomial")


def j3_ranks_fit_the_blocks(value: Rows, sizes: list[int]) -> None:
    """A nilpotent block of size s adds s - k to the rank of the k-th power, while that is positive."""
    power = value
    for k in range(1, max(sizes) + 1):
        rank = sum(max(0, size - k) for size in sizes)
        require(len(pivots(power)) == rank, "the ranks are not those of the block sizes")
        power = times(power, value)


def over_one_denominator(matrix: Matrix) -> tuple[Rows, int]:
    rows: list[list[Rational]] = [[x for x in row if not isinstance(x, tuple)] for row in matrix]
    expect(all(len(row) == len(rows) for row in rows), "a polynomial needs a mode with rational entries")
    common = 1
    for row in rows:
        for x in row:
            work.spend(work.fraction(common.bit_length() + x.denominator.bit_length()))
            common *= x.denominator // gcd(common, x.denominator)
    work.spend(3 * len(rows) ** 2 * work.multiplication(common.bit_length()))
    return [[x.numerator * (common // x.denominator) for x in row] for row in rows], common


def evaluate(polynomial: list[int], numerators: Rows, denominator: int) -> Rows:
    """A positive multiple of the polynomial's value, by Horner's rule."""
    value = [[0] * len(numerators) for _ in numerators]
    scale = 1
    for coefficient in polynomial:
        value = times(value, numerators)
        work.spend(2 * work.multiplication(scale.bit_length() + denominator.bit_length() + coefficient.bit_length()))
        term = coefficient * scale
        for i, row in enumerate(value):
            row[i] += term
        scale *= denominator
    return value


def times(left: Rows, right: Rows) -> Rows:
    return product(left, right, max(longest(left), longest(right)))


def pivots(rows: Rows) -> list[int]:
    """Bareiss's elimination. There are as many as the rank, and at full rank the last is the determinant up to sign."""
    found: list[int] = []
    while rows and rows[0]:
        rows = sorted(rows, key=lambda row: row[0] == 0)
        top, previous = rows[0], found[-1] if found else 1
        work.spend(len(rows) * len(top))
        if top[0] == 0:
            rows = [row[1:] for row in rows]
            continue
        bits = max(longest(rows), previous.bit_length())
        work.spend(len(rows) * len(top) * (2 * work.multiplication(bits) + work.division(2 * bits, bits) // 2))
        rows = [[(top[0] * row[k] - row[0] * top[k]) // previous for k in range(1, len(top))] for row in rows[1:]]
        found.append(top[0])
    return found


def longest(rows: Rows) -> int:
    return max(x.bit_length() for row in rows for x in row)
