"""Facts in words: the answer first, in the user's own mode names."""

from fractions import Fraction

from ..facts import Facts
from ..growth import GrowthFacts
from ..question import AnyFacts
from . import dwell, growth, longest
from .envelopes import envelope
from .layout import by_mode, duration, loop, number, short, table
from .signals import member, period, signal

__all__ = [
    "by_mode",
    "details",
    "duration",
    "envelope",
    "headline",
    "loop",
    "member",
    "number",
    "period",
    "short",
    "signal",
    "table",
]


def headline(facts: AnyFacts, gap: Fraction | None = None) -> str:
    """The answer in one line. It says so if its bracket is closed to the `gap`."""
    if isinstance(facts, Facts):
        return dwell.headline(facts, gap)
    return growth.headline(facts, gap) if isinstance(facts, GrowthFacts) else longest.headline(facts, gap)


def details(facts: AnyFacts) -> list[str]:
    """The lines under the headline."""
    if isinstance(facts, Facts):
        return dwell.details(facts)
    return growth.details(facts) if isinstance(facts, GrowthFacts) else longest.details(facts)
