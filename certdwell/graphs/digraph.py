"""A digraph with numbered nodes and arcs, and its strongly connected components."""

from collections import deque
from functools import cached_property
from graphlib import TopologicalSorter

import numpy as np

FEW_NODES = 64  # up to this many, a closure on bit sets is quicker than loading scipy


class Digraph:
    def __init__(self, size: int, sources: list[int], targets: list[int]) -> None:
        self.size, self.sources, self.targets = size, sources, targets
        self.component = strong_components(size, sources, targets)
        label = self.component
        #: The arcs that lie on some cycle, and the rest.
        self.inner = [arc for arc, (i, j) in enumerate(zip(sources, targets, strict=True)) if label[i] == label[j]]
        self.outer = [arc for arc, (i, j) in enumerate(zip(sources, targets, strict=True)) if label[i] != label[j]]

    @cached_property
    def inner_by_component(self) -> list[list[int]]:
        groups: dict[int, list[int]] = {}
        for arc in self.inner:
            groups.setdefault(self.component[self.sources[arc]], []).append(arc)
        return list(groups.values())

    @cached_property
    def outer_from_the_sinks(self) -> list[int]:
        """The arcs between components, each after all those that can follow it."""
        leaving: dict[int, list[int]] = {}
        for arc in self.outer:
            leaving.setdefault(self.component[self.sources[arc]], []).append(arc)
        later = {label: [self.component[self.targets[arc]] for arc in arcs] for label, arcs in leaving.items()}
        return [arc for label in TopologicalSorter(later).static_order() for arc in leaving.get(label, ())]

    @cached_property
    def leaving(self) -> list[list[int]]:
        arcs: list[list[int]] = [[] for _ in range(self.size)]
        for arc, source in enumerate(self.sources):
            arcs[source].append(arc)
        return arcs

    def path(self, start: int, end: int) -> list[int]:
        """The arcs of a shortest walk of at least one arc. One must exist."""
        came: dict[int, int] = {}
        queue = deque([start])
        while end not in came:
            for arc in self.leaving[queue.popleft()]:
                if came.setdefault(self.targets[arc], arc) == arc:
                    queue.append(self.targets[arc])
        arcs = [came[end]]
        while self.sources[arcs[-1]] != start:
            arcs.append(came[self.sources[arcs[-1]]])
        return arcs[::-1]


def strong_components(size: int, sources: list[int], targets: list[int]) -> list[int]:
    """A label for each node."""
    return _few_components(size, sources, targets) if size <= FEW_NODES else _components(size, sources, targets)


def _few_components(size: int, sources: list[int], targets: list[int]) -> list[int]:
    """Warshall's closure. Two nodes share a component if they reach the same nodes."""
    reach = [1 << node for node in range(size)]
    for i, j in zip(sources, targets, strict=True):
        reach[i] |= 1 << j
    for k in range(size):
        reach = [nodes | reach[k] if nodes >> k & 1 else nodes for nodes in reach]
    return [reach.index(nodes) for nodes in reach]


def _components(size: int, sources: list[int], targets: list[int]) -> list[int]:
    if not sources:
        return list(range(size))
    import scipy.sparse.csgraph

    rows = np.array(sources)
    order = np.argsort(rows, kind="stable")
    starts = np.searchsorted(rows[order], np.arange(size + 1)).astype(np.int32)
    columns = np.array(targets, dtype=np.int32)[order]
    links = scipy.sparse.csr_array((np.ones(len(order)), columns, starts), shape=(size, size))
    links.sum_duplicates()  # scipy expects no parallel arcs
    return list(scipy.sparse.csgraph.connected_components(links, connection="strong")[1].tolist())
