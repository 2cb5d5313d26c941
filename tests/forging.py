"""Tiny true certificates, built by hand, and the means to forge them."""

import copy
import json
from functools import reduce
from operator import getitem

from certdwell import checker

DROP = object()


def verify(document):
    """The checker's words."""
    return checker.verify(document if isinstance(document, bytes) else json.dumps(document).encode())[1]


def edited(document, *changes):
    """A copy with each path set to the value after it. A path is a tuple, or a string such as "claims.0.kind"."""
    document = json.loads(json.dumps(document))
    for path, value in zip(changes[::2], changes[1::2], strict=True):
        *way, last = [int(key) if key.isdigit() else key for key in path.split(".")] if isinstance(path, str) else path
        holder = reduce(getitem, way, document)
        if value is DROP:
            del holder[last]
        else:
            holder[last] = copy.deepcopy(value)
    return document


def matrix(text):
    """Rows are separated by ";" and entries by ","."""
    return [[entry.strip() for entry in row.split(",")] for row in text.split(";")]


def basis(text="1", exponent=0):
    return {"exponent": exponent, "rows": matrix(text)}


def certificate(modes, claim, weights=(), edges=None, **time):
    edges = [[i, j] for i in modes for j in modes if i != j] if edges is None else edges
    return {
        "format": "certdwell-certificate",
        "version": 1,
        "weights": list(weights),
        "claims": [claim],
        "problem": {"modes": {name: matrix(text) for name, text in modes.items()}, "edges": edges, **time},
    }


def by_potentials(claim):
    """Two shears. Their norms are 0.81, in bases that differ by a factor of 4 each way."""
    table = {
        "precision": 64,
        "bases": {"a": basis("4, 0; 0, 1"), "b": basis("1, 0; 0, 4")},
        "losses": {"a": "0.2", "b": "0.2"},
        "gains": ["1.4", "1.4"],
    }
    return certificate({"a": "1/2, 2; 0, 1/2", "b": "1/2, 0; 2, 1/2"}, claim, [table])


def potentials(**more):
    return {"rule": "potentials", "weights": 0, "potentials": {"a": "-0.1", "b": "-0.1"}, **more}


def minimum(dwell, proof, overshoot="5", rate="0.99"):
    return {
        "kind": "minimum-dwell-time",
        "dwell_time": dwell,
        "decay": {"overshoot": overshoot, "rate": rate},
        "proof": proof,
    }


def by_trees(modes, dwell, bases, trees, overshoot="5", rate="0.99", **more):
    proof = {"rule": "walk-tree", "precision": 64, "bases": bases, "trees": trees}
    return certificate(modes, minimum(dwell, proof, overshoot, rate), **more)


def one_mode(text, norm="2", **more):
    """The claim that a mode decays, because each step contracts in this basis."""
    return by_trees({"a": text}, "1" if "time" in more else 1, {"a": [basis(norm)]}, {"a": [[0, 1]]}, **more)


def periodic(modes, signal, growth="1", rate="1", invariant=None, offsets=None, precision=64, **more):
    proof = (
        {"rule": "invariant", "matrix": matrix(invariant)} if invariant else {"rule": "trace", "precision": precision}
    )
    return certificate(
        modes,
        {
            "kind": "periodic-signal",
            "signal": signal,
            "growth": growth,
            "rate": rate,
            "offsets": offsets or {},
            "proof": proof,
        },
        **more,
    )


def graph(arcs, kind, value, cycle, levels):
    return {
        "format": "certdwell-certificate",
        "version": 1,
        "graph": {"nodes": ["u", "v"], "arcs": arcs},
        "claims": [{"kind": kind, "value": value, "proof": {"cycle": cycle, "potentials": levels}}],
    }


MINIMUM = by_potentials(minimum(8, potentials()))
AVERAGE = by_potentials(
    {"kind": "average-dwell-time", "average_dwell_time": "7.5", "rate": "0.99", "proof": potentials()}
)
RATIO = by_potentials(
    {
        "kind": "cycle-ratio",
        "lower": "6.5",
        "upper": "7",
        "cycle": ["a", "b"],
        "proof": potentials(vectors=[[["5", "8"], ["1", "0"]], [["8", "5"], ["0", "1"]]]),
    }
)
TREE = by_trees(
    {"a": "1/2, 2; 0, 1/2", "b": "1/2, 0; 2, 1/2"},
    6,
    {"a": [basis("8, 0; 0, 2")], "b": [basis("2, 0; 0, 8")]},
    {"a": [[0, 1, 1]], "b": [[0, 1, 1]]},
    "9",
)
TRACE = periodic({"a": "1/2, 2; 0, 1/2", "b": "1/2, 0; 2, 1/2"}, [["a", 2], ["b", 2]], "4")
INVARIANT = periodic({"a": "cos(1), -sin(1); sin(1), cos(1)"}, [["a", 1]], invariant="1, 0; 0, 1")
GRAPH = graph([[0, 1, "5", "2"], [1, 0, "1", "1"], [0, 0, "1", "1"]], "maximum-cycle-ratio", "2", [0, 1], ["1", "0"])
ACYCLIC = graph([[0, 1, "5", "2"]], "minimum-cycle-mean", None, [], ["1", "0"])


def second(document, **keys):
    """The certificate in version 2, with more keys in its problem."""
    problem = document["problem"] | keys
    if "automaton" in keys or "constraint" in keys:
        del problem["edges"]
    return document | {"version": 2, "problem": problem}


def polytope(*vertices):
    return {"vertices": [matrix(text) for text in vertices]}


def plan(step=1, tail="stride", legs=(), growth="9", cover="ball", frame=None):
    return {"frame": frame or basis(), "growth": growth, "cover": cover, "legs": list(legs), "tail": tail, "step": step}


def path_trees(plans, classes, bases, trees):
    return {"rule": "path-trees", "precision": 64, "plans": plans, "classes": classes, "bases": bases, "trees": trees}


def hull(norm, covers, vectors=()):
    return {"basis": basis(norm), "vectors": list(vectors), "covers": covers}


def path_hulls(plans, classes, hulls, scale=8):
    return {"rule": "path-hulls", "precision": 64, "plans": plans, "classes": classes, "scale": scale, "hulls": hulls}


def growth_rate(rate, proof, dwell=1, overshoot="5"):
    envelope = {"overshoot": overshoot, "rate": rate}
    return {"kind": "growth-rate", "dwell_time": dwell, "envelope": envelope, "proof": proof}


def growing(*blocks, growth="1", rate="1", invariant=None, **more):
    """A block is a list of stays, or a pair of a repeat and such a list."""
    blocks = [block if isinstance(block, tuple) else (1, block) for block in blocks]
    proof = {"rule": "invariant", "matrix": matrix(invariant)} if invariant else {"rule": "trace", "precision": 128}
    return {
        "kind": "growing-signal",
        "blocks": [{"repeat": repeat, "stays": stays} for repeat, stays in blocks],
        "closing": "switch",
        "members": {},
        "state": None,
        "unbounded": None,
        "growth": growth,
        "rate": rate,
        "proof": proof,
    } | more
