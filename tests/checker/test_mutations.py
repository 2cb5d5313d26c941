"""Every field of real certificates is mutated. Nothing crashes, and whatever is accepted is true."""

import json
from collections import Counter
from contextlib import suppress

import pytest
from forging import ACYCLIC, AVERAGE, DROP, GRAPH, MINIMUM, RATIO, TRACE, edited, verify
from judging import is_true
from mutating import (
    EXTREMES,
    certificate_files,
    mutant_of_certificate,
    near_misses,
    outcome_of_certificate,
    pieces,
    places,
)
from samples import ROOT

from certdwell.checker import Exhausted, Malformed, Rejected, growth, path_trees, work

# Every mutant of these is tried, so they are small, and stored: the search's own certificates change and may be long.
SMALL = [
    *sorted((ROOT / "tests/checker/small").glob("*.cert.json")),
    ROOT / "tests/formats/version1/deep-trees.cert.json",
]
VERSION_2 = sorted((ROOT / "tests/formats/version2").glob("*.cert.json"))
MAY_BE_NULL = {"value", "longest", "unbounded", "stays"}


def read(path):
    return json.loads(path.read_bytes())


def stem(path):
    return path.name.removesuffix(".cert.json")


@pytest.mark.parametrize("file", SMALL, ids=stem)
def test_no_mutant_proves_a_false_claim(file):
    verdicts = set()
    for piece in pieces(read(file)):
        assert verify(piece) and is_true(piece)
        for path, node in places(piece):
            for change in (DROP, *near_misses(node)):
                mutant = edited(piece, path, change)
                try:
                    verify(mutant)
                except (Malformed, Rejected) as error:
                    verdicts.add(type(error))
                else:
                    assert mutant == piece or is_true(mutant), (path, change)
    assert verdicts == {Malformed, Rejected}


def test_no_field_is_ignored_and_no_extreme_crashes(monkeypatch):
    """Once for each place in the format, whatever the mode and the index."""
    monkeypatch.setattr(work, "BASE_UNITS", 2_000_000)
    seen = set()
    for piece in (piece for file in SMALL + VERSION_2 for piece in pieces(read(file))):
        modes, claim = piece.get("problem", {}).get("modes", {}), piece["claims"][0]
        for path, node in places(piece):
            keys = [key for key in path if isinstance(key, str) and key not in modes]
            shape = (claim["kind"], claim["proof"].get("rule")) * (path[0] == "claims"), len(path), *keys
            if shape in seen:
                continue
            seen.add(shape)
            may_be_null = node is None or MAY_BE_NULL & set(keys)
            for wrong in (True, 0.5, [[None]], {"": None}, "\n", *([] if may_be_null else [None])):
                with pytest.raises(Malformed):
                    verify(edited(piece, path, wrong))
            for extreme in (*EXTREMES, [node]):
                with suppress(Exhausted, Malformed, Rejected):
                    verify(edited(piece, path, extreme))


def test_the_certificates_are_of_every_kind():
    claims = [claim for file in SMALL for claim in read(file)["claims"]]
    proofs = [claim["proof"] for claim in claims]
    forests = [group for proof in proofs for group in proof.get("trees", {}).values()]
    assert {proof.get("rule") for proof in proofs} == {"potentials", "walk-tree", "trace", "invariant", None}
    assert any(len(group) > 1 for group in forests) and any(0 in tree[1:] for group in forests for tree in group)
    assert any(claim.get("offsets") for claim in claims)
    for key in ("dwell_time", "average_dwell_time"):
        assert any(isinstance(claim.get(key), dict) for claim in claims)


@pytest.mark.parametrize(
    ("true", "path", "false"),
    [
        (MINIMUM, "claims.0.dwell_time", 2),
        (MINIMUM, "claims.0.decay.overshoot", "2"),
        (MINIMUM, "claims.0.decay.rate", "0.49"),
        (AVERAGE, "claims.0.average_dwell_time", "2"),
        (RATIO, "claims.0.lower", "6.6"),
        (RATIO, "claims.0.upper", "6.5"),
        (TRACE, "claims.0.growth", "4.2"),
        (TRACE, "problem.edges", []),
        (GRAPH, "claims.0.value", "1"),
        (ACYCLIC, "graph.arcs.0.1", 0),
    ],
)
def test_the_judge_can_tell(true, path, false):
    assert is_true(true) and not is_true(edited(true, path, false))


def outcomes_of(path, indices):
    return Counter(outcome_of_certificate(mutant_of_certificate(path, 0, index)) for index in indices)


@pytest.mark.parametrize("path", certificate_files(), ids=lambda path: f"{path.parent.name}-{stem(path)}")
def test_no_seeded_mutant_of_a_stored_certificate_is_false(path):
    """benchmarks/fuzz.py is the long run."""
    assert outcome_of_certificate(path.read_bytes()) == "true"
    outcomes = outcomes_of(path, range(30))
    assert not outcomes["false"] and outcomes["true"] < outcomes.total()
    if path in VERSION_2:
        assert outcomes["refused"] and outcomes["rejected"]


@pytest.mark.parametrize(
    ("name", "module", "condition"),
    [
        ("joint-spectral-radius", path_trees, "t4_leaf_contracts"),
        ("joint-spectral-radius", path_trees, "e1_node_is_within_the_overshoot"),
        ("longest", growth, "s5_trace_shows_growth"),
    ],
)
def test_the_mutants_show_up_a_checker_that_skips_a_condition(monkeypatch, name, module, condition):
    monkeypatch.setattr(module, condition, lambda *_: None)
    path = ROOT / f"tests/formats/version2/{name}.cert.json"
    assert any(outcomes_of(path, [index])["false"] for index in range(1, 1000, 10))


@pytest.mark.parametrize(
    ("name", "path", "false"),
    [
        ("joint-spectral-radius", "claims.0.envelope.rate", "1.618"),
        ("joint-spectral-radius", "claims.1.rate", "1.6181"),
        ("constraint", "problem.constraint.at_most", 3),
        ("constraint", "problem.constraint.at_most", 1),
        ("automaton", "problem.automaton.2.1", "miss"),
        ("longest", "claims.0.longest", 7),
        ("windows", "claims.0.decay.overshoot", "1"),
        ("windows", "problem.stays.fault.1", 9),
        ("impulses", "claims.0.dwell_time", "1.13"),
        ("sampling-interval", "claims.0.longest", "2.21"),
        ("polytope", "claims.0.dwell_time", 4),
        ("average", "claims.3.envelope.price", "1"),
        ("average", "claims.3.average_dwell_time", "3"),
        ("jordan-form", "claims.3.cycle_ratio.upper", "1"),
        ("jordan-blocks", "claims.3.blocks.A1", [1, 1]),
    ],
)
def test_the_judge_can_tell_in_version_2(name, path, false):
    document = read(ROOT / f"tests/formats/version2/{name}.cert.json")
    assert not is_true(edited(document, path, false))
