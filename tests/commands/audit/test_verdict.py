from fractions import Fraction

import pytest
from forging import growing
from scalars import FOUR_IS_ENOUGH, THREE_IS_NOT, checked, free_proof

import certdwell
from certdwell.commands.audit.verdict import average_evidence, minimum_evidence, verdict_of
from certdwell.readers.dwell_times import read_average_dwell_times, read_dwell_times


def minimum(found, times, rate=1):
    system = certdwell.load(found.document["problem"])
    return verdict_of(minimum_evidence(found.document, read_dwell_times(system, times), Fraction(rate)))


def average(found, times):
    system = certdwell.load(found.document["problem"])
    return verdict_of(average_evidence(found.document, read_average_dwell_times(system, times), Fraction(1)))


def test_a_dwell_time_concerns_the_modes_without_a_window():
    found = checked([FOUR_IS_ENOUGH, THREE_IS_NOT], stays={"f": [1, 2]})
    assert [minimum(found, times) for times in (3, 4, "a=3", "a=9")] == ["refuted", "confirmed"] * 2
    assert minimum(found, 4, rate="0.9") == "undecided"
    with pytest.raises(certdwell.InputError, match="mode f has one"):
        minimum(found, "a=4,f=4")


def test_a_signal_that_decays_or_overstays_refutes_nothing():
    for signal in (growing([["a", 4], ["f", 1]], rate="0.7"), growing([["a", 4], ["f", 3]], unbounded="f")):
        found = checked([signal], stays={"f": [1, 2]})
        assert (minimum(found, 1), average(found, 1)) == ("undecided", "undecided")


def test_repeats_count_in_a_mean_stay():
    found = checked([growing((9, [["a", 1], ["f", 2]]), [["a", 11], ["f", 2]])], stays={"f": [1, 2]})
    verdicts = [average(found, times) for times in (2, "2.01", "a=2,f=2", "a=2.01,f=0")]
    assert verdicts == ["refuted", "undecided"] * 2


def test_a_common_average_proves_those_by_mode_but_not_the_reverse():
    def proved(times):
        envelope = {"overshoot": "3", "rate": "0.6", "price": "2"}
        claim = {"kind": "average-dwell-time", "average_dwell_time": times, "rate": "0.99", "envelope": envelope}
        return checked([claim | {"proof": free_proof()}], {"a": "1/2", "f": "1/4"})

    assert [average(proved("2"), times) for times in ("a=2,f=3", "a=1,f=3")] == ["confirmed", "undecided"]
    assert [average(proved({"a": "2", "f": "2"}), times) for times in ("a=2,f=3", 3)] == ["confirmed", "undecided"]
