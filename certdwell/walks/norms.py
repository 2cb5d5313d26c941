"""Norms fitted to the dwell time in hand, several for each mode if one is not enough.

The norms are the nodes of a graph, with an arc for each move out of each. A descent makes the worst arc contract as
fast as it can. Where two hard arcs end in one norm, splitting that norm gives each its own, so that norms come to
depend on the path taken, but only where that helps.
"""

import math

import numpy as np

from ..graphs.howard import maximum_cycle_ratio
from ..numerics.arcs import Arcs, evaluation_cost
from ..numerics.blur import norms
from ..numerics.descent import Enough, descend, soft_maximum
from ..numerics.fixed import Array
from .balancing import Balancer
from .frame import Frame, Ticks


def balanced_bases(frame: Frame, dwell: Ticks, bases: Array | None = None) -> Array:
    """One basis for each mode, rescaled so that the switches share their cycles' gains evenly."""
    count, size = len(dwell), frame.plant.size
    bases = np.tile(np.eye(size), (count, 1, 1)) if bases is None else bases
    flows = np.array([frame.flow(mode, ticks) for mode, ticks in enumerate(dwell)]) @ bases
    gains = np.log(
        np.clip(norms(np.linalg.inv(bases)[frame.targets] @ frame.switches @ flows[frame.sources]), 1e-30, 1e200)
    )
    weights = np.ceil(gains * 1e9).astype(np.int64).tolist()
    mean = maximum_cycle_ratio(frame.plant.graph, weights, [1] * len(weights))
    # Switches that lie on no cycle can be made to contract as much as staying does.
    aim = -np.minimum(frame.decays.min() * np.array(dwell, dtype=float), 20.0)[frame.sources] * 1e9
    label = np.array(frame.plant.graph.component)
    if mean.ratio is not None:
        aim = np.where(label[frame.sources] == label[frame.targets], np.maximum(aim, math.ceil(mean.ratio)), aim)
    level = mean.least_potentials([w - math.ceil(a) for w, a in zip(weights, aim.tolist(), strict=True)], [0] * count)
    return np.asarray(bases * np.exp(-np.minimum(np.array(level, dtype=float) / 1e9, 230.0))[:, None, None])


class NormGraph:
    """Norm k < M is the first of mode k. An arc has a source, a move and a target."""

    def __init__(self, frame: Frame, dwell: Ticks, bases: Array | None = None, spans: Ticks | None = None) -> None:
        """With `spans`, a stay move takes that many steps, and a switch stands for all those made on the way."""
        self.frame, self.bases = frame, balanced_bases(frame, dwell) if bases is None else bases
        self.modes, self.spans = np.arange(len(dwell)), spans or (1,) * len(dwell)
        stays = (
            [max(1, frame.stride(mode) // 50) for mode in frame.plant.modes] if frame.plant.continuous else self.spans
        )
        leaving = [
            np.concatenate([frame.flows(mode, ticks + extra) for extra in sorted({0, span // 2, span - 1})])
            for mode, (ticks, span) in enumerate(zip(dwell, self.spans, strict=True))
        ]
        moves = [(mode, mode, ticks, frame.flows(mode, ticks)) for mode, ticks in enumerate(stays)]
        moves += [(i, j, dwell[i], frame.switches[edge] @ leaving[i]) for edge, (i, j) in enumerate(frame.plant.edges)]
        self.sources, self.targets = (np.array([move[end] for move in moves]) for end in (0, 1))
        self.moves = np.arange(len(moves))
        # A move has one matrix or, with uncertain entries, one for each sample of the box.
        self.times, self.counts = (
            np.array([float(move[2]) for move in moves]),
            np.array([len(move[3]) for move in moves]),
        )
        self.matrices = np.concatenate([move[3] for move in moves])
        self.rate = math.inf  # the logarithm of the worst arc's growth per tick
        self.strain: Array = np.zeros(len(moves))  # each arc's share in that

    def _arcs(self) -> tuple[Array, Array]:
        """For each matrix of each arc: the arc, and the matrix."""
        counts = self.counts[self.moves]
        owner = np.repeat(np.arange(len(counts)), counts)
        within = np.arange(len(owner)) - (np.cumsum(counts) - counts)[owner]
        return owner, self.matrices[(np.cumsum(self.counts) - self.counts)[self.moves][owner] + within]

    def balance(self, goal: float) -> None:
        """A rough and quick `fit`."""
        owner, matrices = self._arcs()
        times = self.times[self.moves][owner]
        handicap = np.minimum(-1.2 * goal * times, 100)
        balancer = Balancer(
            self.sources[owner], self.targets[owner], matrices * np.exp(handicap)[:, None, None], self.bases, 0.6
        )
        for rounds in ((), (0, 1, 1), (2, 2, 2), (3, 3, 3), (3, 3, 3), (4, 4, 4, 4), (4, 4, 4, 4), (5, 5, 5, 5)):
            for squarings in rounds:
                balancer.round(squarings)
            self.frame.budget.spend(len(rounds) * balancer.cost)
            rate = float(((np.log(balancer.squared_norms() + 1e-300) / 2 - handicap) / times).max())
            if rate < self.rate:
                self.rate, self.bases = rate, balancer.bases
            if rate < goal:
                break

    def fit(self, scale: float, sharpness: float, evaluations: int, goal: float) -> None:
        """Descends until the rate is below the goal. `scale` is the size of a difference in rate that matters."""
        owner, matrices = self._arcs()
        arcs = Arcs(self.sources[owner], self.targets[owner], matrices, self.bases)
        weight = 1 / (scale * self.times[self.moves][owner, None])
        best, point, budget = math.inf, arcs.start, self.frame.budget

        def objective(trial: Array) -> tuple[float, Array]:
            nonlocal best, point
            budget.spend(arcs.cost)
            rates = arcs.log_singular_values(trial) * weight
            value, shares = soft_maximum(rates, sharpness)
            rate = float(rates[:, -1].max()) * scale
            if value < best or rate < goal:
                best, point, self.rate = value, trial.copy(), rate
                self.strain = np.bincount(owner, shares.sum(axis=1))
            if rate < goal or not math.isfinite(value):
                raise Enough
            return value, arcs.gradient(shares * weight)

        descend(objective, arcs.start, evaluations, 1e-3 / sharpness / evaluations)
        self.bases = arcs.bases_at(point)

    def cost(self) -> float:
        """The work of one evaluation in `fit`, roughly."""
        return evaluation_cost(self.frame.plant.size, int(self.counts[self.moves].sum()))

    def split(self, most: int) -> bool:
        """Gives the arcs that compete hardest for their targets copies of their own. False if none compete."""
        inflow = np.bincount(self.targets, self.strain, len(self.modes))
        before = len(self.modes)
        for arc in np.argsort(-np.minimum(self.strain, inflow[self.targets] - self.strain), kind="stable")[: 2 * most]:
            old, new = self.targets[arc], len(self.modes)
            if min(self.strain[arc], inflow[old] - self.strain[arc]) < 1e-4 / before or new - before >= most:
                continue
            inflow[old] -= self.strain[arc]
            self.targets[arc] = new
            copied = self.sources == old
            self.sources = np.concatenate([self.sources, np.full(copied.sum(), new)])
            self.targets, self.moves = (np.concatenate([x, x[copied]]) for x in (self.targets, self.moves))
            self.modes, self.bases = (np.concatenate([x, x[[old]]]) for x in (self.modes, self.bases))
        self.strain = np.zeros(len(self.moves))
        return len(self.modes) > before
