"""The times, brackets and envelopes that results hold, and their form in JSON."""

import dataclasses
from collections.abc import Mapping
from dataclasses import dataclass, field
from decimal import Decimal
from fractions import Fraction
from typing import Any

from ..checker.strict import MAX_DIGITS
from ..numerics import decimals

Time = int | Decimal  # steps, or a length of continuous time
FRACTION_DIGITS = 40  # of a certificate's fraction, as a decimal


@dataclass(frozen=True)
class Bounds:
    """A real number is proved to lie from `lower` to `upper`."""

    lower: Decimal
    upper: Decimal


@dataclass(frozen=True)
class Decay:
    """|x(t)| <= overshoot * rate^t * |x(0)| in the Euclidean norm, if the first stay too lasts the dwell time."""

    overshoot: Decimal
    rate: Decimal


@dataclass(frozen=True)
class Envelope:
    """|x(t)| <= overshoot * price^switches * rate^t * |x(0)|, however often the signal switches.

    By mode, each rate is raised to the time spent in its mode, and each price to the switches out of it.
    """

    overshoot: Decimal
    rate: Decimal | Mapping[str, Decimal] = field(hash=False)
    price: Decimal | Mapping[str, Decimal] = field(hash=False)


def real(value: str | int | Fraction, up: bool) -> Decimal:
    """A certificate's number as a decimal. One that cannot be written out is rounded in the direction given."""
    if isinstance(value, Fraction) and _can_be_written_out(value):
        return Decimal(decimals.text(value))
    if isinstance(value, Fraction) or "/" in str(value):
        return rounded(Fraction(value), up, FRACTION_DIGITS)
    return Decimal(value)


def _can_be_written_out(value: Fraction) -> bool:
    """As a decimal that is no longer than a certificate's numbers. A sum of those can be far longer."""
    return rounded(value, up=False, digits=MAX_DIGITS) == value


def rounded(value: Fraction, up: bool, digits: int) -> Decimal:
    return decimals.round_up(value, digits) if up else decimals.round_down(value, digits)


def read_time(value: str | int, up: bool) -> Time:
    """A certificate writes steps as integers, and other times as text."""
    return value if isinstance(value, int) else real(value, up)


def read_bounds(stated: Mapping[str, str]) -> Bounds:
    return Bounds(real(stated["lower"], up=False), real(stated["upper"], up=True))


def read_decay(stated: Mapping[str, str]) -> Decay:
    return Decay(real(stated["overshoot"], up=True), real(stated["rate"], up=True))


def within_gap(lower: Time | None, upper: Time | None, gap: Fraction) -> bool:
    """Whether the upper end exceeds the lower by at most this share of the lower."""
    if lower is None or upper is None:
        return False
    return Fraction(upper) <= Fraction(lower) * (1 + gap)


def plain(value: Any) -> Any:
    """A result as JSON values: real numbers become strings, and fields kept out of its repr are left out."""
    if dataclasses.is_dataclass(value):
        return {item.name: plain(getattr(value, item.name)) for item in dataclasses.fields(value) if item.repr}
    if isinstance(value, Mapping):
        return {key: plain(item) for key, item in value.items()}
    if isinstance(value, list | tuple):
        return [plain(item) for item in value]
    if isinstance(value, Decimal):
        return decimals.text(value)
    return str(value) if isinstance(value, Fraction) else value
