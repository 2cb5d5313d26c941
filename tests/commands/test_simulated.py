"""What each command proves, against signals that are simulated with no code of certdwell."""

from dataclasses import replace
from decimal import Decimal

import pytest
from drawing import KINDS, drawn
from simulating import assert_envelope_holds, assert_witness_grows, is_continuous, peak, stays_of

import certdwell

WORK = 0.6  # of a search, which may then leave its bracket open
GAP = "2%"


@pytest.fixture(autouse=True)
def little_effort(monkeypatch):
    monkeypatch.setattr("certdwell.search.budget.DEFAULT_WORK", WORK)


def assert_both_ends(problem, result, rate=1):
    assert result.dwell_time is not None or result.no_dwell_time
    if result.no_dwell_time:
        assert_witness_grows(problem, result.witness, 10**9, rate)
        return
    assert result.lower_bound <= result.dwell_time
    assert result.decay.rate <= Decimal(rate)
    assert_envelope_holds(problem, result.decay, result.dwell_times or result.dwell_time)
    if result.lower_bound > (0 if is_continuous(problem) else 1):
        too_short = result.lower_bound if is_continuous(problem) else result.lower_bound - 1
        assert_witness_grows(problem, result.witness, too_short, rate)


@pytest.mark.parametrize("kind", KINDS)
def test_a_dwell_time_is_enough_and_less_than_its_lower_bound_is_not(kind):
    problem = drawn(kind)
    assert_both_ends(problem, certdwell.certify(problem, gap=GAP))


@pytest.mark.parametrize("kind", ["discrete", "continuous", "fault", "impulses", "polytopes", "constraint"])
def test_a_required_rate_is_met(kind):
    problem = drawn(kind, 1)
    assert_both_ends(problem, certdwell.certify(problem, rate="0.95", gap=GAP), "0.95")


@pytest.mark.parametrize("kind", ["digraph", "continuous", "resets"])
def test_the_dwell_times_by_mode_are_enough_together(kind):
    problem = drawn(kind, 2)
    result = certdwell.certify(problem, mode_dependent=True, gap=GAP)
    assert set(result.dwell_times) == set(problem["modes"])
    assert_both_ends(problem, result)


@pytest.mark.parametrize("kind", KINDS)
def test_no_signal_outgrows_the_upper_rate_and_one_attains_the_lower(kind):
    problem = drawn(kind, 3)
    dwell_time = 0.4 if is_continuous(problem) else 1 if kind in ("automaton", "constraint") else 2
    result = certdwell.rate(problem, dwell_time, gap=GAP)
    assert 0 < result.lower <= result.upper == result.envelope.rate
    assert_envelope_holds(problem, result.envelope, dwell_time)
    assert_witness_grows(problem, result.witness, dwell_time, result.lower)


def with_fault_up_to(problem, longest):
    return {**problem, "stays": {**problem["stays"], "fault": [problem["stays"]["fault"][0], longest]}}


@pytest.mark.parametrize(("kind", "recovery"), [("fault", 9), ("continuous_fault", 3.5)])
def test_the_longest_stay_is_safe_and_more_than_its_upper_bound_is_not(kind, recovery):
    problem = drawn(kind)
    problem["stays"]["ok"] = [recovery, None]
    result = certdwell.longest(problem, "fault", gap=GAP)
    too_long = result.upper_bound if is_continuous(problem) else result.upper_bound + 1
    assert result.longest_stay < too_long and result.decay.rate <= 1
    assert_envelope_holds(with_fault_up_to(problem, result.longest_stay), result.decay)
    assert_witness_grows(with_fault_up_to(problem, too_long), result.witness)


def assert_pays_for_its_switches(envelope, averages):
    """At these mean stays, what the switches cost is lost again."""
    for mode, average in averages.items():
        price, rate = (own[mode] if hasattr(own, "keys") else own for own in (envelope.price, envelope.rate))
        assert price.ln() + average * rate.ln() <= 0


@pytest.mark.parametrize("kind", ["discrete", "continuous", "sampled", "digraph", "resets", "polytopes"])
def test_an_average_has_its_envelope_and_a_signal_with_the_lower_mean_stay(kind):
    problem = drawn(kind, 6)
    result = certdwell.certify(problem, average=True, gap="5%")
    assert 0 < result.average_lower_bound <= result.average_dwell_time
    assert_envelope_holds(problem, result.average_envelope)
    assert_pays_for_its_switches(result.average_envelope, dict.fromkeys(problem["modes"], result.average_dwell_time))
    assert_witness_grows(problem, result.average_witness)
    lengths = [length for _, length, _ in stays_of(result.average_witness)]
    assert sum(lengths) >= result.average_lower_bound * len(lengths)


@pytest.mark.parametrize("kind", ["digraph", "continuous"])
def test_the_averages_by_mode_have_their_envelope(kind):
    problem = drawn(kind, 6)
    result = certdwell.certify(problem, average=True, mode_dependent=True, gap="5%")
    assert set(result.average_dwell_times) == set(problem["modes"])
    assert_envelope_holds(problem, result.average_envelope_by_mode)
    assert_pays_for_its_switches(result.average_envelope_by_mode, result.average_dwell_times)


@pytest.mark.parametrize("kind", ["discrete", "continuous_fault", "impulses", "boxes", "constraint"])
def test_the_simulation_catches_an_envelope_that_is_too_low(kind):
    problem = drawn(kind, 3)
    result = certdwell.rate(problem, 1, gap=GAP)
    assert peak(problem, replace(result.envelope, rate=result.lower * Decimal("0.95")), 1) > 1
