"""The signals that a system admits."""

from collections.abc import Mapping
from decimal import Decimal
from fractions import Fraction
from functools import lru_cache
from itertools import groupby, pairwise
from typing import Any

import networkx as nx
from hypothesis import strategies as st

from ..model import entries
from ..model.automata import automaton_of
from ..model.system import SwitchedSystem, switches

Signal = list[tuple[str, Any]]
SLACK = 3  # a stay with no upper end lasts up to this much longer than it must
PARTS = 64  # continuous time is drawn in these parts of a unit or of a window, which floats and decimals hold exactly


@st.composite
def admissible_signals(
    draw: st.DrawFn, system: SwitchedSystem, dwell_time: Any = None, *, periodic: bool = False, max_stays: int = 8
) -> Signal:
    """Stays (mode, duration) that obey the graph and the windows, or the automaton or constraint.

    Modes without a window last at least the dwell time, common or by mode; by default they may be as short as any.
    Two stays in one mode have a self-switch between them. Durations are steps, or in continuous time numbers: of the
    dwell time's own type (float for an int) if there is one and no window, and otherwise fractions.

    A periodic signal can be repeated for ever: its last mode may switch to its first, or it is a single stay in a
    mode that need never be left.
    """
    if system.automaton is not None or system.constraint is not None:
        if dwell_time not in (None, 1):
            raise ValueError("a dwell time does not apply to a system with an automaton or a constraint")
        return draw(_paths(system, periodic, max_stays))
    windows, continuous = system.stays, system.time == "continuous"
    signal = []
    for mode in draw(_walks(system, periodic, max_stays)):
        if mode in windows:
            shortest, longest = windows[mode]
        else:
            shortest, longest = _least_stay(system, dwell_time, mode), None
        signal.append((mode, draw(_durations(shortest, longest) if continuous else _steps(shortest, longest))))
    return signal


def _least_stay(system: SwitchedSystem, dwell_time: Any, mode: str) -> Any:
    given = dwell_time[mode] if isinstance(dwell_time, Mapping) else dwell_time
    if system.time == "discrete":
        return 1 if given is None else given
    if given is None or isinstance(given, str) or system.stays:
        return entries.rational(given or 0, "the dwell time")
    return given


@st.composite
def _steps(draw: st.DrawFn, shortest: Any, longest: Any) -> Any:
    return shortest + draw(st.integers(0, SLACK if longest is None else longest - shortest))


@st.composite
def _durations(draw: st.DrawFn, shortest: Any, longest: Any) -> Any:
    """Positive, and often at an end of the window, where the worst signals are."""
    reach = SLACK if longest is None else longest - shortest
    first = 0 if shortest else 1
    parts = draw(st.sampled_from([first, PARTS]) | st.integers(first, PARTS))
    extra = reach * Fraction(parts, PARTS)
    if isinstance(shortest, Decimal):
        return shortest + Decimal(float(extra)) if extra else shortest
    return shortest + (extra if isinstance(shortest, Fraction) else float(extra))


@st.composite
def _walks(draw: st.DrawFn, system: SwitchedSystem, periodic: bool, max_stays: int) -> list[str]:
    """The modes of the stays."""
    graph = nx.DiGraph(switches(system))
    graph.add_nodes_from(system.names)
    bounded = {name for name, (_, longest) in system.stays.items() if longest is not None}
    transient = bounded - _on_cycles(graph).keys() if periodic else set()
    start = draw(st.sampled_from([name for name in system.names if name not in transient]))
    allowed = {start} | nx.ancestors(graph, start) if periodic else set(system.names)
    modes = [start]
    for _ in range(draw(st.integers(0, max_stays - 1))):
        if options := [mode for mode in graph.successors(modes[-1]) if mode in allowed]:
            modes.append(draw(st.sampled_from(options)))
    if not periodic:
        return modes
    if len(modes) > 1:
        modes = modes[:-1] + nx.shortest_path(graph, modes[-1], start)[:-1]
    if len(modes) == 1 and start in bounded:
        following = draw(st.sampled_from([mode for mode in graph.successors(start) if mode in allowed]))
        modes += nx.shortest_path(graph, following, start)[:-1] or [start]
    return modes


def _on_cycles(graph: Any) -> dict[Any, set[Any]]:
    """Each node on a cycle, with its strongly connected component."""
    return {
        node: component
        for component in nx.strongly_connected_components(graph)
        for node in component
        if len(component) > 1 or graph.has_edge(node, node)
    }


@lru_cache(maxsize=2)
def _state_graph(system: SwitchedSystem) -> tuple[Any, dict[int, set[int]]]:
    """The automaton without the states whose paths all end, and `_on_cycles` of it. An edge's key is its mode."""
    automaton = automaton_of(system)
    graph = nx.MultiDiGraph()
    for source, mode, target in automaton.transitions if automaton else ():
        graph.add_edge(source, target, system.names[mode])
    cyclic = _on_cycles(graph)
    if len(cyclic) < len(graph):
        lasting = {state for layer in nx.bfs_layers(graph.reverse(copy=False), list(cyclic)) for state in layer}
        graph.remove_nodes_from(set(graph) - lasting)
    return graph, cyclic


@st.composite
def _paths(draw: st.DrawFn, system: SwitchedSystem, periodic: bool, max_stays: int) -> Signal:
    """A path of the automaton that can go on for ever, with equal neighbours joined into stays."""
    graph, cyclic = _state_graph(system)
    start = state = draw(st.sampled_from(sorted(cyclic if periodic else graph)))
    allowed = cyclic[start] if periodic else graph
    word: list[str] = []
    for _ in range(draw(st.integers(1, (SLACK + 1) * max_stays))):
        options = [(mode, target) for _, target, mode in graph.out_edges(state, keys=True) if target in allowed]
        mode, target = draw(st.sampled_from(options))
        if len(_joined([*word, mode])) > max_stays:
            break
        word.append(mode)
        state = target
    if not periodic:
        return _joined(word)
    for source, target in pairwise(nx.shortest_path(graph, state, start)):
        word.append(draw(st.sampled_from(list(graph[source][target]))))
    # A closed path may start anywhere. Starting at a switch keeps the last stay apart from the first.
    cut = next((k for k in range(len(word)) if word[k] != word[k - 1]), 0)
    return _joined(word[cut:] + word[:cut])


def _joined(word: list[str]) -> Signal:
    return [(mode, len(list(run))) for mode, run in groupby(word)]
