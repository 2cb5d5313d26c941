"""The Jordan family on problems with resets, self-switches and windows."""

import itertools
import math

import numpy as np
import pytest
from samples import SHEARS, radius, random_system

import certdwell
from certdwell.methods.jordan import objection
from certdwell.model.plant import Plant

METHODS = ("jordan", "scaled")
# Normal modes whose every step loses ln 2, so that all gain is the resets'.
HALVES = {"a": [["1/2", 0], [0, "1/4"]], "b": [[0, "1/2"], ["-1/2", 0]]}


def times(factor):
    return [[factor, 0], [0, factor]]


def wider(seed):
    """Three modes, one with a window, with a reset on an edge and a self-switch."""
    rng = np.random.default_rng(seed)
    resets = {switch: rng.normal(size=(2, 2)).round(2) for switch in ("A1->A2", "A3->A3")}
    modes = random_system(seed, modes=3, size=2).modes
    return certdwell.SwitchedSystem(modes, resets=resets, stays={"A2": [1 + seed % 3, None if seed % 2 else 6]})


@pytest.mark.parametrize("method", METHODS)
@pytest.mark.parametrize(
    ("keys", "dwell_time", "ratio"),
    [
        ({"resets": {"a->b": times(100)}}, 4, math.log2(100) / 2),
        ({"resets": {"a->a": times(100)}}, 7, math.log2(100)),
        ({"resets": {"a->b": times("1/100")}}, 1, 0),
        ({"resets": {"a->b": times(0), "b->a": times(10**6)}}, 1, 0),
        ({"resets": {"a->b": times(100)}, "stays": {"a": [1, 3]}}, 6, math.log2(100) / 2),
        ({"resets": {"a->b": times(100)}, "stays": {"a": [6, None]}}, 1, math.log2(100) / 2),
        ({"resets": {"a->b": times(100)}, "stays": {"a": [3, 9], "b": [4, 4]}}, 1, math.log2(100) / 2),
        ({"resets": {"a->b": times(100)}, "stays": {"a": [3, 9], "b": [3, 4]}}, None, math.log2(100) / 2),
    ],
)
def test_bounds_that_can_be_worked_out(method, keys, dwell_time, ratio):
    system = certdwell.SwitchedSystem(HALVES, **keys)
    result, estimate = certdwell.certify(system, method), certdwell.fast.estimate(system)
    assert result.dwell_time == estimate.dwell_time == dwell_time
    assert [float(result.cycle_ratio.lower), float(result.cycle_ratio.upper)] == pytest.approx([ratio, ratio])
    assert estimate.cycle_ratio == pytest.approx(ratio)
    assert [("too short" in note) for note in result.notes] == [True] * (dwell_time is None)


@pytest.mark.parametrize(
    ("keys", "dwell_time"),
    [
        ({"resets": {"a->a": [["exp(3)"]]}}, 3),
        ({"resets": {"a->b": [["1/2"]]}}, 0),
        ({"resets": {"a->b": [["exp(3)"]]}, "stays": {"a": [0, 1]}}, 1.5),
        ({"resets": {"a->b": [["exp(3)"]]}, "stays": {"a": ["1/3", None]}}, 4 / 3),
    ],
)
def test_continuous_time(keys, dwell_time):
    system = certdwell.SwitchedSystem({"a": [[-1]], "b": [[-2]]}, time="continuous", **keys)
    for method in METHODS:
        assert float(certdwell.certify(system, method).dwell_time) == pytest.approx(dwell_time)
    assert certdwell.fast.estimate(system).dwell_time == pytest.approx(dwell_time)


@pytest.mark.parametrize("seed", range(6))
def test_signals_contract_and_scaling_is_no_worse(seed):
    system = wider(seed)
    plain, scaled = (certdwell.certify(system, method) for method in METHODS)
    assert scaled.dwell_time <= plain.dwell_time == certdwell.fast.estimate(system).dwell_time
    assert plain.notes == scaled.notes == ()
    modes, resets = system.arrays(), {switch: np.array(rows, dtype=float) for switch, rows in system.resets.items()}
    for cycle in itertools.product(system.names, repeat=4):
        switches = list(itertools.pairwise([*cycle, cycle[0]]))
        if all(switch in system.edges or switch in resets for switch in switches):
            product = np.eye(2)
            for i, j in switches:
                stay = np.linalg.matrix_power(modes[i], system.stays.get(i, [scaled.dwell_time])[0])
                product = resets.get((i, j), np.eye(2)) @ stay @ product
            assert radius(product) < 1


@pytest.mark.parametrize("method", [*METHODS, "bauer"])
@pytest.mark.parametrize(
    ("problem", "why"),
    [
        ({"modes": HALVES, "constraint": {"mode": "a", "at_most": 1, "in_any": 3}}, "follows an automaton"),
        ({"modes": {"a": {"vertices": list(HALVES.values())}, "b": SHEARS[0]}}, "a is a polytope"),
        ({"modes": {"a": times(2), "b": SHEARS[0]}, "stays": {"a": [1, 2]}}, "every mode to decay, and a does not"),
        ({"modes": {"a": times(1), "b": SHEARS[0]}, "stays": {"a": [1, 2]}}, "every mode to decay, and a does not"),
    ],
)
def test_a_method_that_does_not_apply_says_why(method, problem, why):
    assert why in objection(Plant(certdwell.SwitchedSystem(**problem)))
    with pytest.raises(certdwell.InputError, match=f"method {method} .*{why}"):
        certdwell.certify(problem, method)
    with pytest.raises(certdwell.InputError, match="the float estimate .*use certify"):
        certdwell.fast.estimate(problem)


def test_bauer_takes_windows_and_no_resets():
    modes = random_system(1, modes=2, size=3).modes
    windowed = {"modes": modes, "stays": {"A1": [1, 4]}}
    assert certdwell.certify(windowed, "scaled").dwell_time <= certdwell.certify(windowed, "bauer").dwell_time
    with pytest.raises(certdwell.InputError, match="resets undo; use --method scaled"):
        certdwell.certify({"modes": HALVES, "resets": {"a->b": times(2)}}, "bauer")
