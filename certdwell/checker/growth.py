"""Proofs that one period of a signal has spectral radius at least `growth`, against a rate. Conditions S5 to S9."""

from collections.abc import Callable, Mapping, Sequence
from fractions import Fraction
from typing import Any

from . import formal
from .balls import Ball
from .expressions import enclose, raised
from .integers import floor_scaled
from .norms import Motion, enclose_matrix, read_precision
from .problem import Edge, Matrix, Problem, read_certain
from .signals import MAX_EXACT_STEPS, Member, Signal, matrix_of
from .strict import Rational, Rejected, T, expect, fields, require, rule_of

MAX_SQUARINGS = 2000


def check_growth(problem: Problem, proof: Any, signal: Signal, growth: Rational, rate: Rational) -> None:
    members = {member: matrix_of(problem, signal, member) for member in signal.members()}
    resets = {switch: problem.resets[switch] for switch in sorted(signal.switches()) if switch in problem.resets}
    if rule_of(proof) == "trace":
        _, precision = fields(proof, ("rule", "precision"), "the proof")
        period = enclose_period(problem, signal, members, resets, rate, read_precision(precision))
        s5_trace_shows_growth(period, growth)
        return
    expect(rule_of(proof) == "invariant", "the proof's rule does not apply to this claim")
    _, rows = fields(proof, ("rule", "matrix"), "the proof")
    invariant = read_certain(rows, problem.dimension, "the invariant", {})
    s6_growth_is_one(growth, rate)
    s7_invariant_is_not_zero(invariant)
    if problem.continuous or problem.sample_time is not None:
        s8_flows_keep_the_invariant(members, formal.matrix(invariant))
        s9_resets_keep_the_invariant(resets, formal.matrix(invariant))
    else:
        s8_period_keeps_the_invariant(signal, members, resets, formal.matrix(invariant))


def in_time_order(factors: Sequence[T], multiply: Callable[[T, T], T]) -> T:
    """Multiplied as a balanced tree, so that errors compound only a logarithmic number of times."""
    half = len(factors) // 2
    if not half:
        return factors[0]
    return multiply(in_time_order(factors[half:], multiply), in_time_order(factors[:half], multiply))


def period_product(
    signal: Signal, motion: Callable[[Member, Rational], T], resets: Mapping[Edge, T], multiply: Callable[[T, T], T]
) -> T:
    """The motion over one period, with the reset of every switch, that back to the first stay included."""

    def reset(source: str, target: str) -> list[T]:
        return [resets[source, target]] if (source, target) in resets else []

    factors: list[T] = []
    for (repeat, stays), following in zip(signal.blocks, signal.blocks[1:] + signal.blocks[:1], strict=True):
        once: list[T] = []
        for k, stay in enumerate(stays):
            if k > 0:
                once += reset(stays[k - 1].mode, stay.mode)
            once += [motion(member, time) for member, time in stay.pieces]
        block = in_time_order(once, multiply)
        if repeat > 1:
            lap = in_time_order([block, *reset(stays[-1].mode, stays[0].mode)], multiply)
            factors.append(raised(lap, repeat - 1, multiply))
        factors += [block, *reset(stays[-1].mode, following.stays[0].mode)]
    return in_time_order(factors, multiply)


def enclose_period(
    problem: Problem,
    signal: Signal,
    members: dict[Member, Matrix],
    resets: dict[Edge, Matrix],
    rate: Rational,
    bits: int,
) -> Ball:
    motions = {member: Motion(problem, enclose_matrix(rows, bits), rate) for member, rows in members.items()}
    jumps = {switch: enclose_matrix(rows, bits) for switch, rows in resets.items()}
    return period_product(signal, lambda member, time: motions[member].over(time), jumps, Ball.__matmul__)


def s5_trace_shows_growth(period: Ball, growth: Rational) -> None:
    """If |trace Y^k| >= N, then Y has an eigenvalue of modulus at least 1."""
    power, n = period.times(Fraction(1, growth)), len(period.mid)
    for _ in range(min(power.bits, MAX_SQUARINGS)):
        trace = sum(power.mid[k][k] for k in range(n))
        if abs(trace) - n * power.radius > floor_scaled(n, -power.exponent):
            return
        if power.radius >= power.size:
            break
        power @= power
    raise Rejected("the signal is not shown to grow as claimed")


def s6_growth_is_one(growth: Rational, rate: Rational) -> None:
    require(growth == rate == 1, "an invariant shows a growth of 1 only, at the rate 1")


def s7_invariant_is_not_zero(invariant: Matrix) -> None:
    enclosures = (enclose(entry, 0) for row in invariant for entry in row)
    require(any(low > 0 or high < 0 for low, high in enclosures), "the invariant is not shown to differ from zero")


def s8_period_keeps_the_invariant(
    signal: Signal, members: dict[Member, Matrix], resets: dict[Edge, Matrix], invariant: formal.Matrix
) -> None:
    """X S X' = S, so the powers of X do not tend to 0."""
    expect(signal.period() <= MAX_EXACT_STEPS, f"an exact period is past {MAX_EXACT_STEPS} steps")
    steps = {member: formal.matrix(rows) for member, rows in members.items()}
    jumps = {switch: formal.matrix(rows) for switch, rows in resets.items()}

    def motion(member: Member, time: Rational) -> formal.Matrix:
        return raised(steps[member], time.numerator, formal.product)

    period = period_product(signal, motion, jumps, formal.product)
    require(formal.keeps(period, invariant), "the period does not keep the invariant")


def s8_flows_keep_the_invariant(members: dict[Member, Matrix], invariant: formal.Matrix) -> None:
    """A S + S A' = 0 keeps S under every exp(A t)."""
    for rows in members.values():
        require(formal.is_lyapunov_zero(formal.matrix(rows), invariant), "a mode does not keep the invariant")


def s9_resets_keep_the_invariant(resets: dict[Edge, Matrix], invariant: formal.Matrix) -> None:
    for rows in resets.values():
        require(formal.keeps(formal.matrix(rows), invariant), "a reset does not keep the invariant")
