"""Dwell times in words."""

from fractions import Fraction

from ...errors import listed
from ..facts import Facts
from ..quantities import Bounds, Time
from ..witness import Witness
from .envelopes import envelope
from .layout import by_mode, closure, duration, loop, number, seconds, short, sides, windows
from .signals import member, signal

JORDAN_BOUND = "Jordan bound"
RATIO_DIGITS = 10


def headline(facts: Facts, gap: Fraction | None = None) -> str:
    goal = _goal(facts)
    if facts.no_dwell_time:
        return f"No dwell time exists{goal}: {_obstacle(facts)}"
    if facts.dwell_time is not None and facts.optimal:
        return f"Minimum dwell time{goal}: {duration(facts.dwell_time)} (optimal)"
    if facts.dwell_time is not None:
        upper_end = f"Minimum dwell time{goal}: at most {duration(facts.dwell_time)}"
        if not facts.witness or not facts.lower_bound:
            return upper_end
        relation = "more than" if facts.rules.continuous else "at least"
        closed = closure(facts.lower_bound, facts.dwell_time, gap)
        return f"{upper_end}, and {relation} {number(facts.lower_bound)}{closed}"
    if facts.dwell_times:
        return f"Minimum dwell times{goal} that are enough: {by_mode(facts.dwell_times)}"
    if not facts.rules.free_modes:
        return f"Undecided{goal}: the admissible signals were not proved to be stable, nor was one found to grow"
    return f"No minimum dwell time{goal} was proved to be enough"


def details(facts: Facts, bound: str = JORDAN_BOUND) -> list[str]:
    """The lines under the headline. `bound` names what the cycle ratio gives."""
    lines = minimum_lines(facts)
    if facts.average_dwell_time is not None:
        verdict = f"{number(facts.average_dwell_time)} is enough" if facts.average_dwell_time else "any will do"
        lines.append(f"Average dwell time: {verdict}")
    return [*lines, *_averages_by_mode(facts), *context_lines(facts, bound)]


def average_headline(facts: Facts, gap: Fraction | None = None) -> str:
    goal = _goal(facts)
    if facts.unstable_mode is not None:
        return f"No average dwell time exists{goal}: {_obstacle(facts)}"
    if facts.average_dwell_time is None:
        return f"No average dwell time{goal} was proved to be enough"
    if not facts.average_dwell_time:
        return f"Average dwell time{goal}: 0, so any will do (optimal)"
    upper_end = f"Average dwell time{goal}: at most {number(facts.average_dwell_time)}"
    if not facts.average_lower_bound:
        return upper_end
    closed = closure(facts.average_lower_bound, facts.average_dwell_time, gap)
    return f"{upper_end}, and more than {number(facts.average_lower_bound)}{closed}"


def average_details(facts: Facts) -> list[str]:
    """The lines under the headline of the average dwell time."""
    if facts.unstable_mode is not None:
        return details(facts)
    rows = []
    if facts.average_dwell_time is not None:
        reason = envelope(facts.average_envelope) if facts.average_envelope else "by gains, losses and potentials"
        rows.append((f"{number(facts.average_dwell_time)} is enough", reason))
    if facts.average_witness and facts.average_lower_bound is not None:
        rows.append((_not_enough(facts.average_lower_bound, alone=not rows), signal(facts.average_witness)))
    lines = sides(rows)
    if facts.average_witness:
        lines += member(facts.average_witness)
    lines += _averages_by_mode(facts)
    if facts.dwell_time is not None or facts.no_dwell_time:
        lines += [headline(facts), *minimum_lines(facts)]
    return [*lines, *context_lines(facts, JORDAN_BOUND)]


def minimum_lines(facts: Facts) -> list[str]:
    rows = []
    if facts.dwell_time is not None and facts.decay:
        rows.append((f"{number(facts.dwell_time)} is enough", envelope(facts.decay)))
    if facts.witness:
        rows.append((_refuted(facts, facts.witness, alone=not rows), signal(facts.witness)))
    lines = sides(rows)
    if facts.witness:
        lines += member(facts.witness)
    if facts.dwell_times and facts.dwell_time is not None:
        lines.append(f"Minimum dwell time per mode: {by_mode(facts.dwell_times)}")
    return lines


def context_lines(facts: Facts, bound: str) -> list[str]:
    """The times in seconds, the signals that are meant, and the cycle ratio."""
    rules, lines = facts.rules, seconds(facts.in_seconds)
    if rules.has_automaton:
        lines.append("Admissible signals: the paths of the automaton")
    elif rules.windows:
        rest = f"the dwell time concerns {listed(rules.free_modes)}" if rules.free_modes else "every mode has one"
        lines.append(f"Windows: {windows(rules)}; {rest}")
    if facts.cycle_ratio and facts.critical_cycle:
        # Theorem 1 takes the ratio to a number of steps only for plain stability, with a dwell time in every mode.
        counts_steps = not (rules.continuous or facts.rate or rules.windows or facts.no_dwell_time)
        steps = f"{duration(int(facts.cycle_ratio.upper) + 1)}, " if counts_steps else ""
        lines.append(f"{bound}: {steps}cycle ratio {_ratio(facts.cycle_ratio)} on {loop(facts.critical_cycle)}")
    return lines


def _goal(facts: Facts) -> str:
    return f" for decay rate {number(facts.rate)}" if facts.rate else ""


def _obstacle(facts: Facts) -> str:
    fault = "too slow" if facts.rate else "not stable"
    if facts.unstable_mode is not None:
        return f"mode {facts.unstable_mode} is {fault}"
    if facts.rules.has_automaton:
        return f"a signal that the automaton allows is {fault}"
    return f"a signal that uses only modes with a window, and keeps to their windows, is {fault}"


def _refuted(facts: Facts, witness: Witness, alone: bool) -> str:
    if facts.no_dwell_time:
        return "repeating it" if witness.switches else "staying in it"
    free = set(facts.rules.free_modes)
    shortest = min(time for block in witness.blocks for mode, time in block.stays if mode in free)
    return _not_enough(shortest, alone)


def _not_enough(time: Time, alone: bool) -> str:
    return f"{number(time)} is not enough" if alone else f"{number(time)} is not"


def _averages_by_mode(facts: Facts) -> list[str]:
    if not facts.average_dwell_times or not any(facts.average_dwell_times.values()):
        return []
    lines = [f"Average dwell time per mode: {by_mode(facts.average_dwell_times)}"]
    if facts.average_envelope_by_mode:
        lines.append(f"  {envelope(facts.average_envelope_by_mode)}")
    return lines


def _ratio(ratio: Bounds) -> str:
    """The leading digits, if both ends share them."""
    digits = max(RATIO_DIGITS, ratio.upper.adjusted() + 2)  # so that no digit before the point is shown as 0
    low = short(ratio.lower, up=False, digits=digits)
    if ratio.lower and low == short(ratio.upper, up=False, digits=digits):
        return f"{low}…"
    return f"from {low} to {short(ratio.upper, up=True, digits=digits)}"
