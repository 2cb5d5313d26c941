"""The search and the checker each build the graph of moves. Evidence is matched to moves by position alone."""

from dataclasses import replace
from fractions import Fraction

import numpy as np
import pytest
from drawing import KINDS, drawn

import certdwell
from certdwell.checker import moves
from certdwell.checker.problem import Window, read_problem
from certdwell.model.moves import plans
from certdwell.model.moves.builder import Builder
from certdwell.model.moves.graph import NO_SWITCH
from certdwell.model.moves.regimes import Regime
from certdwell.model.plant import Plant

SHARING = replace(plans.STRIDES, name="the states of a constraint share their norms", most_states=1)
LAYOUTS = (plans.TEXTBOOK, plans.STRIDES, plans.REACHES, plans.MANY_STATES, SHARING)
ROOM = 0.05


def regimes(plant, rng):
    """With and without dwell times and prices, for all modes alike and by mode."""
    count = len(plant.names)
    if plant.constrained:
        yield Regime.unpriced(((1, None),) * count, Fraction(1))
        return
    times = [0, Fraction(3, 10), Fraction(17, 7)] if plant.continuous else [1, 2, 11]
    for chosen in ([0] * count, [2] * count, rng.integers(3, size=count)):
        windows = tuple(plant.windows.get(mode, (times[k], None)) for mode, k in enumerate(chosen))
        unpriced = Regime.unpriced(windows, Fraction(1))
        yield unpriced
        yield replace(unpriced, prices=tuple(Fraction(int(price)) for price in rng.integers(1, 3, size=count)))


def moves_of_the_search(plant, graph):
    for source, target, number, change in zip(
        graph.sources, graph.targets, graph.span_numbers, graph.change_numbers, strict=True
    ):
        span, switch = graph.spans[number], None if change == NO_SWITCH else plant.switches[change - 1]
        times = None if span.euler is not None else (span.start, span.end)
        reset = tuple(plant.names[mode] for mode in switch) if switch in plant.resets else None
        yield source, (target, plant.names[span.motion.dynamics.mode], times, switch is not None, reset)


def classes_of_the_checker(plant, graph):
    """An Euler step of 0 is a limit, for which a certificate has some short step."""
    cuts = [moves.Cuts(list(plan.legs), plan.tail, plan.step or Fraction(1, 1000)) for plan in graph.plans]
    windows = [Window(*window) for window in graph.regime.windows]
    cuts, windows, prices = (dict(zip(plant.names, own, strict=True)) for own in (cuts, windows, graph.regime.prices))
    states = moves.states_of(read_problem(plant.system.to_json()), windows, cuts)
    return moves.merge(states, graph.classes.tolist(), prices)


def longest_pauses(plant, graph):
    pauses = [{} for _ in range(graph.states)]
    for state, mode, time in graph.pauses:
        pauses[state][plant.names[mode]] = max(time, pauses[state].get(plant.names[mode], 0))
    return pauses


@pytest.mark.parametrize("seed", range(2))
@pytest.mark.parametrize("kind", KINDS)
def test_both_have_the_same_moves_in_the_same_order(kind, seed):
    plant = Plant(certdwell.load(drawn(kind, seed)))
    builder = Builder.balanced(plant, plant.float_decays.tolist(), 0.0)
    for regime in regimes(plant, np.random.default_rng(seed)):
        for layout in LAYOUTS:
            graph = builder.graph(regime, layout, ROOM)
            classes = classes_of_the_checker(plant, graph)
            expected = [(source, move) for source, merged in enumerate(classes) for move in merged.moves]
            assert list(moves_of_the_search(plant, graph)) == expected
            assert graph.starts.tolist() == [number for number, merged in enumerate(classes) if merged.is_start]
            assert longest_pauses(plant, graph) == [pytest.approx(merged.pauses) for merged in classes]
