import json
from decimal import Decimal

import numpy as np
import pytest
from samples import EXAMPLES, FLOWS, SHEARS, example, product, radius, random_system

import certdwell

RING = example("example1-ring.json")


def forms_of(result):
    """Matrices with the power of the mode that is left, from a certificate of the LMI."""
    bases = json.loads(result.certificate)["claims"][0]["proof"]["bases"]
    matrices = [np.array(basis["rows"], dtype=float) * 2.0 ** basis["exponent"] for (basis,) in bases.values()]
    return [np.linalg.inv(p @ p.T) for p in matrices]


def symmetric(forms):
    return [(q + q.T) / 2 for q in forms]


@pytest.fixture(scope="module")
def conventions():
    leaving = forms_of(certdwell.certify(RING, "lmi"))
    inverse_powers = [np.linalg.matrix_power(a, -4) for a in RING.arrays().values()]
    entering = [x.T @ q @ x for x, q in zip(inverse_powers, leaving, strict=True)]
    return {"leaving": leaving, "entering": entering}


@pytest.mark.parametrize("seed", range(6))
def test_the_minimum_is_confirmed_and_one_less_refuted(seed):
    system = random_system(seed + 40, radius=0.92)
    least = certdwell.certify(system).dwell_time
    confirmed = certdwell.audit(system, dwell_time=least)
    assert confirmed.verdict == "confirmed"
    assert certdwell.check(confirmed, system).dwell_time == least
    if least > 1:
        refuted = certdwell.audit(system, dwell_time=least - 1)
        assert refuted.verdict == "refuted"
        assert certdwell.check(refuted, system).lower_bound == least


def test_dwell_times_that_are_fractional_huge_or_wrong():
    assert [certdwell.audit(RING, t).verdict for t in (3.5, "3", 10**50)] == ["confirmed", "refuted", "confirmed"]
    for value, message in [
        (0, "above 0"),
        (10**100, "limit of 1e60"),
        ("A0=3", "missing for A1"),
        ("A9=1", "no mode 'A9'"),
    ]:
        with pytest.raises(certdwell.InputError, match=message):
            certdwell.audit(RING, value)
    with pytest.raises(certdwell.InputError, match="exactly one claim"):
        certdwell.audit(RING, 4, cycle_ratio=4)


def test_continuous_claims_are_decided_between_samples(cli):
    for time, status in (("2.76", 0), ("2.7", 1), ("2.73", 0)):
        code, out, _ = cli("audit", EXAMPLES / "continuous.json", "--dwell-time", time, "--json")
        assert (code, out["certificate_file"] is None) == (status, False)


def test_a_claim_beyond_the_effort_is_honestly_undecided(cli, monkeypatch):
    monkeypatch.setattr("certdwell.search.budget.DEFAULT_WORK", 0.01)
    code, out, _ = cli("audit", EXAMPLES / "continuous.json", "--dwell-time", "2.709", "--json")
    assert (code, out["certificate_file"]) == (3, None)


def test_an_average_is_refuted_by_bursts():
    system = certdwell.SwitchedSystem([*SHEARS, [[0.95, 0], [0, 0.95]]])
    assert certdwell.audit(system, dwell_time=8).verdict == "confirmed"
    found = certdwell.audit(system, average_dwell_time=8)
    lengths = [time for _, time in found.witness.stays]
    assert found.verdict == "refuted"
    assert min(lengths) < 8 <= np.mean(lengths)
    assert radius(product(system, found.witness.stays)) > 1
    assert certdwell.audit(system, average_dwell_time=40).verdict == "confirmed"


def test_averages_per_mode_and_under_free_switching():
    system = certdwell.SwitchedSystem(SHEARS)
    assert certdwell.audit(system, average_dwell_time="A1=1,A2=12").verdict == "confirmed"
    assert certdwell.audit(system, average_dwell_time="A1=1,A2=3").verdict == "refuted"
    assert certdwell.audit(example("example2.json"), average_dwell_time=0.5).verdict == "confirmed"


@pytest.mark.parametrize("convention", ["leaving", "entering"])
@pytest.mark.parametrize("transposed", [False, True])
def test_lyapunov_matrices_in_each_convention(conventions, convention, transposed):
    forms = symmetric([np.linalg.inv(q) if transposed else q for q in conventions[convention]])
    found = certdwell.audit(RING, 4, lyapunov=forms)
    assert (found.verdict, found.argument, found.failures) == ("confirmed", "sound", ())
    assert ("transposed convention" in str(found)) == transposed


def test_rounding_level_asymmetry_is_recognised(conventions):
    forms = symmetric(conventions["entering"])
    forms[1][0, 1] *= 1 + 1e-13
    found = certdwell.audit(RING, 4, lyapunov=forms)
    assert found.argument == "sound"
    assert "mode A1 is symmetric only up to rounding" in str(found)


def test_a_flawed_argument_is_not_a_false_claim(conventions):
    forms = symmetric(conventions["entering"])
    forms[2] = forms[2] * 50
    true, false = certdwell.audit(RING, 4, lyapunov=forms), certdwell.audit(RING, 3, lyapunov=forms)
    assert (true.verdict, true.argument, false.verdict, false.argument) == ("confirmed", "flawed", "refuted", "flawed")
    (failure,) = true.failures
    x = np.linalg.matrix_power(RING.arrays()["A2"], 4)
    assert (failure.inequality, failure.mode, failure.target) == ("switch", "A1", "A2")
    assert float(failure.margin) == pytest.approx(np.linalg.eigvalsh(forms[1] - x.T @ forms[2] @ x)[0], rel=1e-5)


def test_the_test_is_exact():
    system = {"modes": [[["0.5"]], [["0.5"]]]}
    margins = [certdwell.audit(system, 1, lyapunov=[[[1]], [[q]]]).failures for q in ("4 - 1e-40", "4", "4 + 1e-40")]
    assert [[failure.margin for failure in found] for found in margins] == [[], [0], [Decimal("-2.5e-41")]]


def test_a_solvers_false_optimal_is_caught(cli, tmp_path):
    """At a margin of 1e-9, SDP solvers call this unstable mode feasible, with a matrix that is all but zero."""
    (tmp_path / "a.m").write_text("A1 = [1.1 1; 0 0.5];")
    (tmp_path / "q.json").write_text('{"Q": [[[1e-9, 1.7e-9], [1.7e-9, 0.8]]]}')
    status, out, _ = cli("audit", "a.m", "--dwell-time", 1, "--lyapunov", "q.json", "--json")
    assert (status, out["verdict"], out["argument"], out["unstable_mode"]) == (1, "refuted", "flawed", "A1")
    assert (out["failures"][0]["inequality"], out["failures"][0]["mode"]) == ("stay", "A1")


def test_lyapunov_matrices_in_continuous_time():
    system = certdwell.SwitchedSystem(FLOWS, time="continuous")
    forms = symmetric(forms_of(certdwell.certify(system, "lmi")))
    assert [certdwell.audit(system, t, lyapunov=forms).argument for t in (2.8, 2)] == ["sound", "flawed"]


@pytest.mark.parametrize(
    ("value", "verdict", "changes"),
    [
        ("4.64", "confirmed", False),
        ("4.640041", "confirmed", False),
        ("4.640040", "refuted", False),
        ("4.640000", "refuted", False),
        ("3.9", "refuted", True),
        ("5", "confirmed", True),
        ("4.640040612114095432536534978458446764", "confirmed", False),
    ],
)
def test_a_cycle_ratio_is_held_to_its_digits(value, verdict, changes):
    found = certdwell.audit(RING, cycle_ratio=value)
    assert (found.verdict, found.changes_dwell_time) == (verdict, changes)
    assert certdwell.check(found)


def test_a_defective_modes_ratio_is_decided_only_for_the_stored_bases():
    assert certdwell.audit({"modes": SHEARS}, cycle_ratio="9.9").verdict == "undecided"
    fixed = certdwell.audit({"modes": SHEARS}, cycle_ratio="9.9", epsilon=0.1)
    assert (fixed.verdict, fixed.claim) == ("refuted", "the cycle ratio of the stored bases is 9.9")
    own = certdwell.certify(SHEARS, "jordan", epsilon=0.1)
    found = certdwell.audit(SHEARS, cycle_ratio=f"{own.cycle_ratio.upper:.5f}", epsilon=0.1)
    assert (found.verdict, own.exact_ratio) == ("confirmed", False)
    assert "Jordan bases up to a residual of" in str(found)


SAME_SIGNAL = [
    "A0\n" * 4 + "A1\n" * 3 + "A2\n",
    "A0 A0 A0 A0 A1 A1 A1 A2",
    "0,0,0,0,1,1,1,2",
    "A0×4 → A1×3 → A2×1",
    "A0,4\nA1,3\nA2,1\n",
    "A log\nTime;Mode\n0;A0\n4;A1\n7;A2\n",
    "k,sigma\n" + "".join(f"{k},{m}\n" for k, m in enumerate([0, 0, 0, 0, 1, 1, 1, 2])),
    '[["A0", 4], ["A1", 3], ["A2", 1]]',
    '[{"mode": "A0", "steps": 4}, {"mode": "A1", "steps": 3}, {"mode": "A2", "steps": 1}]',
    '{"signal": ["A0", "A0", "A0", "A0", "A1", "A1", "A1", "A2"]}',
]


@pytest.mark.parametrize("text", SAME_SIGNAL)
def test_a_signal_in_each_form_breaks_at_the_same_step(cli, tmp_path, text):
    (tmp_path / "signal.txt").write_text(text, "utf-8")
    status, out, _ = cli("audit", EXAMPLES / "example1-ring.json", "--signal", "signal.txt", "--json")
    assert (status, out["violation"]) == (1, {"rule": "dwell time", "time": 7, "mode": "A1", "target": "A2", "stay": 3})


def test_a_signal_against_the_graph_and_a_given_dwell_time():
    good = [("A0", 4), ("A1", 9), ("A2", 1)]
    assert certdwell.audit(RING, signal=good).verdict == "confirmed"
    assert certdwell.audit(RING, 5, signal=good).violation.time == 4
    unsafe = certdwell.audit(RING, 3, signal=good)
    assert (unsafe.verdict, unsafe.violation) == ("refuted", None)
    assert certdwell.audit(RING, signal=[("A0", 4), ("A2", 4)]).violation.rule == "graph"
    with pytest.raises(certdwell.InputError, match="item 2: there is no mode 'A7'"):
        certdwell.audit(RING, signal=["A0", "A7"])
