"""The true average dwell time, from both sides."""

from ..model.moves.builder import Builder
from ..readers.options import DEFAULT_AVERAGE_GAP
from ..search.budget import Budget
from .closing import close_in
from .ledger import Ledger
from .questions.average import LeastAverage, LeastAverages
from .task import Task


def bracket_average(task: Task, builder: Builder, ledger: Ledger, budget: Budget) -> None:
    gap = task.gap or DEFAULT_AVERAGE_GAP
    common = close_in(LeastAverage(builder, ledger, budget, gap, True).with_idling(), builder, budget)
    if task.mode_dependent and ledger.best("average"):
        budget.renew()
        start = float(common.needed[0] or ledger.best("average") or 0)
        each = LeastAverages(builder, ledger, budget, gap, False, start=start).with_idling().knowing(common.points)
        close_in(each, builder, budget)
