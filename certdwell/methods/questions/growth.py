"""The worst rate of growth. An excess is the logarithm of a ratio of rates."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from fractions import Fraction
from typing import Self

from ...model.moves.builder import Builder
from ...model.moves.graph import MoveGraph
from ...model.moves.graphs import Graphs
from ...model.moves.plans import SIGNALS
from ...model.moves.regimes import LARGEST_LOG, Regime, exponential, logarithm
from ...model.moves.signals import Signal, signal_of
from ...numerics.decimals import round_down, text
from ...search.budget import Budget
from ...search.polishing import polish
from ...search.steps import Proof
from ...search.walks import CLEAR, Walk, one_period, walk_along
from ..claims.paths import stated
from ..claims.signals import Witness, claim_rate_reached
from ..claims.spelling import dwell_json
from ..ledger import Ledger
from ..task import Dwell
from . import AIM
from .dwell import dwell_regime

#: By how much, relative to a mode's speed, a signal's rate is understated: each is tried if the last was refused.
UNDERSTATEMENTS = (1e-11, 1e-7, 1e-4, 1e-2)
POLISHINGS = 4
SWEEPS = 8
FINEST_SPEEDS = 10.0  # the finest aim is the gap of this many times the modes' speed, if they are slow
LARGEST_STATED_LOG = 1000.0  # of a lower end; resets that may follow one another in no time can pass any rate
RATE_DIGITS = 4  # beyond those that tell a rate from the refuted one


@dataclass(frozen=True)
class WorstRate:
    builder: Builder
    ledger: Ledger
    budget: Budget
    gap: Fraction
    dwell: Dwell
    floor: float  # stands in for the logarithm of the lower end while no signal is known
    seeds: Sequence[Signal] = ()

    def aim(self, finest: bool) -> Regime | None:
        excess, lower = math.log1p(self.gap), self._log_lower()
        if finest:
            excess *= min(1.0, FINEST_SPEEDS * self._speed(lower))
        if lower < -CLEAR * self.builder.speed:  # whether the system is stable is worth more than the gap
            excess = min(excess, -lower)
        return None if self.width() <= excess else self.easier(AIM * excess)

    def easier(self, excess: float) -> Regime | None:
        log_rate = self._log_lower() + excess
        if excess >= self.width() or not abs(log_rate) < LARGEST_LOG:
            return None
        return self._regime(_short_rate(log_rate, excess))

    def width(self) -> float:
        upper = self.ledger.best("rate")
        return math.inf if upper is None else logarithm(Fraction(upper)) - self._log_lower()

    def grain(self) -> float:
        return float(self.gap) / 10

    def learn(self, graphs: Graphs, walks: Sequence[Walk]) -> Self:
        if not walks:
            return self
        graph = graphs.signals
        walk = max(walks, key=lambda walk: _log_rate(graph, walk) - CLEAR * len(walk.steps))
        if self.ledger.best("rate signal") and _log_rate(graph, walk) < self._log_lower() + self.grain() / 100:
            return self
        graph, walk = self._fastest(graphs, walk)
        log_rate, signal = _log_rate(graph, walk), signal_of(graph, walk.steps)
        if not self.floor < log_rate:
            return self
        speed, stated_log = min(self._speed(log_rate), 1.0), min(log_rate, LARGEST_STATED_LOG)
        rates = [_short_rate(stated_log - share * speed, share * speed * 1e3) for share in UNDERSTATEMENTS]
        for rate in [Fraction(1)] * (abs(log_rate) < CLEAR * speed) + rates:
            if not self.ledger.improves("rate signal", -rate):
                break
            log_growth = (log_rate - logarithm(rate)) * float(signal.period)
            witness = Witness(signal, rate, log_growth, 4 * graph.condition_bits)
            if claim_rate_reached(self.ledger, self.builder.plant, witness):
                return replace(self, seeds=[signal])
        return self

    def claim(self, proof: Proof) -> bool:
        plant, rate = self.builder.plant, proof.graph.regime.rates[0]
        evidence = stated(plant, proof)
        envelope = {"overshoot": evidence.overshoot, "rate": text(rate)}
        claim = {"kind": "growth-rate", "dwell_time": dwell_json(plant, self.dwell)[2], "envelope": envelope}
        return evidence.offer(self.ledger, "rate", rate, claim)

    def _fastest(self, graphs: Graphs, walk: Walk) -> tuple[MoveGraph, Walk]:
        """Polishing against the walk's own rate, again and again, makes that rate as great as it can be."""
        graph = graphs.signals
        for _ in range(POLISHINGS if any(graph.span(step.move).count > 1 for step in walk.steps) else 0):
            graph = self.builder.graph(self._regime(exponential(_log_rate(graph, walk))), SIGNALS)
            walk = polish(graph, walk_along(graph, walk.steps, self.budget), SWEEPS, self.budget)
            if not walk.grows:
                break
        return graph, one_period(walk)

    def _regime(self, rate: Fraction) -> Regime:
        return dwell_regime(self.builder.plant, self.dwell, rate)

    def _speed(self, log_rate: float) -> float:
        """That of the modes, unless resets make a signal faster."""
        return max(self.builder.speed, abs(log_rate))

    def _log_lower(self) -> float:
        score = self.ledger.best("rate signal")
        return self.floor if score is None else logarithm(-Fraction(score))


def _log_rate(graph: MoveGraph, walk: Walk) -> float:
    return graph.regime.log_rates[0] + walk.growth / math.fsum(step.time for step in walk.steps)


def _short_rate(log_rate: float, matters: float) -> Fraction:
    """Rounded down by a small share of a difference that matters."""
    digits = RATE_DIGITS + max(0, -math.floor(math.log10(matters)))
    return Fraction(round_down(exponential(log_rate), digits))
