"""Which signals are simulated, and which of them the proved envelope covers."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, field
from fractions import Fraction
from typing import Any, NamedTuple

from ...model.moves.signals import Block, Signal, Stay
from ...model.moves.uncertainty import CENTRE
from ...model.plant import Plant
from ...model.simulation import Members
from ...model.stays import Time, Window
from .. import wording
from ..facts import Facts
from ..growth import GrowthFacts
from ..longest import LongestFacts
from ..witness import Witness
from .cycles import admissible_signal, as_signal, typical_stay
from .subject import Bound, Subject, bound_of

LONG_STAY = 10  # times a short one, where every length is safe


class Run(NamedTuple):
    signal: Signal
    members: Members
    label: str
    is_witness: bool
    is_covered: bool  # by the promise


@dataclass(frozen=True)
class Promise:
    """The signals for which something was proved, and their envelope if the certificate states one."""

    bound: Bound | None = None
    dwell: Mapping[str, Time] = field(default_factory=dict)  # of the modes without a window
    windows: Mapping[str, Window] = field(default_factory=dict)  # that replace the problem's
    words: str = ""

    def window(self, plant: Plant, mode: int) -> Window:
        name = plant.names[mode]
        return self.windows.get(name) or plant.windows.get(mode, (self.dwell.get(name, plant.least_dwell_time), None))


def promise_of(subject: Subject) -> Promise | None:
    facts = subject.facts
    if isinstance(facts, GrowthFacts):
        if facts.envelope is None:
            return None
        return Promise(bound_of(facts.envelope), _by_mode(facts.at_dwell_time, facts.rules.free_modes))
    if isinstance(facts, LongestFacts):
        return _safe_stay(facts)
    if facts is None:
        return None
    if subject.about_average:
        envelope = facts.average_envelope or facts.average_envelope_by_mode
        return Promise(None if envelope is None else bound_of(envelope))
    if facts.decay is None:
        return None
    if facts.dwell_time is None:
        return Promise(bound_of(facts.decay), _by_mode(facts.dwell_times, ()), words="the proved dwell times")
    dwell = _by_mode(facts.dwell_time, facts.rules.free_modes)
    return Promise(bound_of(facts.decay), dwell, words=f"a dwell time of {wording.number(facts.dwell_time)}")


def runs_of(subject: Subject, promise: Promise | None) -> list[Run]:
    """The witness, if there is one, and a signal for which something was proved. They may be the same."""
    plant, witness = subject.plant, subject.witness
    if witness is None:
        return [_admissible_run(subject, promise or Promise())]
    signal, members = signal_of(plant, witness)
    is_covered = promise is not None and isinstance(subject.facts, GrowthFacts)
    first = Run(signal, members, "the checked witness", is_witness=True, is_covered=is_covered)
    if promise is None or is_covered:
        return [first]
    if subject.about_average:
        return [first, *_slowed_run(subject, first)]
    if not signal.switches or plant.constrained:
        return [first, _admissible_run(subject, promise)]
    return [first, Run(_fitted(plant, signal, promise), members, f"the same cycle with {promise.words}", False, True)]


def signal_of(plant: Plant, witness: Witness) -> tuple[Signal, Members]:
    position = {name: mode for mode, name in enumerate(plant.names)}
    blocks = []
    for block in witness.blocks:
        stays = []
        for (name, time), pieces in zip(block.stays, block.pieces, strict=True):
            given = [(CENTRE, time)] if pieces is None else [((index,), length) for index, length in pieces]
            stays.append(Stay(position[name], tuple((member, Fraction(length)) for member, length in given)))
        blocks.append(Block(block.repeat, tuple(stays)))
    members: Members = {
        (position[name], (index,)): matrix
        for name, matrices in witness.members.items()
        for index, matrix in enumerate(matrices)
    }
    return Signal(tuple(blocks), witness.switches), members


def count_stays(signal: Signal) -> int:
    return sum(block.repeat * len(block.stays) for block in signal.blocks)


def _by_mode(times: Any, modes: tuple[str, ...]) -> dict[str, Time]:
    each = times if isinstance(times, Mapping) else dict.fromkeys(modes, times)
    return {name: Fraction(time) for name, time in each.items()}


def _safe_stay(facts: LongestFacts) -> Promise | None:
    if facts.decay is None or facts.mode is None:
        return None
    shortest, longest = facts.rules.shortest_stay(facts.mode), facts.longest_stay
    window = (shortest, None if longest is None else Fraction(longest))
    words = "stays of any length" if longest is None else f"stays of up to {wording.number(longest)}"
    return Promise(bound_of(facts.decay), windows={facts.mode: window}, words=words)


def _admissible_run(subject: Subject, promise: Promise) -> Run:
    """Each stay is as short as it may be or, if it has an upper end, as long."""
    plant, lengths = subject.plant, {}
    for mode, name in enumerate(plant.names):
        low, high = promise.window(plant, mode)
        short = max(low, _average(subject, name)) or typical_stay(plant, mode)
        lengths[mode] = high or (LONG_STAY * short if name in promise.windows else short)
    if subject.critical_cycle and not promise.windows:
        modes = [plant.names.index(name) for name in subject.critical_cycle]
        signal = as_signal((mode, lengths[mode]) for mode in modes)
    else:
        signal = admissible_signal(plant, lengths, [plant.names.index(name) for name in promise.windows])
    restricts = promise.windows or any(time > plant.least_dwell_time for time in promise.dwell.values())
    label = f"a cycle with {promise.words}" if restricts and promise.words else "an admissible signal"
    return Run(signal, {}, label, is_witness=False, is_covered=True)


def _average(subject: Subject, name: str) -> Time:
    """The shortest stay that keeps to the average dwell time, if that is what the certificate is about."""
    facts = subject.facts
    if not isinstance(facts, Facts) or not subject.about_average:
        return 0
    by_mode = facts.average_dwell_times or {}
    time = Fraction(by_mode.get(name, 0) if facts.average_dwell_time is None else facts.average_dwell_time)
    return time if subject.plant.continuous else math.ceil(time)


def _fitted(plant: Plant, signal: Signal, promise: Promise) -> Signal:
    """With each stay lengthened or cut to the nearest length that the promise covers."""
    blocks = []
    for block in signal.blocks:
        stays = []
        for stay in block.stays:
            low, high = promise.window(plant, stay.mode)
            stays.append(_lasting(stay, max(low, stay.time if high is None else min(stay.time, high))))
        blocks.append(Block(block.repeat, tuple(stays)))
    return signal._replace(blocks=tuple(blocks))


def _lasting(stay: Stay, time: Time) -> Stay:
    """Cut short, or with its last member kept for longer."""
    pieces, left = [], time
    for member, length in stay.pieces:
        if left > 0:
            pieces.append((member, min(length, left)))
        left -= length
    return Stay(stay.mode, tuple(pieces)).longer(pieces[-1][0], max(left, 0))


def _slowed_run(subject: Subject, witness: Run) -> list[Run]:
    """The witness with one stay lengthened, so that its mean stay is the proved average. None may allow that."""
    plant, facts, signal = subject.plant, subject.facts, witness.signal
    if not isinstance(facts, Facts) or facts.average_dwell_time is None:
        return []
    places = [
        (block.repeat, -stay.time, row, column)
        for row, block in enumerate(signal.blocks)
        for column, stay in enumerate(block.stays)
        if plant.must_decay(stay.mode)
    ]
    if not places:
        return []
    repeat, _, row, column = min(places)  # the longest stay of those that are repeated least
    extra = (Fraction(facts.average_dwell_time) * count_stays(signal) - signal.period) / repeat
    blocks, stays = list(signal.blocks), list(signal.blocks[row].stays)
    stays[column] = _lasting(stays[column], stays[column].time + (extra if plant.continuous else math.ceil(extra)))
    blocks[row] = Block(repeat, tuple(stays))
    label = f"the same, slowed to a mean stay of at least {wording.number(facts.average_dwell_time)}"
    return [Run(signal._replace(blocks=tuple(blocks)), witness.members, label, is_witness=False, is_covered=True)]
