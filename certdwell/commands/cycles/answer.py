"""The result of `cycles`."""

from dataclasses import dataclass, field
from decimal import Decimal
from fractions import Fraction
from typing import Any

from ...numerics import decimals
from ...results import wording
from ...results.answers import UNCHECKED, Answer
from ...results.outcome import Outcome
from ...results.quantities import Bounds, Time

RATIO_DIGITS = 10
WEIGHT_DIGITS = 7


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
    """For a plain graph `ratio` is exact. For a system it is a proved upper bound, within rounding of the truth.

    It is true if the worst cycle was found, or there is none, and any claim that was given is confirmed.
    """

    measure: str
    ratio: Fraction | Decimal | None = None
    cycle: tuple[Any, ...] | None = None
    cycles: tuple[Ranked, ...] = ()
    switches: tuple[Switch, ...] | None = None
    verdict: str | None = None
    unstable_mode: str | None = None
    notes: tuple[str, ...] = ()
    unchecked: tuple[str, ...] = ()
    settled: bool = field(default=True, repr=False)

    def _outcome(self) -> Outcome:
        if self.verdict is not None:
            return Outcome.of_verdict(self.verdict)
        return Outcome.of(proved=self.settled, disproved=self.unstable_mode is not None)

    def __str__(self) -> str:
        return "\n".join([self._headline(), *self._cycle_lines(), *self._switch_lines(), *self.notes])

    def _headline(self) -> str:
        if self.ratio is None or self.cycle is None:
            return "The graph has no cycle" if self.settled else "There is no cycle ratio to show"
        caveat = f" (from the checked gains, but {UNCHECKED})" if "ratio" in self.unchecked else ""
        return f"{self.measure.capitalize()}: {_value(self.ratio)} on {_loop(self.cycle)}{caveat}"

    def _cycle_lines(self) -> list[str]:
        if len(self.cycles) < (1 if self.switches is not None else 2):
            return []
        heads = ["cycle", self.measure.rpartition(" ")[2]]
        if self.cycles[0].dwell_time is not None:
            heads.append("dwell time")
        rows = []
        for row in self.cycles:
            demanded = [] if row.dwell_time is None else [wording.number(row.dwell_time)]
            rows.append([_loop(row.cycle), _value(row.ratio), *demanded])
        lines = ["Cycles in order:", *wording.table(heads, rows)]
        if len(self.cycles) > 1:
            lines.append(f"  The later cycles and their order are {UNCHECKED}.")
        return lines

    def _switch_lines(self) -> list[str]:
        if not self.switches:
            return []
        rows = []
        for switch in self.switches:
            gain = wording.short(switch.gain.upper, up=True, digits=WEIGHT_DIGITS)
            loss = wording.short(switch.loss.lower, up=False, digits=WEIGHT_DIGITS)
            rows.append([f"{switch.source} → {switch.target}", gain, loss])
        return ["Switches (gain rounded up, loss rounded down):", *wording.table(["switch", "gain", "loss"], rows)]


def _value(ratio: Fraction | Decimal) -> str:
    above = wording.short(ratio, up=True, digits=RATIO_DIGITS)
    if isinstance(ratio, Decimal) or above == str(ratio):
        return above
    return f"{ratio} ≈ {decimals.nearest(ratio, RATIO_DIGITS)}"


def _loop(cycle: tuple[Any, ...]) -> str:
    return wording.loop([str(node) for node in cycle])
