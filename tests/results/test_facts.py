from decimal import Decimal
from fractions import Fraction

import forging
from forging import basis, growing, plan
from scalars import DECAY, FOUR_IS_ENOUGH, THREE_IS_NOT, checked, free_proof, in_json

from certdwell.results import wording
from certdwell.results.facts import Facts, read_facts
from certdwell.results.quantities import Bounds
from certdwell.results.wording import dwell

FAULT = {"stays": {"f": [1, 2]}}


def text(facts):
    return "\n".join([wording.headline(facts), *wording.details(facts)])


def test_with_windows_the_bounds_concern_the_other_modes():
    found = checked([FOUR_IS_ENOUGH, THREE_IS_NOT], **FAULT)
    assert (found.dwell_time, found.lower_bound, found.optimal, found.no_dwell_time) == (4, 4, True, False)
    assert "3 is not      a×3 → f×2 grows 1.1 times per period" in text(found)
    assert "Windows: f 1 to 2 steps; the dwell time concerns a" in text(found)


def test_a_signal_of_windowed_modes_alone_leaves_no_dwell_time():
    modes = {"a": "1/2", "f": "3", "g": "1/2"}
    found = checked([growing([["f", 1], ["g", 1]], growth="1.4")], modes, stays={"f": [1, 2], "g": [1, 4]})
    assert (found.no_dwell_time, found.unstable_mode, found.lower_bound) == (True, None, None)
    assert text(found).startswith("No dwell time exists: a signal that uses only modes with a window")
    assert found.average_lower_bound == 1  # a longer average may still be enough


def test_a_self_switch_is_no_unstable_mode():
    found = checked([growing([["a", 2]], growth="1.2")], {"a": "1/2"}, resets={"a->a": [["5"]]})
    assert (found.no_dwell_time, found.lower_bound) == (False, 3)
    held = checked([growing([["f", 1]], growth="2", closing="stay")])
    assert (held.no_dwell_time, held.unstable_mode, held.average_lower_bound) == (True, "f", None)


def test_an_automaton_is_stable_or_has_no_dwell_time():
    ring = [["p", "a", "q"], ["q", "f", "p"]]
    found = checked([growing([["a", 1], ["f", 1]], growth="1.4", state=0)], automaton=ring)
    assert text(found).startswith("No dwell time exists: a signal that the automaton allows is not stable")
    plans = {"a": plan(growth="0"), "f": plan(growth="1.1")}
    proof = forging.path_trees(plans, [0, 1], [[basis("7")], [basis("4")]], [[[1]], [[1]]])
    claim = {"kind": "minimum-dwell-time", "dwell_time": 1, "decay": DECAY, "proof": proof}
    stable = checked([claim], {"a": "1/2", "f": "3/2"}, automaton=ring)
    assert (stable.dwell_time, stable.optimal, stable.average_dwell_time) == (1, True, None)


def test_where_every_mode_has_a_window_the_least_dwell_time_is_optimal():
    found = checked([FOUR_IS_ENOUGH], stays={"a": [4, None], "f": [1, 2]})
    assert (found.dwell_time, found.optimal, found.average_dwell_time) == (1, True, 0)


def test_free_switching_in_continuous_time_is_optimal():
    plans = {name: plan(step="0.5", tail="euler", growth="0") for name in "ab"}
    proof = forging.path_trees(plans, [0, 0], [[basis("2")]], [[[1, 1]]])
    claim = {"kind": "minimum-dwell-time", "dwell_time": "0", "decay": DECAY, "proof": proof}
    found = in_json(checked([claim], {"a": "-1", "b": "-1/2"}, time="continuous"))
    assert [found[key] for key in ("dwell_time", "optimal", "average_dwell_time")] == ["0", True, "0"]
    assert found["average_envelope"] == {**DECAY, "price": "1"}


def test_the_average_has_both_ends_and_its_envelope():
    resets = {"a->a": [["8"]]}  # three steps undo one jump
    proof = forging.path_trees({"a": plan(growth="0")}, [0], [[basis("2")]], [[[1, 1]]])
    envelope = {"overshoot": "3", "rate": "0.501", "price": "8"}
    upper = {"kind": "average-dwell-time", "average_dwell_time": "3.02", "rate": "0.9999", "envelope": envelope}
    bursts = growing((100, [["a", 1]]), [["a", 202]], growth="1.5")
    found = checked([upper | {"proof": proof}, bursts], {"a": "1/2"}, resets=resets)
    assert (found.average_lower_bound, found.average_dwell_time) == (Decimal("2.990099"), Decimal("3.02"))
    assert found.lower_bound == 2
    assert dwell.average_headline(found, Fraction(1, 50)).endswith("more than 2.990099 (closed to 2 %)")
    assert "closed" not in dwell.average_headline(found, Fraction(1, 100))
    assert dwell.average_details(found)[:2] == [
        "  3.02 is enough    every admissible signal has ‖x(t)‖ ≤ 3 · 8^switches · 0.501^t · ‖x(0)‖",
        "  2.990099 is not   (a×1)×100 → a×202 grows 1.5 times per period",
    ]


def test_an_envelope_by_mode_names_each_factor():
    envelope = {"overshoot": "3", "rate": {"a": "0.6", "f": "0.3"}, "price": {"a": "2", "f": "1"}}
    claim = {"kind": "average-dwell-time", "average_dwell_time": {"a": "2", "f": "0"}, "rate": "0.99"}
    found = checked([claim | {"envelope": envelope, "proof": free_proof()}], {"a": "1/2", "f": "1/4"})
    assert "2^(switches out of a) · 1^(switches out of f) · 0.6^(time in a) · 0.3^(time in f)" in text(found)
    assert (found.average_dwell_time, found.average_envelope) == (None, None)


def test_a_signal_that_only_decays_slowly_refutes_no_stability():
    slow = checked([growing([["a", 4], ["f", 1]], rate="0.7", growth="1.1")], **FAULT)
    assert (slow.rate, slow.lower_bound) == (Decimal("0.7"), 5)
    assert read_facts(slow.document, rate=Fraction(1)).lower_bound == 1
    assert read_facts(slow.document, rate=Fraction(3, 4)).witness is None
    level = checked([growing([["a", 4], ["f", 1]], rate="0.7")], **FAULT)
    assert read_facts(level.document, rate=Fraction(7, 10)).witness is None


def test_a_signal_that_overstays_a_window_refutes_no_dwell_time():
    found = checked([growing([["a", 7], ["f", 5]], growth="1.5", unbounded="f")], **FAULT)
    assert (found.lower_bound, read_facts(found.document).lower_bound) == (None, 1)


def test_a_sampled_plants_times_are_rounded_outward_in_seconds():
    claim = growing([["a", 2]], growth="1.1")
    found = checked([claim], {"a": "-1"}, sample_time="1/3", resets={"a->a": [["3"]]})
    assert found.in_seconds == {"lower_bound": 1, "average_lower_bound": Decimal("0.666666666666")}
    assert "In seconds: lower bound 1 s" in text(found)
    assert checked([THREE_IS_NOT], **FAULT).in_seconds is None


def test_a_large_cycle_ratio_is_shown_with_all_its_whole_digits():
    ratio = Bounds(Decimal("14508657731.2701"), Decimal("14508657731.2702"))
    assert "cycle ratio 14508657731.2…" in wording.details(Facts(cycle_ratio=ratio, critical_cycle=("A1", "A2")))[-1]
