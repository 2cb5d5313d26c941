"""The effort of a search: its stages, from the cheapest on. Most systems end within the first two."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from typing import Any, Literal

from ..model.moves.graphs import Graphs
from ..model.moves.plans import MANY_STATES, REACHES, STRIDES, TEXTBOOK
from .budget import Budget
from .steps import (
    Findings,
    balanced_ellipsoids,
    finer_ellipsoids,
    fitted_ellipsoids,
    hulls,
    long_walks,
    refitted_ellipsoids,
    short_walks,
    solved_ages,
    solved_ellipsoids,
    split_ellipsoids,
)

LARGEST_SOLVE = 1.0  # the work of one semidefinite program
QUICK_FIT = 0.5  # a fit of more work than this waits until longer signals have had their chance to refute the regime


@dataclass(frozen=True)
class Stage:
    name: str
    seeks: Literal["signals", "norms"]
    run: Callable[[Graphs, Findings, Budget], Findings]


@dataclass(frozen=True)
class Round:
    """Stages for the regime that would close the bracket, and then some that narrow it from the proved end."""

    stages: tuple[Stage, ...]
    long_shots: tuple[Stage, ...] = ()  # for that regime too, unless it has little room and the bracket is wide
    narrowing: tuple[Stage, ...] = ()
    resolution: float = 0.0  # the share of the bracket's width to which it is narrowed
    share: float = 0.6  # of the budget that is left
    narrowing_share: float = 0.5
    least_work: float = 0.0  # without which only the narrowing is worth a try
    finest: bool = False  # whether to aim within the gap


def _signals(name: str, step: Callable[..., Findings], **sizes: Any) -> Stage:
    return Stage(name, "signals", partial(step, **sizes))


def _norms(name: str, step: Callable[..., Findings], **sizes: Any) -> Stage:
    return Stage(name, "norms", partial(step, **sizes))


# `width` and `depth` or `stays` are those of a beam. `nodes` are those of trees beyond their first moves, and `points`
# those of hulls, which are not tried above a `dimension`. `shares` are of the room,
# and are tried in turn as the decay to prove.
SHORT_SIGNALS = _signals("short signals", short_walks, width=6, depth=4, work=0.024)
LONGER_SIGNALS = _signals("longer signals", short_walks, width=24, depth=24, work=0.04)
WIDE_SIGNALS = _signals("wide signals", short_walks, width=200, depth=60, work=0.15)
WIDEST_SIGNALS = _signals("the widest signals", short_walks, width=3000, depth=150, work=2.0)
VECTORS = _signals("signals by vectors", long_walks, width=96, stays=24, turn=0.3, seed=1)
WIDE_VECTORS = _signals("wide signals by vectors", long_walks, width=600, stays=48, turn=0.2, seed=2)
WIDEST_VECTORS = _signals("the widest signals by vectors", long_walks, width=4000, stays=96, turn=0.15, seed=3)

DESCENTS = ((12.0, 40), (60.0, 80))
INEQUALITIES = _norms("the inequalities", solved_ellipsoids, layout=TEXTBOOK, most_work=LARGEST_SOLVE)
AGES = _norms("the inequalities by age", solved_ages, layout=REACHES, most_work=LARGEST_SOLVE)
FINE_AGES = _norms("the inequalities by fine age", solved_ages, layout=MANY_STATES, most_work=LARGEST_SOLVE)
BALANCED = _norms("balanced ellipsoids", balanced_ellipsoids, layout=REACHES, nodes=40, shares=(0.3,))
_FIT = {"layout": REACHES, "descents": DESCENTS, "nodes": 200, "shares": (0.25, 0.05)}
QUICKLY_FITTED = _norms("quickly fitted ellipsoids", fitted_ellipsoids, works=(0.0, QUICK_FIT), **_FIT)
FITTED = _norms("fitted ellipsoids", fitted_ellipsoids, works=(QUICK_FIT, math.inf), **_FIT)
FINER = _norms(
    "ellipsoids for many states", finer_ellipsoids, layout=MANY_STATES, descents=DESCENTS, shares=(0.25, 0.02)
)
REFITTED = _norms("refitted ellipsoids", refitted_ellipsoids, evaluations=100, nodes=2000, shares=(0.05, 0))
SPLIT = _norms(
    "split ellipsoids", split_ellipsoids, layout=REACHES, splits=3, evaluations=100, nodes=2000, shares=(0.05, 0)
)
MORE_SPLIT = _norms(
    "more ellipsoids",
    split_ellipsoids,
    layout=REACHES,
    splits=5,
    evaluations=150,
    nodes=10_000,
    shares=(0.05, 0.003, 0),
)
MOST_SPLIT = _norms(
    "many ellipsoids", split_ellipsoids, layout=REACHES, splits=12, evaluations=400, nodes=40_000, shares=(0.003, 0)
)
SMALL_HULLS = _norms("small hulls", hulls, layout=STRIDES, dimension=10, points=5000, work=0.9)
FLAT_HULLS = _norms("hulls in few dimensions", hulls, layout=STRIDES, dimension=3, points=40_000, work=4.0)
HULLS = _norms("hulls", hulls, layout=STRIDES, dimension=8, points=40_000, work=5.0)
LARGE_HULLS = _norms("large hulls", hulls, layout=STRIDES, dimension=20, points=400_000, work=600.0)

ROUNDS = (
    Round(
        stages=(
            SHORT_SIGNALS,
            BALANCED,
            QUICKLY_FITTED,
            LONGER_SIGNALS,
            VECTORS,
            FITTED,
            INEQUALITIES,
            AGES,
            SMALL_HULLS,
        ),
        narrowing=(INEQUALITIES, AGES, REFITTED),
        resolution=0.2,
        narrowing_share=0.25,
        finest=True,
    ),
    Round(
        stages=(WIDE_SIGNALS, WIDE_VECTORS, FINE_AGES, SPLIT, FINER, FLAT_HULLS),
        long_shots=(MORE_SPLIT, HULLS),
        narrowing=(AGES, FINE_AGES, REFITTED, FLAT_HULLS, SPLIT, FINER),
        resolution=0.2,
        narrowing_share=0.6,
    ),
    Round(
        stages=(WIDEST_VECTORS, WIDEST_SIGNALS),
        long_shots=(MOST_SPLIT, LARGE_HULLS),
        narrowing=(FINE_AGES, REFITTED, MORE_SPLIT, HULLS, FINER),
        resolution=0.1,
        narrowing_share=1.0,
        least_work=6.0,
    ),
)
