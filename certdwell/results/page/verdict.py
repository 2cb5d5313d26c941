"""The answer at the top of the page, in the words of the commands."""

import re
from collections.abc import Sequence
from typing import NamedTuple

from .. import wording
from ..facts import Facts
from ..growth import GrowthFacts
from ..question import AnyFacts
from ..shown import is_about_average
from ..wording import dwell

COLUMN_GAP = re.compile(r"(?<=\S) {3,}")  # between the end of a bracket and its reason, in a terminal


class Verdict(NamedTuple):
    title: str
    lines: Sequence[str]
    tone: str  # "positive", "negative" or "open"


def verdict_of(facts: AnyFacts, first_claim: str) -> Verdict:
    """`first_claim` is the checker's statement of it, for a certificate that answers none of the questions."""
    title, lines = wording.headline(facts), wording.details(facts)
    if isinstance(facts, Facts) and is_about_average(facts):
        title, lines = dwell.average_headline(facts), dwell.average_details(facts)
        if facts.average_dwell_time is None:
            title = "Average dwell times that are enough, by mode"
    elif isinstance(facts, Facts) and not (facts.decay or facts.no_dwell_time):
        title = _refutation(facts) if facts.witness else first_claim.partition(": ")[0].rstrip(".")
    return Verdict(title, [COLUMN_GAP.sub(": ", line, count=1) for line in lines], _tone(facts))


def _refutation(facts: Facts) -> str:
    """The certificate does not say which of the two was asked, and its signal refutes both."""
    goal = f" for decay rate {wording.number(facts.rate)}" if facts.rate else ""
    refuted = (facts.lower_bound or 0) - (0 if facts.rules.continuous else 1)
    title = f"Minimum dwell time {wording.number(refuted)} is not enough{goal}"
    if facts.average_lower_bound is None:
        return title
    return f"{title}, nor is average dwell time {wording.number(facts.average_lower_bound)}"


def _tone(facts: AnyFacts) -> str:
    if isinstance(facts, GrowthFacts):
        return {True: "positive", False: "negative", None: "open"}[facts.stable]
    if facts.decay is not None or is_about_average(facts):
        return "positive"
    return "open" if facts.witness is None else "negative"
