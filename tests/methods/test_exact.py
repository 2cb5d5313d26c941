import itertools
import json
from fractions import Fraction
from types import SimpleNamespace

import numpy as np
import pytest
import sympy
from hypothesis import given
from samples import SHEARS, example, product, radius, random_system

import certdwell
from certdwell.methods import exact, ledger
from certdwell.search import budget
from certdwell.testing import systems

SLOW = [[[0.999, 1], [0, 0.999]], [[0.999, 0], [1, 0.999]]]
# Gripenberg (1996): the joint spectral radius is in [0.6596789, 0.6596924].
GRIPENBERG = np.array([[[3, 0], [1, 3]], [[3, -3], [0, -1]]]) / 5


@given(systems(max_modes=3))
def test_the_bracket_is_true_and_no_method_beats_it(system):
    result = certdwell.certify(system)
    assert result.optimal == (result.lower_bound == result.dwell_time)
    assert all(
        result.dwell_time <= certdwell.certify(system, method).dwell_time for method in ("jordan", "morse", "lmi")
    )
    if result.lower_bound > 1:
        assert min(time for _, time in result.witness.stays) == result.lower_bound - 1
        assert radius(product(system, result.witness.stays)) >= float(result.witness.growth) * (1 - 1e-6)
    lengths = range(result.dwell_time, result.dwell_time + 5)
    for (i, j), a, b in itertools.product(system.edges, lengths, lengths):
        assert (j, i) not in system.edges or radius(product(system, [(i, a), (j, b)])) < 1


@pytest.mark.parametrize("seed", range(12))
def test_random_systems_are_closed(seed):
    assert certdwell.certify(random_system(seed, 2 + seed % 3, 2 + seed % 4)).optimal


@pytest.mark.parametrize("seed", range(4))
def test_morse_is_its_definition(seed):
    system = random_system(seed)
    expanding = [
        t for a in system.arrays().values() for t in range(200) if np.linalg.norm(np.linalg.matrix_power(a, t), 2) >= 1
    ]
    assert certdwell.certify(system, "morse").dwell_time == max(expanding) + 1


def test_either_side_of_a_published_boundary():
    stable, unstable = (
        certdwell.certify({"modes": GRIPENBERG * scale}) for scale in (0.999 / 0.6596924, 1.001 / 0.6596789)
    )
    assert (stable.dwell_time, unstable.lower_bound, unstable.optimal) == (1, 2, True)
    assert certdwell.certify({"modes": GRIPENBERG * 0.999 / 0.6596924}, "lmi").dwell_time == 2


def test_a_long_period():
    modes = np.array([[[1, 1], [0, 1]], [[0.065, 0], [0.065, 0.065]]])
    scale = (1 + 1e-7) / radius(np.linalg.matrix_power(modes[0], 39) @ modes[1]) ** (1 / 40)
    result = certdwell.certify({"modes": modes * scale})
    assert (result.optimal, result.witness.stays) == (True, (("A1", 39), ("A2", 1)))


def test_spectral_radius_exactly_one():
    result = certdwell.certify({"modes": [[[0, 1], [0, 0]], [[0, 0], [1, 0]]]})
    assert (result.dwell_time, result.optimal, result.witness.growth) == (2, True, 1)


def test_dwell_times_in_the_thousands():
    result = certdwell.certify({"modes": SLOW})
    assert (result.dwell_time, result.optimal) == (9115, True)
    assert len(result.certificate) < 5000
    assert certdwell.certify({"modes": SLOW}, "lmi").dwell_time == 9115
    assert radius(product(result.system, [("A1", 9114), ("A2", 9114)])) > 1


def test_badly_scaled_modes():
    scaled = [[[0.5, "2e9"], [0, 0.5]], [[0.5, 0], ["2e-9", 0.4]]]
    for method in ("lmi", "exact"):
        assert (
            certdwell.certify({"modes": scaled}, method).dwell_time
            == certdwell.certify({"modes": SHEARS}, method).dwell_time
        )


def test_a_rounded_jordan_block_gets_the_exact_ones_answer():
    change = sympy.Matrix([[1, 2, 0], [3, 1, 1], [1, 0, 7]])
    block = change * (sympy.eye(3) * sympy.Rational(9, 10) + sympy.Matrix(np.eye(3, k=1, dtype=int))) * change.inv()
    rounded = np.vectorize(lambda x: f"{float(x):.15g}")(block)
    true, near = (certdwell.certify({"modes": [a, a.T]}) for a in (block, rounded))
    assert (true.jordan_blocks["A1"], near.jordan_blocks["A1"]) == ((3,), (1, 1, 1))
    assert near.cycle_ratio.lower > 2 * true.cycle_ratio.upper
    assert (near.dwell_time, near.optimal) == (true.dwell_time, True)


def test_a_system_too_large_for_an_sdp_says_so(monkeypatch):
    monkeypatch.setattr(budget, "DEFAULT_WORK", 0.05)
    system = random_system(0, modes=3, size=20)
    result = certdwell.certify(system)
    assert "too large for an SDP" in result.notes[0]
    assert result.dwell_time <= certdwell.certify(system, "jordan").dwell_time


def test_the_same_input_gives_the_same_bytes():
    assert len({certdwell.certify(random_system(5, 4, 4)).certificate for _ in range(2)}) == 1


def test_an_interrupt_keeps_the_best_so_far(monkeypatch):
    def interrupt(*_):
        raise KeyboardInterrupt

    monkeypatch.setattr(exact, "rounds", interrupt)
    result = certdwell.certify(example("example1-ring.json"))
    assert (result.dwell_time, result.optimal) == (5, False)
    assert "interrupted" in result.notes[0]
    assert certdwell.check(result)


def test_a_deadline_ends_the_search_with_what_it_has(monkeypatch):
    now = [0.0]
    monkeypatch.setattr(budget, "time", SimpleNamespace(monotonic=lambda: now[0]))
    monkeypatch.delattr(budget.signal, "setitimer", raising=False)

    def progress(lower, upper):
        now[0] += 1000 * (upper is not None)

    result = certdwell.certify(example("example1-ring.json"), time_limit=100, progress=progress)
    assert (result.dwell_time, result.notes) == (5, ("stopped at the time limit",))


@pytest.mark.skipif(not hasattr(budget.signal, "setitimer"), reason="needs an alarm signal")
def test_the_alarm_stops_a_call_that_never_returns(monkeypatch):
    def endless(*_):
        while True:
            pass

    monkeypatch.setattr(exact, "run", endless)
    result = certdwell.certify({"modes": SHEARS}, time_limit=0.2)
    assert (result.dwell_time, result.notes) == (None, ("stopped at the time limit",))


def test_a_false_claim_of_the_search_is_never_reported(monkeypatch):
    def lie(question, *_):
        honest = question.ledger.entries["minimum"][-1]
        claim = {**json.loads(json.dumps(honest.claim)), "dwell_time": 2}
        question.ledger.offer("minimum", ledger.Entry(2, claim, honest.table, 0.0, Fraction(1)))
        raise KeyboardInterrupt

    monkeypatch.setattr(exact, "rounds", lie)
    result = certdwell.certify(example("example1-ring.json"))
    assert result.dwell_time == 5
    assert "the checker refused it" in result.notes[-1]
