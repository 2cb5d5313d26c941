"""The worst rate of growth in words."""

from collections.abc import Mapping
from fractions import Fraction

from ..growth import GrowthFacts
from .envelopes import envelope
from .layout import by_mode, closure, duration, number, sides, windows
from .signals import member, signal

STABILITY = {True: "stable", False: "not stable", None: "stability is undecided"}


def headline(facts: GrowthFacts, gap: Fraction | None = None) -> str:
    if facts.upper is None and not facts.lower:
        return "No bound on the growth rate was proved"
    lower = number(facts.lower or 0)
    if facts.upper is None:
        bracket = f"at least {lower}, with no upper bound proved"
    else:
        bracket = f"from {lower} to {number(facts.upper)}{closure(facts.lower, facts.upper, gap)}"
    return f"Growth rate: {bracket}; {STABILITY[facts.stable]}"


def details(facts: GrowthFacts) -> list[str]:
    rows = []
    if facts.envelope:
        rows.append((f"at most {number(facts.envelope.rate)}", envelope(facts.envelope)))
    if facts.witness:
        rows.append((f"at least {number(facts.witness.rate)}", signal(facts.witness)))
    lines = sides(rows)
    if facts.witness:
        lines += member(facts.witness)
    unit = "unit of time" if facts.rules.continuous else "step"
    if facts.rules.sample_time is not None:
        unit += f" of {facts.rules.sample_time} s"
    return [*lines, f"The rate is per {unit}, over {_signals(facts)}"]


def _signals(facts: GrowthFacts) -> str:
    rules, dwell = facts.rules, facts.at_dwell_time
    if rules.has_automaton:
        return "the paths of the automaton"
    limits = []
    if isinstance(dwell, Mapping):
        limits.append(f"minimum dwell times {by_mode(dwell)}")
    elif dwell is not None and dwell != rules.least_dwell_time:
        limits.append(f"a minimum dwell time of {duration(dwell)}")
    if rules.windows:
        limits.append(f"the windows {windows(rules)}")
    return "signals with " + " and ".join(limits) if limits else "signals with no dwell time"
