"""The rule of path trees: every path of points contracts, sooner or later, from one ellipsoid to another.

Conditions T4 and T5. Products end in the coordinates of their class's first basis, and None is the identity.
"""

from collections.abc import Iterator
from typing import Any

from . import paths
from .balls import Ball
from .moves import Move
from .norms import Norm
from .paths import Envelope, Gauge, Graph
from .problem import Problem, Window
from .strict import MAX_ITEMS, Rejected, expect, fields, integer, items, require

BRANCH = 0

Step = tuple[int, Move, Ball, Ball | None]  # a class, one of its moves, a point of that, and the product before it


class Forest:
    def __init__(self, graph: Graph, bases: Any) -> None:
        self.norms = [
            [
                Norm(basis, graph.problem.dimension, graph.bits)
                for basis in items(group, 1, MAX_ITEMS, "a class's bases")
            ]
            for group in graph.for_each_class(bases, "the bases")
        ]
        homes = [group[0] for group in self.norms]
        self.crossings = [paths.crossings(graph, source, homes, unchanged) for source in range(len(homes))]
        self.gauges = [graph.e1_gauges(merged, home) for merged, home in zip(graph.classes, homes, strict=True)]
        self.changes: dict[tuple[int, int], Ball] = {}

    def change(self, number: int, leaf: int) -> Ball:
        """The identity, from the coordinates of a class's first basis to those of a leaf's."""
        if (number, leaf) not in self.changes:
            group = self.norms[number]
            self.changes[number, leaf] = group[leaf - 1].inverse @ group[0].basis
        return self.changes[number, leaf]

    def steps_from(self, source: int, product: Ball | None, evidence: Iterator[int]) -> Iterator[Step]:
        for crossing in self.crossings[source]:
            for point in crossing.points(evidence):
                yield source, crossing.move, point, product


def unchanged(point: Ball) -> Ball:
    return point


def check_path_trees(problem: Problem, proof: Any, windows: dict[str, Window], envelope: Envelope) -> None:
    *_, bases, trees = fields(proof, (*paths.KEYS, "bases", "trees"), "the proof")
    graph = Graph(problem, proof, windows, envelope)
    forest = Forest(graph, bases)
    for number, group in enumerate(graph.for_each_class(trees, "the trees")):
        roots = forest.norms[number]
        if graph.classes[number].is_start:
            t5_first_norm_starts_small(number, roots[0])
        for root, tree in zip(roots, items(group, len(roots), len(roots), "a class's trees"), strict=True):
            check_tree(forest, number, root, paths.read_integers(tree, "a tree"))


def check_tree(forest: Forest, start: int, root: Norm, tree: list[int]) -> None:
    """The points still to be covered come from the problem. The tree only says where each path ends."""
    evidence, home = iter(tree), forest.norms[start][0]
    entry = None if root is home else home.inverse @ root.basis
    e1_node_is_within_the_overshoot(forest.gauges[start], entry)
    open_nodes = [forest.steps_from(start, entry, evidence)]
    while open_nodes:
        step = next(open_nodes[-1], None)
        if step is None:
            open_nodes.pop()
            continue
        source, move, point, before = step
        node = integer(next(evidence, None), 0, len(forest.norms[move.target]), "a node of a tree")
        product = point if before is None else point @ before
        if node == BRANCH:
            e1_node_is_within_the_overshoot(forest.gauges[move.target], product)
            open_nodes.append(forest.steps_from(move.target, product, evidence))
        else:
            t4_leaf_contracts(product if node == 1 else forest.change(move.target, node) @ product, source, move)
    expect(next(evidence, None) is None, "a tree has more nodes than points")


def e1_node_is_within_the_overshoot(gauges: list[Gauge], node: Ball | None) -> None:
    for matrix, bound in gauges:
        require((matrix if node is None else matrix @ node).proves_norm_at_most(bound), "the overshoot is too small")


def t4_leaf_contracts(product: Ball, source: int, move: Move) -> None:
    if not product.proves_norm_at_most(1):
        raise Rejected(f"a path that ends by {paths.described(source, move)} does not contract")


def t5_first_norm_starts_small(number: int, norm: Norm) -> None:
    require(norm.inverse.proves_norm_at_most(1), f"the first norm of class {number} starts too large")
