"""Cycle ratios of a plain graph: potentials on exact weights. Conditions G1 to G5."""

from typing import Any, NamedTuple

from . import words, work
from .strict import MAX_ITEMS, Rational, expect, fields, integer, items, name, number, require

KINDS = ("maximum-cycle-ratio", "minimum-cycle-ratio", "maximum-cycle-mean", "minimum-cycle-mean")


class Arc(NamedTuple):
    source: int
    target: int
    weight: Rational
    time: Rational


def read_graph(value: Any) -> tuple[list[str], list[Arc]]:
    names, rows = fields(value, ("nodes", "arcs"), "the graph")
    nodes = [name(node) for node in items(names, 0, MAX_ITEMS, "the nodes")]
    expect(len(set(nodes)) == len(nodes), "a node is listed twice")
    return nodes, [read_arc(row, len(nodes) - 1) for row in items(rows, 0, MAX_ITEMS, "the arcs")]


def read_arc(value: Any, last: int) -> Arc:
    source, target, weight, time = items(value, 4, 4, "an arc")
    source, target = integer(source, 0, last, "a source"), integer(target, 0, last, "a target")
    weight, time = number(weight, "a weight"), number(time, "a time")
    expect(time >= 0, "an arc has a negative time")
    return Arc(source, target, weight, time)


def check_graph_claim(nodes: list[str], arcs: list[Arc], claim: Any) -> str:
    kind, value, proof = fields(claim, ("kind", "value", "proof"), "the claim")
    expect(kind in KINDS, "the kind of claim is unknown")
    indices, potentials = fields(proof, ("cycle", "potentials"), "the proof")
    potentials = [number(x, "a potential") for x in items(potentials, len(nodes), len(nodes), "the potentials")]
    if value is None:
        items(indices, 0, 0, "the cycle of an acyclic graph")
        g5_potentials_order_the_graph(arcs, potentials)
        return "The graph has no cycle."
    if kind.endswith("mean"):
        arcs = [Arc(source, target, weight, 1) for source, target, weight, _ in arcs]
    ratio = number(value, "the value")
    cycle = [arcs[integer(k, 0, len(arcs) - 1, "an arc's index")] for k in items(indices, 1, MAX_ITEMS, "the cycle")]
    g1_potentials_bound_every_arc(arcs, potentials, ratio, 1 if kind.startswith("maximum") else -1)
    g2_cycle_joins_up(cycle)
    g3_cycle_takes_time(cycle)
    g4_cycle_has_the_value(cycle, ratio)
    length = words.counted(len(cycle), "arc", "arcs")
    return f"The {kind.replace('-', ' ')} is {words.exactly(value)}, reached on a cycle of {length}."


def g1_potentials_bound_every_arc(arcs: list[Arc], potentials: list[Rational], ratio: Rational, sign: int) -> None:
    work.spend_on(5 * len(arcs), ratio, *potentials, *(arc.weight for arc in arcs), *(arc.time for arc in arcs))
    p, q = sign * ratio.numerator, sign * ratio.denominator
    for source, target, weight, time in arcs:
        drop = potentials[source] - potentials[target]
        require(q * weight - p * time <= drop, "the potentials do not bound every arc")


def g2_cycle_joins_up(cycle: list[Arc]) -> None:
    for arc, following in zip(cycle, cycle[1:] + cycle[:1], strict=True):
        require(arc.target == following.source, "the cycle's arcs do not join up")


def g3_cycle_takes_time(cycle: list[Arc]) -> None:
    require(any(arc.time > 0 for arc in cycle), "the cycle takes no time")


def g4_cycle_has_the_value(cycle: list[Arc], ratio: Rational) -> None:
    weight = work.total(arc.weight for arc in cycle)
    time = work.total(arc.time for arc in cycle)
    require(weight == ratio * time, "the cycle has another value")


def g5_potentials_order_the_graph(arcs: list[Arc], potentials: list[Rational]) -> None:
    work.spend_on(len(arcs), *potentials)
    for arc in arcs:
        require(potentials[arc.source] > potentials[arc.target], "the potentials do not order the graph")
