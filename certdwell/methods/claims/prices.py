"""The envelope C price^switches rate^t behind an average dwell time that potentials prove."""

import math
from collections.abc import Sequence
from decimal import Context
from fractions import Fraction

from ...jordan.weights import Weights
from ...numerics.decimals import round_down, round_up, text
from ...numerics.reals import log_bounds
from ...results.encoding import Json
from ..task import Dwell, Time
from .potentials import least_overshoot, proof_by_potentials, worst_mean

DIGITS = (6, 10, 12, 14, 18, 30)  # of a rate's or price's logarithm; the fewest that give the same times are stated
LARGEST_LOG = 8000  # of a rate or price, so that it has no more digits than a number may
GUARD_DIGITS = 6
CHECKER_ROUNDING_BITS = 8  # that the checker's logarithms may lose


def priced_envelope(weights: Weights, times: Time | Dwell, rate: Fraction) -> Json | None:
    """The keys `envelope` and `proof` of a claim of these times, one for all modes or one for each, at this rate.

    None if the rates and prices that would give those times are too extreme to be written.
    """
    losses = [Fraction(loss.low, weights.unit) for loss in weights.losses]
    by_mode = isinstance(times, Sequence)
    pairs = list(zip(times, losses, strict=True)) if isinstance(times, Sequence) else [(times, min(losses))]

    def stated(values: Sequence[Fraction]) -> str | Json:
        return dict(zip(weights.plant.names, map(text, values), strict=True)) if by_mode else text(values[0])

    for digits in DIGITS:
        rates = [min(_exponential(-loss, digits, up=True), rate) for _, loss in pairs]
        spare = [_log_below(rate / own, weights.bits) for own in rates]
        prices = [_exponential(time * left, digits, up=False) for (time, _), left in zip(pairs, spare, strict=True)]
        credits = [math.floor(_log_below(price, weights.bits) * weights.unit) for price in prices]
        costs = weights.costs(credits if by_mode else credits * len(losses))
        mean = worst_mean(weights, costs)
        if (mean.ratio or 0) <= 0:
            potentials, overshoot = least_overshoot(weights, mean, costs)
            envelope = {"overshoot": overshoot, "rate": stated(rates), "price": stated(prices)}
            return {"envelope": envelope, "proof": proof_by_potentials(weights, potentials)}
    return None


def _exponential(log: Fraction, digits: int, up: bool) -> Fraction:
    """A short decimal on one side of exp(log), with room for the checker, whose logarithm has about these digits."""
    if not log:
        return Fraction(1)
    log = min(max(log, Fraction(-LARGEST_LOG)), Fraction(LARGEST_LOG))
    room = abs(log) / 10**digits
    places = digits + max(0, -round_down(abs(log), 1).adjusted())
    rules = Context(places + GUARD_DIGITS)
    near = rules.exp(round_down(log + room if up else log - room, rules.prec))
    return Fraction((round_up if up else round_down)(Fraction(near), places + 1))


def _log_below(x: Fraction, bits: int) -> Fraction:
    """For x >= 1, a lower bound on ln x that the checker's is not below."""
    nearness = x.denominator.bit_length() - (x.numerator - x.denominator).bit_length()
    low = log_bounds(x, bits + max(0, nearness))[0]
    return max(Fraction(0), low - low / (1 << (bits - CHECKER_ROUNDING_BITS)))
