"""The rule of periodic signals: one period's product has spectral radius at least `growth`. Conditions S1 to S8."""

from collections.abc import Callable, Sequence
from fractions import Fraction
from typing import Any

from . import formal
from .balls import Ball
from .expressions import Tree, enclose, raised
from .norms import Motion, enclose_matrix, read_precision
from .problem import Problem, read_matrix
from .strict import MAX_ITEMS, Rational, Rejected, T, expect, fields, items, name, number, require, square

Stays = list[tuple[str, Rational]]
Offsets = dict[str, list[list[Rational]]]
Member = dict[str, list[list[Tree]]]
MAX_EXACT_STEPS = 1000
MAX_SQUARINGS = 2000


def check_signal(
    problem: Problem, proof: Any, stays: Stays, offsets: Offsets, growth: Rational, rate: Rational
) -> None:
    s1_stays_are_in_modes(problem, stays)
    s2_switches_are_allowed(problem, stays)
    s3_offsets_are_in_the_box(problem, offsets)
    s4_growth_refutes(growth, rate)
    member = {mode: moved(problem.centres[mode], offsets.get(mode)) for mode in dict(stays)}
    if type(proof) is dict and proof.get("rule") == "trace":
        _, precision = fields(proof, ("rule", "precision"), "the proof")
        bits = read_precision(precision)
        motions = {mode: Motion(problem, enclose_matrix(rows, bits), rate) for mode, rows in member.items()}
        period = in_time_order([motions[mode].over(time) for mode, time in stays], Ball.__matmul__)
        s5_trace_shows_growth(period, growth)
    else:
        invariant = read_invariant(problem, proof)
        s6_growth_is_one(growth)
        s7_invariant_is_not_zero(invariant)
        s8_period_keeps_the_invariant(problem, member, stays, invariant)


def read_signal(problem: Problem, value: Any) -> Stays:
    pairs = (items(stay, 2, 2, "a stay") for stay in items(value, 1, MAX_ITEMS, "the signal"))
    return [(name(mode), problem.duration(time)) for mode, time in pairs]


def read_offsets(problem: Problem, value: Any) -> Offsets:
    expect(type(value) is dict and value.keys() <= problem.centres.keys(), "offsets must be given by mode")
    return {
        mode: [[number(x, "an offset") for x in row] for row in square(rows, problem.dimension, "the offsets")]
        for mode, rows in value.items()
    }


def read_invariant(problem: Problem, proof: Any) -> list[list[Tree]]:
    expect(type(proof) is dict and proof.get("rule") == "invariant", "the proof's rule does not apply to this claim")
    _, matrix = fields(proof, ("rule", "matrix"), "the proof")
    entries = read_matrix(matrix, problem.dimension, "the invariant", {})
    expect(not any(radius for row in entries for _, radius in row), "the invariant must be certain")
    return [[centre for centre, _ in row] for row in entries]


def moved(centre: list[list[Tree]], offset: list[list[Rational]] | None) -> list[list[Tree]]:
    if offset is None:
        return centre
    return [[("+", x, d) for x, d in zip(*rows, strict=True)] for rows in zip(centre, offset, strict=True)]


def in_time_order(factors: Sequence[T], multiply: Callable[[T, T], T]) -> T:
    """Multiplied as a balanced tree, so that errors compound only a logarithmic number of times."""
    half = len(factors) // 2
    if not half:
        return factors[0]
    return multiply(in_time_order(factors[half:], multiply), in_time_order(factors[:half], multiply))


def s1_stays_are_in_modes(problem: Problem, stays: Stays) -> None:
    require(all(mode in problem.centres and time > 0 for mode, time in stays), "a stay is empty or in no mode")


def s2_switches_are_allowed(problem: Problem, stays: Stays) -> None:
    modes = [mode for mode, _ in stays]
    switches = set(zip(modes, modes[1:] + modes[:1], strict=True))
    require(len(stays) == 1 or switches <= set(problem.edges), "the signal leaves the switching graph")


def s3_offsets_are_in_the_box(problem: Problem, offsets: Offsets) -> None:
    for mode, rows in offsets.items():
        for row, radii in zip(rows, problem.radii[mode], strict=True):
            for offset, radius in zip(row, radii, strict=True):
                require(-radius <= offset <= radius, f"an offset leaves the box of mode {mode}")


def s4_growth_refutes(growth: Rational, rate: Rational) -> None:
    require(0 < rate <= 1, "the rate is not between 0 and 1")
    require(growth > 1 or growth == rate == 1, "the growth is too small to refute anything")


def s5_trace_shows_growth(period: Ball, growth: Rational) -> None:
    """If |trace Y^k| >= N, then Y has an eigenvalue of modulus at least 1."""
    power, n = period.times(Fraction(1, growth)), len(period.mid)
    for _ in range(min(power.bits, MAX_SQUARINGS)):
        trace = sum(power.mid[k][k] for k in range(n))
        if power.value(abs(trace) - n * power.radius) >= n:
            return
        if power.radius >= power.size:
            break
        power @= power
    raise Rejected("the signal is not shown to grow as claimed")


def s6_growth_is_one(growth: Rational) -> None:
    require(growth == 1, "an invariant shows a growth of 1 only")


def s7_invariant_is_not_zero(invariant: list[list[Tree]]) -> None:
    enclosures = (enclose(entry, 0) for row in invariant for entry in row)
    require(any(low > 0 or high < 0 for low, high in enclosures), "the invariant is not shown to differ from zero")


def s8_period_keeps_the_invariant(problem: Problem, member: Member, stays: Stays, invariant: list[list[Tree]]) -> None:
    """X S X' = S, so the powers of X do not tend to 0."""
    s = formal.matrix(invariant)
    modes = {mode: formal.matrix(rows) for mode, rows in member.items()}
    if problem.continuous or problem.sample_time is not None:
        for a in modes.values():  # A S + S A' = 0 keeps S under every exp(A t)
            require(formal.is_lyapunov_zero(a, s), "a mode does not keep the invariant")
        return
    expect(sum(time for _, time in stays) <= MAX_EXACT_STEPS, f"an exact period is past {MAX_EXACT_STEPS} steps")
    powers = [raised(modes[mode], time.numerator, formal.product) for mode, time in stays]
    x = in_time_order(powers, formal.product)
    require(formal.product(formal.product(x, s), formal.transposed(x)) == s, "the period does not keep the invariant")
