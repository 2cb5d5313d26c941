"""The claims about a switched system. Each function proves one and returns it in words. Conditions A1 to A3, L1, L2."""

from typing import Any

from . import paths, potentials, ratio, reals, signals, statements, trees, work
from .growth import check_growth
from .hulls import check_hulls
from .jordan import jordan_form
from .norms import read_precision
from .path_trees import check_path_trees
from .paths import Envelope
from .potentials import ByMode
from .problem import Problem, Window, nonnegative_time, one_or_each
from .strict import Rational, expect, fields, name, number, require, rule_of
from .weights import Weights

WRONG_RULE = "the proof's rule does not apply to this claim"


def read_rate(value: Any) -> Rational:
    rate = number(value, "the rate")
    require(rate > 0, "the rate is not positive")
    return rate


def read_decay_rate(value: Any) -> Rational:
    rate = number(value, "the rate")
    require(0 < rate < 1, "the rate is not between 0 and 1")
    return rate


def read_price(value: Any) -> Rational:
    return number(value, "a price")


def read_decay(value: Any) -> tuple[Rational, Rational]:
    overshoot, rate = fields(value, ("overshoot", "rate"), "the decay")
    return number(overshoot, "the overshoot"), read_decay_rate(rate)


def free_of_charge(problem: Problem, overshoot: Rational, rate: Rational) -> Envelope:
    return Envelope(overshoot, dict.fromkeys(problem.modes, rate), dict.fromkeys(problem.modes, 1))


def check_paths(problem: Problem, proof: Any, windows: dict[str, Window], envelope: Envelope) -> None:
    expect(rule_of(proof) in paths.RULES, WRONG_RULE)
    check = check_path_trees if rule_of(proof) == "path-trees" else check_hulls
    check(problem, proof, windows, envelope)


def minimum_dwell_time(problem: Problem, tables: list[Weights], claim: Any) -> str:
    _, dwell_time, decay, proof = fields(claim, ("kind", "dwell_time", "decay", "proof"), "the claim")
    windows = problem.windows_with(dwell_time)
    dwell = {mode: window.least for mode, window in windows.items()}
    overshoot, rate = read_decay(decay)
    if rule_of(proof) == "potentials":
        potentials.check_minimum(proof, tables, dwell, overshoot, rate)
    elif rule_of(proof) == "walk-tree":
        expect(problem.is_plain, "walk trees apply only to a problem of version 1")
        trees.check_trees(problem, proof, dwell, overshoot, rate)
    else:
        check_paths(problem, proof, windows, free_of_charge(problem, overshoot, rate))
    return statements.minimum_dwell_time(problem, claim)


def growth_rate(problem: Problem, tables: list[Weights], claim: Any) -> str:
    _, dwell_time, envelope, proof = fields(claim, ("kind", "dwell_time", "envelope", "proof"), "the claim")
    overshoot, rate = fields(envelope, ("overshoot", "rate"), "the envelope")
    envelope = free_of_charge(problem, number(overshoot, "the overshoot"), read_rate(rate))
    check_paths(problem, proof, problem.windows_with(dwell_time), envelope)
    return statements.growth_rate(problem, claim)


def longest_stay(problem: Problem, tables: list[Weights], claim: Any) -> str:
    _, mode, longest, decay, proof = fields(claim, ("kind", "mode", "longest", "decay", "proof"), "the claim")
    expect(not problem.has_automaton, "with an automaton there is no longest stay")
    expect(name(mode) in problem.centres, "the longest stay is in no mode")
    windows = problem.widest_windows()
    windows[mode] = Window(windows[mode].least, None if longest is None else problem.duration(longest))
    l1_window_holds_a_stay(windows[mode])
    l2_mode_can_be_left(problem, mode, windows[mode])
    check_paths(problem, proof, windows, free_of_charge(problem, *read_decay(decay)))
    return statements.longest_stay(problem, claim)


def l1_window_holds_a_stay(window: Window) -> None:
    least, most = window
    require(most is None or (least <= most and most > 0), "the longest stay is shorter than any that is allowed")


def l2_mode_can_be_left(problem: Problem, mode: str, window: Window) -> None:
    require(window.most is None or bool(problem.successors[mode]), f"mode {mode} must be left, but has no switch")


def average_dwell_time(problem: Problem, tables: list[Weights], claim: Any) -> str:
    by_paths = rule_of(claim.get("proof")) in paths.RULES
    has_envelope = by_paths or "envelope" in claim
    keys = ("kind", "average_dwell_time", "rate", "proof", *(["envelope"] if has_envelope else []))
    _, average, rate, proof, *_ = fields(claim, keys, "the claim")
    expect(not problem.has_automaton, "with an automaton there is no average dwell time")
    dwell, by_mode = one_or_each(average, problem.modes, nonnegative_time, "the dwell times"), type(average) is dict
    rate = read_decay_rate(rate)
    if not has_envelope:
        potentials.check_average(proof, tables, dwell, by_mode, rate)
        return statements.average_dwell_time(problem, claim)
    envelope = read_priced_envelope(problem, claim["envelope"])
    a1_modes_keep_the_rate(envelope, rate)
    a2_prices_are_no_rewards(envelope)
    if by_paths:
        bits = read_precision(proof.get("precision"))
        check_paths(problem, proof, problem.widest_windows(), envelope)
    else:
        weights, levels = potentials.read_proof(proof, tables)
        bits = weights.bits
        potentials.check_envelope(weights, levels, envelope.overshoot, envelope.rates, envelope.prices)
    a3_time_pays_the_prices(envelope, dwell, by_mode, rate, bits)
    return statements.average_dwell_time(problem, claim)


def read_priced_envelope(problem: Problem, value: Any) -> Envelope:
    overshoot, rates, prices = fields(value, ("overshoot", "rate", "price"), "the envelope")
    rates = one_or_each(rates, problem.modes, read_rate, "the rates")
    prices = one_or_each(prices, problem.modes, read_price, "the prices")
    return Envelope(number(overshoot, "the overshoot"), rates, prices)


def a1_modes_keep_the_rate(envelope: Envelope, rate: Rational) -> None:
    for mode, own_rate in envelope.rates.items():
        require(own_rate <= rate, f"mode {mode} does not decay at the rate claimed")


def a2_prices_are_no_rewards(envelope: Envelope) -> None:
    for mode, price in envelope.prices.items():
        require(price >= 1, f"the price of leaving mode {mode} is below 1")


def a3_time_pays_the_prices(envelope: Envelope, dwell: ByMode, by_mode: bool, rate: Rational, bits: int) -> None:
    """ln price <= dwell * ln(rate / the mode's rate). Under a common average, time may be spent in the slowest mode."""
    slowest = max(envelope.rates.values())
    for mode, price in envelope.prices.items():
        if price != 1:
            margin = work.quotient(rate, envelope.rates[mode] if by_mode else slowest)
            spare = reals.bound("ln", margin, bits, up=False)
            cost = reals.bound("ln", price, bits, up=True)
            require(cost <= dwell[mode] * spare, f"the average dwell time does not pay for leaving mode {mode}")


def cycle_ratio(problem: Problem, tables: list[Weights], claim: Any) -> str:
    _, lower, upper, cycle, proof = fields(claim, ("kind", "lower", "upper", "cycle", "proof"), "the claim")
    ratio.check_ratio(proof, tables, number(lower, "the lower end"), number(upper, "the upper end"), cycle)
    return statements.cycle_ratio(problem, claim)


def periodic_signal(problem: Problem, tables: list[Weights], claim: Any) -> str:
    keys = ("kind", "signal", "offsets", "growth", "rate", "proof")
    _, stays, offsets, growth, rate, proof = fields(claim, keys, "the claim")
    expect(problem.is_plain, "a periodic signal applies only to a problem of version 1")
    signal = signals.read_periodic(problem, stays, offsets)
    growth, rate = number(growth, "the growth"), number(rate, "the rate")
    signals.check_periodic(problem, signal, growth, rate)
    check_growth(problem, proof, signal, growth, rate)
    return statements.periodic_signal(claim, signal)


def growing_signal(problem: Problem, tables: list[Weights], claim: Any) -> str:
    keys = ("kind", "blocks", "closing", "members", "state", "unbounded", "growth", "rate", "proof")
    _, blocks, closing, members, state, unbounded, growth, rate, proof = fields(claim, keys, "the claim")
    signal = signals.read_growing(problem, blocks, closing, members)
    growth, rate = number(growth, "the growth"), number(rate, "the rate")
    signals.x1_growth_reaches_the_rate(growth, rate)
    signals.check_growing(problem, signal, state, unbounded)
    check_growth(problem, proof, signal, growth, rate)
    return statements.growing_signal(problem, claim, signal)


KINDS_OF_VERSION_1 = {
    "minimum-dwell-time": minimum_dwell_time,
    "average-dwell-time": average_dwell_time,
    "cycle-ratio": cycle_ratio,
    "periodic-signal": periodic_signal,
}
KINDS_OF_VERSION_2 = {
    "growth-rate": growth_rate,
    "longest-stay": longest_stay,
    "growing-signal": growing_signal,
    "jordan-form": jordan_form,
}
KINDS = KINDS_OF_VERSION_1 | KINDS_OF_VERSION_2


def check_claim(problem: Problem, tables: list[Weights], claim: Any) -> str:
    kind = claim.get("kind") if type(claim) is dict else None
    expect(type(kind) is str and kind in KINDS, "the kind of claim is unknown")
    return KINDS[str(kind)](problem, tables, claim)
