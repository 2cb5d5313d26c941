import math
from fractions import Fraction

import numpy as np
import pytest
import scipy.linalg

from certdwell import SwitchedSystem
from certdwell.model.moves.signals import Block, Signal, Stay
from certdwell.model.moves.uncertainty import CENTRE
from certdwell.model.plant import Plant
from certdwell.model.simulation import Simulator
from certdwell.numerics.fixed import Fixed

ONE = Fixed.identity(1)


def stay(mode, time):
    return Stay(mode, ((CENTRE, time),))


def simulator(modes, members=None, **options):
    return Simulator(Plant(SwitchedSystem(modes, **options)), members or {})


def factors(trajectory):
    return [10**log for log in trajectory.logs]


def test_a_step_has_one_state_which_is_that_after_the_reset():
    resets = {"A1->A2": [[5]], "A2->A1": [[7]]}
    signal = Signal((Block(1, (stay(0, 2), stay(1, 1))),))
    found = simulator([[[2]], [[3]]], resets=resets).trajectory(signal, ONE, 1)
    assert (found.times, found.switches) == ([0, 1, 2, 3], [0, 0, 1, 2])
    assert factors(found) == pytest.approx([1, 2, 20, 420])
    once = simulator([[[2]], [[3]]], resets=resets).trajectory_once(signal, ONE)
    assert factors(once) == pytest.approx([1, 2, 20, 60])


def test_a_jump_in_continuous_time_has_a_point_on_each_side_unless_the_stay_goes_on():
    jumping = simulator([[[-1]]], time="continuous", resets={"A1->A1": [[4]]})
    blocks = (Block(1, (stay(0, Fraction(1, 2)),)),)
    found = jumping.trajectory(Signal(blocks), ONE, 2)
    assert found.times[-2:] == [1, 1]
    assert factors(found)[-2:] == pytest.approx([4 / math.e, 16 / math.e])
    assert factors(jumping.trajectory(Signal(blocks, switches=False), ONE, 2))[-1] == pytest.approx(1 / math.e)


def test_members_change_within_a_stay_of_a_sampled_plant():
    first, second = [[0, 1], [-2, 0]], [[-1, 0], [3, -1]]
    members = {(0, (k,)): [list(map(str, row)) for row in rows] for k, rows in enumerate((first, second))}
    signal = Signal((Block(1, (Stay(0, (((1,), 2), ((0,), 3))),)),), switches=False)
    start = Fixed.from_floats(np.array([[1.0], [0.0]]))
    found = simulator([{"vertices": [first, second]}], members, sample_time=0.1).trajectory(signal, start, 1)
    end = scipy.linalg.expm(0.3 * np.array(first)) @ scipy.linalg.expm(0.2 * np.array(second))[:, 0]
    assert factors(found)[-1] == pytest.approx(np.linalg.norm(end))


def test_a_billion_repeats_take_few_points_and_meet_the_right_resets():
    repeat = 10**9
    resets = {"A2->A1": [[10]], "A2->A3": [[1000]]}
    signal = Signal((Block(repeat, (stay(0, 1), stay(1, 2))), Block(1, (stay(2, 10**12),))))
    found = simulator([[[100]], [[0.1]], [[1]]], resets=resets).trajectory(signal, ONE, 1)
    assert len(found.times) < 5000
    assert (found.times[-1], found.switches[-1]) == (3 * repeat + 10**12, 2 * repeat + 1)
    assert found.logs[-1] == pytest.approx(repeat - 1 + 3, abs=1e-3)
