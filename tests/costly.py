"""Certificates under 100 kB that are built to keep the checker busy, each in another way.

tests/checker/test_work.py shows that each runs into the allowance, and benchmarks/allowance.py times them.
"""

import json

from forging import (
    RATIO,
    basis,
    by_trees,
    certificate,
    edited,
    graph,
    growing,
    growth_rate,
    hull,
    minimum,
    path_hulls,
    path_trees,
    periodic,
    plan,
    second,
)

LARGEST = 100_000
HIGHEST = 12_000
PROOF = "claims.0.proof."


def encoded(document):
    return json.dumps(document, separators=(",", ":")).encode()


def filled(document):
    """With its claim repeated as often as the size allows."""
    room = LARGEST - len(encoded(document))
    count = min(1000, 1 + room // (len(encoded(document["claims"][0])) + 1))
    return document | {"claims": document["claims"] * count}


def square(size, diagonal, other="0"):
    return ";".join(",".join(diagonal if i == j else other for j in range(size)) for i in range(size))


def long_fraction(k, digits=1990):
    """Just above 1. Different k give denominators with almost no common factor."""
    below = 10**digits + 2 * k + 1
    return f"{below + 7**digits}/{below}"


def signal(entries, size=1, stay=1, precision=64, **more):
    return filled(periodic({"a": square(size, *entries)}, [["a", stay]], precision=precision, **more))


def entries(text, size):
    """A problem whose entries all differ, so that each is read by itself."""
    rows = ";".join(",".join(text.format(size * i + j + 2) for j in range(size)) for i in range(size))
    return periodic({"a": rows}, [["a", 1]])


def long_potentials():
    names = [chr(0x41 + k) for k in range(58)]
    table = {
        "precision": 32,
        "bases": dict.fromkeys(names, basis()),
        "losses": dict.fromkeys(names, long_fraction(0, 100)),
        "gains": ["1/" + "9" * 9] * (58 * 57),
    }
    proof = {"rule": "potentials", "weights": 0, "potentials": dict.fromkeys(names, "0")}
    claim = {"kind": "average-dwell-time", "average_dwell_time": "1", "rate": "0." + "9" * 999, "proof": proof}
    return filled(certificate(dict.fromkeys(names, "0"), claim, [table]))


def chain_of_stays(size, length, entry="0.5", other="0"):
    tree = {"a": [[0] * length + [1]]}
    modes = {"a": square(size, entry, other)}
    return edited(
        by_trees(modes, 1, {"a": [basis(square(size, "2"))]}, tree, "2.01", "0.5001"), PROOF + "precision", 999
    )


def paths(mode, proof, size=1, rate="1", **keys):
    dwell = "1" if "time" in keys else 1
    return second(certificate({"a": square(size, *mode)}, growth_rate(rate, proof, dwell, "1e99")), **keys)


def deep_path(size, precision, depth):
    one = basis(square(size, "2"))
    proof = path_trees({"a": plan(frame=one)}, [0], [[one]], [[[0] * depth + [1]]]) | {"precision": precision}
    return paths(("1/3", "1/999"), proof, size)


def many_parts(mode, parts, cover="ball", size=2, step="1"):
    """One range, in parts of very different lengths. The points are all built before the tree is found too short."""
    one = basis(square(size, "2"))
    proof = path_trees({"a": plan(step, frame=one, cover=cover, growth="0")}, [0], [[one]], [[[len(parts), *parts]]])
    return paths(mode, proof, size, time="continuous", resets={"a->a": [["0"] * size] * size})


def many_legs():
    legs = [f"1/{10**9 + k}" for k in range(5000)]
    return paths(("-1",), path_trees({"a": plan("1", legs=legs)}, [0] * 5001, [[basis()]], [[[]]]), time="continuous")


def wide_hull(size):
    """Each short cover stands for a product of a matrix and a vector."""
    one, count = square(size, "99"), 900
    proof = path_hulls(
        {"a": plan(legs=range(1, count), frame=basis(one), growth="0")},
        [0] * count,
        [hull(one, [[0] * (count - 1)] * size)],
    )
    return paths(("1/999", "1/9999"), proof | {"precision": 64}, size)


def long_word(at_most, in_any):
    claim = growing((100_000, [["b", 1]]), state=0)
    constraint = {"mode": "a", "at_most": at_most, "in_any": in_any}
    return filled(second(certificate({"a": "0", "b": "2"}, claim), constraint=constraint))


def crowded_automaton():
    states = [chr(0x41 + k) for k in range(58)]
    triples = [[p, "a", q] for p in states for q in states]
    return second(certificate({"a": "2"}, growing((100_000, [["a", 1]]), state=0)), automaton=triples)


def largest_automaton():
    proof = path_trees(dict.fromkeys("abcde", plan()), [0], [], [])
    document = certificate(dict.fromkeys("abcde", "0"), minimum(1, proof))
    return second(document, constraint={"mode": "a", "at_most": 2, "in_any": 632})


def long_cycle():
    arcs = [[0, 0, f"-{long_fraction(k, 20)}", "1"] for k in range(1000)]
    return graph(arcs, "maximum-cycle-mean", "0", list(range(1000)) * 11, ["0", "0"])


def many_arcs():
    arcs = [[0, 0, "1", "1"]] + [[0, 1, "-1e-3990", "1"]] * 2000
    return filled(graph(arcs, "maximum-cycle-mean", "1", [0], ["1e-3989", "0"]))


def rotations():
    """Exact powers of a matrix of unknowns and cosines, of which the invariant sees only the first entry."""
    rows = "1, 0, 0; 0, cos(1)+cos(3), sqrt(2); 0, sqrt(3), sin(2)"
    return filled(periodic({"a": rows}, [["a", 5]], invariant="1, 0, 0; 0, 0, 0; 0, 0, 0"))


def long_names():
    unknown = "1" + "".join(f"/exp({k}e-3990)" for k in range(1, 78))
    return filled(periodic({"a": f"1, 0; 0, {unknown}"}, [["a", 1]], invariant="1, 0; 0, 0"))


def ill_conditioned():
    rows = ";".join(",".join("9" * 20 if j == i + 1 else str(int(i == j)) for j in range(90)) for i in range(90))
    return edited(by_trees({"a": square(90, "0")}, 1, {"a": [basis(rows)]}, {"a": [[0, 1]]}), PROOF + "precision", 3000)


def long_ranks(size):
    """A nilpotent mode with long entries, whose powers have far longer minors."""
    rows = ";".join(",".join(f"{i + j * j}e-{600 + j}" if j > i else "0" for j in range(size)) for i in range(size))
    table = {"precision": 32, "bases": {"a": basis(square(size, "1"))}, "losses": {"a": "1"}, "gains": []}
    proof = {"rule": "jordan-bases", "weights": 0, "forms": {}, "polynomials": {"a": ["1", "0"]}, "ratio": None}
    claim = {"kind": "jordan-form", "blocks": {"a": [size]}, "residuals": {}, "cycle_ratio": None, "proof": proof}
    return filled(second(certificate({"a": rows}, claim, [table])))


def many_stays(time):
    claim = edited(growing([["a", time]], growth="1.5"), "blocks.0.repeat", 100_000)
    return second(certificate({"a": "1"}, claim, edges=[], time="continuous", resets={"a->a": [["1.00001"]]}))


def many_members(entry, size, count):
    claim = growing([["a", 1]], closing="stay", members={"a": [[["0"] * size] * size] * count})
    return second(certificate({"a": square(size, "2", entry).replace("2", "2 +- 1", 1)}, claim, edges=[]))


# These are quick to accept, and would be slow to put into words and JSON.
WORDY = {
    "many tiny stays": lambda: many_stays("1e-3990"),
    "many long stays": lambda: many_stays(f"1.{7**4700}"),
    "members with tiny entries": lambda: many_members("1e-3990", 30, 24),
    "members with small entries": lambda: many_members("1e-999", 8, 340),
    "members with long entries": lambda: many_members(f"0.{7**4700}", 2, 3000),
}

COSTLY = {
    "logarithms at the highest precision": lambda: filled(edited(RATIO, "weights.0.precision", HIGHEST)),
    "exponentials at the highest precision": lambda: signal(("1", "1/3"), 2, "1", HIGHEST, time="continuous"),
    "exponentials at a low precision": lambda: signal(("1e-56", "1e-57"), 3, "1e60", 500, time="continuous"),
    "cosines at the highest precision": lambda: signal(("2+cos(1)+pi",), precision=HIGHEST),
    "powers in a high dimension": lambda: signal(("2", "1"), 120, 1000),
    "powers at a high precision": lambda: signal(("2", "1/3"), 40, 1000, HIGHEST),
    "powers of a number": lambda: signal(("1+1e-59",), 1, 10**60 - 1, 300),
    "entries with long powers": lambda: entries("0*(2/3)^9999*(7/11)^9999/{}", 55),
    "entries with cosines": lambda: entries("cos({})", 85),
    "entries with large exponentials": lambda: entries("0*sqrt(exp(99999+1/{}))^0.1", 50),
    "entries with tiny numbers": lambda: entries("{}e-3990", 85),
    "long potentials": long_potentials,
    "a chain of stays": lambda: chain_of_stays(12, 45_000, "0.25", "1/44"),
    "a deep path": lambda: filled(deep_path(1, 32, 12_000)),
    "a deep path of matrices": lambda: deep_path(8, 300, 45_000),
    "many parts": lambda: many_parts(("-1",), [k * 37 % 200 for k in range(27_000)], size=1),
    "many parts of a long step": lambda: many_parts(("-1 +- 0.1", "0.5"), [0] * 40_000, step=long_fraction(1)),
    "times with one hash": lambda: many_parts(("-1e-18 +- 1e-19",), [0] * 40_000, size=1, step=str(2**61 - 1)),
    "many corners": lambda: many_parts(("-1 +- 0.1", "0 +- 0.1"), [0] * 40_000, "corners", 6),
    "many legs": many_legs,
    "a wide hull": lambda: wide_hull(30),
    "a long word": lambda: long_word(10, 20),
    "a crowded automaton": crowded_automaton,
    "the largest automaton": largest_automaton,
    "a long cycle": long_cycle,
    "many arcs": many_arcs,
    "exact rotations": rotations,
    "exact fractions": lambda: signal(("1",), 60, 1000, invariant=square(60, "1", "1/3")),
    "long names of unknowns": long_names,
    "exact ranks": lambda: long_ranks(30),
    "an ill-conditioned basis": ill_conditioned,
}
