"""The longest safe stay in words."""

from fractions import Fraction

from ..longest import LongestFacts
from ..witness import Witness
from .envelopes import envelope
from .layout import closure, duration, number, seconds, sides, windows
from .signals import member, signal


def headline(facts: LongestFacts, gap: Fraction | None = None) -> str:
    subject = f"Longest safe stay in {facts.mode}"
    if facts.no_length_safe:
        return f"No stay in {facts.mode} is safe: a signal that is not stable {_excuse(facts)}"
    if facts.every_length_safe:
        return f"{subject}: no limit, every length is safe"
    if facts.longest_stay is None:
        limit = "" if facts.upper_bound is None else f"; the longest is {_upper_end(facts)}"
        return f"No stay in {facts.mode} was proved to be safe{limit}"
    if facts.optimal:
        return f"{subject}: {duration(facts.longest_stay)} (optimal)"
    lower_end = f"{subject}: at least {duration(facts.longest_stay)}"
    if facts.upper_bound is None:
        return lower_end
    return f"{lower_end}, and {_upper_end(facts)}{closure(facts.longest_stay, facts.upper_bound, gap)}"


def details(facts: LongestFacts) -> list[str]:
    rows = []
    if facts.decay:
        safe = "any length" if facts.longest_stay is None else f"up to {number(facts.longest_stay)}"
        rows.append((f"{safe} is safe", envelope(facts.decay)))
    if facts.witness:
        rows.append((_unsafe(facts, facts.witness), signal(facts.witness)))
    lines = sides(rows)
    if facts.witness:
        lines += member(facts.witness)
    lines += seconds(facts.in_seconds)
    if facts.mode is not None and facts.mode in facts.rules.windows:
        lines.append(f"Each stay in {facts.mode} lasts at least {duration(facts.rules.window(facts.mode)[0])}")
    if others := windows(facts.rules, leave_out=facts.mode):
        lines.append(f"Windows of the other modes: {others}")
    return lines


def _stays_in_mode(facts: LongestFacts) -> list[str]:
    blocks = facts.witness.blocks if facts.witness else ()
    times = sorted(time for block in blocks for mode, time in block.stays if mode == facts.mode)
    return [number(time) for time in times]


def _excuse(facts: LongestFacts) -> str:
    return "makes only the shortest stays in it" if _stays_in_mode(facts) else "avoids it altogether"


def _upper_end(facts: LongestFacts) -> str:
    relation = "less than" if facts.rules.continuous else "at most"
    return f"{relation} {number(facts.upper_bound or 0)}"


def _unsafe(facts: LongestFacts, witness: Witness) -> str:
    stays = _stays_in_mode(facts)
    if not stays:
        return "without it"
    if not witness.switches:
        return "for ever is not"
    if facts.rules.continuous and facts.upper_bound is not None:  # the witness's own stays are rounded down
        return f"up to {number(facts.upper_bound)} is not"
    return f"up to {stays[-1]} is not"
