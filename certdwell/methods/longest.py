"""The longest safe stay in one mode, from both sides."""

from ..model.moves.builder import Builder
from ..readers.options import DEFAULT_GAP
from ..search.budget import Budget
from .closing import close_in
from .ledger import Ledger
from .questions.longest import LongestStay
from .task import Task

LEAST_SPARE = 1e-7  # of a mode's speed; floats cannot tell a smaller loss of a defective mode from none


def bracket_longest(task: Task, mode: int, ledger: Ledger, budget: Budget) -> None:
    plant = task.plant
    builder = Builder.balanced(plant, plant.float_decays.tolist(), plant.required, LEAST_SPARE)
    close_in(LongestStay(builder, ledger, budget, task.gap or DEFAULT_GAP, mode), builder, budget)
