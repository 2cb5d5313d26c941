"""Modes that stand still, stays that take no time, and systems in which no mode can be held."""

from fractions import Fraction

import certdwell

AT_REST = [[0, 0], [0, 0]]
SPIRAL = [[-1, 2], [-2, -1]]


def test_a_zero_generator_is_held_for_a_while():
    problem = {
        "time": "continuous",
        "modes": {"rest": AT_REST, "run": SPIRAL},
        "stays": {"rest": [3, 4], "run": [1, 2]},
    }
    result = certdwell.certify(problem)
    assert result and not any("refused" in note for note in result.notes)


def test_the_rate_of_a_mode_at_rest_is_its_resets():
    found = certdwell.rate({"modes": [[[1]]], "resets": {"A1->A1": [["-1.7"]]}})
    assert found.closed and found.lower <= Fraction("1.7") <= found.upper


def test_expanding_resets_in_no_time_have_no_rate():
    found = certdwell.rate({"time": "continuous", "modes": [[[-1]]], "resets": {"A1->A1": [[2]]}})
    assert found.stable is False and found.upper is None and found.lower > 10**100


def test_an_average_is_audited_when_every_mode_must_be_left():
    def verdict(jump):
        problem = {"modes": [[[2]]], "stays": {"A1": [2, 4]}, "resets": {"A1->A1": [[jump]]}}
        return certdwell.audit(problem, average_dwell_time=1).verdict

    assert (verdict("1/20"), verdict("1/10")) == ("confirmed", "refuted")


def test_a_mode_that_must_be_left_may_be_on_the_very_edge():
    modes = {"calm": [["0.5", 0], [0, "0.5"]], "turning": [[-1, "1 +- 0.01"], [-1, 0]]}
    assert certdwell.certify({"modes": modes, "stays": {"turning": [3, 3]}}).dwell_time == 1


def test_some_stay_is_proved_safe_if_only_the_endless_one_is_not():
    found = certdwell.longest({"modes": {"miss": [[2, 1], [0, 1]], "deadbeat": AT_REST}}, "miss")
    assert found.longest_stay > 10 and found.upper_bound is None and not found.every_length_safe
