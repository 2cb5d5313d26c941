"""The rule of walk trees: every way to go on contracts, sooner or later, from one norm to another.

State i means that mode i is active and will be for at least its dwell time. The moves from it are
"switch to j" (apply the mode for its dwell time) for each edge i -> j, and then "stay" (apply it once).
"""

from functools import cache
from typing import Any

from .balls import Ball
from .norms import Mode, Norm, read_precision
from .problem import Problem
from .strict import MAX_ITEMS, Rational, expect, fields, integer, items, require

BRANCH = 0


def after(first: Ball | None, second: Ball) -> Ball:
    return second if first is None else second @ first


def check_trees(problem: Problem, proof: Any, dwell: dict[str, Rational], overshoot: Rational, rate: Rational) -> None:
    _, precision, bases, forest = fields(proof, ("rule", "precision", "bases", "trees"), "the proof")
    bits = read_precision(precision)
    trees = problem.per_mode(
        forest,
        lambda x: [items(t, 1, MAX_ITEMS, "a tree") for t in items(x, 1, MAX_ITEMS, "a mode's trees")],
        "the trees",
    )
    expect(
        sum(len(tree) for group in trees.values() for tree in group) <= MAX_ITEMS,
        f"the trees are past the limit of {MAX_ITEMS} nodes",
    )
    norms = problem.per_mode(
        bases,
        lambda x: [Norm(basis, problem.dimension, bits) for basis in items(x, 1, MAX_ITEMS, "a mode's bases")],
        "the bases",
    )
    expect(all(len(norms[i]) == len(trees[i]) for i in norms), "every basis needs one tree")
    # Products are kept in the coordinates of each mode's first norm, and None is the identity.
    home = {i: group[0] for i, group in norms.items()}
    modes = {i: Mode(problem, i, home[i], rate) for i in home}
    targets: dict[str, list[str]] = {i: [] for i in home}
    for i, j in problem.edges:
        targets[i].append(j)

    @cache
    def change(source: Norm, target: Norm) -> Ball:
        return target.inverse @ source.basis

    def check_tree(start: str, root: Norm, tree: list[Any]) -> None:
        entry = None if root is home[start] else change(root, home[start])
        nodes = iter(tree)
        expect(integer(next(nodes), 0, MAX_ITEMS, "a node") == BRANCH, "a tree must branch at its root")
        require(root.basis.proves_norm_at_most(overshoot), "the overshoot is too small at a root")
        # A move is (mode, the product on entering it, stays made since, the mode moved to).
        moves = [(start, entry, 0, j) for j in (start, *reversed(targets[start]))]
        while moves:
            expect(len(moves) < len(tree), "a tree has fewer nodes than moves")  # bounds the memory
            i, product, stays, j = moves.pop()
            node = integer(next(nodes, None), 0, len(norms[j]), f"the node for a move {i} -> {j}")
            time = stays + (1 if i == j else dwell[i])
            if node == BRANCH:
                require(not problem.continuous, "in continuous time a tree has depth one")
                reached = after(product, modes[i].motion.over(time))
                require((home[i].basis @ reached).proves_norm_at_most(overshoot), "the overshoot is too small")
                onward = (product, stays + 1) if i == j else (change(home[i], home[j]) @ reached, 0)
                moves += [(j, *onward, k) for k in (j, *reversed(targets[j]))]
            elif problem.continuous and i == j:
                require(norms[j][node - 1] is root, "in continuous time a stay keeps its basis")
                require(Mode(problem, i, root, rate).proves_loss(0), f"staying in mode {i} does not contract")
            else:
                end = norms[j][node - 1]
                covers = modes[i].covers() if time == 1 and not problem.continuous else [[modes[i].motion.over(time)]]
                walks = ((after(product, step) for step in cover) for cover in covers)
                require(
                    any(
                        all((x if end is home[i] else change(home[i], end) @ x).proves_norm_at_most(1) for x in walk)
                        for walk in walks
                    ),
                    f"a walk from mode {start} that ends with the move {i} -> {j} does not contract",
                )
        expect(not list(nodes), "a tree has more nodes than moves")

    for start, group in norms.items():
        require(home[start].inverse.proves_norm_at_most(1), f"the first norm of mode {start} starts too large")
        for root, tree in zip(group, trees[start], strict=True):
            check_tree(start, root, tree)
