"""The rule of potentials: dwell times from a table of weights. Conditions P and M1 to M3."""

from collections.abc import Mapping
from typing import Any

from . import reals, work
from .strict import Rational, expect, fields, integer, number, require
from .weights import Weights

ByMode = Mapping[str, Rational]
ENVELOPE_BITS = 64  # the overshoot never needs more


def check_minimum(proof: Any, tables: list[Weights], dwell: ByMode, overshoot: Rational, rate: Rational) -> None:
    weights, potentials = read_proof(proof, tables)
    spare = spare_losses(weights, rate)
    m1_stays_keep_the_rate(spare)
    p_credits_pay_for_switches(weights, potentials, {mode: dwell[mode] * spare[mode] for mode in spare})
    m2_norms_start_small(weights, potentials)
    m3_overshoot_covers_the_norms(weights, potentials, overshoot)


def check_average(proof: Any, tables: list[Weights], dwell: ByMode, by_mode: bool, rate: Rational) -> None:
    weights, potentials = read_proof(proof, tables)
    spare = spare_losses(weights, rate)
    m1_stays_keep_the_rate(spare)
    if not by_mode:  # under a common average the time may all be spent in the slowest mode
        spare = dict.fromkeys(spare, min(spare.values()))
    p_credits_pay_for_switches(weights, potentials, {mode: dwell[mode] * spare[mode] for mode in spare})


def check_envelope(weights: Weights, potentials: ByMode, overshoot: Rational, rates: ByMode, prices: ByMode) -> None:
    """Each mode keeps its own rate, and the price of leaving it is its credit."""
    log_rates, credits = logarithms(rates, weights.bits), logarithms(prices, weights.bits)
    m1_stays_keep_the_rate({mode: work.added(loss, log_rates[mode]) for mode, loss in weights.losses.items()})
    p_credits_pay_for_switches(weights, potentials, credits)
    m2_norms_start_small(weights, potentials)
    m3_overshoot_covers_the_norms(weights, potentials, overshoot)


def logarithms(values: ByMode, bits: int) -> ByMode:
    """Lower bounds."""
    return {mode: reals.bound("ln", value, bits, up=False) for mode, value in values.items()}


def read_proof(proof: Any, tables: list[Weights], more_keys: tuple[str, ...] = ()) -> tuple[Weights, ByMode]:
    rule, index, potentials, *_ = fields(proof, ("rule", "weights", "potentials", *more_keys), "the proof")
    expect(rule == "potentials", "the proof's rule does not apply to this claim")
    weights = tables[integer(index, 0, len(tables) - 1, "the index of the weights")]
    potentials = weights.problem.by_mode(potentials, "the potentials")
    return weights, {mode: number(potential, "a potential") for mode, potential in potentials}


def spare_losses(weights: Weights, rate: Rational) -> ByMode:
    """Lower bounds on what is left of each loss once the decay at this rate is paid for."""
    log_rate = reals.bound("ln", rate, weights.bits, up=False)
    work.spend_on(4 * len(weights.losses), log_rate, *weights.losses.values())
    return {mode: loss + log_rate for mode, loss in weights.losses.items()}


def p_credits_pay_for_switches(weights: Weights, potentials: ByMode, credits: ByMode) -> None:
    """Every switch is paid for by the credit of the mode left, up to a drop in potential."""
    work.spend_on(3 * len(potentials), *potentials.values(), *credits.values())
    funds = {mode: potentials[mode] + credits[mode] for mode in potentials}
    work.spend_on(2 * len(weights.gains), *potentials.values(), *funds.values(), *weights.gains.values())
    for (i, j), gain in weights.gains.items():
        require(gain + potentials[j] <= funds[i], f"the potentials do not pay for switch {i} -> {j}")


def m1_stays_keep_the_rate(spare: ByMode) -> None:
    for mode, loss in spare.items():
        require(loss >= 0, f"mode {mode} does not decay at the rate claimed")


def m2_norms_start_small(weights: Weights, potentials: ByMode) -> None:
    """|inverse(P)| <= exp(-potential)."""
    for mode, potential in potentials.items():
        scale = reals.bound("exp", -potential, ENVELOPE_BITS, up=False)
        require(weights.norms[mode].inverse.proves_norm_at_most(scale), f"the norm of mode {mode} starts too large")


def m3_overshoot_covers_the_norms(weights: Weights, potentials: ByMode, overshoot: Rational) -> None:
    """exp(-potential) |P| <= overshoot."""
    for mode, potential in potentials.items():
        scale = reals.bound("exp", -potential, ENVELOPE_BITS, up=True)
        room = work.quotient(overshoot, scale)
        require(weights.norms[mode].basis.proves_norm_at_most(room), "the overshoot is too small")
