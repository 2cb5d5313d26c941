"""Average dwell time: norms chosen for it, and signals that refute one by switching in bursts."""

import math
from collections.abc import Callable, Sequence
from fractions import Fraction

import numpy as np

from ..methods.claims.signals import CLEAR, claim_signal
from ..numerics.arcs import Arcs
from ..numerics.basis import Basis
from ..numerics.descent import Enough, descend, soft_maximum
from ..numerics.fixed import Array, Fixed
from .balancing import Balancer
from .cycles import Cycle, beam_search, log_growth, polish
from .frame import Frame, View
from .norms import balanced_bases

MAX_STAYS = 4000


class AverageNorms:
    """Any bases, not only Jordan's, that make the largest gain small against the smallest loss.

    A mode that is not the slowest can give up its spare loss to resemble its neighbours.
    """

    def __init__(self, frame: Frame) -> None:
        plant, inner = frame.plant, frame.plant.graph.inner
        spans = [max(1, frame.stride(mode) // 50) if plant.continuous else 1 for mode in plant.modes]
        stays = [frame.flows(mode, ticks) for mode, ticks in enumerate(spans)]
        owners = np.concatenate([np.full(len(flows), mode) for mode, flows in enumerate(stays)])
        self.frame, self.cut = frame, len(owners)  # the stays come first among the arcs
        self.ends = np.concatenate([owners, frame.sources[inner]]), np.concatenate([owners, frame.targets[inner]])
        self.matrices = np.concatenate([*stays, frame.switches[inner]])
        self.unit = 1 / (float(frame.decays.min()) * np.array(spans, dtype=float)[owners])  # of loss: the best possible
        self.best, self.least = balanced_bases(frame, (0,) * len(stays)), math.inf

    def _note(self, logs: Array, bases: Callable[[], Array]) -> tuple[float, float]:
        gain, loss = float(logs[self.cut :].max()), -float((logs[: self.cut] * self.unit).max())
        if loss > 0 and gain / loss < self.least:
            self.least, self.best = gain / loss, bases()
        return gain, loss

    def balance(self) -> None:
        """Quick, for modes that lose a fair share in one step."""
        balancer = Balancer(*self.ends, self.matrices, self.best, 0.75)
        for rounds in ((2, 2), (3, 3), (3, 3), (4, 4, 4), (4, 4, 4), (5, 5), (5, 5), (5,), ()):
            self.frame.budget.spend((0.5 + len(rounds)) * balancer.cost)
            gain, loss = self._note(np.log(balancer.squared_norms() + 1e-300) / 2, lambda: balancer.bases)
            pull = max(gain, 0.0) / max(loss, 1 / 3) * float(self.unit.max())
            for squarings in rounds:
                balancer.round(squarings, [(slice(self.cut), pull), (slice(self.cut, None), 1.0)])

    def fit(self, sharpness: float, evaluations: int) -> None:
        arcs, unit, cut = Arcs(*self.ends, self.matrices, self.best), self.unit[:, None], self.cut

        def objective(trial: Array) -> tuple[float, Array]:
            self.frame.budget.spend(arcs.cost)
            logs = arcs.log_singular_values(trial)
            self._note(logs[:, -1], lambda: arcs.bases_at(trial))
            growth, pull = soft_maximum(logs[:cut] * unit, 2 * sharpness)
            gain, push = soft_maximum(logs[cut:], sharpness)
            # ln(gain / loss), continued by its tangent where the loss runs out
            gain, held = max(gain, 1e-300), max(-growth, 0.05)
            value = math.log(gain / held) + (held + growth) / held
            if not math.isfinite(value):
                raise Enough
            return value, arcs.gradient(np.concatenate([pull * unit / held, push / gain]))

        descend(objective, arcs.start, evaluations, 1e-3 / sharpness / evaluations)

    def bases(self) -> list[Basis]:
        return [
            Basis(basis.matrix @ Fixed.from_floats(change))
            for basis, change in zip(self.frame.bases, self.best, strict=True)
        ]


def refute_average(frame: Frame, average: Sequence[Fraction], common: bool, cycles: Sequence[Cycle]) -> bool:
    """Repeats a growing burst, then rests for long enough to bring the mean stay up to the average, in ticks.

    A common average lets all the rest be taken in one slow mode. Averages per mode need a rest in each.
    """
    graph = frame.plant.graph

    def rested(signal: Cycle, extra: int) -> Cycle:
        owed = dict.fromkeys((mode for mode, _ in signal), Fraction(0))
        for mode, ticks in signal:
            owed[signal[0][0] if common else mode] += average[mode] - ticks
        owed[signal[0][0]] += extra
        return [(mode, ticks + max(0, math.ceil(owed.pop(mode, 0)))) for mode, ticks in signal]

    for repeats in (1, 2, 4, 8, 16, 50, 200, 1000):
        for burst in (cycle for cycle in cycles if repeats * len(cycle) < MAX_STAYS):
            first = burst[0][0]
            places = [mode for mode in frame.plant.modes if graph.component[mode] == graph.component[first]]
            for rest in sorted(places, key=lambda mode: frame.decays[mode])[:2] if common else [first]:
                if own := [k for k, (mode, _) in enumerate(burst) if mode == rest]:
                    signal = (burst[own[0] :] + burst[: own[0]]) * repeats
                else:
                    there, back = (
                        [(graph.sources[arc], 1) for arc in graph.path(*ends)]
                        for ends in ((rest, first), (first, rest))
                    )
                    signal = there + burst * repeats + back
                if any(_claim(frame, rested(signal, k * frame.stride(rest))) for k in range(6)):
                    return True
            if frame.budget.left() < 0:
                return False
    return False


def bursts(frame: Frame, shortest: Sequence[int]) -> list[Cycle]:
    """Growing cycles, the best first: those that buy the longest rest for each switch."""
    found: list[Cycle] = []
    count, slowest = len(frame.bases), float(frame.decays.min())
    for ticks in shortest:
        dwell = (ticks,) * count
        findings = beam_search(View(frame, balanced_bases(frame, dwell)), dwell, 64, 24 + min(count, 50))
        found += [*findings.growing, *([polish(frame, findings.best, dwell)[0]] if findings.best else [])]

    def worth(cycle: Cycle) -> float:
        return (log_growth(frame, cycle) / slowest + sum(ticks for _, ticks in cycle)) / len(cycle)

    for cycle in [cycle for cycle in found if len(cycle) <= 12]:
        for k in [*range(len(cycle))] * 2:
            mode, ticks = cycle[k]
            stride = frame.stride(mode)
            lengths = sorted({*range(ticks - 8 * stride, ticks + 9 * stride, stride), max(1, stride // 8)})
            cycle = max(([*cycle[:k], (mode, t), *cycle[k + 1 :]] for t in lengths if t > 0), key=worth)
        found.append(cycle)
    distinct = {tuple(cycle): cycle for cycle in found if log_growth(frame, cycle) > -CLEAR}
    return sorted(distinct.values(), key=worth, reverse=True)[:6]


def _claim(frame: Frame, signal: Cycle) -> bool:
    growth = log_growth(frame, signal)
    return growth > -CLEAR and claim_signal(
        frame.ledger,
        frame.plant.member(frame.plant.offsets),
        [(i, t * frame.tick) for i, t in signal],
        growth,
        4 * frame.condition_bits + 64,
    )
