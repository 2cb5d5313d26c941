"""The rule of walk trees: every way to go on contracts, sooner or later, from one norm to another.

State i means that mode i is active and will be for at least its dwell time. The moves from it are "switch to j"
(apply the mode for its dwell time) for each edge i -> j, and then "stay" (apply it once). Conditions T1 to T3.
"""

from typing import Any, NamedTuple

from . import reals, work
from .balls import Ball
from .long_stays import Chain
from .norms import Mode, Motion, Norm, read_precision
from .potentials import ByMode
from .problem import Problem
from .strict import MAX_ITEMS, Rational, expect, fields, integer, items, require

BRANCH = 0
NODE_COST = 100
SHORT_CHAIN = 2


class Step(NamedTuple):
    """A move of a tree, with the walk that led to it. Products end in the coordinates of the mode's first norm."""

    mode: str
    entry: Ball | None  # the product on entering the mode; None is the identity
    stays: int  # the stay moves made since
    target: str


class Forest:
    """The norms and trees of a proof, and the modes divided by the rate."""

    def __init__(self, problem: Problem, proof: Any, dwell: ByMode, rate: Rational) -> None:
        _, precision, bases, trees = fields(proof, ("rule", "precision", "bases", "trees"), "the proof")
        bits = read_precision(precision)
        self.problem, self.dwell, self.rate = problem, dwell, rate
        self.trees = read_trees(problem, trees)
        self.norms = {
            mode: [Norm(basis, problem.dimension, bits) for basis in items(group, 1, MAX_ITEMS, "a mode's bases")]
            for mode, group in problem.by_mode(bases, "the bases")
        }
        expect(all(len(self.norms[i]) == len(self.trees[i]) for i in self.norms), "every basis needs one tree")
        self.home = {mode: group[0] for mode, group in self.norms.items()}
        self.modes = {mode: Mode(problem, mode, norm) for mode, norm in self.home.items()}
        self.motions = {name: Motion(problem, mode.whole, rate) for name, mode in self.modes.items()}
        self.chains: dict[str, Chain] = {}
        self.corners: dict[str, list[Ball]] = {}
        self.changes: dict[tuple[Norm, Norm], Ball] = {}

    def change(self, source: Norm, target: Norm) -> Ball:
        """The identity, from the coordinates of one norm to those of another."""
        if (source, target) not in self.changes:
            self.changes[source, target] = target.inverse @ source.basis
        return self.changes[source, target]

    def corner_steps(self, mode: str) -> list[Ball]:
        """One discrete step at each corner of the mode's box."""
        if mode not in self.corners:
            self.corners[mode] = [Motion(self.problem, corner, self.rate).matrix for corner in self.modes[mode].corners]
        return self.corners[mode]

    def is_clearly_within(self, step: Step, after: Ball | None, bound: Rational) -> bool:
        """A shortcut for the nodes along a chain of stays from a root: their product, followed by `after`."""
        if step.stays < SHORT_CHAIN or step.entry is not None:
            return False
        if step.mode not in self.chains:
            self.chains[step.mode] = Chain(self.motions[step.mode])
        return self.chains[step.mode].proves_norm_at_most(after, self.time(step), bound)

    def steps_from(self, mode: str, entry: Ball | None, stays: int) -> list[Step]:
        """The moves of a state, last first."""
        work.spend(10 * len(self.problem.successors[mode]))
        return [Step(mode, entry, stays, target) for target in (mode, *reversed(self.problem.successors[mode]))]

    def time(self, step: Step) -> Rational:
        """The time spent in the step's mode, the step included."""
        return step.stays + (1 if step.target == step.mode else self.dwell[step.mode])


def read_trees(problem: Problem, value: Any) -> dict[str, list[list[Any]]]:
    trees = {
        mode: [items(tree, 1, MAX_ITEMS, "a tree") for tree in items(group, 1, MAX_ITEMS, "a mode's trees")]
        for mode, group in problem.by_mode(value, "the trees")
    }
    nodes = sum(len(tree) for group in trees.values() for tree in group)
    expect(nodes <= MAX_ITEMS, f"the trees are past the limit of {MAX_ITEMS} nodes")
    return trees


def check_trees(problem: Problem, proof: Any, dwell: ByMode, overshoot: Rational, rate: Rational) -> None:
    forest = Forest(problem, proof, dwell, rate)
    for mode, roots in forest.norms.items():
        t3_first_norm_starts_small(mode, roots[0])
        for root, tree in zip(roots, forest.trees[mode], strict=True):
            check_tree(forest, mode, root, tree, overshoot)


def check_tree(forest: Forest, start: str, root: Norm, tree: list[Any], overshoot: Rational) -> None:
    """The moves still to be covered come from the problem. The tree only says where each of them ends."""
    nodes = iter(tree)
    expect(integer(next(nodes), 0, MAX_ITEMS, "a node") == BRANCH, "a tree must branch at its root")
    t2_branch_is_within_the_overshoot(root.basis, overshoot, "at a root")
    home = forest.home[start]
    pending = forest.steps_from(start, None if root is home else forest.change(root, home), 0)
    while pending:
        expect(len(pending) < len(tree), "a tree has fewer nodes than moves")  # bounds the memory
        work.spend(NODE_COST)
        step = pending.pop()
        i, j = step.mode, step.target
        node = integer(next(nodes, None), 0, len(forest.norms[j]), f"the node for a move {i} -> {j}")
        if node == BRANCH:
            pending += open_branch(forest, step, overshoot)
        elif forest.problem.continuous and i == j:
            t1_continuous_stay_contracts(forest, i, root, forest.norms[j][node - 1])
        else:
            t1_leaf_contracts(forest, start, step, forest.norms[j][node - 1])
    expect(not list(nodes), "a tree has more nodes than moves")


def open_branch(forest: Forest, step: Step, overshoot: Rational) -> list[Step]:
    require(not forest.problem.continuous, "in continuous time a tree has depth one")
    home = forest.home[step.mode]
    if step.target == step.mode and forest.is_clearly_within(step, home.basis, overshoot):
        return forest.steps_from(step.mode, step.entry, step.stays + 1)
    reached = after(step.entry, forest.motions[step.mode].over(forest.time(step)))
    t2_branch_is_within_the_overshoot(home.basis @ reached, overshoot, "at a branch")
    if step.target == step.mode:
        return forest.steps_from(step.mode, step.entry, step.stays + 1)
    return forest.steps_from(step.target, forest.change(home, forest.home[step.target]) @ reached, 0)


def after(first: Ball | None, second: Ball) -> Ball:
    return second if first is None else second @ first


def t1_leaf_contracts(forest: Forest, start: str, step: Step, leaf: Norm) -> None:
    mode, home, time = forest.modes[step.mode], forest.home[step.mode], forest.time(step)
    change = None if leaf is home else forest.change(home, leaf)

    def contracts(motion: Ball) -> bool:
        product = after(step.entry, motion)
        return (product if change is None else change @ product).proves_norm_at_most(1)

    if forest.is_clearly_within(step, change, 1) or contracts(forest.motions[step.mode].over(time)):
        return
    is_discrete_step = time == 1 and not forest.problem.continuous and forest.problem.sample_time is None
    require(
        is_discrete_step and mode.has_corners and all(map(contracts, forest.corner_steps(step.mode))),
        f"a walk from mode {start} that ends with the move {step.mode} -> {step.target} does not contract",
    )


def t1_continuous_stay_contracts(forest: Forest, mode: str, root: Norm, leaf: Norm) -> None:
    require(leaf is root, "in continuous time a stay keeps its basis")
    loss = -reals.bound("ln", forest.rate, root.basis.bits, up=False)
    require(Mode(forest.problem, mode, root).proves_loss(loss), f"staying in mode {mode} does not contract")


def t2_branch_is_within_the_overshoot(product: Ball, overshoot: Rational, where: str) -> None:
    require(product.proves_norm_at_most(overshoot), f"the overshoot is too small {where}")


def t3_first_norm_starts_small(mode: str, norm: Norm) -> None:
    require(norm.inverse.proves_norm_at_most(1), f"the first norm of mode {mode} starts too large")
