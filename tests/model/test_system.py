from decimal import Decimal
from fractions import Fraction

import control
import mpmath
import networkx as nx
import numpy as np
import pytest
import scipy.signal
import scipy.sparse
import sympy

from certdwell import InputError, SwitchedSystem

A = [[0.5, 1], [0, 0.1]]


def entry(value, **options):
    return SwitchedSystem([[[value]]], time="discrete", **options).matrices[0][0][0]


@pytest.mark.parametrize(
    ("value", "text"),
    [
        (0.1, "0.1"),
        (np.float32(0.1), "0.1"),
        (np.int64(2**62), str(2**62)),
        (Fraction(1, 3), "1/3"),
        (Decimal("1.50"), "1.5"),
        ("−.5", "-0.5"),
        ("1E+2", "100"),
        ("2**-2", "0.25"),
        ("0.99999999999999999", "0.99999999999999999"),
        (1e-20, "1e-20"),
        (" sqrt( 3 ) / 2", "sqrt(3)/2"),
        (sympy.sqrt(3), "sqrt(3)"),
        (sympy.Float(0.1), "0.1"),
        (mpmath.mpf(0.25), "0.25"),
        ("0.5±0.01", "0.5 +- 0.01"),
        ("-2 +/- 5%", "-2 +- 0.1"),
        ("1 + -2", "-1"),
        ("1 +- 0", "1"),
        (2 + 0j, "2"),
    ],
)
def test_a_number_means_what_is_written(value, text):
    assert entry(value) == text


def test_binary_floats_can_mean_their_exact_value():
    assert Fraction(entry(0.1, floats="binary")) == Fraction(0.1)
    assert entry("0.1", floats="binary") == "0.1"


@pytest.mark.parametrize(
    ("value", "why"),
    [
        (float("nan"), "not finite"),
        ("inf", "not finite"),
        (1j, "complex"),
        ("1+2i", "complex"),
        (True, "not a number"),
        (None, "not a number"),
        ("1/0", "zero"),
        ("sqrt(-1)", "positive"),
        ("1e999999999", "limit"),
        ("9^9^9^9", "limit"),
        ("(" * 99 + "1" + ")" * 99, "limit"),
        ("1" * 5000, "limit"),
        (10**5000, "limit"),
        ("1e101", "limit"),
        ("1 2", "expected"),
        ("__import__('os').getcwd()", "valid entry"),
        (sympy.Symbol("x"), "not built from"),
        ("1 +- -1", "negative"),
    ],
    ids=lambda value: str(value)[:20] if not isinstance(value, int) else "integer",
)
def test_a_bad_entry_is_named_with_its_place(value, why):
    with pytest.raises(InputError, match=f"mode B: row 2, column 1: .*{why}"):
        SwitchedSystem({"A": A, "B": [[0, 0], [value, 0]]})


@pytest.mark.parametrize(
    "mode",
    [
        np.array(A),
        sympy.Matrix(A),
        scipy.sparse.csr_array(A),
        tuple(map(tuple, A)),
        control.ss(A, [[0], [1]], [[1, 0]], 0, 0.1),
        scipy.signal.StateSpace(A, [[0], [1]], [[1, 0]], 0, dt=0.1),
    ],
    ids=lambda mode: type(mode).__name__,
)
def test_every_kind_of_matrix_gives_the_same_system(mode):
    assert SwitchedSystem([mode, A]) == SwitchedSystem({"A1": A, "A2": A})


def test_a_continuous_object_is_never_taken_for_discrete():
    parts = A, [[0], [1]], [[1, 0]], 0
    for plant in (control.ss(*parts), scipy.signal.StateSpace(*parts)):
        assert SwitchedSystem([plant, plant]).time == "continuous"
        assert SwitchedSystem([plant], sample_time=0.1).sample_time == "0.1"
        for modes, options in [
            ([plant], {"time": "discrete"}),
            ([plant, control.ss(*parts, 0.1)], {}),
            ([plant, A], {}),
        ]:
            with pytest.raises(InputError, match="time"):
                SwitchedSystem(modes, **options)
    for modes, options in [
        ([control.ss(*parts, None)], {}),
        ([control.ss(*parts, 0.1)], {"sample_time": 0.1}),
        ([control.ss(*parts, 0.1), control.ss(*parts, 0.2)], {}),
    ]:
        with pytest.raises(InputError, match="time"):
            SwitchedSystem(modes, **options)


@pytest.mark.parametrize(
    "edges",
    [
        "ring",
        "A1->A2->A3->A1",
        "A3 → A1; A1->A2, A2->A3",
        [("A2", "A3"), ("A1", "A2"), ("A3", "A1"), ("A1", "A1"), ("A1", "A2")],
        [[0, 1, 0], [0, 0, 1], [1, 0, 0]],
        np.roll(np.eye(3), 1, axis=1),
        {"A1": ["A2"], "A2": "A3", "A3": ["A1"]},
        nx.cycle_graph(["A1", "A2", "A3"], nx.DiGraph),
        nx.cycle_graph(3, nx.DiGraph),
    ],
)
def test_every_way_to_write_a_graph(edges):
    assert SwitchedSystem([A] * 3, edges).edges == (("A1", "A2"), ("A2", "A3"), ("A3", "A1"))


def test_no_edges_means_all_and_an_empty_list_none():
    assert len(SwitchedSystem([A] * 3).edges) == 6
    assert SwitchedSystem([A] * 3, []).edges == ()
    assert len(SwitchedSystem([A] * 4, "two-sided-ring").edges) == 8


def test_a_tolerance_is_the_least_radius():
    assert SwitchedSystem([[["1 +- 0.5", 2], [0, "3 +- 0.01"]]], tolerance="10%").matrices[0] == (
        ("1 +- 0.5", "2 +- 0.2"),
        ("0", "3 +- 0.3"),
    )


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (([],), "no modes"),
        (([[[1, 2], [3]]],), "mode A1: row 2 has 1 entries"),
        (([[[1, 2]]],), "1 by 2, not square"),
        (([A, [[1]]],), "mode A2: its dimension is 1"),
        (([A, A], [("A1", "a2")]), "edge 1: there is no mode 'a2'; did you mean 'A2'"),
        (([A, A], "rign"), "did you mean 'ring'"),
        (({"a\nVERIFIED": A},), r"'a\\nVERIFIED' must be"),
        (({"\x1b[2J": A},), "printable"),
        (({"\u202eA": A},), "printable"),
        (([np.zeros((201, 201))],), "limit of dimension 200"),
        (([[[0]]] * 1001,), "give edges"),
    ],
)
def test_a_bad_system_says_why(arguments, message):
    with pytest.raises(InputError, match=message):
        SwitchedSystem(*arguments)
