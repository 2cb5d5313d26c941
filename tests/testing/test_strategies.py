import numpy as np
import pytest
from hypothesis import find, given, settings
from hypothesis import strategies as st
from samples import SHEARS

import certdwell
from certdwell.testing import admissible_signals, assert_dwell_time, stable_matrices, switching_graphs, systems


@settings(max_examples=100)
@given(stable_matrices(max_radius=0.75))
def test_planted_matrices_have_their_eigenvalues(planted):
    assert max(map(abs, planted.eigenvalues)) <= 0.75
    roots = np.repeat(planted.eigenvalues, planted.blocks)
    assert np.poly(np.array(planted.rows, dtype=float)) == pytest.approx(np.poly(roots).real, abs=1e-5)


@settings(max_examples=100)
@given(systems(), st.booleans(), st.data())
def test_signals_are_admissible(system, periodic, data):
    times = {name: k + 1 for k, name in enumerate(system.names)}
    stays = data.draw(admissible_signals(system, times, periodic=periodic))
    modes = [mode for mode, _ in stays] + [stays[0][0]] * (periodic and len(stays) > 1)
    assert all(steps >= times[mode] for mode, steps in stays)
    assert set(zip(modes, modes[1:], strict=False)) <= set(system.edges)


def test_examples_shrink_to_small_systems():
    assert find(switching_graphs("abc"), lambda edges: len(edges) > 0) in ([("a", "b")], [("c", "b")])
    small = find(systems(), lambda system: any(x != "0" for rows in system.matrices for row in rows for x in row))
    assert (len(small.names), small.dimension, small.edges) == (2, 2, ())


def test_the_assertion_fails_only_on_a_proof():
    system = certdwell.SwitchedSystem(SHEARS)
    assert assert_dwell_time(lambda _: 4, system, optimal=True).verdict == "confirmed"
    assert assert_dwell_time(lambda _: np.int64(9), system).verdict == "confirmed"
    assert assert_dwell_time(lambda _: None, system) is None
    with pytest.raises(AssertionError, match="not the least"):
        assert_dwell_time(lambda _: 5, system, optimal=True)
    with pytest.raises(AssertionError, match="grows") as caught:
        assert_dwell_time(lambda _: 3, system)
    assert repr(system) in str(caught.value)
