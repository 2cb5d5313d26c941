"""The maximum cycle ratio of the norms in a table of weights. Conditions R1 to R4."""

from fractions import Fraction
from math import isqrt
from operator import mul
from typing import Any

from . import reals, work
from .balls import Ball
from .norms import read_vector
from .potentials import ByMode, p_credits_pay_for_switches, read_proof
from .problem import Edge, Problem
from .strict import MAX_MODES, Rational, items, name, require
from .weights import Weights


def check_ratio(proof: Any, tables: list[Weights], lower: Rational, upper: Rational, cycle: Any) -> None:
    weights, potentials = read_proof(proof, tables, ("vectors",))
    edges = read_cycle(weights.problem, cycle)
    r1_cycle_is_in_the_graph(weights, edges)
    r2_ends_are_not_negative(lower, upper)
    r3_no_cycle_passes_the_upper_end(weights, potentials, upper)
    r4_cycle_reaches_the_lower_end(weights, edges, proof["vectors"], lower)


def read_cycle(problem: Problem, value: Any) -> list[Edge]:
    modes = [name(mode) for mode in items(value, 1 if problem.resets else 2, MAX_MODES, "the cycle")]
    return list(zip(modes, modes[1:] + modes[:1], strict=True))


def r1_cycle_is_in_the_graph(weights: Weights, edges: list[Edge]) -> None:
    require(all(edge in weights.gains for edge in edges), "the cycle leaves the switching graph")


def r2_ends_are_not_negative(lower: Rational, upper: Rational) -> None:
    require(lower >= 0, "the lower end of the cycle ratio is negative")
    require(upper >= 0, "the upper end of the cycle ratio is negative")


def r3_no_cycle_passes_the_upper_end(weights: Weights, potentials: ByMode, upper: Rational) -> None:
    credits = {mode: upper * loss for mode, loss in weights.losses.items()}
    p_credits_pay_for_switches(weights, potentials, credits)


def r4_cycle_reaches_the_lower_end(
    weights: Weights, edges: list[Edge], vectors: Any, lower: Rational, slack: Rational = 0
) -> None:
    """The sum of gain - lower * loss is at least the slack. Test vectors bound gains from below, losses from above."""
    if lower == 0:  # without resets, the gains of a cycle never sum to less than 0
        items(vectors, 0, 0, "the test vectors")
        return
    problem = weights.problem
    balance: Rational = 0
    for (i, j), pair in zip(edges, items(vectors, len(edges), len(edges), "the test vectors"), strict=True):
        y, z = (read_vector(x, problem.dimension) for x in items(pair, 2, 2, "a pair of test vectors"))
        require(any(y) and any(z), "a test vector is zero")
        step = weights.modes[i].step
        gain = log_stretch(weights.switch(i, j), z)
        loss = -slope(step, y) if problem.continuous else -log_stretch(step, y)
        work.spend_on(2, gain, lower, loss)
        balance = work.added(balance, gain - lower * loss)
    require(balance >= slack, "the cycle does not reach the lower end of the ratio")


def log_stretch(matrix: Ball, x: list[int]) -> Fraction:
    """A lower bound on ln(|X x| / |x|)."""
    image = [sum(map(mul, row, x)) for row in matrix.mid]
    stretch = isqrt(sum(map(mul, image, image)) // sum(map(mul, x, x))) - matrix.radius
    require(stretch > 0, "a test vector is mapped to zero")
    return reals.bound("ln", matrix.value(stretch), matrix.bits, up=False)


def slope(matrix: Ball, x: list[int]) -> Fraction:
    """A lower bound on x'X x / x'x."""
    image = [sum(map(mul, row, x)) for row in matrix.mid]
    return matrix.value(sum(map(mul, x, image)) // sum(map(mul, x, x)) - matrix.radius)
