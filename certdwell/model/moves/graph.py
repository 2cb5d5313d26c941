"""The graph that the search sees: states, and moves between them."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import NamedTuple

import numpy as np

from ...graphs.digraph import strong_components
from ...numerics.blur import Blur, norms, overrated_norms
from ...numerics.fixed import Array
from ..plant import TINY
from .dynamics import Dynamics
from .motions import LARGEST_LOG, Motion
from .plans import Plan
from .regimes import Regime
from .spans import Sampling, Span
from .uncertainty import CENTRE, Member

STRETCH_TURN = 1.5  # radians
NO_SWITCH = 0  # the number of the identity among a graph's changes


class Step(NamedTuple):
    """One of the matrices of a move."""

    move: int
    time: float
    member: Member = CENTRE


class Pause(NamedTuple):
    """From this state, a signal can go on in this mode for so long before a move ends."""

    state: int
    mode: int
    time: float


@dataclass(frozen=True)
class Sampled:
    """Some matrices of every move, in the order of the moves. Each is still to be multiplied by exp(log)."""

    graph: "MoveGraph"
    turn: float  # radians from one time to the next
    moves: Array
    sources: Array
    targets: Array
    matrices: Array
    logs: Array
    times: Array
    #: The time and the move's credit. Margins are shared out in proportion to these, which are never 0.
    weights: Array
    members: Sequence[Member]
    member_numbers: Array

    @cached_property
    def stretches(self) -> Array:
        """The number of each sample's stretch: of those of one move that are near enough to lead into one norm."""
        if self.moves[-1] == len(self.moves) - 1:
            return self.moves
        graph = self.graph
        speeds = np.array([span.motion.dynamics.speed for span in graph.spans])[graph.span_numbers[self.moves]]
        turns = (self.times - self.times[self.moves.searchsorted(self.moves)]) * speeds // STRETCH_TURN
        return np.cumsum((np.diff(self.moves, prepend=0) > 0) | (np.diff(turns, prepend=0) > 0))

    def step(self, number: int) -> Step:
        return Step(int(self.moves[number]), float(self.times[number]), self.members[self.member_numbers[number]])

    def nearby(self, numbers: Array, shifts: Array) -> Iterator[tuple[Array, Array, Array]]:
        """Matrices of the same moves between the samples, shifted by these shares of the spacing.

        For each span that has such: which of the samples are its own, and by sample and shift, the scaled matrices
        and their weights.
        """
        graph, moves = self.graph, self.moves[numbers]
        for number, span in enumerate(graph.spans):
            spacing = self.turn / span.motion.dynamics.speed
            if span.units and not span.motion.dynamics.spread and (spacing > 1 or not span.whole_units):
                own = np.nonzero(graph.span_numbers[moves] == number)[0]
                times = span.nearest(self.times[numbers[own], None] + spacing * shifts)
                flows = span.motion.centre(times.ravel()).reshape(*times.shape, graph.size, graph.size)
                changes = graph.change_numbers[moves[own], None]
                yield own, graph.changes[changes] @ flows, times + graph.credits[changes]

    @cached_property
    def scaled(self) -> Array:
        return np.asarray(self.matrices * np.exp(np.minimum(self.logs, LARGEST_LOG))[:, None, None])


@dataclass(frozen=True, eq=False)
class MoveGraph:
    """The regime holds exactly if the products along all paths are bounded.

    Move k applies a matrix of `spans[span_numbers[k]]` and then `changes[change_numbers[k]]`, from the frame of its
    source to that of its target. Moves are sorted by source, in the checker's order.
    """

    dynamics: Sequence[Dynamics]  # by mode
    modes: Array  # for each state, the mode whose frame it has
    starts: Array  # the states in which a signal can begin
    sources: Array
    targets: Array
    spans: Sequence[Span]
    span_numbers: Array
    changes: Array
    change_numbers: Array
    credits: Array  # by change
    #: A rate of loss that is typical of the slowest mode.
    scale: float

    # What a claim needs, and the search does not.
    regime: Regime
    plans: Sequence[Plan]  # by mode
    classes: Array  # for each of the checker's states, ours
    pauses: Sequence[Pause]
    walk_tree: bool  # whether this is the graph of format 1

    @property
    def states(self) -> int:
        return len(self.modes)

    @property
    def size(self) -> int:
        return int(self.changes.shape[-1])

    @cached_property
    def degrees(self) -> Array:
        return np.bincount(self.sources, minlength=self.states)

    @cached_property
    def condition_bits(self) -> int:
        return max(own.frame.condition_bits for own in self.dynamics)

    @cached_property
    def limits(self) -> Array:
        """For each move, whether it is the limit of short stays. Its samples are then slopes, and not motions."""
        return np.asarray(np.array([span.euler == 0 for span in self.spans], dtype=bool)[self.span_numbers])

    @cached_property
    def inner(self) -> Array:
        """For each move, whether it lies on a cycle."""
        components = np.array(strong_components(self.states, self.sources.tolist(), self.targets.tolist()))
        return np.asarray(components[self.sources] == components[self.targets])

    def span(self, move: int) -> Span:
        return self.spans[int(self.span_numbers[move])]

    def change(self, move: int) -> Array:
        return np.asarray(self.changes[self.change_numbers[move]])

    def weight(self, step: Step) -> float:
        return step.time + float(self.credits[self.change_numbers[step.move]])

    def matrices(self, steps: Sequence[Step]) -> tuple[Array, Array]:
        """The matrix of each step, and the logarithm of a factor that it leaves out."""
        groups: dict[tuple[Span, Member], list[int]] = {}
        for k, step in enumerate(steps):
            groups.setdefault((self.span(step.move), step.member), []).append(k)
        matrices, logs = np.empty((len(steps), self.size, self.size)), np.empty(len(steps))
        for (span, member), places in groups.items():
            matrices[places], logs[places] = span.matrices(np.array([steps[k].time for k in places]), [member])
        return self.changes[self.change_numbers[[step.move for step in steps]]] @ matrices, logs

    def sampled(self, sampling: Sampling) -> Sampled:
        samples = [span.samples(sampling) for span in self.spans]
        counts = np.array([len(sample.times) for sample in samples])
        moves, ranks = expand(counts[self.span_numbers])
        numbers = (np.cumsum(counts) - counts)[self.span_numbers[moves]] + ranks
        changes = self.change_numbers[moves]
        times = np.concatenate([sample.times for sample in samples])[numbers]
        return Sampled(
            graph=self,
            turn=sampling.turn,
            moves=moves,
            sources=self.sources[moves],
            targets=self.targets[moves],
            matrices=self.changes[changes] @ np.concatenate([sample.matrices for sample in samples])[numbers],
            logs=np.concatenate([sample.logs for sample in samples])[numbers],
            times=times,
            weights=times + self.credits[changes],
            members=[member for sample in samples for member in sample.members],
            member_numbers=numbers,
        )

    def is_sampled_whole(self, sampled: Sampled) -> bool:
        """Whether no move has a matrix that is not among the samples."""
        return len(sampled.members) == sum(span.count for span in self.spans)

    def first_points(self, states: Array) -> int:
        """About how many points the moves from these states have, if no range is cut finely."""
        counts = np.array([span.least_points for span in self.spans])[self.span_numbers]
        return int(np.bincount(self.sources, counts, self.states)[states].sum())

    def log_extents(self, states: Array, nodes: Blur) -> Array:
        """Bounds, as the checker will find them, on what a signal reaches from these nodes before its next move ends.

        The nodes are in the frames of their states, and the bounds are logarithms of Euclidean norms.
        """
        frames, modes = np.array([own.frame.floats for own in self.dynamics]), self.modes[states]
        extents = norms(frames[modes] @ nodes.mid)
        if not self.pauses and not np.any(nodes.radius):
            return np.asarray(np.log(extents + TINY))
        outward, stretches = overrated_norms(frames)[modes], np.full(self.states, -np.inf)
        for state, mode, time in self.pauses:
            excess = max(0.0, self.dynamics[mode].growth - self.regime.log_rates[mode])
            stretches[state] = max(stretches[state], excess * time)
        paused = stretches[states] + np.log(outward * (norms(nodes.mid) + nodes.radius) + TINY)
        return np.asarray(np.maximum(np.log(extents + outward * nodes.radius + TINY), paused))

    def slowed(self, spare: float) -> "MoveGraph":
        """The same states and moves, against rates that demand this much more loss."""
        regime = self.regime.slowed(spare)
        motions = dict.fromkeys(span.motion for span in self.spans)
        slower = {own: Motion(own.dynamics, regime.log_rates[own.dynamics.mode], own.at_corners) for own in motions}
        spans = [Span(slower[span.motion], span.start, span.end, span.euler) for span in self.spans]
        return replace(self, regime=regime, spans=spans)


def expand(counts: Array) -> tuple[Array, Array]:
    """For items that each own so many consecutive places: the owner of each place, and its rank among the owner's."""
    owners = np.repeat(np.arange(len(counts)), counts)
    return owners, np.arange(len(owners)) - (np.cumsum(counts) - counts)[owners]
