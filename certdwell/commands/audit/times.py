"""A claimed dwell time, minimum or average: decide it and explain the verdict."""

from dataclasses import replace
from fractions import Fraction

from ...jordan.modes import Modes
from ...methods.deciding import claim_with_norms, decide_average, decide_minimum
from ...methods.settling import settle_modes
from ...methods.task import Dwell, Task
from ...numerics import decimals
from ...readers.dwell_times import DwellTimes
from ...results import wording
from ...results.answers import UNCHECKED
from ...results.encoding import Json
from ...results.facts import read_envelope, read_facts
from ...results.quantities import read_decay
from ...results.witness import Signal
from ..proving import Proof, Prover
from .answer import Audit
from .lyapunov import Argument
from .verdict import average_evidence, minimum_evidence, verdict_of

MAX_SHOWN_FAILURES = 10
MEAN_STAY_DIGITS = 6


def audit_minimum(task: Task, times: DwellTimes, argument: Argument | None, time_limit: float | None) -> Audit:
    prover = Prover(task.plant, time_limit)
    with prover.searching():
        if modes := settle_modes(task, prover.ledger, prover.budget):
            dwell = times.shortest_stays()
            if argument is None or not _claim_from(argument, modes, dwell, prover):
                decide_minimum(task, modes, prover.ledger, prover.budget, dwell)
    proof = prover.seal()
    evidence = minimum_evidence(proof.document, times, task.plant.rate)
    found = _judged(f"minimum dwell time {times}", evidence, proof, task.plant.rate, average=False)
    return _with_notes(found if argument is None else _with_argument(found, argument), proof)


def audit_average(task: Task, times: DwellTimes, time_limit: float | None) -> Audit:
    prover = Prover(task.plant, time_limit)
    with prover.searching():
        if modes := settle_modes(task, prover.ledger, prover.budget):
            averages = list(times.by_mode.values())
            decide_average(task, modes, prover.ledger, prover.budget, averages, times.common is not None)
    proof = prover.seal()
    evidence = average_evidence(proof.document, times, task.plant.rate)
    return _with_notes(_judged(f"average dwell time {times}", evidence, proof, task.plant.rate, average=True), proof)


def _claim_from(argument: Argument, modes: Modes, dwell: Dwell, prover: Prover) -> bool:
    """Whether the matrices given prove the claim, with no search."""
    bases = argument.bases()
    if bases is None:
        return False
    return claim_with_norms(modes, bases, argument.source_first, dwell, prover.ledger, prover.budget)


def _judged(subject: str, evidence: Json | Signal | None, proof: Proof, rate: Fraction, average: bool) -> Audit:
    facts = read_facts(proof.document, rate=rate)
    goal = "" if rate == 1 else f" for decay rate {decimals.text(rate)}"
    found = Audit(
        verdict=verdict_of(evidence),
        claim=f"{subject} is enough{goal}",
        unstable_mode=facts.unstable_mode,
        certificate=None if evidence is None else proof.certificate,
    )
    if isinstance(evidence, Signal):
        witness = evidence.witness()
        growth = wording.signal(witness)
        if average and evidence.switches:
            growth += f", and its mean stay is {wording.short(evidence.mean_stay(), up=False, digits=MEAN_STAY_DIGITS)}"
        hopeless = facts.unstable_mode is not None if average else facts.no_dwell_time
        findings = [wording.headline(facts), growth] if hopeless else [growth]
        return replace(found, witness=witness, findings=(*findings, *wording.member(witness)))
    if evidence is not None and "decay" in evidence:
        decay = read_decay(evidence["decay"])
        return replace(found, decay=decay, findings=(wording.envelope(decay),))
    findings = []
    if evidence is None:
        findings.append("neither a proof nor a counterexample was found; a longer time limit searches further")
    elif envelope := read_envelope(evidence, facts.rules):
        found = replace(found, average_envelope=envelope)
        findings.append(wording.envelope(envelope))
    if facts.average_dwell_time is not None:
        findings.append(f"average dwell time {wording.number(facts.average_dwell_time)} is proved to be enough")
    return replace(found, findings=tuple(findings))


def _with_argument(found: Audit, argument: Argument) -> Audit:
    count = len(argument.failures)
    if count:
        judgement = f"The argument is flawed: {count} of the inequalities {'fails' if count == 1 else 'fail'}"
        if found.verdict == "confirmed":
            judgement += ", although the claim is true"
    else:
        judgement = "The argument is sound: the matrices satisfy the inequalities"
    points = [*argument.failures[:MAX_SHOWN_FAILURES], *argument.remarks, f"this test of the matrices is {UNCHECKED}"]
    return replace(
        found,
        findings=(*found.findings, judgement, *(f"  {point}" for point in points)),
        argument="flawed" if count else "sound",
        failures=tuple(argument.failures),
        unchecked=("argument", "failures"),
    )


def _with_notes(found: Audit, proof: Proof) -> Audit:
    return replace(found, findings=(*found.findings, *(f"Note: {note}" for note in proof.notes)))
