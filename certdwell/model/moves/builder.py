"""From a plant and a regime to the graph of moves. A new kind of system needs a new case here, and no new search."""

import math
from collections.abc import Sequence
from functools import cached_property

import numpy as np

from ...errors import Undecided
from ...numerics.basis import Basis
from ...numerics.fixed import Array, Fixed
from ..frames import lyapunov_bases, switch_matrices
from ..plant import Plant
from ..stays import Time
from .automaton_graph import Transitions, automaton_graph
from .dynamics import Dynamics
from .graph import MoveGraph
from .motions import LARGEST_LOG
from .plans import Layout, short_time
from .regimes import Regime
from .stay_graph import free_groups, stay_graph

LARGEST = 1e100  # entry of a matrix that floats can multiply with ease
GREATEST_FRAME_LOSS = 1.0  # in one step; a frame that showed more would be ill-conditioned for nothing
SHORTEST_TURN = 1e-4  # radians: the shortest stay of a signal, where any length is admissible
LEAST_SPARE_IF_LEFT = 1e-6  # of the speed of a mode that need not decay, and so may be on the very edge
NEGLIGIBLE_LOSS = 0.1  # over a mode's longest stay
SHARED_CONDITION = 1e6


class Builder:
    """Holds what all graphs of one plant have in common: each mode's motion, and each switch, in their frames."""

    def __init__(self, plant: Plant, decays: Sequence[float], frames: Sequence[Basis], spares: Sequence[float]):
        """`decays` are the losses of the slowest eigenvalues, and `spares` those by which stays are short or long."""
        self.plant, self.decays, self.frames, self.spares = plant, decays, frames, spares
        self.dynamics = [Dynamics(plant, mode, frames[mode], decays[mode]) for mode in plant.modes]
        self.switches: Array = np.zeros((0, plant.size, plant.size))
        if not plant.constrained:
            matrices, logs, _ = switch_matrices(plant, frames)
            self.switches = matrices * np.exp(logs)[:, None, None]
        matrices = np.array([dynamics.matrix for dynamics in self.dynamics])
        if not (np.abs(self.switches).max(initial=0) < LARGEST and np.abs(matrices).max() < LARGEST):
            raise Undecided("the modes are too far apart in scale for the search on moves")

    @staticmethod
    def balanced(plant: Plant, decays: Sequence[float], required: float, least_spare: float = 0.0) -> "Builder":
        """In frames where each mode shows half of what it loses beyond the required loss, or grows little too fast.

        A mode with less to spare than `least_spare` times its speed counts as one that does not decay.
        """
        spares, losses = [], []
        for mode, decay in enumerate(decays):
            if decay - required > _negligible_loss(plant, mode, decay, least_spare):
                spare = decay - required if plant.generated else min(decay - required, GREATEST_FRAME_LOSS)
                losses.append(required + spare / 2)
            else:
                spare = _tolerated_growth(plant, mode, decay)
                losses.append(decay - spare)
            spares.append(spare)
        builder = Builder(plant, decays, lyapunov_bases(plant, plant.modes, losses), spares)
        return builder.shared if plant.constrained else builder

    def in_frames(self, frames: Sequence[Basis]) -> "Builder":
        return Builder(self.plant, self.decays, frames, self.spares)

    @cached_property
    def shared(self) -> "Builder":
        """With one frame for all modes, as states need that serve several."""
        frame = self.frames[0]
        if all(other is frame for other in self.frames):
            return self
        if max(other.condition for other in self.frames) < SHARED_CONDITION:
            inverses = np.array([other.inverse_floats * math.exp(other.log_size) for other in self.frames])
            squares, axes = np.linalg.eigh((inverses.mT @ inverses).mean(axis=0))
            frame = Basis(Fixed.from_floats(axes / np.sqrt(squares)))
        return self.in_frames([frame] * len(self.frames))

    @cached_property
    def speed(self) -> float:
        """That of the fastest mode."""
        return max(dynamics.speed for dynamics in self.dynamics)

    @cached_property
    def shortest_stay(self) -> Time:
        """So short that no signal gains by being quicker."""
        return short_time(SHORTEST_TURN / self.speed, self.plant.continuous)

    @cached_property
    def typical_stay(self) -> Time:
        return short_time(1 / self.speed, self.plant.continuous)

    @cached_property
    def _automaton(self) -> Transitions | None:
        automaton = self.plant.automaton
        return None if automaton is None else Transitions(self.plant, automaton)

    def graph(self, regime: Regime, layout: Layout, room: float = 0.0) -> MoveGraph:
        """`room` is the loss in a unit of time that the worst known signal has to spare."""
        if self._automaton is not None:
            return automaton_graph(self.shared.dynamics, self._automaton, regime, layout, min(self.spares))
        groups = free_groups(self, regime, layout)
        return stay_graph(self.shared if groups and layout.purpose != "signals" else self, regime, layout, groups, room)


def _negligible_loss(plant: Plant, mode: int, decay: float, least_spare: float) -> float:
    """In a unit of time. A frame that showed so small a loss would be skewed for nothing."""
    share = least_spare if plant.must_decay(mode) else max(least_spare, LEAST_SPARE_IF_LEFT)
    if share == 0:
        return 0.0
    speed, longest = _rough_speed(plant, mode, decay), plant.windows.get(mode, (0, None))[1]
    by_window = min(NEGLIGIBLE_LOSS / float(longest), NEGLIGIBLE_LOSS * speed) if longest else 0.0
    return max(share * speed, by_window)


def _tolerated_growth(plant: Plant, mode: int, decay: float) -> float:
    """How much faster than its eigenvalues a mode that does not decay may seem to grow in its frame."""
    longest = plant.windows.get(mode, (0, None))[1]
    speed = _rough_speed(plant, mode, decay)
    if longest is not None:
        return min(speed / 2, 2 / float(longest))
    return min(speed / 2, max(abs(decay), speed / 10))


def _rough_speed(plant: Plant, mode: int, decay: float) -> float:
    """The speed before there is a frame to measure it in. That of a step is at most 1."""
    if plant.generated:
        return plant.speed(mode) or 1.0
    step = plant.floats[mode] * math.exp(min(decay, LARGEST_LOG))
    return min(max(float(np.abs(step - np.eye(plant.size)).max()), abs(decay)), 1.0) or 1.0
