"""Asks a case's question, whichever it is, and holds the bracket against the case's reference."""

import math
import warnings
from typing import Any, NamedTuple

import certdwell

Case = dict[str, Any]
ROUNDING = 1e-6  # relative, of a reference that was computed in floats


class Bracket(NamedTuple):
    lower: float
    upper: float
    closed: bool
    certificate: str

    @property
    def width(self) -> float:
        """As a share of the lower end."""
        return 0.0 if self.upper == self.lower else self.upper / self.lower - 1 if self.lower else math.inf


def ask(case: Case) -> Bracket:
    problem, flags, command = case["problem"], case.get("flags", []), case.get("command", "certify")
    answer: Any
    with warnings.catch_warnings(action="ignore", category=certdwell.InputWarning):
        if command == "rate":
            answer = certdwell.rate(problem)
            ends = answer.lower, answer.upper
        elif command == "longest":
            answer = certdwell.longest(problem, flags[1] if flags else "miss")
            ends = math.inf if answer.every_length_safe else answer.longest_stay, answer.upper_bound
            ends = (0, 0) if answer.no_length_safe else ends
        elif "--average" in flags or "average_lower" in case.get("reference", {}):
            answer = certdwell.certify(problem, average=True)
            ends = answer.average_lower_bound, answer.average_dwell_time
        else:
            answer = certdwell.certify(problem)
            ends = math.inf if answer.no_dwell_time else answer.lower_bound, answer.dwell_time
    lower, upper = float(ends[0] or 0), math.inf if ends[1] is None else float(ends[1])
    return Bracket(lower, upper, answer.closed or lower == upper, answer.certificate or "")


def conflicts(case: Case, bracket: Bracket) -> bool:
    """Whether the bracket lies wholly to one side of what the reference says of the true value."""
    known = {
        key: float(value) for key, value in case.get("reference", {}).items() if isinstance(value, str | int | float)
    }
    least = max(known.get("lower", 0), known.get("rate_lower", 0), known.get("unstable_at", -1) + 1)
    if "average_lower" in known:
        least = known["average_lower"]
    most = min(known.get("upper", math.inf), known.get("unstable_from", math.inf) - 1)
    return bracket.upper < least * (1 - ROUNDING) or bracket.lower > most * (1 + ROUNDING)
