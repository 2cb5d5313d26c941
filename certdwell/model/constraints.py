"""Weakly-hard constraints: one mode at most m times in any k consecutive steps."""

import math
import re
from collections.abc import Iterator, Mapping, Sequence
from itertools import combinations
from typing import Any, NamedTuple

from ..errors import InputError, quoted, suggestion
from . import entries
from .edges import known_mode

MAX_SPAN = 1000


class Constraint(NamedTuple):
    """A step in `mode` is a miss, and a step in any other mode is a hit."""

    mode: str
    at_most: int
    in_any: int

    def __str__(self) -> str:
        return f"{self.mode} at most {self.at_most} in any {self.in_any} step{'s' * (self.in_any > 1)}"

    def state_count(self) -> int:
        return math.comb(self.in_any, self.at_most)

    def transition_count(self, modes: int) -> int:
        """Each state allows every hit, and a miss if the oldest hit that it holds is younger than the span."""
        hits = self.in_any - self.at_most
        return self.state_count() * (modes - 1) + math.comb(self.in_any - 1, hits)


def read_constraint(value: Any, names: Sequence[str]) -> Constraint:
    given = _three_keys(value._asdict() if isinstance(value, Constraint) else value)
    mode = known_mode(given["mode"], names)
    at_most = _read_count(given["at_most"], "at_most", 0)
    in_any = _read_count(given["in_any"], "in_any", 1)
    if at_most > in_any:
        raise InputError(f"at_most is {at_most}, which is more than the {in_any} steps of in_any; are they swapped?")
    if len(names) == 1 and at_most < in_any:
        raise InputError(f"{mode} is the only mode, so no signal can obey this for ever")
    return Constraint(mode, at_most, in_any)


def constraint_transitions(constraint: Constraint, names: Sequence[str]) -> Iterator[tuple[int, int, int]]:
    """The minimal automaton, as (source, mode position, target).

    With h = k - m, every k steps must hold h hits. A state is the ages of the h latest hits, where 1 is the last
    step, and states are numbered in the order of `combinations(range(1, k + 1), h)`. Here the ages are a mask with
    bit k - age set, so that this order is that of falling masks, and a step is a shift to the right.
    """
    span, miss = constraint.in_any, names.index(constraint.mode)
    newest = 1 << (span - 1)
    masks = sorted(_masks(span, span - constraint.at_most), reverse=True)
    number = {mask: state for state, mask in enumerate(masks)}
    for state, mask in enumerate(masks):
        without_oldest = mask & (mask - 1)
        after_hit = number[newest | without_oldest >> 1] if mask else state
        oldest_would_expire = mask & 1
        for mode in range(len(names)):
            if mode != miss:
                yield state, mode, after_hit
            elif not oldest_would_expire:
                yield state, mode, number[mask >> 1]


def _masks(width: int, ones: int) -> Iterator[int]:
    """Every mask of this width with so many ones. It chooses the ones or the zeros, whichever are fewer."""
    bits = [1 << k for k in range(width)]
    if 2 * ones <= width:
        return map(sum, combinations(bits, ones))
    full = sum(bits)
    return (full - sum(zeros) for zeros in combinations(bits, width - ones))


def _three_keys(value: Any) -> dict[str, Any]:
    if not isinstance(value, Mapping):
        raise InputError(f'expected {{"mode": "miss", "at_most": 1, "in_any": 3}}, not {quoted(value)}')
    given: dict[str, Any] = {}
    for written, item in value.items():
        key = re.sub(r"[\s-]+", "_", str(written).strip().lower())
        if key not in Constraint._fields:
            raise InputError(f"the key {quoted(written)} is unknown{suggestion(key, Constraint._fields)}")
        if key in given:
            raise InputError(f"the key {quoted(written)} appears twice")
        given[key] = item
    for key in Constraint._fields:
        if key not in given:
            raise InputError(f'the key "{key}" is missing')
    return given


def _read_count(value: Any, what: str, least: int) -> int:
    count = entries.rational(value, what)
    if count.denominator != 1 or count < least:
        raise InputError(f"{what} must be a whole number, at least {least}, not {quoted(value)}")
    if count > MAX_SPAN:
        raise InputError(f"{what} is past the limit of {MAX_SPAN} steps")
    return int(count)
