"""A dwell time for each mode: from the common one, each is lowered in turn."""

from fractions import Fraction

from ..model.moves.builder import Builder
from ..search.budget import Budget
from .closing import close_in
from .ledger import Ledger
from .questions.own_dwell import LeastOwnDwell

#: Each real time is found to this many gaps. If the first took all the margin, none would be left to prove the next.
GAPS = 3


def lower_each_mode(builder: Builder, gap: Fraction, ledger: Ledger, budget: Budget) -> None:
    """One turn is enough, since a shorter time for one mode never makes room for another."""
    modes = [mode for mode in builder.plant.modes if mode not in builder.plant.windows]
    for done, mode in enumerate(modes if len(modes) > 1 else ()):
        if budget.left() <= 0:
            ledger.note("the effort ran out, so some modes' dwell times were lowered with the Jordan bound only")
            return
        with budget.share(min(1.0, 2 / (len(modes) - done))):
            close_in(LeastOwnDwell(builder, ledger, budget, GAPS * gap, mode=mode), builder, budget)
