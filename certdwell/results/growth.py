"""What a checked certificate says about the worst rate of growth."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from decimal import Decimal
from fractions import Fraction
from typing import Any

from .encoding import Json, claims_of
from .outcome import Outcome
from .quantities import Decay, Time, read_decay, read_time, real
from .rules import Rules, read_rules
from .witness import Witness, read_signals


@dataclass(frozen=True, kw_only=True)
class GrowthFacts:
    lower: Decimal | None = None
    upper: Decimal | None = None
    stable: bool | None = None
    witness: Witness | None = None
    envelope: Decay | None = None
    at_dwell_time: Time | Mapping[str, Time] | None = field(default=None, hash=False)
    rules: Rules = field(default=Rules(), repr=False)


def growth_outcome(facts: GrowthFacts) -> Outcome:
    """A bracket is an answer, above 1 too."""
    return Outcome.of(proved=facts.upper is not None, disproved=False)


def read_growth(document: Json, dwell_time: Any = None) -> GrowthFacts:
    """The bracket at a dwell time, written as in a claim. By default it is that of the claim with the least rate."""
    rules = read_rules(document["problem"])
    claims = sorted(claims_of(document, "growth-rate"), key=lambda claim: Fraction(claim["envelope"]["rate"]))
    if dwell_time is None:
        dwell_time = claims[0]["dwell_time"] if claims and rules.free_modes else "0" if rules.continuous else 1
    dwell = _by_mode(dwell_time, rules)
    proofs = [claim for claim in claims if _covers(_by_mode(claim["dwell_time"], rules), dwell)]
    envelope = read_decay(proofs[0]["envelope"]) if proofs else None
    signals = [signal for signal in read_signals(document) if signal.obeys(dwell)]
    best = max(signals, key=lambda signal: signal.rate, default=None)
    lower = Decimal(0) if best is None else real(best.rate, up=False)
    upper = None if envelope is None else envelope.rate
    at_dwell_time: Time | dict[str, Time]
    if isinstance(dwell_time, dict):
        at_dwell_time = {name: read_time(dwell_time[name], up=True) for name in rules.free_modes}
    else:
        at_dwell_time = read_time(dwell_time, up=True)
    return GrowthFacts(
        lower=lower,
        upper=upper,
        stable=_stable(lower, upper),
        witness=None if best is None else best.witness(),
        envelope=envelope,
        at_dwell_time=at_dwell_time,
        rules=rules,
    )


def _by_mode(dwell_time: Any, rules: Rules) -> dict[str, Fraction]:
    if isinstance(dwell_time, dict):
        return {name: Fraction(dwell_time[name]) for name in rules.free_modes}
    return dict.fromkeys(rules.free_modes, Fraction(dwell_time))


def _covers(proved: Mapping[str, Fraction], asked: Mapping[str, Fraction]) -> bool:
    """Shorter dwell times admit more signals."""
    return all(proved[name] <= time for name, time in asked.items())


def _stable(lower: Decimal, upper: Decimal | None) -> bool | None:
    if lower >= 1:
        return False
    return True if upper is not None and upper < 1 else None
