"""Exact sums of terms c sqrt(r) cos(a + b pi) x1 x2 ..., where each x names some real number.

Only true identities are used, so equal sums have equal values. The converse is never needed.
"""

from collections.abc import Iterable, Iterator
from fractions import Fraction
from math import gcd, isqrt

from . import work
from .expressions import MAX_SIZE, Tree, power
from .strict import Rational, expect

Term = tuple[int, Rational, Rational, tuple[str, ...]]  # r, a, b and the sorted names
Sum = dict[Term, Rational]
Matrix = list[list[Sum]]
ONE: Term = (1, 0, 0, ())
PI: Term = (1, 0, 0, ("pi",))
HALF = Fraction(1, 2)
SQUARED_COSINES: dict[Rational, int] = {HALF: 0, Fraction(1, 3): 1, Fraction(1, 4): 2, Fraction(1, 6): 3}  # x 4
MAX_TERMS = 64
MAX_ROOT = 1000  # squares of smaller numbers are taken out from under a root
PRODUCT_COST = 24  # operations on rationals for a product of two terms
ENTRY_COST = 60


def collect(terms: Iterable[tuple[Term, Rational]]) -> Sum:
    total: Sum = {}
    for term, c in terms:
        work.spend(5 * len(total))  # the hashes of the terms may all collide
        total[term] = work.added(total[term], c) if term in total else c
        is_short = max(work.size(total[term]), term[0].bit_length()) <= MAX_SIZE and len(term[3]) <= MAX_TERMS
        expect(is_short, "an exact value is past the limit of its size")
    total = {term: c for term, c in total.items() if c}
    expect(len(total) <= MAX_TERMS, f"an exact value is past the limit of {MAX_TERMS} terms")
    return total


def normal(c: Rational, r: int, s: int, a: Rational, b: Rational, names: tuple[str, ...]) -> tuple[Term, Rational]:
    """The term c sqrt(r) sqrt(s) cos(a + b pi) names, with a >= 0 and 0 <= b < 1."""
    turns, b = divmod(b if a >= 0 else -b, 1)
    c, r = c * gcd(r, s) * (-1 if turns % 2 else 1), r * s // gcd(r, s) ** 2
    if a == 0 and b > HALF:
        c, b = -c, 1 - b
    if a == 0 and b in SQUARED_COSINES:
        return normal(c * HALF * (b != HALF), r, SQUARED_COSINES[b] or 1, 0, 0, names)
    return (r, max(a, -a), b, names), c


def dot(xs: Iterable[Sum], ys: Iterable[Sum]) -> Sum:
    return collect(term for x, y in zip(xs, ys, strict=True) if x and y for term in multiplied(x, y))


def multiplied(x: Sum, y: Sum) -> Iterator[tuple[Term, Rational]]:
    """Multiplies by cos u cos v = (cos(u + v) + cos(u - v)) / 2."""
    if len(x) == len(y) == 1 and ONE in x and ONE in y:
        work.spend_on(2, x[ONE], y[ONE])
        yield ONE, x[ONE] * y[ONE]
        return
    work.spend(len(x) * len(y) * PRODUCT_COST * work.fraction(max(size(x), size(y))))
    for (r, a, b, m), c in x.items():
        for (s, e, f, n), d in y.items():
            names = tuple(sorted(m + n))
            yield normal(c * d * HALF, r, s, a + e, b + f, names)
            yield normal(c * d * HALF, r, s, a - e, b - f, names)


def size(x: Sum) -> int:
    """The bits of the longest number in a sum, with the characters of its names."""
    return max(max(map(work.size, (c, r, a, b))) + sum(map(len, names)) for (r, a, b, names), c in x.items())


def matrix(entries: list[list[Tree]]) -> Matrix:
    return [[evaluate(entry) for entry in row] for row in entries]


def transposed(rows: Matrix) -> Matrix:
    return [list(column) for column in zip(*rows, strict=True)]


def product(left: Matrix, right: Matrix) -> Matrix:
    work.spend(len(left) ** 2 * (len(left) + ENTRY_COST))
    columns = transposed(right)
    return [[dot(row, column) for column in columns] for row in left]


def keeps(x: Matrix, s: Matrix) -> bool:
    """X S X' = S."""
    return product(product(x, s), transposed(x)) == s


def is_lyapunov_zero(a: Matrix, s: Matrix) -> bool:
    """A S + S A' = 0. Its entry (i, j) is row i of [A S] times column j of [S; A']."""
    work.spend(2 * len(a) ** 2 * (len(a) + ENTRY_COST))
    columns = transposed(s)
    span = range(len(a))
    return not any(dot(a[i] + s[i], columns[j] + a[j]) for i in span for j in span)


def evaluate(tree: Tree) -> Sum:
    """The tree must have a value, which `expressions.enclose` establishes."""
    work.spend(ENTRY_COST)
    if not isinstance(tree, tuple):
        return collect([(ONE, tree)])
    operator, *operands = tree
    if operator == "pi":
        return {PI: 1}
    values = [evaluate(operand) for operand in operands]
    known = function_of(operator, values[0]) if len(values) == 1 else combined(operator, values[0], values[1])
    if known is not None:
        return known
    work.spend(cost_of_naming(tree))
    return {(1, 0, 0, (repr(tree),)): 1}


def combined(operator: str, x: Sum, y: Sum) -> Sum | None:
    if operator in ("+", "-"):
        return dot([x, y], [{ONE: 1}, {ONE: 1 if operator == "+" else -1}])
    if operator == "*":
        return dot([x], [y])
    if operator == "/" and len(y) == 1:
        ((term, c),) = y.items()
        if term[1:] == ONE[1:]:  # 1 / (c sqrt(r)) = sqrt(r) / (c r)
            return dot([x], [{term: Fraction(1, c * term[0])}])
    if operator == "^" and x.keys() == y.keys() == {ONE} and y[ONE].denominator == 1:
        return {ONE: power((x[ONE], x[ONE]), (y[ONE], y[ONE]), 0)[0]}  # exact, so it needs no bits
    return None


def function_of(function: str, x: Sum) -> Sum | None:
    if function == "sqrt" and x.keys() == {ONE}:
        r = x[ONE].numerator * x[ONE].denominator
        work.spend(MAX_ROOT * work.division(r.bit_length(), 0) + 2 * work.fraction(r.bit_length()))
        root = max(k for k in (*range(1, MAX_ROOT), isqrt(r)) if r % (k * k) == 0)
        return {(r // root**2, 0, 0, ()): Fraction(root, x[ONE].denominator)}
    if function in ("sin", "cos") and x.keys() <= {ONE, PI}:
        return collect([normal(1, 1, 1, x.get(ONE, 0), x.get(PI, 0) - HALF * (function == "sin"), ())])
    return None


def cost_of_naming(tree: Tree) -> int:
    return sum(map(cost_of_naming, tree[1:])) + 20 if isinstance(tree, tuple) else work.fraction(work.size(tree))
