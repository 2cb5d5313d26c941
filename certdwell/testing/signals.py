"""The signals that a system admits."""

from collections.abc import Mapping

from hypothesis import strategies as st

from ..model.system import SwitchedSystem


@st.composite
def admissible_signals(
    draw: st.DrawFn,
    system: SwitchedSystem,
    dwell_time: int | Mapping[str, int],
    *,
    periodic: bool = False,
    max_stays: int = 8,
) -> list[tuple[str, int]]:
    """Stays (mode, steps) that follow the graph and last at least the dwell time, common or by mode.

    A periodic signal can be repeated for ever: its last mode may switch to its first, or it is a single stay.
    """
    import networkx as nx

    graph = nx.DiGraph(system.edges)
    graph.add_nodes_from(system.names)
    modes = [draw(st.sampled_from(system.names))]
    allowed = {modes[0]} | nx.ancestors(graph, modes[0]) if periodic else set(system.names)
    for _ in range(draw(st.integers(0, max_stays - 1))):
        if options := [mode for mode in graph.successors(modes[-1]) if mode in allowed]:
            modes.append(draw(st.sampled_from(options)))
    if periodic and len(modes) > 1:
        modes = modes[:-1] + nx.shortest_path(graph, modes[-1], modes[0])[:-1]
    least = dwell_time if isinstance(dwell_time, Mapping) else dict.fromkeys(modes, dwell_time)
    return [(mode, least[mode] + draw(st.integers(0, 3))) for mode in modes]
