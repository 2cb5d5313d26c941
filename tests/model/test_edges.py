import networkx as nx
import numpy as np
import pytest

from certdwell import InputError, InputWarning, SwitchedSystem

pytestmark = pytest.mark.filterwarnings("error")
A = [[0.5]]
RING = (("A1", "A2"), ("A2", "A3"), ("A3", "A1"))
NAMED, NUMBERED = nx.DiGraph(RING), nx.cycle_graph(3, nx.DiGraph)


@pytest.mark.parametrize(
    "edges",
    [
        NAMED.edges,
        NAMED.edges(),
        NAMED.edges(data=True),
        NAMED.in_edges,
        NAMED.adj,
        nx.MultiDiGraph(NAMED).edges,
        NUMBERED.edges,
        nx.DiGraph([(np.int64(i), np.int64(j)) for i, j in NUMBERED.edges]),
        [(0, 1), (1, 2), (2, 0)],
        {(0, 1), (1, 2), (2, 0)},
        {0: [1], 1: 2, 2: np.array([0])},
        np.argwhere(nx.to_numpy_array(NUMBERED)),
        list(zip(*np.nonzero(nx.to_numpy_array(NUMBERED)), strict=True)),
        [tuple(row) for row in nx.to_numpy_array(NUMBERED, dtype=np.int8)],
        [list(row) for row in nx.to_numpy_array(NUMBERED, dtype=bool)],
        iter(RING),
    ],
)
def test_graphs_as_python_programs_hold_them(edges):
    assert SwitchedSystem([A] * 3, edges).edges == RING


@pytest.mark.parametrize("kind", [nx.Graph, nx.MultiGraph])
def test_the_edges_of_an_undirected_graph_go_both_ways(kind):
    graph = kind([("A1", "A2")])
    for edges in (graph, graph.edges, graph.edges(data=True)):
        assert SwitchedSystem([A] * 3, edges).edges == (("A1", "A2"), ("A2", "A1"))


def test_numbers_are_names_where_modes_are_named_by_numbers():
    modes = {1: A, 2: A, 3: A}
    assert SwitchedSystem(modes, np.array([[1, 2]])).edges == (("1", "2"),)
    with pytest.raises(InputError, match="there is no mode '0'"):
        SwitchedSystem(modes, [(0, 1)])


@pytest.mark.parametrize("edges", [[(1, 2), (2, 3)], [(0, -1)], [(0, "A2")], [(0.0, 1.0)], [(False, True)]])
def test_what_is_no_position_is_refused(edges):
    with pytest.raises(InputError, match="there is no mode"):
        SwitchedSystem([A] * 3, edges)


@pytest.mark.parametrize("edges", [[(1, 2)], nx.DiGraph([(1, 2)])])
def test_positions_that_might_count_from_one_get_a_warning(edges):
    with pytest.warns(InputWarning, match="1 is mode A2"):
        assert SwitchedSystem([A] * 3, edges).edges == (("A2", "A3"),)


def test_two_pairs_that_are_also_an_adjacency_matrix():
    assert len(SwitchedSystem([A] * 2, [(0, 1), (1, 0)]).edges) == 2
    assert SwitchedSystem([A] * 2, np.eye(2)).edges == ()
    with pytest.warns(InputWarning, match="read as two pairs"):
        assert len(SwitchedSystem([A] * 2, [(1, 0), (0, 1)]).edges) == 2
    with pytest.warns(InputWarning, match="read as an adjacency matrix"):
        assert SwitchedSystem([A] * 2, [[1, 0], [0, 1]]).edges == ()
    with pytest.raises(InputError, match="could be two pairs"):
        SwitchedSystem({0: A, 1: A}, [[1, 0], [0, 1]])


@pytest.mark.parametrize("names", ["01", "10"])
@pytest.mark.parametrize("edges", ["complete", "none", "0->1", "1->0"])
def test_modes_named_0_and_1_are_read_back(names, edges):
    system = SwitchedSystem(dict.fromkeys(names, A), edges)
    assert SwitchedSystem(**system.to_json()) == system
