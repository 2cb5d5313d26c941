"""Cycle ratios of a plain graph: the same potentials, on exact weights."""

from typing import Any

from .strict import MAX_ITEMS, Rational, expect, fields, integer, items, name, number, require

Arc = tuple[int, int, Rational, Rational]  # source, target, weight, time


def read_graph(value: Any) -> tuple[list[str], list[Arc]]:
    names, rows = fields(value, ("nodes", "arcs"), "the graph")
    nodes = [name(node) for node in items(names, 0, MAX_ITEMS, "the nodes")]
    expect(len(set(nodes)) == len(nodes), "a node is listed twice")
    last = len(nodes) - 1
    arcs = [
        (integer(i, 0, last, "a source"), integer(j, 0, last, "a target"), number(w, "a weight"), number(t, "a time"))
        for i, j, w, t in (items(row, 4, 4, "an arc") for row in items(rows, 0, MAX_ITEMS, "the arcs"))
    ]
    expect(all(time >= 0 for _, _, _, time in arcs), "an arc has a negative time")
    return nodes, arcs


def check_graph_claim(nodes: list[str], arcs: list[Arc], claim: Any) -> str:
    kind, value, proof = fields(claim, ("kind", "value", "proof"), "the claim")
    expect(
        kind in [f"{sense}-cycle-{measure}" for sense in ("maximum", "minimum") for measure in ("ratio", "mean")],
        "the kind of claim is unknown",
    )
    cycle, values = fields(proof, ("cycle", "potentials"), "the proof")
    potential = [number(x, "a potential") for x in items(values, len(nodes), len(nodes), "the potentials")]
    if value is None:
        items(cycle, 0, 0, "the cycle of an acyclic graph")
        require(all(potential[i] > potential[j] for i, j, _, _ in arcs), "the potentials do not order the graph")
        return "The graph has no cycle."
    if kind.endswith("mean"):
        arcs = [(i, j, weight, 1) for i, j, weight, _ in arcs]
    ratio, sign = number(value, "the value"), 1 if kind.startswith("maximum") else -1
    above, below = sign * ratio.numerator, sign * ratio.denominator
    require(
        all(below * weight - above * time <= potential[i] - potential[j] for i, j, weight, time in arcs),
        "the potentials do not bound every arc",
    )
    walk = [arcs[integer(k, 0, len(arcs) - 1, "an arc's index")] for k in items(cycle, 1, MAX_ITEMS, "the cycle")]
    require(all(walk[k - 1][1] == walk[k][0] for k in range(len(walk))), "the cycle's arcs do not join up")
    require(sum(arc[3] for arc in walk) > 0, "the cycle takes no time")
    require(sum(arc[2] for arc in walk) == ratio * sum(arc[3] for arc in walk), "the cycle has another value")
    return f"The {kind.replace('-', ' ')} is exactly {value}, reached on a cycle of {len(walk)} arcs."
