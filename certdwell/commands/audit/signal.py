"""Whether a given switching signal obeys the graph and a dwell time."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from decimal import Decimal
from fractions import Fraction

from ...model.system import SwitchedSystem
from ...numerics import decimals
from ...readers.signal_file import Stay
from ...results import wording
from ...results.facts import Time, real


@dataclass(frozen=True)
class Violation:
    """The first switch that breaks a rule. Time counts from 0, so `time` is when `target` would begin."""

    rule: str  # "graph" or "dwell time"
    time: Time
    mode: str
    target: str
    stay: Time

    def __str__(self) -> str:
        unit = "step" if isinstance(self.time, int) else "time"
        switch = f"at {unit} {wording.number(self.time)} the switch {self.mode} → {self.target}"
        if self.rule == "graph":
            return f"{switch} is not allowed by the graph"
        return f"{switch} comes after only {wording.duration(self.stay)} in {self.mode}"


def first_violation(
    system: SwitchedSystem, stays: Sequence[Stay], dwell: Mapping[str, Fraction | int]
) -> Violation | None:
    """The last stay may be cut short, since the signal may go on."""

    def shown(time: Fraction) -> int | Decimal:
        return int(time) if system.time == "discrete" else real(decimals.text(time), up=False)

    edges, now = set(system.edges), Fraction(0)
    for (mode, time), (target, _) in zip(stays, stays[1:], strict=False):
        now += time
        if (mode, target) not in edges or time < dwell.get(mode, 0):
            return Violation(
                "dwell time" if (mode, target) in edges else "graph", shown(now), mode, target, shown(time)
            )
    return None
