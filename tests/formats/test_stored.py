"""Files of each released format version keep their meaning. They are never regenerated."""

import json
from pathlib import Path

import pytest

import certdwell
from certdwell.checker.claims import KINDS

VERSION_1 = Path(__file__).parent / "version1"
#: The certificate's dwell time and lower bound, and the problem file that it is about.
STORED = {
    "potentials": ("5", "1", "example1-ring.json"),
    "continuous": ("2.75085", "2.70775", "continuous.json"),
    "box": ("4", "3", "uncertain.toml"),
    "slow-jordan": ("9115", "9115", "slow-jordan.yaml"),
    "servo": ("14", "14", "servo.mat"),
    "deep-trees": ("3", "3", None),
    "rate": ("7", "7", None),
    "continuous-potentials": ("3.0223133", "0", None),
    "sampled-box": ("28", "28", None),
    "invariant": ("None", "None", None),
    "marginal-signal": ("2", "2", None),
    "graph": ("None", "None", None),
    "acyclic-graph": ("None", "None", None),
}
VERSION_2 = Path(__file__).parent / "version2"
#: What each certificate proves. The problem file, where there is one, has the same stem.
PROVED = {
    "automaton": {"decay": {"overshoot": "2.02", "rate": "0.8666"}},
    "average": {"average_dwell_time": "4.467967", "average_lower_bound": "4.4333333"},
    "average-by-mode": {"average_dwell_time": "5.145433", "dwell_times": {"A1": 4, "A2": 5, "A3": 1}},
    "box": {"lower": "1.120166492108", "upper": "1.125708", "at_dwell_time": 2},
    "constraint": {"lower": "0.834560486699", "upper": "0.83508617"},
    "continuous": {"dwell_time": "2.719902", "lower_bound": "2.707718"},
    "envelope-by-potentials": {"average_dwell_time": "1.3"},
    "free-switching": {"dwell_time": "0", "optimal": True},
    "impulses": {"dwell_time": "1.150765", "lower_bound": "1.140501", "critical_cycle": ["a"]},
    "joint-spectral-radius": {"lower": "1.618033988746", "upper": "1.6182945"},
    "jordan-blocks": {"jordan_blocks": {"A1": [2], "A2": [2]}},
    "jordan-form": {"jordan_blocks": {"A1": [1, 1], "A2": [1, 1]}, "exact_ratio": True},
    "longest": {"mode": "miss", "longest_stay": 6, "upper_bound": 6},
    "marginal": {"dwell_time": 2, "lower_bound": 2},
    "polytope": {"dwell_time": 5, "lower_bound": 5},
    "resets": {"dwell_time": 3, "lower_bound": 3},
    "sampled-box": {"lower": "1.04044920192", "upper": "1.053505", "at_dwell_time": 4},
    "sampling-interval": {"longest_stay": "2.177717", "upper_bound": "2.197317"},
    "windows": {"dwell_time": 3, "lower_bound": 3},
}


@pytest.mark.parametrize("path", sorted(VERSION_1.glob("*.cert.json")), ids=lambda path: path.name)
def test_version_1(path):
    dwell_time, lower_bound, problem = STORED[path.name.removesuffix(".cert.json")]
    checked = certdwell.check(path, problem and VERSION_1 / problem)
    assert (checked.valid, str(checked.dwell_time), str(checked.lower_bound)) == (True, dwell_time, lower_bound)


@pytest.mark.parametrize("path", sorted(VERSION_2.glob("*.cert.json")), ids=lambda path: path.name)
def test_version_2(path):
    stem = path.name.removesuffix(".cert.json")
    problem = next((other for other in VERSION_2.glob(f"{stem}.*") if other != path), None)
    checked = certdwell.check(path, problem)
    assert checked.valid and checked.document["version"] == 2
    assert {key: checked.to_json()[key] for key in PROVED[stem]} == PROVED[stem]


def test_version_2_has_every_claim_rule_and_plan():
    claims = [claim for path in VERSION_2.glob("*.cert.json") for claim in json.loads(path.read_bytes())["claims"]]
    plans = [plan for claim in claims for plan in claim["proof"].get("plans", {}).values()]
    rules = {"potentials", "walk-tree", "path-trees", "path-hulls", "trace", "invariant", "jordan-bases"}
    assert {claim["kind"] for claim in claims} == set(KINDS)
    assert {claim["proof"]["rule"] for claim in claims} == rules
    assert {plan["tail"] for plan in plans} == {"none", "stride", "euler"}
    assert {plan["cover"] for plan in plans} == {"ball", "corners"} and any(plan["legs"] for plan in plans)
