"""One long number may be divided by again and again, and each quotient costs a greatest common divisor."""

from contextlib import suppress
from string import ascii_letters

import pytest
from costly import long_fraction, paths
from forging import basis, certificate, edited, growing, growth_rate, minimum, path_trees, plan, polytope, second

from certdwell import checker
from certdwell.checker import Malformed, work

LONG = f"1.{7**4700}"
LONG_BITS = 13_000
VERTICES = 100


def gauges(modes="ab", count=50):
    """Each class has a pause in each mode, with a swelling of 144,000 bits."""
    plans = dict.fromkeys(modes, plan("1", legs=["1"] * (count - 1), growth="99999"))
    proof = path_trees(plans, list(range(count)) * len(modes), [[basis()]] * count, [])
    claim = growth_rate("1", proof, "1", LONG)
    return second(certificate(dict.fromkeys(modes, "0"), claim, edges=[], time="continuous"))


def prices(modes="abcde", count=5):
    """Each state has a move to each other mode, which pays the price."""
    plans = dict.fromkeys(modes, plan(legs=[1] * (count - 1)))
    states = count * len(modes)
    claim = {
        "kind": "average-dwell-time",
        "average_dwell_time": "1",
        "rate": "0.5",
        "envelope": {"overshoot": "2", "rate": "0.5", "price": LONG},
        "proof": path_trees(plans, list(range(states)), [[basis()]] * states, []),
    }
    return second(certificate(dict.fromkeys(modes, "0"), claim))


def about_a_polytope(claim):
    return edited(second(certificate({"a": "0"}, claim)), "problem.modes.a", polytope(*["2"] * VERTICES))


def corners():
    proof = path_trees({"a": plan(cover="corners")}, [0], [[basis("2")]], [[[1] * VERTICES]])
    return about_a_polytope(growth_rate("2" + LONG[1:], proof))


def members():
    pieces = [[k, 1] for k in range(VERTICES)]
    return about_a_polytope(growing([["a", pieces]], closing="stay", rate=LONG))


def units(count=6):
    """Many lists of parts name the same points, in a range whose length is a long fraction."""
    how = plan(None, "none", legs=map(long_fraction, range(count)), growth="0")
    cuts = [[2, k, k] for k in range(200)] + [[1, k] for k in range(200)]
    trees = [[n, *parts, *[1] * (2 * n + 1)] for n, *parts in cuts]
    classes = [[basis("2")]] * count + [[basis("2")] * len(trees)]
    proof = path_trees(
        {"a": how}, list(range(count + 1)), classes, [[[1]]] * (count - 1) + [[[1, 0, 1, 1, 1, 1]], trees]
    )
    return paths(("-1",), proof, time="continuous", resets={"a->a": [["0"]]}, stays={"a": ["6", "7"]})


def overshoots(count=100):
    names = [first + last for first in ascii_letters for last in ascii_letters][:count]
    table = {"precision": 32, "bases": dict.fromkeys(names, basis()), "losses": dict.fromkeys(names, "1"), "gains": []}
    proof = {"rule": "potentials", "weights": 0, "potentials": dict.fromkeys(names, "-1")}
    return certificate(dict.fromkeys(names, "0"), minimum(1, proof, "3" + LONG[1:]), [table], edges=[])


@pytest.mark.parametrize(
    ("build", "quotients", "bits"),
    [
        (gauges, 100, 144_000),
        (prices, 100, LONG_BITS),
        (corners, VERTICES, LONG_BITS),
        (members, VERTICES, LONG_BITS),
        (units, 400, 39_000),
        (overshoots, 100, LONG_BITS),
    ],
)
def test_each_quotient_is_paid_for(build, quotients, bits):
    # Two of the proofs have no trees, which is noticed only after the quotients are taken.
    with work.metered(work.Meter(0, 10, None)) as meter, suppress(Malformed):
        checker.check_document(build(), meter)
    assert meter.spent >= quotients * work.fraction(bits)
