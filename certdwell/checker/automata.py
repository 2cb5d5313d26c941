"""Automata, whose paths are the admissible signals: given by their transitions, or built from a constraint."""

from bisect import bisect_right
from itertools import combinations
from math import comb
from typing import Any, NamedTuple

from . import work
from .strict import MAX_ITEMS, expect, fields, integer, items, name

MAX_STATES = 200_000
MAX_WINDOW = 1000

Triple = tuple[str, str, str]
Automaton = list[list[tuple[str, int]]]  # for each state, the mode and the target of each transition from it


class Constraint(NamedTuple):
    """The mode is used in at most `at_most` of any `in_any` steps in a row."""

    mode: str
    at_most: int
    in_any: int


def read_triples(value: Any, modes: list[str]) -> list[Triple]:
    rows = (items(row, 3, 3, "a transition") for row in items(value, 1, MAX_ITEMS, "the automaton"))
    triples = [(name(source), name(mode), name(target)) for source, mode, target in rows]
    expect({mode for _, mode, _ in triples} <= set(modes), "a transition is labelled with no mode")
    expect(len(set(triples)) == len(triples), "a transition is listed twice")
    return triples


def read_constraint(value: Any, modes: list[str]) -> Constraint:
    mode, at_most, in_any = fields(value, ("mode", "at_most", "in_any"), "the constraint")
    expect(name(mode) in modes, "the constraint is about no mode")
    in_any = integer(in_any, 1, MAX_WINDOW, '"in_any"')
    at_most = integer(at_most, 0, in_any, '"at_most"')
    states = comb(in_any, at_most)
    expect(states <= MAX_STATES, f"the constraint's automaton is past the limit of {MAX_STATES} states")
    transitions = states * (len(modes) - 1) + (comb(in_any - 1, at_most - 1) if at_most else 0)
    expect(transitions <= MAX_ITEMS, f"the constraint's automaton is past the limit of {MAX_ITEMS} transitions")
    return Constraint(mode, at_most, in_any)


def of_triples(triples: list[Triple]) -> Automaton:
    """States are numbered as they first appear."""
    numbers: dict[str, int] = {}
    for source, _, target in triples:
        numbers.setdefault(source, len(numbers))
        numbers.setdefault(target, len(numbers))
    expect(len(numbers) <= MAX_STATES, f"the automaton is past the limit of {MAX_STATES} states")
    automaton: Automaton = [[] for _ in numbers]
    for source, mode, target in triples:
        automaton[numbers[source]].append((mode, numbers[target]))
    return automaton


def of_constraint(constraint: Constraint, modes: list[str]) -> Automaton:
    """A state holds the ages of the latest hits, as the bits of an integer: age 1 is the highest, `in_any` bit 0."""
    width, hits = constraint.in_any, constraint.in_any - constraint.at_most
    work.spend(comb(width, hits) * (len(modes) + 3) * (14 + width // 50))
    newest = 1 << (width - 1) if hits else 0
    states = sorted(with_bits_set(hits, width))

    def number(state: int) -> int:
        """The lexicographic order of the ages is the descending order of these integers."""
        return len(states) - bisect_right(states, state)

    automaton: Automaton = []
    for state in reversed(states):
        without_oldest = state & (state - 1)
        transitions = []
        for mode in modes:
            if mode != constraint.mode:
                transitions.append((mode, number(newest | without_oldest >> 1)))
            elif not state & 1:
                transitions.append((mode, number(state >> 1)))
        automaton.append(transitions)
    return automaton


def with_bits_set(count: int, width: int) -> list[int]:
    """Every integer of `width` bits of which `count` are set."""
    if 2 * count > width:
        return [(1 << width) - 1 - x for x in with_bits_set(width - count, width)]
    return list(map(sum, combinations([1 << k for k in range(width)], count)))
