"""The variables of a diagonal scaling of Jordan bases: the logarithms of the chains' sizes and of their epsilons."""

import math
from collections.abc import Mapping, Sequence
from fractions import Fraction
from typing import NamedTuple

import numpy as np

from ..errors import InputError
from ..model.plant import Plant
from ..numerics.decimals import round_down
from ..numerics.fixed import Array
from .epsilon import chain_loss, largest_log_epsilon
from .form import Chain, JordanForm

REACH = 60.0  # how far a chain's size may move; where the infimum is not attained, this bounds the precision needed
MODE_REACH = 600.0  # how far the size of a whole mode may move, which only stands for its potential
EPSILON_REACH = 14.0  # how far an epsilon may fall
# The shares of a chain's spare loss that its epsilon leaves: at the start, at the least, and in advice to the user.
STARTING_SHARE = 0.5
LEAST_SHARE = 0.01
ADVISED_SHARE = 1e-6
ADVISED_DIGITS = 4
ENDLESS_LOSS = 1e300


class LongChain(NamedTuple):
    mode: int
    chain: Chain
    epsilon: int  # its variable


class Variables:
    """Column c of mode i has the log size point[scale[i, c]] + depth[i, c] * point[epsilon[i, c]]."""

    def __init__(self, plant: Plant, forms: Sequence[JordanForm], free: bool, fixed: Mapping[int, Fraction]) -> None:
        """If `free`, each chain has its own variables. `fixed` has the epsilons that the user chose, by mode."""
        self._plant, self._fixed = plant, fixed
        self.start: list[float] = []
        self.bounds: list[tuple[float, float]] = []
        self.scale, self.epsilon, self.depth = np.zeros((3, len(forms), plant.size), dtype=int)
        self.long: list[LongChain] = []
        #: Each mode's loss apart from its long chains.
        self.steady = np.array([_steady_loss(form) for form in forms])
        for mode, form in enumerate(forms):
            self._add_mode(mode, form, free and bool(form.chains))

    def log_sizes(self, point: Array) -> Array:
        return np.asarray(point[self.scale] + self.depth * point[self.epsilon])

    def gradient(self, by_column: Array) -> Array:
        """From the gradient in the log sizes."""
        gradient = np.bincount(self.scale.ravel(), by_column.ravel(), len(self.start))
        if self.long:
            gradient += np.bincount(self.epsilon.ravel(), (by_column * self.depth).ravel(), len(self.start))
        return gradient

    def _add_mode(self, mode: int, form: JordanForm, free: bool) -> None:
        long = [chain for chain in form.chains if chain.length > 1]
        shared_epsilon = self._add_epsilon(mode, long) if long and not free else 0
        if not free:
            self.scale[mode] = self._add(0.0, -MODE_REACH, MODE_REACH)
        first = 0
        for chain in form.chains:
            columns = slice(first, first + chain.length * chain.width)
            first = columns.stop
            if free:
                self.scale[mode, columns] = self._add(0.0, -REACH, REACH)
            if chain.length > 1:
                variable = self._add_epsilon(mode, [chain]) if free else shared_epsilon
                self.epsilon[mode, columns] = variable
                self.depth[mode, columns] = np.repeat(np.arange(chain.length), chain.width)
                self.long.append(LongChain(mode, chain, variable))

    def _add_epsilon(self, mode: int, chains: Sequence[Chain]) -> int:
        plant = self._plant

        def leaving(share: float) -> float:
            return min(largest_log_epsilon(plant, chain, share) for chain in chains)

        if mode not in self._fixed:
            start = leaving(STARTING_SHARE)
            return self._add(start, start - EPSILON_REACH, leaving(LEAST_SHARE))
        given = math.log(self._fixed[mode])
        if min(chain_loss(plant, chain, given)[0] for chain in chains) <= plant.required:
            raise InputError(
                f"epsilon of mode {plant.names[mode]} is too large for the mode to contract; "
                f"it must be at most {round_down(math.exp(leaving(ADVISED_SHARE)), ADVISED_DIGITS)}"
            )
        return self._add(given, given, given)

    def _add(self, start: float, low: float, high: float) -> int:
        self.start.append(start)
        self.bounds.append((low, high))
        return len(self.start) - 1


def _steady_loss(form: JordanForm) -> float:
    if not form.chains:
        return form.decay
    return min([ENDLESS_LOSS, *(chain.decay for chain in form.chains if chain.length == 1)])
