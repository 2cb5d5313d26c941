"""Each key of a problem, in each way that a workspace can hold it."""

import numpy as np
import pytest
import scipy.sparse
from readers.workspace.saving import FORMATS, IDLE, LOW, MATLAB_FORMATS, NUMPY_FORMATS, UP, Records, mat5, npz, read

from certdwell import InputError, SwitchedSystem

pytestmark = pytest.mark.filterwarnings("ignore::certdwell.InputWarning")
MODES = {"A1": UP, "A2": LOW, "A3": IDLE}
JUMP, EMPTY, INF, NAN = np.array([[1.0, 3], [0, 1]]), np.zeros((0, 0)), np.inf, np.nan
MEANT = {
    "edges": "A1->A2,A3->A1",
    "time": "continuous",
    "sample_time": 0.1,
    "stays": {"A1": [2, None], "A3": [1, 5]},
    "resets": {"A1->A2": JUMP, "A3->A3": UP},
    "automaton": [["1", "A1", "2"], ["2", "A3", "1"]],
    "constraint": {"mode": "A2", "at_most": 1, "in_any": 3},
}
EVERYWHERE = [
    ("edges", [["A1", "A2"], ["A3", "A1"]]),
    ("edges", ["A1->A2", "A3->A1"]),
    ("edges", "A3->A1->A2"),
    ("edges", {"A1": "A2", "A3": ["A1"]}),
    ("edges", scipy.sparse.csc_array([[0, 1.0, 0], [0, 0, 0], [1, 0, 0]])),
    ("time", "Continuous"),
    ("time", ["continuous"]),
    ("sample_time", 0.1),
    ("sample_time", np.array([0.1])),
    ("sample_time", "1/10"),
    ("stays", {"A1": np.array([2, INF]), "A3": np.array([1.0, 5])}),
    ("stays", np.array([[2, INF], [NAN, NAN], [1, 5]])),
    ("stays", [["A1", 2, INF], ["A3", 1, 5]]),
    ("stays", '{"A1": [2, null], "A3": [1, 5]}'),
    ("resets", {"A1_A2": JUMP, "A3_to_A3": UP}),
    ("resets", {"A1": {"A2": JUMP}, "A3": {"A3": UP}}),
    ("automaton", [[1, "A1", 2], [2, "A3", 1]]),
    ("constraint", {"mode": "A2", "at_most": 1, "in_any": 3}),
    ("constraint", '{"mode": "A2", "at_most": 1, "in_any": 3}'),
]
IN_MATLAB = [
    ("edges", np.array([[1.0, 2], [3, 1]])),
    ("edges", [np.array([1.0, 2]), np.array([3.0, 1])]),
    ("edges", Records([{"from": "A1", "to": "A2"}, {"from": 3, "to": 1}])),
    ("stays", np.array([[1, 2, INF], [3, 1, 5]])),
    ("stays", [["A1", np.array([2, INF])], ["A3", np.array([1.0, 5])]]),
    ("stays", {"A1": [2, EMPTY], "A3": [1, 5]}),
    ("stays", Records([{"mode": "A1", "min": 2, "max": INF}, {"mode": "A3", "min": 1, "max": 5}])),
    ("resets", [["A1->A2", JUMP], ["A3->A3", UP]]),
    ("resets", [["A1", "A2", JUMP], [3, 3, UP]]),
    ("resets", [[EMPTY, JUMP, EMPTY], [EMPTY] * 3, [EMPTY, EMPTY, UP]]),
    ("resets", Records([{"from": 1, "to": 2, "matrix": JUMP}, {"from": 3, "to": 3, "matrix": UP}])),
    ("automaton", np.array([[1.0, 1, 2], [2, 3, 1]])),
    ("automaton", Records([{"from": 1, "mode": "A1", "to": 2}, {"from": 2, "mode": "A3", "to": 1}])),
    ("constraint", {"mode": 2, "at_most": 1, "in_any": 3}),
]
IN_NUMPY = [
    ("edges", np.array([[0, 1], [2, 0]])),
    ("stays", np.array([[0, 2, INF], [2, 1, 5]])),
    ("resets", {"A1->A2": JUMP, "A3->A3": UP}),
    ("automaton", np.array([[1, 0, 2], [2, 2, 1]])),
    ("constraint", {"mode": 1, "at_most": 1, "in_any": 3}),
]


@pytest.mark.parametrize(
    ("formats", "key", "value"),
    [(FORMATS, *case) for case in EVERYWHERE]
    + [(MATLAB_FORMATS, *case) for case in IN_MATLAB]
    + [(NUMPY_FORMATS, *case) for case in IN_NUMPY],
)
def test_each_habit_means_the_same(formats, key, value):
    for save in formats:
        data = save(MODES | {key: value})
        assert read(data) == read(data, "A1,A2,A3") == SwitchedSystem(MODES, **{key: MEANT[key]}), save.__name__


@pytest.mark.parametrize("save", FORMATS)
def test_polytopic_modes(save):
    stack = np.dstack([UP, LOW, IDLE])
    meant = SwitchedSystem({"A1": {"vertices": [UP, LOW, IDLE]}, "A2": LOW})
    assert read(save({"A1": {"vertices": [UP, LOW, IDLE]}, "A2": LOW})) == meant
    assert read(save({"modes": {"A1": {"vertices": stack}, "A2": LOW}})) == meant
    assert read(save({"A1": {"vertices": stack}})) == SwitchedSystem([{"vertices": [UP, LOW, IDLE]}])


def test_dots_and_records_in_an_archive():
    constraint = np.array(("A2", 1, 3), dtype=[("mode", "U2"), ("at_most", int), ("in_any", int)])
    assert read(npz(MODES | {"constraint": constraint})) == SwitchedSystem(MODES, constraint=MEANT["constraint"])
    data = npz({"A0.5.vertices": [UP, LOW, IDLE], "A0.7": LOW, "stays.A0.7": [1, 5]})
    assert read(data) == SwitchedSystem({"A0.5": {"vertices": [UP, LOW, IDLE]}, "A0.7": LOW}, stays={"A0.7": [1, 5]})


@pytest.mark.parametrize("save", FORMATS)
def test_names_that_are_digits(save):
    for names in (["2", "1", "0"], np.array([2, 1, 0])):
        system = read(save(MODES | {"names": names, "edges": [["1", "2"], ["0", "1"]]}))
        assert (system.names, system.edges) == (("2", "1", "0"), (("1", "2"), ("0", "1")))


def test_numbers_beside_names_that_are_digits():
    named = {"1": UP, "2": LOW, "3": IDLE}
    assert read(npz(named | {"edges": [[1, 3]]})).edges == (("1", "3"),)
    assert read(npz(named | {"edges": [[0, 2]]})).edges == (("1", "3"),)
    with pytest.raises(InputError, match="could be names of modes or positions from 0"):
        read(npz(named | {"edges": [[1, 2]]}))


def test_two_pairs_or_an_adjacency_matrix():
    flags = [[0, 1], [0, 0]]
    assert read(npz({"A1": UP, "A2": LOW, "adjacency": flags})).edges == (("A1", "A2"),)
    with pytest.raises(InputError, match="two pairs or an adjacency matrix"):
        read(npz({"A1": UP, "A2": LOW, "edges": flags}))


@pytest.mark.parametrize(
    ("variables", "message"),
    [
        ({"edges": np.array([[0.0, 1]])}, "variable edges: modes are numbered from 1 to 3"),
        ({"edges": np.array([[1.5, 1]])}, "numbered from 1 to 3"),
        ({"edges": np.ones((2, 3))}, "row 1 must be a pair"),
        ({"edges": "ring", "adj": np.eye(3)}, "repeats edges"),
        ({"names": ["a", "b", "b"]}, "3 different strings"),
        ({"time": ["continuous", "discrete"]}, "variable time: one number or word"),
        ({"sample_time": np.array([0.1, 0.2])}, "variable sample_time: one number or word"),
        ({"stays": IDLE}, "variable stays: row 1 must be a mode with its shortest and longest stay"),
        ({"stays": [["A1", 1, 2], [1, 3, 4]]}, "'A1' appears twice"),
        ({"stay": {"A1": np.array([1.0, 2])}}, "did you mean 'stays'"),
        ({"resets": JUMP}, "on which switch"),
        ({"resets": {"A1_A4": JUMP}}, "'A1_A4' must name one switch"),
        ({"resets": {"A1_A2": "text"}}, "A1->A2: a plain matrix is expected"),
        ({"resets": Records([{"from": 1, "into": 2, "matrix": UP}] * 2)}, "must have the fields from, to, matrix"),
        ({"automaton": IDLE}, "row 1 must be a state, a mode and the next state"),
        ({"constraint": IDLE}, "must be a structure"),
        ({"constraints": {"mode": "A1", "at_most": 1, "in_any": 2}}, "did you mean 'constraint'"),
        ({"vertices": [UP, LOW]}, "'vertices' belongs to no mode"),
        ({"A1": {"vertices": [UP, LOW], "B": UP}}, "has no other field"),
    ],
)
def test_a_setting_is_read_or_refused_and_never_dropped(variables, message):
    with pytest.raises(InputError, match=message):
        read(mat5(MODES | variables))
