"""Which signals a certificate's problem admits, and how long its steps are."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from decimal import Decimal
from fractions import Fraction

from ..checker.expressions import enclose, parse_entry
from .encoding import Json
from .quantities import Time, read_time, rounded

SECONDS_DIGITS = 12


@dataclass(frozen=True)
class Rules:
    names: tuple[str, ...] = ()
    continuous: bool = False
    sample_time: str | None = None
    #: The least and the greatest stay, as the problem writes them. None is no upper end.
    windows: Mapping[str, tuple[str | int, str | int | None]] = field(default_factory=dict, hash=False)
    has_automaton: bool = False

    @property
    def free_modes(self) -> tuple[str, ...]:
        """The modes that a dwell time concerns."""
        return () if self.has_automaton else tuple(name for name in self.names if name not in self.windows)

    @property
    def least_dwell_time(self) -> Time:
        """The dwell time that forbids nothing."""
        return Decimal(0) if self.continuous else 1

    def shortest_stay(self, mode: str) -> Fraction:
        return Fraction(self.windows[mode][0] if mode in self.windows else self.least_dwell_time)

    def window(self, mode: str) -> tuple[Time, Time | None]:
        low, high = self.windows[mode]
        return read_time(low, up=True), None if high is None else read_time(high, up=False)

    def in_seconds(
        self, at_least: Mapping[str, Time | None], at_most: Mapping[str, Time | None]
    ) -> dict[str, Decimal] | None:
        """A sampled plant's steps as seconds: lower bounds `at_least` are rounded down, and `at_most` up."""
        if self.sample_time is None:
            return None
        shortest, longest = enclose(parse_entry(self.sample_time)[0], 0)
        seconds = {}
        for times, step, up in ((at_most, longest, True), (at_least, shortest, False)):
            for key, steps in times.items():
                if steps is not None:
                    seconds[key] = rounded(Fraction(steps) * step, up, SECONDS_DIGITS)
        return seconds


def read_rules(problem: Json) -> Rules:
    return Rules(
        names=tuple(problem["modes"]),
        continuous="time" in problem,
        sample_time=problem.get("sample_time"),
        windows={mode: (low, high) for mode, (low, high) in problem.get("stays", {}).items()},
        has_automaton="automaton" in problem or "constraint" in problem,
    )
