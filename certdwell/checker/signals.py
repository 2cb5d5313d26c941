"""Periodic signals, and the conditions under which one is admissible: S1 to S4, and X1 to X4."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any, NamedTuple

from . import work
from .automata import Automaton
from .problem import Edge, Matrix, Problem
from .strict import MAX_ITEMS, Rational, expect, fields, integer, items, name, number, require, square

MAX_EXACT_STEPS = 1000
MAX_REPEAT = 10**9
MAX_WORD = 100_000  # steps of a period that an automaton must follow

Offset = list[list[Rational]]
Member = tuple[str, int | None]  # a mode, and the index of one of its vertices or offsets; None is the centre


class Stay(NamedTuple):
    mode: str
    time: Rational
    pieces: list[tuple[Member, Rational]]  # in the order of time


class Block(NamedTuple):
    repeat: int
    stays: list[Stay]


@dataclass(frozen=True)
class Signal:
    """One period: the blocks in order, each repeated."""

    blocks: list[Block]
    offsets: dict[str, list[Offset]]
    is_switching: bool  # if not, the signal is one stay that goes on for ever

    def stays(self) -> Iterator[Stay]:
        """Each stay as written, without the repeats."""
        return (stay for block in self.blocks for stay in block.stays)

    def members(self) -> list[Member]:
        return list(dict.fromkeys(member for stay in self.stays() for member, _ in stay.pieces))

    def period(self) -> Rational:
        return work.total(block.repeat * work.total(stay.time for stay in block.stays) for block in self.blocks)

    def switches(self) -> set[Edge]:
        if not self.is_switching:
            return set()
        modes = [stay.mode for stay in self.stays()]
        onward = set(zip(modes, modes[1:] + modes[:1], strict=True))
        return onward | {(stays[-1].mode, stays[0].mode) for repeat, stays in self.blocks if repeat > 1}


def matrix_of(problem: Problem, signal: Signal, member: Member) -> Matrix:
    mode, index = member
    if index is None:
        return problem.centres[mode]
    if mode in problem.vertices:
        return problem.vertices[mode][index]
    rows = zip(problem.centres[mode], signal.offsets[mode][index], strict=True)
    return [[("+", x, d) for x, d in zip(centres, offsets, strict=True)] for centres, offsets in rows]


def read_offset(problem: Problem, value: Any) -> Offset:
    return [[number(x, "an offset") for x in row] for row in square(value, problem.dimension, "the offsets")]


def read_periodic(problem: Problem, stays: Any, offsets: Any) -> Signal:
    """The signal of a claim "periodic-signal", which has one member for each mode."""
    expect(type(offsets) is dict and offsets.keys() <= problem.centres.keys(), "offsets must be given by mode")
    block = Block(1, [])
    for stay in items(stays, 1, MAX_ITEMS, "the signal"):
        mode, time = items(stay, 2, 2, "a stay")
        mode, time = name(mode), problem.duration(time)
        block.stays.append(Stay(mode, time, [((mode, 0 if mode in offsets else None), time)]))
    members = {mode: [read_offset(problem, rows)] for mode, rows in offsets.items()}
    return Signal([block], members, len(block.stays) > 1)


def read_growing(problem: Problem, blocks: Any, closing: Any, members: Any) -> Signal:
    """The signal of a claim "growing-signal"."""
    expect(closing in ("switch", "stay"), 'the closing must be "switch" or "stay"')
    are_boxes = type(members) is dict and all(m in problem.centres and m not in problem.vertices for m in members)
    expect(are_boxes, "members must be given by mode, and only for boxes")
    offsets = {
        mode: [read_offset(problem, rows) for rows in items(group, 1, MAX_ITEMS, "a mode's members")]
        for mode, group in members.items()
    }
    signal = Signal([], offsets, closing == "switch")
    for block in items(blocks, 1, MAX_ITEMS, "the blocks"):
        repeat, stays = fields(block, ("repeat", "stays"), "a block")
        stays = [read_stay(problem, stay, offsets) for stay in items(stays, 1, MAX_ITEMS, "a block's stays")]
        signal.blocks.append(Block(integer(repeat, 1, MAX_REPEAT, "a repeat"), stays))
    return signal


def read_stay(problem: Problem, value: Any, offsets: dict[str, list[Offset]]) -> Stay:
    mode, content = items(value, 2, 2, "a stay")
    mode = name(mode)
    if type(content) is not list:
        time = problem.duration(content)
        return Stay(mode, time, [((mode, None), time)])
    last = len(problem.vertices.get(mode) or offsets.get(mode, [])) - 1
    pieces: list[tuple[Member, Rational]] = []
    for piece in items(content, 1, MAX_ITEMS, "a stay's pieces"):
        index, time = items(piece, 2, 2, "a piece")
        pieces.append(((mode, integer(index, 0, last, "the index of a member")), problem.duration(time)))
    return Stay(mode, work.total(time for _, time in pieces), pieces)


def check_periodic(problem: Problem, signal: Signal, growth: Rational, rate: Rational) -> None:
    s1_stays_are_in_modes(problem, signal)
    s2_switches_are_allowed(problem, signal)
    s3_offsets_are_in_the_box(problem, signal)
    s4_growth_refutes(growth, rate)


def check_growing(problem: Problem, signal: Signal, state: Any, unbounded: Any) -> None:
    expect(unbounded is None or name(unbounded) in problem.centres, '"unbounded" must be a mode or null')
    s1_stays_are_in_modes(problem, signal)
    s3_offsets_are_in_the_box(problem, signal)
    if problem.automaton is not None:
        expect(
            signal.is_switching and unbounded is None,
            'with an automaton the closing is "switch", and no mode unbounded',
        )
        x4_automaton_returns(problem.automaton, signal, integer(state, 0, len(problem.automaton) - 1, "the state"))
        return
    expect(state is None, "without an automaton the state must be null")
    if signal.is_switching:
        s2_switches_are_allowed(problem, signal)
        x2_stays_fit_their_windows(problem, signal, unbounded)
    else:
        x3_one_stay_may_last(problem, signal, unbounded)


def s1_stays_are_in_modes(problem: Problem, signal: Signal) -> None:
    for stay in signal.stays():
        is_sound = stay.mode in problem.centres and all(time > 0 for _, time in stay.pieces)
        require(is_sound, "a stay is empty or in no mode")


def s2_switches_are_allowed(problem: Problem, signal: Signal) -> None:
    require(signal.switches() <= problem.switch_set, "the signal leaves the switching graph")


def s3_offsets_are_in_the_box(problem: Problem, signal: Signal) -> None:
    for mode, group in signal.offsets.items():
        for offset in group:
            for row, radii in zip(offset, problem.radii[mode], strict=True):
                is_inside = all(-radius <= x <= radius for x, radius in zip(row, radii, strict=True))
                require(is_inside, f"an offset leaves the box of mode {mode}")


def s4_growth_refutes(growth: Rational, rate: Rational) -> None:
    require(0 < rate <= 1, "the rate is not between 0 and 1")
    require(growth > 1 or growth == rate == 1, "the growth is too small to refute anything")


def x1_growth_reaches_the_rate(growth: Rational, rate: Rational) -> None:
    require(rate > 0, "the rate is not positive")
    require(growth >= 1, "the growth is below 1")


def x2_stays_fit_their_windows(problem: Problem, signal: Signal, unbounded: str | None) -> None:
    for mode, time, _ in signal.stays():
        least, most = problem.windows.get(mode, (0, None))
        require(least <= time, f"a stay in mode {mode} is shorter than its window allows")
        require(most is None or mode == unbounded or time <= most, f"a stay in mode {mode} outlasts its window")


def x3_one_stay_may_last(problem: Problem, signal: Signal, unbounded: str | None) -> None:
    (repeat, stays), *others = signal.blocks
    require(not others and repeat == 1 and len(stays) == 1, "a signal that never switches must be one stay")
    mode = stays[0].mode
    _, most = problem.windows.get(mode, (0, None))
    require(most is None or mode == unbounded, f"mode {mode} cannot stay for ever")


def x4_automaton_returns(automaton: Automaton, signal: Signal, start: int) -> None:
    expect(signal.period() <= MAX_WORD, f"the period is past the limit of {MAX_WORD} steps for an automaton")
    work.spend(len(automaton))
    reached, most_transitions = {start}, max(map(len, automaton))
    for repeat, stays in signal.blocks:
        word = [stay.mode for stay in stays for _ in range(stay.time.numerator)]
        for letter in word * repeat:
            work.spend(len(reached) * (most_transitions + 3) + 10)
            reached = {target for state in reached for mode, target in automaton[state] if mode == letter}
    require(start in reached, "the period is no closed path of the automaton")
