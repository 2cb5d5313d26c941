"""The result of `audit`."""

from dataclasses import dataclass

from ...results.answers import Answer
from ...results.outcome import Outcome
from ...results.quantities import Bounds, Decay, Envelope, Time
from ...results.witness import Witness
from .lyapunov import Failure
from .signal import Violation


@dataclass(frozen=True, kw_only=True)
class Audit(Answer):
    """The verdict on one claim. It is true only if the claim is confirmed."""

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
    average_envelope: Envelope | None = None
    unchecked: tuple[str, ...] = ()

    def _outcome(self) -> Outcome:
        return Outcome.of_verdict(self.verdict)

    def __str__(self) -> str:
        return "\n  ".join([f"{self.verdict.capitalize()}: {self.claim}", *self.findings])
