"""Confirm or refute what another tool claims. A flawed argument and a false claim are kept apart."""

from dataclasses import replace
from fractions import Fraction
from typing import Any

from ...errors import InputError
from ...methods.task import Task
from ...model.plant import Plant
from ...readers import as_system, options
from ...readers.signal_file import read_signal
from ...results import wording
from ...search.budget import Budget
from ..certify import certify
from ..claimed import Claimed
from .answer import Audit
from .lyapunov import read_forms
from .ratio import audit_ratio
from .signal import first_violation
from .times import Times, audit_times, read_times

__all__ = ["Audit", "audit"]


def audit(
    system: Any,
    dwell_time: Any = None,
    *,
    average_dwell_time: Any = None,
    lyapunov: Any = None,
    cycle_ratio: Any = None,
    signal: Any = None,
    rate: Any = None,
    epsilon: Any = None,
    precision: int = options.DEFAULT_PRECISION,
    time_limit: float | None = None,
    floats: str = "decimal",
) -> Audit:
    """Decide one claim about a system: "confirmed" or "refuted" with a certificate, or "undecided".

    Parameters
    ----------
    system : SwitchedSystem, path or dict
    dwell_time, average_dwell_time : number or mapping
        The claim that this time is enough, for all modes or by name.
    lyapunov : path, sequence or mapping
        With `dwell_time`: the matrices that are said to prove it. They are judged apart from the claim.
    cycle_ratio : str or number
        The claim that the Jordan cycle ratio rounds to this. A string keeps its trailing zeros.
    signal : path or sequence
        The claim that this signal obeys the graph and the certified dwell time, or `dwell_time` if that is given.
    rate, epsilon, precision, time_limit
        As for `certify`.
    floats : {"decimal", "binary"}
        What binary floats in `lyapunov` mean.
    """
    system = as_system(system)
    asked = [average_dwell_time, cycle_ratio, signal if dwell_time is None else dwell_time]
    if sum(x is not None for x in asked) != 1:
        raise InputError("give exactly one claim: a dwell time, an average dwell time, a cycle ratio or a signal")
    if lyapunov is not None and dwell_time is None:
        raise InputError("Lyapunov matrices need the dwell time that they are said to prove")
    if cycle_ratio is not None:
        if rate is not None:
            raise InputError("a rate does not apply to the cycle ratio")
        return audit_ratio(system, Claimed.read(cycle_ratio, "the cycle ratio"), epsilon, precision, time_limit)
    stays = None if signal is None else read_signal(signal, system)
    if dwell_time is None and stays is not None:
        result = certify(system, precision=precision, time_limit=time_limit, rate=rate, epsilon=epsilon)
        times: Times = {} if result.dwell_time is None else dict.fromkeys(system.names, Fraction(result.dwell_time))
        found = Audit(
            verdict="confirmed" if times else "refuted" if result.unstable_mode else "undecided",
            claim="",
            findings=(wording.headline(result), *result.notes),
            decay=result.decay,
            dwell_time=result.dwell_time,
            unstable_mode=result.unstable_mode,
            certificate=result.certificate,
        )
    else:
        budget = Budget(options.read_time_limit(time_limit))
        plant = Plant(system, options.read_rate(rate))
        task = Task(plant, options.read_precision(precision), options.read_epsilon(system, epsilon))
        times, common = read_times(system, average_dwell_time if dwell_time is None else dwell_time, dwell_time is None)
        found = audit_times(
            task,
            budget,
            times,
            common,
            dwell_time is None,
            None if lyapunov is None else read_forms(lyapunov, system, floats),
        )
    if stays is None:
        return found
    violation = first_violation(system, stays, times)
    outcome = f"first violation: {violation}" if violation else f"none of its {len(stays) - 1} switches breaks a rule"
    findings = [
        outcome,
        *["a violation voids the guarantee; it does not show that this signal diverges"] * bool(violation),
        *([f"{found.verdict}: {found.claim}"] if found.claim else []),
        *found.findings,
    ]
    return replace(
        found,
        verdict="refuted" if violation else found.verdict,
        violation=violation,
        findings=tuple(findings),
        claim="the signal obeys the graph and a certified dwell time",
    )
