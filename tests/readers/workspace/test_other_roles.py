"""A matrix or a number that is probably meant otherwise than it is read gets an error or a warning of its own."""

import pytest
from readers.scripts.reading import read
from samples import SHEARS

from certdwell import InputError, SwitchedSystem

BLOCKS = "A1\n0.5,2\n0,0.5\nA2\n0.5,0\n2,0.4\n"
PAIR = "A1 = [0.5 2; 0 0.5]; A2 = [0.5 0; 2 0.4];\n"
LISTS = "A1 = [[0.5, 2], [0, 0.5]]\nA2 = [[0.5, 0], [2, 0.4]]\nA3 = [[0.1, 0], [0, 0.2]]\n"


def latex(*names):
    return ", ".join(rf"{name} = \begin{{bmatrix}} 0.{k} \end{{bmatrix}}" for k, name in enumerate(names, 1))


@pytest.mark.parametrize("title", ["Lyapunov matrix", "Transition probabilities", "Jump map", "gain_matrix"])
def test_a_block_that_is_plainly_no_mode(title):
    text = f"{BLOCKS}{title}\n0.9,0.1\n0.3,0.7\n"
    with pytest.raises(InputError, match=f"'{title}' would be taken for a mode"):
        read("p.csv", text)
    assert read("p.csv", text, "A1,A2")[0] == SwitchedSystem(SHEARS)


def test_an_adjacency_matrix_among_the_blocks_is_the_graph():
    assert read("p.csv", BLOCKS + "Adjacency matrix\n0,1\n0,0\n") == (SwitchedSystem(SHEARS, "A1->A2"), [])


@pytest.mark.parametrize(
    ("name", "text", "doubtful"),
    [
        ("p.csv", BLOCKS + "Reset\n1,0\n0,0\n", "Reset"),
        ("p.csv", BLOCKS + "A2 vertex 2\n1,0\n0,0\n", "A2 vertex 2"),
        ("p.tex", latex("A_1", "A_2", r"\Pi"), "Pi"),
        ("p.tex", latex("A_1", "A_{d1}", "A_2", "A_{d2}"), "A_d1, A_d2"),
        ("p.m", "flow = [0.5 2; 0 0.5]; jump = [1 0; 0 0];", "jump"),
    ],
)
def test_a_mode_that_is_named_like_something_else(name, text, doubtful):
    [warning] = read(name, text)[1]
    assert f"taken for modes, and so {doubtful} too" in warning


@pytest.mark.parametrize("title", ["High gain", "Preset", "State transition matrix", "fault"])
def test_other_names_are_modes(title):
    system, warnings = read("p.csv", f"{BLOCKS}{title}\n0.9,0.1\n0.3,0.7\n")
    assert (system.names, warnings) == (("A1", "A2", title), [])


@pytest.mark.parametrize(
    ("more", "doubt"),
    [
        ("B = [0; 1]; K1 = dlqr(A1, B, 1, 1); x = (A1 - B*K1) * [1; 1];", "no feedback from K1"),
        ("E1 = [1 0; 0 0]; E2 = [0 0; 0 1];", "without E1, E2, so this is no descriptor"),
        ("J12 = [2 0; 0 1];", "no switch resets the state by J12"),
    ],
)
def test_a_part_of_the_system_that_is_left_out(more, doubt):
    system, [warning] = read("p.m", PAIR + more)
    assert system == SwitchedSystem(SHEARS) and doubt in warning
    assert read("p.m", PAIR + more, "A1,A2") == (system, [])


@pytest.mark.parametrize("more", ["K = 100; E = A1*A2;", "J12 = [2 0; 0 1]; resets.A1_A2 = J12;"])
def test_results_and_parts_of_settings_are_not_left_out(more):
    assert read("p.m", PAIR + more)[1] == []


@pytest.mark.parametrize(
    ("name", "text", "meaning"),
    [
        ("p.py", LISTS + "edges = [(1, 2), (2, 1)]", "from 0, so 1 is mode A2"),
        ("p.py", LISTS + "stays = {1: (1, 5)}", "from 0, so 1 is mode A2"),
        ("p.py", LISTS + "constraint = dict(mode=2, at_most=1, in_any=3)", "from 0, so 2 is mode A3"),
        ("p.m", PAIR + "A0 = [0.1 0; 0 0.2]; edges = [1 2];", "from 1, so 1 is mode A0"),
    ],
)
def test_positions_that_could_be_the_numbers_in_the_names(name, text, meaning):
    [warning] = read(name, text)[1]
    assert meaning in warning


def test_positions_that_could_be_nothing_else():
    assert read("p.py", LISTS + "edges = [(0, 1), (1, 2)]")[1] == []
    assert read("p.m", PAIR + "edges = [1 2];")[1] == []


@pytest.mark.parametrize(
    ("name", "text"),
    [
        ("p.csv", "dx/dt = A x\n0.5,2\n0,0.5\n"),
        ("p.tex", r"Let $\dot{x} = A_\sigma x$, " + latex("A_1", "A_2")),
        ("p.tex", r"Let $\frac{dx}{dt} = A_\sigma x$, " + latex("A_1", "A_2")),
    ],
)
def test_a_differential_equation_beside_the_matrices(name, text):
    [warning] = read(name, text)[1]
    assert "does not set continuous time" in warning
