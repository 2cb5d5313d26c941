"""The rule of gains, losses and potentials: dwell times and cycle ratios from one norm per mode."""

from collections.abc import Mapping
from fractions import Fraction
from math import isqrt
from operator import mul
from typing import Any

from . import reals
from .balls import Ball
from .norms import Mode, Motion, Norm, read_precision, read_vector
from .problem import Problem
from .strict import MAX_MODES, Rational, expect, fields, integer, items, name, number, require


class Weights:
    """Proved on construction: a stay shrinks the norm by its loss, a switch stretches it by at most its gain."""

    def __init__(self, problem: Problem, value: Any) -> None:
        precision, bases, losses, gains = fields(value, ("precision", "bases", "losses", "gains"), "the weights")
        self.problem, self.bits, count = problem, read_precision(precision), len(problem.edges)
        self.losses = problem.per_mode(losses, lambda x: number(x, "a loss"), "the losses")
        self.gains = {
            edge: number(x, "a gain")
            for edge, x in zip(problem.edges, items(gains, count, count, "the gains"), strict=True)
        }
        self.norms = problem.per_mode(bases, lambda x: Norm(x, problem.dimension, self.bits), "the bases")
        self.modes = {mode: Mode(problem, mode, norm) for mode, norm in self.norms.items()}
        for mode, loss in self.losses.items():
            require(loss > 0, f"the loss of mode {mode} is not positive")
            require(self.modes[mode].proves_loss(loss), f"the loss of mode {mode} is too large")
        for (i, j), gain in self.gains.items():
            require(
                self.switch(i, j).proves_norm_at_most(reals.bound("exp", gain, self.bits, up=False)),
                f"the gain of switch {i} -> {j} is too small",
            )

    def switch(self, source: str, target: str) -> Ball:
        return self.norms[target].inverse @ self.norms[source].basis

    def spare_losses(self, rate: Rational) -> dict[str, Rational]:
        """What is left of each loss once the decay at this rate is paid for."""
        slowdown = reals.bound("ln", rate, self.bits, up=False)
        for mode, loss in self.losses.items():
            require(loss >= -slowdown, f"mode {mode} does not decay at the rate claimed")
        return {mode: loss + slowdown for mode, loss in self.losses.items()}

    def check_potentials(self, value: Any, credits: Mapping[str, Rational]) -> dict[str, Rational]:
        """Every switch is paid for by the stay before it, up to a drop in potential."""
        potential = self.problem.per_mode(value, lambda x: number(x, "a potential"), "the potentials")
        level = {mode: potential[mode] + credits[mode] for mode in potential}
        for (i, j), gain in self.gains.items():
            require(gain + potential[j] <= level[i], f"the potentials do not pay for switch {i} -> {j}")
        return potential


def open_proof(proof: Any, tables: list[Weights], *more: str) -> tuple[Weights, list[Any]]:
    rule, index, *rest = fields(proof, ("rule", "weights", "potentials", *more), "the proof")
    expect(rule == "potentials", "the proof's rule does not apply to this claim")
    return tables[integer(index, 0, len(tables) - 1, "the index of the weights")], rest


def check_minimum(
    proof: Any, tables: list[Weights], dwell: dict[str, Rational], overshoot: Rational, rate: Rational
) -> None:
    weights, (value,) = open_proof(proof, tables)
    spare = weights.spare_losses(rate)
    for mode, potential in weights.check_potentials(value, {i: dwell[i] * spare[i] for i in spare}).items():
        low, high = reals.increasing("exp", (-potential, -potential), 64)
        require(weights.norms[mode].inverse.proves_norm_at_most(low), f"the norm of mode {mode} starts too large")
        require(weights.norms[mode].basis.proves_norm_at_most(Fraction(overshoot, high)), "the overshoot is too small")


def check_ratio(proof: Any, tables: list[Weights], lower: Rational, upper: Rational, cycle: Any) -> None:
    weights, (value, vectors) = open_proof(proof, tables, "vectors")
    problem, modes = weights.problem, [name(mode) for mode in items(cycle, 2, MAX_MODES, "the cycle")]
    edges = list(zip(modes, modes[1:] + modes[:1], strict=True))
    require(all(edge in weights.gains for edge in edges), "the cycle leaves the switching graph")
    require(lower >= 0, "the lower end of the cycle ratio is negative")
    weights.check_potentials(value, {mode: upper * loss for mode, loss in weights.losses.items()})
    count = len(edges) if lower else 0  # the gains of a cycle never sum to less than 0
    balance: Rational = 0
    for (i, j), pair in zip(edges, items(vectors, count, count, "the test vectors"), strict=False):
        stay, switch = (read_vector(x, problem.dimension) for x in items(pair, 2, 2, "a pair of test vectors"))
        require(any(stay) and any(switch), "a test vector is zero")
        step = Motion(problem, weights.modes[i].centre, 1).matrix
        balance += log_stretch(weights.switch(i, j), switch)
        balance += lower * (slope(step, stay) if problem.continuous else log_stretch(step, stay))
    require(balance >= 0, "the cycle does not reach the lower end of the ratio")


def log_stretch(matrix: Ball, x: list[int]) -> Fraction:
    """A lower bound on ln(|X x| / |x|)."""
    image = sum(sum(map(mul, row, x)) ** 2 for row in matrix.mid)
    units = isqrt(image // sum(map(mul, x, x))) - matrix.radius
    require(units > 0, "a test vector is mapped to zero")
    return reals.bound("ln", matrix.value(units), matrix.bits, up=False)


def slope(matrix: Ball, x: list[int]) -> Fraction:
    """A lower bound on x'X x / x'x."""
    form = sum(a * sum(map(mul, row, x)) for a, row in zip(x, matrix.mid, strict=True))
    return matrix.value(form // sum(map(mul, x, x)) - matrix.radius)
