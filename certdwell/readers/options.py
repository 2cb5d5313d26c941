"""The options that several commands share, checked once for Python and the command line alike."""

import math
from collections.abc import Callable, Mapping
from fractions import Fraction
from typing import Any, TypeVar

from ..errors import InputError, quoted, suggestion
from ..model import entries
from ..model.edges import as_name
from ..model.system import SwitchedSystem, switches

T = TypeVar("T")
METHODS = ("jordan", "scaled", "bauer", "morse", "lmi", "exact")
DEFAULT_PRECISION = 96
MAX_PRECISION = 8192
LEAST_PRECISION = 53  # less counts as this
DEFAULT_GAP = Fraction(1, 1000)
DEFAULT_AVERAGE_GAP = Fraction(1, 100)
LEAST_GAP = Fraction(1, 10**12)


def read_method(method: Any) -> str:
    if not isinstance(method, str) or method not in METHODS:
        raise InputError(f"the method {quoted(method)} is unknown{suggestion(str(method), METHODS)}")
    return method


def require_method_to_fit(method: str, average: bool, epsilon: Any) -> None:
    if average and method != "exact":
        raise InputError(
            f"only method exact closes in on the average dwell time; method {method} gives its own bound, "
            "if it has one, without the option average"
        )
    if epsilon is not None and method in ("bauer", "morse", "lmi"):
        raise InputError(f"epsilon does not apply to method {method}, which uses no Jordan chains")


def has_automaton(system: SwitchedSystem) -> bool:
    return system.automaton is not None or system.constraint is not None


def refuse_automaton(system: SwitchedSystem, what: str) -> None:
    if has_automaton(system):
        rule = "an automaton" if system.constraint is None else "a constraint"
        raise InputError(f"{what} has no meaning with {rule}, which alone says which signals are admissible")


def read_held_mode(system: SwitchedSystem, mode: Any) -> str:
    """The mode whose longest safe stay is sought."""
    refuse_automaton(system, "the longest stay")
    name = as_name(mode)
    if name not in system.names:
        raise InputError(f"there is no mode {quoted(name)}{suggestion(name, system.names)}")
    if all(source != name for source, _ in switches(system)):
        raise InputError(f"mode {name} cannot be left, so its stays have no end; give it a switch or a reset")
    return name


def read_gap(gap: Any) -> Fraction | None:
    """A share such as 0.001, or a percentage such as "0.1%"."""
    if gap is None:
        return None
    if isinstance(gap, str) and gap.rstrip().endswith("%"):
        share = entries.rational(gap.rstrip().removesuffix("%").strip(), "the gap") / 100
    else:
        share = entries.rational(gap, "the gap")
    if not LEAST_GAP <= share <= 1:
        raise InputError(f"the gap must be a share from 1e-12 to 1, such as 0.001 or 0.1%, not {quoted(gap)}")
    return share


def default_gap(average: bool) -> Fraction:
    return DEFAULT_AVERAGE_GAP if average else DEFAULT_GAP


def read_precision(precision: Any) -> int:
    if isinstance(precision, bool) or not hasattr(precision, "__index__") or not 2 <= precision <= MAX_PRECISION:
        raise InputError(f"the precision must be a number of bits from 2 to {MAX_PRECISION}, not {quoted(precision)}")
    return max(int(precision), LEAST_PRECISION)


def read_allowance(allowance: Any) -> int:
    if isinstance(allowance, bool) or not hasattr(allowance, "__index__") or allowance < 1:
        raise InputError(f"the allowance must be a whole number, at least 1, not {quoted(allowance)}")
    return int(allowance)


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
