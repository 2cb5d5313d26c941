"""Small seeded problems of every kind, as the dicts that a user would write."""

import numpy as np

SIZE = 2


def rounded(matrix):
    return np.round(matrix, 3).tolist()


def skewed(rng):
    """A rotation along ellipses, so that switching matters."""
    basis = np.linalg.qr(rng.normal(size=(SIZE, SIZE)))[0] @ np.diag([1, rng.uniform(1.6, 2.5)])
    return basis @ np.array([[0, 1], [-1, 0]]) @ np.linalg.inv(basis)


def step(rng, radius=0.85):
    angle = rng.uniform(0.5, 2.5)
    return rounded(radius * (np.cos(angle) * np.eye(SIZE) + np.sin(angle) * skewed(rng)))


def flow(rng, decay=0.2):
    return rounded(rng.uniform(1, 2) * skewed(rng) - decay * np.eye(SIZE))


def jump(rng):
    return rounded(1.3 * np.eye(SIZE) + rng.normal(size=(SIZE, SIZE)) / 3)


def box(rng, centre):
    """Two entries are uncertain."""
    rows = [list(row) for row in centre]
    for row in rows:
        column = rng.integers(SIZE)
        row[column] = f"{row[column]} +- 0.02"
    return rows


def polytope(rng, centre):
    return {"vertices": [rounded(np.array(centre) + 0.02 * rng.normal(size=(SIZE, SIZE))) for _ in range(2)]}


def pair(rng, mode):
    """The names are out of order on purpose."""
    return {"modes": {"b": mode(rng), "a": mode(rng)}, "time": "continuous" if mode is flow else "discrete"}


def discrete(rng):
    return pair(rng, step)


def continuous(rng):
    return pair(rng, flow)


def sampled(rng):
    return {"modes": continuous(rng)["modes"], "sample_time": 0.1}


def digraph(rng):
    return {"modes": {name: step(rng) for name in "cab"}, "edges": [list(edge) for edge in ("cb", "ca", "ab", "bc")]}


def fault(rng):
    return {"modes": {"ok": step(rng, 0.8), "fault": step(rng, 1.1)}, "stays": {"fault": [2, 4]}}


def continuous_fault(rng):
    modes = {"ok": flow(rng, 0.4), "fault": flow(rng, -0.2)}
    return {"modes": modes, "time": "continuous", "stays": {"fault": [0.3, 1.1]}}


def resets(rng):
    return {**discrete(rng), "resets": {"a->b": jump(rng), "b->b": jump(rng)}}


def impulses(rng):
    return {"modes": {"a": flow(rng, 0.4)}, "time": "continuous", "resets": {"a->a": jump(rng)}}


def widened(problem, rng, widen):
    return {**problem, "modes": {**problem["modes"], "a": widen(rng, problem["modes"]["a"])}}


def boxes(rng):
    return widened(discrete(rng), rng, box)


def sampled_boxes(rng):
    return widened({**sampled(rng), "sample_time": 0.3}, rng, box)


def continuous_boxes(rng):
    return widened(continuous(rng), rng, box)


def polytopes(rng):
    return widened(discrete(rng), rng, polytope)


def continuous_polytopes(rng):
    return widened(continuous(rng), rng, polytope)


def automaton(rng):
    ring = [["q2", "b", "q0"], ["q0", "a", "q1"], ["q1", "a", "q2"]]
    others = [[f"q{rng.integers(3)}", name, f"q{rng.integers(3)}"] for name in "ba"]
    return {"modes": {"b": step(rng, 0.7), "a": step(rng, 0.7)}, "automaton": ring + others}


def constraint(rng):
    misses = int(rng.integers(1, 3))
    rule = {"mode": "miss", "at_most": misses, "in_any": misses + int(rng.integers(1, 4))}
    return {"modes": {"miss": step(rng, 1.05), "hit": step(rng, 0.5)}, "constraint": rule}


CERTAIN = (discrete, continuous, sampled, digraph, fault, continuous_fault, resets, impulses)
UNCERTAIN = (boxes, sampled_boxes, continuous_boxes, polytopes, continuous_polytopes)
CONSTRAINED = (automaton, constraint)
KINDS = {kind.__name__: kind for kind in CERTAIN + UNCERTAIN + CONSTRAINED}


def drawn(kind, seed=0):
    return KINDS[kind](np.random.default_rng([seed, *kind.encode()]))
