"""The least dwell time of one mode, while the others keep theirs."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from fractions import Fraction
from typing import Self

from ...model.moves.graphs import Graphs
from ...model.moves.regimes import Regime
from ...model.moves.signals import Signal, signal_of
from ...model.plant import Plant
from ...search.walks import Walk
from ..ledger import Ledger
from ..task import Dwell, Time, common_dwell
from .dwell import LeastDwell, dwell_regime
from .pushing import push


def proved_times(plant: Plant, ledger: Ledger) -> Dwell:
    """The shortest dwell times by mode that the ledger claims. It must claim some."""
    common = common_dwell(plant, ledger.upper or 0)
    for entry in ledger.entries["minimum per mode"][-1:]:
        stated = entry.claim["dwell_time"]
        times = [stated.get(name, 0) for name in plant.names]
        return min([time if isinstance(time, int) else Fraction(time) for time in times], common, key=sum)
    return common


@dataclass(frozen=True)
class LeastOwnDwell(LeastDwell):
    """Other choices of the others' times may be as good, so what signals refute here is not claimed."""

    mode: int = 0
    refuted: Time = 0

    @property
    def lower(self) -> Time:
        return self.refuted + self.builder.plant.least_dwell_time

    @property
    def upper(self) -> Time | None:
        return proved_times(self.builder.plant, self.ledger)[self.mode]

    def regime(self, time: Time) -> Regime:
        dwell = list(proved_times(self.builder.plant, self.ledger))
        dwell[self.mode] = time
        return dwell_regime(self.builder.plant, dwell)

    def learn(self, graphs: Graphs, walks: Sequence[Walk]) -> Self:
        for walk in walks:
            if walk.may_grow:
                graph = graphs.signals
                if walk.grows:
                    graph, walk = push(self.builder, self.axis(), graph, walk, self.budget)
                signal = signal_of(graph, walk.steps)
                return replace(self, refuted=max(self.refuted, self.admitting(signal)), seeds=[signal])
        return self

    def admitting(self, signal: Signal) -> Time:
        return min((stay.time for stay in signal.stays if stay.mode == self.mode), default=self.upper or 0)
