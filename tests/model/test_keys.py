import json
import math
import pickle
from fractions import Fraction

import numpy as np
import pytest

from certdwell import InputError, SwitchedSystem, load
from certdwell.model.system import extra_keys, switches

A, B = [["0.5", "1"], ["0", "0.1"]], [["2", "0"], ["1", "0"]]
BOTH = [["A1", "A2"], ["A2", "A1"]]
LOOP = [["q", "A1", "q"], ["q", "A2", "r"], ["r", "A1", "q"]]
ONE_IN_THREE = {"mode": "A2", "at_most": 1, "in_any": 3}
MODES = {"A1": A, "A2": B}
CANONICAL = [
    ((), {"modes": MODES, "edges": BOTH}),
    (("stays",), {"modes": MODES, "edges": BOTH, "stays": {"A1": [1, None], "A2": [1, 5]}}),
    (("stays",), {"modes": MODES, "edges": BOTH, "time": "continuous", "stays": {"A2": ["0", "1/3"]}}),
    (("resets",), {"modes": MODES, "edges": BOTH, "resets": {"A1->A1": A, "A1->A2": B}}),
    (("vertices",), {"modes": {"A1": {"vertices": [A, B]}, "A2": B}, "edges": BOTH}),
    (("automaton",), {"modes": MODES, "automaton": LOOP}),
    (("constraint",), {"modes": MODES, "constraint": ONE_IN_THREE, "sample_time": "0.1"}),
]


@pytest.mark.parametrize(("keys", "problem"), CANONICAL)
def test_a_system_survives_files_source_and_pickles(keys, problem, tmp_path):
    system = SwitchedSystem(**problem)
    assert json.dumps(system.to_json()) == json.dumps(problem)
    assert extra_keys(system) == keys
    (tmp_path / "p.json").write_text(json.dumps(problem))
    copies = [load(tmp_path / "p.json"), eval(repr(system)), pickle.loads(pickle.dumps(system))]
    assert {system, *copies} == {system}


def test_systems_that_differ_in_one_key_differ():
    systems = [SwitchedSystem(**problem) for _, problem in CANONICAL]
    assert len(set(systems)) == len(set(map(str, systems))) == len(CANONICAL)


def test_empty_stays_and_resets_and_a_single_vertex_change_nothing():
    assert SwitchedSystem([{"vertices": [A]}, B], stays={}, resets={}) == SwitchedSystem(MODES)


@pytest.mark.parametrize("window", [[2, None], (2.0, math.inf), ["2", "Inf"], np.array([[2, np.inf]]), [2, ".inf"]])
def test_every_way_to_write_an_open_window(window):
    assert SwitchedSystem(MODES, stays={"A2": window}).to_json()["stays"] == {"A2": [2, None]}


def test_continuous_windows_are_exact():
    system = SwitchedSystem(MODES, time="continuous", stays={"A2": [0.1, 2], "A1": ["1/3", None]})
    assert list(system.stays.items()) == [("A1", (Fraction(1, 3), None)), ("A2", (Fraction(1, 10), 2))]
    assert system.to_json()["stays"]["A2"] == ["0.1", "2"]


@pytest.mark.parametrize("key", ["A1->A1", " A1 -> A1 ", "A1→A1", ("A1", "A1")])
def test_a_self_switch_is_a_way_out_of_a_window(key):
    system = SwitchedSystem([A], resets={key: B}, stays={"A1": [1, 2]})
    assert (system.edges, switches(system)) == ((), (("A1", "A1"),))


def test_a_polytopic_mode_stands_at_the_exact_mean_of_its_vertices():
    vertices = [[[1, "sqrt(2)"], [0, "pi"]], [[0, "sqrt(2)"], [0, "-pi/2"]], [[0, -1], [0, "pi"]]]
    system = SwitchedSystem([{"vertices": vertices}])
    assert system.modes["A1"][0][0] == "1/3"
    assert system.arrays()["A1"] == pytest.approx(np.array([[1 / 3, (2 * 2**0.5 - 1) / 3], [0, math.pi / 2]]))
    assert len(system.vertices["A1"]) == 3


def test_the_keywords_of_load_replace_the_file(tmp_path):
    (tmp_path / "p.json").write_text(json.dumps({"modes": MODES, "stays": {"A1": [1, 2]}}))
    assert load(tmp_path / "p.json", stays={"A2": [3, 4]}).stays == {"A2": (3, 4)}
    assert load(tmp_path / "p.json", stays={}, constraint=ONE_IN_THREE).constraint == ("A2", 1, 3)


@pytest.mark.parametrize(
    ("keys", "message"),
    [
        ({"automaton": LOOP, "constraint": ONE_IN_THREE}, "the automaton or the constraint"),
        ({"automaton": LOOP, "edges": []}, "leave out the edges"),
        ({"automaton": LOOP, "stays": {"A1": [1, 2]}}, "cannot be combined with stays"),
        ({"constraint": ONE_IN_THREE, "resets": {"A1->A2": A}}, "cannot be combined with resets"),
        ({"constraint": ONE_IN_THREE, "time": "continuous"}, "counts steps"),
        ({"constraint": {"mode": "A2", "atmost": 1, "in_any": 3}}, "did you mean 'at_most'"),
        ({"constraint": {"mode": "A2", "at_most": 1}}, '"in_any" is missing'),
        ({"constraint": [1, 3]}, "constraint: expected"),
        ({"stays": {"A2": [1, 5]}, "edges": "A1->A2"}, "A2 must be left after 5, but no switch leaves it"),
        ({"stays": {"a2": [1, 5]}}, "stays: there is no mode 'a2'"),
        ({"stays": {"A2": [1, 5], " A2": [1, 5]}}, "given twice"),
        ({"stays": [1, 5]}, "a window for each mode"),
        ({"stays": {"A2": 5}}, "stays: mode A2: a window is a pair"),
        ({"stays": {"A2": [0, 5]}}, "at least 1"),
        ({"stays": {"A2": [1, 2.5]}, "sample_time": 0.5}, "whole number of steps"),
        ({"stays": {"A2": [5, 1]}}, "empty"),
        ({"stays": {"A2": [None, 1]}}, "finite lower end"),
        ({"stays": {"A2": [1, math.nan]}}, "not finite"),
        ({"stays": {"A2": [1, "-inf"]}}, "not finite"),
        ({"stays": {"A2": [1, "1e61"]}}, "limit"),
        ({"stays": {"A2": [0, 0]}, "time": "continuous"}, "above 0"),
        ({"stays": {"A2": [-1, 1]}, "time": "continuous"}, "at least 0"),
        ({"stays": {"A2": [0, "pi"]}, "time": "continuous"}, "a decimal or a fraction"),
        ({"resets": {"A2->A1": A}, "edges": "A1->A2"}, "resets: A2->A1: the edges do not allow"),
        ({"resets": {"A1->A2": [[1]]}}, "its dimension is 1, but that of the modes is 2"),
        ({"resets": {"A1->A2->A1": A}}, "one arrow"),
        ({"resets": {"A1->A2": A, "A1 -> A2": A}}, "given twice"),
        ({"resets": {"A1->A2": [["1 +- 1", 0], [0, 0]]}}, "must be certain"),
        ({"resets": [A]}, "a matrix for each switch"),
        ({"modes": {"a->b": A}, "resets": {("a->b", "a->b"): A}}, "rename it"),
        ({"modes": [{"vertices": []}]}, "mode A1: there are no vertices"),
        ({"modes": [{"vertices": [A, [[1]]]}]}, "vertex 2: its dimension is 1"),
        ({"modes": [{"vertices": [[["1 +- 1"]], [[1]]]}]}, "vertex 1: .* must be certain"),
        ({"modes": [{"vertices": [A, B], "weights": [1, 1]}]}, r"keys \[vertices, weights\]"),
        ({"modes": [{"vertices": [A, B]}], "tolerance": "1%"}, "cannot widen mode A1"),
    ],
)
def test_a_problem_with_no_clear_meaning_says_why(keys, message):
    with pytest.raises(InputError, match=message):
        SwitchedSystem(**{"modes": MODES, **keys})
