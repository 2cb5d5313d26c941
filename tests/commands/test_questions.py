"""rate, longest and the average, from the command line to `check`, on scalar systems with answers in closed form."""

import json
import math

import pytest
from samples import SHEARS, product, radius

import certdwell

HALVE_OR_TRIPLE = {"a": [[0.5]], "f": [[3]]}
RECOVERY = {"modes": HALVE_OR_TRIPLE, "stays": {"a": [4, None]}}
FAULT = {"modes": HALVE_OR_TRIPLE, "stays": {"f": [1, 2]}}


@pytest.fixture
def run(cli, tmp_path):
    """Runs a command on a problem, and requires `check` to read the same bounds from the certificate."""

    def call(command, problem, *options):
        (tmp_path / "p.json").write_text(json.dumps(problem))
        status, out, _ = cli(command, "p.json", *options, "--json")
        accepted, replayed, _ = cli("check", out["certificate_file"], "--problem", "p.json", "--json")
        ends = ("lower", "upper", "stable", "longest_stay", "upper_bound", "dwell_time", "lower_bound", "no_dwell_time")
        assert accepted == 0
        assert all(replayed[key] == out[key] for key in ends if key in out)
        return status, out

    return call


def test_a_rate_above_one_is_an_answer(run):
    status, out = run("rate", {"modes": HALVE_OR_TRIPLE}, "--gap", "0.01%")
    assert (status, out["stable"], out["closed"], out["certificate_file"]) == (0, False, True, "p.rate.cert.json")
    assert 3 / 1.0001 <= float(out["lower"]) <= 3 <= float(out["upper"]) <= 3 * 1.0001


def test_the_rate_at_a_dwell_time_keeps_the_windows(run):
    _, out = run("rate", FAULT, "--dwell-time", 4)
    assert float(out["lower"]) <= (9 / 16) ** (1 / 6) <= float(out["upper"]) < 1
    assert (out["stable"], out["closed"], out["at_dwell_time"]) == (True, True, 4)


def test_each_end_of_longest(run):
    status, out = run("longest", RECOVERY, "--mode", "f")
    assert (status, out["longest_stay"], out["upper_bound"], out["optimal"]) == (0, 2, 2, True)
    status, out = run("longest", FAULT, "--mode", "f")
    assert (status, out["no_length_safe"], out["longest_stay"]) == (1, True, None)
    status, out = run("longest", {"modes": {"a": [[0.5]], "f": [[0.9]]}}, "--mode", "f")
    assert (status, out["every_length_safe"], out["optimal"]) == (0, True, True)


def test_a_sampled_plants_longest_stay_is_also_in_seconds():
    found = certdwell.longest({"a": [[-1]], "f": [[2]]}, "f", sample_time=0.1, stays={"a": [7, None]})
    assert found.to_json()["in_seconds"] == {"longest_stay": "0.3", "upper_bound": "0.3"}
    assert "longest stay 0.3 s" in str(found)


def test_no_dwell_time_exists_under_an_automaton_or_windows(run):
    misses = {"modes": HALVE_OR_TRIPLE, "constraint": {"mode": "f", "at_most": 1, "in_any": 2}}
    for problem in (misses, {"modes": HALVE_OR_TRIPLE, "stays": {"a": [1, None], "f": [1, 1]}}):
        status, out = run("certify", problem)
        assert (status, out["no_dwell_time"], out["unstable_mode"]) == (1, True, None)
    status, out = run("certify", misses | {"constraint": {"mode": "f", "at_most": 1, "in_any": 3}})
    assert (status, out["dwell_time"], out["optimal"]) == (0, 1, True)


def test_the_average_is_closed_from_both_sides(run):
    jumps = {"modes": {"a": [[-1]]}, "time": "continuous", "resets": {"a->a": [[2]]}}
    status, out = run("certify", jumps, "--average")
    assert (status, out["closed"]) == (0, True)
    assert float(out["average_lower_bound"]) <= math.log(2) <= float(out["average_dwell_time"])


def test_the_averages_witness_grows_and_has_the_mean_stay_stated():
    system, seen = certdwell.SwitchedSystem(SHEARS), []
    found = certdwell.certify(system, average=True, gap="5%", progress=lambda *ends: seen.append(ends))
    stays = found.average_witness.stays
    assert radius(product(system, stays)) > 1
    assert sum(time for _, time in stays) / len(stays) == pytest.approx(float(found.average_lower_bound))
    assert seen[-1] == (found.average_lower_bound, found.average_dwell_time)
    assert str(found).startswith("Average dwell time: at most")


def test_audits_of_windows_resets_and_automata():
    assert [certdwell.audit(FAULT, time).verdict for time in (3, 4, "a=4")] == ["refuted", "confirmed", "confirmed"]
    assert certdwell.audit(FAULT, signal=[("a", 4), ("f", 2), ("a", 1)])
    assert certdwell.audit(FAULT, signal=[("a", 4), ("f", 3)]).violation.rule == "window"
    misses = {"modes": HALVE_OR_TRIPLE, "constraint": {"mode": "f", "at_most": 1, "in_any": 3}}
    assert certdwell.audit(misses, 1) and certdwell.audit(misses, signal=list("faafaa"))
    assert certdwell.audit(misses, signal=list("afaf")).violation.time == 3


def test_a_reset_enters_the_lyapunov_inequalities():
    jumps = {"modes": {"a": [[0.5]]}, "resets": {"a->a": [[3]]}}
    sound, flawed = (certdwell.audit(jumps, time, lyapunov=[[[1]]]) for time in (2, 1))
    assert (sound.verdict, sound.argument, flawed.verdict) == ("confirmed", "sound", "refuted")
    assert [(failure.inequality, float(failure.margin)) for failure in flawed.failures] == [("switch", -1.25)]


def test_a_batch_of_mixed_questions_resumes_to_the_same_rows(cli, tmp_path):
    lines = [
        {"id": "dwell", "problem": FAULT},
        {"id": "growth", "problem": FAULT, "command": "rate", "flags": ["--dwell-time", "4"]},
        {"id": "stay", "problem": RECOVERY, "command": "longest"},
        {"id": "none", "problem": FAULT, "command": "longest", "flags": ["--mode", "f"]},
    ]
    (tmp_path / "in.jsonl").write_text("\n".join(map(json.dumps, lines)))
    status, out, _ = cli("batch", "in.jsonl", "-o", "out", "-j", 1, "--gap", "1%", "--json")
    dwell, growth, stay, none = out["problems"]
    assert (dwell["dwell_time"], growth["stable"], stay["mode"], stay["longest_stay"]) == (4, True, "f", 2)
    assert (status, none["status"]) == (1, "no safe stay")
    again = certdwell.batch("in.jsonl", "out", workers=1, gap="1%")
    assert (again.resumed, list(again.problems)) == (4, out["problems"])
