"""The claims about a switched system. Each function proves one and returns it in words."""

from typing import Any

from . import potentials, reals, signals, trees
from .potentials import Weights
from .problem import Problem, nonnegative_time
from .strict import Rational, expect, fields, number, require


def rule_of(proof: Any) -> Any:
    return proof.get("rule") if type(proof) is dict else None


def read_rate(value: Any, stable: bool) -> Rational:
    rate = number(value, "the rate")
    require(0 < rate < 1 or (rate == 1 and not stable), "the rate is not between 0 and 1")
    return rate


def shown(mode: str) -> str:
    """A name that could pass for part of the sentence is quoted."""
    return mode if mode.replace("_", "").isalnum() else repr(mode)


def times(value: Any) -> str:
    return ", ".join(f"{shown(mode)} = {time}" for mode, time in value.items()) if type(value) is dict else str(value)


def decay_like(rate: str) -> str:
    return f"({rate})^t" if "/" in rate or "e" in rate else f"{rate}^t"


def minimum_dwell_time(problem: Problem, tables: list[Weights], claim: Any) -> str:
    _, value, decay, proof = fields(claim, ("kind", "dwell_time", "decay", "proof"), "the claim")
    overshoot, rate = fields(decay, ("overshoot", "rate"), "the decay")
    terms = problem.dwell_times(value, problem.duration), number(overshoot, "the overshoot"), read_rate(rate, True)
    if rule_of(proof) == "walk-tree":
        trees.check_trees(problem, proof, *terms)
    else:
        potentials.check_minimum(proof, tables, *terms)
    return (
        f"Minimum dwell time {times(value)} is enough: every admissible signal is stable, "
        f"with |x(t)| <= {overshoot} * {decay_like(rate)} * |x(0)|."
    )


def average_dwell_time(problem: Problem, tables: list[Weights], claim: Any) -> str:
    _, value, rate, proof = fields(claim, ("kind", "average_dwell_time", "rate", "proof"), "the claim")
    dwell = problem.dwell_times(value, nonnegative_time)
    weights, (levels,) = potentials.open_proof(proof, tables)
    spare = weights.spare_losses(read_rate(rate, True))
    if type(value) is not dict:  # under a common average the time may all be spent in the slowest mode
        spare = dict.fromkeys(spare, min(spare.values()))
    weights.check_potentials(levels, {i: dwell[i] * spare[i] for i in spare})
    return (
        f"Average dwell time {times(value)} is enough: every admissible signal decays at least like {decay_like(rate)}."
    )


def cycle_ratio(problem: Problem, tables: list[Weights], claim: Any) -> str:
    _, lower, upper, cycle, proof = fields(claim, ("kind", "lower", "upper", "cycle", "proof"), "the claim")
    potentials.check_ratio(proof, tables, number(lower, "the lower end"), number(upper, "the upper end"), cycle)
    return (
        f"The maximum cycle ratio of the stored norms is from {lower} to {upper}, "
        f"and the cycle {' -> '.join(map(shown, [*cycle, cycle[0]]))} reaches the lower end."
    )


def periodic_signal(problem: Problem, tables: list[Weights], claim: Any) -> str:
    keys = ("kind", "signal", "offsets", "growth", "rate", "proof")
    _, signal, offsets, growth_text, rate_text, proof = fields(claim, keys, "the claim")
    stays, member = signals.read_signal(problem, signal), signals.read_member(problem, offsets)
    growth, rate = number(growth_text, "the growth"), read_rate(rate_text, False)
    require(growth > 1 or growth == rate == 1, "the growth is too small to refute anything")
    if rule_of(proof) == "trace":
        signals.check_trace(problem, proof, member, stays, growth, rate)
    else:
        expect(rule_of(proof) == "invariant", "the proof's rule does not apply to this claim")
        signals.check_invariant(problem, proof, member, stays, growth)
    goal = "stability" if rate == 1 else f"decay rate {rate_text}"
    period = ", ".join(f"{shown(mode)} for {time}" for mode, time in signal[:12]) + ", ..." * (len(signal) > 12)
    facts = (
        f"repeating {period} grows at least {growth_text} times per period"
        + f" against {decay_like(rate_text)}" * (rate != 1)
        + ", at the stored member of the box" * bool(offsets)
    )
    if len(stays) == 1:
        return f"No dwell time gives {goal}, because of mode {shown(stays[0][0])} alone: {facts}."
    shortest = signal[min(range(len(stays)), key=lambda k: stays[k][1])][1]
    total = sum(time for _, time in stays)
    mean = reals.context(32, up=False).divide(total.numerator, total.denominator * len(stays))
    return f"Minimum dwell time {shortest} is not enough for {goal}, and nor is average dwell time {mean}: {facts}."


KINDS = {
    "minimum-dwell-time": minimum_dwell_time,
    "average-dwell-time": average_dwell_time,
    "cycle-ratio": cycle_ratio,
    "periodic-signal": periodic_signal,
}


def check_claim(problem: Problem, tables: list[Weights], claim: Any) -> str:
    kind = claim.get("kind") if type(claim) is dict else None
    expect(type(kind) is str and kind in KINDS, "the kind of claim is unknown")
    return KINDS[str(kind)](problem, tables, claim)
