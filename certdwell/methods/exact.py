"""The true minimum dwell time: growing signals raise the lower bound, and walk trees lower the upper one."""

import math
from contextlib import suppress
from fractions import Fraction

from ..checker.strict import MAX_TIME
from ..errors import Undecided
from ..jordan.modes import Modes
from ..jordan.scaling import Goal
from ..jordan.weights import Weights
from ..search.budget import Budget
from ..walks.decide import LEVELS, Walks
from ..walks.frame import Frame
from ..walks.sdp import sdp_cost
from .average import improve_average
from .claims.potentials import claim_minimum, least_dwell_time
from .jordan import claim_all, jordan_weights, weigh
from .ledger import Ledger
from .lmi import bisect_lmi, tick_for, to_ticks, typical_ticks
from .morse import Morse
from .task import Dwell, Outcome, Task, common_dwell


class Exact:
    def __init__(self, task: Task, modes: Modes, ledger: Ledger, budget: Budget) -> None:
        self.task, self.modes, self.ledger, self.budget = task, modes, ledger, budget
        self.weights: Weights | None = None
        self.walks: Walks | None = None
        self.sdp_fits = sdp_cost(modes.plant) < self.budget.left() / 6

    def weigh_jordan(self) -> None:
        try:
            self.weights = jordan_weights(self.task, self.modes, self.ledger, self.budget)
        except Undecided as reason:
            self.ledger.note(f"there is no Jordan bound: {reason}")

    def open_walks(self, tick: Fraction | int | None = None) -> Walks | None:
        modes, ledger, budget, edges = self.modes, self.ledger, self.budget, self.modes.plant.edges
        seed = [edges[edge][0] for edge in self.weights.critical.cycle] if self.weights else []
        try:
            self.walks = Walks(Frame.balanced(modes, ledger, budget, tick or tick_for(modes)), [seed])
        except Undecided as reason:
            ledger.note(f"only the graph methods were used: {reason}")
        return self.walks

    def bracket(self, walks: Walks) -> tuple[int, int | None]:
        """The least ticks not refuted, and the least proved."""
        modes, ledger, tick = self.modes, self.ledger, Fraction(walks.frame.tick)
        low = int(ledger.lower / tick) + 1 if modes.plant.continuous else int(ledger.lower)
        return low, None if ledger.upper is None else math.ceil(ledger.upper / tick)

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
        if not self.modes.plant.continuous:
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
        task, modes, ledger, budget = self.task, self.modes, self.ledger, self.budget
        if walks and self.sdp_fits:
            low, high = self.bracket(walks)
            step = max(typical_ticks(walks.frame) // 8, low // 64, 1)
            bisect_lmi(walks, low, high, step, lambda: self.budget.left() > sdp_cost(modes.plant))
        elif walks:
            ledger.note(
                "the system is too large for an SDP within the budget, so the graph methods stand in for the LMI"
            )
        if not (walks and self.sdp_fits and not walks.frame.doubtful) and self.weights:
            weights = weigh(
                task, modes, budget, self.weights.forms, Goal(free=True, accuracy=1e-5, work=self.budget.left() / 5)
            )
            if weights and (dwell := least_dwell_time(weights, weights.ratio(spare=True))) <= MAX_TIME:
                claim_minimum(ledger, weights, common_dwell(modes.plant, dwell))
        if not modes.plant.continuous and (ledger.upper is None or ledger.lower < ledger.upper):
            with suppress(Undecided):
                morse = Morse(modes, ledger, budget, self.budget.left() / 3, ledger.upper)
                morse.attempt(common_dwell(modes.plant, max(morse.times)))

    def close_in(self, walks: Walks) -> None:
        for level in range(1, 3 if self.modes.plant.continuous else LEVELS):
            self.climb(walks, level)
            if not self.is_open(walks) or self.budget.left() <= 0:
                return
            if not self.modes.plant.continuous or not self.sdp_fits:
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
        modes, ledger, walks = self.modes, self.ledger, self.walks
        if self.weights and claim_minimum(ledger, self.weights, dwell):
            return True
        if walks is None:
            return None
        if self.budget.left() < -1:
            ledger.note("the effort ran out, so some dwell times were tried with the Jordan bound only")
            return None
        ticks, floor = to_ticks(walks.frame.tick, dwell), self.budget.left() * (1 - share)
        above = to_ticks(walks.frame.tick, dwell, up=True)
        provable = all(t * walks.frame.tick <= time for t, time in zip(ticks, dwell, strict=True))
        for level in range(3 if modes.plant.continuous else LEVELS):
            if walks.refute(above, level, claim=claim_signal):
                return False
            if provable and (walks.prove(ticks, level) or (level == 0 and self.sdp_fits and walks.prove_by_lmi(ticks))):
                return True
            if self.budget.left() <= floor:
                break
        return None


def run(task: Task, modes: Modes, ledger: Ledger, budget: Budget) -> Outcome:
    exact = Exact(task, modes, ledger, budget)
    exact.weigh_jordan()
    if exact.weights:
        claim_all(task, ledger, budget, exact.weights)
    if ledger.upper is not None and not modes.plant.graph.inner:
        return Outcome(lambda dwell: False)
    walks = exact.open_walks()
    if walks:
        exact.first_try(walks)
    if not walks or exact.is_open(walks):
        exact.other_methods(walks)
    early = ledger.lower > 1 or modes.plant.continuous  # otherwise switching may yet turn out to be free
    if early:
        improve_average(task, modes, ledger, budget, exact.weights, walks, min(1.0, budget.left() / 6))
    if walks and exact.is_open(walks):
        exact.close_in(walks)
    if not early and ledger.upper != 1:
        improve_average(task, modes, ledger, budget, exact.weights, walks, min(1.0, budget.left() + 0.3))
    if task.mode_dependent:
        budget.renew()
    return Outcome(lambda dwell: bool(exact.decide(dwell, 1 / (1 + len(dwell)), claim_signal=False)))
