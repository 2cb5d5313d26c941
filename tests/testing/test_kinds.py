from decimal import Decimal
from fractions import Fraction
from itertools import pairwise

import numpy as np
import pytest
from hypothesis import Phase, find, given, settings
from hypothesis import strategies as st
from samples import FLOWS, SHEARS

from certdwell import SwitchedSystem
from certdwell.model.system import extra_keys
from certdwell.testing import admissible_signals, stable_matrices, systems, systems_of_any_kind

pytestmark = pytest.mark.filterwarnings("error::certdwell.InputWarning")
SMALL = {"min_modes": 1, "max_modes": 3, "min_dimension": 1, "max_dimension": 2}
REPEATS = 8  # more than the states of any drawn automaton, and the span of any constraint


def some(strategy, condition):
    return find(strategy, condition, settings=settings(max_examples=500, phases=[Phase.generate]))


def is_stable(system, name):
    values = np.linalg.eigvals(system.arrays()[name])
    return values.real.max() < 0 if system.time == "continuous" or system.sample_time else abs(values).max() < 1


def steps_of(stays, periodic):
    return [mode for mode, steps in stays for _ in range(steps)] * (REPEATS if periodic else 1)


@given(stable_matrices(continuous=True))
def test_continuous_matrices_have_their_eigenvalues(planted):
    assert all(value.real < 0 for value in planted.eigenvalues)
    roots = np.repeat(planted.eigenvalues, planted.blocks)
    assert np.poly(np.array(planted.rows, dtype=float)) == pytest.approx(np.poly(roots).real, abs=1e-5)


@pytest.mark.parametrize("key", ["stays", "resets", "vertices", "automaton", "constraint"])
@settings(max_examples=10)
@given(data=st.data())
def test_a_flag_makes_every_example_use_its_key(key, data):
    assert extra_keys(data.draw(systems(**{key: True}, **SMALL))) == (key,)


@pytest.mark.parametrize("time", ["discrete", "continuous", "sampled"])
def test_modes_with_an_upper_end_can_be_unstable(time):
    def has_unstable_mode(system):
        unstable = [name for name in system.names if not is_stable(system, name)]
        assert all(system.stays[name][1] is not None for name in unstable)
        return unstable

    system = some(systems(stays=True, time=time, **SMALL), has_unstable_mode)
    assert (system.time == "continuous", system.sample_time is not None) == (time == "continuous", time == "sampled")


@pytest.mark.parametrize(
    "condition",
    [
        lambda system: system.time == "continuous" and system.stays and any(i == j for i, j in system.resets),
        lambda system: system.sample_time and system.constraint,
        lambda system: system.automaton and system.vertices,
        lambda system: system.uncertain and system.resets,
    ],
)
def test_kinds_are_combined(condition):
    assert condition(some(systems_of_any_kind(**SMALL), condition))


@pytest.mark.parametrize(
    "flags",
    [
        {"time": "hybrid"},
        {"automaton": True, "constraint": True},
        {"automaton": True, "stays": True},
        {"constraint": True, "time": "continuous"},
        {"vertices": True, "uncertain": True},
    ],
)
def test_flags_with_no_meaning_are_refused(flags):
    with pytest.raises(ValueError, match="exclude|must be one of"):
        some(systems(**flags), bool)


@settings(max_examples=150)
@given(st.sampled_from(["discrete", "continuous"]), st.booleans(), st.booleans(), st.data())
def test_signals_obey_windows_and_switches(time, resets, periodic, data):
    system = data.draw(systems(time=time, stays=True, resets=resets, **SMALL))
    stays = data.draw(admissible_signals(system, 2, periodic=periodic))
    for mode, duration in stays:
        shortest, longest = system.stays.get(mode, (2, None))
        assert type(duration) is (Fraction if time == "continuous" else int)
        assert duration > 0 and shortest <= duration <= (longest or duration)
    modes = [mode for mode, _ in stays]
    if periodic and len(modes) == 1:
        assert system.stays.get(modes[0], (2, None))[1] is None
    elif periodic:
        modes.append(modes[0])
    assert set(pairwise(modes)) <= {*system.edges, *system.resets}


@settings(max_examples=80)
@given(systems(automaton=True, **SMALL), st.booleans(), st.data())
def test_signals_are_paths_of_the_automaton(system, periodic, data):
    stays = data.draw(admissible_signals(system, periodic=periodic, max_stays=3))
    states = {source for source, _, _ in system.automaton}
    for step in steps_of(stays, periodic):
        states = {target for source, mode, target in system.automaton if source in states and mode == step}
    assert stays and states
    assert periodic or len(stays) <= 3
    assert not periodic or len(stays) == 1 or stays[0][0] != stays[-1][0]


@settings(max_examples=60)
@given(systems(constraint=True, **SMALL), st.booleans(), st.data())
def test_signals_obey_the_constraint(system, periodic, data):
    word = steps_of(data.draw(admissible_signals(system, 1, periodic=periodic)), periodic)
    mode, at_most, in_any = system.constraint
    assert max(word[t : t + in_any].count(mode) for t in range(len(word))) <= at_most


def test_an_automaton_takes_no_dwell_time():
    system = SwitchedSystem(SHEARS, constraint={"mode": "A1", "at_most": 1, "in_any": 2})
    with pytest.raises(ValueError, match="does not apply"):
        some(admissible_signals(system, 3), bool)


@pytest.mark.parametrize(
    ("dwell_time", "kind"),
    [(2, float), (2.7, float), (Decimal("2.7"), Decimal), (Fraction(1, 3), Fraction), ("2.7", Fraction), (0, float)],
)
def test_continuous_stays_are_off_the_grid_and_of_the_dwell_times_type(dwell_time, kind):
    def is_off_the_grid(stays):
        assert all(type(time) is kind and time > 0 and time >= kind(dwell_time) for _, time in stays)
        return any(0.01 < (time - kind(dwell_time)) % 1 < 0.99 for _, time in stays)

    assert some(admissible_signals(SwitchedSystem(FLOWS, time="continuous"), dwell_time), is_off_the_grid)
