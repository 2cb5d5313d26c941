"""Windows: how long each stay in a mode may last."""

import math
import numbers
from collections.abc import Collection, Mapping, Sequence
from decimal import Decimal
from fractions import Fraction
from typing import Any

from ..checker.strict import MAX_TIME
from ..errors import InputError, at, quoted
from ..numerics import decimals
from . import entries
from .edges import known_mode

Time = int | Fraction  # an int counts steps, and a Fraction is continuous time
Window = tuple[Time, Time | None]

# TOML and MATLAB have no null, so they say infinity.
NO_UPPER_END = ("inf", "infinity", "∞", "null", "none")


def read_stays(stays: Any, names: Sequence[str], continuous: bool, floats: str) -> dict[str, Window]:
    """The windows, in the order of the modes."""
    if not isinstance(stays, Mapping):
        raise InputError(f'expected a window for each mode, as in {{"fault": [1, 5]}}, not {quoted(stays)}')
    known = dict.fromkeys(names)
    windows: dict[str, Window] = {}
    for key, value in stays.items():
        name = known_mode(key, known)
        if name in windows:
            raise InputError(f"mode {name} is given twice")
        with at(f"mode {name}"):
            windows[name] = _read_window(value, continuous, floats)
    return {name: windows[name] for name in names if name in windows}


def require_ways_out(windows: Mapping[str, Window], sources: Collection[str]) -> None:
    """A mode with an upper end must be the source of some switch, or its signals would stop."""
    for name, (_, longest) in windows.items():
        if longest is not None and name not in sources:
            raise InputError(
                f"mode {name} must be left after {decimals.text(longest)}, but no switch leaves it; "
                f"add an edge, or a reset '{name}->{name}'"
            )


def window_to_json(window: Window) -> list[int | str | None]:
    return [decimals.text(end) if isinstance(end, Fraction) else end for end in window]


def window_in_words(window: Window) -> str:
    shortest, longest = window
    if longest is None:
        return f"at least {decimals.text(shortest)}"
    if longest == shortest:
        return f"exactly {decimals.text(shortest)}"
    return f"{decimals.text(shortest)} to {decimals.text(longest)}"


def _read_window(value: Any, continuous: bool, floats: str) -> Window:
    first, last = _two_ends(value)
    if _is_unbounded(first):
        raise InputError(f"the window needs a finite lower end; the least is {0 if continuous else 1}")
    shortest = _read_time(first, "the lower end", continuous, floats)
    if _is_unbounded(last):
        return shortest, None
    longest = _read_time(last, "the upper end", continuous, floats)
    if longest < shortest:
        raise InputError(f"the window is empty: its lower end {quoted(first)} is above its upper end {quoted(last)}")
    if longest == 0:
        raise InputError("the upper end must be above 0")
    return shortest, longest


def _two_ends(value: Any) -> list[Any]:
    if getattr(value, "shape", None) in ((2,), (1, 2), (2, 1)) and hasattr(value, "flat"):
        return list(value.flat)
    if not isinstance(value, list | tuple) or len(value) != 2:
        raise InputError("a window is a pair [shortest, longest], with null or inf for no upper end")
    return list(value)


def _is_unbounded(end: Any) -> bool:
    if isinstance(end, str):
        return end.strip().lower().lstrip("+.") in NO_UPPER_END
    if isinstance(end, Decimal):
        return end.is_infinite() and end > 0
    return end is None or (isinstance(end, numbers.Real) and end == math.inf)


def _read_time(value: Any, what: str, continuous: bool, floats: str) -> Time:
    time = entries.rational(value, what, floats)
    if time > MAX_TIME:
        raise InputError(f"{what} is past the limit of 1e60")
    if continuous:
        if time < 0:
            raise InputError(f"{what} must be at least 0, not {quoted(value)}")
        return time
    if time.denominator != 1 or time < 1:
        raise InputError(
            f"{what} must be a whole number of steps, at least 1, not {quoted(value)}; "
            "other lengths need time 'continuous'"
        )
    return int(time)
