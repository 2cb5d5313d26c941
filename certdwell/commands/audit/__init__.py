"""Confirm or refute what another tool claims. A flawed argument and a false claim are kept apart."""

from collections.abc import Mapping
from dataclasses import replace
from fractions import Fraction
from typing import Any, Unpack

from ...errors import InputError
from ...methods.task import Task
from ...model.plant import Plant
from ...model.system import SwitchedSystem
from ...readers import Reading, as_system, options
from ...readers.dwell_times import read_average_dwell_times, read_dwell_times
from ...readers.signal_file import Stay, read_signal
from ...results import wording
from ...results.answers import UNCHECKED, Result
from ..certify import certify
from ..claimed import Claimed
from .answer import Audit
from .lyapunov import examine, read_forms
from .ratio import audit_ratio
from .signal import first_violation
from .times import audit_average, audit_minimum

__all__ = ["Audit", "audit"]

VERDICTS = {0: "confirmed", 1: "refuted", 3: "undecided"}  # by the exit status of certify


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
    **reading: Unpack[Reading],
) -> Audit:
    """Decide one claim about a system: "confirmed" or "refuted" with a certificate, or "undecided".

    Parameters
    ----------
    system : SwitchedSystem, path, problem dict or matrices
        Anything that `load` takes.
    dwell_time : number or mapping
        The claim that this minimum is enough for the modes without a window: one for all, or by name.
    average_dwell_time : number or mapping
        The claim that this average is enough: one for all modes, or by name.
    lyapunov : path, sequence or mapping
        With `dwell_time`: the matrices that are said to prove it. They are judged apart from the claim.
    cycle_ratio : str or number
        The claim that the Jordan cycle ratio rounds to this. A string keeps its trailing zeros.
    signal : path or sequence
        The claim that this signal obeys the problem's rules and the certified dwell time, or `dwell_time` if that
        is given.
    rate, epsilon, precision, time_limit
        As for `certify`.
    **reading
        The options of `load`. `floats` also says what binary floats in `lyapunov` mean.

    Returns
    -------
    Audit
        True only if the claim is confirmed.
    """
    system = as_system(system, **reading)
    asked = [average_dwell_time, cycle_ratio, signal if dwell_time is None else dwell_time]
    if sum(claim is not None for claim in asked) != 1:
        raise InputError("give exactly one claim: a dwell time, an average dwell time, a cycle ratio or a signal")
    if lyapunov is not None and dwell_time is None:
        raise InputError("Lyapunov matrices need the dwell time that they are said to prove")
    if cycle_ratio is not None:
        if rate is not None:
            raise InputError("a rate does not apply to the cycle ratio")
        return audit_ratio(system, Claimed.read(cycle_ratio, "the cycle ratio"), epsilon, precision, time_limit)

    plant = Plant(system, options.read_rate(rate))
    task = Task(plant, options.read_precision(precision), options.read_epsilon(system, epsilon))
    limit = options.read_time_limit(time_limit)
    if average_dwell_time is not None:
        options.refuse_automaton(system, "an average dwell time")
        return audit_average(task, read_average_dwell_times(system, average_dwell_time), limit)

    stays = None if signal is None else read_signal(signal, system)
    if dwell_time is None:
        result = certify(system, precision=precision, time_limit=time_limit, rate=rate, epsilon=epsilon)
        found = _certified(result)
        dwell = {} if result.dwell_time is None else read_dwell_times(system, result.dwell_time).by_mode
    else:
        times = read_dwell_times(system, dwell_time)
        forms = None if lyapunov is None else read_forms(lyapunov, system, reading.get("floats") or "decimal")
        argument = None if forms is None else examine(plant, forms, times.shortest_stays())
        found = audit_minimum(task, times, argument, limit)
        dwell = times.by_mode
    return found if stays is None else _with_signal(found, system, stays, dwell)


def _certified(result: Result) -> Audit:
    """The audit of the claim that some dwell time is enough."""
    return Audit(
        verdict=VERDICTS[result.exit_status],
        claim="",
        findings=(wording.headline(result), *result.notes),
        witness=result.witness if result.no_dwell_time else None,
        decay=result.decay,
        dwell_time=result.dwell_time,
        unstable_mode=result.unstable_mode,
        certificate=result.certificate,
    )


def _with_signal(found: Audit, system: SwitchedSystem, stays: list[Stay], dwell: Mapping[str, Fraction | int]) -> Audit:
    violation = first_violation(system, stays, dwell)
    if violation is None:
        findings = [f"none of its {len(stays) - 1} switches breaks a rule"]
    else:
        findings = [
            f"first violation: {violation}",
            "a violation voids the guarantee; it does not show that this signal diverges",
        ]
    findings.append(f"the signal's compliance is {UNCHECKED}; a certificate is about the dwell time alone")
    if found.claim:
        findings.append(f"{found.verdict}: {found.claim}")
    return replace(
        found,
        verdict=found.verdict if violation is None else "refuted",
        claim=f"the signal obeys {_rules_in_words(system)}",
        findings=(*findings, *found.findings),
        violation=violation,
        unchecked=("verdict", "violation", *found.unchecked),
    )


def _rules_in_words(system: SwitchedSystem) -> str:
    if options.has_automaton(system):
        return f"the {'automaton' if system.constraint is None else 'constraint'}, under which the system is stable"
    return f"the graph{', the windows' if system.stays else ''} and a certified dwell time"
