from fractions import Fraction

import networkx as nx
import pytest

import certdwell
from certdwell import InputError, InputWarning
from certdwell.readers import plain_graphs


def arcs(text, name="graph", **attributes):
    assert plain_graphs.is_plain_graph(text, name)
    graph = plain_graphs.parse(text, name, **attributes)
    columns = zip(graph.sources, graph.targets, graph.weights, graph.times, strict=True)
    return [(graph.nodes[i], graph.nodes[j], weight, time) for i, j, weight, time in columns]


@pytest.mark.parametrize(
    "text",
    [
        "p g 2 2\na 01 2 3 1\na +2 1 -0,5 2\n",
        "a 1 2 3 1\nc note\na 002 1 -1/2 2\n",
        "digraph { 1 -> 2 [weight=3, time=1]; 2 -> 1 [weight=-.5, time=2] }",
        '// note\nstrict digraph "a graph" {\nrankdir=LR; node [shape=box]\n"1" [label="a -> b"];\n'
        'edge [time=1]\n1 -> 2 [weight="3"; penwidth=2] /* 2 -> 2 */\n2->1 [weight=-5e-1][time="2"]\n}\n',
    ],
)
def test_one_graph_in_each_form(text):
    assert arcs(text) == [("1", "2", 3, 1), ("2", "1", Fraction(-1, 2), 2)]


def test_leading_zeros_close_a_cycle(cli, tmp_path):
    (tmp_path / "g.d").write_text("a 1 2 3 1\na 2 01 4 1\n")
    (tmp_path / "g.dot").write_text("digraph { a -> b -> a [weight=3.5] }")
    assert cli("cycles", "g.d", "--json")[1]["ratio"] == cli("cycles", "g.dot", "--json")[1]["ratio"] == "7/2"
    assert "plain graph" in cli("certify", "g.dot")[2]


def test_what_is_assumed_of_nodes_is_said():
    with pytest.warns(InputWarning, match="line 2: DIMACS counts nodes from 1"):
        assert arcs("p g 2 1\na 0 1 3 1\n") == [("0", "1", 3, 1)]
    with pytest.warns(InputWarning, match="line 2: the node 'l' is not an integer"):
        arcs("a 1 2 3\na 2 l 3\n")
    assert arcs("p g 2 1\na on off 3\n") == [("on", "off", 3, 1)]


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("p g 2 2\na 1 2 1 1\na 2 3 1 1\n", "line 3: the node 3 is not among the 2"),
        ("p g 2 2\na 1 2 1 1\na 2 0 1 1\n", "line 3: the node 0 is not among the 2"),
        ("p g 2 1\na -1 2 1 1\n", "line 2: the node -1"),
        ("p g 2 2\na 1 2 1 1\na 2 l 1 1\n", "line 3: the node 'l' is not an integer"),
        ("p g 2 2\na x y 1 1\na y z 1 1\n", "announces 2 nodes, but there are 3"),
        ("a 1.0 2 1 1\n", "line 1: the node '1.0' must be an integer"),
        ("a 1 2 1,000 1\n", "line 1: the weight: the comma"),
        ("a 1 2 3-4 1\n", "line 1: the weight: '3-4' is ambiguous"),
        ("graph { a -- b }", "must be a digraph"),
        ("digraph {\n a -- b }", "line 2: DOT, at '-'"),
        ("digraph {\n a -> {b c} [weight=1] }", "line 2: .*subgraphs are not read"),
        ("digraph { a -> b [label=3] }", "arc 'a' -> 'b': it has no attribute 'weight'"),
        ("digraph { a -> a [weight=3, delay=2] }", "no arc has the attribute 'time', but some have delay"),
        ("digraph { a -> b [weight=3, dir=both] }", "with 'dir'"),
        ("strict digraph { a -> a [weight=3]; a -> a [weight=1] }", "merges parallel arcs"),
        ("digraph { a -> b [weight=3]", "at the end"),
        ("digraph { a -> a [weight=3] } digraph { }", "expected the end"),
    ],
)
def test_bad_graphs_are_refused_by_place(text, message):
    with pytest.raises(InputError, match=message):
        arcs(text)


def test_a_time_that_is_asked_for_must_exist():
    graph = nx.DiGraph([(1, 2, {"weight": 3, "delay": 2}), (2, 1, {"weight": 1, "delay": 6})])
    assert certdwell.cycles(graph).ratio == 2
    assert certdwell.cycles(graph, time="delay").ratio == Fraction(1, 2)
    with pytest.raises(InputError, match="no arc has the attribute 'dealy'; did you mean 'delay'"):
        certdwell.cycles(graph, time="dealy")
    del graph[2][1]["delay"]
    with pytest.warns(InputWarning, match="1 of the 2 arcs have no attribute 'delay'"):
        assert certdwell.cycles(graph, time="delay").ratio == Fraction(4, 3)


def test_a_files_attributes_can_be_chosen_only_in_dot():
    assert arcs("digraph { a -> a [label=3, delay=2] }", weight="label", time="delay") == [("a", "a", 3, 2)]
    with pytest.raises(InputError, match="no attributes"):
        arcs("a 1 1 3 2\n", time="delay")
