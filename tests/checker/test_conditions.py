"""For each condition of the checker, a forgery that no other condition catches, and the reason given."""

import json
import re

import pytest
from forging import (
    ACYCLIC,
    AVERAGE,
    DROP,
    GRAPH,
    INVARIANT,
    MINIMUM,
    RATIO,
    TRACE,
    TREE,
    basis,
    by_trees,
    certificate,
    edited,
    graph,
    matrix,
    minimum,
    one_mode,
    periodic,
    potentials,
    verify,
)

from certdwell import checker
from certdwell.checker import Malformed, Rejected, strict, trees

CLAIM, PROOF, TABLE, MODES = "claims.0.", "claims.0.proof.", "weights.0.", "problem.modes."
FLOW = {"time": "continuous"}
CYCLIC = [["a", "b"], ["b", "c"], ["c", "a"]]


def scalars(modes, claim, losses, **more):
    """Modes of dimension 1. A switch to b doubles the norm, and a switch to a halves it."""
    table = {
        "precision": 64,
        "bases": {"a": basis("4"), "b": basis("2")},
        "losses": dict(zip("ab", losses, strict=True)),
        "gains": ["0.7", "0"],
    }
    return certificate(modes, claim, [table], **more)


def average(time):
    return {"kind": "average-dwell-time", "average_dwell_time": time, "rate": "0.999", "proof": potentials()}


def entry(text):
    """A true claim about mode a, with this entry in a mode that it does not use."""
    return edited(periodic({"a": "2", "b": "0"}, [["a", 1]]), MODES + "b", [[text]])


def kept(modes, invariant="1, 0; 0, 1", stay=1, **more):
    return periodic({"a": modes}, [["a", stay]], invariant=invariant, **more)


def in_box(text, **more):
    return one_mode(text, "2, 0; 0, 2", **more)


UNEVEN = scalars({"a": "1/10", "b": "9/10"}, average("7.1"), ("2", "0.1"))
ALONE = certificate(
    {"a": "1/2"},
    edited(average("1"), "proof.potentials.b", DROP),
    [{"precision": 64, "bases": {"a": basis()}, "losses": {"a": "0.5"}, "gains": []}],
)
FLOWING = scalars({"a": "-1", "b": "-1"}, minimum("0.8", potentials()), ("0.9", "0.9"), **FLOW)
FLOW_RATIO = edited(
    FLOWING,
    TABLE + "gains.1",
    "-0.69",
    "claims.0",
    {"kind": "cycle-ratio", "lower": "0", "upper": "1", "cycle": ["a", "b"], "proof": potentials(vectors=[])},
)
SHEAR_RATIO = edited(  # the losses are 1/2 and the gains ln 4, so the ratio is 2.7726
    RATIO,
    "problem.time",
    "continuous",
    MODES + "a",
    matrix("-1, 4; 0, -1"),
    MODES + "b",
    matrix("-1, 0; 4, -1"),
    TABLE + "losses",
    {"a": "0.49", "b": "0.49"},
    CLAIM + "lower",
    "2.77",
    PROOF + "vectors.0.0",
    ["1", "1"],
    PROOF + "vectors.1.0",
    ["1", "1"],
)
FLOW_TREE = by_trees(
    {"a": "-1", "b": "-1"},
    "1",
    {"a": [basis("2"), basis("3")], "b": [basis("4")]},
    {"a": [[0, 1, 1], [0, 1, 2]], "b": [[0, 1, 1]]},
    **FLOW,
)
DEEP = one_mode("0, 3; 0, 0", "2, 0; 0, 2", overshoot="6.1")  # one step stretches by 3, and two give 0
DEEP = edited(DEEP, PROOF + "trees.a.0", [0, 0, 1])
TWO_NORMS = by_trees(
    {"a": "0, 3; 0, 0"}, 1, {"a": [basis("2, 0; 0, 2"), basis("8, 0; 0, 1")]}, {"a": [[0, 2], [0, 2]]}, "9"
)
CHAIN = by_trees({"a": "1/2"}, 1, {"a": [basis("2"), basis("20")]}, {"a": [[0, 1], [0, 0, 0, 0, 1]]}, "21")
RING = by_trees(
    {"a": "1/2", "b": "1/2", "c": "1/2"},
    {"a": 1, "b": 1, "c": 3},
    {"a": [basis("2")], "b": [basis("4")], "c": [basis("8")]},
    dict.fromkeys("abc", [[0, 1, 1]]),
    "9",
    edges=CYCLIC,
)
# The switch fits the basis 5 after one step of mode a, but not after the two that it takes.
TWO_STEPS = by_trees(
    {"a": "0, 2; 0.2 +- 0.001, 0", "b": "0, 0; 0, 0"},
    2,
    {"a": [basis("20, 0; 0, 2")], "b": [basis("9, 0; 0, 9")]},
    {"a": [[0, 1, 0, 1, 1]], "b": [[0, 1]]},
    "21",
    edges=[["a", "b"]],
)
# The switch fits the basis 5 with the generator in place of its motion.
UNIT_STAY = by_trees(
    {"a": "-0.5 +- 0.1", "b": "-1"},
    "1",
    {"a": [basis("8")], "b": [basis("6")]},
    {"a": [[0, 1, 1]], "b": [[0, 1]]},
    "9",
    edges=[["a", "b"]],
    **FLOW,
)
# A step is one whole turn with the entry -4, and two with -16. Between them it stretches.
WHOLE_TURN = in_box("-0.1, 1; -4, -0.1", sample_time="pi")
ROUND = periodic(
    {"a": "0, 2; 0, 0", "b": "0, 0; 1, 0", "c": "0, 0; 0, 1"},
    [["a", 1], ["b", 1], ["c", 1]],
    "1.5",
    edges=CYCLIC + [["a", "c"], ["c", "b"], ["b", "a"]],
)
MEMBER = periodic({"a": "0.9 +- 0.2"}, [["a", 1]], "1.05", offsets={"a": [["0.2"]]})
SLOW = periodic({"a": "0.9"}, [["a", 2]], "1.2", rate="0.8")
SAMPLED = one_mode("-1", rate="0.61", sample_time="1/2")
LOOP = graph([[0, 0, "0", "0"], [0, 0, "1", "1"]], "maximum-cycle-ratio", "1", [1], ["0", "0"])
SIXTY_FOUR = "+".join(f"exp({k})" for k in range(64))

# A true certificate, the changes that forge it, and the reason. The names are those of docs/certificates.md.
FALSE = {
    "W1": (edited(MINIMUM, "weights", MINIMUM["weights"] * 2), ["weights.1.losses.b", "0"], "b is not positive"),
    "W2": (MINIMUM, [TABLE + "losses.b", "0.22"], "loss of mode b is too large"),
    "W2 in a box": (MINIMUM, [MODES + "b.0.0", "1/2 +- 0.05"], "loss of mode b is too large"),
    "W2 continuous": (FLOWING, [TABLE + "losses.b", "1.001"], "loss of mode b is too large"),
    "W3 first": (MINIMUM, [TABLE + "gains.0", "1.38"], "gain of switch a -> b is too small"),
    "W3 last": (MINIMUM, [TABLE + "gains.1", "1.38"], "gain of switch b -> a is too small"),
    "W3 direction": (FLOWING, [TABLE + "gains", ["0", "0.7"]], "gain of switch a -> b is too small"),
    "invertible": (ALONE, [MODES + "a.0.0", "2", TABLE + "bases.a", basis("0")], "not shown to be invertible"),
    "P": (MINIMUM, [CLAIM + "dwell_time", 7], "do not pay for switch a -> b"),
    "P by mode": (MINIMUM, [CLAIM + "dwell_time", {"a": 8, "b": 7}], "do not pay for switch b -> a"),
    "P pays for the rate": (MINIMUM, [CLAIM + "decay.rate", "0.9"], "do not pay"),
    "P average": (AVERAGE, [CLAIM + "average_dwell_time", "7.3"], "do not pay"),
    "P slowest mode": (
        edited(UNEVEN, CLAIM + "average_dwell_time", {"a": "1", "b": "1"}),
        [CLAIM + "average_dwell_time", "1"],
        "do not pay",
    ),
    "M1": (
        edited(MINIMUM, "problem.edges", [], TABLE + "gains", []),
        [CLAIM + "decay.rate", "0.4"],
        "does not decay at the rate",
    ),
    "M2": (MINIMUM, [PROOF + "potentials", {"a": "0.01", "b": "0.01"}], "starts too large"),
    "M3": (MINIMUM, [CLAIM + "decay.overshoot", "4.4"], "overshoot is too small"),
    "rate 1": (MINIMUM, [CLAIM + "decay.rate", "1"], "rate is not between"),
    "rate 0": (AVERAGE, [CLAIM + "rate", "0"], "rate is not between"),
    "T1 switch": (TREE, [CLAIM + "dwell_time", 2], "move a -> b does not contract"),
    "T1 stay": (one_mode("0.98"), [MODES + "a.0.0", "0.995"], "move a -> a does not contract"),
    "T1 the mode left": (RING, [CLAIM + "dwell_time", {"a": 3, "b": 1, "c": 1}], "move c -> a does not contract"),
    "T1 below the root": (DEEP, [MODES + "a.1.0", "0.4"], "does not contract"),
    "T1 the leaf's basis": (TWO_NORMS, [PROOF + "trees.a.0", [0, 1]], "does not contract"),
    "T1 the second root": (TWO_NORMS, [PROOF + "bases.a.1", basis("8, 0; 0, 3")], "does not contract"),
    "T1 a chain from the second root": (CHAIN, [PROOF + "trees.a.1", [0, 0, 0, 1]], "does not contract"),
    "T1 sampled": (SAMPLED, [CLAIM + "decay.rate", "0.6"], "does not contract"),
    "T1 sampled box": (SAMPLED, [MODES + "a.0.0", "-1 +- 0.02"], "does not contract"),
    "T1 last corner": (in_box("-0.8 +- 0.18, 0; 0, 0.5 +- 0.3"), [MODES + "a.0.0", "-0.8 +- 0.2"], "not contract"),
    "T1 mixed corner": (
        in_box("0.5 +- 0.14, 0.5 +- 0.14; -0.5 +- 0.14, 0.5 +- 0.14"),
        [CLAIM + "decay.rate", "0.9"],
        "does not contract",
    ),
    "T1 continuous switch": (FLOW_TREE, [CLAIM + "dwell_time", "0.69"], "move b -> a does not contract"),
    "T1 continuous stay": (one_mode("-0.011", **FLOW), [MODES + "a.0.0", "-0.01"], "staying in mode a"),
    "T1 continuous corner": (in_box("-1 +- 0.9, 0; 0, -1 +- 0.9", **FLOW), [MODES + "a.1.1", "-1 +- 1"], "staying in"),
    "T2 root": (TREE, [CLAIM + "decay.overshoot", "7.9"], "too small at a root"),
    "T2 second root": (TWO_NORMS, [CLAIM + "decay.overshoot", "7.9"], "too small at a root"),
    "T2 branch": (DEEP, [CLAIM + "decay.overshoot", "6.05"], "overshoot is too small"),
    "T1 corners of one step only": (TWO_STEPS, [PROOF + "bases.b.0", basis("5, 0; 0, 5")], "a -> b does not contract"),
    "T1 no corners of a flow": (UNIT_STAY, [PROOF + "bases.b.0", basis("5")], "a -> b does not contract"),
    "T1 no corners of a sampled step": (WHOLE_TURN, [MODES + "a.1.0", "-10 +- 6"], "a -> a does not contract"),
    "T3": (one_mode("1/2"), [PROOF + "bases.a.0.exponent", -2, CLAIM + "decay.overshoot", "0.6"], "starts too large"),
    "continuous depth": (FLOW_TREE, [PROOF + "trees.b.0", [0, 1, 0, 1, 1]], "has depth one"),
    "continuous leaf": (FLOW_TREE, [PROOF + "trees.a.1", [0, 1, 1]], "a stay keeps its basis"),
    "R1": (FLOW_RATIO, ["problem.edges", [["a", "b"]], TABLE + "gains", ["0.7"]], "leaves the switching graph"),
    "R2": (RATIO, [CLAIM + "lower", "-1"], "lower end of the cycle ratio is negative"),
    "R3": (RATIO, [CLAIM + "upper", "6.99"], "do not pay"),
    "R4": (RATIO, [CLAIM + "lower", "6.55"], "does not reach the lower end"),
    "R4 continuous": (SHEAR_RATIO, [CLAIM + "lower", "2.78"], "does not reach the lower end"),
    "R4 order": (RATIO, [CLAIM + "lower", "7.1"], "does not reach the lower end"),
    "R4 zero y": (RATIO, [PROOF + "vectors.1.0", ["0", "0"]], "a test vector is zero"),
    "R4 zero z": (RATIO, [PROOF + "vectors.1.1", ["0", "0"]], "a test vector is zero"),
    "R4 zero image": (RATIO, [MODES + "a", matrix("0, 0; 0, 0")], "mapped to zero"),
    "S1 empty": (
        periodic({"a": "1", "b": "-1"}, [["a", "2"], ["b", "1"]], **FLOW),
        [CLAIM + "signal.1.1", "0"],
        "a stay is empty",
    ),
    "S1 mode": (MEMBER, [CLAIM + "signal.0.0", "c"], "in no mode"),
    "S2": (TRACE, ["problem.edges", [["b", "a"]]], "leaves the switching graph"),
    "S2 closing": (TRACE, ["problem.edges", [["a", "b"]]], "leaves the switching graph"),
    "S3 above": (MEMBER, [CLAIM + "offsets.a.0.0", "0.21"], "leaves the box"),
    "S3 below": (MEMBER, [CLAIM + "offsets.a.0.0", "-3"], "leaves the box"),
    "S4 growth": (TRACE, [CLAIM + "growth", "0.9"], "too small to refute"),
    "S4 growth against a rate": (SLOW, [CLAIM + "growth", "1"], "too small to refute"),
    "S4 rate": (TRACE, [CLAIM + "rate", "1.001"], "rate is not between"),
    "S5": (TRACE, [CLAIM + "growth", "4.2"], "not shown to grow"),
    "S5 rate": (SLOW, [CLAIM + "growth", "1.27"], "not shown to grow"),
    "S5 dimension": (periodic({"a": "1.1, 0; 0, 0.9"}, [["a", 1]]), [MODES + "a.0.0", "0.9"], "not shown to grow"),
    "S5 order": (ROUND, [CLAIM + "signal", [["a", 1], ["c", 1], ["b", 1]]], "not shown to grow"),
    "S5 centre": (MEMBER, [CLAIM + "offsets", {}], "not shown to grow"),
    "S6": (INVARIANT, [CLAIM + "growth", "2"], "growth of 1 only"),
    "S7": (INVARIANT, [PROOF + "matrix", matrix("0, 0; 0, pi-pi")], "not shown to differ from zero"),
    "S8": (INVARIANT, [MODES + "a.1.1", "cos(1)-1e-900"], "period does not keep"),
    "S8 power": (kept("0, 2; 1/2, 0", stay=6), [CLAIM + "signal.0.1", 7], "period does not keep"),
    "S8 transpose": (kept("0, 2; -1/2, 0", "4, 0; 0, 1"), [PROOF + "matrix", matrix("1, 0; 0, 4")], "does not keep"),
    "S8 continuous": (kept("0, 4; -1, 0", "4, 0; 0, 1", "1", **FLOW), [MODES + "a.1.1", "-1e-900"], "mode does not"),
    "S8 sampled": (kept("0, 1; -1, 0", sample_time="1"), [MODES + "a", matrix("-1, 0; 0, -1")], "mode does not"),
    "G1": (GRAPH, ["graph.arcs.2.2", "2.001"], "do not bound every arc"),
    "G1 minimum": (GRAPH, [CLAIM + "kind", "minimum-cycle-ratio"], "do not bound every arc"),
    "G1 mean": (GRAPH, [CLAIM + "kind", "maximum-cycle-mean"], "do not bound every arc"),
    "G2": (GRAPH, ["graph.arcs.1", [0, 1, "1", "1"]], "do not join up"),
    "G2 closing": (
        graph([[0, 0, "1", "1"], [0, 1, "1", "1"]], "maximum-cycle-mean", "1", [0], ["0", "0"]),
        [PROOF + "cycle", [0, 1]],
        "do not join up",
    ),
    "G3": (LOOP, [CLAIM + "value", "7", PROOF + "cycle", [0]], "takes no time"),
    "G4": (LOOP, [CLAIM + "value", "7"], "has another value"),
    "G5": (ACYCLIC, ["graph.arcs.0.1", 0], "do not order the graph"),
    "overflow": (periodic({"a": "2"}, [["a", 10**5]]), [CLAIM + "signal.0.1", 10**60], "too large to enclose"),
}

MALFORMED = {
    "format": (TRACE, ["format", "other"], '"format" must be'),
    "version": (TRACE, ["version", 3], "needs a newer checker"),
    "boolean": (TRACE, ["version", True], "must be an integer"),
    "float": (TRACE, ["version", 1.0], "no floats"),
    "nan": (TRACE, ["version", float("nan")], "no floats"),
    "no claims": (TRACE, ["claims", []], "the claims must be a list of 1 to 1000"),
    "unknown key": (TRACE, [CLAIM + "note", "x"], "has the unknown key 'note'"),
    "missing mode": (MINIMUM, [TABLE + "losses.b", DROP], "lacks the key 'b'"),
    "missing gain": (MINIMUM, [TABLE + "gains.1", DROP], "gains must be a list of 2 items"),
    "not an object": (MINIMUM, [CLAIM + "decay", []], "must be an object"),
    "no problem": (TRACE, ["problem", []], "the problem must be an object"),
    "potentials by another name": (AVERAGE, [PROOF + "rule", "trace"], "rule does not apply"),
    "two subjects": (GRAPH, ["weights", []], "unknown key 'weights'"),
    "kind": (TRACE, [CLAIM + "kind", "other"], "kind of claim is unknown"),
    "kind in a list": (TRACE, [CLAIM + "kind", ["periodic-signal"]], "kind of claim is unknown"),
    "graph kind": (GRAPH, [CLAIM + "kind", "maximum-cycle-length"], "kind of claim is unknown"),
    "rule": (MINIMUM, [PROOF + "rule", "trace"], "rule does not apply"),
    "signal rule": (INVARIANT, [PROOF + "rule", "potentials"], "rule does not apply"),
    "index": (MINIMUM, [PROOF + "weights", -1], "index of the weights"),
    "name": (ACYCLIC, ["graph.nodes.0", "two\nlines"], "printable characters"),
    "long name": (edited(ACYCLIC, "graph.nodes.0", "x" * 100), ["graph.nodes.0", "x" * 101], "printable characters"),
    "number": (TRACE, [CLAIM + "growth", "٤"], "must be a decimal or a fraction"),
    "denominator": (TRACE, [CLAIM + "growth", "4/0"], "must be a decimal or a fraction"),
    "digits": (entry("1e-3993"), [MODES + "b.0.0", "1e-3994"], "limit of 4000 digits"),
    "time base": (FLOWING, ["problem.time", "discrete"], 'must be "continuous"'),
    "two time bases": (FLOWING, ["problem.sample_time", "1"], "unknown key 'sample_time'"),
    "no modes": (TRACE, ["problem.modes", {}], "named modes"),
    "unnamed modes": (TRACE, ["problem.modes", [[["1"]]]], "named modes"),
    "not square": (TRACE, [MODES + "b.1", ["1"]], "a row of a mode"),
    "loop": (TRACE, ["problem.edges", [["a", "b"], ["b", "a"], ["a", "a"]]], "two different modes"),
    "stray edge": (TRACE, ["problem.edges", [["a", "b"], ["b", "a"], ["a", "c"]]], "two different modes"),
    "edge twice": (TRACE, ["problem.edges", [["a", "b"], ["b", "a"], ["a", "b"]]], "listed twice"),
    "sample time": (SAMPLED, ["problem.sample_time", "-1/2", MODES + "a.0.0", "1"], "positive and certain"),
    "uncertain sample time": (SAMPLED, ["problem.sample_time", "1/2 +- 0.4"], "positive and certain"),
    "no steps": (one_mode("1/2"), [CLAIM + "dwell_time", 0], "a number of steps"),
    "negative time": (one_mode("-1", **FLOW), [CLAIM + "dwell_time", "-1"], "a time must be from 0"),
    "long time": (
        edited(AVERAGE, CLAIM + "average_dwell_time", "1e60"),
        [CLAIM + "average_dwell_time", "2e60"],
        "a time must be from 0",
    ),
    "precision": (TRACE, [PROOF + "precision", 12_001], "the precision"),
    "coordinate": (MINIMUM, [TABLE + "bases.a.rows.0.0", "4.0"], "written as an integer"),
    "exponent": (MINIMUM, [TABLE + "bases.a.exponent", 100_001], "an exponent"),
    "leaf at the root": (TREE, [PROOF + "trees.a.0.0", 1], "branch at its root"),
    "short tree": (TREE, [PROOF + "trees.a.0", [0, 1]], "fewer nodes than moves"),
    "cut tree": (DEEP, [PROOF + "trees.a.0", [0, 0]], "the node for a move a -> a"),
    "long tree": (TREE, [PROOF + "trees.a.0", [0, 1, 1, 1]], "more nodes than moves"),
    "leaf": (TREE, [PROOF + "trees.a.0.1", 2], "the node for a move a -> b"),
    "basis with no tree": (TWO_NORMS, [PROOF + "trees.a.1", DROP], "every basis needs one tree"),
    "missing vectors": (RATIO, [PROOF + "vectors", []], "the test vectors"),
    "offsets": (MEMBER, [CLAIM + "offsets.c", [["0"]]], "given by mode"),
    "offsets in a list": (TRACE, [CLAIM + "offsets", []], "given by mode"),
    "uncertain invariant": (INVARIANT, [PROOF + "matrix.0.0", "1 +- 1"], "must be certain"),
    "exact period": (kept("0, 1; -1, 0", stay=1000), [CLAIM + "signal.0.1", 1001], "past 1000 steps"),
    "exact size": (kept("1, 0; 0, 1e-90", "1, 0; 0, 0", 100), [CLAIM + "signal.0.1", 1000], "limit of its size"),
    "exact degree": (kept("1, 0; 0, pi", "1, 0; 0, 0", 64), [CLAIM + "signal.0.1", 65], "limit of its size"),
    "exact terms": (kept(f"1, 0; 0, {SIXTY_FOUR}", "1, 0; 0, 0"), [MODES + "a.1.1", SIXTY_FOUR + "+1"], "64 terms"),
    "node twice": (GRAPH, ["graph.nodes.1", "u"], "listed twice"),
    "negative arc": (GRAPH, ["graph.arcs.2", [0, 0, "-9", "-1"]], "negative time"),
    "empty cycle": (GRAPH, [PROOF + "cycle", []], "the cycle must be a list"),
    "cycle of nothing": (ACYCLIC, [PROOF + "cycle", [0]], "acyclic graph"),
}

# A valid entry, an invalid one like it, and the reason.
ENTRIES = [
    ("1", 1, "an entry is a string"),
    ("1" + " " * 3999, "1" + " " * 4000, "an entry is a string"),
    ("1 +- 0", "1 +- -1", "must be from 0 to 1e100"),
    ("1 +- 1e100", "1 +- 2e100", "must be from 0 to 1e100"),
    ("1e100", "2e100", "limit of 1e100"),
    ("-1e100", "-2e100", "limit of 1e100"),
    ("+1" * 200, "1" + "+1" * 200, "400 symbols"),
    ("1+ -2", "1+-2", "write an uncertain entry"),
    ("(1)", "(1", "expected ) but found 'the end'"),
    ("2*pi", "2 pi", "expected the end but found 'pi'"),
    ("-" * 40 + "1", "-" * 41 + "1", "40 levels"),
    ("exp(1)", "tan 1)", "but found 'tan'"),
    ("1/(pi-3)", "1/(pi-pi)", "a divisor"),
    ("0^0", "0^-1", "a divisor"),
    ("sqrt(0)", "sqrt(-1e-900)", "argument of sqrt"),
    ("(-8)^(6/2)", "0^(1/3)", "positive base"),
    ("1^10000", "1^-10001", "a power is past"),
    ("0.1^10000", "0.01^10000", "65536 bits"),
    ("cos(-100000)", "cos(-100001)", "argument of cos is past"),
    ("sqrt(" * 9 + "exp(100000)" + ")" * 9, "sqrt(" * 9 + "exp(100001)" + ")" * 9, "argument of exp is past"),
]


def refused(error, document, reason):
    with pytest.raises(error, match=re.escape(reason)):
        verify(document)


@pytest.mark.parametrize("case", FALSE)
def test_a_false_proof_is_rejected(case):
    true, changes, reason = FALSE[case]
    verify(true)
    refused(Rejected, edited(true, *changes), reason)


@pytest.mark.parametrize("case", MALFORMED)
def test_bad_syntax_is_refused(case):
    true, changes, reason = MALFORMED[case]
    verify(true)
    refused(Malformed, edited(true, *changes), reason)


@pytest.mark.parametrize(("valid", "invalid", "reason"), ENTRIES, ids=range(len(ENTRIES)))
def test_a_bad_entry_is_refused(valid, invalid, reason):
    verify(entry(valid))
    refused(Malformed, entry(invalid), reason)


@pytest.mark.parametrize(
    ("change", "reason"),
    [
        (lambda data: data[:-1], "not readable as JSON"),
        (lambda data: data + data, "not readable as JSON"),
        (lambda data: data.decode().encode("utf-16"), "not readable as JSON"),
        (lambda data: b"[" * 100_000, "not readable as JSON"),
        (lambda data: data.replace(b"64", b"9" * 5000), "not readable as JSON"),
        (lambda data: b"[" + data + b"]", '"format" must be'),
        (lambda data: data.replace(b'"growth"', b'"growth": "9", "gr\\u006fwth"'), "same key twice"),
    ],
)
def test_bad_json_is_refused(change, reason):
    refused(Malformed, change(json.dumps(TRACE).encode()), reason)


def test_the_size_of_the_file_is_limited(monkeypatch):
    data = json.dumps(TRACE).encode()
    monkeypatch.setattr(strict, "MAX_BYTES", len(data))
    verify(data)
    refused(Malformed, data + b" ", "the file is past the limit")


def test_the_nodes_of_all_trees_are_limited(monkeypatch):
    monkeypatch.setattr(trees, "MAX_ITEMS", 6)
    verify(TREE)
    monkeypatch.setattr(trees, "MAX_ITEMS", 5)
    refused(Malformed, TREE, "the trees are past the limit")


def test_every_claim_is_checked_and_named():
    claims = [MINIMUM["claims"][0], TRACE["claims"][0], RATIO["claims"][0]]
    assert len(verify(edited(MINIMUM, "claims", claims))) == 4
    refused(Rejected, edited(MINIMUM, "claims", claims, "claims.2.upper", "6"), "claim 3: ")
    refused(Malformed, edited(MINIMUM, "claims", claims, "claims.1.rate", 1), "claim 2: ")


@pytest.mark.parametrize(
    ("document", "words"),
    [
        (
            MINIMUM,
            "Minimum dwell time 8 is enough: every admissible signal is stable, with |x(t)| <= 5 * 0.99^t * |x(0)|.",
        ),
        (edited(MINIMUM, CLAIM + "decay.rate", "99/100"), "<= 5 * (99/100)^t *"),
        (
            edited(AVERAGE, CLAIM + "rate", "99e-2"),
            "Average dwell time 7.5 is enough: every admissible signal decays at least like (99e-2)^t.",
        ),
        (RING, "Minimum dwell time a = 1, b = 1, c = 3 is enough"),
        (RATIO, "from 6.5 to 7, and the cycle a -> b -> a reaches"),
        (
            periodic(dict.fromkeys("abc", "2"), [["a", 3], ["b", 2], ["c", 3]]),
            "Minimum dwell time 2 is not enough for stability, and nor is average dwell time 2.6666666666: ",
        ),
        (periodic({"a": "1", "b": "1"}, [["a", "10"], ["b", "9"]], **FLOW), "Minimum dwell time 9 is not enough"),
        (
            edited(SLOW, CLAIM + "rate", "4/5"),
            "No dwell time gives decay rate 4/5, because of mode a alone: repeating a "
            "for 2 grows at least 1.2 times per period against (4/5)^t.",
        ),
        (MEMBER, "at the stored member of the box."),
        (
            by_trees(
                {"1 is enough. So": "0"},
                {"1 is enough. So": 9},
                {"1 is enough. So": [basis("2")]},
                {"1 is enough. So": [[0, 1]]},
            ),
            "Minimum dwell time '1 is enough. So' = 9 is enough",
        ),
        (GRAPH, "The maximum cycle ratio is exactly 2, reached on a cycle of 2 arcs."),
        (ACYCLIC, "The graph has no cycle."),
    ],
)
def test_the_words_say_what_was_proved(document, words):
    assert words in verify(document)[1]


def test_the_subject_is_described():
    assert verify(MEMBER)[0].startswith("A discrete-time system with uncertain entries: ")
    assert verify(SAMPLED)[0].startswith("A sampled system: ")
    assert verify(FLOWING)[0] == "A continuous-time system: 2 modes, dimension 1, 2 switches."
    assert checker.verify(json.dumps(GRAPH).encode())[0] == GRAPH
