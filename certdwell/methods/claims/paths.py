"""Proofs about all paths of a graph of moves, as certificates state them."""

import math
from collections.abc import Callable, Sequence
from decimal import Context, Decimal
from fractions import Fraction
from itertools import islice
from typing import Any, NamedTuple

from ...checker.strict import MAX_BITS, MIN_BITS
from ...model.moves.graph import MoveGraph
from ...model.plant import Plant
from ...numerics.basis import Basis
from ...numerics.decimals import round_down, round_up, text
from ...numerics.fixed import LN2, Array
from ...results.encoding import Json
from ...search.hulls import Hulls
from ...search.steps import Proof
from ...search.trees import Forest, leaf_cost
from ..ledger import Entry, Ledger, Score, Slot
from .spelling import time_json

START_SLACK = 1e-3  # on the logarithm of the norm in which a signal starts
EXTENT_SLACK = 1e-2  # on the logarithm of the overshoot
OVERSHOOT_DIGITS = 4
BASIS_GUARD = 5  # bits beyond the margin, so that rounding a basis uses little of it
WORKING_GUARD = 32
PLAIN_GUARD = 12  # does for walk trees that take only products of certain matrices, in well-conditioned bases
FRAME_BITS = 62
SKEWED_BITS = 12  # of a condition number, beyond which floats are not trusted with a proof
THIN_MARGIN = 1e-10
QUICK_CHECK = 0.5


class Stated(NamedTuple):
    """What every claim needs of a proof."""

    proof: Json
    overshoot: str
    version: int
    cost: float
    doubtful: bool

    def offer(self, ledger: Ledger, slot: Slot, score: Score, claim: Json, rate: Fraction = Fraction(1)) -> bool:
        entry = Entry(score, {**claim, "proof": self.proof}, None, self.cost, rate, self.version)
        return ledger.offer(slot, entry, self.doubtful)


def stated(plant: Plant, proof: Proof) -> Stated:
    graph, norms = proof.graph, proof.norms
    groups = norms.bases if isinstance(norms, Forest) else norms.homes[:, None]
    bases = _out_of_frames(graph, list(groups))
    # The bases are scaled together, so that no state has a norm above its Euclidean one where a signal starts.
    shift = max(bases[state][0].log_inverse_size for state in graph.starts.tolist()) + START_SLACK
    shift += math.log(graph.size) / 2 if isinstance(norms, Hulls) else 0.0
    margin_bits = math.ceil(-math.log2(min(norms.margin, START_SLACK))) + BASIS_GUARD
    condition_bits = max(graph.condition_bits, *(basis.condition_bits for group in bases for basis in group))
    longest = max(float(span.end) * max(span.motion.dynamics.speed, span.whole_units) for span in graph.spans)
    skewed = condition_bits > SKEWED_BITS or bool(plant.radii or plant.vertices)
    is_walk_tree = graph.walk_tree and isinstance(norms, Forest)
    guard = PLAIN_GUARD if is_walk_tree and not skewed and not plant.generated else WORKING_GUARD
    bits = margin_bits + 3 * condition_bits + 2 * int(longest).bit_length() + guard

    if isinstance(norms, Forest):
        stored = [[_stored(basis, shift, margin_bits) for basis in group] for group in bases]
        body = _forest_json(plant, graph, norms, stored)
        bits, cost = bits + min(3 * norms.depth, 200), norms.nodes * leaf_cost(graph.size, graph.condition_bits)
    else:
        stored = [[_stored(basis, shift, margin_bits + norms.length_bits)] for (basis,) in bases]
        body = _hulls_json(plant, graph, norms, stored)
        bits, cost = bits + 2 * norms.length_bits, norms.points * (1e-5 + 4e-6 * graph.size)

    overshoot = Fraction(Context(20).exp(Decimal(norms.log_extent + shift + EXTENT_SLACK)))
    return Stated(
        proof={"rule": body.pop("rule"), "precision": min(max(bits, MIN_BITS), MAX_BITS), **body},
        overshoot=text(round_up(overshoot, OVERSHOOT_DIGITS)),
        version=1 if is_walk_tree else 2,
        cost=cost,
        doubtful=(skewed and cost < QUICK_CHECK) or norms.margin < THIN_MARGIN,
    )


def _out_of_frames(graph: MoveGraph, groups: list[Array]) -> list[list[Basis]]:
    """Each state's bases, in the coordinates of the problem."""
    frames = [
        graph.dynamics[mode].frame for mode, group in zip(graph.modes.tolist(), groups, strict=True) for _ in group
    ]
    bases = iter(Basis.in_frames(frames, [basis for group in groups for basis in group]))
    return [list(islice(bases, len(group))) for group in groups]


def _stored(basis: Basis, log_factor: float, bits: int) -> Json:
    factor = Fraction(math.exp(log_factor % LN2)) * Fraction(2) ** int(log_factor // LN2)
    bits += basis.condition_bits + len(basis.floats).bit_length()
    return basis.matrix.times(factor, 2 * bits).rounded(bits).to_json()


def _forest_json(plant: Plant, graph: MoveGraph, forest: Forest, bases: list[list[Json]]) -> Json:
    if not graph.walk_tree:
        return {
            "rule": "path-trees",
            **_graph_json(plant, graph, forest.euler_step),
            "bases": bases,
            "trees": forest.trees,
        }
    trees = forest.trees
    if plant.radii and forest.depth == 1:  # one leaf stands for all the corners of a move
        trees = [[[1] * degree] for degree in graph.degrees.tolist()]
    return {
        "rule": "walk-tree",
        "trees": {name: [[0, *tree] for tree in own] for name, own in zip(plant.names, trees, strict=True)},
        "bases": dict(zip(plant.names, bases, strict=True)),
    }


def _hulls_json(plant: Plant, graph: MoveGraph, hulls: Hulls, bases: list[list[Json]]) -> Json:
    return {
        "rule": "path-hulls",
        **_graph_json(plant, graph, 0.0),
        "scale": hulls.scale,
        "hulls": [
            {"basis": basis, "vectors": vectors.tolist(), "covers": covers}
            for (basis,), vectors, covers in zip(bases, hulls.vectors, hulls.covers, strict=True)
        ],
    }


def _graph_json(plant: Plant, graph: MoveGraph, euler_step: float) -> Json:
    plans = {}
    for name, plan, dynamics in zip(plant.names, graph.plans, graph.dynamics, strict=True):
        step = Fraction(round_down(euler_step, 1)) if plan.step == 0 else plan.step
        plans[name] = {
            "frame": dynamics.frame.trimmed(FRAME_BITS).matrix.to_json(),
            "growth": text(round_up(dynamics.growth, 6)),
            "cover": "corners" if plan.at_corners else "ball",
            "legs": [time_json(plant, leg) for leg in plan.legs],
            "tail": plan.tail,
            "step": None if step is None else time_json(plant, step),
        }
    return {"plans": plans, "classes": graph.classes.tolist()}


def by_mode(plant: Plant, values: Sequence[Any], spell: Callable[[Any], Any]) -> Any:
    """One value if all modes have the same, and otherwise an object."""
    if len(set(values)) == 1:
        return spell(values[0])
    return dict(zip(plant.names, map(spell, values), strict=True))
