"""Another tool's cycle ratio, against the enclosure."""

import math
from dataclasses import replace
from fractions import Fraction
from typing import Any

from ...model.system import SwitchedSystem
from ...readers import options
from ...results import wording
from ..certify import certify
from ..claimed import Claimed
from .answer import Audit


def audit_ratio(
    system: SwitchedSystem, claimed: Claimed, epsilon: Any, precision: int, time_limit: float | None
) -> Audit:
    digits = claimed.radius.denominator.bit_length() + 16
    result = certify(
        system,
        "jordan",
        precision=min(max(options.read_precision(precision), digits), options.MAX_PRECISION),
        time_limit=time_limit,
        epsilon=epsilon,
    )
    base = Audit(
        verdict="undecided",
        claim=f"the cycle ratio is {claimed.text}",
        findings=result.notes,
        unstable_mode=result.unstable_mode,
        cycle_ratio=result.cycle_ratio,
        dwell_time=result.dwell_time,
    )
    if result.cycle_ratio is None:
        if result.unstable_mode or result.dwell_time is not None:
            why = wording.headline(result) if result.unstable_mode else "the switching graph has no cycle"
            return replace(base, verdict="refuted", findings=(why,), certificate=result.certificate)
        return base
    lower, upper = Fraction(result.cycle_ratio.lower), Fraction(result.cycle_ratio.upper)
    verdict = claimed.verdict(lower, upper)
    findings = [
        f"the ratio is from {wording.short(lower, False, 20)} to {wording.short(upper, True, 20)}, so the value given "
        f"is off by at most {wording.short(max(upper - claimed.value, claimed.value - lower), True, 2)}"
    ]
    open_choice = any(
        sizes is None or (sizes[0] > 1 and epsilon is None) for sizes in (result.jordan_blocks or {}).values()
    )
    if verdict == "refuted" and (open_choice or (result.notes and system.uncertain)):
        verdict = "undecided"
        findings.append("with a defective mode the ratio depends on ε; give the other tool's value as epsilon")
    if system.time == "continuous":
        changes = verdict == "refuted"
        findings.append("in continuous time the ratio is itself the dwell time")
    else:
        theirs, ours = max(1, math.floor(claimed.value) + 1), math.floor(upper) + 1
        changes = theirs != ours
        findings.append(
            f"this changes the dwell time of Theorem 1: {theirs} from the value given, {ours} proved"
            if changes
            else f"the dwell time of Theorem 1 is {ours} either way"
        )
    return replace(
        base,
        verdict=verdict,
        findings=(*findings, *result.notes),
        changes_dwell_time=changes,
        certificate=result.certificate if verdict != "undecided" else None,
    )
