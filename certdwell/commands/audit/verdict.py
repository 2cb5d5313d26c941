"""Whether the claims of a checked certificate settle a given dwell time."""

from collections.abc import Mapping
from fractions import Fraction
from typing import Any

from ...readers.dwell_times import DwellTimes
from ...results.encoding import Json, claims_of
from ...results.rules import read_rules
from ...results.witness import Signal, read_signals


def minimum_evidence(document: Json, times: DwellTimes, rate: Fraction) -> Json | Signal | None:
    """The claim that proves these minimum dwell times, or the signal that refutes them."""
    for signal in read_signals(document):
        if signal.refutes(rate) and signal.obeys(times.by_mode):
            return signal
    return _proof_of_minimum(document, times.by_mode, rate)


def average_evidence(document: Json, times: DwellTimes, rate: Fraction) -> Json | Signal | None:
    """The claim that proves these average dwell times, or the signal that refutes them."""
    for signal in read_signals(document):
        if signal.refutes(rate) and signal.unbounded is None and _keeps_average(signal, times):
            return signal
    for claim in claims_of(document, "average-dwell-time"):
        proved = claim["average_dwell_time"]
        # A signal that keeps an average in each mode keeps the least of them overall, but not the other way round.
        applies = times.common is None or not isinstance(proved, dict)
        if applies and Fraction(claim["rate"]) <= rate and _within(proved, times.by_mode):
            return claim
    rules = read_rules(document["problem"])
    return _proof_of_minimum(document, dict.fromkeys(rules.free_modes, Fraction(rules.least_dwell_time)), rate)


def verdict_of(evidence: Json | Signal | None) -> str:
    if evidence is None:
        return "undecided"
    return "refuted" if isinstance(evidence, Signal) else "confirmed"


def _proof_of_minimum(document: Json, times: Mapping[str, Fraction | int], rate: Fraction) -> Json | None:
    for claim in claims_of(document, "minimum-dwell-time"):
        if Fraction(claim["decay"]["rate"]) <= rate and _within(claim["dwell_time"], times):
            return claim
    return None


def _within(proved: Any, times: Mapping[str, Fraction | int]) -> bool:
    if isinstance(proved, dict):
        return all(Fraction(proved[mode]) <= time for mode, time in times.items())
    return all(Fraction(proved) <= time for time in times.values())


def _keeps_average(signal: Signal, times: DwellTimes) -> bool:
    if not signal.switches:
        return True
    if times.common is not None:
        return signal.mean_stay() >= times.common
    spare = dict.fromkeys(times.by_mode, Fraction(0))
    for mode, length, repeat in signal.stays():
        spare[mode] += repeat * (length - times.by_mode[mode])
    return min(spare.values()) >= 0
