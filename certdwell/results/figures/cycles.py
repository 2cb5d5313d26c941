"""Periodic signals that a system admits, and their growth in floats."""

import math
from collections.abc import Iterable, Iterator, Mapping, Sequence
from fractions import Fraction
from functools import cache
from itertools import groupby, product
from random import Random

import numpy as np

from ...graphs.digraph import Digraph
from ...model.constraints import Constraint
from ...model.moves.signals import Block, Signal, Stay
from ...model.moves.uncertainty import CENTRE
from ...model.plant import Plant
from ...model.stays import Time, Window
from ...numerics.blur import expm
from ...numerics.decimals import round_up
from ...numerics.fixed import Array

Cycle = tuple[tuple[int, Time], ...]  # the mode and length of each stay of a period
Windows = Mapping[int, Window]

SHORTEST_WALKS = 12  # each costs a search through the graph
LENGTHS = 24  # that a stay of a sampled cycle may have
SAMPLES, SAMPLES_IF_LARGE = 1500, 200
LARGE_DIMENSION = 30
LONGEST_WANDER = 6  # switches at random, before the way back


class Growth:
    """The growth of cycles, at the centre of each mode."""

    def __init__(self, plant: Plant) -> None:
        self.plant = plant
        self._flow = cache(self._compute_flow)

    def per_period(self, cycle: Cycle) -> float:
        """log10 of the spectral radius. It is NaN where floats give out."""
        motion, log = np.eye(self.plant.size), 0.0
        with np.errstate(all="ignore"):
            for (mode, time), (following, _) in zip(cycle, [*cycle[1:], cycle[0]], strict=True):
                motion = self._flow(mode, time) @ motion
                if (mode, following) in self.plant.resets:
                    motion = self.plant.resets[mode, following] @ motion
                size = float(np.abs(motion).max())
                if not 0 < size < math.inf:
                    return math.nan
                motion, log = motion / size, log + math.log10(size)
            return log + float(np.log10(np.abs(np.linalg.eigvals(motion)).max()))

    def per_time(self, cycle: Cycle) -> float:
        log = self.per_period(cycle)
        return -math.inf if math.isnan(log) else log / float(sum(time for _, time in cycle))

    def _compute_flow(self, mode: int, time: Time) -> Array:
        matrix = self.plant.floats[mode]
        if self.plant.generated:
            return expm(matrix * (float(time) * self.plant.sample_time))
        return np.linalg.matrix_power(matrix, int(time))


def as_signal(cycle: Iterable[tuple[int, Time]], switches: bool = True) -> Signal:
    stays = tuple(Stay(mode, ((CENTRE, time),)) for mode, time in cycle)
    return Signal((Block(1, stays),), switches)


def typical_stay(plant: Plant, mode: int) -> Time:
    """A length over which the mode does something."""
    speed = plant.speed(mode)
    return Fraction(round_up(1 / speed, 1)) if plant.continuous and speed else 1


def admissible_signal(plant: Plant, lengths: Mapping[int, Time], through: Sequence[int] = ()) -> Signal:
    """The fastest to grow of a few short cycles whose stays have these lengths, or else one stay for ever.

    It visits the modes `through` if it can. With an automaton, the lengths are the automaton's.
    """
    if plant.constrained:
        cycles = list(_words(plant))
    else:
        arcs = [arc for arc in plant.graph.inner if plant.graph.sources[arc] in through] or plant.graph.inner
        walks = [[plant.graph.sources[arc] for arc in walk] for walk in _shortest_walks(plant.graph, arcs)]
        cycles = [tuple((mode, lengths[mode]) for mode in walk) for walk in walks]
    if cycles:
        return as_signal(max(cycles, key=Growth(plant).per_time))
    mode = next(mode for mode in plant.modes if not plant.graph.leaving[mode])
    return as_signal([(mode, lengths[mode])], switches=False)


def sample_cycles(plant: Plant, reach: float, favourites: Iterable[Sequence[int]]) -> list[Cycle]:
    """Cycles that keep to the windows, with stays of up to about `reach`. The same input gives the same ones.

    Half of them follow the `favourites`, which are closed walks of modes.
    """
    graph, random = plant.graph, Random(0)
    if not graph.inner:
        return []
    count = SAMPLES if plant.size <= LARGE_DIMENSION else SAMPLES_IF_LARGE
    favoured = [list(walk) for walk in favourites if len(walk) <= 2 * LONGEST_WANDER]
    wandering = [_wander(graph, random) for _ in range(SHORTEST_WALKS * LONGEST_WANDER)]
    lengths = {mode: _lengths(plant, mode, reach) for walk in favoured + wandering for mode in walk}
    cycles: dict[Cycle, None] = {}
    for first, second in [walk for walk in favoured if len(walk) == 2][:1]:
        pairs = list(product(lengths[first], lengths[second]))[: count // 2]
        cycles |= dict.fromkeys(((first, one), (second, other)) for one, other in pairs)
    for number in range(count - len(cycles)):
        walk = random.choice(favoured if favoured and number % 2 else wandering)
        longest = random.randint(2, LENGTHS)  # so that short mean stays are as common as long ones
        cycles[tuple((mode, random.choice(lengths[mode][:longest])) for mode in walk)] = None
    return list(cycles)


def _lengths(plant: Plant, mode: int, reach: float) -> list[Time]:
    """Rising, and inside the mode's window."""
    low, high = plant.windows.get(mode, (plant.least_dwell_time, None))
    top = max(Fraction(reach), 2 * low) if high is None else high
    spread = [low + (top - low) * Fraction(k, LENGTHS - 1) for k in range(LENGTHS)]
    whole: list[Time] = [time if plant.continuous else math.floor(time) for time in spread]
    return sorted({time for time in whole if time > 0})


def _wander(graph: Digraph, random: Random) -> list[int]:
    """The nodes of a closed walk."""
    walk = [random.choice(graph.inner)]
    start = graph.sources[walk[0]]
    for _ in range(random.randrange(LONGEST_WANDER)):
        leaving = graph.leaving[graph.targets[walk[-1]]]
        walk.append(random.choice([a for a in leaving if graph.component[graph.targets[a]] == graph.component[start]]))
    return [graph.sources[arc] for arc in _closed(graph, walk)]


def _closed(graph: Digraph, walk: list[int]) -> list[int]:
    start, end = graph.sources[walk[0]], graph.targets[walk[-1]]
    return walk if start == end else walk + graph.path(end, start)


def _shortest_walks(graph: Digraph, arcs: Sequence[int]) -> list[list[int]]:
    """The shortest closed walk through each of a few of these arcs."""
    return [_closed(graph, [arc]) for arc in arcs[:: 1 + len(arcs) // SHORTEST_WALKS]]


def _words(plant: Plant) -> Iterator[Cycle]:
    """Some that label closed paths, and switch if any of those found does."""
    if plant.system.constraint is not None:
        yield from _bursts_of_misses(plant, plant.system.constraint)
    elif plant.automaton is not None:
        sources, modes, targets = map(list, zip(*plant.automaton.transitions, strict=True))
        graph = Digraph(plant.automaton.states, sources, targets)
        words = [[modes[arc] for arc in walk] for walk in _shortest_walks(graph, graph.inner)]
        for word in [word for word in words if len(set(word)) > 1] or words:
            yield tuple((mode, len(list(run))) for mode, run in groupby(word))


def _bursts_of_misses(plant: Plant, constraint: Constraint) -> Iterator[Cycle]:
    """As many misses in a row as are allowed, and as few hits. The automaton, which may be huge, is not built."""
    miss = plant.names.index(constraint.mode)
    hits = [mode for mode in plant.modes if mode != miss][:SHORTEST_WALKS]
    if not hits:
        yield ((miss, 1),)
    for hit in hits:
        stays = ((miss, constraint.at_most), (hit, max(1, constraint.in_any - constraint.at_most)))
        yield tuple((mode, time) for mode, time in stays if time)
