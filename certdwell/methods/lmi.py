"""The Geromel-Colaneri inequalities, with the least dwell time found by bisection."""

import math
from collections.abc import Callable
from fractions import Fraction

from ..checker.strict import MAX_TIME
from ..errors import Undecided
from ..jordan.modes import Modes
from ..model.moves.builder import Builder
from ..model.moves.graphs import Graphs
from ..model.moves.plans import TEXTBOOK
from ..model.plant import Plant
from ..numerics.sdp import sdp_cost
from ..search.budget import Budget
from ..search.steps import Findings, solved_ellipsoids
from .ledger import Ledger
from .questions.dwell import claim_dwell, dwell_regime, has_dwell_time
from .task import Dwell, Outcome, Task, common_dwell

LARGEST_SOLVE = 600.0
TICK_DIGITS = 5  # below the modes' time constants, to which a real dwell time is found
ENDLESS_LOSS = 3000.0  # by when every mode has shrunk by more than floats can express
SLOW_GALLOP = 64


def run(task: Task, modes: Modes, ledger: Ledger, budget: Budget) -> Outcome:
    plant = task.plant
    if solve_cost(plant) > _affordable(budget):
        raise Undecided("the system is too large for an SDP within the limits; use --method scaled or the default")
    builder = Builder.balanced(plant, modes.decays, plant.required)

    def attempt(dwell: Dwell) -> bool:
        graphs = Graphs(builder, dwell_regime(plant, dwell))
        proof = solved_ellipsoids(graphs, Findings(), budget, layout=TEXTBOOK, most_work=_affordable(budget)).proof
        return proof is not None and claim_dwell(ledger, plant, proof)

    if not attempt(common_dwell(plant, plant.least_dwell_time)) and has_dwell_time(plant):
        tick = _tick(builder)
        most = min(MAX_TIME, ENDLESS_LOSS / min(builder.spares)) / tick
        step = max(1, int(0.1 / max(builder.spares) / tick))
        first = 1 + plant.least_dwell_time
        least_true(lambda ticks: attempt(common_dwell(plant, ticks * tick)), first, None, step, lambda low: low < most)
    if ledger.upper is None:
        raise Undecided("the inequalities could not be proved for any dwell time")
    return Outcome(attempt)


def solve_cost(plant: Plant) -> float:
    """The least work of one solve."""
    return sdp_cost(plant.size, len(plant.names), len(plant.switches) + len(plant.names))


def _affordable(budget: Budget) -> float:
    return min(LARGEST_SOLVE, budget.seconds())


def _tick(builder: Builder) -> Fraction | int:
    if not builder.plant.continuous:
        return 1
    typical = math.sqrt(min(builder.spares)) * math.sqrt(max(builder.spares))
    return Fraction(10) ** (math.floor(-math.log10(typical)) - TICK_DIGITS)


def least_true(
    holds: Callable[[int], bool], low: int, high: int | None, step: int = 1, go_on: Callable[[int], bool] = bool
) -> int | None:
    """The least number from `low` for which a monotone test holds. It is known to hold at `high`, if given."""
    start = low
    while (high is None or low < high) and go_on(low):
        # Gallop up from the bottom, as the answer tends to be near it.
        guess = start + step - 1 if high is None else min(start + step - 1, (low + high) // 2)
        if holds(guess):
            high = guess
        else:
            low, step = guess + 1, 2 * step if step < SLOW_GALLOP else 4 * step
    return high
