"""What is to be proved or refuted: the stays that are admissible, and the growth that they are allowed."""

import math
from dataclasses import dataclass, replace
from decimal import Context, Decimal
from fractions import Fraction
from functools import cached_property

from ...numerics.decimals import round_up
from ..stays import Window

RATE_DIGITS = 4  # of the difference between a rate and the one it is slowed from
LARGEST_LOG = 4000.0  # of a rate, which a certificate must be able to spell
FASTEST_SPARE = 200.0
_DECIMALS = Context(30)


def logarithm(x: Fraction) -> float:
    """Accurate near 1, and beyond the range of floats."""
    if Fraction(1, 2) < x < 2:
        return math.log1p(x - 1)
    return math.log(x.numerator) - math.log(x.denominator)


def exponential(x: float) -> Fraction:
    """Accurate near 0, and beyond the range of floats."""
    if abs(x) < 1:
        return 1 + Fraction(math.expm1(x))
    return Fraction(_DECIMALS.exp(Decimal(max(-LARGEST_LOG, min(x, LARGEST_LOG)))))


@dataclass(frozen=True)
class Regime:
    """Every signal with stays in the windows has |x(t)| <= C * rate^time * price^switches * |x(0)|, by mode."""

    windows: tuple[Window, ...]
    rates: tuple[Fraction, ...]
    prices: tuple[Fraction, ...]
    #: The time that a switch out of each mode is worth, where its price buys it.
    credits: tuple[float, ...]
    #: Whether certificates of format 1 can state the claim.
    walk_tree: bool = False

    @staticmethod
    def unpriced(windows: tuple[Window, ...], rate: Fraction, walk_tree: bool = False) -> "Regime":
        count = len(windows)
        return Regime(windows, (rate,) * count, (Fraction(1),) * count, (0.0,) * count, walk_tree)

    @cached_property
    def log_rates(self) -> list[float]:
        return _logarithms(self.rates)

    @cached_property
    def log_prices(self) -> list[float]:
        return _logarithms(self.prices)

    def slowed(self, spare: float) -> "Regime":
        """With short decimal rates that demand very nearly this much more loss in each unit of time."""
        if not spare > 0:
            return self
        digits = RATE_DIGITS + max(0, -math.floor(math.log10(spare)))
        factor = exponential(-min(spare, FASTEST_SPARE))
        slower = {id(rate): rate for rate in self.rates}
        for key, rate in slower.items():
            slower[key] = min(Fraction(round_up(rate * factor, digits)), rate)
        return replace(self, rates=tuple(slower[id(rate)] for rate in self.rates))


def _logarithms(values: tuple[Fraction, ...]) -> list[float]:
    """Most often all modes share one value, and fractions are slow to compare."""
    known = {id(value): value for value in values}
    logs = {key: logarithm(value) for key, value in known.items()}
    return [logs[id(value)] for value in values]
