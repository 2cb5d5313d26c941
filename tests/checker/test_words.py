"""Long numbers are shown short, and on the side that keeps the sentence true."""

from fractions import Fraction

import pytest
from forging import GRAPH, MINIMUM, RATIO, TRACE, edited, verify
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
