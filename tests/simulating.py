"""Runs admissible signals of a problem dict in floats, with no code of certdwell."""

import itertools
import math
from collections import defaultdict
from collections.abc import Mapping

import numpy as np
import scipy.linalg

ROUNDING = 1e-9
STAYS_DRAWN = 25  # for each mode
MOST_PIECES = 6  # of a stay in continuous time
BEAM = 12  # states kept at each node
SWITCHES = 100


def is_continuous(problem):
    return problem.get("time") == "continuous"


def of_mode(value, mode):
    return float(value[mode] if isinstance(value, Mapping) else value)


def box_of(rows):
    """The centre and the radii."""
    ends = np.array([[(str(entry).split("+-") + [0])[:2] for entry in row] for row in rows], dtype=float)
    return ends[..., 0], ends[..., 1]


def centre_of(mode):
    return np.mean(mode["vertices"], axis=0) if isinstance(mode, dict) else box_of(mode)[0]


def random_members(mode, count, rng):
    """Most are at or near a corner."""
    if isinstance(mode, dict):
        return np.tensordot(rng.dirichlet([0.2] * len(mode["vertices"]), count), mode["vertices"], 1)
    centre, radii = box_of(mode)
    return centre + radii * np.clip(4 * rng.normal(size=(count, *centre.shape)), -1, 1)


def is_member(mode, matrix):
    if isinstance(mode, dict):
        return any(np.array_equal(vertex, matrix) for vertex in mode["vertices"])
    centre, radii = box_of(mode)
    return np.all(np.abs(matrix - centre) <= radii + 1e-14)


def motion(problem, matrix, time):
    if is_continuous(problem) or "sample_time" in problem:
        return scipy.linalg.expm(matrix * float(time) * problem.get("sample_time", 1))
    return np.linalg.matrix_power(matrix, time)


def switches_of(problem):
    """The matrix of each switch that is allowed."""
    size = len(centre_of(next(iter(problem["modes"].values()))))
    edges = problem.get("edges", itertools.permutations(problem["modes"], 2))
    resets = {tuple(key.split("->")): np.array(matrix) for key, matrix in problem.get("resets", {}).items()}
    return {tuple(edge): np.eye(size) for edge in edges} | resets


def window_of(problem, mode, dwell_time):
    if mode not in problem.get("stays", {}):
        return of_mode(dwell_time, mode), math.inf
    least, most = problem["stays"][mode]
    return float(least), math.inf if most is None else float(most)


def transitions_of(problem):
    """Those of the automaton, if there is one. For a constraint a state is the whole recent past."""
    if "constraint" not in problem:
        return problem.get("automaton")
    rule = problem["constraint"]
    words = itertools.product(problem["modes"], repeat=rule["in_any"])
    return [(word[:-1], word[-1], word[1:]) for word in words if word.count(rule["mode"]) <= rule["at_most"]]


def random_pieces(problem, window, rng):
    """The times between the changes of matrix in one stay. Many stays are at an end of the window or near it."""
    least, most = window
    unit = 1 / problem.get("sample_time", 1 if is_continuous(problem) else 0.4)
    length = min(least + rng.choice([0, 0.1, 1, 1, 2]) * rng.exponential(unit), most)
    if not is_continuous(problem):
        return [1] * max(1, round(length))
    return length * rng.dirichlet(np.ones(rng.integers(1, MOST_PIECES)))


def random_stay(problem, mode, window, rate, rng):
    """The motion from the start of a stay to the end of each piece, divided by rate^t."""
    times = random_pieces(problem, window, rng)
    members = random_members(problem["modes"][mode], len(times), rng)
    motions = []
    for member, time in zip(members, times, strict=True):
        piece = motion(problem, member, time) / rate**time
        motions.append(piece @ motions[-1] if motions else piece)
    return motions


def random_arcs(problem, envelope, dwell_time, rng):
    """By pair of nodes, the matrices that lead from one to the other. With the target None, the signal stops."""
    arcs = defaultdict(list)
    if transitions := transitions_of(problem):
        for source, mode, target in transitions:
            arcs[source, target] += random_stay(problem, mode, (1, 1), of_mode(envelope.rate, mode), rng)
        return arcs
    for mode in problem["modes"]:
        window, price = window_of(problem, mode, dwell_time), of_mode(getattr(envelope, "price", 1), mode)
        stays = [random_stay(problem, mode, window, of_mode(envelope.rate, mode), rng) for _ in range(STAYS_DRAWN)]
        arcs[mode, None] = [matrix for stay in stays for matrix in stay]
        for (source, target), reset in switches_of(problem).items():
            if source == mode:
                arcs[source, target] = [reset @ stay[-1] / price for stay in stays]
    return arcs


def peak(problem, envelope, dwell_time=0):
    """The greatest |x(t)| found, as a share of the envelope. The signals that have grown most are followed on."""
    rng = np.random.default_rng(0)
    arcs = {ends: np.array(matrices) for ends, matrices in random_arcs(problem, envelope, dwell_time, rng).items()}
    starts = rng.normal(size=(BEAM, next(iter(arcs.values())).shape[-1]))
    states = {source: starts / np.linalg.norm(starts, axis=1, keepdims=True) for source, _ in arcs}
    highest = 1.0
    for _ in range(SWITCHES):
        reached = defaultdict(list)
        for (source, target), matrices in arcs.items():
            if source in states:
                reached[target].append(np.concatenate(states[source] @ matrices.transpose(0, 2, 1)))
        states = {target: largest(np.concatenate(found)) for target, found in reached.items()}
        highest = max(highest, *(np.linalg.norm(found[-1]) for found in states.values()))
    return highest / float(envelope.overshoot)


def largest(vectors):
    return vectors[np.argsort(np.einsum("ki,ki->k", vectors, vectors))[-BEAM:]]


def assert_envelope_holds(problem, envelope, dwell_time=0):
    assert peak(problem, envelope, dwell_time) <= 1 + ROUNDING


def stays_of(witness):
    """One period, as (mode, length, pieces)."""
    return [
        (mode, length, pieces)
        for block in witness.blocks
        for (mode, length), pieces in [*zip(block.stays, block.pieces, strict=True)] * block.repeat
    ]


def assert_admissible(problem, witness, dwell_time):
    stays = stays_of(witness)
    if transitions := transitions_of(problem):
        states = {source for source, _, _ in transitions}
        word = [mode for mode, length, _ in stays for _ in range(length)]
        for letter in word * (len(states) + 1):
            states = {target for source, mode, target in transitions if source in states and mode == letter}
        assert states
    elif witness.switches:
        switches = switches_of(problem)
        for (mode, length, _), (following, _, _) in zip(stays, stays[1:] + stays[:1], strict=True):
            least, most = window_of(problem, mode, dwell_time)
            assert least <= float(length) <= most
            assert (mode, following) in switches
    else:
        [(mode, _, _)] = stays
        assert window_of(problem, mode, dwell_time)[1] == math.inf


def stay_motion(problem, witness, mode, length, pieces):
    total = motion(problem, centre_of(problem["modes"][mode]), 0 if pieces else length)
    assert not pieces or math.isclose(sum(time for _, time in pieces), length)
    for index, time in pieces or ():
        member = np.array(witness.members[mode][index], dtype=float)
        assert is_member(problem["modes"][mode], member)
        total = motion(problem, member, time) @ total
    return total


def log_growth(problem, witness):
    """The logarithm of the spectral radius of one period."""
    stays, switches = stays_of(witness), switches_of(problem) if witness.switches else {}
    motions = {stay: stay_motion(problem, witness, *stay) for stay in set(stays)}
    identity = np.eye(len(motions[stays[0]]))
    total, log_size = identity, 0.0
    for stay, following in zip(stays, stays[1:] + stays[:1], strict=True):
        total = switches.get((stay[0], following[0]), identity) @ motions[stay] @ total
        size = np.linalg.norm(total)
        total, log_size = total / size, log_size + math.log(size)
    return log_size + math.log(np.abs(np.linalg.eigvals(total)).max())


def assert_witness_grows(problem, witness, dwell_time=0, rate=1):
    """It is admissible at this dwell time, and grows as it says, which is at least like rate^t."""
    assert_admissible(problem, witness, dwell_time)
    period = sum(float(length) for _, length, _ in stays_of(witness))
    stated = math.log(witness.growth) + period * math.log(witness.rate)
    assert log_growth(problem, witness) >= stated - ROUNDING
    assert stated >= period * math.log(float(rate)) - ROUNDING
