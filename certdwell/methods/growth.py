"""The worst rate of growth, from both sides."""

import math

import numpy as np

from ..model.moves.builder import Builder
from ..model.plant import TINY
from ..readers.options import DEFAULT_GAP
from ..search.budget import Budget
from .closing import close_in
from .ledger import Ledger
from .questions.growth import WorstRate
from .task import Dwell, Task

# Below the logarithm of the modes' size: the most that frames are asked to show, and the least rate that is sought.
FRAME_LOSS = 5.0
FLOOR_LOSS = 9.0
LEAST_SPARE = 1e-2  # so that the fastest mode, and any like it, gets a well-conditioned frame


def bracket_rate(task: Task, dwell: Dwell, ledger: Ledger, budget: Budget) -> None:
    plant, decays = task.plant, task.plant.float_decays.tolist()
    required = min(decays)
    if plant.generated:
        floor = -max(decays) - FLOOR_LOSS * max(map(plant.speed, plant.modes))
    else:
        log_size = math.log(np.abs(plant.floats).max() + TINY) if plant.floats.any() else 0.0
        required, floor = min(required, FRAME_LOSS - log_size), log_size - FLOOR_LOSS
    builder = Builder.balanced(plant, decays, required, LEAST_SPARE)
    question = WorstRate(builder, ledger, budget, task.gap or DEFAULT_GAP, dwell, floor)
    close_in(question, builder, budget)
