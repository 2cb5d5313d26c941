"""Decay, dwell times per mode, uncertain entries, sampled plants and continuous time."""

import itertools
from decimal import Decimal

import numpy as np
import pytest
import scipy.linalg
from hypothesis import given, settings
from hypothesis import strategies as st
from samples import FLOWS, SHEARS, example, product, radius, random_system

import certdwell
from certdwell.testing import admissible_signals, systems

METHODS = ["jordan", "scaled", "morse", "lmi", "exact"]


def assert_under_envelope(system, decay, stays, matrix_at=None):
    """Every step of the signal, from the worst starting state."""
    total, time = np.eye(system.dimension), 0
    for mode, steps in stays:
        for _ in range(steps):
            total, time = (matrix_at(mode) if matrix_at else system.arrays()[mode]) @ total, time + 1
            assert np.linalg.norm(total, 2) <= float(decay.overshoot) * float(decay.rate) ** time + 1e-9


@settings(max_examples=50)
@given(systems(max_modes=3), st.sampled_from(METHODS), st.data())
def test_trajectories_stay_under_the_envelope(system, method, data):
    result = certdwell.certify(system, method)
    assert 0 < result.decay.rate < 1 <= result.decay.overshoot
    for _ in range(3):
        assert_under_envelope(system, result.decay, data.draw(admissible_signals(system, result.dwell_time)))


def test_the_rate_is_a_fair_share_of_the_true_one():
    system = example("example1.json")
    result = certdwell.certify(system)
    slowest = radius(product(system, [("A0", 7), ("A3", 7)])) ** (1 / 14)
    assert slowest <= result.decay.rate < slowest**0.3
    assert result.decay.overshoot < 20


@pytest.mark.parametrize("method", METHODS)
def test_a_rate_is_guaranteed_or_a_slow_mode_named(method):
    system = example("example1.json")
    result = certdwell.certify(system, method, rate=0.95)
    assert result.decay.rate <= result.rate == Decimal("0.95")
    assert result.dwell_time >= 11
    assert method != "exact" or (result.dwell_time, result.optimal) == (11, True)
    assert certdwell.certify(system, method, rate=0.8).unstable_mode == "A0"


@settings(max_examples=15)
@given(systems(max_modes=3, max_radius=0.8))
def test_a_faster_rate_never_lowers_the_true_dwell_time(system):
    plain, slow, fast = (certdwell.certify(system, rate=rate) for rate in (None, 0.95, 0.85))
    assert plain.lower_bound <= slow.dwell_time
    assert slow.lower_bound <= fast.dwell_time


@pytest.mark.parametrize("seed", range(3))
def test_a_rate_is_stability_of_the_divided_modes(seed):
    system = random_system(seed, radius=0.7)
    divided = certdwell.SwitchedSystem([a / 0.8 for a in system.arrays().values()])
    ours, theirs = certdwell.certify(system, "jordan", rate=0.8), certdwell.certify(divided, "jordan")
    assert ours.dwell_time == theirs.dwell_time
    assert float(ours.average_dwell_time) == pytest.approx(float(theirs.average_dwell_time), rel=1e-8)


@pytest.mark.parametrize("method", METHODS)
@pytest.mark.parametrize("seed", range(2))
def test_dwell_times_per_mode(method, seed):
    system = random_system(seed + 20, radius=0.9)
    result = certdwell.certify(system, method, mode_dependent=True)
    assert max(result.dwell_times.values()) <= result.dwell_time
    for order in itertools.permutations(result.dwell_times.items()):
        assert_under_envelope(system, result.decay, order * 20)
    assert certdwell.audit(system, result.dwell_times).verdict == "confirmed"
    if result.average_dwell_time is not None:
        assert max(result.average_dwell_times.values()) <= result.average_dwell_time
        assert certdwell.audit(system, average_dwell_time=result.average_dwell_times).verdict != "refuted"
    for mode, time in result.dwell_times.items():
        if method == "exact" and time > 1:
            assert certdwell.audit(system, {**result.dwell_times, mode: time - 1}).verdict == "refuted"


def test_no_jordan_dwell_time_can_be_lowered_alone():
    system = random_system(2, modes=4)
    times, every = (
        certdwell.certify(system, "jordan", mode_dependent=True).dwell_times,
        certdwell.cycles(system, top="all"),
    )

    def theorem_holds(times):
        net = [s.gain.upper - times[s.source] * s.loss.lower for s in every.switches]
        return all(sum(net[arc] for arc in row.arcs) < 0 for row in every.cycles)

    assert theorem_holds(times)
    assert not any(theorem_holds({**times, mode: time - 1}) for mode, time in times.items() if time > 1)


@settings(max_examples=8)
@given(st.integers(0, 1000), st.sampled_from(["jordan", "lmi"]), st.data())
def test_a_box_covers_members_that_vary_in_time(seed, method, data):
    system, rng = random_system(seed, 2, 2, 0.7, tolerance=0.01), np.random.default_rng(seed)
    result, centres = certdwell.certify(system, method), system.arrays()

    def corner(mode):
        return centres[mode] + 0.01 * rng.choice([-1, 1], (2, 2))

    for _ in range(5):
        assert_under_envelope(system, result.decay, data.draw(admissible_signals(system, result.dwell_time)), corner)
    member = certdwell.SwitchedSystem([corner(mode) for mode in centres])
    assert certdwell.audit(member, result.dwell_time).verdict == "confirmed"


def test_a_wider_box_never_lowers_the_dwell_time_and_a_refutation_names_a_member():
    results = [certdwell.certify(certdwell.SwitchedSystem(SHEARS, tolerance=t), time_limit=1) for t in (0, 0.001, 0.03)]
    assert results[0].lower_bound <= results[1].dwell_time
    assert results[1].lower_bound <= results[2].dwell_time
    wide = certdwell.SwitchedSystem(SHEARS, tolerance=0.05)
    found = certdwell.audit(wide, results[0].dwell_time)
    member = certdwell.SwitchedSystem(found.witness.member)
    assert all(abs(a - wide.arrays()[mode]).max() < 0.05 + 1e-12 for mode, a in member.arrays().items())
    assert radius(product(member, found.witness.stays)) > 1


def test_a_box_with_an_unstable_member():
    result = certdwell.certify({"modes": [[["0.9 +- 0.1"]]]})
    assert (result.unstable_mode, result.witness.member) == ("A1", {"A1": (("1",),)})


def test_uncertainty_in_a_fast_direction_costs_a_slow_mode_nothing():
    assert certdwell.certify({"modes": [[[0.99, 0], [0, "0.5 +- 0.4"]]]}, "jordan").decay.rate < 0.9901


def test_a_sampled_plant_is_the_true_exponential():
    sampled = certdwell.certify(certdwell.SwitchedSystem(FLOWS, sample_time=0.1))
    floats = certdwell.certify({"modes": [scipy.linalg.expm(np.array(a) * 0.1) for a in FLOWS]})
    assert (sampled.dwell_time, sampled.optimal) == (floats.dwell_time, True)
    assert float(sampled.cycle_ratio.upper) == pytest.approx(float(floats.cycle_ratio.upper), rel=1e-10)
    # In floats this oscillator's exponential may fall on either side of the unit circle.
    assert certdwell.certify({"modes": [[[0, 1], [-2, 0]]], "sample_time": 0.3}).unstable_mode == "A1"


@pytest.mark.parametrize(
    ("modes", "lmi", "lower"),  # Briat, Systems & Control Letters 78 (2015), Table 1
    [(FLOWS, "2.7508", "2.7078"), ([[[0, 1], [-2, -1]], [[0, 1], [-9, -1]]], "0.6222", "0.6072")],
)
def test_published_continuous_examples(modes, lmi, lower):
    system = certdwell.SwitchedSystem(modes, time="continuous")
    result = certdwell.certify(system)
    assert (
        Decimal(lower) - Decimal("0.001") <= result.lower_bound < result.dwell_time <= Decimal(lmi) + Decimal("0.0002")
    )
    assert radius(product(system, result.witness.stays)) > 1
    assert isinstance(result.to_json()["dwell_time"], str)
    assert float(result.cycle_ratio.upper) == pytest.approx(certdwell.fast.estimate(system).cycle_ratio)


@pytest.mark.parametrize("method", ["jordan", "scaled", "lmi", "exact"])
def test_continuous_trajectories_of_defective_modes(method):
    system = certdwell.SwitchedSystem([[[-1, 5], [0, -1]], [[-1, 0], [5, -1]]], time="continuous")
    result = certdwell.certify(system, method, rate=0.9)
    assert result.jordan_blocks == {"A1": (2,), "A2": (2,)}
    tau = float(result.dwell_time)
    for count in range(8):
        for last in np.linspace(0, 2 * tau, 9):
            stays = [(f"A{k % 2 + 1}", tau if k < count else last) for k in range(count + 1)]
            assert np.linalg.norm(product(system, stays), 2) <= float(result.decay.overshoot) * 0.9 ** (
                count * tau + last
            )


def test_what_does_not_apply_says_so():
    system = certdwell.SwitchedSystem(FLOWS, time="continuous")
    with pytest.raises(certdwell.InputError, match="morse does not apply in continuous time"):
        certdwell.certify(system, "morse")
    with pytest.raises(certdwell.InputError, match="epsilon does not apply"):
        certdwell.certify(system, "lmi", epsilon=0.1)
