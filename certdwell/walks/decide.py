"""Decide one choice of dwell times, with more effort on each call: a growing signal, or trees that contract."""

from collections.abc import Sequence

import numpy as np

from ..methods.claims.members import worst_member
from ..methods.claims.signals import CLEAR, claim_signal
from ..numerics.arcs import evaluation_cost
from ..numerics.fixed import Array
from . import boxed, sdp
from .cycles import Cycle, Findings, beam_search, log_growth, polish, shorten, stretch
from .frame import Frame, Ticks, View
from .norms import NormGraph, balanced_bases
from .trees import check_cost, claim_forest, grow

LEVELS = 12
MAX_NORMS = 3000


class Walks:
    """Remembers, for each choice of dwell times, the norms reached so far."""

    def __init__(self, frame: Frame, seeds: Sequence[Sequence[int]] = ()) -> None:
        self.frame, self.budget = frame, frame.budget
        self.seeds = [[(mode, 1) for mode in modes] for modes in seeds if modes]  # cycles worth a try
        self._graphs: dict[Ticks, NormGraph] = {}
        self._levels: dict[Ticks, int] = {}
        self._findings: dict[Ticks, tuple[int, Findings]] = {}

    def common(self, ticks: int) -> Ticks:
        return (ticks,) * len(self.frame.bases)

    def refute(self, dwell: Ticks, level: int, furthest: bool = False, claim: bool = True) -> bool:
        """Looks for a growing signal. `furthest` goes on to the longest stays that still grow."""
        frame, found = self.frame, self._find(dwell, level)
        hopeful = (
            [cycle for cycle in (found.best, *self.seeds) if cycle] if level or frame.doubtful or len(dwell) > 6 else []
        )
        candidates = [(frame, cycle) for cycle in found.growing]
        for cycle in hopeful if not found.growing or frame.plant.radii else []:
            cycle, value = polish(frame, cycle, dwell)
            own = frame
            if frame.plant.radii:
                own = self.member(cycle)
                cycle, value = polish(own, cycle, dwell)
            if value > -CLEAR:
                candidates.insert(0, (own, cycle))
        for own, cycle in candidates:
            if log_growth(own, cycle) > CLEAR:
                if not claim:
                    return True
                if furthest:
                    longer = stretch(own, cycle)
                    if self._claim(own, shorten(own, longer, self.common(min(ticks for _, ticks in longer)))):
                        return True
                cycle = shorten(own, cycle, dwell)
            if self._claim(own, cycle):
                return True
        return False

    def prove(self, dwell: Ticks, level: int) -> bool:
        """Fits the norms further, splitting them from level 2 on, and tries trees that grow with the level."""
        frame, self._levels[dwell] = self.frame, level
        room = -self._find(dwell, 0).rate
        if room <= 1e-14:
            return False
        graph = self._graph(dwell)
        scale = max(room, 0.02 * float(frame.decays.min()))
        goal = -room * (0.5 if level < 2 else 0.2)
        if level == 0 and self.budget.left() > 30 * graph.cost():
            graph.balance(goal)
        for sharpness, evaluations in [(12.0, 40), (60.0, 80)] if level == 1 else []:
            if graph.rate >= goal and self.budget.left() > graph.cost() * evaluations:
                graph.fit(scale, sharpness, evaluations, goal)
        if level == 2 and not frame.plant.radii and not frame.plant.continuous:
            # Norms that differ from step to step are of little use to a mode that barely moves in one.
            spans = tuple(min(frame.stride(mode), 200) for mode in frame.plant.modes)
            if max(spans) > 1:
                graph = self._graphs[dwell] = NormGraph(frame, dwell, graph.bases, spans)
                graph.fit(scale, 60.0, 60, goal)
        for _ in range(2 if level >= 2 and not frame.plant.continuous and not frame.plant.radii else 0):
            if graph.rate < 0.1 * goal or len(graph.modes) > MAX_NORMS or self.budget.left() < 300 * graph.cost():
                break
            graph.split(max(2, len(graph.modes) // 3))
            gap = max(graph.rate + room, room / 2)
            for sharpness in (15.0, 50.0):
                graph.fit(gap, sharpness, int(min(50 * level, self.budget.left() / 6 / graph.cost())), goal)
        if frame.plant.radii and level == 1:
            graph.bases = self._fit_to_boxes(dwell, graph.bases)
        arcs = len(graph.moves) * max(graph.spans) + len(graph.modes)
        most = min(2 * arcs + (40 << min(level, 10)), int(0.7 * self.budget.left() / check_cost(frame, 1)))
        if frame.plant.radii:  # the rate that the boxes leave may be far from that of their centres
            return any(
                self._trees(dwell, graph.modes, graph.bases, -share * room, most) for share in (0.2, 0.003)[: 1 + level]
            )
        shares = [0.3] if level == 0 else [0.25, 0.05] if level < 4 else [0.1, 0.003]
        return any(self._trees(dwell, graph.modes, graph.bases, -share * room, most) for share in shares) or (
            level >= 3 and graph.rate < 0 and self._trees(dwell, graph.modes, graph.bases, 0.0, most)
        )

    def prove_up_to(self, dwell: Ticks, level: int) -> bool:
        """Goes through the levels that these dwell times have not had yet."""
        return any(
            self.budget.left() > 0 and self.prove(dwell, k) for k in range(self._levels.get(dwell, -1) + 1, level + 1)
        )

    def evaluation_cost(self) -> float:
        return evaluation_cost(self.frame.plant.size, len(self.frame.edge) + len(self.frame.bases))

    def prove_by_lmi(self, dwell: Ticks) -> bool:
        """The inequalities alone. A margin too small to read is solved for again, in the bases that it gave."""
        frame, modes = self.frame, np.arange(len(dwell))
        bases = balanced_bases(frame, dwell)
        for _ in range(3):
            margin, bases = sdp.solve(frame, dwell, bases)
            if margin < -1e-5:
                break
            forest = grow(frame, dwell, modes, bases, 0.0, len(frame.edge) + 2 * len(dwell), deep=False)
            if forest is None and frame.plant.radii and margin > 0:
                forest = grow(
                    frame,
                    dwell,
                    modes,
                    self._fit_to_boxes(dwell, bases),
                    0.0,
                    len(frame.edge) + 2 * len(dwell),
                    deep=False,
                )
                return forest is not None and claim_forest(frame, dwell, forest)
            if forest is not None:
                graph = NormGraph(frame, dwell, bases)
                if not frame.plant.continuous:  # a wide margin is not yet a fast rate
                    graph.fit(-forest.rate, 5.0, 40, -np.inf)
                faster = grow(frame, dwell, modes, graph.bases, forest.rate, len(forest.ends), deep=False)
                if claim_forest(frame, dwell, faster or forest):
                    return True
            elif margin > 1e-3:
                break
        return False

    def _fit_to_boxes(self, dwell: Ticks, bases: Array) -> Array:
        evaluations = int(min(120, self.budget.left() / 8 / boxed.evaluation_cost(self.frame, dwell)))
        return boxed.fit_to_boxes(self.frame, dwell, bases, evaluations) if evaluations >= 9 else bases

    def _trees(self, dwell: Ticks, modes: Array, bases: Array, rate: float, most: int) -> bool:
        forest = grow(self.frame, dwell, modes, bases, rate, most)
        return forest is not None and claim_forest(self.frame, dwell, forest)

    def _graph(self, dwell: Ticks) -> NormGraph:
        if dwell not in self._graphs:
            if len(self._graphs) >= 32:
                del self._graphs[oldest := next(iter(self._graphs))]
                self._levels.pop(oldest, None)
            self._graphs[dwell] = NormGraph(self.frame, dwell)
        return self._graphs[dwell]

    def _find(self, dwell: Ticks, level: int) -> Findings:
        if dwell not in self._findings or self._findings[dwell][0] < level:
            view = View(self.frame, self._graph(dwell).bases[: len(dwell)])
            round_trip = max(map(len, self.seeds), default=len(dwell))
            depth = min(round_trip, 8) + 2 if level == 0 else min(12 << min(level - 1, 4), 150) + min(len(dwell), 50)
            found = beam_search(view, dwell, 6 << min(level, 9), depth, 0.02 + 0.004 * 2**level)
            if dwell in self._findings:
                found.rate = max(found.rate, self._findings[dwell][1].rate)
            self._findings[dwell] = level, found
        return self._findings[dwell][1]

    def member(self, cycle: Cycle) -> Frame:
        """The frame of the member of the boxes that suits this cycle."""
        frame = self.frame
        self.budget.spend(2e-4 * len(cycle) * len(frame.bases) * frame.plant.size**2)
        member, _ = worst_member(frame.plant, [(mode, ticks * frame.tick) for mode, ticks in cycle])
        return Frame(frame.modes, frame.ledger, frame.budget, member, frame.bases, frame.tick)

    def _claim(self, frame: Frame, cycle: Cycle) -> bool:
        growth = log_growth(frame, cycle)
        return claim_signal(
            frame.ledger,
            frame.plant.member(frame.plant.offsets),
            [(mode, ticks * frame.tick) for mode, ticks in cycle],
            growth,
            4 * frame.condition_bits,
            doubtful=self.frame.doubtful or growth < 1e-4 or len(cycle) > 8,
        )
