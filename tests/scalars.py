"""Certificates of format 2 about scalar systems, whose true answers are plain arithmetic."""

import json

import forging
from forging import basis, growing, plan

import certdwell

HALVE_OR_TRIPLE = {"a": "1/2", "f": "3"}


def checked(claims, modes=HALVE_OR_TRIPLE, edges=None, **keys):
    document = forging.second(forging.certificate(modes, None, edges=edges), **keys)
    found = certdwell.check(document | {"claims": claims})
    assert found, found.reason
    return found


def fault_proof(tail_of_f, tree_of_f, scale="12"):
    """One norm for each mode: that of f is `scale` times larger, which pays for its stays."""
    plans = {"a": plan(growth="0"), "f": plan(step=1 if tail_of_f == "stride" else None, tail=tail_of_f, growth="1.1")}
    bases = [[basis(str(2 * int(scale)))], [basis("2")]]
    return forging.path_trees(plans, [0, 1], bases, [[[1, 1]], [tree_of_f]])


UP_TO_TWO = fault_proof("none", [1, 0, 1, 1])  # stays of 1 or 2 steps in f
DECAY = {"overshoot": "1000", "rate": "0.99"}
FOUR_IS_ENOUGH = {"kind": "minimum-dwell-time", "dwell_time": 4, "decay": DECAY, "proof": UP_TO_TWO}
THREE_IS_NOT = growing([["a", 3], ["f", 2]], growth="1.1")


def longest_stay(longest, proof=UP_TO_TWO, mode="f"):
    return {"kind": "longest-stay", "mode": mode, "longest": longest, "decay": DECAY, "proof": proof}


def free_proof(modes="af", growth="1.1"):
    """One norm for all modes, under free switching."""
    plans = {name: plan(growth=growth) for name in modes}
    return forging.path_trees(
        plans, list(range(len(modes))), [[basis("2")]] * len(modes), [[[1] * len(modes)]] * len(modes)
    )


def in_json(result):
    return json.loads(json.dumps(result.to_json()))
