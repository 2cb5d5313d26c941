"""Another tool's cycle ratio, against the enclosure."""

import math
from dataclasses import replace
from fractions import Fraction
from typing import Any

from ...errors import InputError
from ...methods.jordan import objection
from ...model.plant import Plant
from ...model.system import SwitchedSystem
from ...readers import options
from ...results import wording
from ...results.answers import Result
from ...results.quantities import Bounds
from ..certify import certify
from ..claimed import Claimed
from .answer import Audit

GUARD_BITS = 16  # beyond the last digit of the value given
SHOWN_DIGITS = 20


def audit_ratio(
    system: SwitchedSystem, claimed: Claimed, epsilon: Any, precision: int, time_limit: float | None
) -> Audit:
    plant = Plant(system)
    if why_not := objection(plant):
        raise InputError(f"there is no cycle ratio: the Jordan bound {why_not}")
    needed = claimed.radius.denominator.bit_length() + GUARD_BITS
    bits = min(max(options.read_precision(precision), needed), options.MAX_PRECISION)
    result = certify(system, "jordan", precision=bits, time_limit=time_limit, epsilon=epsilon)
    ratio = result.cycle_ratio
    found = Audit(
        verdict="undecided",
        claim=f"the cycle ratio is {claimed.text}",
        unstable_mode=result.unstable_mode,
        cycle_ratio=ratio,
        dwell_time=result.dwell_time,
    )
    if ratio is not None:
        found = _judged(found, claimed, ratio, result, fixed_epsilon=epsilon is not None)
    elif result.unstable_mode is not None:
        found = replace(found, verdict="refuted", findings=(wording.headline(result),))
    elif not plant.graph.inner and result.certificate is not None:
        found = replace(found, verdict="refuted", findings=("the switching graph has no cycle",))
    certificate = None if found.verdict == "undecided" else result.certificate
    return replace(found, findings=(*found.findings, *result.notes), certificate=certificate)


def _judged(found: Audit, claimed: Claimed, ratio: Bounds, result: Result, fixed_epsilon: bool) -> Audit:
    lower, upper = Fraction(ratio.lower), Fraction(ratio.upper)
    verdict = claimed.verdict(lower, upper)
    ends = f"from {wording.short(lower, False, SHOWN_DIGITS)} to {wording.short(upper, True, SHOWN_DIGITS)}"
    error = wording.short(max(upper - claimed.value, claimed.value - lower), up=True, digits=2)
    findings = [f"the ratio is {ends}, so the value given is off by at most {error}"]
    if not result.exact_ratio:
        findings.append(_stored_bases(result))
        if fixed_epsilon and _has_chains(result):  # the question is then about these bases, and the verdict says so
            found = replace(found, claim=f"the cycle ratio of the stored bases is {claimed.text}")
            if verdict == "refuted":
                findings.append("another choice of the chains may give that value with the same ε")
        elif verdict == "refuted":
            verdict = "undecided"
            findings.append(
                "the normalisation is not shown to fix the ratio, so another tool may rightly get another; "
                "with a defective mode it depends on ε and on the choice of the chains"
            )
    changes, consequence = _consequence(claimed.value, upper, verdict, result.rules.continuous)
    if result.rules.windows:  # Theorem 1 then gives no dwell time
        return replace(found, verdict=verdict, findings=tuple(findings))
    return replace(found, verdict=verdict, findings=(*findings, consequence), changes_dwell_time=changes)


def _has_chains(result: Result) -> bool:
    """Whether the blocks of every mode are known, and some mode is defective."""
    blocks = list((result.jordan_blocks or {}).values())
    return None not in blocks and any(sizes and sizes[0] > 1 for sizes in blocks)


def _stored_bases(result: Result) -> str:
    residuals = result.jordan_residuals or {}
    if len(residuals) < len(result.rules.names):
        return "that is the ratio of the stored bases, not all of which are proved to be Jordan bases"
    largest = wording.short(max(residuals.values()), up=True, digits=2)
    return f"that is the ratio of the stored bases, which are Jordan bases up to a residual of {largest}"


def _consequence(value: Fraction, upper: Fraction, verdict: str, continuous: bool) -> tuple[bool, str]:
    """Whether the value given leads to another dwell time, and that in words."""
    if continuous:
        return verdict == "refuted", "in continuous time the ratio is itself the dwell time"
    theirs, ours = max(1, math.floor(value) + 1), math.floor(upper) + 1
    if theirs == ours:
        return False, f"the dwell time of Theorem 1 is {ours} either way"
    return True, f"this changes the dwell time of Theorem 1: {theirs} from the value given, {ours} proved"
