"""Confirm or refute what another tool claims. A flawed argument and a false claim are kept apart."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, replace
from fractions import Fraction
from typing import Any

from .. import decimals, entries, options, wording
from ..checker.strict import MAX_TIME
from ..digits import Claimed
from ..errors import InputError, listed, quoted
from ..facts import Bounds, Decay, Facts, Time, Witness, read_facts
from ..pipeline import certify
from ..proofs.running import run_search
from ..proofs.search import Search
from ..readers import as_system
from ..readers.signal_file import read_signal
from ..result import Answer
from ..system import SwitchedSystem
from .deciding import decide_average, decide_minimum, verdict_of
from .lyapunov import Failure, examine, read_forms
from .signal import Violation, first_violation

Times = dict[str, Fraction | int]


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

    def __str__(self) -> str:
        return "\n  ".join([f"{self.verdict.capitalize()}: {self.claim}", *self.findings])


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
        return _audit_ratio(system, Claimed.read(cycle_ratio, "the cycle ratio"), epsilon, precision, time_limit)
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
        search = Search(
            system,
            precision=options.read_precision(precision),
            rate=options.read_rate(rate),
            time_limit=options.read_time_limit(time_limit),
            epsilon=options.read_epsilon(system, epsilon),
        )
        times, common = _read_times(
            system, average_dwell_time if dwell_time is None else dwell_time, dwell_time is None
        )
        found = _audit_times(
            search,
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


def _read_times(system: SwitchedSystem, value: Any, average: bool) -> tuple[Times, bool]:
    """The time of each mode, and whether one was given for all."""
    what = f"the {'average ' * average}dwell time"

    def read(item: Any) -> Fraction | int:
        time = entries.rational(item, what)
        steps = system.time == "discrete" and not average
        if not 0 <= time <= MAX_TIME or (steps and not time):
            raise InputError(
                f"{what} must be {'above' if steps else 'at least'} 0 and within the limit of 1e60, not {quoted(item)}"
            )
        return math.ceil(time) if steps else time  # a stay of at least 2.5 steps is one of at least 3

    given = options.read_per_mode(system, value, read, what)
    if not isinstance(given, Mapping):
        return dict.fromkeys(system.names, given), True
    if missing := [name for k, name in enumerate(system.names) if k not in given]:
        raise InputError(f"{what} is missing for {listed(missing)}")
    return {name: given[k] for k, name in enumerate(system.names)}, False


def _audit_times(search: Search, times: Times, common: bool, average: bool, forms: Any) -> Audit:
    dwell, rate = list(times.values()), search.plant.rate
    argument = None if forms is None else examine(search.plant, forms, dwell)
    sealed = run_search(
        search, lambda: decide_average(search, dwell, common) if average else decide_minimum(search, dwell, argument)
    )
    verdict = verdict_of(sealed and sealed[1], times, rate, ("common" if common else "per mode") if average else None)
    facts = read_facts(sealed[1]) if sealed else Facts()
    stated = (
        decimals.text(dwell[0]) if common else ", ".join(f"{name} = {decimals.text(t)}" for name, t in times.items())
    )
    findings = _explain(facts, verdict, average)
    if argument:
        count = len(argument.failures)
        findings += [
            f"The argument is flawed: {count} of the inequalities {'fails' if count == 1 else 'fail'}"
            + ", although the claim is true" * (verdict == "confirmed")
            if count
            else "The argument is sound: the matrices satisfy the inequalities",
            *(f"  {line}" for line in (*argument.failures[:10], *argument.remarks)),
        ]
    return Audit(
        verdict=verdict,
        findings=(*findings, *(f"Note: {note}" for note in search.notes)),
        claim=f"{'average' if average else 'minimum'} dwell time {stated} is enough"
        + (f" for decay rate {decimals.text(rate)}" if rate != 1 else ""),
        witness=facts.witness if verdict == "refuted" else None,
        unstable_mode=facts.unstable_mode,
        decay=facts.decay if verdict == "confirmed" else None,
        argument=None if argument is None else "flawed" if argument.failures else "sound",
        failures=tuple(argument.failures) if argument else (),
        certificate=sealed[0].decode() if sealed and verdict != "undecided" else None,
    )


def _explain(facts: Facts, verdict: str, average: bool) -> list[str]:
    if verdict == "refuted" and facts.witness:
        stays = facts.witness.stays
        mean = wording.short(sum((Fraction(time) for _, time in stays), Fraction(0)) / len(stays), up=False, digits=6)
        return [
            wording.headline(facts)
            if facts.unstable_mode
            else wording.signal(facts.witness, facts.rate) + f", and its mean stay is {mean}" * average,
            *wording.member(facts.witness),
        ]
    if verdict == "confirmed" and facts.decay:
        return [wording.envelope(facts.decay)]
    lines = ["neither a proof nor a counterexample was found; a time limit above ten seconds searches longer"] * (
        verdict == "undecided"
    )
    if facts.average_dwell_time is not None:
        lines.append(f"average dwell time {wording.number(facts.average_dwell_time)} is proved to be enough")
    return lines


def _audit_ratio(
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
