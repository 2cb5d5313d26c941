"""The effort of a search: its stages, from the cheapest on. Most systems end within the first two."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from typing import Any, Literal

from ..model.moves.graphs import Graphs
from ..model.moves.plans import STRIDES, TEXTBOOK
from .budget import Budget
from .steps import (
    Findings,
    balanced_ellipsoids,
    fitted_ellipsoids,
    hulls,
    long_walks,
    short_walks,
    solved_ellipsoids,
    split_ellipsoids,
)

LARGEST_SOLVE = 1.0  # the work of one semidefinite program


@dataclass(frozen=True)
class Stage:
    name: str
    seeks: Literal["signals", "norms"]
    run: Callable[[Graphs, Findings, Budget], Findings]


@dataclass(frozen=True)
class Round:
    """Stages for the regime that would close the bracket, and then some that narrow it from the proved end."""

    stages: tuple[Stage, ...]
    narrowing: tuple[Stage, ...] = ()
    resolution: float = 0.0  # the share of the bracket's width to which it is narrowed
    share: float = 0.75  # of the budget that is left
    narrowing_share: float = 0.5
    finest: bool = False  # whether to aim within the gap


def _signals(name: str, step: Callable[..., Findings], **sizes: Any) -> Stage:
    return Stage(name, "signals", partial(step, **sizes))


def _norms(name: str, step: Callable[..., Findings], **sizes: Any) -> Stage:
    return Stage(name, "norms", partial(step, **sizes))


SHORT_SIGNALS = _signals("short signals", short_walks, width=6, depth=6, work=0.024)
LONGER_SIGNALS = _signals("longer signals", short_walks, width=24, depth=24, work=0.04)
VECTOR_SIGNALS = _signals("signals by vectors", long_walks, width=96, stays=24, turn=0.3, seed=1)
WIDE_SIGNALS = _signals("wide signals", short_walks, width=200, depth=60, work=0.3)
WIDE_VECTORS = _signals("wide signals by vectors", long_walks, width=600, stays=48, turn=0.2, seed=2)

INEQUALITIES = _norms("the inequalities", solved_ellipsoids, layout=TEXTBOOK, most_work=LARGEST_SOLVE)
BALANCED = _norms("balanced ellipsoids", balanced_ellipsoids, layout=STRIDES, nodes=40, shares=(0.3,))
FITTED = _norms(
    "fitted ellipsoids",
    fitted_ellipsoids,
    layout=STRIDES,
    descents=((12.0, 40), (60.0, 80)),
    nodes=200,
    shares=(0.25, 0.05),
)
SPLIT = _norms(
    "split ellipsoids", split_ellipsoids, layout=STRIDES, splits=4, evaluations=100, nodes=600, shares=(0.2, 0.03)
)
MORE_SPLIT = _norms(
    "more ellipsoids", split_ellipsoids, layout=STRIDES, splits=6, evaluations=200, nodes=10000, shares=(0.1, 0.003)
)
SMALL_HULLS = _norms("small hulls", hulls, layout=STRIDES, points=4000, work=0.6)
HULLS = _norms("hulls", hulls, layout=STRIDES, points=100000, work=8.0)

ROUNDS = (
    Round(
        (SHORT_SIGNALS, BALANCED, FITTED, LONGER_SIGNALS, VECTOR_SIGNALS, INEQUALITIES, SMALL_HULLS),
        (INEQUALITIES,),
        finest=True,
    ),
    Round((WIDE_SIGNALS, WIDE_VECTORS, SPLIT, HULLS, MORE_SPLIT), (FITTED, SMALL_HULLS), 0.2),
)
