"""What a checked certificate says about the longest safe stay in one mode."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from decimal import Decimal
from fractions import Fraction

from .encoding import Json, claims_of
from .outcome import Outcome
from .quantities import Decay, Time, read_decay, read_time, real, within_gap
from .rules import Rules, read_rules
from .witness import Signal, Witness, read_signals


@dataclass(frozen=True, kw_only=True)
class LongestFacts:
    mode: str | None = None
    longest_stay: Time | None = None
    upper_bound: Time | None = None
    optimal: bool = False
    every_length_safe: bool = False
    no_length_safe: bool = False
    decay: Decay | None = None
    witness: Witness | None = None
    in_seconds: Mapping[str, Decimal] | None = field(default=None, hash=False)
    rules: Rules = field(default=Rules(), repr=False)


def longest_outcome(facts: LongestFacts) -> Outcome:
    return Outcome.of(proved=facts.every_length_safe or facts.longest_stay is not None, disproved=facts.no_length_safe)


def is_closed(facts: LongestFacts, gap: Fraction) -> bool:
    return facts.optimal or within_gap(facts.longest_stay, facts.upper_bound, gap)


def held_mode(document: Json) -> str | None:
    """The mode whose longest stay the certificate is about, if there is one."""
    modes = [claim["mode"] for claim in claims_of(document, "longest-stay")]
    modes += [signal.unbounded for signal in read_signals(document) if signal.unbounded is not None]
    return modes[0] if modes else None


def read_longest(document: Json, mode: str) -> LongestFacts:
    rules = read_rules(document["problem"])
    claims = [claim for claim in claims_of(document, "longest-stay") if claim["mode"] == mode]
    signals = [
        signal for signal in read_signals(document) if signal.unbounded in (None, mode) and signal.refutes(Fraction(1))
    ]
    facts = _with_safe_stay(LongestFacts(mode=mode, rules=rules), claims)
    facts = _with_upper_bound(facts, mode, signals)
    meet = facts.longest_stay is not None and facts.longest_stay == facts.upper_bound
    return replace(
        facts,
        optimal=meet or facts.every_length_safe,
        in_seconds=rules.in_seconds(
            at_least={"longest_stay": facts.longest_stay}, at_most={"upper_bound": facts.upper_bound}
        ),
    )


def _with_safe_stay(facts: LongestFacts, claims: list[Json]) -> LongestFacts:
    for claim in claims:
        if claim["longest"] is None:
            return replace(facts, every_length_safe=True, decay=read_decay(claim["decay"]))
    if not claims:
        return facts
    best = max(claims, key=lambda claim: Fraction(claim["longest"]))
    return replace(facts, longest_stay=read_time(best["longest"], up=False), decay=read_decay(best["decay"]))


def _with_upper_bound(facts: LongestFacts, mode: str, signals: list[Signal]) -> LongestFacts:
    def needed(signal: Signal) -> Fraction:
        """The upper end from which the window admits the signal."""
        return max(signal.lengths_in({mode}), default=Fraction(0))

    # Staying in the mode for ever shows only that the window needs some upper end.
    leaving = [signal for signal in signals if signal.switches or not signal.lengths_in({mode})]
    if not leaving:
        return replace(facts, witness=signals[0].witness()) if signals else facts
    best = min(leaving, key=needed)
    if needed(best) <= facts.rules.shortest_stay(mode):
        return replace(facts, witness=best.witness(), no_length_safe=True)
    upper_bound = real(needed(best), up=True) if facts.rules.continuous else int(needed(best)) - 1
    return replace(facts, witness=best.witness(), upper_bound=upper_bound)
