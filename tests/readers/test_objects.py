import inspect
import json

import numpy as np
import pytest

from certdwell import InputError, SwitchedSystem, load
from certdwell.readers import Reading, as_system

A, B = [[0.5, 1], [0, 0.5]], [[0.5, 0], [1, 0.25]]
SYSTEM = SwitchedSystem([A, B])
SOURCES = [
    SYSTEM,
    [A, B],
    (np.array(A), np.array(B)),
    np.array([A, B]),
    {"A1": A, "A2": np.array(B)},
    ["[0.5 1; 0 0.5]", "[0.5 0; 1 0.25]"],
    {"Modes": [A, B], "title": "shears"},
    {"id": 3, "problem": {"modes": [A, B]}},
]


@pytest.mark.parametrize("source", SOURCES)
def test_any_source_takes_the_options(source, tmp_path):
    (tmp_path / "edges.txt").write_text("A2->A1\n")
    assert load(source) == as_system(source, time=None) == SYSTEM
    options = {"time": "continuous", "stays": {"A2": [0, 1]}, "tolerance": 0.1}
    assert as_system(source, edges=tmp_path / "edges.txt", **options) == SwitchedSystem([A, B], "A2->A1", **options)
    assert as_system(source, sample_time=0.1).sample_time == "0.1"


def test_a_generator_of_matrices_is_read_once(tmp_path):
    (tmp_path / "edges.txt").write_text("A1<->A2\n")
    assert load(iter([A, B]), edges=tmp_path / "edges.txt") == SYSTEM


def test_the_axis_of_an_array_can_be_chosen():
    assert load(np.dstack([A, B]), mode_axis="last") == load(np.array([A, B]), mode_axis="first") == SYSTEM


def test_the_typed_options_are_those_of_load():
    assert list(Reading.__annotations__) == list(inspect.signature(load).parameters)[1:]
    assert as_system(SYSTEM, edges=None) is SYSTEM
    with pytest.raises(TypeError, match="'edge'; did you mean 'edges'"):
        as_system(SYSTEM, edge=None)


def test_modes_may_be_called_mode1():
    assert load({"mode1": A, "mode_2": B}).names == ("mode1", "mode_2")


@pytest.mark.parametrize(
    ("source", "options", "message"),
    [
        ({"A1": A, "A2": B, "edges": [[0, 1], [0, 0]]}, {}, "beside 'edges', the matrices belong under"),
        ({"A1": A, "A2": B, "Adjacency": [[0, 1], [0, 0]]}, {}, "belong under"),
        ({"A1": A, "A2": B, "egdes": [[0, 1], [0, 0]]}, {}, "belong under"),
        ({"mode": [A, B]}, {}, "did you mean 'modes'"),
        ({}, {}, "missing"),
        ([], {}, "no modes"),
        (A, {}, r"written \[A\]"),
        (np.array(A), {}, r"written \[A\]"),
        (None, {}, "expected a SwitchedSystem"),
        ([A, B], {"variables": "A1"}, "scripts and workspaces only"),
        ([A, B], {"mode_axis": "last"}, "3-D arrays only"),
    ],
)
def test_a_bad_source_says_why(source, options, message):
    with pytest.raises(InputError, match=message):
        as_system(source, **options)


def test_numbers_in_a_file_are_never_positions(tmp_path):
    modes = json.dumps([A, B, A])
    for name, text in [
        ("p.json", f'{{"modes": {modes}, "edges": [[1, 2]]}}'),
        ("p.toml", f"modes = {modes}\nedges = [[1, 2]]"),
        ("p.yaml", f"modes: {modes}\nedges: {{1: [2]}}"),
    ]:
        (tmp_path / name).write_text(text)
        with pytest.raises(InputError, match="there is no mode '1'"):
            load(tmp_path / name)


def test_numpy_strings_are_text():
    typed = SwitchedSystem([[[np.str_("-1")]]], sample_time=np.str_("0.1"))
    assert typed == SwitchedSystem([[["-1"]]], sample_time="0.1") and type(typed.sample_time) is str


def test_a_masked_entry_is_not_read_as_its_hidden_value():
    cube = np.ma.masked_equal([A, B], 1)
    for source in (cube, list(cube), {"a": cube[0]}):
        with pytest.raises(InputError, match="masked"):
            load(source, **({"mode_axis": "first"} if source is cube else {}))
    assert load([np.ma.array(A), np.ma.array(B)]) == SYSTEM
