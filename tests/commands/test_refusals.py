"""Questions with no meaning are refused before any search."""

import json
from fractions import Fraction

import pytest

from certdwell.readers.options import read_gap

MODES = {"hit": [[0.5]], "miss": [[1.2]]}
MISSES = {"modes": MODES, "constraint": {"mode": "miss", "at_most": 1, "in_any": 3}}
ONE_WAY = {"modes": MODES, "edges": [["hit", "miss"]]}
FAULT = {"modes": MODES, "stays": {"miss": [1, 2]}}
POLYTOPE = {"modes": {"hit": {"vertices": [[[0.5]], [[0.6]]]}, "miss": [[0.1]]}}


@pytest.mark.parametrize(
    ("problem", "arguments", "cause"),
    [
        (MISSES, "certify --average", "an average dwell time has no meaning with a constraint"),
        (MISSES, "certify --mode-dependent", "for each mode has no meaning"),
        (MISSES, "audit --dwell-time 2", "must be 1"),
        (MISSES, "audit --average-dwell-time 2", "has no meaning"),
        (MISSES, "audit --dwell-time 1 --lyapunov q.json", "an automaton needs a matrix for each of its states"),
        (MISSES, "rate --dwell-time 2", "must be 1"),
        (MISSES, "longest --mode miss", "the longest stay has no meaning"),
        (ONE_WAY, "longest --mode miss", "mode miss cannot be left"),
        (ONE_WAY, "longest --mode mis", "did you mean 'miss'"),
        (FAULT, "rate --dwell-time hit=2,miss=2", "mode miss has one"),
        (MISSES, "cycles", "follows an automaton"),
        (FAULT, "certify --average --method lmi", "only method exact"),
        (FAULT, "certify --average --fast", "do not apply"),
        (FAULT, "certify --gap 0", "the gap must be"),
        (FAULT, "certify --gap 5", "such as 0.001 or 0.1%"),
        (FAULT, "certify --gap wide%", "the gap"),
        (FAULT, "audit --dwell-time 3 --lyapunov q.json", "the window of mode miss has an upper end"),
        (POLYTOPE, "audit --cycle-ratio 3", "there is no cycle ratio"),
        (POLYTOPE, "audit --dwell-time 3 --lyapunov q.json", "mode hit is a polytope"),
    ],
)
def test_the_cause_is_named(cli, tmp_path, problem, arguments, cause):
    (tmp_path / "p.json").write_text(json.dumps(problem))
    (tmp_path / "q.json").write_text("[[[1]], [[1]]]")
    status, out, _ = cli(*arguments.split(), "p.json", "--json")
    assert status == 2
    assert cause in out["error"]
    assert not list(tmp_path.glob("*.cert.json"))


def test_a_gap_is_a_share_or_a_percentage():
    assert {read_gap(gap) for gap in (0.001, "1e-3", "0.1%", " 0.1 % ", Fraction(1, 1000))} == {Fraction(1, 1000)}
