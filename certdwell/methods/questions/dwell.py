"""The minimum dwell time of the modes that have no window."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from fractions import Fraction
from typing import Self

from ...checker.strict import MAX_TIME
from ...model.moves.builder import Builder
from ...model.moves.graphs import Graphs
from ...model.moves.regimes import Regime
from ...model.moves.signals import Signal, signal_of
from ...model.plant import Plant
from ...numerics.decimals import text
from ...search.budget import Budget
from ...search.steps import Proof
from ...search.walks import Walk
from ..claims.paths import stated
from ..claims.signals import NO_DWELL_TIME, claim_signal, dwell_score
from ..claims.spelling import dwell_json
from ..ledger import Ledger
from ..task import Dwell, Time, common_dwell
from . import AIM
from .pushing import Axis, push, short_value, witness_of

PUSH_SHARE = 1 / 40  # of the gap, to within which a signal's stays are stretched


def has_dwell_time(plant: Plant) -> bool:
    """Otherwise windows or an automaton say how long every stay is, and the question is only whether that is stable."""
    return not plant.constrained and len(plant.windows) < len(plant.names)


def dwell_regime(plant: Plant, dwell: Dwell, rate: Fraction | None = None) -> Regime:
    """With the plant's required rate, unless another is given."""
    windows = tuple(plant.windows.get(mode, (dwell[mode], None)) for mode in plant.modes)
    return Regime.unpriced(windows, rate or plant.rate, walk_tree=plant.plain and rate is None)


def claim_dwell(ledger: Ledger, plant: Plant, proof: Proof) -> bool:
    regime, evidence = proof.graph.regime, stated(plant, proof)
    rate = regime.rates[0]
    if not rate < plant.rate:
        return False
    slot, score, times = dwell_json(plant, [shortest for shortest, _ in regime.windows])
    decay = {"overshoot": evidence.overshoot, "rate": text(rate)}
    return evidence.offer(
        ledger, slot, score, {"kind": "minimum-dwell-time", "dwell_time": times, "decay": decay}, rate
    )


@dataclass(frozen=True)
class LeastDwell:
    builder: Builder
    ledger: Ledger
    budget: Budget
    gap: Fraction
    seeds: Sequence[Signal] = ()

    @property
    def lower(self) -> Time:
        return self.ledger.lower

    @property
    def upper(self) -> Time | None:
        return self.ledger.upper

    def aim(self, finest: bool) -> Regime | None:
        if self.lower == 0 or (finest and not self.builder.plant.continuous):  # a bracket from 0 is never narrow
            return self.easier(0.0)
        return None if self.width() <= self.gap else self.easier(AIM * float(self.gap))

    def easier(self, excess: float) -> Regime | None:
        plant, lower, upper = self.builder.plant, self.lower, self.upper
        if not has_dwell_time(plant):
            excess = 0.0
        more = Fraction(excess) * self._unit()
        time = short_value(lower + more) if plant.continuous else lower + math.floor(more)
        return self.regime(time) if time <= MAX_TIME and (upper is None or time < upper) else None

    def width(self) -> float:
        lower, upper = self.lower, self.upper
        return math.inf if upper is None else float((upper - lower) / self._unit())

    def grain(self) -> float:
        return float(self.gap) / 10 if self.builder.plant.continuous else float(1 / (2 * self._unit()))

    def regime(self, time: Time) -> Regime:
        return dwell_regime(self.builder.plant, common_dwell(self.builder.plant, time))

    def learn(self, graphs: Graphs, walks: Sequence[Walk]) -> Self:
        plant = self.builder.plant
        for walk in sorted((walk for walk in walks if walk.may_grow), key=lambda walk: (not walk.grows, walk.weight)):
            tries = [(graphs.signals, walk)]
            if walk.grows and dwell_score(plant, signal_of(graphs.signals, walk.steps)) != NO_DWELL_TIME:
                tries.insert(0, push(self.builder, self.axis(), graphs.signals, walk, self.budget))
            for graph, found in dict.fromkeys(tries):
                witness = witness_of(graph, found, plant.rate, self.budget)
                if claim_signal(self.ledger, plant, witness, "signal", dwell_score(plant, witness.signal)):
                    return replace(self, seeds=[witness.signal, *self.seeds[:2]])
        return self

    def claim(self, proof: Proof) -> bool:
        return claim_dwell(self.ledger, self.builder.plant, proof)

    def admitting(self, signal: Signal) -> Time:
        """The longest dwell time that admits the signal."""
        return -dwell_score(self.builder.plant, signal)

    def axis(self) -> Axis:
        resolution = float(self.gap) * PUSH_SHARE if self.builder.plant.continuous else None
        return Axis(self.regime, self.admitting, self.upper or MAX_TIME, resolution)

    def _unit(self) -> Fraction:
        """The refuted end or, while that is 0, a time that is typical of the modes."""
        return Fraction(self.lower or self.builder.typical_stay)


@dataclass(frozen=True)
class GivenDwell:
    """Whether these dwell times are enough."""

    builder: Builder
    ledger: Ledger
    budget: Budget
    dwell: Dwell
    seeds: Sequence[Signal] = ()
    refuted: bool = False

    @property
    def proved(self) -> bool:
        slot, _, times = dwell_json(self.builder.plant, self.dwell)
        return any(entry.claim["dwell_time"] == times for entry in self.ledger.entries[slot])

    def aim(self, finest: bool) -> Regime | None:
        return None if self.refuted or self.proved else dwell_regime(self.builder.plant, self.dwell)

    def easier(self, excess: float) -> Regime | None:
        return None

    def width(self) -> float:
        return 0.0

    def grain(self) -> float:
        return math.inf

    def learn(self, graphs: Graphs, walks: Sequence[Walk]) -> Self:
        plant = self.builder.plant
        for walk in sorted((walk for walk in walks if walk.may_grow), key=lambda walk: (not walk.grows, walk.weight)):
            witness = witness_of(graphs.signals, walk, plant.rate, self.budget)
            if claim_signal(self.ledger, plant, witness, "signal", dwell_score(plant, witness.signal)):
                return replace(self, refuted=True)
        return self

    def claim(self, proof: Proof) -> bool:
        return claim_dwell(self.ledger, self.builder.plant, proof)
