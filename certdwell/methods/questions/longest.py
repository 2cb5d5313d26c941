"""The longest safe stay in one mode."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from fractions import Fraction
from typing import Self

from ...checker.strict import MAX_TIME
from ...model.moves.builder import Builder
from ...model.moves.graphs import Graphs
from ...model.moves.plans import short_time
from ...model.moves.regimes import Regime
from ...model.moves.signals import Signal, signal_of
from ...numerics.decimals import text
from ...search.budget import Budget
from ...search.steps import Proof
from ...search.walks import Walk
from ..claims.paths import stated
from ..claims.signals import claim_signal
from ..claims.spelling import time_json
from ..ledger import Ledger
from ..task import Time
from . import AIM
from .dwell import PUSH_SHARE
from .pushing import Axis, push, short_value, witness_of

EVERY_LENGTH = -2 * MAX_TIME  # the score of a proof with no upper end
FOR_EVER = 2 * MAX_TIME  # the score of a signal that never leaves the mode
PROBE_FACTOR = 4
MOST_PROBES = 12
LARGEST_PROVED_GROWTH = 12.0  # the logarithm of that of one stay, if no probe has found a signal that grows


@dataclass(frozen=True)
class LongestStay:
    """Until a signal with stays of finite length grows, longer and longer stays are probed for one."""

    builder: Builder
    ledger: Ledger
    budget: Budget
    gap: Fraction
    mode: int
    seeds: Sequence[Signal] = ()
    #: How many probes have found no growing signal. None while the mode may be safe to stay in for ever.
    probes: int | None = None

    def aim(self, finest: bool) -> Regime | None:
        if self.probes is None and self._unsafe() is None:
            return None if self.ledger.best("longest") == EVERY_LENGTH else self._regime(None)
        if not self.builder.plant.continuous and finest:
            return self.easier(0.0)
        return None if self.width() <= self.gap else self.easier(AIM * float(self.gap))

    def easier(self, excess: float) -> Regime | None:
        top, safe = self._top(), self._safe()
        real = top / Fraction(1 + excess)
        time: Time = short_value(real) if self.builder.plant.continuous else math.ceil(real)
        time = max(time, self._shortest())
        if time > top or time == self._unsafe() or (safe is not None and time <= safe):
            return None
        return self._regime(time)

    def width(self) -> float:
        safe = self._safe()
        return math.inf if safe is None else float(self._top() / Fraction(safe)) - 1

    def grain(self) -> float:
        return float(self.gap) / 10 if self.builder.plant.continuous else 1 / (2 * max(float(self._top()), 1))

    def learn(self, graphs: Graphs, walks: Sequence[Walk]) -> Self:
        plant, learnt = self.builder.plant, self
        for walk in sorted((walk for walk in walks if walk.may_grow), key=lambda walk: (not walk.grows, walk.weight)):
            graph, longest = graphs.signals, self._longest_in(signal_of(graphs.signals, walk.steps))
            if walk.grows and self._shortest() < longest < FOR_EVER:
                graph, walk = push(self.builder, self._axis(), graph, walk, self.budget)
            witness = witness_of(graph, walk, plant.rate, self.budget, self.mode)
            longest = self._longest_in(witness.signal)
            claimed = claim_signal(self.ledger, plant, witness, "longest signal", longest)
            if longest == FOR_EVER:
                learnt = replace(learnt, probes=learnt.probes or 0)
            elif claimed:
                return replace(learnt, seeds=[witness.signal, *self.seeds[:2]])
        if self.probes is not None and self.probes < MOST_PROBES and self._unsafe() is None:
            # The walks that came nearest to growing are stretched along with the probe.
            near = [signal_of(graphs.signals, walk.steps) for walk in walks]
            return replace(self, probes=self.probes + 1, seeds=near)
        return learnt

    def claim(self, proof: Proof) -> bool:
        plant, regime = self.builder.plant, proof.graph.regime
        longest, evidence = regime.windows[self.mode][1], stated(plant, proof)
        claim = {
            "kind": "longest-stay",
            "mode": plant.names[self.mode],
            "longest": None if longest is None else time_json(plant, longest),
            "decay": {"overshoot": evidence.overshoot, "rate": text(regime.rates[0])},
        }
        score = EVERY_LENGTH if longest is None else -longest
        return regime.rates[0] < 1 and evidence.offer(self.ledger, "longest", score, claim)

    def _regime(self, longest: Time | None) -> Regime:
        plant = self.builder.plant
        windows = [plant.windows.get(mode, (plant.least_dwell_time, None)) for mode in plant.modes]
        windows[self.mode] = windows[self.mode][0], longest
        return Regime.unpriced(tuple(windows), plant.rate)

    def _axis(self) -> Axis:
        resolution = float(self.gap) * PUSH_SHARE if self.builder.plant.continuous else None
        return Axis(lambda v: self._regime(-v), lambda signal: -self._longest_in(signal), -self._shortest(), resolution)

    def _longest_in(self, signal: Signal) -> Time:
        times = [stay.time for stay in signal.stays if stay.mode == self.mode]
        return FOR_EVER if times and not signal.switches else max(times, default=0)

    def _shortest(self) -> Time:
        """The least upper end that the window can have."""
        return self.builder.plant.shortest_stay(self.mode, 0) or self.builder.shortest_stay

    def _safe(self) -> Time | None:
        score = self.ledger.best("longest")
        return None if score is None else -score

    def _unsafe(self) -> Time | None:
        score = self.ledger.best("longest signal")
        return None if score == FOR_EVER else score

    def _top(self) -> Time:
        """The longest stay that may yet be safe, or else the length that is being probed."""
        unsafe = self._unsafe()
        builder = self.builder
        if unsafe is not None:
            return unsafe - builder.plant.least_dwell_time
        probe = (self._shortest() + builder.typical_stay) * int(PROBE_FACTOR ** (1 + (self.probes or 0)))
        growth = builder.plant.required - builder.decays[self.mode]
        if self.probes == MOST_PROBES and growth > 0:
            return min(probe, self._shortest() + short_time(LARGEST_PROVED_GROWTH / growth, builder.plant.continuous))
        return probe
