"""Walk trees: grow them in floats until every leaf contracts, and turn them into a claim."""

import math
from dataclasses import dataclass
from decimal import Context, Decimal
from fractions import Fraction

import numpy as np

from ..checker.strict import MAX_BITS, MAX_ITEMS
from ..methods.claims.spelling import dwell_json, rate_text
from ..methods.ledger import Entry
from ..numerics.basis import Basis
from ..numerics.blur import Blur, log_norms, norms
from ..numerics.decimals import round_up, text
from ..numerics.fixed import LN2, Array, Fixed
from .frame import Frame, Ticks, View


@dataclass(frozen=True)
class Forest:
    """The nodes of all trees, level by level. A node's children are consecutive, in the checker's order."""

    modes: Array  # of each norm
    bases: Array
    ends: Array  # for each node, the norm it closes in, or -1 if it branches; the roots come first
    first_child: Array
    children: Array
    rate: float  # the logarithm of the worst leaf's growth per tick
    peaks: Array  # for each branching node, the logarithm of its Euclidean norm, and its time
    depth: int


def check_cost(frame: Frame, nodes: int) -> float:
    return (
        nodes
        * (1e-4 + 4.5e-7 * frame.plant.size**3)
        * (1 + frame.condition_bits / 50)
        * (3 if frame.plant.radii else 1)
    )


def grow(
    frame: Frame, dwell: Ticks, modes: Array, bases: Array, rate: float, most: int, deep: bool = True
) -> Forest | None:
    """Trees whose leaves all grow more slowly than `rate`, or None if that takes more than `most` nodes."""
    plant, count, size = frame.plant, len(dwell), frame.plant.size
    view, most = View(frame, bases[:count]), min(most, MAX_ITEMS)
    into = np.linalg.inv(bases) @ view.homes[modes]  # from a mode's first norm to each of its norms
    choices = [np.nonzero(modes == mode)[0] for mode in range(count)]
    outward = np.array([basis.floats for basis in frame.bases]) @ view.homes
    moves = np.concatenate([[*arcs, -1] for arcs in plant.graph.leaving]).astype(int)  # edges, and -1 to stay
    degree = np.array([len(arcs) + 1 for arcs in plant.graph.leaving])
    offset, targets = np.cumsum(degree) - degree, np.append(frame.targets, 0)
    switches = np.concatenate([view.switches, np.eye(size)[None]])
    # The open nodes: each is in a mode, has stayed some ticks since entering it, and entered with a product.
    mode, stays, entered, entry = modes, np.zeros(len(modes), dtype=int), np.zeros(len(modes)), np.linalg.inv(into)
    radius, open_nodes, total = np.zeros(len(modes)), np.arange(len(modes)), len(modes)
    ends = [np.full(total, -1)]
    parents: list[tuple[Array, Array, Array]] = []  # for each level: its nodes, their first children, and how many
    peaks, worst = [np.column_stack([np.log(norms(outward[modes] @ entry)), entered])], -math.inf
    while len(mode):
        children = degree[mode]
        if total + children.sum() > most or (parents and (plant.continuous or not deep)):
            return None
        first = np.cumsum(children) - children
        parents.append((open_nodes, total + first, children))
        parent = np.repeat(np.arange(len(mode)), children)
        frame.budget.spend(2.5e-4 + len(parent) * (2e-6 + 5e-7 * size**2) * (2 if len(modes) > count else 1))
        source = mode[parent]
        move = moves[offset[source] + np.arange(len(parent)) - first[parent]]
        staying = move < 0
        keys, which = np.unique((stays[parent] * count + source) * 2 + staying, return_inverse=True)
        spans = [(k // 2 % count, k // 2 // count + (1 if k % 2 else dwell[k // 2 % count])) for k in keys.tolist()]
        flows = [view.blur(*span) for span in spans]
        reached = Blur(
            np.array([flow.mid for flow in flows])[which], np.array([flow.radius for flow in flows])[which]
        ) @ Blur(entry[parent], radius[parent])
        moved = Blur(switches[move]) @ reached
        time = entered[parent] + np.array([float(ticks) for _, ticks in spans])[which]
        mode = np.where(staying, source, targets[move])
        end, value = _closest(moved, mode, choices, into)
        if len(parents) == 1 and (plant.continuous or plant.radii):
            _first_moves(view, dwell, source, move, into, switches, end, value)
        growth = np.log(np.maximum(value, 1e-300)) / time
        closed = growth < rate
        if not np.isfinite(value).all() or value.max() > 1e30:
            return None
        worst = max(worst, growth[closed].max(initial=-math.inf))
        ends.append(np.where(closed, end, -1))
        keep = np.nonzero(~closed)[0]
        open_nodes, total = total + keep, total + len(parent)
        spread, moved_spread = np.broadcast_to(reached.radius, len(parent)), np.broadcast_to(moved.radius, len(parent))
        if len(keep):
            peak = Blur(outward[source[keep]]) @ Blur(reached.mid[keep], spread[keep])
            peaks.append(np.column_stack([np.log(norms(peak.mid) + peak.radius + 1e-300), time[keep]]))
        stay, parent = staying[keep], parent[keep]
        mode, stays = mode[keep], np.where(stay, stays[parent] + 1, 0)
        entered, radius = (
            np.where(stay, entered[parent], time[keep]),
            np.where(stay, radius[parent], moved_spread[keep]),
        )
        entry = np.where(stay[:, None, None], entry[parent], moved.mid[keep])
    first_child, counts = np.zeros(total, dtype=int), np.zeros(total, dtype=int)
    for nodes, first, children in parents:
        first_child[nodes], counts[nodes] = first, children
    return Forest(modes, bases, np.concatenate(ends), first_child, counts, worst, np.concatenate(peaks), len(parents))


def _closest(products: Blur, modes: Array, choices: list[Array], into: Array) -> tuple[Array, Array]:
    """For each product, the norm of its mode in which it is smallest, and its size there."""
    end, value = modes.copy(), norms(products.mid) + products.radius
    radius = np.broadcast_to(products.radius, len(modes))
    for mode, options in enumerate(choices):
        if len(options) > 1 and len(rows := np.nonzero(modes == mode)[0]):
            # The Frobenius norms to all options take one matrix product, and shortlist them well.
            mids, forms = products.mid[rows], (into[options].mT @ into[options]).reshape(len(options), -1)
            squares = (mids @ mids.mT).reshape(len(rows), -1) @ forms.T
            for shortlisted in options[np.argsort(squares, axis=1, kind="stable")[:, : 8 if len(rows) < 3000 else 3]].T:
                ball = Blur(into[shortlisted]) @ Blur(mids, radius[rows])
                found = norms(ball.mid) + ball.radius
                better = found < value[rows]
                end[rows[better]], value[rows[better]] = shortlisted[better], found[better]
    return end, value


def _first_moves(
    view: View, dwell: Ticks, sources: Array, moves: Array, into: Array, switches: Array, end: Array, value: Array
) -> None:
    """Single steps from a first norm are measured at the corners of a box, and stays in continuous time by slope."""
    frame, plant = view.frame, view.frame.plant
    boxes = [view.box(mode) for mode in range(len(dwell))]
    for k in range(len(plant.edges) + len(dwell)):
        box, staying = boxes[sources[k]], moves[k] < 0
        if plant.continuous and staying:
            slope = log_norms(box.ball.mid) + box.ball.radius if box.corners is None else log_norms(box.corners).max()
            end[k], value[k] = sources[k], math.exp(min((slope + plant.required) * float(frame.tick), 50))
        elif not plant.continuous and box.corners is not None and (staying or dwell[sources[k]] == 1):
            value[k] = min(
                value[k], norms(into[end[k]] @ switches[moves[k]] @ box.corners).max() * math.exp(plant.required)
            )


def claim_forest(frame: Frame, dwell: Ticks, forest: Forest) -> bool:
    plant, tick = frame.plant, float(frame.tick)
    spare = -0.99 * max(forest.rate, -7.0)
    if spare < 1e-14:
        return False
    trees = _flatten(forest, len(dwell))
    own = [[root for root in sorted(trees) if forest.modes[root] == mode] for mode in plant.modes]
    number = {-1: 0, **{root: k for roots in own for k, root in enumerate(roots, 1)}}
    # Rounding a basis must cost less than the hundredth of the decay that was given up.
    margin = math.ceil(-math.log2(min(spare, 1.0))) + 14
    bases = {
        root: Basis(frame.bases[forest.modes[root]].matrix @ Fixed.from_floats(forest.bases[root])) for root in trees
    }
    shift = max(bases[mode].log_inverse_size for mode in plant.modes) + 1e-3
    factor = Fraction(math.exp(shift % LN2)) * Fraction(2) ** int(shift // LN2)
    stored = {
        root: basis.matrix.times(factor, 2 * (margin + basis.condition_bits))
        .rounded(margin + basis.condition_bits + plant.size.bit_length())
        .to_json()
        for root, basis in bases.items()
    }
    peak = float((forest.peaks[:, 0] + spare * forest.peaks[:, 1]).max()) + shift + 1e-2
    bits = (
        margin
        + 3 * max(basis.condition_bits for basis in bases.values())
        + 40
        + 2 * max(dwell).bit_length()
        + min(3 * forest.depth, 200)
    )
    rate = rate_text(plant, spare / tick)
    slot, score, stated = dwell_json(plant, [ticks * frame.tick for ticks in dwell])
    claim = {
        "kind": "minimum-dwell-time",
        "dwell_time": stated,
        "decay": {"overshoot": text(round_up(Fraction(Context(20).exp(Decimal(peak))), 4)), "rate": rate},
        "proof": {
            "rule": "walk-tree",
            "precision": min(bits, MAX_BITS),
            "trees": {
                name: [[number[end] for end in trees[root]] for root in roots]
                for name, roots in zip(plant.names, own, strict=True)
            },
            "bases": {name: [stored[root] for root in roots] for name, roots in zip(plant.names, own, strict=True)},
        },
    }
    cost = check_cost(frame, sum(map(len, trees.values())))
    return frame.ledger.offer(
        slot, Entry(score, claim, None, cost, Fraction(rate)), frame.doubtful and cost < 0.5 or spare < 1e-9
    )


def _flatten(forest: Forest, count: int) -> dict[int, list[int]]:
    """In depth-first order, the trees that the modes' first norms lead to."""
    ends, first_child, children = forest.ends.tolist(), forest.first_child.tolist(), forest.children.tolist()
    trees: dict[int, list[int]] = {}
    waiting = list(range(count))
    while waiting:
        if (root := waiting.pop()) not in trees:
            trees[root], stack = [], [root]
            while stack:
                trees[root].append(ends[node := stack.pop()])
                stack += range(first_child[node] + children[node] - 1, first_child[node] - 1, -1)
            waiting += set(trees[root]) - {-1}
    return trees
