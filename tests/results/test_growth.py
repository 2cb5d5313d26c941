from decimal import Decimal
from fractions import Fraction

import forging
from forging import growing, growth_rate
from scalars import UP_TO_TWO, checked, free_proof, in_json

from certdwell.results import wording
from certdwell.results.growth import read_growth
from certdwell.results.question import read_answer

AT_MOST = growth_rate("3.001", free_proof())
AT_LEAST = growing([["f", 1]], closing="stay", rate="2.999")


def test_check_gives_the_keys_of_rate_and_no_dwell_time():
    found = checked([AT_MOST, AT_LEAST])
    keys = ("lower", "upper", "stable", "at_dwell_time", "dwell_time", "lower_bound")
    assert [in_json(found)[key] for key in keys] == ["2.999", "3.001", False, 1, None, None]
    facts = read_answer(found.document)
    assert (
        wording.headline(facts, Fraction(1, 1000)) == "Growth rate: from 2.999 to 3.001 (closed to 0.1 %); not stable"
    )
    assert "  at least 2.999   f×1 grows at least like 2.999^t" in wording.details(facts)


def test_with_no_signal_the_lower_end_is_zero_and_stability_is_open():
    found = checked([AT_MOST])
    assert (found.lower, found.stable, found.witness) == (0, None, None)


def test_a_periodic_signal_gives_the_lower_end_one():
    (signal,) = forging.periodic({"a": "1/2", "f": "3"}, [["a", 1], ["f", 1]], growth="1.4")["claims"]
    assert (checked([AT_MOST, signal]).lower, checked([AT_MOST, signal]).stable) == (1, False)


def test_only_claims_about_the_dwell_time_in_hand_count():
    claims = [growth_rate("0.99", UP_TO_TWO, dwell=4, overshoot="1000"), growing([["a", 3], ["f", 2]], rate="1.02")]
    found = checked(claims, stays={"f": [1, 2]})
    assert (found.lower, found.upper, found.stable, found.at_dwell_time) == (0, Decimal("0.99"), True, 4)
    shorter = read_growth(found.document, 3)
    assert (shorter.lower, shorter.upper, shorter.stable) == (Decimal("1.02"), None, False)


def test_a_dwell_time_that_concerns_no_mode_is_not_reported():
    proof = forging.path_trees(
        dict.fromkeys("af", forging.plan(growth="1.1")), [0, 0], [[forging.basis("2")]], [[[1, 1, 1, 1]]]
    )
    claims = [growth_rate("3.001", proof, dwell=5), growing([["a", 1], ["f", 1]], rate="1.2")]
    found = checked(claims, stays={"a": [1, 2], "f": [1, 2]})
    assert (found.lower, found.at_dwell_time) == (Decimal("1.2"), 1)
    assert "dwell time" not in wording.details(read_answer(found.document))[-1]
