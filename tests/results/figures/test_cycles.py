"""The signals that are drawn for illustration are ones that the system admits."""

from hypothesis import given, settings

from certdwell import testing
from certdwell.commands.audit.signal import first_violation
from certdwell.model.plant import Plant
from certdwell.results.figures.cycles import sample_cycles
from certdwell.results.figures.runs import runs_of
from certdwell.results.figures.subject import Subject


def repeated(plant, cycle, times):
    return [(plant.names[mode], time) for mode, time in cycle] * times


@given(testing.systems_of_any_kind())
def test_the_default_signal_can_be_repeated(system):
    plant = Plant(system)
    (run,) = runs_of(Subject(plant), None)
    cycle = [(stay.mode, stay.time) for stay in run.signal.stays]
    if run.signal.switches:
        assert first_violation(system, repeated(plant, cycle, 30), {}) is None
    else:
        assert plant.must_decay(cycle[0][0])


@settings(max_examples=12)
@given(testing.systems_of_any_kind())
def test_sampled_cycles_keep_to_the_graph_and_the_windows(system):
    plant = Plant(system)
    for cycle in [] if plant.constrained else sample_cycles(plant, 5.0, [])[:40]:
        assert first_violation(system, repeated(plant, cycle, 2), {}) is None
