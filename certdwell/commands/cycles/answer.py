"""The result of `cycles`."""

from dataclasses import dataclass, field
from decimal import Decimal
from fractions import Fraction
from typing import Any

from ...numerics import decimals
from ...results import wording
from ...results.answers import Answer
from ...results.facts import Bounds, Time
from ...results.outcome import Outcome


@dataclass(frozen=True)
class Ranked:
    ratio: Fraction | Decimal
    cycle: tuple[Any, ...]
    arcs: tuple[int, ...]  # positions in the list of arcs or switches, which tell parallel arcs apart
    dwell_time: Time | None = None


@dataclass(frozen=True)
class Switch:
    source: str
    target: str
    gain: Bounds
    loss: Bounds


@dataclass(frozen=True, kw_only=True)
class Cycles(Answer):
    """For a plain graph `ratio` is exact. For a system it is a proved upper bound, within rounding of the truth."""

    measure: str
    ratio: Fraction | Decimal | None = None
    cycle: tuple[Any, ...] | None = None
    cycles: tuple[Ranked, ...] = ()
    switches: tuple[Switch, ...] | None = None
    verdict: str | None = None
    unstable_mode: str | None = None
    notes: tuple[str, ...] = ()
    settled: bool = field(default=True, repr=False)

    def _outcome(self) -> Outcome:
        if self.verdict is not None:
            return Outcome.of_verdict(self.verdict)
        return Outcome.of(proved=self.settled, disproved=self.unstable_mode is not None)

    def __str__(self) -> str:
        def value(ratio: Fraction | Decimal) -> str:
            near = wording.short(ratio, up=True)
            return (
                near if isinstance(ratio, Decimal) or near == str(ratio) else f"{ratio} ≈ {decimals.nearest(ratio, 10)}"
            )

        def loop(cycle: tuple[Any, ...]) -> str:
            return wording.loop(list(map(str, cycle)))

        if self.ratio is None or self.cycle is None:
            lines = [
                "The graph has no cycle"
                if self.settled and not self.unstable_mode
                else "There is no cycle ratio to show"
            ]
        else:
            lines = [f"{self.measure.capitalize()}: {value(self.ratio)} on {loop(self.cycle)}"]
        if self.switches is not None and self.cycles or len(self.cycles) > 1:
            timed = self.cycles[0].dwell_time is not None
            lines += [
                "Cycles in order:",
                *wording.table(
                    ["cycle", self.measure.rpartition(" ")[2], *["dwell time"] * timed],
                    [
                        [
                            loop(row.cycle),
                            value(row.ratio),
                            *([] if row.dwell_time is None else [wording.number(row.dwell_time)]),
                        ]
                        for row in self.cycles
                    ],
                ),
            ]
        if self.switches:
            lines += [
                "Switches (gain rounded up, loss rounded down):",
                *wording.table(
                    ["switch", "gain", "loss"],
                    [
                        [
                            f"{s.source} → {s.target}",
                            wording.short(s.gain.upper, up=True, digits=7),
                            wording.short(s.loss.lower, up=False, digits=7),
                        ]
                        for s in self.switches
                    ],
                ),
            ]
        return "\n".join([*lines, *self.notes])
