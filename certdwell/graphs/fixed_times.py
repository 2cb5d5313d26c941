"""The least time to spend at each node for every cycle to lose, if the time at some nodes is fixed."""

import math
from collections.abc import Mapping, Sequence
from fractions import Fraction

from .digraph import Digraph
from .howard import Optimum, maximum_cycle_ratio


def maximum_ratio_with_fixed_times(
    graph: Digraph, gains: Sequence[int], losses: Sequence[int], fixed: Mapping[int, Fraction | int]
) -> Optimum | None:
    """An arc loses its loss times the time at its source. The ratio is the time that the other nodes must exceed.

    None if a cycle of fixed nodes does not lose. Losses must be far above 1, which stands in for no loss.
    """
    left = [
        gain - math.floor(fixed.get(i, 0) * loss) for gain, loss, i in zip(gains, losses, graph.sources, strict=True)
    ]
    arcs = [arc for arc in graph.inner if graph.sources[arc] in fixed and graph.targets[arc] in fixed]
    among_fixed = Digraph(graph.size, [graph.sources[arc] for arc in arcs], [graph.targets[arc] for arc in arcs])
    worst = maximum_cycle_ratio(among_fixed, [left[arc] for arc in arcs], [1] * len(arcs))
    if worst.ratio is not None and worst.ratio >= 0:
        return None
    return maximum_cycle_ratio(
        graph, left, [1 if i in fixed else loss for i, loss in zip(graph.sources, losses, strict=True)]
    )
