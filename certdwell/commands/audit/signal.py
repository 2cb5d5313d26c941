"""Whether a given switching signal obeys the problem's rules and a dwell time."""

from collections import deque
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from fractions import Fraction

from ...model.automata import Triple
from ...model.constraints import Constraint
from ...model.system import SwitchedSystem, switches
from ...readers.signal_file import Stay
from ...results import wording
from ...results.quantities import Time, real


@dataclass(frozen=True)
class Violation:
    """The first moment at which a rule is broken. Time counts from 0.

    At `time` the signal has been in `mode` for `stay`, and goes on with `target`. The two are the same mode if it
    stays too long or jumps. At the very start, `stay` is 0.
    """

    rule: str  # "graph", "dwell time", "window", "automaton" or "constraint"
    time: Time
    mode: str
    target: str
    stay: Time
    leaves: bool = field(default=True, repr=False)  # False for a stay that goes on past its window

    def __str__(self) -> str:
        moment = f"at {'step' if isinstance(self.time, int) else 'time'} {wording.number(self.time)}"
        switch = f"{moment} the switch {self.mode} → {self.target}"
        if self.rule == "graph":
            return f"{switch} is not allowed by the graph"
        if self.rule in ("automaton", "constraint"):
            return f"{moment} the {self.rule} does not allow {self.target}"
        if self.rule == "dwell time":
            return f"{switch} comes after only {wording.duration(self.stay)} in {self.mode}"
        if not self.leaves:
            return f"{moment} the stay in {self.mode} outlasts its window of {wording.duration(self.stay)}"
        return f"{switch} comes after only {wording.duration(self.stay)}, before the window of {self.mode} opens"


def first_violation(
    system: SwitchedSystem, stays: Sequence[Stay], dwell: Mapping[str, Fraction | int]
) -> Violation | None:
    """The last stay may be cut short, since the signal may go on."""
    if system.constraint is not None:
        return _at_step("constraint", stays, _first_miss_too_many(system.constraint, stays))
    if system.automaton is not None:
        return _at_step("automaton", stays, _first_step_off_paths(system.automaton, stays))

    def shown(time: Fraction | int) -> Time:
        return int(time) if system.time == "discrete" else real(Fraction(time), up=False)

    allowed, windows = set(switches(system)), system.stays
    targets = [mode for mode, _ in stays[1:]]
    start = Fraction(0)
    for (mode, length), target in zip(stays, [*targets, None], strict=True):
        shortest, longest = windows.get(mode, (dwell.get(mode, 0), None))
        if longest is not None and length > longest:
            return Violation("window", shown(start + longest), mode, mode, shown(longest), leaves=False)
        start += length
        if target is not None and (mode, target) not in allowed:
            return Violation("graph", shown(start), mode, target, shown(length))
        if target is not None and length < shortest:
            return Violation("window" if mode in windows else "dwell time", shown(start), mode, target, shown(length))
    return None


def _spans(stays: Sequence[Stay]) -> Iterator[tuple[str, range]]:
    """The mode and the steps of each stay."""
    start = 0
    for mode, length in stays:
        yield mode, range(start, start + int(length))
        start += int(length)


def _at_step(rule: str, stays: Sequence[Stay], step: int | None) -> Violation | None:
    if step is None:
        return None
    mode, stay = stays[0][0], 0
    for target, steps in _spans(stays):
        if step in steps:
            if step > steps.start:
                mode, stay = target, step - steps.start
            break
        mode, stay = target, steps.stop - steps.start
    return Violation(rule, step, mode, target, stay)


def _first_miss_too_many(constraint: Constraint, stays: Sequence[Stay]) -> int | None:
    if constraint.at_most == constraint.in_any:
        return None
    misses: deque[int] = deque(maxlen=constraint.at_most + 1)
    for mode, steps in _spans(stays):
        for step in steps if mode == constraint.mode else ():
            misses.append(step)
            if len(misses) > constraint.at_most and step - misses[0] < constraint.in_any:
                return step
    return None


def _first_step_off_paths(automaton: Sequence[Triple], stays: Sequence[Stay]) -> int | None:
    following: dict[tuple[str, str], set[str]] = {}
    for source, mode, target in automaton:
        following.setdefault((source, mode), set()).add(target)
    states = frozenset(source for source, _, _ in automaton)
    for mode, steps in _spans(stays):
        seen: dict[frozenset[str], int] = {}  # the step at which each set of states was reached
        step = steps.start
        while step < steps.stop:
            states = frozenset(target for state in states for target in following.get((state, mode), ()))
            if not states:
                return step
            if states in seen:  # the sets repeat from here on, so whole rounds are skipped
                period = step - seen[states]
                step += (steps.stop - 1 - step) // period * period
            seen[states] = step
            step += 1
    return None
