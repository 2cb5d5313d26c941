"""A dwell time that the user gives, for all modes or by name."""

import math
import warnings
from collections.abc import Mapping
from dataclasses import dataclass
from fractions import Fraction
from typing import Any

from ..checker.strict import MAX_TIME
from ..errors import InputError, InputWarning, listed, quoted
from ..model import entries
from ..model.system import SwitchedSystem
from ..numerics import decimals
from .options import has_automaton, read_per_mode

Time = Fraction | int  # an int counts steps


@dataclass(frozen=True)
class DwellTimes:
    system: SwitchedSystem
    by_mode: Mapping[str, Time]  # for each mode that they concern
    common: Time | None  # if one was given for all

    def shortest_stays(self) -> list[Time]:
        """By position: the mode's dwell time, or else the lower end of its window."""
        windows = self.system.stays
        return [self.by_mode[name] if name in self.by_mode else windows[name][0] for name in self.system.names]

    def to_json(self) -> Any:
        """As a claim writes them."""
        if self.common is not None:
            return _spelled(self.common)
        return {name: _spelled(time) for name, time in self.by_mode.items()}

    def __str__(self) -> str:
        if self.common is not None:
            return decimals.text(self.common)
        return ", ".join(f"{name} = {decimals.text(time)}" for name, time in self.by_mode.items())


def read_dwell_times(system: SwitchedSystem, value: Any) -> DwellTimes:
    """Minimum dwell times, which concern the modes without a window. None is the least, which forbids nothing."""
    what, continuous = "the dwell time", system.time == "continuous"
    least = Fraction(0) if continuous else 1

    def read(item: Any) -> Time:
        time = _read_time(item, what, positive=not continuous)
        return time if continuous else math.ceil(time)  # a stay of at least 2.5 steps is one of at least 3

    windows = system.stays
    free = [name for name in system.names if name not in windows]
    times = _for_modes(system, free, least if value is None else read_per_mode(system, value, read, what), what)
    if has_automaton(system):
        if any(time != 1 for time in times.by_mode.values()):
            raise InputError("the automaton alone says which signals are admissible, so the dwell time must be 1")
        return DwellTimes(system, times.by_mode, 1)
    if not free and times.common != least:
        warnings.warn(InputWarning("every mode has a window, so the dwell time concerns none"), stacklevel=2)
        return DwellTimes(system, {}, least)
    return times


def read_average_dwell_times(system: SwitchedSystem, value: Any) -> DwellTimes:
    what = "the average dwell time"

    def read(item: Any) -> Time:
        return _read_time(item, what, positive=False)

    return _for_modes(system, list(system.names), read_per_mode(system, value, read, what), what)


def _read_time(item: Any, what: str, positive: bool) -> Fraction:
    time = entries.rational(item, what)
    if not 0 <= time <= MAX_TIME or (positive and not time):
        relation = "above" if positive else "at least"
        raise InputError(f"{what} must be {relation} 0 and within the limit of 1e60, not {quoted(item)}")
    return time


def _for_modes(system: SwitchedSystem, modes: list[str], given: Time | Mapping[int, Time], what: str) -> DwellTimes:
    if not isinstance(given, Mapping):
        return DwellTimes(system, dict.fromkeys(modes, given), given)
    by_name = {system.names[position]: time for position, time in given.items()}
    if windowed := sorted(by_name.keys() - set(modes)):
        raise InputError(f"{what} concerns only modes without a window, and mode {windowed[0]} has one")
    if missing := [name for name in modes if name not in by_name]:
        raise InputError(f"{what} is missing for {listed(missing)}")
    return DwellTimes(system, {name: by_name[name] for name in modes}, None)


def _spelled(time: Time) -> int | str:
    return time if isinstance(time, int) else decimals.text(time)
