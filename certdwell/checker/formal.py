"""Exact sums of terms c sqrt(r) cos(a + b pi) x1 x2 ..., where each x names some real number.

Only true identities are used, so equal sums have equal values. The converse is never needed.
"""

from collections.abc import Iterable
from fractions import Fraction
from math import gcd, isqrt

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


def collect(terms: Iterable[tuple[Term, Rational]]) -> Sum:
    total: Sum = {}
    for term, c in terms:
        total[term] = c = total.get(term, 0) + c
        expect(
            max(abs(c.numerator), c.denominator, term[0]).bit_length() <= MAX_SIZE and len(term[3]) <= MAX_TERMS,
            "an exact value is past the limit of its size",
        )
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
    """Multiplies by cos u cos v = (cos(u + v) + cos(u - v)) / 2."""
    return collect(
        normal(c * d * HALF, r, s, a + sign * e, b + sign * f, tuple(sorted(m + n)))
        for x, y in zip(xs, ys, strict=True)
        for (r, a, b, m), c in x.items()
        for (s, e, f, n), d in y.items()
        for sign in (1, -1)
    )


def matrix(entries: list[list[Tree]]) -> Matrix:
    return [[evaluate(entry) for entry in row] for row in entries]


def transposed(rows: Matrix) -> Matrix:
    return [list(column) for column in zip(*rows, strict=True)]


def product(left: Matrix, right: Matrix) -> Matrix:
    columns = transposed(right)
    return [[dot(row, column) for column in columns] for row in left]


def keeps(x: Matrix, s: Matrix) -> bool:
    """X S X' = S."""
    return product(product(x, s), transposed(x)) == s


def is_lyapunov_zero(a: Matrix, s: Matrix) -> bool:
    """A S + S A' = 0. Its entry (i, j) is row i of [A S] times column j of [S; A']."""
    columns = transposed(s)
    span = range(len(a))
    return not any(dot(a[i] + s[i], columns[j] + a[j]) for i in span for j in span)


def evaluate(tree: Tree) -> Sum:
    """The tree must have a value, which `expressions.enclose` establishes."""
    if not isinstance(tree, tuple):
        return collect([(ONE, tree)])
    operator, x, y = tree[0], *[evaluate(operand) for operand in (*tree[1:], 0, 0)[:2]]
    if operator in ("+", "-"):
        return dot([x, y], [{ONE: 1}, {ONE: 1 if operator == "+" else -1}])
    if operator == "*":
        return dot([x], [y])
    if operator == "/" and len(y) == 1 and (term := next(iter(y)))[1:] == ONE[1:]:
        return dot([x], [{term: Fraction(1, y[term] * term[0])}])
    if operator == "^" and x.keys() == y.keys() == {ONE} and y[ONE].denominator == 1:
        return {ONE: power((x[ONE], x[ONE]), (y[ONE], y[ONE]), 64)[0]}
    if operator == "sqrt" and x.keys() == {ONE}:
        r = x[ONE].numerator * x[ONE].denominator
        root = max(k for k in (*range(1, 1000), isqrt(r)) if r % (k * k) == 0)
        return {(r // root**2, 0, 0, ()): Fraction(root, x[ONE].denominator)}
    if operator in ("sin", "cos") and x.keys() <= {ONE, PI}:
        return collect([normal(1, 1, 1, x.get(ONE, 0), x.get(PI, 0) - HALF * (operator == "sin"), ())])
    return {PI if operator == "pi" else (1, 0, 0, (repr(tree),)): 1}
