"""Signals as their stays, which outlive any one graph, and the walks of a graph that make them."""

from collections.abc import Sequence
from fractions import Fraction
from typing import NamedTuple

import numpy as np

from ...numerics.decimals import round_up
from ..stays import Time
from .graph import NO_SWITCH, MoveGraph, Step
from .spans import Span
from .uncertainty import Member

TIME_DIGITS = 9
MOST_STRIDES = 2000  # of a stay that a walk follows


class Stay(NamedTuple):
    mode: int
    pieces: tuple[tuple[Member, Time], ...]  # in time order

    @property
    def time(self) -> Time:
        return sum(time for _, time in self.pieces)

    def longer(self, member: Member, time: Time) -> "Stay":
        """With one more piece, which joins the last if it has the same member."""
        if self.pieces and self.pieces[-1][0] == member:
            return Stay(self.mode, (*self.pieces[:-1], (member, self.pieces[-1][1] + time)))
        return Stay(self.mode, (*self.pieces, (member, time)))


class Block(NamedTuple):
    repeat: int
    stays: tuple[Stay, ...]


class Signal(NamedTuple):
    """One period of a periodic signal."""

    blocks: tuple[Block, ...]
    switches: bool = True  # or else it is one stay, which goes on for ever
    state: int | None = None  # of an automaton, where it begins and ends

    @property
    def stays(self) -> list[Stay]:
        """Without their repeats."""
        return [stay for block in self.blocks for stay in block.stays]

    @property
    def period(self) -> Time:
        return sum(block.repeat * stay.time for block in self.blocks for stay in block.stays)


def exact_time(span: Span, time: float) -> Time:
    """A time of the span that is short to write, and as near as makes no difference."""
    if time <= float(span.start):
        return span.start
    return min(int(time) if span.whole_units else Fraction(round_up(time, TIME_DIGITS)), span.end)


def stays_of(graph: MoveGraph, steps: Sequence[Step]) -> list[Stay]:
    """The stays of a walk that begins with one."""
    stays: list[Stay] = []
    ended = True
    for step in steps:
        span = graph.span(step.move)
        mode = span.motion.dynamics.mode
        if ended or mode != stays[-1].mode:
            stays.append(Stay(mode, ()))
        if step.time or not stays[-1].pieces:
            stays[-1] = stays[-1].longer(step.member, exact_time(span, step.time))
        ended = graph.change_numbers[step.move] != NO_SWITCH
    return stays


def from_a_switch(graph: MoveGraph, steps: Sequence[Step]) -> list[Step] | None:
    """A closed walk turned so as to begin with a stay, in its earliest mode. None if it never switches."""
    modes = [graph.span(step.move).motion.dynamics.mode for step in steps]
    beginnings = [
        k for k in range(len(steps)) if graph.change_numbers[steps[k - 1].move] != NO_SWITCH or modes[k] != modes[k - 1]
    ]
    if not beginnings:
        return None
    first = min(beginnings, key=modes.__getitem__)
    return [*steps[first:], *steps[:first]]


def signal_of(graph: MoveGraph, steps: Sequence[Step]) -> Signal:
    """The signal that repeats a closed walk."""
    turned = from_a_switch(graph, steps)
    blocks = (Block(1, tuple(stays_of(graph, turned or steps))),)
    if graph.spans[0].motion.dynamics.plant.constrained:
        return Signal(blocks, True, int(graph.sources[(turned or steps)[0].move]))
    return Signal(blocks, turned is not None)


def steps_of(graph: MoveGraph, stays: Sequence[Stay]) -> list[Step] | None:
    """The closed walk nearest to these stays, with each made as long as its window needs. None if there is none.

    The graph is one for signals, and not that of an automaton.
    """
    steps: list[Step] = []
    first_moves = graph.sources.searchsorted(range(graph.states + 1)).tolist()
    for stay, following in zip(stays, [*stays[1:], stays[0]], strict=True):
        state, left = stay.mode, float(stay.time)
        taken: list[tuple[int, float]] = []
        while True:
            moves = range(first_moves[state], first_moves[state + 1])
            onward = next((move for move in moves if graph.change_numbers[move] == NO_SWITCH), None)
            out = next((move for move in moves if move != onward and graph.targets[move] == following.mode), None)
            if out is not None and (onward is None or left <= float(graph.span(out).end)):
                break
            if onward is None or len(taken) > MOST_STRIDES:
                return None
            taken.append((onward, graph.span(onward).time))
            state, left = int(graph.targets[onward]), left - graph.span(onward).time
        span = graph.span(out)
        taken.append((out, min(max(left, float(span.start)), float(span.end))))
        steps += _with_members(graph, stay, taken)
    return steps


def steps_from(graph: MoveGraph, state: int, stays: Sequence[Stay]) -> list[Step] | None:
    """A closed walk of an automaton's graph that makes these stays from this state. None if there is none."""
    letters = [(stay.mode, member) for stay in stays for member, time in stay.pieces for _ in range(int(time))]
    arrivals: list[dict[int, int]] = []  # after each step, a move into each state that can be reached
    for mode, _ in letters:
        sources = list(arrivals[-1]) if arrivals else [state]
        ranges = map(range, graph.sources.searchsorted(sources), graph.sources.searchsorted(sources, "right"))
        moves = [move for own in ranges for move in own if graph.span(move).motion.dynamics.mode == mode]
        arrivals.append(dict(zip(graph.targets[moves].tolist(), moves, strict=True)))
    if not arrivals or state not in arrivals[-1]:
        return None
    steps = []
    for (_, member), moves_into in zip(reversed(letters), reversed(arrivals), strict=True):
        steps.append(Step(moves_into[state], 1.0, member))
        state = int(graph.sources[moves_into[state]])
    return steps[::-1]


def _with_members(graph: MoveGraph, stay: Stay, taken: list[tuple[int, float]]) -> list[Step]:
    """Each move gets the member that the stay had as far through its own length."""
    spread = graph.dynamics[stay.mode].spread
    if spread is None:
        return [Step(move, time) for move, time in taken]
    times = np.array([time for _, time in taken])
    middles = (np.cumsum(times) - times / 2) / times.sum() * float(stay.time)
    pieces = np.cumsum([float(time) for _, time in stay.pieces])[:-1].searchsorted(middles)
    members = [stay.pieces[piece][0] or spread.members[0] for piece in pieces]
    return [Step(move, time, member) for (move, time), member in zip(taken, members, strict=True)]
