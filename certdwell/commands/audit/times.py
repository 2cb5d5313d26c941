"""A claimed dwell time, minimum or average: read it, decide it and explain the verdict."""

import math
from collections.abc import Mapping
from fractions import Fraction
from typing import Any

from ...checker.strict import MAX_TIME
from ...errors import InputError, listed, quoted
from ...methods.ledger import Ledger
from ...methods.running import searching
from ...methods.settling import settle_modes
from ...methods.task import Task
from ...model import entries
from ...model.system import SwitchedSystem
from ...numerics import decimals
from ...readers import options
from ...results import wording
from ...results.facts import Facts, read_facts
from ...search.budget import Budget
from .answer import Audit
from .deciding import decide_average, decide_minimum, verdict_of
from .lyapunov import examine

Times = dict[str, Fraction | int]


def read_times(system: SwitchedSystem, value: Any, average: bool) -> tuple[Times, bool]:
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


def audit_times(task: Task, budget: Budget, times: Times, common: bool, average: bool, forms: Any) -> Audit:
    dwell, rate = list(times.values()), task.plant.rate
    argument = None if forms is None else examine(task.plant, forms, dwell)
    ledger = Ledger(task.plant, budget)
    with searching(ledger, budget):
        modes = settle_modes(task, ledger, budget)
        if modes and average:
            decide_average(task, modes, ledger, budget, dwell, common)
        elif modes:
            decide_minimum(task, modes, ledger, budget, dwell, argument)
    sealed = ledger.seal()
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
        findings=(*findings, *(f"Note: {note}" for note in ledger.notes)),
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
        stays = facts.witness.stays or ()
        mean = wording.short(sum((Fraction(time) for _, time in stays), Fraction(0)) / len(stays), up=False, digits=6)
        return [
            wording.headline(facts)
            if facts.unstable_mode
            else wording.signal(facts.witness) + f", and its mean stay is {mean}" * average,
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
