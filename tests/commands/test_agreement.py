"""Answers about related questions must fit together."""

import copy
from decimal import Decimal

import pytest
from drawing import drawn
from simulating import assert_envelope_holds, assert_witness_grows, is_continuous

import certdwell

WORK = 1.0
GAP = "2%"


@pytest.fixture(autouse=True)
def little_effort(monkeypatch):
    monkeypatch.setattr("certdwell.search.budget.DEFAULT_WORK", WORK)


@pytest.mark.parametrize(
    ("kind", "rate"),
    [(kind, None) for kind in ("digraph", "continuous", "sampled", "fault", "impulses", "boxes", "polytopes")]
    + [(kind, "0.95") for kind in ("digraph", "continuous", "resets")],
)
def test_an_audit_confirms_the_dwell_time_and_refutes_less_than_the_lower_bound(kind, rate):
    problem = drawn(kind, 6)
    result = certdwell.certify(problem, rate=rate, gap=GAP)
    confirmed = certdwell.audit(problem, result.dwell_time, rate=rate)
    assert confirmed.verdict == "confirmed"
    assert_envelope_holds(problem, confirmed.decay, result.dwell_time)
    too_short = result.lower_bound if is_continuous(problem) else result.lower_bound - 1
    refuted = certdwell.audit(problem, too_short, rate=rate)
    assert refuted.verdict == "refuted"
    assert_witness_grows(problem, refuted.witness, too_short, rate or 1)


@pytest.mark.parametrize(("kind", "rate"), [("discrete", None), ("digraph", "0.95"), ("continuous", None)])
def test_an_audit_agrees_on_both_sides_of_an_average(kind, rate):
    problem = drawn(kind, 6)
    result = certdwell.certify(problem, average=True, rate=rate, gap="5%")
    enough, too_short = result.average_dwell_time * Decimal("1.01"), result.average_lower_bound * Decimal("0.99")
    confirmed = certdwell.audit(problem, average_dwell_time=enough, rate=rate)
    assert confirmed.verdict == "confirmed"
    if confirmed.average_envelope is not None:  # a proof by potentials need not state one
        assert_envelope_holds(problem, confirmed.average_envelope)
    refuted = certdwell.audit(problem, average_dwell_time=too_short, rate=rate)
    assert refuted.verdict == "refuted"
    assert_witness_grows(problem, refuted.witness, rate=rate or 1)


@pytest.mark.parametrize("kind", ["digraph", "continuous", "resets"])
def test_an_audit_confirms_the_times_by_mode(kind):
    problem = drawn(kind, 6)
    result = certdwell.certify(problem, mode_dependent=True, gap=GAP)
    assert certdwell.audit(problem, result.dwell_times).verdict == "confirmed"
    assert certdwell.audit(problem, average_dwell_time=result.average_dwell_times).verdict == "confirmed"


@pytest.mark.parametrize("kind", ["digraph", "resets"])
def test_an_audit_refutes_one_step_less_in_any_mode(kind):
    problem = drawn(kind, 6)
    times = certdwell.certify(problem, mode_dependent=True).dwell_times
    shorter = [{**times, mode: time - 1} for mode, time in times.items() if time > 1]
    assert {certdwell.audit(problem, each).verdict for each in shorter} == {"refuted"}


@pytest.mark.parametrize("kind", ["discrete", "fault", "resets"])
def test_the_rate_passes_1_at_the_dwell_time(kind):
    problem = drawn(kind, 6)
    dwell_time = certdwell.certify(problem).dwell_time
    assert certdwell.rate(problem, dwell_time, gap=GAP).lower < 1
    assert certdwell.rate(problem, dwell_time - 1, gap=GAP).upper >= 1


def wider(problem):
    """The same problem with more admissible signals or matrices."""
    problem = copy.deepcopy(problem)
    if "constraint" in problem:
        problem["constraint"]["in_any"] -= 1
    elif "stays" in problem:
        least, most = problem["stays"]["fault"]
        problem["stays"]["fault"] = [least // 2, most * 2]
    elif isinstance(problem["modes"]["a"], dict):
        vertices = problem["modes"]["a"]["vertices"]
        vertices.append([[1.05 * entry for entry in row] for row in vertices[0]])
    else:
        rows = problem["modes"]["a"]
        problem["modes"]["a"] = [[f"{str(entry).split()[0]} +- 0.03" for entry in row] for row in rows]
    return problem


@pytest.mark.parametrize("kind", ["fault", "continuous_fault", "boxes", "polytopes", "constraint"])
def test_a_wider_problem_is_never_better(kind):
    narrow = drawn(kind, 7)
    wide = wider(narrow)
    assert certdwell.rate(narrow, 1, gap=GAP).lower <= certdwell.rate(wide, 1, gap=GAP).upper
    result = certdwell.certify(wide, gap=GAP)
    assert result.no_dwell_time or certdwell.certify(narrow, gap=GAP).lower_bound <= result.dwell_time
