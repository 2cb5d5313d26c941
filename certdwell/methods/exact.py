"""The true minimum dwell time: growing signals raise the lower bound, and norms lower the upper one."""

from collections.abc import Sequence
from contextlib import suppress

from ..checker.strict import MAX_TIME
from ..errors import Undecided
from ..jordan.modes import Modes
from ..jordan.scaling import Goal
from ..jordan.weights import Weights
from ..model.moves.builder import Builder
from ..model.moves.signals import Block, Signal, Stay
from ..model.moves.uncertainty import CENTRE
from ..readers.options import DEFAULT_GAP
from ..search.budget import Budget
from ..search.stages import BALANCED, LARGEST_SOLVE
from . import jordan, lmi, morse
from .average_bound import improve_average
from .claims.potentials import claim_minimum, proved_dwell_time
from .closing import attempt, rounds
from .ledger import Ledger
from .questions.dwell import LeastDwell
from .task import Outcome, Task, common_dwell

AVERAGE_WORK = 1.0
STAND_IN_WORK = 1.5  # for each of the methods that stand in where the search on moves leaves a bracket open


def run(task: Task, modes: Modes, ledger: Ledger, budget: Budget) -> Outcome:
    plant = task.plant
    weights = jordan_bound(task, modes, ledger, budget)
    if weights:
        jordan.claim_all(task, ledger, budget, weights)
    if ledger.upper is not None and not plant.graph.inner:
        return Outcome(lambda dwell: False)
    builder = open_builder(modes, ledger)
    if builder:
        _close(task, modes, builder, weights, ledger, budget)
    else:
        _other_methods(task, modes, weights, ledger, budget)
        improve_average(task, modes, None, weights, AVERAGE_WORK, ledger, budget)
    if builder and task.average and ledger.upper != plant.least_dwell_time and ledger.lower <= MAX_TIME:
        from .average import bracket_average  # slow to load, like the next, and most runs ask for neither

        budget.renew()
        bracket_average(task, builder, ledger, budget)
    if builder and task.mode_dependent and ledger.upper is not None:
        from .by_mode import lower_each_mode

        budget.renew()
        lower_each_mode(builder, task.gap or DEFAULT_GAP, ledger, budget)
    return Outcome(lambda dwell: weights is not None and claim_minimum(ledger, weights, dwell))


def jordan_bound(task: Task, modes: Modes, ledger: Ledger, budget: Budget) -> Weights | None:
    if jordan.objection(task.plant):
        return None
    try:
        return jordan.jordan_weights(task, modes, ledger, budget)
    except Undecided as reason:
        ledger.note(f"there is no Jordan bound: {reason}")
        return None


def open_builder(modes: Modes, ledger: Ledger) -> Builder | None:
    try:
        return Builder.balanced(modes.plant, modes.decays, modes.plant.required)
    except Undecided as reason:
        ledger.note(f"only the Jordan bound and its relatives were tried: {reason}")
        return None


def _close(task: Task, modes: Modes, builder: Builder, weights: Weights | None, ledger: Ledger, budget: Budget) -> None:
    """The cheap bounds are taken after the first round, so that a search cut short still has them."""
    plant, by_weights = task.plant, ledger.upper
    search = rounds(LeastDwell(builder, ledger, budget, task.gap or DEFAULT_GAP, seeds_of(weights)), builder, budget)
    question = next(search)
    if question.aim(finest=True) is not None:
        _other_methods(task, modes, weights, ledger, budget)
    elif ledger.upper is not None and ledger.upper == by_weights:
        attempt(question, builder, question.regime(ledger.upper), [BALANCED], budget)  # a tree shows a faster decay
    may_be_free = ledger.lower <= plant.least_dwell_time
    if not may_be_free:
        improve_average(task, modes, builder, weights, AVERAGE_WORK, ledger, budget)
    for _ in search:
        pass
    if may_be_free and ledger.upper != plant.least_dwell_time:
        improve_average(task, modes, builder, weights, AVERAGE_WORK, ledger, budget)


def _other_methods(task: Task, modes: Modes, weights: Weights | None, ledger: Ledger, budget: Budget) -> None:
    """So that the answer is never worse than that of any method which fits the budget."""
    plant, work = task.plant, min(STAND_IN_WORK, budget.left() / 5)
    too_large = lmi.solve_cost(plant) > LARGEST_SOLVE
    if too_large and weights:
        ledger.note("the system is too large for an SDP within the budget, so the scaled bound stands in for the LMI")
    if weights and (too_large or not any(entry.table is None for entry in ledger.entries["minimum"])):
        scaled = jordan.weigh(task, modes, budget, weights.forms, Goal(free=True, accuracy=1e-5, work=work))
        if scaled and (dwell := proved_dwell_time(scaled)) is not None and dwell <= MAX_TIME:
            claim_minimum(ledger, scaled, common_dwell(plant, dwell))
    if morse.objection(plant) is None and (ledger.upper is None or ledger.lower < ledger.upper):
        with suppress(Undecided):
            euclidean, dwell = morse.morse_bound(modes, 2 * work, ledger.upper, budget)
            morse.claim_morse(euclidean, ledger, budget, common_dwell(plant, dwell))


def seeds_of(weights: Weights | None) -> Sequence[Signal]:
    """The Jordan bound's critical cycle, which a short beam misses in a large graph."""
    if weights is None or not weights.critical.cycle:
        return ()
    cycle = [weights.plant.switches[switch][0] for switch in weights.critical.cycle]
    return [Signal((Block(1, tuple(Stay(mode, ((CENTRE, 0),)) for mode in cycle)),))]
