"""Files of each released format version keep their meaning. They are never regenerated."""

from pathlib import Path

import pytest

import certdwell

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


@pytest.mark.parametrize("path", sorted(VERSION_1.glob("*.cert.json")), ids=lambda path: path.name)
def test_version_1(path):
    dwell_time, lower_bound, problem = STORED[path.name.removesuffix(".cert.json")]
    checked = certdwell.check(path, problem and VERSION_1 / problem)
    assert (checked.valid, str(checked.dwell_time), str(checked.lower_bound)) == (True, dwell_time, lower_bound)
