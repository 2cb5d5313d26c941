"""The maximum cycle ratio by Howard's policy iteration, with the potentials that prove it."""

import heapq
from collections.abc import Sequence
from fractions import Fraction
from typing import NamedTuple

from .digraph import Digraph


class Optimum(NamedTuple):
    graph: Digraph
    ratio: Fraction | None
    cycle: list[int]  # arcs, in order
    levels: list[tuple[int, int]]  # each node's potential as a fraction, at the ratio of its own component

    def potentials(self, costs: Sequence[int], scale: int = 1) -> list[int]:
        """Integers with cost <= potential[source] - potential[target] on every arc.

        On a cycle, each cost must be at most scale (weight - ratio time). As the costs are integers,
        rounding the potentials down keeps every inequality.
        """
        graph, label = self.graph, self.graph.component
        level = [above * scale // below for above, below in self.levels]
        lift = [0] * graph.size
        for arc in graph.outer_from_the_sinks:
            i, j = graph.sources[arc], graph.targets[arc]
            lift[label[i]] = max(lift[label[i]], costs[arc] + level[j] + lift[label[j]] - level[i])
        return [level[node] + lift[label[node]] for node in range(graph.size)]

    def least_potentials(self, costs: Sequence[int], floor: Sequence[int]) -> list[int]:
        """The lowest potentials that are nowhere below the floor: Dijkstra's search on the slacks of any others."""
        graph, known = self.graph, self.potentials(costs)
        entering: list[list[int]] = [[] for _ in known]
        for arc, target in enumerate(graph.targets):
            entering[target].append(arc)
        drop = [level - least for level, least in zip(known, floor, strict=True)]
        heap = sorted((amount, node) for node, amount in enumerate(drop))
        while heap:
            amount, j = heapq.heappop(heap)
            for arc in entering[j] if amount == drop[j] else ():
                i = graph.sources[arc]
                if (through := amount + known[i] - known[j] - costs[arc]) < drop[i]:
                    drop[i] = through
                    heapq.heappush(heap, (through, i))
        return [level - amount for level, amount in zip(known, drop, strict=True)]


def maximum_cycle_ratio(graph: Digraph, weights: Sequence[int], times: Sequence[int]) -> Optimum:
    """Times must not be negative, and every cycle must take some time."""
    levels = [(0, 1)] * graph.size
    best: Fraction | None = None
    best_cycle: list[int] = []
    for arcs in graph.inner_by_component:
        ratio, cycle, level = _solve_component(graph, arcs, weights, times)
        for node, value in level.items():
            levels[node] = value, ratio.denominator
        if best is None or ratio > best:
            best, best_cycle = ratio, cycle
    first = min(range(len(best_cycle)), key=lambda k: graph.sources[best_cycle[k]], default=0)
    return Optimum(graph, best, best_cycle[first:] + best_cycle[:first], levels)


def _solve_component(
    graph: Digraph, arcs: list[int], weights: Sequence[int], times: Sequence[int]
) -> tuple[Fraction, list[int], dict[int, int]]:
    """Most nodes of a sparse graph have one way on. They are folded into the arcs that lead to them."""
    sources, targets = graph.sources, graph.targets
    only: dict[int, int] = {}
    for arc in arcs:
        only[sources[arc]] = -1 if sources[arc] in only else arc
    choosing = [node for node, arc in only.items() if arc < 0] or [sources[arcs[0]]]
    # For each node, the first node with a choice that it leads to, and the weight and time on the way.
    ahead = {node: (k, 0, 0) for k, node in enumerate(choosing)}
    free = [arc for arc in arcs if sources[arc] in ahead]
    for node in only:
        path = []
        while node not in ahead:
            path.append(only[node])
            node = targets[path[-1]]
        k, weight, time = ahead[node]
        for arc in reversed(path):
            ahead[sources[arc]] = k, (weight := weight + weights[arc]), (time := time + times[arc])
    ends = [ahead[targets[arc]] for arc in free]
    ratio, folded, level = _improve_policy(
        len(choosing),
        [ahead[sources[arc]][0] for arc in free],
        [end[0] for end in ends],
        [weights[arc] + end[1] for arc, end in zip(free, ends, strict=True)],
        [times[arc] + end[2] for arc, end in zip(free, ends, strict=True)],
    )
    cycle = []
    for k in folded:
        cycle.append(free[k])
        while targets[cycle[-1]] != choosing[ends[k][0]]:
            cycle.append(only[targets[cycle[-1]]])
    above, below = ratio.as_integer_ratio()
    return ratio, cycle, {node: level[k] + below * weight - above * time for node, (k, weight, time) in ahead.items()}


def _improve_policy(
    size: int, sources: list[int], targets: list[int], weights: list[int], times: list[int]
) -> tuple[Fraction, list[int], list[int]]:
    """One strongly connected component. A policy picks one arc out of each node."""
    policy = [-1] * size
    entering: list[list[int]] = [[] for _ in range(size)]
    for arc, (i, j) in enumerate(zip(sources, targets, strict=True)):
        entering[j].append(arc)
        if policy[i] < 0 or weights[arc] * times[policy[i]] > weights[policy[i]] * times[arc]:
            policy[i] = arc
    while True:
        ratio, cycle = _best_cycle(policy, targets, weights, times)
        above, below = ratio.as_integer_ratio()
        costs = [below * weight - above * time for weight, time in zip(weights, times, strict=True)]
        order, level = _evaluate(policy, min(sources[arc] for arc in cycle), sources, entering, costs)
        # A strict gain can close only a cycle of higher ratio, so no policy comes twice.
        settled = True
        for j in order:
            here = level[j]
            for arc in entering[j]:
                if here + costs[arc] > level[sources[arc]]:
                    level[sources[arc]], policy[sources[arc]], settled = here + costs[arc], arc, False
        if settled:
            return ratio, cycle, level


def _best_cycle(
    policy: list[int], targets: list[int], weights: list[int], times: list[int]
) -> tuple[Fraction, list[int]]:
    following = [targets[arc] for arc in policy]
    seen = [-1] * len(policy)
    cycles = []
    for start in range(len(policy)):
        node = start
        while seen[node] < 0:
            seen[node], node = start, following[node]
        if seen[node] == start:
            cycle = [policy[node]]
            while targets[cycle[-1]] != node:
                cycle.append(policy[targets[cycle[-1]]])
            cycles.append((Fraction(sum(weights[arc] for arc in cycle), sum(times[arc] for arc in cycle)), cycle))
    return max(sorted(cycles, key=lambda found: len(found[1])), key=lambda found: found[0])


def _evaluate(
    policy: list[int], root: int, sources: list[int], entering: list[list[int]], costs: list[int]
) -> tuple[list[int], list[int]]:
    """Each node's cost to reach the root. Where the policy leads elsewhere, it is turned toward the root."""
    level, reached = [0] * len(policy), [False] * len(policy)
    reached[root] = True
    order, spare = [root], []
    done = 0
    while True:
        while done < len(order):
            j = order[done]
            done += 1
            for arc in entering[j]:
                i = sources[arc]
                if reached[i]:
                    continue
                if policy[i] == arc:
                    level[i], reached[i] = level[j] + costs[arc], True
                    order.append(i)
                else:
                    spare.append((i, j, arc))
        if len(order) == len(policy):
            return order, level
        for i, j, arc in spare:
            if not reached[i]:
                level[i], reached[i], policy[i] = level[j] + costs[arc], True, arc
                order.append(i)
        spare = []
