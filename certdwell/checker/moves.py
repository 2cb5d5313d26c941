"""The graph of moves: every admissible signal is one of its paths. Conditions F2 and F3.

It is built from the problem and the claim's windows. The evidence only chooses where a stay is cut, and which states
share their norms, and every such choice is sound.
"""

from dataclasses import dataclass
from itertools import accumulate
from typing import Any, NamedTuple

from . import work
from .automata import Automaton
from .problem import Edge, Problem, Window
from .strict import MAX_ITEMS, Rational, expect, integer, items, require

TAILS = ("none", "stride", "euler")
MOVE_COST = 2  # operations on rationals that it takes to build a move and to merge it


class Range(NamedTuple):
    """The times from the first to the last."""

    first: Rational
    last: Rational

    def __hash__(self) -> int:
        return hash((work.key(self.first), work.key(self.last)))


ONE_STEP = Range(1, 1)


class Cuts(NamedTuple):
    """How a stay in a mode is cut into moves: first the legs, and then the tail's step, any number of times."""

    legs: list[Rational]
    tail: str
    step: Rational  # 0 with the tail "none"


class Move(NamedTuple):
    target: int
    mode: str
    times: Range | None  # None for the Euler move
    leaves: bool = False
    reset: Edge | None = None


class State(NamedTuple):
    is_start: bool
    pauses: dict[str, Rational]  # for how long a signal can go on, in which mode, without completing a move
    moves: list[Move]


@dataclass
class Class:
    """States that share their norms. The targets of its moves are classes."""

    is_start: bool
    pauses: dict[str, Rational]
    moves: dict[Move, None]  # an ordered set


def read_cuts(problem: Problem, legs: Any, tail: Any, step: Any) -> Cuts:
    expect(tail in TAILS, 'a tail must be "none", "stride" or "euler"')
    expect((step is None) == (tail == "none"), 'a step must be null exactly if the tail is "none"')
    legs = [problem.duration(leg) for leg in items(legs, 0, MAX_ITEMS, "the legs")]
    cuts = Cuts(legs, tail, 0 if step is None else problem.duration(step))
    expect(all(legs) and (step is None or cuts.step > 0), "legs and steps must be positive")
    expect(not problem.has_automaton or cuts == ([], "stride", 1), "with an automaton a plan is a stride of 1")
    return cuts


def f2_legs_end_within_the_window(mode: str, cuts: Cuts, window: Window) -> None:
    if cuts.tail == "none":
        fits = window.most is not None and work.total(cuts.legs) < window.most
        require(fits, f"the plan of mode {mode} has no tail, so its legs must end before the window does")


def f3_euler_is_continuous(problem: Problem, mode: str, cuts: Cuts) -> None:
    require(cuts.tail != "euler" or problem.continuous, f"the Euler move of mode {mode} needs continuous time")


def states_of(problem: Problem, windows: dict[str, Window], cuts: dict[str, Cuts]) -> list[State]:
    if problem.automaton is not None:
        return states_of_automaton(problem.automaton)
    starts, count = {}, 0
    for mode in problem.modes:
        f2_legs_end_within_the_window(mode, cuts[mode], windows[mode])
        f3_euler_is_continuous(problem, mode, cuts[mode])
        starts[mode] = count
        count += len(cuts[mode].legs) + 1
    return [
        state for mode in problem.modes for state in states_of_mode(problem, mode, windows[mode], cuts[mode], starts)
    ]


def states_of_automaton(automaton: Automaton) -> list[State]:
    work.spend_on((len(automaton) + sum(map(len, automaton))) * MOVE_COST)
    return [State(True, {}, [Move(target, mode, ONE_STEP) for mode, target in outgoing]) for outgoing in automaton]


def states_of_mode(problem: Problem, mode: str, window: Window, cuts: Cuts, starts: dict[str, int]) -> list[State]:
    """State k means that the mode has been active for its first k legs."""
    tick, states = problem.least_time, []

    def leaving(earliest: Rational, latest: Rational) -> list[Move]:
        moves = []
        for target in problem.successors[mode]:
            reset = (mode, target) if (mode, target) in problem.resets else None
            moves.append(Move(starts[target], mode, Range(earliest, latest), leaves=True, reset=reset))
        return moves

    ages = list(accumulate([0, *cuts.legs], work.added))
    work.spend_on(
        len(ages) * (len(problem.successors[mode]) + 4) * MOVE_COST, *ages, window.least, window.most or 0, cuts.step
    )
    for k, leg in enumerate(cuts.legs):
        earliest = max(window.least - ages[k], tick)
        can_leave = earliest < leg if problem.continuous else earliest <= leg
        advance = Move(starts[mode] + k + 1, mode, Range(leg, leg))
        states.append(State(k == 0, {mode: leg - tick}, [*leaving(earliest, leg), advance] if can_leave else [advance]))

    last, earliest = starts[mode] + len(cuts.legs), max(window.least - ages[-1], tick)
    if cuts.tail == "stride":
        pause = cuts.step - tick
        moves = [*leaving(earliest, earliest + pause), Move(last, mode, Range(cuts.step, cuts.step))]
    elif cuts.tail == "euler":
        pause = 0
        moves = [*leaving(earliest, earliest), Move(last, mode, None)]
    else:
        rest = (window.most or 0) - ages[-1]  # by F2 there is an upper end
        pause = rest - tick
        moves = leaving(earliest, rest)
    return [*states, State(not cuts.legs, {mode: pause}, moves)]


def merge(states: list[State], value: Any, prices: dict[str, Rational]) -> list[Class]:
    """A class has every obligation of each of its states."""
    count = len(states)
    numbers = [integer(x, 0, count - 1, "a class") for x in items(value, count, count, "the classes")]
    expect(len(set(numbers)) == max(numbers) + 1, "the classes must be numbered from 0 with no gap")
    classes = [Class(False, {}, {}) for _ in range(max(numbers) + 1)]
    for state, number in zip(states, numbers, strict=True):
        merged = classes[number]
        merged.is_start |= state.is_start
        for mode, pause in state.pauses.items():
            if pause > merged.pauses.get(mode, 0):
                merged.pauses[mode] = pause
        for target, mode, times, leaves, reset in state.moves:
            is_identity = times == (0, 0) and reset is None and prices[mode] == 1 and numbers[target] == number
            if not is_identity:
                merged.moves[Move(numbers[target], mode, times, leaves, reset)] = None
    return classes
