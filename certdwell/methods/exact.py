"""The true minimum dwell time: growing signals raise the lower bound, and walk trees lower the upper one."""

import math
from contextlib import suppress
from fractions import Fraction

from ..checker.strict import MAX_TIME
from ..errors import Undecided
from ..jordan.scaling import Goal
from ..jordan.weights import Weights
from ..walks.decide import LEVELS, Walks
from ..walks.frame import Frame
from ..walks.sdp import sdp_cost
from .average import improve_average
from .claims.potentials import claim_minimum, least_dwell_time
from .jordan import claim_all, jordan_weights, weigh
from .lmi import bisect_lmi, tick_for, to_ticks, typical_ticks
from .morse import Morse
from .task import Attempt, Dwell, Search


class Exact:
    def __init__(self, search: Search) -> None:
        self.search, self.budget = search, search.budget
        self.weights: Weights | None = None
        self.walks: Walks | None = None
        self.sdp_fits = sdp_cost(search.plant) < self.budget.left() / 6

    def weigh_jordan(self) -> None:
        try:
            self.weights = jordan_weights(self.search)
        except Undecided as reason:
            self.search.note(f"there is no Jordan bound: {reason}")

    def open_walks(self, tick: Fraction | int | None = None) -> Walks | None:
        search, edges = self.search, self.search.plant.edges
        seed = [edges[edge][0] for edge in self.weights.critical.cycle] if self.weights else []
        try:
            self.walks = Walks(Frame.balanced(search, tick or tick_for(search)), [seed])
        except Undecided as reason:
            search.note(f"only the graph methods were used: {reason}")
        return self.walks

    def bracket(self, walks: Walks) -> tuple[int, int | None]:
        """The least ticks not refuted, and the least proved."""
        search, tick = self.search, Fraction(walks.frame.tick)
        low = int(search.lower / tick) + 1 if search.plant.continuous else int(search.lower)
        return low, None if search.upper is None else math.ceil(search.upper / tick)

    def is_open(self, walks: Walks) -> bool:
        low, high = self.bracket(walks)
        return high is None or low < high

    def climb(self, walks: Walks, level: int) -> None:
        """Raises the lower bound as far as this level's search can."""
        while self.is_open(walks) and self.budget.left() > 0:
            low = self.bracket(walks)[0]
            if not walks.refute(walks.common(low), level, furthest=True) or self.bracket(walks)[0] <= low:
                break

    def first_try(self, walks: Walks) -> None:
        """Signals first, so that the first proof tried is for the right dwell time. Most systems end here."""
        self.climb(walks, 0)
        if not self.search.plant.continuous:
            dwell = walks.common(self.bracket(walks)[0])
            # Even if Theorem 1 is optimal, a tree shows a faster decay.
            if (
                not walks.prove(dwell, 0)
                and self.is_open(walks)
                and walks.evaluation_cost() < self.budget.left() / 2000
            ):
                walks.prove(dwell, 1)

    def other_methods(self, walks: Walks | None) -> None:
        """So that the answer is never worse than that of any method which fits the budget."""
        search = self.search
        if walks and self.sdp_fits:
            low, high = self.bracket(walks)
            step = max(typical_ticks(walks.frame) // 8, low // 64, 1)
            bisect_lmi(walks, low, high, step, lambda: self.budget.left() > sdp_cost(search.plant))
        elif walks:
            search.note(
                "the system is too large for an SDP within the budget, so the graph methods stand in for the LMI"
            )
        if not (walks and self.sdp_fits and not walks.frame.doubtful) and self.weights:
            weights = weigh(search, self.weights.forms, Goal(free=True, accuracy=1e-5, work=self.budget.left() / 5))
            if weights and (dwell := least_dwell_time(search, weights, weights.ratio(spare=True))) <= MAX_TIME:
                claim_minimum(search, weights, search.common(dwell))
        if not search.plant.continuous and (search.upper is None or search.lower < search.upper):
            with suppress(Undecided):
                morse = Morse(search, self.budget.left() / 3, search.upper)
                morse.attempt(search.common(max(morse.times)))

    def close_in(self, walks: Walks) -> None:
        for level in range(1, 3 if self.search.plant.continuous else LEVELS):
            self.climb(walks, level)
            if not self.is_open(walks) or self.budget.left() <= 0:
                return
            if not self.search.plant.continuous or not self.sdp_fits:
                low, high = self.bracket(walks)
                if not walks.prove_up_to(walks.common(low), level):
                    self.lower_the_upper(walks, level, low + 1, high)

    def lower_the_upper(self, walks: Walks, level: int, low: int, high: int | None) -> None:
        """A wide bracket is narrowed from the top, where proofs come easiest, by a few tries at each level."""
        step = 1 if high is None else max(1, (high - low) // 2)
        for _ in range(8):
            ticks = 2 * low if high is None else high - step
            if ticks < low or self.budget.left() <= 0:
                return
            if walks.prove_up_to(walks.common(ticks), level):
                high, step = ticks, max(1, (ticks - low) // 2)
            elif high is None:
                low = ticks
            elif step == 1 or level > 1:
                return
            else:
                low, step = ticks + 1, max(1, step // 2)

    def decide(self, dwell: Dwell, share: float = 1.0, claim_signal: bool = True) -> bool | None:
        """Whether these dwell times are enough, within this share of the budget that is left."""
        search, walks = self.search, self.walks
        if self.weights and claim_minimum(search, self.weights, dwell):
            return True
        if walks is None:
            return None
        if self.budget.left() < -1:
            search.note("the effort ran out, so some dwell times were tried with the Jordan bound only")
            return None
        ticks, floor = to_ticks(walks.frame.tick, dwell), self.budget.left() * (1 - share)
        above = to_ticks(walks.frame.tick, dwell, up=True)
        provable = all(t * walks.frame.tick <= time for t, time in zip(ticks, dwell, strict=True))
        for level in range(3 if search.plant.continuous else LEVELS):
            if walks.refute(above, level, claim=claim_signal):
                return False
            if provable and (walks.prove(ticks, level) or (level == 0 and self.sdp_fits and walks.prove_by_lmi(ticks))):
                return True
            if self.budget.left() <= floor:
                break
        return None


def run(search: Search) -> Attempt:
    exact = Exact(search)
    exact.weigh_jordan()
    if exact.weights:
        claim_all(search, exact.weights)
    if search.upper is not None and not search.plant.graph.inner:
        return lambda dwell: False
    walks = exact.open_walks()
    if walks:
        exact.first_try(walks)
    if not walks or exact.is_open(walks):
        exact.other_methods(walks)
    early = search.lower > 1 or search.plant.continuous  # otherwise switching may yet turn out to be free
    if early:
        improve_average(search, exact.weights, walks, min(1.0, search.budget.left() / 6))
    if walks and exact.is_open(walks):
        exact.close_in(walks)
    if not early and search.upper != 1:
        improve_average(search, exact.weights, walks, min(1.0, search.budget.left() + 0.3))
    if search.mode_dependent:
        search.budget.renew()
    return lambda dwell: bool(exact.decide(dwell, 1 / (1 + len(dwell)), claim_signal=False))
