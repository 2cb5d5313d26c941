"""Long numbers are shown short, and on the side that keeps the sentence true."""

from fractions import Fraction

import pytest
from forging import (
    GRAPH,
    MINIMUM,
    RATIO,
    TRACE,
    basis,
    certificate,
    edited,
    growing,
    growth_rate,
    minimum,
    path_trees,
    periodic,
    plan,
    second,
    verify,
)
from hypothesis import given, settings
from hypothesis import strategies as st

from certdwell.checker import words

TAIL = "0" * 900 + "1"


def value(text):
    first, *rest = text.split(" ")
    return Fraction(first) + Fraction("".join(rest) or 0)


@settings(derandomize=True, deadline=None)
@given(st.integers(-(10**60), 10**60), st.integers(1, 10**90), st.sampled_from([0, 1]))
def test_a_bound_is_short_outward_and_tight(above, below, near):
    x = near + Fraction(above, below)
    low, high = (words.bound(str(x), up) for up in (False, True))
    assert value(low) <= x <= value(high) and max(len(low), len(high)) < 30
    assert value(high) - value(low) <= min(abs(x), abs(x - 1) * 10**9) / 10**12
    assert (value(high) < 1) == (x < 1) and (value(low) > 1) == (x > 1)


@pytest.mark.parametrize(
    ("document", "shown"),
    [
        (edited(RATIO, "claims.0.lower", "6.5" + TAIL, "claims.0.upper", "7." + TAIL), "from 6.5 to 7.00000000000001,"),
        (edited(MINIMUM, "claims.0.decay.overshoot", "5." + TAIL), "<= 5.00000000000001 * 0.99^t"),
        (edited(MINIMUM, "claims.0.decay.rate", "0." + "9" * 900), "<= 5 * (1 - 1e-900)^t"),
        (edited(TRACE, "claims.0.growth", "1." + TAIL), "grows at least 1 + 1e-901 times"),
        (
            edited(
                GRAPH,
                "graph.arcs.0.2",
                "5." + TAIL,
                "claims.0.value",
                f"{6 * 10**901 + 1}/{3 * 10**901}",
                "claims.0.proof.potentials.0",
                str(3 * 10**901 + 1),
            ),
            "is from 2 to 2.00000000000001,",
        ),
    ],
)
def test_no_statement_is_long(document, shown):
    sentence = verify(document)[1]
    assert shown in sentence and len(sentence) < 200


def long(text):
    """A hair more, so that it is shown as it stands if it is rounded down, and else ends in ...01."""
    return text + TAIL


def flow(claim, entry="-1", **keys):
    return second(certificate({"a": entry}, claim, time="continuous"), **keys)


EULER = path_trees({"a": plan("0.1", "euler")}, [0], [[basis("2")]], [[[1]]])
JUMP = {"resets": {"a->a": [["0"]]}}
DECAY = {"overshoot": "5", "rate": long("0.5")}
EULER_AND_JUMP = edited(EULER, "trees.0.0", [1, 1])
LONGEST = {"kind": "longest-stay", "mode": "a", "longest": long("3."), "decay": DECAY, "proof": EULER_AND_JUMP}
AVERAGE = {
    "kind": "average-dwell-time",
    "average_dwell_time": long("3."),
    "rate": long("0.9"),
    "envelope": {"overshoot": long("5."), "rate": long("0.5"), "price": {"a": long("2.")}},
    "proof": EULER_AND_JUMP,
}
STAYS = [["a", long("2.")], ["b", long("4.")]]


@pytest.mark.parametrize(
    ("document", "sentence"),
    [
        (
            flow(minimum(long("3."), EULER, rate=long("0.5"))),
            "Minimum dwell time 3.00000000000001 is enough: "
            "every admissible signal is stable, with |x(t)| <= 5 * 0.500000000000001^t * |x(0)|.",
        ),
        (
            flow(growth_rate(long("2."), EULER, {"a": long("3.")})),
            "The worst growth rate is at most 2.00000000000001: every signal with minimum dwell time "
            "a = 3.00000000000001 has |x(t)| <= 5 * 2.00000000000001^t * |x(0)|.",
        ),
        (
            flow(LONGEST, **JUMP),
            "Stays in mode a of up to 3 are safe: "
            "every admissible signal is stable, with |x(t)| <= 5 * 0.500000000000001^t * |x(0)|.",
        ),
        (
            flow(AVERAGE, **JUMP),
            "Average dwell time 3.00000000000001 is enough: every admissible signal decays at least like "
            "0.900000000000001^t. Every signal has |x(t)| <= 5.00000000000001 * 2.00000000000001^(switches out of a) "
            "* 0.500000000000001^t * |x(0)|.",
        ),
        (
            periodic({"a": "1", "b": "1"}, STAYS, long("7."), long("0.5"), time="continuous"),
            "Minimum dwell time 2 is not enough for decay rate 0.5, and nor is average dwell time 3: "
            "repeating a for about 2, b for about 4 grows at least 7 times per period against 0.5^t.",
        ),
        (
            second(
                certificate(
                    {"a": "1", "b": "1"},
                    growing(STAYS, growth=long("7."), rate=long("0.5"), unbounded="b"),
                    time="continuous",
                )
            ),
            "A signal has a growth rate of at least 0.5: repeating a for about 2, b for about 4 grows at least 7 times "
            "per period against 0.5^t. Its stays last at least 2, at least 3 on average and at most 4.00000000000001 "
            "in mode b.",
        ),
    ],
)
def test_each_number_of_a_statement_is_rounded_to_its_safe_side(document, sentence):
    assert verify(document)[1] == sentence
