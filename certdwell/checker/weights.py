"""Tables of weights: in one norm for each mode, what a stay loses and what a switch gains. Conditions W1 to W3."""

from dataclasses import dataclass
from typing import Any

from . import reals
from .balls import Ball
from .norms import Mode, Norm, enclose_matrix, read_precision
from .problem import Edge, Problem
from .strict import Rational, expect, fields, items, number, require

FIRST_BITS = 256  # most gains are stated to far fewer bits than a table's precision, so this is tried first


@dataclass(frozen=True)
class Weights:
    problem: Problem
    bits: int
    norms: dict[str, Norm]
    modes: dict[str, Mode]
    losses: dict[str, Rational]
    gains: dict[Edge, Rational]

    def switch(self, source: str, target: str) -> Ball:
        """The reset, or else the identity, from the coordinates of one mode's norm to those of another's."""
        entering = self.norms[target].inverse
        if (source, target) in self.problem.resets:
            entering @= enclose_matrix(self.problem.resets[source, target], self.bits)
        return entering @ self.norms[source].basis


def check_weights(problem: Problem, value: Any) -> Weights:
    weights = read_weights(problem, value)
    w1_losses_are_positive(weights)
    w2_stays_lose(weights)
    w3_switches_gain(weights)
    return weights


def read_weights(problem: Problem, value: Any) -> Weights:
    precision, bases, losses, gains = fields(value, ("precision", "bases", "losses", "gains"), "the weights")
    expect(not problem.has_automaton, "with an automaton there are no weights")
    bits = read_precision(precision)
    losses = {mode: number(loss, "a loss") for mode, loss in problem.by_mode(losses, "the losses")}
    gains = items(gains, len(problem.switches), len(problem.switches), "the gains")
    gains = {edge: number(gain, "a gain") for edge, gain in zip(problem.switches, gains, strict=True)}
    norms = {mode: Norm(basis, problem.dimension, bits) for mode, basis in problem.by_mode(bases, "the bases")}
    modes = {mode: Mode(problem, mode, norm) for mode, norm in norms.items()}
    return Weights(problem, bits, norms, modes, losses, gains)


def w1_losses_are_positive(weights: Weights) -> None:
    for mode, loss in weights.losses.items():
        require(loss > 0, f"the loss of mode {mode} is not positive")


def w2_stays_lose(weights: Weights) -> None:
    """A stay of length t multiplies the mode's norm by at most exp(-loss t)."""
    for mode, loss in weights.losses.items():
        require(weights.modes[mode].proves_loss(loss), f"the loss of mode {mode} is too large")


def w3_switches_gain(weights: Weights) -> None:
    """A switch multiplies the norm by at most exp(gain)."""
    precisions = sorted({min(weights.bits, FIRST_BITS), weights.bits})
    for (i, j), gain in weights.gains.items():
        switch = weights.switch(i, j)
        stretches = (reals.bound("exp", gain, bits, up=False) for bits in precisions)
        require(any(map(switch.proves_norm_at_most, stretches)), f"the gain of switch {i} -> {j} is too small")
