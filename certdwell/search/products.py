"""A beam search over products of moves. It is quick to find short walks that grow."""

import math

import numpy as np

from ..model.moves.graph import NO_SWITCH, MoveGraph, Sampled, expand
from ..numerics.fixed import Array
from .budget import Budget
from .walks import CLEAR, TINY, Walk, log_radii, normalised

MOST_ROOTS = 1500
MOST_FLOATS = 4e6  # in the products of one depth
LEAST_WIDTH = 6
SHORTLIST_POWER = 8


def follow_products(
    graph: MoveGraph, sampled: Sampled, width: int, depth: int, work: float, budget: Budget
) -> list[Walk]:
    """Follows the `width` largest products from each start, and stops at the first depth with a walk that grows."""
    size = graph.size
    usable = np.nonzero(graph.inner[sampled.moves])[0]
    if not len(usable):
        return []
    degree = np.bincount(sampled.sources[usable], minlength=graph.states)
    offset = np.cumsum(degree) - degree
    switching = graph.change_numbers[sampled.moves] != NO_SWITCH
    one_way_to_idle = switching.any() and graph.states == len(graph.starts) >= (~switching[usable]).sum()
    each = 3e-7 + 1e-8 * size**2 + 3e-10 * size**3
    root = state = _roots(graph, degree)
    children = int(degree[root].sum())
    width = max(min(width, LEAST_WIDTH), min(width, int(work / (each * depth * children))))
    width = max(1, min(width, int(MOST_FLOATS / (size * size * children))))

    product, log, weight = np.tile(np.eye(size), (len(root), 1, 1)), np.zeros(len(root)), np.zeros(len(root))
    switched = np.zeros(len(root), dtype=bool)
    history: list[tuple[Array, Array]] = []
    found: list[Walk] = []
    fastest = {False: -math.inf, True: -math.inf}  # by whether the walk switches
    for _ in range(depth):
        parent, rank = expand(degree[state])
        arc = usable[offset[state][parent] + rank]
        budget.spend(1.5e-4 + len(parent) * each)
        product, taken = normalised(sampled.matrices[arc] @ product[parent])
        log, weight = log[parent] + taken + sampled.logs[arc], weight[parent] + sampled.weights[arc]
        root, state, switched = root[parent], sampled.targets[arc], switched[parent] | switching[arc]

        closed = _worth_eigenvalues(np.nonzero(root == state)[0], product, log, weight, switched, width)
        growth = log[closed] + log_radii(product[closed])
        for k in _notable(growth, weight[closed], switched[closed], fastest):
            path = _trace_back([*history, (parent, arc)], closed[k])
            found.append(Walk(tuple(map(sampled.step, path)), float(growth[k]), float(weight[closed[k]])))
            kind = bool(switched[closed[k]])
            fastest[kind] = max(fastest[kind], found[-1].rate)
        if (growth > CLEAR).any():
            break

        # A walk that beats the rate has a starting point from which all its products do.
        score = log - max(min(max(fastest.values()), 0.0), -graph.scale) * weight
        order = np.lexsort((-score, root))
        rank = np.arange(len(order)) - np.searchsorted(root[order], root[order])
        keep = order[(rank < width) & (score[order] > -1e-6)]
        if one_way_to_idle:  # any other walk has a turn that begins with a switch
            keep = keep[switched[keep]]
        if not len(keep) or budget.left() < 0:
            break
        history.append((parent[keep], arc[keep]))
        root, state, weight, log, product, switched = (x[keep] for x in (root, state, weight, log, product, switched))
    return found


def _roots(graph: MoveGraph, degree: Array) -> Array:
    """The states from which walks are followed: the starts, and any other with a move back to itself."""
    loops = graph.sources[graph.sources == graph.targets]
    roots = np.union1d(graph.starts, loops) if graph.states > len(graph.starts) else graph.starts
    roots = roots[degree[roots] > 0]
    return np.asarray(roots[:: math.ceil(len(roots) / MOST_ROOTS)])


def _worth_eigenvalues(closed: Array, product: Array, log: Array, weight: Array, switched: Array, width: int) -> Array:
    """The norm of a power shortlists the closed walks, those that switch apart from the rest."""
    most = LEAST_WIDTH + width // 16
    if len(closed) <= most + 2:
        return closed
    power = np.linalg.matrix_power(product[closed], SHORTLIST_POWER)
    guess = log[closed] + np.log(np.einsum("kij,kij->k", power, power) + TINY) / (2 * SHORTLIST_POWER)
    ranked = closed[np.argsort(-guess / weight[closed], kind="stable")]
    return np.concatenate([ranked[switched[ranked]][:most], ranked[~switched[ranked]][:most]])


def _notable(growth: Array, weight: Array, switched: Array, fastest: dict[bool, float]) -> list[int]:
    """The walks that are the fastest yet of their kind, and the shortest two that do not decay."""
    rates, notable = growth / weight, []
    for kind, record in fastest.items():
        own = np.where(switched == kind, rates, -np.inf)
        if len(own) and (top := own.max()) > -np.inf and top - 1e-12 * abs(top) > record:
            notable.append(int(own.argmax()))
    order = np.argsort(weight, kind="stable")
    return [*notable, *order[growth[order] > -CLEAR][:2].tolist()]


def _trace_back(history: list[tuple[Array, Array]], k: int) -> list[int]:
    arcs = []
    for parent, arc in reversed(history):
        arcs.append(int(arc[k]))
        k = parent[k]
    return arcs[::-1]
