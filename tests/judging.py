"""Whether a certificate's claims are true, judged in floats from their meaning and without their proofs.

A claim about all signals is tried on those that a beam finds to grow most, so "true" means that none refutes it.
"""

import itertools
import math
import re
from fractions import Fraction

import networkx as nx
import numpy as np
import scipy.linalg

SLACK = 1e-9
ROUNDS, BEAM = 12, 8
FUNCTIONS = {name: getattr(math, name) for name in ("sqrt", "exp", "sin", "cos", "pi")}
EXTRA_STEPS = range(8)
EXTRA_TIMES = (0, 0.0101, 0.103, 0.31, 0.53, 0.97, 1.7)


def value(text):
    return float(Fraction(text))


def centre_of(rows):
    return np.array([[entry_value(x.partition(" +- ")[0]) for x in row] for row in rows])


def entry_value(text):
    try:
        return value(text)
    except ValueError:
        return float(eval(re.sub(r"(?<![0-9.])0+(?=[0-9])", "", text).replace("^", "**"), FUNCTIONS))


def spectral_radius(x):
    return abs(np.linalg.eigvals(x)).max()


def norms(products):
    return np.linalg.norm(products, 2, axis=(1, 2))


class Plant:
    def __init__(self, problem):
        self.problem, self.continuous = problem, "time" in problem
        self.sample_time = value(problem.get("sample_time", 0))
        self.centres, self.radii, self.corners = {}, {}, {}
        for mode, rows in problem["modes"].items():
            if isinstance(rows, dict):
                self.corners[mode] = list(map(centre_of, rows["vertices"]))
                self.centres[mode] = np.mean(self.corners[mode], axis=0)
                continue
            centre = self.centres[mode] = centre_of(rows)
            radii = self.radii[mode] = np.array([[value(x.partition(" +- ")[2] or 0) for x in row] for row in rows])
            offsets = itertools.product(*({r, -r} for r in radii.flat))
            self.corners[mode] = [centre + np.reshape(offset, centre.shape) for offset in offsets]
        self.identity = np.eye(len(self.centres[mode]))
        self.resets = {tuple(key.split("->")): centre_of(rows) for key, rows in problem.get("resets", {}).items()}
        self.switches = {*map(tuple, problem.get("edges", [])), *self.resets}
        self.windows = {
            mode: (Fraction(least), math.inf if most is None else Fraction(most))
            for mode, (least, most) in problem.get("stays", {}).items()
        }

    def motion(self, a, time, rate=1):
        if self.continuous:
            return scipy.linalg.expm((a - math.log(rate) * self.identity) * float(time))
        step = scipy.linalg.expm(a * self.sample_time) if self.sample_time else a
        return np.linalg.matrix_power(step / rate, int(time))

    def reset(self, source, target):
        return self.resets.get((source, target), self.identity)

    def each(self, times):
        modes = times if isinstance(times, dict) else self.centres
        return {mode: Fraction(times[mode] if isinstance(times, dict) else times) for mode in modes}

    def windows_with(self, dwell_time=None):
        least = self.each(int(not self.continuous) if dwell_time is None else dwell_time)
        return {mode: (time, math.inf) for mode, time in least.items()} | self.windows

    def transitions(self):
        """For a constraint, a state is the whole of the recent past."""
        if "constraint" not in self.problem:
            return self.problem.get("automaton")
        miss, most, length = (self.problem["constraint"][key] for key in ("mode", "at_most", "in_any"))
        words = itertools.product(self.centres, repeat=length)
        return [(word[:-1], word[-1], word[1:]) for word in words if word.count(miss) <= most]


def stays_within(plant, mode, window, rate):
    least, most = window
    extras = EXTRA_TIMES if plant.continuous else EXTRA_STEPS
    lengths = {least + extra for extra in extras if least + extra <= most} | ({most} - {math.inf})
    return np.array([plant.motion(a, length, rate) for a in plant.corners[mode] for length in lengths])


def envelope_holds(plant, windows, envelope):
    """Arcs are whole stays with their switches, or steps of an automaton. A signal may also stop within a stay."""
    rates, prices = ({m: float(x) for m, x in plant.each(envelope.get(k, 1)).items()} for k in ("rate", "price"))
    if transitions := plant.transitions():
        arcs = [(p, q, stays_within(plant, mode, (1, 1), rates[mode])) for p, mode, q in transitions]
        stops = {state: plant.identity[None] for p, _, q in transitions for state in (p, q)}
    else:
        stays = {mode: stays_within(plant, mode, window, rates[mode]) for mode, window in windows.items()}
        arcs = [(i, j, plant.reset(i, j) @ stays[i] / prices[i]) for i, j in sorted(plant.switches)]
        tick = Fraction(1, 10**6) if plant.continuous else 1
        stops = {mode: stays_within(plant, mode, (0, most - tick), rates[mode]) for mode, (_, most) in windows.items()}
        if any(spectral_radius(stays[mode]) > 1 + SLACK for mode, (_, most) in windows.items() if most == math.inf):
            return False
    return all(paths_hold(start, arcs, stops, value(envelope["overshoot"])) for start in stops)


def paths_hold(start, arcs, stops, overshoot):
    size = stops[start].shape[-1]
    reached = {start: np.eye(size)[None]}
    for _ in range(ROUNDS):
        if any(
            norms((stops[s][:, None] @ x).reshape(-1, size, size)).max() > overshoot * (1 + SLACK)
            for s, x in reached.items()
        ):
            return False
        grown = {}
        for source, target, steps in arcs:
            if source in reached:
                grown.setdefault(target, []).append((steps[:, None] @ reached[source]).reshape(-1, size, size))
        grown = {state: np.concatenate(products) for state, products in grown.items()}
        if start in grown and spectral_radius(grown[start]) > 1 + SLACK:
            return False
        reached = {state: x[np.argsort(-np.linalg.norm(x, axis=(1, 2)))[:BEAM]] for state, x in grown.items()}
    return True


def dwell_time_holds(plant, claim, _):
    return envelope_holds(plant, plant.windows_with(claim["dwell_time"]), claim.get("decay") or claim["envelope"])


def longest_holds(plant, claim, _):
    windows, longest = plant.windows_with(), claim["longest"]
    windows[claim["mode"]] = windows[claim["mode"]][0], math.inf if longest is None else Fraction(longest)
    return envelope_holds(plant, windows, claim["decay"])


def average_holds(plant, claim, _):
    """No cycle outgrows the rate when each stay is as long as its average, and no mode does alone."""
    windows, dwell, rate = plant.windows_with(), plant.each(claim["average_dwell_time"]), value(claim["rate"])
    for cycle in nx.simple_cycles(nx.DiGraph(sorted(plant.switches))):
        times = {
            mode: max(windows[mode][0], dwell[mode] if plant.continuous else math.ceil(dwell[mode])) for mode in cycle
        }
        x = plant.identity
        for i, j in itertools.pairwise([*cycle, cycle[0]]):
            x = plant.reset(i, j) @ plant.motion(plant.centres[i], times[i], rate) @ x
        if all(times[mode] <= windows[mode][1] for mode in cycle) and spectral_radius(x) > 1 + SLACK:
            return False
    endless = [plant.centres[mode] for mode, (_, most) in windows.items() if most == math.inf]
    if any(spectral_radius(plant.motion(a, 1, rate)) > 1 + SLACK for a in endless):
        return False
    return "envelope" not in claim or envelope_holds(plant, windows, claim["envelope"])


def enclosure_holds(plant, enclosure, bases, members):
    def loss(mode, a):
        b = np.linalg.solve(bases[mode], (a if plant.continuous else plant.motion(a, 1)) @ bases[mode])
        return -np.linalg.eigvalsh(b + b.conj().T)[-1] / 2 if plant.continuous else -math.log(np.linalg.norm(b, 2))

    def ratio(cycle):
        edges = list(itertools.pairwise([*cycle, cycle[0]]))
        if not set(edges) <= plant.switches:
            return -math.inf
        stretch = math.prod(
            np.linalg.norm(np.linalg.solve(bases[j], plant.reset(i, j) @ bases[i]), 2) for i, j in edges
        )
        return math.log(max(stretch, 1)) / sum(min(loss(mode, a) for a in members[mode]) for mode in cycle)

    largest = max(map(ratio, nx.simple_cycles(nx.DiGraph(sorted(plant.switches)))))
    slack = SLACK * (1 + largest)
    return (
        ratio(enclosure["cycle"]) >= value(enclosure["lower"]) - slack and largest <= value(enclosure["upper"]) + slack
    )


def ratio_holds(plant, claim, document):
    stored = document["weights"][claim["proof"]["weights"]]["bases"]
    bases = {
        mode: np.array([[float(int(x) * Fraction(2) ** basis["exponent"]) for x in row] for row in basis["rows"]])
        for mode, basis in stored.items()
    }
    return enclosure_holds(plant, claim, bases, plant.corners)


def jordan_holds(plant, claim, _):
    """For modes of dimension 2, which are defective exactly if their eigenvectors are parallel."""
    vectors = {mode: np.linalg.eig(a).eigenvectors for mode, a in plant.centres.items()}
    if any((sizes == [2]) != (np.linalg.cond(vectors[mode]) > 1e7) for mode, sizes in claim["blocks"].items()):
        return False
    centres = {mode: [a] for mode, a in plant.centres.items()}
    return claim["cycle_ratio"] is None or enclosure_holds(plant, claim["cycle_ratio"], vectors, centres)


def periodic_holds(plant, claim, document):
    stays = [[mode, [[0, time]] if mode in claim["offsets"] else time] for mode, time in claim["signal"]]
    growing = claim | {"blocks": [{"repeat": 1, "stays": stays}], "closing": "switch" if stays[1:] else "stay"}
    members = {mode: [offset] for mode, offset in claim["offsets"].items()}
    return value(claim["rate"]) <= 1 and growing_holds(
        plant, growing | {"members": members, "unbounded": None}, document
    )


def growing_holds(plant, claim, _):
    offsets = {mode: list(map(centre_of, group)) for mode, group in claim["members"].items()}
    if any((abs(offset) > plant.radii[mode]).any() for mode, group in offsets.items() for offset in group):
        return False
    members = plant.corners | {mode: plant.centres[mode] + np.array(group) for mode, group in offsets.items()}
    stays = [stay for block in claim["blocks"] for stay in block["stays"] * block["repeat"]]
    x, lengths = plant.identity, []
    for (mode, content), (following, _) in zip(stays, stays[1:] + stays[:1], strict=True):
        pieces = content if isinstance(content, list) else [[None, content]]
        for index, time in pieces:
            a = plant.centres[mode] if index is None else members[mode][index]
            x = plant.motion(a, Fraction(time), value(claim["rate"])) @ x
        x = plant.reset(mode, following) @ x if claim["closing"] == "switch" else x
        lengths.append((mode, sum(Fraction(time) for _, time in pieces)))
    return is_admissible(plant, claim, lengths) and 1 <= value(claim["growth"]) <= spectral_radius(x) * (1 + SLACK)


def is_admissible(plant, claim, stays):
    if transitions := plant.transitions():
        walks = {(state, state) for state, _, _ in transitions}
        for letter in (mode for mode, time in stays for _ in range(int(time))):
            walks = {(start, q) for start, end in walks for p, mode, q in transitions if (p, mode) == (end, letter)}
        return any(start == end for start, end in walks)
    windows = plant.windows_with()
    if claim["unbounded"]:
        windows[claim["unbounded"]] = windows[claim["unbounded"]][0], math.inf
    modes = [mode for mode, _ in stays]
    if claim["closing"] == "stay":
        return len(set(modes)) == 1 and windows[modes[0]][1] == math.inf
    fit = all(time > 0 and windows[mode][0] <= time <= windows[mode][1] for mode, time in stays)
    return fit and set(itertools.pairwise([*modes, modes[0]])) <= plant.switches


def graph_claim_holds(arcs, claim):
    def is_cycle(walk):
        return all(a[1] == b[0] for a, b in itertools.pairwise([*walk, walk[0]]))

    walks = [walk for size in range(1, 5) for walk in itertools.permutations(arcs, size) if is_cycle(walk)]
    if claim["value"] is None:
        return not walks
    times = [len(walk) if "mean" in claim["kind"] else sum(Fraction(arc[3]) for arc in walk) for walk in walks]
    ratios = [sum(Fraction(arc[2]) for arc in walk) / time for walk, time in zip(walks, times, strict=True) if time]
    return (max if "maximum" in claim["kind"] else min)(ratios) == Fraction(claim["value"])


JUDGES = {
    "minimum-dwell-time": dwell_time_holds,
    "growth-rate": dwell_time_holds,
    "longest-stay": longest_holds,
    "average-dwell-time": average_holds,
    "cycle-ratio": ratio_holds,
    "jordan-form": jordan_holds,
    "periodic-signal": periodic_holds,
    "growing-signal": growing_holds,
}


def is_true(document):
    if "graph" in document:
        return all(graph_claim_holds(document["graph"]["arcs"], claim) for claim in document["claims"])
    plant = Plant(document["problem"])
    return all(JUDGES[claim["kind"]](plant, claim, document) for claim in document["claims"])


def values_are_true(found):
    """The ends of the brackets that `check` gives are in order, and each envelope holds for the time beside it."""
    if "graph" in found.document:
        return True
    brackets = [
        (found.lower_bound, found.dwell_time),
        (found.average_lower_bound, found.average_dwell_time),
        (found.longest_stay, found.upper_bound),
        (found.lower, found.upper),
    ]
    if any(None not in ends and ends[0] > ends[1] for ends in brackets):
        return False
    plant, values = Plant(found.document["problem"]), found.to_json()
    if found.mode is not None:
        claim = {"mode": found.mode, "longest": values["longest_stay"], "decay": values["decay"]}
        return found.decay is None or longest_holds(plant, claim, None)
    times = values["at_dwell_time"] or values["dwell_times"] or values["dwell_time"]
    envelope = values["envelope"] or values["decay"]
    return envelope is None or envelope_holds(plant, plant.windows_with(times), envelope)
