"""The ways in which research code lays out its modes and settings."""

import pytest
from readers.scripts.reading import read
from samples import SHEARS

from certdwell import InputError, SwitchedSystem

UP, LOW = "[0.5 2; 0 0.5]", "[0.5 0; 2 0.4]"
PAIR = f"A1 = {UP}; A2 = {LOW};\n"
PLANTS = f"sys1.A = {UP}; sys1.B = [0; 1]; sys2.A = {LOW}; sys2.B = [1; 0];\n"


@pytest.mark.parametrize(
    "more",
    [
        "P = sdpvar(2); M1 = [P A1'*P; P*A1 P]; M2 = [P A2'*P; P*A2 P]; optimize([M1 >= 0, M2 >= 0])",
        "A = {A1, A2};\nfor i = 1:2, P{i} = sdpvar(2); M{i} = A{i}'*P{i}*A{i} - P{i}; end",
        "Prob = [0.9 0.1; 0.3 0.7];",
    ],
)
def test_inequalities_and_probabilities_step_aside(more):
    assert read("p.m", PAIR + more) == (SwitchedSystem(SHEARS), [])


@pytest.mark.parametrize(
    "more",
    [
        "B = [0; 1]; Y = sdpvar(1, 2); M1 = A1 + B*double(Y); M2 = A2 + B*double(Y);",
        "P = sdpvar(2); M1 = A1*rand*P; M2 = A2*rand*P;",
        "M1 = A1^5; M2 = A2^5;",
    ],
)
def test_an_error_offers_each_choice(more):
    with pytest.raises(InputError, match="as in --variables A1,A2 or --variables M1,M2$"):
        read("p.m", PAIR + more)


def test_numbered_plants():
    system, warnings = read("p.m", PLANTS + "Q = eye(2); x0 = [1; 1];")
    assert system == SwitchedSystem(dict(zip(("sys1", "sys2"), SwitchedSystem(SHEARS).matrices, strict=True)))
    assert set(warnings) == {"the modes are the fields A of the structures, with no feedback"}


@pytest.mark.parametrize("more", ["sys3 = rand(2);", "fault.A = eye(2);", "fault = eye(2);", "sys2.K = [1 1];"])
def test_numbered_plants_beside_what_might_matter(more):
    with pytest.raises(InputError):
        read("p.m", PLANTS + more)


def test_cells_of_cells_are_told_how_to_give_vertices():
    with pytest.raises(InputError, match=r"mode A1: it holds several items.*modes\{1\}.vertices"):
        read("p.m", f"A = {{{UP}, {LOW}; {LOW}, {UP}}};")


@pytest.mark.parametrize(
    ("name", "text"),
    [
        ("p.m", PAIR + "stays = {[2 Inf], [1 5]};"),
        ("p.py", "modes = [[[0.5, 2], [0, 0.5]], [[0.5, 0], [2, 0.4]]]\nstays = [(2, None), (1, 5)]"),
    ],
)
def test_a_list_with_a_window_for_each_mode(name, text):
    assert read(name, text)[0].stays == {"A1": (2, None), "A2": (1, 5)}


def test_a_switching_signal_named_modes():
    text = PAIR + "modes = randi(2, 1, 100);"
    with pytest.raises(InputError, match="variable modes: line 2: .*randi.*say which are the modes with --variables"):
        read("p.m", text)
    assert read("p.m", text, "A1,A2") == (SwitchedSystem(SHEARS), [])


def test_exponentials_that_step_aside_are_offered():
    text = PAIR + "Phi1 = expm(A1*0.1); Phi2 = expm(A2*0.1);"
    [warning] = read("p.m", text)[1]
    assert warning.endswith("or name the sampled modes with --variables")
    assert read("p.m", text, "Phi1,Phi2")[0].sample_time == "0.1"
