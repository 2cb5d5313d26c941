"""A signal outlives its graph, and is found again in that of another regime."""

from fractions import Fraction

import certdwell
from certdwell.model.moves.builder import Builder
from certdwell.model.moves.graphs import Graphs
from certdwell.model.moves.regimes import Regime
from certdwell.model.moves.signals import Block, Signal, Stay, signal_of
from certdwell.model.moves.uncertainty import CENTRE
from certdwell.model.plant import Plant

# After "a" the automaton may be in either of two states, and only the second leads on to "b".
FORKED = [["p", "a", "q"], ["p", "a", "r"], ["q", "a", "p"], ["r", "b", "s"], ["s", "b", "p"]]


def walk_of(*stays):
    plant = Plant(certdwell.SwitchedSystem({"a": [["0.5"]], "b": [["0.8"]]}, automaton=FORKED))
    builder = Builder.balanced(plant, plant.float_decays.tolist(), 0.0)
    graphs = Graphs(builder, Regime.unpriced(((1, None),) * 2, Fraction(1)))
    signal = Signal((Block(1, tuple(Stay(mode, ((CENTRE, time),)) for mode, time in stays)),), state=0)
    return signal, graphs.signals, graphs.steps_like(signal)


def test_a_signal_is_followed_through_a_fork_of_the_automaton():
    signal, graph, steps = walk_of((0, 3), (1, 2))
    moves = [step.move for step in steps]
    assert graph.targets[moves].tolist() == graph.sources[moves[1:] + moves[:1]].tolist()
    assert signal_of(graph, steps) == signal


def test_a_signal_that_does_not_close_has_no_walk():
    assert walk_of((0, 2), (1, 2))[2] is None
    assert walk_of((0, 1), (1, 1))[2] is None
