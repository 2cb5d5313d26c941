"""Proved bounds on the state, in words."""

from collections.abc import Mapping
from decimal import Decimal

from ..quantities import Decay, Envelope
from .layout import READABLE_DIGITS, number, short


def envelope(bound: Decay | Envelope) -> str:
    overshoot = _factor(bound.overshoot)
    if isinstance(bound, Decay):
        return f"every admissible signal has ‖x(t)‖ ≤ {overshoot} · {_rate(bound.rate)}^t · ‖x(0)‖"
    if isinstance(bound.price, Mapping):
        prices = _product({f"switches out of {mode}": _factor(price) for mode, price in bound.price.items()})
    else:
        prices = f"{_factor(bound.price)}^switches"
    if isinstance(bound.rate, Mapping):
        rates = _product({f"time in {mode}": _rate(rate) for mode, rate in bound.rate.items()})
    else:
        rates = f"{_rate(bound.rate)}^t"
    return f"every admissible signal has ‖x(t)‖ ≤ {overshoot} · {prices} · {rates} · ‖x(0)‖"


def _product(bases: Mapping[str, str]) -> str:
    return " · ".join(f"{base}^({exponent})" for exponent, base in bases.items())


def _factor(value: Decimal) -> str:
    return short(value, up=True, digits=READABLE_DIGITS)


def _rate(value: Decimal) -> str:
    """A rate just below 1 keeps the digits that show it to be so."""
    nines = len(number(value)) - len(number(value).lstrip("0.9")) if value < 1 else 0
    return short(value, up=True, digits=READABLE_DIGITS + nines)
