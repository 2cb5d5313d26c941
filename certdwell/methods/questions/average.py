"""Average dwell times: one for all modes, or one for each."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from fractions import Fraction
from functools import cached_property
from typing import Self

import numpy as np

from ...model.moves.builder import Builder
from ...model.moves.graph import MoveGraph
from ...model.moves.graphs import Graphs
from ...model.moves.regimes import Regime, exponential, logarithm
from ...model.moves.signals import Block, Signal, Stay, signal_of
from ...model.moves.uncertainty import CENTRE
from ...numerics.decimals import round_down, round_up, text
from ...numerics.fixed import Array
from ...search.budget import Budget
from ...search.polishing import polish
from ...search.steps import Proof
from ...search.walks import CLEAR, Walk
from ..claims.paths import by_mode, stated
from ..claims.signals import Witness, claim_signal
from ..claims.spelling import rate_text
from ..ledger import Ledger, Slot
from ..task import Dwell
from .bursts import log_growth, mixed_signals
from .mixtures import Point, best_losses, growing_mixture, needed_average

AIM = 0.85  # of the gap, above what the known signals need
WITNESS_SHARE = 0.1  # of the gap, below it
AVERAGE_DIGITS = 7
NEWS = 0.7  # a walk is news if it leaves less than this share of the room that the known ones do
SWEEPS = 8
MOST_POINTS = 400
CLAIMED_LOSS = 1e-7  # of the envelope's own, that is left as decay for signals at the very average


@dataclass(frozen=True)
class Averages:
    """What the three questions about averages share. Each says which averages the known signals call for."""

    builder: Builder
    ledger: Ledger
    budget: Budget
    gap: Fraction
    common: bool
    points: tuple[Point, ...] = ()

    @cached_property
    def needed(self) -> Array:
        """By group."""
        raise NotImplementedError

    @property
    def seeds(self) -> Sequence[Signal]:
        return [point.signal for point in self.points if point.signal.switches][-4:]

    def with_idling(self) -> Self:
        """Knowing that a signal may stay for ever in any mode that has no upper end."""
        plant, points = self.builder.plant, []
        for dynamics in self.builder.dynamics:
            if plant.must_decay(dynamics.mode):
                signal = Signal((Block(1, (Stay(dynamics.mode, ((CENTRE, 1),)),)),), switches=False)
                points.append(self._point(signal, plant.required - dynamics.decay))
        return replace(self, points=(*points, *self.points))

    def knowing(self, points: Sequence[Point]) -> Self:
        """With the signals of a question that groups the modes differently."""
        return replace(self, points=(*self.points, *(self._point(point.signal, point.growth) for point in points)))

    def aim(self, finest: bool) -> Regime | None:
        closed = self.width() <= (1 - WITNESS_SHARE) * self.gap and self.needed.any()
        return None if closed else self.easier(AIM * float(self.gap) * self.needed.any())

    def easier(self, excess: float) -> Regime | None:
        if excess >= self.width() or not np.isfinite(self.needed).all():
            return None
        averages = self.needed * (1 + excess) if self.needed.any() else self.needed + excess * self._unit()
        return self._regime(np.minimum(averages, float(self.ledger.best("average") or math.inf)))

    def width(self) -> float:
        proved = self.ledger.best(self._slot())
        return math.inf if proved is None else (float(proved) - self.needed.mean()) / self._unit()

    def grain(self) -> float:
        return float(self.gap) / 4

    def learn(self, graphs: Graphs, walks: Sequence[Walk]) -> Self:
        graph, news = graphs.signals, []
        averages = np.array(graph.regime.credits[: 1 if self.common else None])
        room = best_losses(self.points, averages, self._scale())[1] if averages.any() else 0.0
        for walk in walks if len(self.points) < MOST_POINTS else ():
            if walk.grows or (room > 0 and walk.rate > -NEWS * room):
                news.append(self._point_of(graph, polish(graph, walk, SWEEPS, self.budget)))
        if not news:
            return self
        learnt = replace(self, points=(*self.points, *news))
        learnt.refute()
        return learnt

    def refute(self) -> None:
        """Claims a signal that refutes what the question is about, if the points make one."""

    def claim(self, proof: Proof) -> bool:
        plant, regime = self.builder.plant, proof.graph.regime
        losses = [logarithm(plant.rate / rate) for rate in regime.rates]
        if not min(losses) > 0:
            return False
        rate = text(plant.rate) if plant.rate != 1 else rate_text(plant, CLAIMED_LOSS * min(losses))
        times = [
            Fraction(round_up(log_price / loss * (1 + 2 * CLAIMED_LOSS), AVERAGE_DIGITS))
            for log_price, loss in zip(regime.log_prices, losses, strict=True)
        ]
        evidence = stated(plant, proof)
        claim = {
            "kind": "average-dwell-time",
            "average_dwell_time": text(times[0])
            if self.common
            else dict(zip(plant.names, map(text, times), strict=True)),
            "rate": rate,
            "envelope": {
                "overshoot": evidence.overshoot,
                "rate": by_mode(plant, regime.rates, text),
                "price": by_mode(plant, regime.prices, text),
            },
        }
        return evidence.offer(self.ledger, self._slot(), sum(times, Fraction(0)) / len(times), claim)

    def _regime(self, averages: Array) -> Regime:
        plant = self.builder.plant
        losses = best_losses(self.points, averages, self._scale())[0] if averages.any() else 0 * averages
        digits = AVERAGE_DIGITS + max(0, -math.floor(math.log10(min(self.builder.spares))))
        rates = [
            Fraction(round_down(plant.rate * exponential(-loss), digits)) if loss else plant.rate for loss in losses
        ]
        prices = [Fraction(round_down(exponential(log), AVERAGE_DIGITS)) for log in losses * averages]
        groups = [0 if self.common else mode for mode in plant.modes]
        return Regime(
            windows=tuple(plant.windows.get(mode, (plant.least_dwell_time, None)) for mode in plant.modes),
            rates=tuple(rates[group] for group in groups),
            prices=tuple(prices[group] for group in groups),
            credits=tuple(float(averages[group]) for group in groups),
        )

    def _point_of(self, graph: MoveGraph, walk: Walk) -> Point:
        signal, regime, required = signal_of(graph, walk.steps), graph.regime, self.builder.plant.required
        allowed = math.fsum(
            (regime.log_rates[stay.mode] + required) * float(stay.time) + signal.switches * regime.log_prices[stay.mode]
            for stay in signal.stays
        )
        return self._point(signal, walk.growth + allowed)

    def _point(self, signal: Signal, growth: float) -> Point:
        times, switches = (np.array(sums, dtype=float) for sums in self._sums(signal))
        return Point(signal, growth, times, switches)

    def _sums(self, signal: Signal) -> tuple[list[Fraction], list[int]]:
        """By group: the time that a period spends in it, and its switches out of it."""
        count = 1 if self.common else len(self.builder.plant.names)
        times, switches = [Fraction(0)] * count, [0] * count
        for block in signal.blocks:
            for stay in block.stays:
                times[stay.mode % count] += block.repeat * stay.time
                switches[stay.mode % count] += block.repeat * signal.switches
        return times, switches

    def _claim_mixture(self, points: Sequence[Point], averages: Sequence[Fraction], slack: float) -> bool:
        """A signal that keeps these averages, by group, and grows. The slack is the share by which it aims higher."""
        plant = self.builder.plant
        shares = growing_mixture(points, np.array(averages, dtype=float) * (1 + slack))
        if shares is None:
            return False
        parts = [(point.signal, float(share), point.growth) for point, share in zip(points, shares, strict=True)]
        for signal in mixed_signals(plant, parts, [averages[mode % len(averages)] for mode in plant.modes]):
            times, switches = self._sums(signal)
            self.budget.spend(1e-3)
            if all(time >= count * average for time, count, average in zip(times, switches, averages, strict=True)):
                growth = log_growth(self.builder, signal)
                bits = 4 * max(frame.condition_bits for frame in self.builder.frames) + 64
                witness, mean = Witness(signal, plant.rate, growth, bits), sum(times, Fraction(0)) / sum(switches)
                if growth > 1e3 * CLEAR and claim_signal(self.ledger, plant, witness, "average signal", -mean):
                    return True
        return False

    def _by_component(self) -> list[list[Point]]:
        """A signal can mix only what lies in one component of the switching graph."""
        groups: dict[int, list[Point]] = {}
        for point in self.points:
            groups.setdefault(self.builder.plant.graph.component[point.signal.stays[0].mode], []).append(point)
        return list(groups.values())

    def _slot(self) -> Slot:
        return "average" if self.common else "average per mode"

    def _scale(self) -> float:
        return max(self.builder.spares)

    def _unit(self) -> float:
        return float(self.needed.mean() or self.builder.typical_stay)


@dataclass(frozen=True)
class LeastAverage(Averages):
    @cached_property
    def needed(self) -> Array:
        return np.array([needed_average(self.points, np.zeros(1), 0)])

    def refute(self) -> None:
        share = WITNESS_SHARE * float(self.gap)
        for points in self._by_component():
            needed = needed_average(points, np.zeros(1), 0)
            if 0 < needed < math.inf and self.ledger.improves("average signal", Fraction(-needed * (1 - share))):
                self._claim_mixture(points, [Fraction(needed * (1 - share))], share / 4)


@dataclass(frozen=True)
class LeastAverages(Averages):
    """From the common average, each mode's is lowered in turn as far as the others allow."""

    start: float = 0.0

    @cached_property
    def needed(self) -> Array:
        averages = np.full(len(self.builder.plant.names), self.start)
        for mode in np.argsort(self.builder.spares, kind="stable")[::-1].tolist():
            averages[mode] = min(self.start, needed_average(self.points, averages * (1 + 1e-6), mode))
        return averages


@dataclass(frozen=True)
class GivenAverages(Averages):
    """Whether these average dwell times are enough."""

    given: Dwell = ()  # by group

    @cached_property
    def needed(self) -> Array:
        return np.array(self.given, dtype=float)

    def aim(self, finest: bool) -> Regime | None:
        slots = self.ledger.entries
        if self.common:
            proved = any(entry.score <= self.given[0] for entry in slots["average"])
        else:
            proved = bool(slots["average per mode"])
        return None if proved or slots["average signal"] else self._regime(self.needed * (1 - 1e-6))

    def width(self) -> float:
        return 0.0

    def refute(self) -> None:
        averages = list(map(Fraction, self.given))
        for points in self._by_component():
            if any(self._claim_mixture(points, averages, slack) for slack in (0.0, 1e-2, 1e-3, 1e-4)):
                return
