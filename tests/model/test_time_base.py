import warnings
from functools import reduce
from itertools import product

import control
import pytest

from certdwell import InputError, InputWarning, SwitchedSystem, load

pytestmark = pytest.mark.filterwarnings("error")
SPIRALS = [[[-0.2, 0.6], [-0.15, -0.2]], [[-0.2, 0.15], [-0.6, -0.2]]]  # stable in either time
OSCILLATORS = [[[0, 1], [-10, -1]], [[0, 1], [-0.1, -0.5]]]


def plant(dt=0.1, **options):
    return control.ss([[0.5]], [[1]], [[1]], 0, dt, **options)


@pytest.mark.parametrize("steps", list(product([None, True, 0, 0.3, 0.1 * 3, 0.2], repeat=2)))
def test_time_bases_combine_as_in_python_control(steps):
    try:
        common = reduce(control.common_timebase, steps)
    except ValueError:
        common = None
    if common is None:
        with pytest.raises(InputError, match="time"):
            SwitchedSystem(list(map(plant, steps)))
    else:
        assert SwitchedSystem(list(map(plant, steps))).time == ("discrete" if common else "continuous")


def test_vertices_have_time_bases_too():
    assert SwitchedSystem([{"vertices": [plant(0), plant(0)]}]).time == "continuous"
    with pytest.raises(InputError, match="time"):
        SwitchedSystem([{"vertices": [plant(0), plant(0.1)]}])


@pytest.mark.parametrize(
    ("modes", "names"),
    [
        ([plant(name="slow"), plant(name="fast")], ("slow", "fast")),
        ([plant(), plant(name="fast"), [[0.5]]], ("A1", "fast", "A3")),
        ([control.c2d(plant(0), 0.1), control.c2d(plant(0, name="fast"), 0.1)], ("A1", "fast")),
        ([plant(name="same"), plant(name="same")], ("A1", "A2")),
        ([plant(name="A2"), plant()], ("A1", "A2")),
        ([plant(name="a\nb"), plant(name="x" * 101)], ("A1", "A2")),
        ({"mine": plant(name="slow")}, ("mine",)),
    ],
)
def test_a_state_space_object_gives_its_mode_a_name(modes, names):
    assert SwitchedSystem(modes).names == names


def test_edges_may_call_named_objects_by_either_name():
    modes = [plant(name="slow"), plant(name="fast")]
    assert SwitchedSystem(modes, "fast->slow").edges == (("fast", "slow"),)
    assert SwitchedSystem(modes, iter([(0, 1)])).edges == (("slow", "fast"),)
    assert load(modes, edges="A2->A1").edges == (("A2", "A1"),)
    with pytest.raises(InputError, match="did you mean 'slow'"):
        SwitchedSystem(modes, "fast->slo")


@pytest.mark.parametrize(
    ("modes", "keys"),
    [
        (SPIRALS, {}),
        (OSCILLATORS, {}),
        ([[[-3]]], {}),
        ([[[1, 4], [-4, -3]]], {}),
        ([*OSCILLATORS, [[1, 0], [0, 1]]], {"stays": {"A3": [1, 2]}}),
    ],
)
def test_modes_that_look_continuous_get_a_warning_until_a_time_is_given(modes, keys):
    with pytest.warns(InputWarning, match="--time continuous"):
        assert SwitchedSystem(modes, **keys).time == "discrete"
    for settled in ({"time": "discrete"}, {"time": "continuous"}, {"sample_time": 0.1}):
        load(SwitchedSystem(modes, **keys, **settled), edges="ring")


@pytest.mark.parametrize(
    ("modes", "keys"),
    [
        ([[[1, 1], [0, 1]], [[1, 0], [1, 1]]], {}),
        ([SPIRALS[0], [[0.5, 0], [0, -0.9]]], {}),
        ([[[0, 2], [0, 0]], [[0, 0], [2, 0]]], {}),
        ([[[0, 1], [-1, 0]]], {}),
        ([[[-0.5]]], {}),
        ([SPIRALS[0], OSCILLATORS[0]], {"stays": {"A2": [1, 5]}}),
        ([SPIRALS[0], OSCILLATORS[0]], {"stays": {"A2": [1, None]}}),
        (OSCILLATORS, {"stays": {"A1": [1, 2], "A2": [1, 2]}}),
        (OSCILLATORS, {"constraint": {"mode": "A1", "at_most": 1, "in_any": 2}}),
    ],
)
def test_discrete_modes_may_be_unstable_without_a_warning(modes, keys):
    with warnings.catch_warnings(record=True, action="always") as caught:
        SwitchedSystem(modes, **keys)
    assert caught == []
