"""The claims about a switched system. Each function proves one and returns it in words."""

from fractions import Fraction
from typing import Any

from . import potentials, ratio, signals, trees, words
from .problem import Problem, nonnegative_time
from .strict import Rational, expect, fields, number, require
from .weights import Weights

MEAN_BITS = 32  # of a signal's mean stay, as it is shown


def rule_of(proof: Any) -> Any:
    return proof.get("rule") if type(proof) is dict else None


def read_decay_rate(value: Any) -> Rational:
    rate = number(value, "the rate")
    require(0 < rate < 1, "the rate is not between 0 and 1")
    return rate


def minimum_dwell_time(problem: Problem, tables: list[Weights], claim: Any) -> str:
    _, dwell_time, decay, proof = fields(claim, ("kind", "dwell_time", "decay", "proof"), "the claim")
    overshoot_text, rate_text = fields(decay, ("overshoot", "rate"), "the decay")
    dwell = problem.dwell_times(dwell_time, problem.duration)
    overshoot, rate = number(overshoot_text, "the overshoot"), read_decay_rate(rate_text)
    if rule_of(proof) == "walk-tree":
        trees.check_trees(problem, proof, dwell, overshoot, rate)
    else:
        potentials.check_minimum(proof, tables, dwell, overshoot, rate)
    return (
        f"Minimum dwell time {words.times(dwell_time, up=True)} is enough: every admissible signal is stable, "
        f"with |x(t)| <= {words.factor(overshoot_text, up=True)} * {words.power(rate_text, up=True)} * |x(0)|."
    )


def average_dwell_time(problem: Problem, tables: list[Weights], claim: Any) -> str:
    _, average, rate, proof = fields(claim, ("kind", "average_dwell_time", "rate", "proof"), "the claim")
    dwell = problem.dwell_times(average, nonnegative_time)
    potentials.check_average(proof, tables, dwell, type(average) is dict, read_decay_rate(rate))
    return (
        f"Average dwell time {words.times(average, up=True)} is enough: "
        f"every admissible signal decays at least like {words.power(rate, up=True)}."
    )


def cycle_ratio(problem: Problem, tables: list[Weights], claim: Any) -> str:
    _, lower, upper, cycle, proof = fields(claim, ("kind", "lower", "upper", "cycle", "proof"), "the claim")
    ratio.check_ratio(proof, tables, number(lower, "the lower end"), number(upper, "the upper end"), cycle)
    closed = words.listed([words.mode(name) for name in (*cycle, cycle[0])], " -> ")
    return (
        f"The maximum cycle ratio of the stored norms is from {words.bound(lower, up=False)} "
        f"to {words.bound(upper, up=True)}, and the cycle {closed} reaches the lower end."
    )


def periodic_signal(problem: Problem, tables: list[Weights], claim: Any) -> str:
    keys = ("kind", "signal", "offsets", "growth", "rate", "proof")
    _, signal, offsets, growth, rate, proof = fields(claim, keys, "the claim")
    stays = signals.read_signal(problem, signal)
    member = signals.read_offsets(problem, offsets)
    signals.check_signal(problem, proof, stays, member, number(growth, "the growth"), number(rate, "the rate"))
    return refutation(claim, stays)


def refutation(claim: Any, stays: signals.Stays) -> str:
    signal, rate = claim["signal"], claim["rate"]
    period = words.listed([f"{words.mode(mode)} for {words.about(time)}" for mode, time in signal])
    facts = f"repeating {period} grows at least {words.bound(claim['growth'], up=False)} times per period"
    goal = "stability"
    if number(rate, "the rate") != 1:
        goal = f"decay rate {words.bound(rate, up=False)}"
        facts += f" against {words.power(rate, up=False)}"
    if claim["offsets"]:
        facts += ", at the stored member of the box"
    if len(stays) == 1:
        return f"No dwell time gives {goal}, because of mode {words.mode(signal[0][0])} alone: {facts}."
    times = [time for _, time in stays]
    shortest = words.bound(signal[times.index(min(times))][1], up=False)
    mean = words.rounded(Fraction(sum(times), len(times)), up=False, bits=MEAN_BITS)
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
