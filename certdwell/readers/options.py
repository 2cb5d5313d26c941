"""The options that several commands share, checked once for Python and the command line alike."""

import math
from collections.abc import Callable, Mapping
from fractions import Fraction
from typing import Any, TypeVar

from ..errors import InputError, quoted, suggestion
from ..model import entries
from ..model.edges import as_name
from ..model.system import SwitchedSystem

T = TypeVar("T")
METHODS = ("jordan", "scaled", "bauer", "morse", "lmi", "exact")
DEFAULT_PRECISION = 96
MAX_PRECISION = 8192


def read_method(method: Any) -> str:
    if not isinstance(method, str) or method not in METHODS:
        raise InputError(f"the method {quoted(method)} is unknown{suggestion(str(method), METHODS)}")
    return method


def read_precision(precision: Any) -> int:
    if isinstance(precision, bool) or not hasattr(precision, "__index__") or not 2 <= precision <= MAX_PRECISION:
        raise InputError(f"the precision must be a number of bits from 2 to {MAX_PRECISION}, not {quoted(precision)}")
    return max(int(precision), 53)


def read_time_limit(seconds: Any) -> float | None:
    if seconds is None:
        return None
    if isinstance(seconds, bool) or not isinstance(seconds, int | float) or not 0 < seconds < math.inf:
        raise InputError(f"the time limit must be a positive number of seconds, not {quoted(seconds)}")
    return float(seconds)


def read_rate(rate: Any) -> Fraction:
    value = Fraction(1) if rate is None else entries.rational(rate, "the rate")
    if not Fraction(1, 10**100) <= value <= 1:
        raise InputError(
            f"the rate must be above 0 and at most 1, not {quoted(rate)}: the state is to decay like rate^t"
        )
    return value


def read_per_mode(system: SwitchedSystem, value: Any, read: Callable[[Any], T], what: str) -> dict[int, T] | T:
    """One value for all modes, or by position those of a mapping or of text such as "A1=3,A2=5"."""
    if isinstance(value, str) and "=" in value:
        pairs = [part.rpartition("=") for part in value.split(",") if part.strip()]
        items = [(as_name(name), text) for name, _, text in pairs]
    elif isinstance(value, Mapping):
        items = [(as_name(name), text) for name, text in value.items()]
    else:
        return read(value)
    for name, _ in items:
        if name not in system.names:
            raise InputError(f"{what}: there is no mode {quoted(name)}{suggestion(name, system.names)}")
    if len(dict(items)) < len(items):
        raise InputError(f"{what}: a mode is given twice")
    return {system.names.index(name): read(text) for name, text in items}


def read_epsilon(system: SwitchedSystem, epsilon: Any) -> dict[int, Fraction]:
    def read(value: Any) -> Fraction:
        if not (number := entries.rational(value, "epsilon")) >= Fraction(1, 10**100):
            raise InputError(f"epsilon must be positive, and at least 1e-100, not {quoted(value)}")
        return number

    given = {} if epsilon is None else read_per_mode(system, epsilon, read, "epsilon")
    return given if isinstance(given, dict) else dict.fromkeys(range(len(system.names)), given)
