"""What the checker did not replay is marked so, in the text and in the JSON."""

import pytest
from samples import EXAMPLES, SHEARS, example

import certdwell
from certdwell.results.answers import UNCHECKED

RING = example("example1-ring.json")
FORMS = [[[1]], [[1]]]


@pytest.mark.parametrize(
    ("command", "problem", "options", "keys"),
    [
        ("certify", SHEARS, {}, ["jordan_blocks", "epsilon"]),
        ("certify", SHEARS, {"method": "jordan"}, ["epsilon"]),
        ("certify", RING, {"method": "jordan"}, []),
        ("audit", RING, {"dwell_time": 4}, []),
        ("audit", RING, {"signal": ["A0"]}, ["verdict", "violation"]),
        ("audit", [[[0.5]], [[0.5]]], {"dwell_time": 1, "lyapunov": FORMS}, ["argument", "failures"]),
        ("cycles", EXAMPLES / "graph.d", {}, []),
        ("cycles", EXAMPLES / "graph.d", {"top": 2}, ["cycles"]),
        ("cycles", RING, {"mean": True}, ["ratio", "cycle", "cycles", "switches.gain.lower", "switches.loss.upper"]),
    ],
)
def test_the_keys_are_named(command, problem, options, keys):
    found = getattr(certdwell, command)(problem, **options)
    assert found.to_json()["unchecked"] == keys
    assert (UNCHECKED in str(found)) == bool(keys)


def test_check_gives_only_the_blocks_that_it_has_proved():
    assert certdwell.check(certdwell.certify(SHEARS)).jordan_blocks is None
    for found in (certdwell.certify(SHEARS, "jordan"), certdwell.cycles(SHEARS)):
        assert certdwell.check(found).to_json()["jordan_blocks"] == {"A1": [2], "A2": [1, 1]}
    assert certdwell.check(certdwell.audit(RING, cycle_ratio="4.64")).exact_ratio


def test_the_worst_cycle_of_a_system_is_the_certificates_own():
    found = certdwell.cycles(EXAMPLES / "example1.json", top="all")
    replayed = certdwell.check(found)
    assert (found.ratio, set(found.cycle)) == (replayed.cycle_ratio.upper, set(replayed.critical_cycle))
    assert len({frozenset(row.arcs) for row in found.cycles}) == len(found.cycles) == 20
