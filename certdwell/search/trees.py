"""Trees: from each ellipsoid, follow every path until its product contracts into some ellipsoid."""

import math
from dataclasses import dataclass
from functools import partial

import numpy as np

from ..model.moves.graph import MoveGraph
from ..numerics.blur import Blur, log_norms, norms, overrated_norms
from ..numerics.fixed import Array
from .budget import Budget
from .links import Ellipsoids
from .unfolding import Images, Judge, TooMany, Unfolder

BRANCH = -1
ROUNDING_SHARE = 0.004  # of the loss that a leaf is held to, which it must have beyond that
WIDEST_ROUNDING = 1e-3
HOPELESS = 1e30
BULGE_SHARE = 0.1  # of a branch's margin, by which its control point may be off the curve
LEAST_BULGE = 1e-7


@dataclass(frozen=True)
class Forest:
    bases: list[Array]  # for each state a stack, in its frame
    #: For each state and basis, its tree as certificates have it, without a number for the root.
    trees: list[list[list[int]]]
    margin: float  # the least that a leaf has to spare
    log_extent: float
    depth: int
    nodes: int
    euler_step: float  # short enough to stand for each limit of short stays


def leaf_cost(size: int, condition_bits: int) -> float:
    """The checker's work for one node."""
    return (1e-4 + 4.5e-7 * size**3) * (1 + condition_bits / 50)


def grow_trees(
    graph: MoveGraph, ellipsoids: Ellipsoids, spare: float, most: int, depth: float, budget: Budget
) -> Forest | None:
    """None if that takes more than `most` nodes, or more levels. The graph is slowed by `spare`."""
    homes = ellipsoids.bases[: graph.states]
    into = np.linalg.inv(ellipsoids.bases) @ homes[ellipsoids.states]  # from a state's home to each of its ellipsoids
    closest = partial(_closest, _choices(ellipsoids, graph.states), into, budget)

    def allowed(images: Images) -> Array:
        return np.asarray(1 - np.minimum(ROUNDING_SHARE * spare * images.weights, WIDEST_ROUNDING))

    def inside(images: Images) -> Array:
        return np.asarray(closest(images)[1] <= allowed(images))

    def bulge(images: Images) -> Array:
        return np.asarray(BULGE_SHARE * np.minimum(spare * images.weights, 1.0) + LEAST_BULGE)

    euler_step, margin = _short_stays(graph, homes)
    if not margin > 0:
        return None
    unfolder, judge = Unfolder(graph, homes), Judge(inside, bulge, 1.0)
    states, nodes = ellipsoids.states, Blur(np.linalg.inv(into), np.zeros(len(into)))
    levels: list[tuple[Images, Array]] = []
    total, log_extent = 0, -math.inf
    while len(states):
        if len(levels) >= (1 if graph.limits.any() else depth) or budget.left() < -1:
            return None
        log_extent = max(log_extent, float(graph.log_extents(states, _in_frames(homes[states], nodes)).max()))
        try:
            images = unfolder.images(states, nodes, judge, most - total)
        except TooMany:
            return None
        ends, sizes = closest(images)
        if not sizes.max(initial=0) < HOPELESS:
            return None
        limit = graph.limits[images.moves]
        closed = (sizes <= allowed(images)) | limit
        margin = min(margin, 1 - sizes[closed & ~limit].max(initial=0))
        if not margin > 0:
            return None
        levels.append((images, np.where(closed, ends, BRANCH)))
        total += len(images)
        states, nodes = images.targets[~closed], Blur(images.mids[~closed], images.radii[~closed])
    bases, trees = _flattened(graph, ellipsoids, levels)
    count = sum(len(tree) for group in trees for tree in group)
    return Forest(bases, trees, margin, log_extent, len(levels), count, euler_step)


def _in_frames(homes: Array, nodes: Blur) -> Blur:
    return Blur(homes @ nodes.mid, nodes.radius * overrated_norms(homes) if np.any(nodes.radius) else 0.0)


def _short_stays(graph: MoveGraph, homes: Array) -> tuple[float, float]:
    """An Euler step that contracts wherever the limit of short stays does, and its margin."""
    step, least = math.inf, math.inf
    for move in np.nonzero(graph.limits)[0].tolist():
        home, slopes = homes[graph.sources[move]], graph.span(move).motion.slopes()
        ball = Blur(np.linalg.inv(home)) @ slopes @ Blur(home)
        loss = -float(np.max(log_norms(ball.mid) + ball.radius))
        step, least = min(step, loss / float(norms(ball.mid).max()) ** 2), min(least, loss)
    if not least > 0:
        return 0.0, 0.0
    return step, min(1.0, step * least / 4)


def _choices(ellipsoids: Ellipsoids, states: int) -> dict[int, Array]:
    """The ellipsoids of each state that has several."""
    return {state: np.nonzero(ellipsoids.states == state)[0] for state in set(ellipsoids.states[states:].tolist())}


def _closest(choices: dict[int, Array], into: Array, budget: Budget, images: Images) -> tuple[Array, Array]:
    """For each image, the ellipsoid of its state in which it is smallest, and its size there."""
    budget.spend(2.5e-4 + len(images) * (2e-6 + 5e-7 * into.shape[-1] ** 2) * (2 if choices else 1))
    ends, sizes = images.targets.copy(), norms(images.mids) + images.radii
    for state, options in choices.items():
        if len(rows := np.nonzero(images.targets == state)[0]):
            # The Frobenius norms to all options take one matrix product, and shortlist them well.
            mids, forms = images.mids[rows], (into[options].mT @ into[options]).reshape(len(options), -1)
            squares = (mids @ mids.mT).reshape(len(rows), -1) @ forms.T
            for shortlisted in options[np.argsort(squares, axis=1, kind="stable")[:, : 8 if len(rows) < 3000 else 3]].T:
                ball = Blur(into[shortlisted]) @ Blur(mids, images.radii[rows])
                found = norms(ball.mid) + ball.radius
                better = found < sizes[rows]
                ends[rows[better]], sizes[rows[better]] = shortlisted[better], found[better]
    return ends, sizes


def _flattened(
    graph: MoveGraph, ellipsoids: Ellipsoids, levels: list[tuple[Images, Array]]
) -> tuple[list[Array], list[list[list[int]]]]:
    """In depth-first order, the trees that the states' first ellipsoids lead to, and the bases that they use."""
    rows, nodes = [], len(ellipsoids.states)
    for images, ends in levels:
        firsts = images.nodes.searchsorted(np.arange(nodes + 1)).tolist()
        rows.append((firsts, ends.tolist(), (np.cumsum(ends == BRANCH) - 1).tolist(), images.headers(graph)))
        nodes = int((ends == BRANCH).sum())

    state_of = ellipsoids.states.tolist()
    used: list[list[int]] = [[state] for state in range(graph.states)]
    numbers = dict.fromkeys(range(graph.states), 1)
    trees: list[list[list[int]]] = [[] for _ in used]
    waiting = list(numbers)
    for root in waiting:
        tree: list[int] = []
        stack = [(0, row) for row in reversed(range(rows[0][0][root], rows[0][0][root + 1]))]
        while stack:
            level, row = stack.pop()
            _, leaves, branches, headers = rows[level]
            tree += headers.get(row, ())
            if (end := leaves[row]) == BRANCH:
                firsts, node = rows[level + 1][0], branches[row]
                stack += [(level + 1, child) for child in reversed(range(firsts[node], firsts[node + 1]))]
            elif end not in numbers:
                used[state_of[end]].append(end)
                numbers[end] = len(used[state_of[end]])
                waiting.append(end)
            tree.append(numbers.get(end, 0))
        trees[state_of[root]].append(tree)
    return [ellipsoids.bases[own] for own in used], trees
