from fractions import Fraction

import networkx as nx
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from samples import EXAMPLES, example, random_system

import certdwell
from certdwell.graphs.digraph import Digraph
from certdwell.graphs.howard import maximum_cycle_ratio
from certdwell.graphs.ranking import descend, enumerate_cycles


def arc_lists(nodes, most):
    node = st.integers(0, nodes - 1)
    return st.lists(st.tuples(node, node, st.integers(-9, 9), st.integers(1, 4)), max_size=most)


def unpack(arcs, size):
    sources, targets, weights, times = ([arc[k] for arc in arcs] for k in range(4))
    return Digraph(size, sources, targets), weights, times


@settings(max_examples=400)
@given(st.one_of(st.tuples(st.just(5), arc_lists(5, 14)), st.tuples(st.just(20), arc_lists(20, 45))))
def test_howard_agrees_with_enumeration_and_its_potentials_hold(case):
    size, arcs = case
    graph, weights, times = unpack(arcs, size)
    best, every = maximum_cycle_ratio(graph, weights, times), enumerate_cycles(graph, weights, times, 10**5)
    assert best.ratio == (every[0][0] if every else None)
    assert not every or (best.ratio, best.cycle) in every
    p, q = (best.ratio or Fraction(0)).as_integer_ratio()
    costs, floor = [q * w - p * t for w, t in zip(weights, times, strict=True)], list(range(size))
    level = best.potentials(costs, q)
    assert all(cost <= level[i] - level[j] for (i, j, _, _), cost in zip(arcs, costs, strict=True))
    least = maximum_cycle_ratio(graph, costs, [1] * len(arcs)).least_potentials(costs, floor)
    for _ in range(size):  # Bellman and Ford's way
        for (i, j, _, _), cost in zip(arcs, costs, strict=True):
            floor[i] = max(floor[i], floor[j] + cost)
    assert least == floor


@given(arc_lists(4, 8))
def test_repeated_optimisation_lists_the_same_cycles_as_enumeration(arcs):
    found, every = list(descend(*unpack(arcs, 4))), enumerate_cycles(*unpack(arcs, 4), 10**5)
    assert [ratio for ratio, _ in found] == [ratio for ratio, _ in every]
    assert sorted(found) == sorted(every)


@settings(max_examples=100)
@given(arc_lists(5, 10), st.booleans(), st.booleans(), st.sampled_from([1, 10_000, 7**30]))
def test_plain_graphs_are_exact_at_any_scale(arcs, minimum, mean, scale):
    graph = nx.MultiDiGraph()
    graph.add_edges_from((i, j, {"weight": Fraction(w, scale), "time": Fraction(t, 3)}) for i, j, w, t in arcs)
    digraph, weights, times = unpack(arcs, 5)
    every = [ratio for ratio, _ in enumerate_cycles(digraph, weights, [3] * len(arcs) if mean else times, 10**5)]
    found = certdwell.cycles(graph, minimum=minimum, mean=mean)
    assert found.ratio == (3 * (min if minimum else max)(every) / scale if every else None)
    assert certdwell.check(found)
    if every:
        assert all(graph.has_edge(found.cycle[k - 1], found.cycle[k]) for k in range(len(found.cycle)))


@pytest.mark.parametrize(
    ("claim", "status"), [("16/5", 0), ("3.2", 0), ("3.20", 0), ("3.21", 1), ("3", 1), ("13/4", 1), ("none", 1)]
)
def test_a_claim_about_a_graph(cli, claim, status):
    code, out, _ = cli("cycles", EXAMPLES / "graph.d", "--claim", claim, "--json")
    assert (code, out["ratio"], out["cycle"]) == (status, "16/5", ["1", "2", "3"])
    assert out["verdict"] == ("confirmed", "refuted")[status]


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("a 1 2 1 0\na 2 1 5 0\na 1 1 1 1\n", "g.d: the cycle 1 → 2 → 1 has zero total time"),
        ("a 1 2 1 -1\n", "g.d: line 1: the time must not be negative"),
        ("p x 2 2\na 1 2 1 1\n", "announces 2 arcs, but there are 1"),
        ("a 1 2 1 1\na 2 1 nan 1\n", "g.d: line 2: the weight"),
        ("a 1 2 1 1\na 2 1 1\n", "g.d: line 2: expected"),
    ],
)
def test_bad_graphs_are_refused_by_place(cli, tmp_path, text, message):
    (tmp_path / "g.d").write_text(text)
    status, _, err = cli("cycles", "g.d")
    assert status == 2
    assert message in err


def test_an_arc_may_take_no_time_and_a_graph_may_have_no_cycle(cli, tmp_path):
    (tmp_path / "g.d").write_text("a 1 2 1 0\na 2 1 -0.5 2\n")
    assert cli("cycles", "g.d", "--json")[1]["ratio"] == "1/4"
    (tmp_path / "g.d").write_text("a 1 2 1 1\n")
    status, out, _ = cli("cycles", "g.d", "--json", "-o", "g.json")
    assert (status, out["ratio"], out["cycle"]) == (0, None, None)
    assert "no cycle" in cli("check", "g.json")[1]


def test_a_systems_cycles_show_which_switch_to_forbid():
    system = example("example1.json")
    found = certdwell.cycles(system, top="all")
    assert len(found.cycles) == 20
    assert [row.ratio for row in found.cycles] == sorted((row.ratio for row in found.cycles), reverse=True)
    assert all(0 < s.gain.upper - s.gain.lower < 1e-25 > s.loss.upper - s.loss.lower for s in found.switches)
    fewer = certdwell.SwitchedSystem(system.modes, [edge for edge in system.edges if edge != found.cycle])
    assert abs(certdwell.certify(fewer, "jordan").cycle_ratio.upper - found.cycles[1].ratio) < 1e-25
    mean = certdwell.cycles(system, mean=True)
    assert float(mean.ratio / found.switches[0].loss.lower) == pytest.approx(6.966899508)


def test_top_cycles_of_a_graph_with_too_many_to_list():
    system = random_system(0, modes=13, size=2)
    assert len({row.cycle for row in certdwell.cycles(system, top=6).cycles}) == 6
    with pytest.raises(certdwell.InputError, match="too many"):
        certdwell.cycles(system, top="all")
