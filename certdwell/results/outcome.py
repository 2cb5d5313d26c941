"""How a question ended."""

from enum import Enum


class Outcome(Enum):
    """The value is the command's exit status."""

    PROVED = 0
    DISPROVED = 1
    UNDECIDED = 3

    @staticmethod
    def of(proved: bool, disproved: bool) -> "Outcome":
        if proved:
            return Outcome.PROVED
        return Outcome.DISPROVED if disproved else Outcome.UNDECIDED

    @staticmethod
    def of_verdict(verdict: str) -> "Outcome":
        return Outcome.of(proved=verdict == "confirmed", disproved=verdict == "refuted")
