"""What a checked certificate says about dwell times. Every reported bound comes from here."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from decimal import Decimal
from fractions import Fraction
from typing import Any

from .encoding import Json, claims_of
from .jordan import read_jordan
from .outcome import Outcome
from .quantities import Bounds, Decay, Envelope, Time, read_bounds, read_decay, read_time, real, rounded
from .rules import Rules, read_rules
from .witness import Signal, Witness, read_signals

MEAN_STAY_DIGITS = 8


@dataclass(frozen=True, kw_only=True)
class Facts:
    dwell_time: Time | None = None
    lower_bound: Time | None = None
    optimal: bool = False
    decay: Decay | None = None
    witness: Witness | None = None
    unstable_mode: str | None = None
    rate: Decimal | None = None
    cycle_ratio: Bounds | None = None
    critical_cycle: tuple[str, ...] | None = None
    average_dwell_time: Decimal | None = None
    dwell_times: Mapping[str, Time] | None = field(default=None, hash=False)
    average_dwell_times: Mapping[str, Decimal] | None = field(default=None, hash=False)
    no_dwell_time: bool = False
    average_lower_bound: Decimal | None = None
    average_witness: Witness | None = None
    average_envelope: Envelope | None = None
    average_envelope_by_mode: Envelope | None = None
    in_seconds: Mapping[str, Decimal] | None = field(default=None, hash=False)
    exact_ratio: bool = False  # whether `cycle_ratio` is that of the exact Jordan bases, not just of the stored ones
    jordan_residuals: Mapping[str, Decimal] | None = field(default=None, hash=False)
    checked_blocks: Mapping[str, tuple[int, ...]] = field(default_factory=dict, repr=False, hash=False)
    rules: Rules = field(default=Rules(), repr=False)


def dwell_bracket(facts: Facts, average: bool) -> tuple[Time | None, Time | None]:
    """The ends of the minimum dwell time, or of the average one."""
    return (facts.average_lower_bound, facts.average_dwell_time) if average else (facts.lower_bound, facts.dwell_time)


def dwell_outcome(facts: Facts, average: bool) -> Outcome:
    if average:
        return Outcome.of(proved=facts.average_dwell_time is not None, disproved=facts.unstable_mode is not None)
    return Outcome.of(proved=facts.dwell_time is not None, disproved=facts.no_dwell_time)


def read_facts(document: Json, infer: bool = True, rate: Fraction | None = None, average: bool = True) -> Facts:
    """The facts about decay at this `rate`. By default it is 1, or the one that the certificate's signals refute.

    Where switching is free, it is inferred that any average dwell time will do, unless `infer` is False.
    Without `average`, the lower end of the average dwell time is left out.
    """
    rules = read_rules(document["problem"])
    signals = [signal for signal in read_signals(document) if signal.unbounded is None]
    if rate is None:
        rate = min(max((s.rate for s in signals if s.refutes(s.rate)), default=Fraction(1)), Fraction(1))
    signals = [signal for signal in signals if signal.refutes(rate)]
    jordan = read_jordan(document)
    facts = Facts(
        rules=rules,
        rate=None if rate == 1 else real(rate, up=False),
        exact_ratio=jordan.cycle_ratio is not None,
        jordan_residuals=jordan.residuals or None,
        checked_blocks=jordan.blocks,
    )
    facts = _with_cycle_ratio(facts, [jordan.cycle_ratio] if jordan.cycle_ratio else claims_of(document, "cycle-ratio"))
    minima = [claim for claim in claims_of(document, "minimum-dwell-time") if Fraction(claim["decay"]["rate"]) <= rate]
    facts = _with_dwell_times(facts, minima)
    facts = _with_lower_bound(facts, signals)
    averages = [claim for claim in claims_of(document, "average-dwell-time") if Fraction(claim["rate"]) <= rate]
    facts = _with_averages(facts, averages)
    if infer and facts.dwell_time == rules.least_dwell_time and not rules.has_automaton:
        facts = _with_any_average(facts)
    if average and not rules.has_automaton and facts.unstable_mode is None:
        facts = _with_average_lower_bound(facts, signals)
    return replace(
        facts,
        optimal=facts.dwell_time is not None and facts.dwell_time == facts.lower_bound,
        in_seconds=rules.in_seconds(
            at_most={"dwell_time": facts.dwell_time, "average_dwell_time": facts.average_dwell_time},
            at_least={"lower_bound": facts.lower_bound, "average_lower_bound": facts.average_lower_bound},
        ),
    )


def with_time_for_each_mode(facts: Facts) -> Facts:
    """Where no mode's dwell time could be lowered alone, each has the common one."""
    if facts.dwell_time is None or facts.dwell_times is not None:
        return facts
    return replace(facts, dwell_times=dict.fromkeys(facts.rules.free_modes, facts.dwell_time))


def shown_weights(document: Json) -> Json | None:
    """The gains and losses behind the cycle ratio, or else the first that the certificate has."""
    indices = [claim["proof"]["weights"] for claim in claims_of(document, "cycle-ratio")]
    return document["weights"][(indices or [0])[0]] if document["weights"] else None


def _least(claims: list[Json], key: str, by_mode: bool) -> Json | None:
    """Of the claims with one time, or of those with one for each mode, the first whose times sum to the least."""

    def total(claim: Json) -> Fraction | int:
        return sum(map(Fraction, claim[key].values())) if by_mode else Fraction(claim[key])

    return min((claim for claim in claims if isinstance(claim[key], dict) == by_mode), key=total, default=None)


def _with_cycle_ratio(facts: Facts, claims: list[Json]) -> Facts:
    if not claims:
        return facts
    return replace(facts, cycle_ratio=read_bounds(claims[0]), critical_cycle=tuple(claims[0]["cycle"]))


def _with_dwell_times(facts: Facts, claims: list[Json]) -> Facts:
    free = facts.rules.free_modes
    if claims and not free:  # the claim's dwell time concerns no mode, so the least is as good
        return replace(facts, dwell_time=facts.rules.least_dwell_time, decay=read_decay(claims[0]["decay"]))
    if common := _least(claims, "dwell_time", by_mode=False):
        facts = replace(facts, dwell_time=read_time(common["dwell_time"], up=True), decay=read_decay(common["decay"]))
    if each := _least(claims, "dwell_time", by_mode=True):
        times = {name: read_time(each["dwell_time"][name], up=True) for name in free}
        # The envelope must hold for every dwell time that is reported, and that of the shorter ones does.
        if facts.dwell_time is None or max(times.values()) <= facts.dwell_time:
            facts = replace(facts, dwell_times=times, decay=read_decay(each["decay"]))
    return facts


def _with_lower_bound(facts: Facts, signals: list[Signal]) -> Facts:
    rules = facts.rules
    if not signals:
        return replace(facts, lower_bound=rules.least_dwell_time)
    free = set(rules.free_modes)
    for signal in signals:
        if not signal.switches:
            mode, _, _ = next(signal.stays())
            return replace(facts, witness=signal.witness(), no_dwell_time=True, unstable_mode=mode)
    for signal in signals:
        if not signal.lengths_in(free):  # no dwell time can forbid it
            return replace(facts, witness=signal.witness(), no_dwell_time=True)
    best = max(signals, key=lambda signal: min(signal.lengths_in(free)))
    shortest = min(best.lengths_in(free))
    lower_bound = real(shortest, up=False) if rules.continuous else int(shortest) + 1
    return replace(facts, witness=best.witness(), lower_bound=lower_bound)


def _with_averages(facts: Facts, claims: list[Json]) -> Facts:
    if common := _least(claims, "average_dwell_time", by_mode=False):
        time = real(common["average_dwell_time"], up=True)
        facts = replace(facts, average_dwell_time=time, average_envelope=read_envelope(common, facts.rules))
    if each := _least(claims, "average_dwell_time", by_mode=True):
        times = _rounded_up(each["average_dwell_time"], facts.rules)
        facts = replace(facts, average_dwell_times=times, average_envelope_by_mode=read_envelope(each, facts.rules))
    return facts


def _with_any_average(facts: Facts) -> Facts:
    """The envelope of free switching is one in which a switch has no price."""
    envelope = Envelope(facts.decay.overshoot, facts.decay.rate, Decimal(1)) if facts.decay else None
    facts = replace(facts, average_dwell_time=Decimal(0), average_envelope=envelope)
    if facts.average_dwell_times is None:
        return facts
    zeros = dict.fromkeys(facts.rules.names, Decimal(0))
    return replace(facts, average_dwell_times=zeros, average_envelope_by_mode=None)


def _with_average_lower_bound(facts: Facts, signals: list[Signal]) -> Facts:
    if not signals:
        return replace(facts, average_lower_bound=Decimal(0))
    best = max(signals, key=Signal.mean_stay)
    mean = rounded(best.mean_stay(), up=False, digits=MEAN_STAY_DIGITS)
    return replace(facts, average_lower_bound=mean, average_witness=best.witness())


def read_envelope(claim: Json, rules: Rules) -> Envelope | None:
    """A proof by potentials states none."""
    if "envelope" not in claim:
        return None
    return Envelope(*(_rounded_up(claim["envelope"][key], rules) for key in ("overshoot", "rate", "price")))


def _rounded_up(value: Any, rules: Rules) -> Any:
    """One number, or one for each mode."""
    if isinstance(value, dict):
        return {name: real(value[name], up=True) for name in rules.names}
    return real(value, up=True)
