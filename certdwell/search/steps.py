"""What the stages of the search do. Each takes the graphs of a regime and what is known, and returns what is then."""

import math
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace

from ..model.moves.graph import MoveGraph, Sampled
from ..model.moves.graphs import Graphs
from ..model.moves.plans import Layout
from ..model.moves.signals import Signal
from ..model.moves.spans import Sampling
from .budget import Budget
from .ellipsoids import balance, fit, retarget, scaled_balls, split
from .hulls import Hulls, grow_hulls
from .inequalities import solve_cost, solve_inequalities
from .links import Ellipsoids
from .polishing import polish
from .products import follow_products
from .trees import Forest, grow_trees, leaf_cost
from .vectors import follow_vectors
from .walks import CLEAR, Walk, best_walks, walk_along

NO_ROOM = 1e-14  # relative to the modes' own speed, a loss that floats cannot tell from none
KEPT_WALKS = 4
SWEEPS = 6
FEW_STATES = 6  # among which a short beam misses no short walk
LONGEST_SEED = 8  # stays; the beam goes deep enough to find walks like the seeds
MOST_ELLIPSOIDS = 3000
SOFT, SHARP = 15.0, 50.0  # the sharpnesses of the two descents after a split
LONGEST_CHECK = 5.0  # the work that the checker allows a small certificate
SLIGHT_CHECK = 0.05  # that of so few nodes that they are cheaper than any later stage
FOR_NORMS = Sampling(turn=0.25, times=1500, members=512)
FOR_WORTH = Sampling(turn=0.3, times=600, members=16)
HULL_DECAY_SHARE = 0.1  # of the room, which a proof by hulls shows as decay
OWN_SHARE = 0.99  # of the loss of the ellipsoids' worst link, which a proof by them shows
TREE_SHARE = 0.7  # of the budget, for trees that may well fail
LAST_WORK = 1.0  # by which trees that are all but sure may overdraw it

Fitted = tuple[Layout, Ellipsoids]


@dataclass(frozen=True)
class Proof:
    """All paths of this graph are bounded, as these norms show."""

    graph: MoveGraph
    norms: Forest | Hulls


@dataclass(frozen=True)
class Findings:
    seeds: Sequence[Signal] = ()  # of other regimes, and not yet tried in this one
    walks: Sequence[Walk] = ()  # in the graph for signals, the fastest first
    ellipsoids: Fitted | None = None
    proof: Proof | None = None


def room_of(graphs: Graphs, known: Findings) -> float:
    """The loss in a unit of time that the worst known signal has to spare. No proof can show more."""
    return min([-walk.rate for walk in known.walks[:1]] + [2 * graphs.signals.scale])


def has_room(graphs: Graphs, known: Findings) -> bool:
    return room_of(graphs, known) > NO_ROOM * graphs.builder.speed


def short_walks(graphs: Graphs, known: Findings, budget: Budget, *, width: int, depth: int, work: float) -> Findings:
    graph = graphs.signals
    sampled = graph.sampled(Sampling(turn=0.3, times=min(max(24, width), 100), members=8))
    budget.spend(len(sampled.moves) * (5e-7 + 1e-8 * graph.size**2))
    stays = max(depth, *(min(len(seed.stays), LONGEST_SEED) + 2 for seed in known.seeds), 0)
    found = follow_products(graph, sampled, width, stays * math.ceil(graph.states / len(graph.starts)), work, budget)
    if width <= FEW_STATES >= graph.states and graph.is_sampled_whole(sampled):
        return replace(known, walks=best_walks(graph, [*known.walks, *found], KEPT_WALKS))
    return _polished(graphs, known, found, budget)


def long_walks(
    graphs: Graphs, known: Findings, budget: Budget, *, width: int, stays: int, turn: float, seed: int
) -> Findings:
    graph = graphs.signals
    sampled = graph.sampled(Sampling(turn, times=2000, members=32))
    width = min(width, max(16, int(budget.left() * 2e5 * graph.states / len(sampled.moves) / stays)))
    found = follow_vectors(graph, sampled, -room_of(graphs, known), width, stays, seed, budget)
    return _polished(graphs, known, found, budget)


def _polished(graphs: Graphs, known: Findings, found: Iterable[Walk], budget: Budget) -> Findings:
    graph = graphs.signals
    seeded = [walk_along(graph, steps, budget) for seed in known.seeds if (steps := graphs.steps_like(seed))]
    fresh = [*best_walks(graph, found, KEPT_WALKS), *seeded]
    walks = [*known.walks, *fresh]
    if not any(walk.grows for walk in fresh):
        walks += [polish(graph, walk, SWEEPS, budget, enough=100 * CLEAR) for walk in fresh]
    return replace(known, seeds=(), walks=best_walks(graph, walks, KEPT_WALKS))


def balanced_ellipsoids(
    graphs: Graphs, known: Findings, budget: Budget, *, layout: Layout, nodes: int, shares: Sequence[float]
) -> Findings:
    """One ellipsoid for each state, roughly fitted."""
    room = room_of(graphs, known)
    graph = graphs.laid_out(layout, room)
    sampled = graph.sampled(FOR_NORMS)
    ellipsoids = scaled_balls(graph, sampled)
    if budget.left() > 30 * ellipsoids.cost(sampled):
        ellipsoids = balance(ellipsoids, sampled, -room / 2, budget)
    return _with_trees(graphs, known, layout, ellipsoids, nodes, shares, budget)


def fitted_ellipsoids(
    graphs: Graphs,
    known: Findings,
    budget: Budget,
    *,
    layout: Layout,
    descents: Sequence[tuple[float, int]],
    nodes: int,
    shares: Sequence[float],
    works: tuple[float, float] = (0.0, math.inf),
) -> Findings:
    """The same ellipsoids after some descents, each with its sharpness and its evaluations.

    Nothing is done unless the work of those is within `works`.
    """
    room = room_of(graphs, known)
    graph = graphs.laid_out(layout, room)
    sampled = graph.sampled(FOR_NORMS)
    ellipsoids = _so_far(known, layout, graph, sampled)
    if not works[0] <= ellipsoids.cost(sampled) * sum(evaluations for _, evaluations in descents) < works[1]:
        return known
    for sharpness, evaluations in descents:
        if ellipsoids.rate >= -room / 2 and budget.left() > 3 * ellipsoids.cost(sampled) * evaluations:
            scale = max(room, 0.02 * graph.scale)
            ellipsoids = fit(ellipsoids, sampled, scale, sharpness, evaluations, -room / 2, budget)
    return _with_trees(graphs, known, layout, ellipsoids, nodes, shares, budget)


def refitted_ellipsoids(
    graphs: Graphs, known: Findings, budget: Budget, *, evaluations: int, nodes: int, shares: Sequence[float]
) -> Findings:
    """The ellipsoids of a nearby regime, or new ones if those do not suit this one's graph."""
    if known.ellipsoids is None:
        return known
    (layout, ellipsoids), room = known.ellipsoids, room_of(graphs, known)
    sampled = graphs.laid_out(layout, room).sampled(FOR_NORMS)
    if not ellipsoids.suit(sampled):
        known = balanced_ellipsoids(graphs, known, budget, layout=layout, nodes=0, shares=shares)
        if known.proof or known.ellipsoids is None:
            return known
        ellipsoids = known.ellipsoids[1]
    gap = max(min(ellipsoids.rate, sampled.graph.scale), 0.0) + room
    ellipsoids = retarget(ellipsoids.with_rate(math.inf), sampled, budget)
    evaluations = int(min(evaluations, budget.left() / 6 / ellipsoids.cost(sampled)))
    ellipsoids = fit(ellipsoids, sampled, gap, SHARP, evaluations, -room / 5, budget)
    return _with_trees(graphs, known, layout, ellipsoids, nodes, shares, budget)


def finer_ellipsoids(
    graphs: Graphs,
    known: Findings,
    budget: Budget,
    *,
    layout: Layout,
    descents: Sequence[tuple[float, int]],
    shares: Sequence[float],
) -> Findings:
    """Ellipsoids for a layout with more states than those so far. They are not kept."""
    graph = graphs.laid_out(layout, room_of(graphs, known))
    if known.ellipsoids is None or graph.states <= known.ellipsoids[1].states.max() + 1:
        return known
    fresh = balanced_ellipsoids(graphs, known, budget, layout=layout, nodes=0, shares=shares[:1])
    if not fresh.proof:
        fresh = fitted_ellipsoids(graphs, fresh, budget, layout=layout, descents=descents, nodes=0, shares=shares)
    return replace(known, proof=fresh.proof)


def split_ellipsoids(
    graphs: Graphs,
    known: Findings,
    budget: Budget,
    *,
    layout: Layout,
    splits: int,
    evaluations: int,
    nodes: int,
    shares: Sequence[float],
) -> Findings:
    """More ellipsoids, each split making a third more."""
    room = room_of(graphs, known)
    graph = graphs.laid_out(layout, room)
    sampled = graph.sampled(FOR_NORMS)
    ellipsoids, goal = _so_far(known, layout, graph, sampled), -room / 5
    for _ in range(splits):
        cost = ellipsoids.cost(sampled)
        if ellipsoids.rate < goal / 10 or len(ellipsoids.states) > MOST_ELLIPSOIDS or budget.left() < 300 * cost:
            break
        ellipsoids = split(ellipsoids, max(2, len(ellipsoids.states) // 3))
        gap = max(min(ellipsoids.rate, graph.scale) + room, room / 2)
        affordable = int(min(evaluations, budget.left() / 12 / cost))
        ellipsoids = fit(ellipsoids, sampled, gap, SOFT, affordable, goal, budget)
        ellipsoids = fit(retarget(ellipsoids, sampled, budget), sampled, gap, SHARP, affordable, goal, budget)
    return _with_trees(graphs, known, layout, ellipsoids, nodes, shares, budget)


def solved_ellipsoids(graphs: Graphs, known: Findings, budget: Budget, *, layout: Layout, most_work: float) -> Findings:
    """One ellipsoid for each state in which every move contracts, if a solve takes no more than this work."""
    room = room_of(graphs, known)
    graph = graphs.laid_out(layout, room)
    sampled = graph.sampled(FOR_NORMS)
    if solve_cost(graph, sampled) > min(most_work, budget.seconds()):
        return known
    ellipsoids = solve_inequalities(graph, sampled, budget)
    if ellipsoids is None:
        return known
    if not graph.limits.any():  # a wide margin is not yet a fast rate
        faster = fit(ellipsoids, sampled, -ellipsoids.rate, 5.0, 40, -math.inf, budget)
        if faster.rate < ellipsoids.rate and (proof := first_moves(graphs, layout, room, faster, (0.99,), budget)):
            return replace(known, proof=proof)
    return replace(known, proof=first_moves(graphs, layout, room, ellipsoids, (0.99, 0.5, 0.05, 0.003), budget))


def solved_ages(graphs: Graphs, known: Findings, budget: Budget, *, layout: Layout, most_work: float) -> Findings:
    """The same, but only if there are chains of states, along which a descent makes slow headway."""
    graph = graphs.laid_out(layout, room_of(graphs, known))
    if graph.states == len(graph.starts):
        return known
    return solved_ellipsoids(graphs, known, budget, layout=layout, most_work=most_work)


def first_moves(
    graphs: Graphs, layout: Layout, room: float, ellipsoids: Ellipsoids, shares: Sequence[float], budget: Budget
) -> Proof | None:
    """Trees of depth one, at the greatest of these shares of the ellipsoids' own loss that the balls allow."""
    graph = graphs.laid_out(layout, room)
    graphs, bases = graphs.refitted(graph, ellipsoids.bases)
    most = int(max(LONGEST_CHECK / leaf_cost(graph.size, graph.condition_bits), 2 * len(graph.sources)))
    for share in shares:
        spare = -share * max(ellipsoids.rate, -2 * graph.scale)
        slowed = graphs.laid_out(layout, room).slowed(spare)
        if forest := grow_trees(slowed, replace(ellipsoids, bases=bases), spare, most, 1, budget):
            return Proof(slowed, forest)
    return None


def hulls(
    graphs: Graphs, known: Findings, budget: Budget, *, layout: Layout, dimension: int, points: int, work: float
) -> Findings:
    if graphs.signals.size > dimension:
        return known
    room = room_of(graphs, known)
    graph = graphs.laid_out(layout, room).slowed(HULL_DECAY_SHARE * room)
    work = min(work, budget.left() / 2)
    if not graph.states * (5e-3 + 2e-5 * graph.size**3) < work:
        return known
    with budget.share(work / budget.left()):
        growth = grow_hulls(graph, graph.sampled(FOR_WORTH), (1 - HULL_DECAY_SHARE) * room, points, budget)
    if growth.hulls:
        return replace(known, proof=Proof(graph, growth.hulls))
    real = [graphs.real_steps(graph, walk.steps) for walk in growth.walks]
    return _polished(graphs, known, [walk_along(graphs.signals, steps, budget) for steps in real if steps], budget)


def _so_far(known: Findings, layout: Layout, graph: MoveGraph, sampled: Sampled) -> Ellipsoids:
    return known.ellipsoids[1] if known.ellipsoids and known.ellipsoids[0] == layout else scaled_balls(graph, sampled)


def _with_trees(
    graphs: Graphs,
    known: Findings,
    layout: Layout,
    ellipsoids: Ellipsoids,
    nodes: int,
    shares: Sequence[float],
    budget: Budget,
) -> Findings:
    """Tries trees with so many nodes beyond the first moves, for each of these shares of the room as decay.

    The share 0 settles for a decay with which the first moves contract.
    """
    room = room_of(graphs, known)
    known = replace(known, ellipsoids=(layout, ellipsoids))
    own = -OWN_SHARE * max(ellipsoids.rate, -room)
    spares = [max(own, shares[0] * room), *(share * room if share else own / 2 for share in shares)]
    for spare in dict.fromkeys(spare for spare in spares if spare > 0):
        graph = graphs.laid_out(layout, room).slowed(spare)
        each = leaf_cost(graph.size, graph.condition_bits)
        affordable = LONGEST_CHECK + 2 * len(ellipsoids.states) * each
        if spare > own or budget.left() < -LAST_WORK:
            affordable = min(affordable, TREE_SHARE * budget.left())
        further = nodes and max(nodes, int(SLIGHT_CHECK / each))
        most = min(2 * graph.first_points(ellipsoids.states) + further, int(affordable / each))
        if forest := grow_trees(graph, ellipsoids, spare, most, math.inf, budget):
            return replace(known, proof=Proof(graph, forest))
    return known
