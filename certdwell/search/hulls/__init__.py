"""Hulls: for each state, vectors whose symmetric convex hull the moves map into the hulls of their targets.

Any image that falls outside becomes a vector, after Guglielmi and Protasov. It is first inflated, by much if no path
from it grows much, so that it covers its neighbours too and the hull closes with few vectors.
"""

from dataclasses import dataclass

import numpy as np

from ...model.moves.graph import MoveGraph, Sampled
from ..budget import Budget
from ..unfolding import TooMany
from ..walks import Walk, closed_parts
from .covers import Hulls, cover_all
from .growing import LEADER_WORTH, Grower
from .worth import estimate_worth

__all__ = ["Growth", "Hulls", "grow_hulls"]

SUSPECT_GROWTH = 1.25  # of the greatest worth, at which the path to it is searched for a walk that grows
TRACED_WALKS = 4


@dataclass(frozen=True)
class Growth:
    """How growing hulls ended: with a proof, or with the closed walks that kept them growing."""

    hulls: Hulls | None
    walks: list[Walk]


def grow_hulls(graph: MoveGraph, sampled: Sampled, room: float, most: int, budget: Budget) -> Growth:
    """Gives up once the proof would have more than `most` points, or the budget is spent."""
    worth = estimate_worth(graph, sampled, room, budget)
    if not np.isfinite(worth.futures).all():
        return Growth(None, [])
    grower = Grower(graph, worth, room, float(sampled.weights.min()), budget)

    def suspects() -> list[Walk]:
        path = grower.path_to_worthiest()
        return closed_parts(graph, path, TRACED_WALKS, budget) if path else []

    record = LEADER_WORTH
    try:
        while grower.extend(most):
            if grower.generators.worths.max() > SUSPECT_GROWTH * record:
                record, walks = float(grower.generators.worths.max()), suspects()
                if any(walk.grows for walk in walks):
                    return Growth(None, walks)
            if budget.left() < 0:
                raise TooMany
        return Growth(cover_all(grower, 2 * most), [])
    except TooMany:
        return Growth(None, suspects())
