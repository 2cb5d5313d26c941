"""The graph of a system whose signals are sequences of stays: a state for each mode and age."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from ...checker.norms import MAX_CORNER_ENTRIES
from ...graphs.digraph import Digraph
from ..plant import Plant
from ..stays import Time, Window
from .dynamics import Dynamics
from .graph import NO_SWITCH, MoveGraph, Pause
from .motions import Motion
from .plans import Layout, Plan, plan_free_stays, plan_stays
from .regimes import Regime
from .spans import Span

if TYPE_CHECKING:
    from .builder import Builder

INSTANT_TURN = 0.1  # radians: the credit of a switch that takes no time and has no price
FINE_STEP = 0.03  # radians: a step that is next to no time


class Age(NamedTuple):
    """What can happen at one of a mode's states."""

    leaving: Span | None
    onward: Span | None  # to the next age, or back to this one if it is the last
    pause: Time


def free_groups(builder: "Builder", regime: Regime, layout: Layout) -> list[list[int]]:
    """The sets of modes among which a signal can switch at no cost, and in no time or next to none.

    Each set becomes one state.
    """
    plant = builder.plant

    def is_quick(mode: int) -> bool:
        shortest, longest = regime.windows[mode]
        if plant.continuous or shortest > 1:
            return shortest == 0
        return layout.purpose == "norms" and longest is None and builder.dynamics[mode].speed < FINE_STEP

    quick = [is_quick(mode) and regime.prices[mode] == 1 for mode in plant.modes]
    free = [(i, j) for i, j in plant.edges if quick[i] and (i, j) not in plant.resets]
    if not free:
        return []
    components = Digraph(len(plant.names), [i for i, _ in free], [j for _, j in free]).component
    groups: dict[int, list[int]] = {}
    for mode, component in enumerate(components):
        groups.setdefault(component, []).append(mode)
    return [group for group in groups.values() if len(group) > 1]


def stay_graph(builder: "Builder", regime: Regime, layout: Layout, groups: list[list[int]], room: float) -> MoveGraph:
    plant = builder.plant
    free = {mode: min(group) for group in groups for mode in group}
    leaders = {} if layout.purpose == "signals" else free
    walk_tree = regime.walk_tree and not groups
    plans, ages = [], []
    for mode, dynamics in enumerate(builder.dynamics):
        window = regime.windows[mode]
        if layout.purpose == "signals" and window[0] == 0:
            window = min(builder.shortest_stay, window[1] or builder.shortest_stay), window[1]
        if mode in leaders:
            plan = plan_free_stays(dynamics, room, layout)
        else:
            plan = plan_stays(dynamics, window, builder.spares[mode], layout, walk_tree)
        plans.append(plan)
        ages.append(list(_ages(Motion(dynamics, regime.log_rates[mode], plan.at_corners), window, plan)))
    walk_tree = walk_tree and all(_is_textbook(plant, plan, layout, mode) for mode, plan in enumerate(plans))
    if walk_tree and plant.radii:
        ages = [[_at_corners(dynamics, age)] for dynamics, (age,) in zip(builder.dynamics, ages, strict=True)]

    # A mode's first state has the mode's number, unless modes share theirs.
    firsts = list(dict.fromkeys(leaders.get(mode, mode) for mode in plant.modes))
    numbers = {mode: state for state, mode in enumerate(firsts)}
    modes, states = list(firsts), []
    for mode in plant.modes:
        later = len(ages[mode]) - 1
        states.append([numbers[leaders.get(mode, mode)], *range(len(modes), len(modes) + later)])
        modes += [mode] * later

    in_order = sorted(plant.modes, key=plant.names.__getitem__)
    moves, spans, pauses = _moves(plant, regime, in_order, ages, states, len(modes))
    left = np.array([i for i, _ in plant.switches], dtype=int)
    paid = builder.switches * np.exp(-np.array(regime.log_prices))[left, None, None]
    sources, targets, span_numbers, change_numbers = np.array(moves, dtype=int).reshape(-1, 4).T
    return MoveGraph(
        dynamics=builder.dynamics,
        modes=np.array(modes),
        starts=np.arange(len(firsts)),
        sources=sources,
        targets=targets,
        spans=spans,
        span_numbers=span_numbers,
        changes=np.concatenate([np.eye(plant.size)[None], paid]),
        change_numbers=change_numbers,
        credits=np.array([0.0, *_credits(builder, regime, ages, free)]),
        scale=min(builder.spares),
        regime=regime,
        plans=plans,
        classes=np.array([state for mode in in_order for state in states[mode]]),
        pauses=pauses,
        walk_tree=walk_tree,
    )


def _ages(motion: Motion, window: Window, plan: Plan) -> Iterator[Age]:
    """The section "States and moves" of docs/certificates.md."""
    shortest, longest = window
    least = motion.dynamics.plant.least_dwell_time
    known: dict[tuple[Time, Time], Span] = {}

    def span(start: Time, end: Time) -> Span:
        if (start, end) not in known:
            known[start, end] = Span(motion, start, end)
        return known[start, end]

    age: Time = 0
    for leg in plan.legs:
        earliest = max(shortest - age, least)
        yield Age(span(earliest, leg) if earliest < leg + least else None, span(leg, leg), leg - least)
        age += leg
    earliest = max(shortest - age, least)
    if plan.step is None:
        latest = (longest or 0) - age
        yield Age(span(earliest, latest), None, latest - least)
    elif plan.tail == "stride":
        yield Age(span(earliest, earliest + plan.step - least), span(plan.step, plan.step), plan.step - least)
    else:
        yield Age(span(earliest, earliest), Span(motion, 0, 0, float(plan.step)), 0)


def _moves(
    plant: Plant, regime: Regime, in_order: list[int], ages: list[list[Age]], states: list[list[int]], count: int
) -> tuple[list[tuple[int, int, int, int]], Sequence[Span], list[Pause]]:
    """The moves as (source, target, span, change), sorted by source; the spans; and the pauses."""
    numbers: dict[Span, int] = {}
    moves: list[dict[object, tuple[int, int, int, int]]] = [{} for _ in range(count)]
    pauses = []

    def add(source: int, target: int, span: Span, change: int, differs_by: object) -> None:
        """Of the moves that the checker takes for equal, only the first is kept."""
        move = source, target, numbers.setdefault(span, len(numbers)), change
        moves[source].setdefault((target, span, differs_by), move)

    for mode in in_order:
        own = states[mode]
        for source, following, (leaving, onward, pause) in zip(own, [*own[1:], own[-1]], ages[mode], strict=True):
            for number in plant.graph.leaving[mode] if leaving else ():
                switch = plant.switches[number]
                target, reset = states[switch[1]][0], switch if switch in plant.resets else None
                if leaving and (leaving.end or reset or source != target or regime.prices[mode] != 1):
                    add(source, target, leaving, 1 + number, ("leaves", reset))
            if onward:
                add(source, following, onward, NO_SWITCH, "stays")
            if pause:
                pauses.append(Pause(source, mode, float(pause)))
    return [move for own_moves in moves for move in own_moves.values()], list(numbers), pauses


def _credits(builder: "Builder", regime: Regime, ages: list[list[Age]], free: dict[int, int]) -> Iterator[float]:
    """For each switch. One that can take no time needs some margin all the same, unless it is the identity."""
    plant = builder.plant
    for i, j in plant.switches:
        leaving = ages[i][-1].leaving
        instant = plant.continuous and (regime.windows[i][0] == 0 or (leaving is not None and leaving.start == 0))
        identity = i in free and free[i] == free.get(j) and (i, j) not in plant.resets
        yield regime.credits[i] or (INSTANT_TURN / builder.dynamics[i].speed if instant and not identity else 0.0)


def _is_textbook(plant: Plant, plan: Plan, layout: Layout, mode: int) -> bool:
    """Whether the mode's moves are those of the rule of walk trees."""
    if plant.continuous or mode in plant.radii:
        return layout.purpose == "limits"
    return plan.step == 1


def _at_corners(dynamics: Dynamics, age: Age) -> Age:
    """The rule of walk trees tries the corners of a small box for single steps, and one ball for longer moves."""
    plant = dynamics.plant
    if plant.sampled or not 0 < sum(x > 0 for row in plant.radii.get(dynamics.mode, ()) for x in row) <= (
        MAX_CORNER_ENTRIES
    ):
        return age

    def cornered(span: Span | None) -> Span | None:
        if span is None or not (span.euler is not None or (span.end == 1 and not plant.continuous)):
            return span
        return replace(span, motion=Motion(dynamics, span.motion.log_rate, at_corners=True))

    return Age(cornered(age.leaving), cornered(age.onward), age.pause)
