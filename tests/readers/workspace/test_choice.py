"""Which variables of a saved workspace are the modes."""

import numpy as np
import pytest
from readers.workspace.saving import FORMATS, IDLE, LOW, MATLAB_FORMATS, PAIR, UP, Records, mat5, npy, npz, read

from certdwell import InputError, InputWarning, SwitchedSystem
from certdwell.readers.workspace import select
from certdwell.readers.workspace.values import Cell, Unread

pytestmark = pytest.mark.filterwarnings("ignore::certdwell.InputWarning")
LOG, COLUMN = np.zeros((300, 2)), np.ones((2, 1))
OBJECT, HANDLE = Unread("it is an object"), Unread("it is a handle", may_hold_modes=False)


@pytest.mark.parametrize("save", MATLAB_FORMATS)
@pytest.mark.parametrize(
    "variables",
    [
        {"A2": LOW, "A1": UP, "B": COLUMN, "Ts": 0.1, "note": "text"},
        {"A1": UP, "A2": LOW, "parameters": {"mass": 1.0, "drag": 0.2}},
        {"A1": UP, "A2": LOW, "time": LOG, "image": np.zeros((201, 201)), "runs": np.zeros((3, 4, 5))},
        {"A1": UP, "A2": LOW, "time": IDLE},
        {"A1": UP, "A2": LOW, "covariances": np.zeros((2, 2, 300))},
        {"plants": [UP, LOW], "parameters": {"mass": 1.0}},
        {"modes": [UP, LOW], "Q": IDLE, "others": [IDLE, IDLE]},
        {"modes": 2.0, "A1": UP, "A2": LOW},
        {"data": {"A1": UP, "A2": LOW, "B": COLUMN, "x": LOG}, "t": LOG},
        {"data": {"system": {"modes": [UP, LOW], "Q": IDLE}}, "t": LOG},
        {"sys": Records([{"A": UP, "B": COLUMN}, {"A": LOW, "B": COLUMN}])},
    ],
)
def test_the_modes_are_found_among_other_variables(save, variables):
    assert read(save(variables)) == PAIR


@pytest.mark.parametrize("save", FORMATS)
def test_modes_with_names_of_their_own_beside_logs(save):
    assert read(save({"Aoff": UP, "Aon": LOW, "x": LOG, "x0": COLUMN})) == SwitchedSystem({"Aoff": UP, "Aon": LOW})


@pytest.mark.parametrize("names", [["On", "Off", "Fault"], ["A", "B", "C"], ["X", "Y", "Z"]])
def test_words_and_letters_may_name_modes(names):
    assert list(read(mat5(dict(zip(names, [UP, LOW, IDLE], strict=True)))).names) == names


@pytest.mark.parametrize("save", FORMATS)
def test_fields_keep_their_order_and_members_that_of_their_numbers(save):
    assert read(save({"modes": {"up": UP, "low": LOW, "idle": IDLE}})).names == ("up", "low", "idle")
    assert read(save({"A10": UP, "A9": LOW, "A1": IDLE})).names == ("A1", "A9", "A10")


@pytest.mark.parametrize("save", FORMATS)
@pytest.mark.parametrize("holder", ["modes", "problem"])
def test_a_field_named_like_a_setting_is_no_mode(save, holder):
    data = save({holder: {"A1": UP, "A2": LOW, "adjacency": np.array([[0.0, 1], [0, 0]])}, "t": LOG})
    assert read(data) == read(data, holder) == SwitchedSystem([UP, LOW], "A1->A2")


@pytest.mark.parametrize(
    ("variables", "message"),
    [
        ({"A1": UP, "A2": LOW, "Q": IDLE}, r"found A1 \(2x2\), A2 \(2x2\), Q \(2x2\); .* --variables A1,A2$"),
        ({"P1": IDLE, "P2": IDLE, "A1": UP, "A2": LOW}, "--variables A1,A2$"),
        ({"A": UP, "Q": IDLE}, "say which"),
        ({"A": UP, "B": COLUMN}, "say which"),
        ({"Aon": UP, "Aoff": LOW, "ans": IDLE}, "--variables Aon,Aoff$"),
        ({"sys": dict(zip("ABCD", [UP, LOW, IDLE, IDLE], strict=True)), "Ts": 0.1}, "variable sys: .* say which"),
        ({"A1": 0.5, "A2": 0.1, "Q": IDLE}, "say which"),
        ({"A": [0.5, 0.1], "Q": IDLE}, "say which"),
        ({"A": np.zeros((201, 201)), "Q": IDLE}, "say which"),
        ({"A1": UP, "A2": np.zeros((201, 201))}, "mode A2: .* limit of dimension 200"),
        ({"A1": UP, "A2": "text"}, "variable A2: a matrix is expected, not text"),
        ({"A": [UP, np.zeros((0, 0))]}, "mode A2: the matrix is empty"),
        ({"sys": Records([{"A": UP, "Ts": 0.0}, {"A": LOW, "Ts": 0.0}])}, "field 'Ts' might change"),
        ({"data": {"A1": UP, "time": "discrete"}, "time": "continuous"}, "repeats time"),
        ({"note": "text"}, r"no matrix was found: there is only note \(text\)"),
    ],
)
def test_what_has_no_single_reading_is_refused(variables, message):
    with pytest.raises(InputError, match=message):
        read(mat5(variables))


@pytest.mark.parametrize(
    "variables",
    [
        {"A1": UP, "A2": LOW, "A3": OBJECT},
        {"A1": UP, "A2": LOW, "Afault": OBJECT},
        {"up": UP, "low": LOW, "fault": OBJECT},
        {"A1": UP, "A2": LOW, "modes": OBJECT},
        {"A": Cell([UP, OBJECT])},
        {"Q": IDLE, "plants": Cell([OBJECT, OBJECT])},
        {"modes": {"up": UP, "fault": OBJECT}},
        {"A1": {"vertices": Cell([UP, OBJECT])}},
        {"sys": OBJECT},
        *({"A1": UP, key: OBJECT} for key in ("edges", "time", "sample_time", "names", "stays", "resets", "automaton")),
        {"A1": UP, "constraint": {"mode": OBJECT, "at_most": [[1]], "in_any": [[2]]}},
    ],
)
def test_what_might_be_a_mode_or_a_setting_must_be_readable(variables):
    with pytest.raises(InputError, match="it is an object"):
        select(variables, None, None, True)


def test_other_unreadable_variables_get_a_warning():
    with pytest.warns(InputWarning, match="not used: out, time"):
        assert SwitchedSystem(**select({"A1": UP, "A2": LOW, "out": OBJECT, "time": HANDLE}, None, None, True)) == PAIR
    assert list(select({"up": UP, "low": LOW, "f": HANDLE}, None, None, True)["modes"]) == ["up", "low"]


def test_a_setting_inside_an_unused_structure_is_pointed_out():
    with pytest.warns(InputWarning, match="options.time is no setting"):
        assert read(mat5({"A1": UP, "A2": LOW, "options": {"time": "continuous"}})) == PAIR


@pytest.mark.parametrize("save", MATLAB_FORMATS)
def test_variables_may_reach_into_structures(save):
    plants = Records([{"A": UP, "Ts": 0.1}, {"A": LOW, "Ts": 0.1}])
    data = save({"A1": IDLE, "new": {"A1": UP, "A2": LOW, "Q": IDLE, "time": "continuous"}, "sys": plants})
    assert read(data, "new.A1,new.A2") == SwitchedSystem([UP, LOW], time="continuous")
    assert read(data, "sys.A") == PAIR
    assert read(data, "A1,new.A2") == SwitchedSystem({"A1": IDLE, "new.A2": LOW})
    assert read(save({"only": {"A1": UP, "A2": LOW, "Q": IDLE}}), "A1,A2") == PAIR
    with pytest.raises(InputError, match="there is no field 'Ax'; did you mean 'A'"):
        read(data, "sys.Ax")


def test_a_structure_array_names_its_modes():
    data = mat5({"modes": Records([{"name": "up", "A": UP}, {"name": "low", "A": LOW}])})
    assert read(data) == SwitchedSystem({"up": UP, "low": LOW})


@pytest.mark.parametrize(
    ("data", "usual", "other"),
    [(npy(np.stack([UP, LOW])), "first", "last"), (mat5({"A": np.dstack([UP, LOW])}), "last", "first")],
    ids=["numpy", "matlab"],
)
def test_a_cube_warns_of_its_other_reading(data, usual, other):
    with pytest.warns(InputWarning, match=f"2x2x2 cube, and its {usual} axis .* --mode-axis {other}"):
        assert read(data) == PAIR
    assert read(data, axis=other) != PAIR


@pytest.mark.filterwarnings("error")
def test_no_warning_where_the_axis_is_no_guess():
    assert read(npy(np.dstack([UP, LOW])), axis="last") == PAIR
    assert read(npz({"A": np.dstack([UP, LOW, IDLE])})) == SwitchedSystem([UP, LOW, IDLE])
    assert read(npy(np.full((1, 1, 1), 0.5))) == SwitchedSystem([[[0.5]]])
