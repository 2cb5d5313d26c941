"""The graph of a system whose signals are the paths of an automaton: its states, and its transitions."""

from collections.abc import Sequence
from functools import cached_property

import numpy as np

from ...numerics.fixed import Array
from ..automata import Automaton
from ..plant import Plant
from .dynamics import Dynamics
from .graph import MoveGraph
from .motions import Motion
from .plans import Layout, Plan, has_corners
from .regimes import Regime
from .spans import Span


class Transitions:
    """An automaton as arrays, with a row (source, mode, target) for each transition."""

    def __init__(self, plant: Plant, automaton: Automaton) -> None:
        self._plant = plant
        self.states, self.rows = automaton.states, _in_order(plant, automaton)

    @cached_property
    def merged(self) -> tuple[Array, Array]:
        """A class for each state, and the transitions between the classes."""
        classes = _alike_states(self._plant, self.states, self.rows)
        return classes, _between_classes(self.rows, classes)


def automaton_graph(
    dynamics: Sequence[Dynamics], transitions: Transitions, regime: Regime, layout: Layout, scale: float
) -> MoveGraph:
    """All modes must have the same frame."""
    plant = dynamics[0].plant
    plans = [Plan(has_corners(own) and not plant.sampled, (), "stride", 1) for own in dynamics]
    spans = [Span(Motion(own, regime.log_rates[own.mode], plans[own.mode].at_corners), 1, 1) for own in dynamics]
    classes, rows = np.arange(transitions.states), transitions.rows
    if transitions.states > layout.most_states:
        classes, rows = transitions.merged
    sources, modes, targets = rows.T
    count = int(classes.max()) + 1
    return MoveGraph(
        dynamics=dynamics,
        modes=np.zeros(count, dtype=int),
        starts=np.arange(count),
        sources=sources,
        targets=targets,
        spans=spans,
        span_numbers=modes,
        changes=np.eye(plant.size)[None],
        change_numbers=np.zeros_like(modes),
        credits=np.zeros(1),
        scale=scale,
        regime=regime,
        plans=plans,
        classes=classes,
        pauses=(),
        walk_tree=False,
    )


def _in_order(plant: Plant, automaton: Automaton) -> Array:
    """By source, and then as the checker has them: as listed, or for a constraint by the name of the mode."""
    transitions = np.array(automaton.transitions)
    ranks = np.argsort(sorted(plant.modes, key=plant.names.__getitem__))
    within = np.arange(len(transitions)) if plant.system.constraint is None else ranks[transitions[:, 1]]
    return np.asarray(transitions[np.lexsort((within, transitions[:, 0]))])


def _alike_states(plant: Plant, states: int, transitions: Array) -> Array:
    """States are alike if they allow as many misses in a row, and as great an excess of misses in the long run.

    Paths between such classes still miss no more often than the constraint allows on average.
    """
    constraint = plant.system.constraint
    if constraint is None:
        return np.arange(states)
    missing = transitions[:, 1] == plant.names.index(constraint.mode)
    excess = _heaviest_paths(states, transitions, constraint.in_any * missing - constraint.at_most)
    in_a_row = _heaviest_paths(states, transitions[missing], np.ones(missing.sum(), dtype=int))
    return np.unique(excess * (constraint.in_any + 1) + in_a_row, return_inverse=True)[1]


def _heaviest_paths(states: int, transitions: Array, weights: Array) -> Array:
    """From each state. No cycle may have a positive weight."""
    heaviest = np.zeros(states, dtype=int)
    while True:
        longer = heaviest.copy()
        np.maximum.at(longer, transitions[:, 0], weights + heaviest[transitions[:, 2]])
        if (longer == heaviest).all():
            return heaviest
        heaviest = longer


def _between_classes(transitions: Array, classes: Array) -> Array:
    """The distinct transitions of each class, in the order in which they first appear."""
    moved = np.column_stack([classes[transitions[:, 0]], transitions[:, 1], classes[transitions[:, 2]]])
    keys = np.ravel_multi_index(tuple(moved.T), tuple(moved.max(axis=0) + 1))
    moved = moved[np.sort(np.unique(keys, return_index=True)[1])]
    return np.asarray(moved[np.argsort(moved[:, 0], kind="stable")])
