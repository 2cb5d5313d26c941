"""For each condition that version 2 adds, a forgery that no other condition catches, and the reason given."""

import re

import pytest
from forging import (
    DROP,
    TRACE,
    basis,
    certificate,
    edited,
    growing,
    growth_rate,
    hull,
    matrix,
    minimum,
    one_mode,
    path_hulls,
    path_trees,
    plan,
    polytope,
    potentials,
    second,
    verify,
)

from certdwell import checker
from certdwell.checker import Malformed, Rejected, automata

CLAIM, PROOF, MODES = "claims.0.", "claims.0.proof.", "problem.modes."
PLAN, COVER = PROOF + "plans.a.", PROOF + "hulls.0.covers."
FLOW = {"time": "continuous"}
TWO = [basis("2")]
EYE = basis("1, 0; 0, 1")
ONE_IN_TWO = {"mode": "a", "at_most": 1, "in_any": 2}


def stated(modes, claim, weights=(), edges=None, **keys):
    document = second(certificate(dict.fromkeys(modes, "0"), claim, weights, edges), **keys)
    document["problem"]["modes"] = {name: matrix(x) if isinstance(x, str) else x for name, x in modes.items()}
    return document


def alone(mode, how, tree, dwell=1, overshoot="5", norm=TWO, **keys):
    """Mode a decays at the rate 0.99, by one tree in one class."""
    proof = path_trees({"a": how}, [0] * (len(how["legs"]) + 1), [norm], [[tree]])
    return stated({"a": mode}, minimum(dwell, proof, overshoot), **keys)


def jump(factor, window):
    return {"resets": {"a->a": matrix(factor)}, "stays": {"a": window}}


def common(tree, step=1, tail="stride"):
    return path_trees(dict.fromkeys("ab", plan(step, tail)), [0, 0], [TWO], [[tree]])


def weighted(modes, claim, gains, loss="0.6", **keys):
    table = {"precision": 64, "bases": dict.fromkeys(modes, basis()), "losses": dict.fromkeys(modes, loss)}
    return stated(modes, claim, [table | {"gains": gains}], **keys)


RATE = stated({"a": "1.5", "b": "1/2"}, growth_rate("1.51", common([1, 1, 1, 1])))
DWELL = stated({"a": "1/2", "b": "1/2"}, minimum(3, common([1, 1, 1, 1])), resets={"a->b": [["7"]]})
FREE = stated({"a": "-1", "b": "-2"}, minimum("0", common([1, 1], "0.1", "euler")), **FLOW)
EULER_BOX = alone("-1 +- 0.9", plan("0.1", "euler"), [1], "0", **FLOW)
EULER_CORNERS = alone(polytope("-2", "-0.1"), plan("0.1", "euler", cover="corners"), [1, 1], "0", **FLOW)
# Three steps of growth and a jump. The range [1, 3] has two parts of one step.
BURST = alone("2", plan(None, "none", growth="0.7"), [2, 0, 0, 1, 1, 1], overshoot="8.3", **jump("0.12", [1, 3]))
LEGS = alone("2", plan(None, "none", [1, 1], "0.7"), [0, 1, 1, 1], **jump("0.12", [3, 3]))
LEGS = edited(LEGS, PROOF + "classes", [0, 1, 2], PROOF + "bases", [TWO, [basis("5")], [basis("11")]])
LEGS = edited(
    LEGS, PROOF + "trees", [[[1]], [[1]], [[1]]], CLAIM + "decay.overshoot", "12", "problem.resets.a->a.0.0", "0.08"
)
# The jump keeps the entry sin(s), which is small at both ends of the range and 1 between them.
TURN = alone(
    "0, 1; -1, 0",
    plan(None, "none", growth="0.001", frame=EYE),
    [4, 0, 0, 0, 0, *[1] * 9],
    "0",
    norm=[basis("2, 0; 0, 2")],
    **FLOW,
    **jump("0.8, 0; 0, 0.8", ["0.1", "3"]),
)
# Over one whole turn and another, the ends and the middle of a part agree, and only the radius sees the rest.
WHOLE_TURNS = edited(
    TURN,
    "problem.stays.a",
    ["6.2832", "18.8496"],
    "problem.resets.a->a",
    matrix("0.5, 0; 0, 0.5"),
    PROOF + "trees.0.0",
    [16, *[0] * 16, *[1] * 33],
)
BOX = alone("0.8 +- 0.18", plan(cover="corners"), [1, 1])
BALL = alone("0.8 +- 0.18", plan(), [1])
DRIFT = alone(
    "0 +- 0.5", plan(None, "none", growth="0.6", cover="corners"), [1, 1], "0", **FLOW, **jump("0.59", ["1", "1"])
)
DEEP = alone("0, 3; 0, 0", plan(frame=EYE), [0, 1], overshoot="6.1", norm=[basis("2, 0; 0, 2")])
TWO_NORMS = edited(DEEP, PROOF + "bases.0", [basis("2, 0; 0, 2"), basis("8, 0; 0, 1")], PROOF + "trees.0", [[2], [2]])
TWO_NORMS = edited(TWO_NORMS, CLAIM + "decay.overshoot", "8.1")
# The hull of the square's corners. The mode takes e1 to 0.98 (1, 1), and e2 to 0.
SQUARE = hull("2, 0; 0, 2", [[1, 8, 2, 253], [0], [1, 8, 2, 253], [1, 8, 2, 253]], [[256, 256], [256, -256]])
HULL = stated({"a": "0.98, 0; 0.98, 0"}, minimum(1, path_hulls({"a": plan(frame=EYE)}, [0], [SQUARE]), "2.9"))
HULL_BALL = stated({"a": "0.8 +- 0.18"}, minimum(1, path_hulls({"a": plan()}, [0], [hull("2", [[0]])])))
HULL_PAUSE = edited(
    HULL_BALL, MODES + "a.0.0", "0.9", PLAN + "step", 3, PLAN + "growth", "0.1", CLAIM + "decay.overshoot", "2.5"
)
# One class pauses for two steps in either mode.
PAUSES = dict.fromkeys("ab", plan(3, growth="0.1"))
TREE_PAUSES = path_trees(PAUSES, [0, 0], [TWO], [[[2, 0, 0, 1, 1, 1, 1] * 2]])
TREE_PAUSES = stated({"a": "1/2", "b": "1/2"}, minimum(1, TREE_PAUSES, "2.5"))
HULL_PAUSES = edited(TREE_PAUSES, "claims.0.proof", path_hulls(PAUSES, [0, 0], [hull("2", [[2, *[0] * 6] * 2])]))
MISSES = stated(
    {"a": "1.5", "b": "1/4"},
    minimum(1, path_trees({"a": plan(), "b": plan()}, [0, 1], [TWO, [basis("4")]], [[[1, 1]], [[1]]])),
    constraint=ONE_IN_TWO,
)
WORDS = edited(
    MISSES, "problem.constraint", DROP, "problem.automaton", [["p", "a", "q"], ["p", "b", "p"], ["q", "b", "p"]]
)
HULL_COLUMN = edited(
    HULL, MODES + "a", matrix("0 +- 0.45, 0; 0 +- 0.45, 0"), PROOF + "hulls.0", hull("2, 0; 0, 2", [[0], [0]])
)
# One step from the first state to the second, which has no moves.
ONE_STEP = {"automaton": [["p", "a", "q"]]}
TWO_HULLS = [
    hull("2, 0; 0, 2", [[1, 8, 2, 253], [0], [1, 8, 2, 253]], [[256, 256]]),
    hull("2, 0; 0, 2", [[], [], []], [[256, 256]]),
]
TWO_HULLS = stated(
    {"a": "0.98, 0; 0.98, 0"}, minimum(1, path_hulls({"a": plan(frame=EYE)}, [0, 1], TWO_HULLS)), **ONE_STEP
)
BRANCH_ONWARD = path_trees({"a": plan()}, [0, 1], [TWO, [basis("3")]], [[[0]], [[]]])
BRANCH_ONWARD = stated({"a": "2"}, minimum(1, BRANCH_ONWARD, "4.1"), **ONE_STEP)
LONGEST = stated(
    {"a": "2", "b": "1/9"},
    {
        "kind": "longest-stay",
        "mode": "a",
        "longest": 3,
        "decay": {"overshoot": "20", "rate": "0.99"},
        "proof": path_trees(
            {"a": plan(None, "none", growth="0.7"), "b": plan()},
            [0, 1],
            [TWO, [basis("17")]],
            [[[2, 0, 0, 1, 1, 1]], [[1, 1]]],
        ),
    },
)
FOR_EVER = edited(alone("1/2", plan(), [1]), CLAIM + "dwell_time", DROP, CLAIM + "kind", "longest-stay")
FOR_EVER = edited(FOR_EVER, CLAIM + "mode", "a", CLAIM + "longest", None)
AVERAGE = stated(
    {"a": "1/2", "b": "1/4"},
    {
        "kind": "average-dwell-time",
        "average_dwell_time": "1.3",
        "rate": "0.9",
        "envelope": {"overshoot": "3", "rate": {"a": "0.51", "b": "0.26"}, "price": {"a": "1", "b": "2"}},
        "proof": common([1, 1, 1, 1]),
    },
    resets={"b->a": [["2"]]},
)
UNPRICED = edited(AVERAGE, "problem.resets", DROP, CLAIM + "envelope.price", "1", CLAIM + "average_dwell_time", "0")
UNPRICED = edited(UNPRICED, CLAIM + "rate", "0.51")
ONE_POTENTIAL = {"potentials": {"a": "-0.1"}}
JUMPS = weighted({"a": "1/2"}, minimum(2, potentials(**ONE_POTENTIAL)), ["0.7"], resets={"a->a": [["2"]]})
LOOP = {"kind": "cycle-ratio", "lower": "0.99", "upper": "1.2", "cycle": ["a"]}
LOOP = edited(JUMPS, "claims.0", LOOP | {"proof": potentials(vectors=[[["1"], ["1"]]], **ONE_POTENTIAL)})
SHRINKING = edited(
    LOOP, "problem.resets.a->a.0.0", "0.1", "weights.0.gains", ["-2"], CLAIM + "lower", "0", PROOF + "vectors", []
)
VERTICES = weighted({"a": polytope("-0.5", "0.1", "0.5")}, minimum(1, potentials(**ONE_POTENTIAL)), [])
SAMPLED_VERTICES = weighted(
    {"a": polytope("-2", "-30")}, minimum(1, potentials(**ONE_POTENTIAL)), [], sample_time="1/2"
)
PRICED = edited(AVERAGE["claims"][0], "proof", potentials(), "envelope.overshoot", "1.2", "envelope.rate.b", "0.51")
PRICED = edited(PRICED, "envelope.price.a", "1.01", "envelope.price.b", "2.02")
PRICED = weighted({"a": "1/2", "b": "1/4"}, PRICED, ["0.001", "0.7"], "0.69", resets={"b->a": [["2"]]})
UP_AND_DOWN = {"a": "2", "b": "1/3"}
SIGNAL = stated(UP_AND_DOWN, growing([["a", 2], ["b", 1]], growth="1.3"), stays={"a": [2, 2]})
BLOCKS = growing((3, [["a", 1], ["b", 1]]), [["c", 1]], growth="2.6")
BLOCKS = stated(dict.fromkeys("abc", "1"), BLOCKS, resets={"b->a": [["2"]], "b->c": [["2"]], "c->a": [["1/3"]]})
STAYING = stated(UP_AND_DOWN, growing([["a", 1]], closing="stay"), stays={"a": [5, None]})
PIECES = stated(
    {"a": polytope("0, 2; 0, 0", "0, 0; 1, 0", "0, 0; 0, 1")},
    growing([["a", [[0, 1], [1, 1], [2, 1]]]], closing="stay", growth="1.9"),
)
MEMBERS = stated(
    {"a": "0.9 +- 0.2"}, growing([["a", [[1, 2], [0, 1]]]], closing="stay", members={"a": [[["0"]], [["0.2"]]]})
)
WORD = stated({"a": "4", "b": "1/3"}, growing((2, [["a", 1], ["b", 1]]), state=0), constraint=ONE_IN_TWO)
KEPT = stated({"a": "2"}, growing([["a", 1]], invariant="1"), resets={"a->a": [["1/2"]]})
KEPT_FLOW = stated({"a": "0"}, growing([["a", "1"]], invariant="1"), resets={"a->a": [["-1"]]}, **FLOW)

CONTRACT, OVERSHOOT, OUT = "does not contract", "overshoot is too small", "takes a generator out of the hull"

# A true certificate, the changes that forge it, and the reason. The names are those of docs/certificates.md.
FALSE = {
    "F1": (BURST, [PLAN + "growth", "0.69"], "grows faster in its frame"),
    "F1 in a box": (DRIFT, [PLAN + "growth", "0.49"], "grows faster in its frame"),
    "F2 no end": (BURST, ["problem.stays.a.1", None], "legs must end before the window does"),
    "F2 legs": (LEGS, [PLAN + "legs", [1, 2]], "legs must end before the window does"),
    "F3": (BALL, [PLAN + "tail", "euler"], "needs continuous time"),
    "E1 root": (RATE, [CLAIM + "envelope.overshoot", "1.9"], OVERSHOOT),
    "E1 second root": (TWO_NORMS, [CLAIM + "decay.overshoot", "7.9"], OVERSHOOT),
    "E1 branch": (DEEP, [CLAIM + "decay.overshoot", "6.05"], OVERSHOOT),
    "E1 the branch's own class": (BRANCH_ONWARD, [CLAIM + "decay.overshoot", "4"], OVERSHOOT),
    "E1 pause": (BURST, [CLAIM + "decay.overshoot", "8.2"], OVERSHOOT),
    "E1 frame": (
        TURN,
        [PLAN + "frame", basis("3, 0; 0, 1"), PLAN + "growth", "1.4", CLAIM + "decay.overshoot", "200"],
        OVERSHOOT,
    ),
    "E1 a small frame": (
        edited(BURST, PLAN + "frame.exponent", -2),
        [CLAIM + "decay.overshoot", "8.2"],
        OVERSHOOT,
    ),
    "E1 a class's first pause": (TREE_PAUSES, [PROOF + "plans.a.growth", "0.11"], OVERSHOOT),
    "E1 a class's last pause": (TREE_PAUSES, [PROOF + "plans.b.growth", "0.11"], OVERSHOOT),
    "E1 a hull's first pause": (HULL_PAUSES, [PROOF + "plans.a.growth", "0.11"], OVERSHOOT),
    "E1 a hull's last pause": (HULL_PAUSES, [PROOF + "plans.b.growth", "0.11"], OVERSHOOT),
    "E1 no start": (LEGS, [CLAIM + "decay.overshoot", "10.9"], OVERSHOOT),
    "E1 generator": (HULL, [CLAIM + "decay.overshoot", "2.8"], OVERSHOOT),
    "E1 generator's pause": (HULL_PAUSE, [CLAIM + "decay.overshoot", "2.4"], OVERSHOOT),
    "T4": (RATE, [CLAIM + "envelope.rate", "1.49"], CONTRACT),
    "T4 the last mode": (RATE, [MODES + "b.0.0", "-1.52"], "leaving mode b"),
    "T4 reset": (DWELL, [CLAIM + "dwell_time", {"a": 2, "b": 3}], "leaving mode a"),
    "T4 the longest stay": (BURST, ["problem.resets.a->a.0.0", "0.125"], CONTRACT),
    "T4 the shortest stay": (edited(BURST, MODES + "a.0.0", "0.1"), ["problem.resets.a->a.0.0", "10"], CONTRACT),
    "T4 a stay within the legs": (
        LEGS,
        [
            "problem.stays.a.0",
            1,
            PROOF + "trees",
            [[[1, 1]], [[1, 1]], [[1]]],
            MODES + "a.0.0",
            "0.1",
            "problem.resets.a->a.0.0",
            "10",
        ],
        "leaving mode a, from class 0",
    ),
    "T4 a leg": (LEGS, [PROOF + "bases.1.0", basis("4")], "going on in mode a, from class 0 to class 1"),
    "T4 control point": (TURN, [PROOF + "trees.0.0", [2, 0, 0, *[1] * 5]], CONTRACT),
    "T4 control radius": (WHOLE_TURNS, [PROOF + "trees.0.0", [1, 0, 1, 1, 1]], CONTRACT),
    "T4 Euler": (FREE, [MODES + "b.0.0", "-0.01"], "the Euler move of mode b"),
    "T4 Euler step": (FREE, [PROOF + "plans.b.step", "1.1"], "the Euler move of mode b"),
    "T4 Euler ball": (EULER_BOX, [MODES + "a.0.0", "-1 +- 0.99"], "the Euler move"),
    "T4 Euler corner": (EULER_CORNERS, [MODES + "a.vertices.1.0.0", "0"], "the Euler move"),
    "T4 instant reset": (
        FREE,
        ["problem.resets", {"a->b": [["1.1"]]}, PROOF + "trees.0.0", [1, 1, 1]],
        "leaving mode a",
    ),
    "T4 first corner": (BOX, [MODES + "a.0.0", "0.8 +- 0.2"], CONTRACT),
    "T4 last corner": (BOX, [MODES + "a.0.0", "-0.8 +- 0.2"], CONTRACT),
    "T4 ball": (BALL, [MODES + "a.0.0", "0.8 +- 0.2"], CONTRACT),
    "T4 remainder": (DRIFT, ["problem.resets.a->a.0.0", "0.62"], CONTRACT),
    "T4 below the root": (DEEP, [MODES + "a.1.0", "0.4"], CONTRACT),
    "T4 the leaf's basis": (TWO_NORMS, [PROOF + "trees.0.0", [1]], CONTRACT),
    "T4 the second root": (TWO_NORMS, [PROOF + "bases.0.1", basis("8, 0; 0, 3")], CONTRACT),
    "T4 one class": (
        MISSES,
        [PROOF + "classes", [0, 0], PROOF + "bases", [TWO], PROOF + "trees", [[[1, 1]]]],
        CONTRACT,
    ),
    "T4 automaton": (WORDS, ["problem.automaton.2.1", "a"], "mode a, from class 1 to class 0"),
    "T4 price": (AVERAGE, [CLAIM + "envelope.price", {"a": "2", "b": "1"}], "leaving mode b"),
    "T4 a stay pays no price": (
        AVERAGE,
        [MODES + "b.0.0", "0.3", "problem.resets.b->a.0.0", "1"],
        "going on in mode b",
    ),
    "T4 longest stay": (
        LONGEST,
        [CLAIM + "longest", 4, CLAIM + "decay.overshoot", "99", PROOF + "trees.0.0", [3, 0, 0, 0, 1, 1, 1, 1]],
        CONTRACT,
    ),
    "T5": (BALL, [PROOF + "bases.0.0.exponent", -2], "starts too large"),
    "T5 every state of an automaton": (
        edited(MISSES, MODES + "a.0.0", "0.1"),
        [PROOF + "bases.1.0.exponent", -3, MODES + "b.0.0", "0"],
        "class 1 starts too large",
    ),
    "H1 residual": (HULL, [MODES + "a.1.0", "0.9"], OUT),
    "H1 no terms": (HULL, [COVER + "0", [0]], OUT),
    "H1 weight": (
        HULL,
        [MODES + "a", matrix("0.995, 0; 0.995, 0"), COVER + "0.3", 257, COVER + "2.3", 257, COVER + "3.3", 257],
        OUT,
    ),
    "H1 negative weight": (
        HULL,
        [MODES + "a", matrix("-0.995, 0; -0.995, 0"), COVER + "0.3", -257, COVER + "2.3", -257, COVER + "3.3", -257],
        OUT,
    ),
    "H1 a unit vector": (
        HULL,
        [
            MODES + "a",
            matrix("0.98, 0.6; 0.98, 0.6"),
            PROOF + "hulls.0.vectors",
            [[256, 256]],
            PROOF + "hulls.0.covers",
            [[1, 8, 2, 253], [0], [0]],
        ],
        OUT,
    ),
    "H1 the last generator": (HULL, [PROOF + "hulls.0.vectors.1", [300, 0]], OUT),
    "H1 radius": (HULL_BALL, [MODES + "a.0.0", "0.8 +- 0.2"], OUT),
    "H1 radius beside a combination": (
        edited(HULL_BALL, COVER + "0", [1, 8, 0, 200]),
        [MODES + "a.0.0", "0.8 +- 0.2"],
        OUT,
    ),
    "H1 a huge point": (
        HULL_BALL,
        [
            MODES + "a.0.0",
            "1e90",
            PLAN + "growth",
            "208",
            PLAN + "legs",
            [1],
            PLAN + "step",
            9,
            PROOF + "classes",
            [0, 0],
            CLAIM + "decay.overshoot",
            "1e999",
        ],
        "too large to stay",
    ),
    "H1 radius in each coordinate": (HULL_COLUMN, [MODES + "a", matrix("0 +- 0.55, 0; 0 +- 0.55, 0")], OUT),
    "H1 the target's generators": (TWO_HULLS, [PROOF + "hulls.1.vectors.0", [256, 0]], "from class 0 to class 1"),
    "H2": (HULL, [PROOF + "hulls.0.basis", basis("11, 0; 0, 11", -3)], "starts too small"),
    "growth rate 0": (RATE, [CLAIM + "envelope.rate", "0"], "rate is not positive"),
    "L1": (edited(LONGEST, "problem.stays", {"b": [1, None]}), ["problem.stays.a", [4, None]], "shorter than any"),
    "L1 no time": (
        edited(EULER_BOX, "claims.0", edited(FOR_EVER["claims"][0], "proof", EULER_BOX["claims"][0]["proof"])),
        [CLAIM + "longest", "0"],
        "shorter than any",
    ),
    "L2": (FOR_EVER, [CLAIM + "longest", 3], "must be left"),
    "A1": (UNPRICED, [CLAIM + "rate", "0.5"], "mode a does not decay at the rate"),
    "A2": (UNPRICED, [CLAIM + "envelope.price", "0.99"], "is below 1"),
    "A3": (AVERAGE, [CLAIM + "average_dwell_time", "1.2"], "does not pay for leaving mode b"),
    "A3 by mode": (
        edited(AVERAGE, CLAIM + "average_dwell_time", {"a": "0", "b": "0.56"}),
        [CLAIM + "average_dwell_time.b", "0.55"],
        "does not pay for leaving mode b",
    ),
    "M1 in an envelope": (PRICED, [CLAIM + "envelope.rate.b", "0.5"], "mode b does not decay at the rate"),
    "M2 in an envelope": (PRICED, [PROOF + "potentials", {"a": "0.01", "b": "0.01"}], "starts too large"),
    "M3 in an envelope": (PRICED, [CLAIM + "envelope.overshoot", "1.1"], OVERSHOOT),
    "P in an envelope": (PRICED, [CLAIM + "envelope.price.b", "2.01"], "do not pay for switch b -> a"),
    "A3 by potentials": (PRICED, [CLAIM + "average_dwell_time", "1.2"], "does not pay for leaving mode b"),
    "W2 first vertex": (VERTICES, [MODES + "a.vertices.0.0.0", "-0.56"], "loss of mode a is too large"),
    "W2 last vertex": (VERTICES, [MODES + "a.vertices.2.0.0", "0.56"], "loss of mode a is too large"),
    "W2 sampled vertex": (SAMPLED_VERTICES, [MODES + "a.vertices.0.0.0", "-1.1"], "loss of mode a is too large"),
    "W3 reset": (JUMPS, ["weights.0.gains.0", "0.69"], "gain of switch a -> a is too small"),
    "P self-switch": (JUMPS, [CLAIM + "dwell_time", 1], "do not pay for switch a -> a"),
    "P window": (edited(JUMPS, "problem.stays", {"a": [2, 9]}), ["problem.stays.a.0", 1], "do not pay"),
    "R2 upper end": (SHRINKING, [CLAIM + "upper", "-1"], "upper end of the cycle ratio is negative"),
    "R4 reset": (LOOP, [CLAIM + "lower", "1.01"], "does not reach the lower end"),
    "X1 rate": (SIGNAL, [CLAIM + "rate", "-1"], "rate is not positive"),
    "X1 growth": (SIGNAL, [CLAIM + "growth", "0.9"], "growth is below 1"),
    "X2 short": (SIGNAL, ["problem.stays.a", [3, None]], "shorter than its window"),
    "X2 long": (SIGNAL, ["problem.stays.a", [1, 1]], "outlasts its window"),
    "X2 another mode unbounded": (
        edited(SIGNAL, "problem.stays.a", [1, 1], CLAIM + "unbounded", "a"),
        [CLAIM + "unbounded", "b"],
        "outlasts its window",
    ),
    "X2 unbounded keeps the lower end": (
        edited(SIGNAL, CLAIM + "unbounded", "a"),
        ["problem.stays.a", [3, 3]],
        "shorter than",
    ),
    "X3 stays": (SIGNAL, [CLAIM + "closing", "stay"], "must be one stay"),
    "X3 blocks": (STAYING, [CLAIM + "blocks", [{"repeat": 1, "stays": [["a", 1]]}] * 2], "must be one stay"),
    "X3 repeat": (STAYING, [CLAIM + "blocks.0.repeat", 2], "must be one stay"),
    "X3 window": (STAYING, ["problem.stays.a.1", 9], "cannot stay for ever"),
    "X4": (WORD, [CLAIM + "blocks.0.stays.0.1", 2], "no closed path"),
    "X4 state": (WORD, [CLAIM + "state", 1], "no closed path"),
    "X4 closing": (WORD, [CLAIM + "blocks.0", {"repeat": 1, "stays": [["a", 1]]}], "no closed path"),
    "X4 repeat": (
        edited(WORD, CLAIM + "blocks", growing([["a", 1]], [["b", 1]])["blocks"]),
        [CLAIM + "blocks.0.repeat", 2],
        "no closed",
    ),
    "S1 piece": (
        edited(KEPT_FLOW, CLAIM + "members", {"a": [[["0"]]]}),
        [CLAIM + "blocks.0.stays.0.1", [[0, "1"], [0, "0"]]],
        "is empty",
    ),
    "S2 within a block": (BLOCKS, ["problem.edges.0", DROP], "leaves the switching graph"),
    "S2 back to a block's start": (
        BLOCKS,
        ["problem.edges.2", DROP, "problem.resets.b->a", DROP, MODES + "c.0.0", "4"],
        "leaves the",
    ),
    "S2 between blocks": (
        BLOCKS,
        ["problem.edges.3", DROP, "problem.resets.b->c", DROP, MODES + "c.0.0", "2"],
        "leaves the",
    ),
    "S2 one stay": (
        edited(STAYING, "problem.stays", DROP),
        [CLAIM + "closing", "switch"],
        "leaves the switching graph",
    ),
    "S3 any member": (MEMBERS, [CLAIM + "members.a.1.0.0", "0.21"], "leaves the box"),
    "S5 resets": (BLOCKS, [CLAIM + "growth", "2.7"], "not shown to grow"),
    "S5 no reset in a stay": (
        edited(STAYING, "problem.resets", {"a->a": [["9"]]}),
        [MODES + "a.0.0", "0.9"],
        "not shown to grow",
    ),
    "S5 the order of pieces": (PIECES, [CLAIM + "blocks.0.stays.0.1", [[0, 1], [2, 1], [1, 1]]], "not shown to grow"),
    "S5 the centre of a polytope": (PIECES, [CLAIM + "blocks.0.stays.0.1", 3], "not shown to grow"),
    "S5 members": (MEMBERS, [CLAIM + "blocks.0.stays.0.1", [[0, 2], [1, 1]]], "not shown to grow"),
    "S5 rate above 1": (edited(STAYING, CLAIM + "rate", "1.99"), [CLAIM + "rate", "2.01"], "not shown to grow"),
    "S6 rate": (KEPT, [CLAIM + "rate", "2"], "growth of 1 only"),
    "S8 reset": (KEPT, ["problem.resets.a->a.0.0", "1/3"], "period does not keep"),
    "S9": (KEPT_FLOW, ["problem.resets.a->a.0.0", "1/2"], "a reset does not keep"),
}

LATER = "only a later version"
MALFORMED = {
    "a path rule in version 1": (BALL, ["version", 1], LATER),
    "a new claim in version 1": (MEMBERS, ["version", 1], LATER),
    "an envelope in version 1": (edited(PRICED, "problem.resets", DROP), ["version", 1], LATER),
    "resets in version 1": (JUMPS, ["version", 1], LATER),
    "a polytope in version 1": (VERTICES, ["version", 1], LATER),
    "walk tree": (second(one_mode("1/2")), ["problem.resets", {"a->a": [["9"]]}], "only to a problem of version 1"),
    "periodic signal": (second(TRACE), ["problem.stays", {"a": [3, None]}], "only to a problem of version 1"),
    "weights of an automaton": (MISSES, ["weights", [JUMPS["weights"][0]]], "there are no weights"),
    "one vertex": (VERTICES, [MODES + "a", polytope("0")], "the vertices must be a list of 2"),
    "uncertain vertex": (VERTICES, [MODES + "a.vertices.1.0.0", "0 +- 9"], "a vertex must be certain"),
    "uncertain reset": (JUMPS, ["problem.resets.a->a.0.0", "2 +- 9"], "a reset must be certain"),
    "reset on no edge": (DWELL, ["problem.edges", [["b", "a"]]], "is on no edge"),
    "reset of no mode": (JUMPS, ["problem.resets.b->b", [["1"]]], "is on no edge"),
    "no resets": (JUMPS, ["problem.resets", {}], "one or more switches"),
    "window of no mode": (BURST, ["problem.stays.b", [1, None]], '"stays" must be given'),
    "empty window": (BURST, ["problem.stays.a.0", 4], "holds no stay"),
    "instant window": (DRIFT, ["problem.stays.a", ["0", "0"]], "holds no stay"),
    "no way out": (BURST, ["problem.resets", DROP], "must be left"),
    "dwell time of a window": (BURST, [CLAIM + "dwell_time", {"a": 1}], "unknown key 'a'"),
    "automaton and edges": (WORDS, ["problem.edges", []], "unknown key 'edges'"),
    "automaton and constraint": (WORDS, ["problem.constraint", ONE_IN_TWO], "unknown key 'constraint'"),
    "continuous automaton": (WORDS, ["problem.time", "continuous"], "unknown key 'time'"),
    "transition's mode": (WORDS, ["problem.automaton.0.1", "c"], "labelled with no mode"),
    "transition twice": (WORDS, ["problem.automaton.1", ["p", "a", "q"]], "listed twice"),
    "constraint's mode": (MISSES, ["problem.constraint.mode", "c"], "about no mode"),
    "constraint's count": (MISSES, ["problem.constraint.at_most", 3], '"at_most" must be'),
    "constraint's states": (
        MISSES,
        ["problem.constraint", ONE_IN_TWO | {"at_most": 10, "in_any": 21}],
        "200000 states",
    ),
    "constraint's transitions": (
        WORD,
        [
            "problem.modes",
            dict.fromkeys("abcdef", [["2"]]),
            "problem.constraint",
            ONE_IN_TWO | {"at_most": 10, "in_any": 20},
        ],
        "1000000 transitions",
    ),
    "dwell time of an automaton": (MISSES, [CLAIM + "dwell_time", 2], "the dwell time must be 1"),
    "plan of an automaton": (MISSES, [PLAN + "step", 2], "a stride of 1"),
    "longest stay of an automaton": (MISSES, ["claims.0", LONGEST["claims"][0]], "no longest stay"),
    "average of an automaton": (MISSES, ["claims.0", AVERAGE["claims"][0]], "no average dwell time"),
    "longest stay's mode": (LONGEST, [CLAIM + "mode", "c"], "in no mode"),
    "rule": (RATE, [PROOF + "rule", "walk-tree"], "rule does not apply"),
    "no envelope": (AVERAGE, [CLAIM + "envelope", DROP], "lacks the key 'envelope'"),
    "cover": (BOX, [PLAN + "cover", "centre"], "a cover must be"),
    "corners of a certain mode": (BOX, [MODES + "a.0.0", "0.8"], "has no corners"),
    "tail": (BALL, [PLAN + "tail", "rest"], "a tail must be"),
    "step": (BALL, [PLAN + "step", None], "a step must be null exactly"),
    "no time in a step": (EULER_BOX, [PLAN + "step", "0"], "must be positive"),
    "no time in a leg": (EULER_BOX, [PLAN + "legs", ["0"]], "must be positive"),
    "a state with no class": (LEGS, [PROOF + "classes", [0, 1]], "the classes must be a list of 3"),
    "a gap in the classes": (LEGS, [PROOF + "classes", [0, 2, 2]], "with no gap"),
    "a class with no bases": (LEGS, [PROOF + "bases.2", DROP], "the bases of the classes"),
    "a basis with no tree": (TWO_NORMS, [PROOF + "trees.0.1", DROP], "a class's trees"),
    "no parts": (BURST, [PROOF + "trees.0.0", [0, 1]], "the number of parts"),
    "cut parts": (BURST, [PROOF + "trees.0.0", [2, 0]], "ends within the parts"),
    "negative part": (BURST, [PROOF + "trees.0.0.1", -1], "a part must be"),
    "parts short of the range": (BURST, [PROOF + "trees.0.0", [1, 0, 1, 1]], "must add up"),
    "short tree": (RATE, [PROOF + "trees.0.0", [1, 1, 1]], "a node of a tree"),
    "leaf": (RATE, [PROOF + "trees.0.0.3", 2], "a node of a tree"),
    "long tree": (RATE, [PROOF + "trees.0.0", [1] * 5], "more nodes than points"),
    "boolean in a tree": (RATE, [PROOF + "trees.0.0.0", True], "must hold integers"),
    "long integer": (HULL, [COVER + "0.3", -(2**63)], "must hold integers"),
    "a generator with no cover": (HULL, [COVER + "3", DROP], "a hull's covers"),
    "empty cover": (HULL, [COVER + "1", []], "needs a count"),
    "too many terms": (HULL, [COVER + "1", [3, 0, 0, 0, 0, 0, 0, 0]], "needs a count"),
    "cut cover": (HULL, [COVER + "0", [1, 8, 2]], "ends within a combination"),
    "long cover": (HULL, [COVER + "1", [0, 0]], "more integers than"),
    "shift": (HULL, [COVER + "0.1", -1], "a shift must be"),
    "negative generator": (HULL, [COVER + "0.2", -2], "names a generator"),
    "missing generator": (HULL, [COVER + "0.2", 4], "names a generator"),
    "closing": (SIGNAL, [CLAIM + "closing", "never"], "the closing must be"),
    "no repeat": (SIGNAL, [CLAIM + "blocks.0.repeat", 0], "a repeat must be"),
    "members of a polytope": (PIECES, [CLAIM + "members", {"a": [matrix("0, 0; 0, 0")]}], "only for boxes"),
    "member": (MEMBERS, [CLAIM + "blocks.0.stays.0.1.0.0", 2], "the index of a member"),
    "unbounded": (SIGNAL, [CLAIM + "unbounded", "c"], "must be a mode or null"),
    "state": (SIGNAL, [CLAIM + "state", 0], "the state must be null"),
    "automaton's state": (WORD, [CLAIM + "state", 2], "the state must be an integer"),
    "automaton's closing": (WORD, [CLAIM + "closing", "stay"], 'the closing is "switch"'),
    "long word": (WORD, [CLAIM + "blocks.0.repeat", 50_001], "100000 steps"),
}


@pytest.mark.parametrize("case", FALSE)
def test_a_false_proof_is_rejected(case):
    true, changes, reason = FALSE[case]
    verify(true)
    with pytest.raises(Rejected, match=re.escape(reason)):
        verify(edited(true, *changes))


@pytest.mark.parametrize("case", MALFORMED)
def test_bad_syntax_is_refused(case):
    true, changes, reason = MALFORMED[case]
    verify(true)
    with pytest.raises(Malformed, match=re.escape(reason)):
        verify(edited(true, *changes))


def test_the_states_of_an_automaton_are_limited(monkeypatch):
    monkeypatch.setattr(automata, "MAX_STATES", 1)
    with pytest.raises(Malformed, match="limit of 1 states"):
        verify(WORDS)


def test_the_lowest_version():
    assert [checker.lowest_version(document) for document in (second(TRACE), BALL, JUMPS, VERTICES)] == [1, 2, 2, 2]


def test_the_order_of_the_modes_is_that_of_their_names():
    assert verify(edited(MISSES, "problem.modes", dict(reversed(MISSES["problem"]["modes"].items())))) == verify(MISSES)


@pytest.mark.parametrize(
    ("document", "words"),
    [
        (
            RATE,
            "The worst growth rate is at most 1.51: every signal with minimum dwell time 1 has |x(t)| <= 5 * 1.51^t",
        ),
        (
            edited(RATE, "problem.stays", {"a": [1, None]}),
            "every signal that keeps to the windows, with minimum dwell time 1 in the other modes, has",
        ),
        (BURST, "Every signal that keeps to the windows is stable"),
        (
            edited(DWELL, "problem.stays", {"a": [3, None]}),
            "Minimum dwell time 3 is enough for the modes without a window",
        ),
        (MISSES, "Every signal that the automaton allows is stable"),
        (LONGEST, "Stays in mode a of up to 3 are safe"),
        (FOR_EVER, "Stays in mode a of any length are safe"),
        (
            AVERAGE,
            "<= 3 * 1^(switches out of a) * 2^(switches out of b) * 0.51^(time in a) * 0.26^(time in b) * |x(0)|",
        ),
        (SHRINKING, "The maximum cycle ratio of the stored norms is at most 1.2."),
        (BLOCKS, "A signal is not stable: repeating (a for 1, b for 1) 3 times, c for 1 grows at least 2.6 times"),
        (
            edited(SIGNAL, CLAIM + "unbounded", "a"),
            "keeps to the windows, but for the upper end of mode a, is not stable",
        ),
        (
            edited(SIGNAL, CLAIM + "unbounded", "a"),
            "1 in the modes without a window, at least 1.5 on average and at most 2 in mode a.",
        ),
        (edited(STAYING, CLAIM + "rate", "0.5"), "has a growth rate of at least 0.5: staying in mode a for ever"),
    ],
)
def test_the_words_say_what_was_proved(document, words):
    assert words in verify(document)[1]
