"""Every field of real certificates is mutated. Nothing crashes, and whatever is accepted is true.

Truth is judged in floats, from the meaning of each claim and without its proof.
"""

import itertools
import json
import math
from fractions import Fraction
from functools import cache

import networkx as nx
import numpy as np
import pytest
import scipy.linalg
from forging import ACYCLIC, AVERAGE, DROP, GRAPH, MINIMUM, RATIO, TRACE, edited, verify
from samples import ROOT

import certdwell
from certdwell.checker import Malformed, Rejected

SLACK = 1e-9
EXTREMES = [10**60, -(10**5), 10**5, "1e60", "-1e60", "1e-3990", "-1e-3990", "9" * 4000, "\ud800"]
SHEARS = [[["1/2", 3], [0, "1/2"]], [["1/2", 0], [2, "1/2"]]]
FLOWS = [[[0, 1], [-10, -1]], [[0, 1], [-0.1, -0.5]]]
BOXES = [[["0.5 +- 0.01", 1], [0, "0.6 +- 0.02"]], [["0.5 +- 0.01", 0], ["-1.5 +- 0.05", 0.4]]]
HALF = [["1/2", 0], [0, "1/2"]]


def certified(modes, method="exact", mode_dependent=False, **more):
    return certdwell.certify(certdwell.SwitchedSystem(modes, **more), method, mode_dependent=mode_dependent)


def cycles(arcs):
    graph = nx.DiGraph([(i, j, {"weight": weight, "time": time}) for i, j, weight, time in arcs])
    return certdwell.cycles(graph)


SOURCES = {
    "potentials": lambda: certified(SHEARS, "jordan"),
    "per mode": lambda: certified(SHEARS, "jordan", mode_dependent=True),
    "ring": lambda: certified(
        {"a": SHEARS[0], "b": SHEARS[1], "c": [["sqrt(2)/2", 1], [0, "-1/2"]]},
        edges=[("a", "b"), ("b", "c"), ("c", "a")],
    ),
    "deep trees": lambda: certdwell.check(ROOT / "tests/formats/version1/deep-trees.cert.json"),
    "continuous": lambda: certified(FLOWS, time="continuous"),
    "continuous potentials": lambda: certified(FLOWS, "jordan", time="continuous"),
    "sampled": lambda: certified(FLOWS, sample_time="1/2"),
    "uncertain": lambda: certified(BOXES),
    "invariant": lambda: certified([[["cos(1)", "-sin(1)"], ["sin(1)", "cos(1)"]], HALF]),
    "continuous invariant": lambda: certified([[[0, 4], [-1, 0]], FLOWS[0]], time="continuous"),
    "graph": lambda: cycles([(1, 2, 5, 2), (2, 1, 1, 2), (2, 3, 7, 1), (3, 1, 4, 2), (3, 3, -2, 1)]),
}


@cache
def real_certificate(kind):
    return json.loads(SOURCES[kind]().certificate)


def value(text):
    return float(Fraction(text))


class Plant:
    def __init__(self, problem):
        names = {name: getattr(math, name) for name in ("sqrt", "exp", "sin", "cos", "pi")}
        parts = {mode: [[x.partition(" +- ") for x in row] for row in rows] for mode, rows in problem["modes"].items()}
        self.centres = {
            mode: np.array([[float(eval(x[0], names)) for x in row] for row in rows]) for mode, rows in parts.items()
        }
        self.radii = {mode: np.array([[value(x[2] or 0) for x in row] for row in rows]) for mode, rows in parts.items()}
        self.edges, self.continuous = list(map(tuple, problem["edges"])), "time" in problem
        self.sample_time = value(problem.get("sample_time", 0))

    def corners(self, mode):
        centre, radii = self.centres[mode], self.radii[mode]
        offsets = itertools.product(*({r, -r} for r in radii.flat))
        return [centre + np.reshape(offset, centre.shape) for offset in offsets]

    def motion(self, a, time, rate=1):
        if self.continuous:
            return scipy.linalg.expm((a - math.log(rate) * np.eye(len(a))) * float(time))
        step = scipy.linalg.expm(a * self.sample_time) if self.sample_time else a
        return np.linalg.matrix_power(step / rate, int(time))

    def by_mode(self, times):
        return {mode: Fraction(times[mode] if isinstance(times, dict) else times) for mode in self.centres}


def spectral_radius(x):
    return max(abs(np.linalg.eigvals(x)))


def minimum_holds(plant, claim, _):
    """Follows the signals that grow most, and looks at the start of every stay as well."""
    dwell = plant.by_mode(claim["dwell_time"])
    overshoot, rate = value(claim["decay"]["overshoot"]), value(claim["decay"]["rate"])
    extras = (0, 0.01, 0.1, 0.5) if plant.continuous else (0, 1, 2, 3)

    def motions(mode, start):
        return np.array([plant.motion(a, start + k, rate) for a in plant.corners(mode) for k in extras])

    if any(spectral_radius(x) > 1 + SLACK for mode in dwell for x in motions(mode, 1)):
        return False
    stays = {mode: motions(mode, time) for mode, time in dwell.items()}
    reached = {mode: np.concatenate([motions(mode, 0), stays[mode]]) for mode in dwell}
    worst, ends = max(np.linalg.norm(x, 2, axis=(1, 2)).max() for x in reached.values()), stays
    for _ in range(12):
        grown = {}
        for j in dwell:
            if before := [ends[i] for i, target in plant.edges if target == j and i in ends]:
                products = (stays[j][:, None] @ np.concatenate(before)[None]).reshape(-1, *stays[j].shape[1:])
                grown[j] = products[np.argsort(-np.linalg.norm(products, axis=(1, 2)))[:8]]
                worst = max(worst, np.linalg.norm(grown[j][0], 2))
        ends = grown
    return worst <= overshoot * (1 + SLACK)


def average_holds(plant, claim, _):
    """No cycle outgrows the rate when each stay is as long as its average, and no mode does alone."""
    dwell, rate = plant.by_mode(claim["average_dwell_time"]), value(claim["rate"])
    for cycle in [*nx.simple_cycles(nx.DiGraph(plant.edges)), *([mode] for mode in dwell)]:
        x = np.eye(len(plant.centres[cycle[0]]))
        for mode in cycle:
            time = dwell[mode] if plant.continuous else max(1, math.ceil(dwell[mode]))
            x = plant.motion(plant.centres[mode], time, rate) @ x
        if spectral_radius(x) > 1 + SLACK:
            return False
    return True


def ratio_holds(plant, claim, document):
    stored = document["weights"][claim["proof"]["weights"]]["bases"]
    bases = {
        mode: np.array([[float(int(x) * Fraction(2) ** basis["exponent"]) for x in row] for row in basis["rows"]])
        for mode, basis in stored.items()
    }

    def loss(mode, a):
        b = np.linalg.solve(bases[mode], (a if plant.continuous else plant.motion(a, 1)) @ bases[mode])
        return -np.linalg.eigvalsh(b + b.T)[-1] / 2 if plant.continuous else -math.log(np.linalg.norm(b, 2))

    def ratio(cycle):
        edges = list(itertools.pairwise([*cycle, cycle[0]]))
        gain = sum(math.log(np.linalg.norm(np.linalg.solve(bases[j], bases[i]), 2)) for i, j in edges)
        total = sum(min(loss(mode, a) for a in plant.corners(mode)) for mode in cycle)
        return gain / total if set(edges) <= set(plant.edges) else -math.inf

    return (
        ratio(claim["cycle"]) >= value(claim["lower"]) - SLACK
        and max(map(ratio, nx.simple_cycles(nx.DiGraph(plant.edges)))) <= value(claim["upper"]) + SLACK
    )


def signal_holds(plant, claim, _):
    modes, x = [mode for mode, _ in claim["signal"]], np.eye(len(next(iter(plant.centres.values()))))
    for mode, time in claim["signal"]:
        offsets = np.array([list(map(value, row)) for row in claim["offsets"].get(mode, [[0]])])
        if (abs(offsets) > plant.radii[mode]).any() or value(time) <= 0:
            return False
        x = plant.motion(plant.centres[mode] + offsets, Fraction(time), value(claim["rate"])) @ x
    return (len(modes) == 1 or set(itertools.pairwise([*modes, modes[0]])) <= set(plant.edges)) and value(
        claim["rate"]
    ) <= 1 <= value(claim["growth"]) <= spectral_radius(x) * (1 + SLACK)


def graph_claim_holds(arcs, claim):
    def is_cycle(walk):
        return all(a[1] == b[0] for a, b in itertools.pairwise([*walk, walk[0]]))

    walks = [walk for size in range(1, 5) for walk in itertools.permutations(arcs, size) if is_cycle(walk)]
    if claim["value"] is None:
        return not walks
    times = [len(walk) if "mean" in claim["kind"] else sum(Fraction(arc[3]) for arc in walk) for walk in walks]
    ratios = [sum(Fraction(arc[2]) for arc in walk) / time for walk, time in zip(walks, times, strict=True) if time]
    return (max if "maximum" in claim["kind"] else min)(ratios) == Fraction(claim["value"])


def is_true(document):
    if "graph" in document:
        return all(graph_claim_holds(document["graph"]["arcs"], claim) for claim in document["claims"])
    judges = {
        "minimum-dwell-time": minimum_holds,
        "average-dwell-time": average_holds,
        "cycle-ratio": ratio_holds,
        "periodic-signal": signal_holds,
    }
    plant = Plant(document["problem"])
    return all(judges[claim["kind"]](plant, claim, document) for claim in document["claims"])


def places(node, path=()):
    for key, child in node.items() if isinstance(node, dict) else enumerate(node) if isinstance(node, list) else ():
        yield (*path, key), child
        yield from places(child, (*path, key))


def near_misses(node):
    """Values of the right type, which may well be accepted."""
    if isinstance(node, dict):
        values = list(node.values())
        return [{}, {**node, "more": next(iter(values), 0)}, dict(zip(node, values[::-1], strict=True))]
    if isinstance(node, list):
        return [[], node[:-1], node[1:], node + node[-1:], node + node, node[::-1]]
    if isinstance(node, int):
        return [0, -1, node - 1, node + 1, 2 * node]
    if node is None:
        return ["0"]
    centre, separator, radius = node.partition(" +- ")
    try:
        x = Fraction(radius or centre)
    except ValueError:
        return ["", node[:-1], node + node, "0", "A1", "A2", node.replace("max", "min")]
    numbers = [0, -x, x + 1, 2 * x, x // 2, x * Fraction(99, 100), x * Fraction(101, 100)]
    return ["", node[:-1], *((centre + separator) * bool(radius) + str(y) for y in numbers)]


def pieces(document):
    """One certificate for each claim, with only the table that it uses."""
    for claim in document["claims"]:
        piece = edited(document, "claims", [claim])
        if "weights" in claim["proof"]:
            table = document["weights"][claim["proof"]["weights"]]
            yield edited(piece, "weights", [table], "claims.0.proof.weights", 0)
        else:
            yield edited(piece, "weights", []) if "weights" in piece else piece


@pytest.mark.parametrize("kind", SOURCES)
def test_no_mutant_proves_a_false_claim(kind):
    verdicts = set()
    for piece in pieces(real_certificate(kind)):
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


@pytest.mark.parametrize("kind", SOURCES)
def test_no_field_is_ignored_and_no_extreme_crashes(kind):
    seen = set()
    for piece in pieces(real_certificate(kind)):
        for path, node in places(piece):
            keys = [key for key in path if isinstance(key, str)]
            shape = piece["claims"][0]["kind"] * (path[0] == "claims"), len(path), *keys
            if shape in seen:
                continue
            seen.add(shape)
            for wrong in (True, 0.5, [[None]], {"": None}, "\n", *[None] * (path[-1] != "value")):
                with pytest.raises(Malformed):
                    verify(edited(piece, path, wrong))
            for extreme in (*EXTREMES, [node]):
                try:
                    verify(edited(piece, path, extreme))
                except (Malformed, Rejected):
                    continue


def test_the_certificates_are_of_every_kind():
    claims = [claim for kind in SOURCES for claim in real_certificate(kind)["claims"]]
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
