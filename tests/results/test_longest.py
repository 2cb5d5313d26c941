from decimal import Decimal

import pytest
from forging import growing
from scalars import checked, free_proof, in_json, longest_stay

from certdwell.results import wording
from certdwell.results.longest import longest_outcome, read_longest
from certdwell.results.outcome import Outcome

RECOVERY = {"stays": {"a": [4, None]}}


def test_the_bracket_closes_one_step_below_the_witness():
    found = checked([longest_stay(2), growing([["a", 4], ["f", 3]], growth="1.5", unbounded="f")], **RECOVERY)
    keys = ("mode", "longest_stay", "upper_bound", "optimal", "every_length_safe", "no_length_safe", "dwell_time")
    assert [in_json(found)[key] for key in keys] == ["f", 2, 2, True, False, False, None]
    assert wording.headline(read_longest(found.document, "f")) == "Longest safe stay in f: 2 steps (optimal)"


def test_in_continuous_time_the_witness_itself_is_the_upper_bound():
    signal = growing([["a", "1"], ["f", "0.3"], ["a", "1"], ["f", "1.75"]], unbounded="f")
    found = checked([signal], {"a": "-1", "f": "1"}, time="continuous")
    assert (found.longest_stay, found.upper_bound, found.optimal) == (None, Decimal("1.75"), False)
    assert longest_outcome(found) is Outcome.UNDECIDED


def test_every_length_is_safe():
    found = checked([longest_stay(None, free_proof())], {"a": "1/2", "f": "1/4"})
    assert (found.every_length_safe, found.longest_stay, found.optimal) == (True, None, True)
    assert longest_outcome(found) is Outcome.PROVED
    assert "every length is safe" in wording.headline(read_longest(found.document, "f"))


@pytest.mark.parametrize(
    ("signal", "keys", "reason"),
    [
        (growing([["a", 1], ["f", 1]], unbounded="f"), {}, "only the shortest stays"),
        (growing([["a", 4], ["f", 3]], unbounded="f"), {"stays": {"f": [3, 5]}}, "only the shortest stays"),
        (growing([["g", 1]], closing="stay"), {}, "avoids it"),
    ],
)
def test_no_length_is_safe(signal, keys, reason):
    facts = read_longest(checked([signal], {"a": "1/2", "f": "3", "g": "2"}, **keys).document, "f")
    assert (longest_outcome(facts), facts.upper_bound) == (Outcome.DISPROVED, None)
    assert reason in wording.headline(facts)


@pytest.mark.parametrize(
    "signal",
    [
        growing([["f", 1]], closing="stay", unbounded="f"),  # says only that some end is needed
        growing([["a", 4], ["f", 1]], rate="0.7", unbounded="f"),  # decays
        growing([["a", 4], ["g", 9], ["f", 1]], unbounded="g"),  # overstays another window
    ],
)
def test_a_signal_that_bounds_no_length(signal):
    found = checked([signal], {"a": "1/2", "f": "3", "g": "2"}, stays={"g": [1, 1]})
    facts = read_longest(found.document, "f")
    assert (facts.upper_bound, facts.no_length_safe) == (None, False)


def test_the_stay_that_is_called_unsafe_is_no_shorter_than_the_witness():
    signal = growing([["a", "1"], ["f", "1/3"]], unbounded="f")
    found = checked([signal], {"a": "1", "f": "1"}, time="continuous")
    assert "3334 is not" in wording.details(read_longest(found.document, "f"))[0]
