"""The Geromel-Colaneri inequalities, with the least dwell time found by bisection."""

import math
from collections.abc import Callable
from fractions import Fraction

from ..checker.strict import MAX_TIME
from ..errors import Undecided
from ..jordan.modes import Modes
from ..search.budget import Budget
from ..walks.decide import Walks
from ..walks.frame import Frame
from ..walks.sdp import sdp_cost
from .ledger import Ledger
from .task import Dwell, Outcome, Task, Time

LARGEST_SOLVE = 600.0


def run(task: Task, modes: Modes, ledger: Ledger, budget: Budget) -> Outcome:
    if sdp_cost(modes.plant) > min(LARGEST_SOLVE, budget.seconds()):
        raise Undecided("the system is too large for an SDP within the limits; use --method scaled or the default")
    walks = Walks(Frame.balanced(modes, ledger, budget, tick_for(modes)))
    if bisect_lmi(walks, 1, None, typical_ticks(walks.frame), lambda: True) is None:
        raise Undecided("the inequalities could not be proved for any dwell time")
    return Outcome(lambda dwell: walks.prove_by_lmi(to_ticks(walks.frame.tick, dwell)))


def bisect_lmi(walks: Walks, low: int, high: int | None, step: int, go_on: Callable[[], bool]) -> int | None:
    # By this time every mode has shrunk by more than floats can express, so a longer one cannot help.
    most = min(MAX_TIME, int(3000 / walks.frame.decays.min()))
    return least_true(
        lambda ticks: walks.prove_by_lmi(walks.common(ticks)), low, high, step, lambda low: low < most and go_on()
    )


def tick_for(modes: Modes) -> Time:
    """In continuous time, a power of ten that is about a millionth of the modes' time constants."""
    if not modes.plant.continuous:
        return 1
    speeds = [form.decay - modes.plant.required for form in modes.forms]
    return Fraction(10) ** (math.floor(-math.log10(math.sqrt(min(speeds)) * math.sqrt(max(speeds)))) - 5)


def typical_ticks(frame: Frame) -> int:
    return max(1, int(0.1 / frame.decays.max()))


def to_ticks(tick: Time, dwell: Dwell, up: bool = False) -> tuple[int, ...]:
    return tuple(max(1, (math.ceil if up else math.floor)(time / Fraction(tick))) for time in dwell)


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
            low, step = guess + 1, 2 * step if step < 64 else 4 * step
    return high
