"""Enclosures hold and are tight, judged by mpmath and by exact fractions."""

from fractions import Fraction

import mpmath
import pytest
from hypothesis import assume, given, settings
from hypothesis import strategies as st

from certdwell.checker import Malformed, Rejected, formal, reals
from certdwell.checker.balls import Ball
from certdwell.checker.expressions import enclose, parse_entry
from certdwell.checker.integers import packed_product, product, proves_positive_definite
from certdwell.checker.ratio import log_stretch, slope
from certdwell.checker.strict import number

mp = mpmath.mp.clone()
mp.prec = 1200
TWO = mp.mpf(2)
NOISE = TWO**-1000  # the error of the reference itself
seeded = settings(derandomize=True, deadline=None, max_examples=100)

bit_counts = st.sampled_from([32, 33, 64, 200])
fractions = st.builds(Fraction, st.integers(-(10**6), 10**6), st.integers(1, 10**6))
scaled = st.builds(lambda x, k: x * Fraction(10) ** k, fractions, st.integers(-300, 300))
moderate = st.builds(Fraction, st.integers(-300, 300), st.integers(60, 100))
widths = st.sampled_from([0, Fraction(1, 10**12), Fraction(1, 1000), Fraction(1, 4)])


def squares(elements, size):
    return st.lists(st.lists(elements, min_size=size, max_size=size), min_size=size, max_size=size)


def matrices(elements, count=1):
    return st.integers(1, 3).flatmap(lambda size: st.tuples(*[squares(elements, size)] * count))


def real(x):
    return mp.mpf(x.numerator) / x.denominator


def exact(rows):
    return mp.matrix([[real(x) for x in row] for row in rows])


def ball(rows, bits, width=0):
    return Ball.around([[(x, x) for x in row] for row in rows], bits).widened(width)


def norm(x):
    return mp.sqrt(max(mp.eigsy(x.T * x, eigvals_only=True)))


def radius(enclosure):
    return enclosure.radius * TWO**enclosure.exponent


def holds(enclosure, x):
    return norm(x - mp.matrix(enclosure.mid) * TWO**enclosure.exponent) <= radius(enclosure) + NOISE * norm(x)


def member(rows, width, direction):
    """A matrix on the surface of the ball."""
    step = exact(direction)
    return exact(rows) + step * (real(width) / (norm(step) or 1))


@seeded
@given(st.from_regex(r"-?[0-9]{1,30}((\.[0-9]{1,30})?(e-?[0-9]{1,3})?|/[1-9][0-9]{0,30})", fullmatch=True))
def test_a_number_is_exact(text):
    assert number(text, "it") == Fraction(text)


@pytest.mark.parametrize("text", ["", "+1", "1.", ".5", "1e+3", "1E3", " 1", "1\n", "1_0", "1/-2", "1/02", "nan", "²"])
def test_a_number_has_one_syntax(text):
    with pytest.raises(Malformed):
        number(text, "it")


@seeded
@given(scaled, bit_counts)
def test_rounding_is_directed_and_tight(x, bits):
    low, high = (Fraction(reals.rounded(x, bits, up)) for up in (False, True))
    assert low <= x <= high and high - low <= abs(x) / 2**bits


@pytest.mark.parametrize("bits", [256, 257, 258, 259, 600, 999])
def test_pi(bits):
    low, high = reals.pi(bits)
    assert real(low) < mp.pi < real(high) and high - low <= Fraction(2 * bits, 2**bits)


@seeded
@given(st.sampled_from(["exp", "ln", "sqrt"]), scaled | fractions, bit_counts)
def test_exp_ln_and_sqrt(function, x, bits):
    x = x if function == "exp" else abs(x)
    assume(abs(x) <= 10**5 if function == "exp" else x > 0)
    low, high = map(real, reals.increasing(function, (x, x), bits))
    value = getattr(mp, function)(real(x))
    assert low <= value <= high
    scale = {"exp": value * (1 + abs(real(x))), "ln": 1 + abs(value), "sqrt": value}[function]
    assert high - low <= scale * TWO ** (2 - bits)


@pytest.mark.parametrize("bits", [32, 100, 900])
def test_ln_is_tight_near_one(bits):
    for x in (1 + Fraction(1, 3**k) * sign for k in (1, 20, 150) for sign in (1, -1)):
        low, high = map(real, reals.increasing("ln", (x, x), bits))
        value = mp.log1p(real(x - 1))
        assert low <= value <= high and high - low <= abs(value) / TWO**bits


@settings(seeded, max_examples=400)
@given(st.integers(1, 10**7), st.integers(10**5, 10**6), st.integers(2, 12))
def test_the_error_bounds_of_the_series_hold_with_no_guard_bits(above, below, bits):
    x = Fraction(above, below)
    low, high = (units / TWO**places for units, places in (reals.exponential(above, below, bits, up) for up in (0, 1)))
    assert low <= mp.exp(real(x)) <= high
    assert real(reals.logarithm(1 + x, bits, False)) <= mp.log1p(real(x)) <= real(reals.logarithm(1 + x, bits, True))
    value, error, places = reals.cosine(above >> 8, bits)
    assert abs(mp.cos((above >> 8) / TWO**bits) * TWO**places - value) <= error


def test_exp_of_a_very_negative_number():
    low, high = reals.increasing("exp", (-100_001, -100_001), 64)
    assert low == 0 and mp.exp(-100_000) < real(high) < NOISE


@seeded
@given(st.sampled_from(["sin", "cos"]), fractions, widths)
def test_sin_and_cos(function, x, width):
    assume(abs(x) < 10**5 - 1)
    low, high = map(real, reals.circular(function, (x, x + width), 256))
    assert all(low <= getattr(mp, function)(real(x + share * width)) <= high for share in (0, Fraction(1, 3), 1))
    assert width or high - low < TWO**-200


def expressions(leaves):
    """Pairs of a text and its value."""

    def grow(parts):
        def binary(x, operator, y):
            value = {"+": mp.fadd, "-": mp.fsub, "*": mp.fmul, "/": lambda a, b: a / (b or 1)}[operator](x[1], y[1])
            return f"({x[0]}){operator}({y[0]})", value

        def unary(function, x):
            return f"{function}({x[0]})", getattr(mp, function)(x[1]) if abs(x[1]) < 10**4 else mp.nan

        return (
            st.builds(binary, parts, st.sampled_from("+-*/"), parts)
            | st.builds(unary, st.sampled_from(["sqrt", "exp", "sin", "cos"]), parts)
            | st.builds(
                lambda x, k: (f"({x[0]})^({k})", mp.power(x[1], real(k)) if x[1] else mp.nan),
                parts,
                st.sampled_from([-3, -1, 0, 1, 2, 5, Fraction(1, 2), Fraction(-2, 3)]),
            )
        )

    return st.recursive(leaves, grow, max_leaves=6)


def value_of(text, value):
    assume(mp.isfinite(value) and mp.im(value) == 0)
    try:
        return parse_entry(text)[0]
    except Malformed:
        return assume(False)


small = st.builds(Fraction, st.integers(-12, 12), st.integers(1, 12))
leaves = small.map(lambda x: (str(x), real(x))) | st.just(("pi", +mp.pi))


@settings(seeded, max_examples=300)
@given(expressions(leaves))
def test_an_entry_is_enclosed(case):
    low, high = map(real, enclose(value_of(*case), 300))
    assert low - NOISE * (1 + abs(low)) <= case[1] <= high + NOISE * (1 + abs(high))
    assert high - low <= (1 + abs(high)) * TWO**-250


@pytest.mark.parametrize(
    ("text", "value"),
    [
        ("-2^2", -4),
        ("2^3^2", 512),
        ("2^-1", Fraction(1, 2)),
        ("8/4/2", 1),
        ("8-4-2", 2),
        ("1+2*3", 7),
        ("0^0", 1),
        ("2*-3", -6),
        ("1/2^2", Fraction(1, 4)),
        ("1e-1-1", Fraction(-9, 10)),
        (" ( -2 ) ^ 3 ", -8),
    ],
)
def test_the_grammar(text, value):
    assert enclose(parse_entry(text)[0], 0) == (value, value)


def formal_value(total):
    def name(text):
        return mp.pi if text == "pi" else real(enclose(eval(text, {"Fraction": Fraction}), 400)[0])

    return mp.fsum(
        real(c) * mp.sqrt(r) * mp.cos(real(a) + real(b) * mp.pi) * mp.fprod(map(name, names))
        for (r, a, b, names), c in total.items()
    )


angles = st.builds(
    lambda f, a, b: (f"{f}({a}+({b})*pi)", getattr(mp, f)(a + real(b) * mp.pi)),
    st.sampled_from(["sin", "cos"]),
    st.sampled_from([0, 0, 1, -2]),
    small,
)
roots = small.map(lambda x: (f"sqrt({abs(x)})", mp.sqrt(abs(real(x)))))


@settings(seeded, max_examples=300)
@given(expressions(leaves | angles | roots), angles | roots)
def test_a_formal_sum_has_the_value_of_its_entry(case, factor):
    total = formal.dot([formal.evaluate(value_of(*case))], [formal.evaluate(value_of(*factor))])
    assert abs(formal_value(total) - case[1] * factor[1]) <= (1 + abs(case[1])) * TWO**-200


@pytest.mark.parametrize(
    "text",
    [
        "sin(1)*sin(1)+cos(1)*cos(1)-1",
        "sqrt(8)-2*sqrt(2)",
        "1/sqrt(3)-sqrt(1/3)",
        "cos(pi/6)-sqrt(3)/2",
        "sin(2)-2*sin(1)*cos(1)",
        "exp(1)*pi-pi*exp(1)",
    ],
)
def test_formal_identities(text):
    assert formal.evaluate(parse_entry(text)[0]) == {}


@seeded
@given(matrices(scaled, 2), bit_counts)
def test_a_ball_holds_its_intervals(pair, bits):
    ends = [[tuple(sorted(both)) for both in zip(*rows, strict=True)] for rows in zip(*pair, strict=True)]
    assert all(holds(Ball.around(ends, bits), exact(rows)) for rows in pair)
    assert radius(ball(pair[0], bits)) <= norm(exact(pair[0])) * TWO ** (6 - bits)


@seeded
@given(matrices(fractions, 4), widths, widths, scaled, bit_counts)
def test_sums_products_and_multiples(rows, first, second, factor, bits):
    a, b = ball(rows[0], bits, first), ball(rows[1], bits, second)
    x, y = member(rows[0], first, rows[2]), member(rows[1], second, rows[3])
    assert holds(a @ b, x * y) and holds(a + b, x + y) and holds(a.times(factor), x * real(factor))
    assert norm(mp.matrix(a.mid)) <= a.sharp_size * (1 + NOISE) and norm(x) <= real(a.norm_upper_bound()) * (1 + NOISE)
    if not first and not second:
        assert radius(a @ b) <= norm(x) * norm(y) * TWO ** (8 - bits)


@seeded
@given(matrices(fractions))
def test_the_sharp_size_is_sharp(rows):
    a = ball(rows[0], 200)
    assert a.sharp_size <= norm(mp.matrix(a.mid)) * 1.035


def test_a_product_reaches_its_radius():
    wide = ball([[1]], 64, Fraction(1, 2))
    assert holds(wide @ wide, mp.matrix([[2.25]])) and radius(wide @ wide) < 1.2501


def test_underflow_is_enclosed():
    power = ball([[Fraction(1, 2)]], 64)
    for _ in range(30):
        power @= power
    assert holds(power, mp.matrix([[TWO ** -(2**30)]])) and not power.proves_norm_at_most(0)


@seeded
@given(matrices(fractions, 2), widths, bit_counts)
def test_the_inverse(rows, width, bits):
    x = member(rows[0], width, rows[1])
    try:
        inverse = ball(rows[0], bits, width).inverse()
    except Rejected:
        least = mp.sqrt(abs(min(mp.eigsy(x.T * x, eigvals_only=True))))
        assert least <= 16 * real(width) + norm(x) * TWO ** (10 - bits)
    else:
        assert holds(inverse, x**-1)
        assert width or radius(inverse) <= norm(x**-1) ** 2 * norm(x) * TWO ** (12 - bits)


@seeded
@given(matrices(st.integers(-(10**12), 10**12)), bit_counts)
def test_a_singular_matrix_has_no_inverse(rows, bits):
    *others, _ = rows[0]
    with pytest.raises(Rejected):
        Ball([*others, [sum(row[k] for row in others) for k in range(len(rows[0]))]], 0, 0, bits).inverse()


@settings(seeded, max_examples=40)
@given(matrices(moderate, 3), widths, bit_counts)
def test_the_exponential_of_a_matrix_that_varies(rows, width, bits):
    x, y = member(rows[0], width, rows[1]), member(rows[0], width, rows[2])
    power = ball(rows[0], bits, width).exp()
    assert holds(power, mp.expm(x / 3) * mp.expm(y * 2 / 3))
    assert width or radius(power) <= mp.exp(norm(x)) * TWO ** (22 - bits)


@settings(seeded, max_examples=10)
@given(matrices(moderate, 2), st.sampled_from([0, Fraction(1, 2**400)]))
def test_the_exponential_at_a_high_precision(rows, width):
    x, power = member(rows[0], width, rows[1]), ball(rows[0], 600, width).exp()
    assert holds(power, mp.expm(x))
    assert width or radius(power) <= mp.exp(norm(x)) * TWO**-578


@seeded
@given(st.integers(1, 9), st.sampled_from([1, 2**20, 2**70]), st.randoms(use_true_random=False))
def test_every_way_to_multiply_is_exact(size, top, random):
    span = range(size)
    left, right = ([[random.choice((-top, top, 0, top // 3)) for _ in span] for _ in span] for _ in range(2))
    wanted = [[sum(left[i][k] * right[k][j] for k in span) for j in span] for i in span]
    assert product(left, right, 70) == packed_product(left, right) == wanted


def test_a_sum_of_very_different_sizes_is_enclosed():
    one, tiny = ball([[1]], 64), ball([[Fraction(1, 2**500)]], 64)
    exactly_one = one.identity()
    assert holds(exactly_one + tiny, mp.matrix([[1 + TWO**-500]])) and holds(one - tiny, mp.matrix([[1 - TWO**-500]]))
    assert radius(ball([[0]], 64) + tiny) < TWO**-550


def is_positive_definite(rows):
    rows = [list(map(Fraction, row)) for row in rows]
    while rows and rows[0][0] > 0:
        rows = [[x - row[0] * y / rows[0][0] for x, y in zip(row[1:], rows[0][1:], strict=True)] for row in rows[1:]]
    return not rows


@settings(seeded, max_examples=400)
@given(st.integers(1, 6), st.sampled_from([3, 100, 10**9]), st.randoms(use_true_random=False))
def test_definiteness_at_the_edge(size, top, random):
    """A singular Gram matrix, disturbed by about as much as the factorisation rounds."""
    factor = [[random.randint(-top, top) for _ in range(size - 1)] for _ in range(size)]
    lower = [
        [
            sum(a * b for a, b in zip(factor[i], factor[j], strict=True)) + random.randint(-top, top)
            for j in range(i + 1)
        ]
        for i in range(size)
    ]
    for shift in (0, 1, top, 2 * top, size * top, 10 * size**2 * top):
        rows = [[lower[max(i, j)][min(i, j)] + shift * (i == j) for j in range(size)] for i in range(size)]
        proved = proves_positive_definite([row[: i + 1] for i, row in enumerate(rows)])
        assert not proved or is_positive_definite(rows)
    assert proved or top == 3


@seeded
@given(matrices(fractions), widths, bit_counts)
def test_bounds_on_norms_hold_and_are_tight(rows, width, bits):
    def fraction(x):
        return Fraction(int(mp.floor(x * TWO**400)), 2**400)

    x, enclosure = exact(rows[0]), ball(rows[0], bits, width)
    room = fraction(norm(x) + 1) / 2 ** (bits - 10)
    for proves, value in (
        (enclosure.proves_norm_at_most, norm(x)),
        (enclosure.proves_log_norm_at_most, max(mp.eigsy((x + x.T) / 2, eigvals_only=True))),
    ):
        assert not proves(fraction(value) + width - Fraction(1, 2**399))
        assert proves(fraction(value) + width + room)


@seeded
@given(matrices(st.integers(-99, 99), 2), widths, bit_counts)
def test_a_test_vector_bounds_from_below(rows, width, bits):
    vector, x, enclosure = rows[1][0], exact(rows[0]), ball(rows[0], bits, width)
    assume(any(vector))
    unit = mp.matrix(vector) / mp.norm(mp.matrix(vector))
    assert -NOISE <= (unit.T * x * unit)[0] - real(width) - real(slope(enclosure, vector)) < TWO ** (16 - bits)
    if (least := mp.norm(x * unit) - real(width)) > 0.01:
        assert -NOISE <= mp.ln(least) - real(log_stretch(enclosure, vector)) < TWO ** (22 - bits)
