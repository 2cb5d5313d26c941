import json
from decimal import Decimal
from fractions import Fraction

import numpy as np
import pytest
from hypothesis import assume, given
from hypothesis import strategies as st
from samples import SHEARS, product, radius, random_system

import certdwell
from certdwell.testing import admissible_signals, systems

diagonalisable = systems(defective=False)


def ratio(system, method="jordan", **options):
    return certdwell.certify(system, method, **options).cycle_ratio


def overlap(a, b):
    return a is b is None or (a.lower <= b.upper and b.lower <= a.upper)


@given(diagonalisable)
def test_the_float_path_agrees_within_its_conditioning(system):
    proved, estimate = certdwell.certify(system, "jordan"), certdwell.fast.estimate(system)
    assert not estimate.proved
    assert (estimate.cycle_ratio is None) == (proved.cycle_ratio is None)
    # A zero eigenvalue has no relative accuracy, and a loss is its logarithm.
    assume(proved.cycle_ratio and all(radius(a) > 0.05 for a in system.arrays().values()))
    tolerance = 1e-12 * max(estimate.conditions.values()) ** 3
    assert estimate.cycle_ratio == pytest.approx(float(proved.cycle_ratio.upper), rel=tolerance, abs=tolerance)
    assert estimate.average_dwell_time == pytest.approx(
        float(proved.average_dwell_time), rel=tolerance + 2e-9, abs=1e-9
    )


def test_the_float_path_warns():
    assert "ill-conditioned" in certdwell.fast.estimate({"modes": SHEARS}).warnings[0]
    unstable = certdwell.fast.estimate({"modes": [[[1.5]]]})
    assert (unstable.dwell_time, unstable.warnings) == (None, ("mode A1 looks unstable",))


@given(systems(max_modes=3), st.sampled_from(["jordan", "scaled"]))
def test_two_precisions_overlap_and_the_higher_is_narrower(system, method):
    coarse, fine = ratio(system, method, precision=60), ratio(system, method, precision=250)
    assert overlap(coarse, fine)
    assert fine is None or fine.upper - fine.lower < (coarse.upper - coarse.lower) / 10**30 + Decimal("1e-39")


@given(diagonalisable, st.randoms(use_true_random=False))
def test_names_order_and_orthogonal_coordinates_change_nothing(system, random):
    size, names = system.dimension, list(system.names)
    random.shuffle(names)
    normal = np.array([Fraction(random.randint(1, 5)) for _ in range(size)])
    mirror = np.eye(size, dtype=int) - 2 * np.outer(normal, normal) / normal.dot(normal)
    modes = {f"new {name}": mirror.dot(np.vectorize(Fraction)(system.modes[name])).dot(mirror) for name in names}
    other = certdwell.SwitchedSystem(modes, [(f"new {i}", f"new {j}") for i, j in system.edges])
    assert overlap(ratio(system), ratio(other))


@given(diagonalisable, st.data())
def test_removing_an_edge_never_raises_the_ratio(system, data):
    assume(system.edges)
    gone = data.draw(st.sampled_from(system.edges))
    fewer = ratio(certdwell.SwitchedSystem(system.modes, [edge for edge in system.edges if edge != gone]))
    assert fewer is None or fewer.lower <= ratio(system).upper


@given(systems(), st.data())
def test_admissible_periodic_signals_contract(system, data):
    result = certdwell.certify(system, "jordan")
    for _ in range(5):
        assert radius(product(system, data.draw(admissible_signals(system, result.dwell_time, periodic=True)))) < 1


@given(systems(max_modes=3))
def test_scaling_is_never_worse_than_jordan(system):
    plain, scaled = (certdwell.certify(system, method) for method in ("jordan", "scaled"))
    assert scaled.dwell_time <= plain.dwell_time
    assert scaled.average_dwell_time <= plain.average_dwell_time
    assert plain.cycle_ratio is None or scaled.cycle_ratio.upper <= plain.cycle_ratio.upper


@given(systems(max_modes=2, max_dimension=4, defective=False))
def test_scaling_is_never_worse_than_bauer(system):
    system = certdwell.SwitchedSystem(system.modes)
    bauer, scaled = (certdwell.certify(system, method) for method in ("bauer", "scaled"))
    assert bauer.cycle_ratio.upper <= bauer.bauer_ratio
    assert float(scaled.cycle_ratio.upper) <= float(bauer.cycle_ratio.upper) * (1 + 1e-4) + 1e-6
    assert float(scaled.average_dwell_time) <= float(bauer.average_dwell_time) * (1 + 1e-4) + 1e-6


@pytest.mark.parametrize("seed", range(3))
def test_no_nearby_scaling_beats_the_one_found(seed):
    system = random_system(seed, modes=3, size=3)
    result, rng = certdwell.certify(system, "scaled"), np.random.default_rng(seed)
    certificate = json.loads(result.certificate)
    (index,) = (claim["proof"]["weights"] for claim in certificate["claims"] if claim["kind"] == "cycle-ratio")
    bases = [np.array(basis["rows"], dtype=float) for basis in certificate["weights"][index]["bases"].values()]
    for size in np.repeat([1e-1, 1e-2, 1e-3], 100):
        moved = []
        for basis, a in zip(bases, system.arrays().values(), strict=True):
            real_parts = np.diag(np.linalg.solve(basis, a @ basis))  # conjugate columns share theirs, and so a scale
            moved.append(basis * np.exp(size * np.sin(real_parts * rng.uniform(0, 1e3))))
        gain = np.log([[np.linalg.norm(np.linalg.solve(q, p), 2) for q in moved] for p in moved])
        loss = [-np.log(radius(a)) for a in system.arrays().values()]
        cycles = [(0, 1), (0, 2), (1, 2), (0, 1, 2), (0, 2, 1)]
        worst = max(sum(gain[c[k - 1], c[k]] for k in range(len(c))) / sum(loss[i] for i in c) for c in cycles)
        assert worst >= float(result.cycle_ratio.lower) * (1 - 1e-5)


@pytest.mark.parametrize("seed", range(4))
def test_bauers_ratio_is_the_corollarys(seed):
    system = random_system(seed, modes=2, size=4)
    (a, p), (b, q) = map(np.linalg.eig, system.arrays().values())
    s = np.linalg.solve(q, p)
    expected = np.log(radius(abs(s) @ abs(np.linalg.inv(s)))) / -np.log(abs(a).max() * abs(b).max())
    assert float(certdwell.certify(system, "bauer").bauer_ratio) == pytest.approx(expected, rel=1e-8)


@pytest.mark.parametrize(("modes", "why"), [(SHEARS, "A1 is defective"), (SHEARS[1:] * 3, "exactly two modes")])
def test_bauer_says_why_it_does_not_apply(modes, why):
    with pytest.raises(certdwell.InputError, match=f"{why}.*use --method scaled"):
        certdwell.certify({"modes": modes}, "bauer")


def test_components_are_independent():
    modes = [*SHEARS, *random_system(1, modes=2, size=2).matrices]
    parts = [ratio({"modes": modes, "edges": edges}) for edges in ("A1<->A2", "A3<->A4")]
    joined = ratio({"modes": modes, "edges": "A1<->A2, A2->A3, A3<->A4"})
    assert float(joined.upper) == pytest.approx(float(max(part.upper for part in parts)), rel=1e-4)


@pytest.mark.parametrize("method", ["jordan", "scaled", "lmi", "exact"])
def test_an_acyclic_graph_needs_no_dwell_time(method):
    result = certdwell.certify({"modes": SHEARS, "edges": [["A1", "A2"]]}, method)
    assert (result.dwell_time, result.optimal, result.cycle_ratio, result.critical_cycle) == (1, True, None, None)


def test_a_complete_graph_of_50_modes():
    system = random_system(3, modes=50, size=2)
    assert float(ratio(system).upper) == pytest.approx(certdwell.fast.estimate(system).cycle_ratio, rel=1e-9)


MARGINAL = {
    "unstable": [[1.1, 1], [0, 0.5]],
    "by a hair": [["1 + 1e-40", 1], [0, 0.5]],
    "eigenvalue 1": [[1, 0], [3, 0.5]],
    "eigenvalue -1": [[-1, 0], ["sqrt(3)", 0.5]],
    "jordan block": [[1, 1], [0, 1]],
    "rational rotation": [[0.6, -0.8], [0.8, 0.6]],
    "algebraic rotation": [["sqrt(2)/2", "-1/sqrt(2)"], ["sin(pi/4)", "cos(pi/4)"]],
    "transcendental rotation": [["cos(1)", "-sin(1)"], ["sin(1)", "cos(1)"]],
    "companion": [[0, 1], [-1, "sqrt(3)"]],
}


@pytest.mark.parametrize("name", MARGINAL)
def test_a_mode_that_is_not_stable_is_named_and_proved_so(name):
    result = certdwell.certify({"modes": {"good": SHEARS[0], "bad": MARGINAL[name]}}, "jordan")
    assert (result.unstable_mode, result.dwell_time, result.lower_bound) == ("bad", None, None)
    assert "No dwell time" in str(certdwell.check(result))


def test_a_mode_that_floats_call_unstable_is_proved_stable():
    companion = [
        [0, 1, 0, 0],
        [0, 0, 1, 0],
        [0, 0, 0, 1],
        ["-0.9996000599960001", "3.998800119996", "-5.99880006", "3.9996"],
    ]
    result = certdwell.certify({"modes": [companion]}, "jordan")  # of (z - 0.9999)^4
    assert (result.dwell_time, result.jordan_blocks) == (1, {"A1": (4,)})


def test_an_edge_that_cannot_be_decided_is_undecided():
    result = certdwell.certify({"modes": [[[0, 1], [-1, "2*cos(1)"]]]}, "jordan")
    assert (result.dwell_time, result.unstable_mode, result.certificate) == (None, None, None)
    assert "edge of stability" in result.notes[0]
