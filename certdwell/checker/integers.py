"""Exact arithmetic on integers and square matrices of them."""

from collections.abc import Sequence
from itertools import chain
from math import isqrt
from operator import lshift, mul

from . import work
from .strict import Rational

Rows = list[list[int]]
Vectors = Sequence[Sequence[int]]

# From this dimension on, and up to this many bits, a product is faster with each row packed into one integer.
PACKED_DIMENSION = 8
PACKED_BITS = 360
LEADING_BITS = 72  # of a matrix whose norm is bounded by squarings


def floor_scaled(x: Rational, shift: int) -> int:
    """The floor of x 2^shift."""
    above, below = x.as_integer_ratio()
    work.spend(work.division(above.bit_length() + abs(shift), below.bit_length()))
    return (above << shift if shift >= 0 else above >> -shift) // below


def ceil_sqrt(n: int) -> int:
    return isqrt(n - 1) + 1 if n else 0


def length(vector: list[int]) -> int:
    """The Euclidean length, rounded up."""
    return ceil_sqrt(sum(map(mul, vector, vector)))


def frobenius(rows: Rows) -> int:
    return length(list(chain.from_iterable(rows)))


def product(left: Rows, right: Rows, bits: int) -> Rows:
    """The exact product. `bits` is about the size of the entries, and bears only on the work."""
    n, each = len(right), work.multiplication(bits)
    if packing_pays(n, bits):
        work.spend(n * n * (n * bits * (bits + 120) // 40_000 + 14))
        return packed_product(left, right)
    work.spend(n * n * (n * each + 5) + 20)
    return inner_products(left, list(zip(*right, strict=True)))


def packing_pays(dimension: int, bits: int) -> bool:
    return dimension >= PACKED_DIMENSION and bits <= PACKED_BITS


def lower_gram(rows: Rows, bits: int) -> Rows:
    """The lower triangle of X X'."""
    n = len(rows)
    if packing_pays(n // 2, 2 * bits):
        gram = product(rows, transposed(rows), bits)
        return [row[:k] for k, row in enumerate(gram, 1)]
    work.spend(n * (n + 1) // 2 * (n * work.multiplication(bits) + 5))
    return [[sum(map(mul, row, other)) for other in rows[:k]] for k, row in enumerate(rows, 1)]


def inner_products(rows: Vectors, columns: Vectors) -> Rows:
    """Each row with each column. Short ones are written out, which is twice as fast."""
    match len(columns[0]):
        case 2:
            return [[a * u + b * v for u, v in columns] for a, b in rows]
        case 3:
            return [[a * u + b * v + c * w for u, v, w in columns] for a, b, c in rows]
        case 4:
            return [[a * u + b * v + c * w + d * x for u, v, w, x in columns] for a, b, c, d in rows]
        case 5:
            return [[a * u + b * v + c * w + d * x + e * y for u, v, w, x, y in columns] for a, b, c, d, e in rows]
        case 6:
            return [
                [a * u + b * v + c * w + d * x + e * y + f * z for u, v, w, x, y, z in columns]
                for a, b, c, d, e, f in rows
            ]
    return [[sum(map(mul, row, column)) for column in columns] for row in rows]


def packed_product(left: Rows, right: Rows) -> Rows:
    """A row of the product is a combination of the rows of `right`, each written as the digits of one integer.

    Every entry of the product is smaller in size than `half`. With that added it is one digit, so nothing carries.
    """
    largest_left, largest_right = (max(map(abs, chain.from_iterable(rows))) for rows in (left, right))
    width = (len(right) * largest_left * largest_right).bit_length() + 1
    half, digit = 1 << (width - 1), (1 << width) - 1
    places = range(0, len(right[0]) * width, width)
    packed = [sum(map(lshift, row, places)) for row in right]
    halves = sum(half << place for place in places)
    combinations = [sum(map(mul, row, packed), halves) for row in left]
    return [[(combination >> place & digit) - half for place in places] for combination in combinations]


def transposed(rows: Rows) -> Rows:
    return [list(column) for column in zip(*rows, strict=True)]


def norm_by_sums(rows: Rows) -> int:
    """|M|^2 <= (the largest sum of a row) (the largest sum of a column), with equality for a diagonal matrix."""
    by_rows = max(sum(map(abs, row)) for row in rows)
    by_columns = max(sum(map(abs, column)) for column in zip(*rows, strict=True))
    return ceil_sqrt(by_rows * by_columns)


def norm_by_squarings(rows: Rows, squarings: int) -> int:
    """|M|^2 = |M'M|, so each squaring takes the square root of the factor by which the Frobenius norm is too large."""
    if not squarings:
        return frobenius(rows)
    work.spend(3 * len(rows) ** 2 + 40)
    cut = max(0, max(map(abs, chain.from_iterable(rows))).bit_length() - LEADING_BITS)
    short = [[x >> cut for x in row] for row in rows]  # that moves the matrix by less than N 2^cut
    square = product(transposed(short), short, LEADING_BITS)
    return (ceil_sqrt(norm_by_squarings(square, squarings - 1)) + len(rows)) << cut


def approximate_inverse(matrix: Rows, bits: int) -> Rows:
    """About 2^(2 bits) times the inverse, by elimination in fixed point. Nothing rests on its accuracy.

    Each step drops a column of the matrix from the front of the rows, and adds a column of the inverse at the end.
    """
    n = len(matrix)
    work.spend(n * n * (3 * n * work.multiplication(bits) + 20))
    rows, origins = [row.copy() for row in matrix], list(range(n))
    for k in range(n):
        leads = [abs(row[0]) for row in rows]
        if max(leads).bit_length() > 3 * bits + n:  # the matrix is singular at this precision
            return matrix
        best = leads.index(max(leads[k:]), k)
        rows[k], rows[best] = rows[best], rows[k]
        origins[k], origins[best] = origins[best], origins[k]
        pivot = rows[k].pop(0) or 1
        rows[k] = top = [(x << bits) // pivot for x in (*rows[k], 1 << bits)]
        for i, row in enumerate(rows):
            if i != k:
                lead = row.pop(0)
                row.append(0)
                rows[i] = [x - (lead * y >> bits) for x, y in zip(row, top, strict=True)]
    steps = sorted(range(n), key=origins.__getitem__)  # for each column of the inverse, the step that added it
    return [[row[k] for k in steps] for row in rows]


def proves_positive_definite(lower: Rows) -> bool:
    """Factor S - shift I = L L' + R in integers, given the lower triangle of S.

    R has a nonnegative diagonal, and elsewhere remainders below L_jj <= sqrt(S_jj).
    So R + shift I is strictly diagonally dominant, and S is positive definite.
    """
    shift = len(lower) * (isqrt(max(0, *[row[-1] for row in lower])) + 1)
    factor: Rows = []
    for row in lower:
        new: list[int] = []
        left = row[-1] - shift
        for entry, old in zip(row, factor, strict=False):
            new.append((entry - sum(map(mul, new, old))) // old[-1])
            left -= new[-1] * new[-1]
            if left <= 0:  # stopping here also keeps the entries of L short
                return False
        if left <= 0:
            return False
        new.append(isqrt(left))
        factor.append(new)
    return True
