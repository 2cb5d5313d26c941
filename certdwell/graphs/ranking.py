"""The worst cycles in order: by enumeration where cycles are few, and otherwise by repeated optimisation."""

import heapq
import itertools
from collections.abc import Iterator, Sequence
from fractions import Fraction

import networkx as nx

from ..errors import InputError
from .digraph import Digraph
from .howard import maximum_cycle_ratio

Ranked = tuple[Fraction, list[int]]  # a ratio, and the arcs of a simple cycle
FEW = 2000
MAX_CYCLES = 100_000


def worst_cycles(graph: Digraph, weights: Sequence[int], times: Sequence[int], count: int | None) -> list[Ranked]:
    """The first `count` cycles, or for None all of them."""
    if count is None:
        if (every := enumerate_cycles(graph, weights, times, MAX_CYCLES)) is None:
            raise InputError("the cycles are too many to list them all; ask for the top few")
        return every
    listed = enumerate_cycles(graph, weights, times, FEW) if len(graph.inner) <= FEW else None
    return (listed if listed is not None else list(itertools.islice(descend(graph, weights, times), count)))[:count]


def enumerate_cycles(graph: Digraph, weights: Sequence[int], times: Sequence[int], most: int) -> list[Ranked] | None:
    """Every simple cycle, highest ratio first, or None if there are more than `most`."""
    parallel: dict[tuple[int, int], list[int]] = {}
    for arc in graph.inner:
        parallel.setdefault((graph.sources[arc], graph.targets[arc]), []).append(arc)
    cycles = (
        arcs
        for nodes in nx.simple_cycles(nx.DiGraph(list(parallel)))
        for arcs in itertools.product(*(parallel[pair] for pair in itertools.pairwise([*nodes, nodes[0]])))
    )
    found, room = [], 20 * most  # long cycles count for more
    for arcs in cycles:
        found.append(arcs)
        if len(found) > most or (room := room - len(arcs)) < 0:
            return None
    ranked = [
        (Fraction(sum(weights[arc] for arc in arcs), sum(times[arc] for arc in arcs)), _rotated(graph, arcs))
        for arcs in found
    ]
    return sorted(ranked, key=lambda item: (-item[0], len(item[1]), item[1]))


def descend(graph: Digraph, weights: Sequence[int], times: Sequence[int]) -> Iterator[Ranked]:
    """Every simple cycle, highest ratio first. Any other cycle lacks some arc of the one just found."""
    heap: list[tuple[Fraction, int, list[int], frozenset[int]]] = []
    tried: set[frozenset[int]] = set()
    shown: set[frozenset[int]] = set()

    def push(banned: frozenset[int]) -> None:
        if banned not in tried:
            tried.add(banned)
            arcs = [arc for arc in graph.inner if arc not in banned]
            rest = Digraph(graph.size, [graph.sources[arc] for arc in arcs], [graph.targets[arc] for arc in arcs])
            best = maximum_cycle_ratio(rest, [weights[arc] for arc in arcs], [times[arc] for arc in arcs])
            if best.ratio is not None:
                heapq.heappush(heap, (-best.ratio, len(tried), [arcs[k] for k in best.cycle], banned))

    push(frozenset())
    while heap:
        ratio, _, cycle, banned = heapq.heappop(heap)
        if frozenset(cycle) not in shown:
            shown.add(frozenset(cycle))
            yield -ratio, cycle
        for arc in cycle:
            push(banned | {arc})


def _rotated(graph: Digraph, arcs: Sequence[int]) -> list[int]:
    first = min(range(len(arcs)), key=lambda k: graph.sources[arcs[k]])
    return [*arcs[first:], *arcs[:first]]
