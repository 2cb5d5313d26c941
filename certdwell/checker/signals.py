"""The rule of periodic signals: one period's product has spectral radius at least `growth`."""

from collections.abc import Callable, Sequence
from fractions import Fraction
from typing import Any

from . import formal
from .balls import Ball
from .expressions import Tree, enclose, parse_entry, raised
from .norms import Motion, enclose_matrix, read_precision
from .problem import Problem
from .strict import MAX_ITEMS, Rational, Rejected, T, expect, fields, items, name, number, require, square

Stays = list[tuple[str, Rational]]
Member = dict[str, list[list[Tree]]]
MAX_EXACT_STEPS = 1000
MAX_SQUARINGS = 2000


def read_signal(problem: Problem, value: Any) -> Stays:
    pairs = (items(stay, 2, 2, "a stay") for stay in items(value, 1, MAX_ITEMS, "the signal"))
    stays = [(name(mode), problem.duration(time)) for mode, time in pairs]
    require(all(mode in problem.centres and time > 0 for mode, time in stays), "a stay is empty or in no mode")
    edges = set(problem.edges)
    require(
        len(stays) == 1 or all((stays[k - 1][0], stays[k][0]) in edges for k in range(len(stays))),
        "the signal leaves the switching graph",
    )
    return stays


def read_member(problem: Problem, offsets: Any) -> Member:
    """The centres of the boxes, moved by the offsets given."""
    expect(type(offsets) is dict and offsets.keys() <= problem.centres.keys(), "offsets must be given by mode")
    member, span = dict(problem.centres), range(problem.dimension)
    for mode, rows in offsets.items():
        offset = [[number(x, "an offset") for x in row] for row in square(rows, problem.dimension, "the offsets")]
        require(
            all(max(offset[i][j], -offset[i][j]) <= problem.radii[mode][i][j] for i in span for j in span),
            f"an offset leaves the box of mode {mode}",
        )
        member[mode] = [[("+", problem.centres[mode][i][j], offset[i][j]) for j in span] for i in span]
    return member


def in_time_order(factors: Sequence[T], multiply: Callable[[T, T], T]) -> T:
    """Multiplied as a balanced tree, so that errors compound only a logarithmic number of times."""
    half = len(factors) // 2
    if not half:
        return factors[0]
    return multiply(in_time_order(factors[half:], multiply), in_time_order(factors[:half], multiply))


def check_trace(problem: Problem, proof: Any, member: Member, stays: Stays, growth: Rational, rate: Rational) -> None:
    """If |trace Y^k| >= N, then Y has an eigenvalue of modulus at least 1."""
    bits = read_precision(fields(proof, ("rule", "precision"), "the proof")[1])
    motions = {mode: Motion(problem, enclose_matrix(member[mode], bits), rate) for mode in dict(stays)}
    power = in_time_order([motions[mode].over(time) for mode, time in stays], Ball.__matmul__)
    power, n = power.times(Fraction(1, growth)), problem.dimension
    for _ in range(min(bits, MAX_SQUARINGS)):
        if power.value(abs(sum(power.mid[k][k] for k in range(n))) - n * power.radius) >= n:
            return
        if power.radius >= power.size:
            break
        power @= power
    raise Rejected("the signal is not shown to grow as claimed")


def check_invariant(problem: Problem, proof: Any, member: Member, stays: Stays, growth: Rational) -> None:
    """If X S X' = S for some S other than 0, the powers of X do not tend to 0."""
    rows = square(fields(proof, ("rule", "matrix"), "the proof")[1], problem.dimension, "the invariant")
    entries = [[parse_entry(x) for x in row] for row in rows]
    expect(not any(radius for row in entries for _, radius in row), "the invariant must be certain")
    require(growth == 1, "an invariant shows a growth of 1 only")
    require(
        any(low > 0 or high < 0 for row in entries for low, high in (enclose(x, 0) for x, _ in row)),
        "the invariant is not shown to differ from zero",
    )
    s = [[formal.evaluate(x) for x, _ in row] for row in entries]
    exact = {mode: [[formal.evaluate(x) for x in row] for row in member[mode]] for mode in dict(stays)}
    span = range(problem.dimension)
    if problem.continuous or problem.sample_time is not None:  # A S + S A' = 0 keeps S under every exp(A t)
        require(
            not any(
                formal.dot(a[i] + s[i], [s[k][j] for k in span] + a[j])
                for a in exact.values()
                for i in span
                for j in span
            ),
            "a mode does not keep the invariant",
        )
    else:
        expect(sum(time for _, time in stays) <= MAX_EXACT_STEPS, f"an exact period is past {MAX_EXACT_STEPS} steps")
        x = in_time_order([raised(exact[mode], time.numerator, formal.product) for mode, time in stays], formal.product)
        require(
            [[formal.dot(row, other) for other in x] for row in formal.product(x, s)] == s,
            "the period does not keep the invariant",
        )
