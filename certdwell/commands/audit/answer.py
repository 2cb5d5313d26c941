"""The result of `audit`."""

from dataclasses import dataclass

from ...results.answers import Answer, Outcome
from ...results.facts import Bounds, Decay, Time, Witness
from .lyapunov import Failure
from .signal import Violation


@dataclass(frozen=True, kw_only=True)
class Audit(Answer):
    """The verdict on one claim. docs/commands.md describes each field."""

    verdict: str
    claim: str
    findings: tuple[str, ...] = ()
    witness: Witness | None = None
    decay: Decay | None = None
    unstable_mode: str | None = None
    argument: str | None = None
    failures: tuple[Failure, ...] = ()
    cycle_ratio: Bounds | None = None
    changes_dwell_time: bool | None = None
    dwell_time: Time | None = None
    violation: Violation | None = None

    def _outcome(self) -> Outcome:
        return Outcome.of_verdict(self.verdict)

    def __str__(self) -> str:
        return "\n  ".join([f"{self.verdict.capitalize()}: {self.claim}", *self.findings])
