"""Morse's bound: the least dwell time from which every power of every mode has norm below 1."""

import numpy as np

from ..checker.strict import MAX_ITEMS
from ..errors import InputError, Undecided
from ..jordan.modes import Modes
from ..numerics.basis import Basis
from ..numerics.blur import norms
from ..numerics.fixed import Fixed
from ..search.budget import Budget
from ..walks.frame import Frame, View
from ..walks.trees import check_cost, claim_forest, grow
from .ledger import Ledger
from .task import Dwell, Outcome, Task, Time, common_dwell


class Morse:
    """The proof is a walk tree in the Euclidean norm, with a chain of stays as long as the dwell time."""

    def __init__(self, modes: Modes, ledger: Ledger, budget: Budget, work: float, below: Time | None = None) -> None:
        plant = modes.plant
        self.frame = Frame(modes, ledger, budget, plant, [Basis(Fixed.identity(plant.size))] * len(plant.names))
        self.view = View(self.frame, np.tile(np.eye(plant.size), (len(plant.names), 1, 1)))
        self.most = int(min(MAX_ITEMS, work / check_cost(self.frame, 1)))
        longest = self.most if below is None else int(below) - 1
        self.times = [
            self._settling_time(mode, min(longest, self.most // (len(arcs) + 1)))
            for mode, arcs in enumerate(plant.graph.leaving)
        ]

    def _settling_time(self, mode: int, longest: int) -> int:
        """Once the powers from t to 2t - 1 contract, all later ones do."""

        def sizes(times: range | list[int]) -> list[float]:
            blurs = [self.view.blur(mode, t) for t in times]
            self.frame.budget.spend(len(blurs) * (2e-5 + 4e-7 * self.frame.plant.size**2))
            return list(norms(np.array([blur.mid for blur in blurs])) + [blur.radius for blur in blurs])

        settled, seen = 1, 0
        hopeless = longest < 1 or not sizes([longest])[0] < 1
        while seen < 2 * settled - 1:
            if hopeless or settled > longest:
                raise Undecided(
                    f"the powers of mode {self.frame.plant.names[mode]} are not shown to contract within "
                    f"{longest} steps, the most that a Morse proof has room for"
                )
            times = range(seen + 1, min(2 * settled, seen + 2000))
            settled = max(
                [settled, *(t + 1 for t, size in zip(times, sizes(times), strict=True) if not size < 1 - 1e-12)]
            )
            seen = times[-1]
        return settled

    def attempt(self, dwell: Dwell) -> bool:
        ticks = tuple(map(int, dwell))
        if any(given < needed for given, needed in zip(ticks, self.times, strict=True)):
            return False
        forest = grow(self.frame, ticks, np.arange(len(ticks)), self.view.homes, -5e-13 / max(self.times), self.most)
        return forest is not None and claim_forest(self.frame, ticks, forest)


def run(task: Task, modes: Modes, ledger: Ledger, budget: Budget) -> Outcome:
    if modes.plant.continuous:
        raise InputError("method morse does not apply in continuous time; use lmi or the default method")
    morse = Morse(modes, ledger, budget, min(60.0, budget.seconds() / 2))
    if not morse.attempt(common_dwell(modes.plant, max(morse.times))):
        raise Undecided(
            f"Morse's dwell time is about {max(morse.times)}, but its proof is too large or too close to call"
        )
    return Outcome(morse.attempt)
