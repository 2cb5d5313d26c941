"""What a checked certificate says, as plain values. Every reported bound comes from here."""

import dataclasses
from collections.abc import Mapping
from dataclasses import dataclass
from decimal import Decimal
from fractions import Fraction
from typing import Any

from ..numerics import decimals
from .encoding import Json

Time = int | Decimal  # steps, or a length of continuous time


@dataclass(frozen=True)
class Bounds:
    lower: Decimal
    upper: Decimal


@dataclass(frozen=True)
class Decay:
    """|x(t)| <= overshoot * rate^t * |x(0)| in the Euclidean norm, if the first stay too lasts the dwell time."""

    overshoot: Decimal
    rate: Decimal


@dataclass(frozen=True)
class Witness:
    """A periodic signal that grows by at least `growth` per period, against rate^t if a rate is required."""

    stays: tuple[tuple[str, Time], ...]
    growth: Decimal
    #: With uncertain entries, the matrices in the boxes for which it grows.
    member: Mapping[str, tuple[tuple[str, ...], ...]] | None = None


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
    dwell_times: Mapping[str, Time] | None = None
    average_dwell_times: Mapping[str, Decimal] | None = None


def real(text: str | int, up: bool) -> Decimal:
    """A certificate's number as a decimal; a fraction is rounded in the safe direction."""
    if "/" not in str(text):
        return Decimal(text)
    return (decimals.round_up if up else decimals.round_down)(Fraction(text), 40)


def read_witness(problem: Json, claim: Json) -> Witness:
    def moved(entry: str, offset: str) -> str:
        centre = entry.partition(" +- ")[0]
        try:
            return decimals.text(Fraction(centre) + Fraction(offset))
        except ValueError:
            return f"{centre}+({offset})"

    member = None
    if any(" +- " in x for rows in problem["modes"].values() for row in rows for x in row):
        size = len(next(iter(problem["modes"].values())))
        member = {
            name: tuple(
                tuple(map(moved, *pair))
                for pair in zip(problem["modes"][name], claim["offsets"].get(name, [["0"] * size] * size), strict=True)
            )
            for name in dict(claim["signal"])
        }
    return Witness(
        tuple((mode, time if isinstance(time, int) else real(time, up=False)) for mode, time in claim["signal"]),
        real(claim["growth"], up=False),
        member,
    )


def read_facts(document: Json, infer: bool = True) -> Facts:
    """If a signal refutes only a decay rate, all facts are about that rate.

    Where switching is free, it is inferred that any average dwell time will do, unless `infer` is False.
    """
    problem, claims = document["problem"], document["claims"]
    continuous = "time" in problem
    signals = [claim for claim in claims if claim["kind"] == "periodic-signal"]
    rate = max((Fraction(claim["rate"]) for claim in signals), default=Fraction(1))
    found: dict[str, Any] = {
        "lower_bound": Decimal(0) if continuous else 1,
        "rate": None if rate == 1 else real(decimals.text(rate), up=False),
    }

    def time(value: Any) -> Time:
        return value if isinstance(value, int) else real(value, up=True)

    def keep(key: str, value: Any, **beside: Any) -> None:
        def size(times: Any) -> Fraction:
            return sum(map(Fraction, times.values()), Fraction(0)) if isinstance(times, dict) else Fraction(times)

        if key not in found or size(value) < size(found[key]):
            found.update({key: value}, **beside)

    for claim in claims:
        if claim["kind"] == "cycle-ratio" and "cycle_ratio" not in found:
            found.update(
                cycle_ratio=Bounds(real(claim["lower"], up=False), real(claim["upper"], up=True)),
                critical_cycle=tuple(claim["cycle"]),
            )
        elif claim["kind"] == "minimum-dwell-time" and Fraction(claim["decay"]["rate"]) <= rate:
            value = claim["dwell_time"]
            decay = Decay(*(real(claim["decay"][key], up=True) for key in ("overshoot", "rate")))
            if isinstance(value, dict):
                keep("dwell_times", {name: time(value[name]) for name in problem["modes"]}, per_mode_decay=decay)
            else:
                keep("dwell_time", time(value), decay=decay)
        elif claim["kind"] == "average-dwell-time" and Fraction(claim["rate"]) <= rate:
            value = claim["average_dwell_time"]
            if isinstance(value, dict):
                keep("average_dwell_times", {name: time(value[name]) for name in problem["modes"]})
            else:
                keep("average_dwell_time", time(value))
    if "dwell_times" in found:
        # The envelope must hold for every dwell time that is reported, and that of the shorter ones does.
        decay, longest = found.pop("per_mode_decay"), max(found["dwell_times"].values())
        if longest <= found.get("dwell_time", longest):
            found["decay"] = decay
        else:
            del found["dwell_times"]
    witnesses = [read_witness(problem, claim) for claim in signals if Fraction(claim["rate"]) == rate]
    if witnesses:
        best = found["witness"] = max(witnesses, key=lambda w: (len(w.stays) == 1, min(t for _, t in w.stays)))
        shortest = min(t for _, t in best.stays)
        found.update(
            {"unstable_mode": best.stays[0][0], "lower_bound": None}
            if len(best.stays) == 1
            else {"lower_bound": shortest if continuous else shortest + 1}
        )
    if infer and found.get("dwell_time") == 1 and not continuous:
        found["average_dwell_time"] = Decimal(0)
        if "average_dwell_times" in found:
            found["average_dwell_times"] = dict.fromkeys(problem["modes"], Decimal(0))
    return Facts(optimal="dwell_time" in found and found["dwell_time"] == found["lower_bound"], **found)


def shown_weights(document: Json) -> Json | None:
    """The gains and losses behind the cycle ratio, or else the first that the certificate has."""
    indices = [claim["proof"]["weights"] for claim in document["claims"] if claim["kind"] == "cycle-ratio"]
    return document["weights"][(indices or [0])[0]] if document["weights"] else None


def plain(value: Any) -> Any:
    """A result as JSON values: real numbers become strings, and fields kept out of its repr are left out."""
    if dataclasses.is_dataclass(value):
        return {field.name: plain(getattr(value, field.name)) for field in dataclasses.fields(value) if field.repr}
    if isinstance(value, Mapping):
        return {key: plain(item) for key, item in value.items()}
    if isinstance(value, list | tuple):
        return list(map(plain, value))
    return decimals.text(value) if isinstance(value, Decimal) else str(value) if isinstance(value, Fraction) else value
