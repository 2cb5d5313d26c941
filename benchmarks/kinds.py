"""Seeded cases of each kind of plant and question, as rows like those of a case file."""

from collections.abc import Callable
from typing import Any

import numpy as np
import scipy.linalg
from workloads import stable_mode

Case = dict[str, Any]
Draw = Callable[[np.random.Generator], Case]


def _text(matrix: np.ndarray) -> list[list[str]]:
    return [[f"{x:.6g}" for x in row] for row in matrix]


def _stable(rng: np.random.Generator, size: int) -> np.ndarray:
    return np.array(stable_mode(rng, size), dtype=float)


def _with_radius(rng: np.random.Generator, size: int, radius: float) -> np.ndarray:
    a = rng.normal(size=(size, size))
    return a * radius / np.abs(np.linalg.eigvals(a)).max()


def _hurwitz(rng: np.random.Generator, size: int) -> np.ndarray:
    """One in five has a fast direction."""
    a = rng.normal(size=(size, size))
    a[0, 0] -= rng.uniform(10, 40) * (rng.random() < 0.2)
    return a - (np.linalg.eigvals(a).real.max() + rng.uniform(0.05, 0.6)) * np.eye(size)


def _masses(rng: np.random.Generator, count: int, damping: float) -> np.ndarray:
    """A chain of masses and springs, tied to a wall."""
    springs, masses = rng.uniform(0.3, 2, count), rng.uniform(0.7, 2, count)
    differences = np.eye(count) - np.eye(count, k=-1)
    stiffness = differences.T @ np.diag(springs) @ differences / masses[:, None]
    return np.block([[np.zeros((count, count)), np.eye(count)], [-stiffness, -damping * (stiffness + np.eye(count))]])


def _control_loop(rng: np.random.Generator) -> dict[str, Any]:
    """An unstable plant under a quadratic regulator. A miss holds the last input."""
    size = int(rng.integers(1, 4))
    a, b = scipy.linalg.expm(0.3 * rng.normal(size=(size, size))), 0.3 * rng.normal(size=(size, 1))
    a *= rng.uniform(1.02, 1.2) / np.abs(np.linalg.eigvals(a)).max()
    cost = scipy.linalg.solve_discrete_are(a, b, np.eye(size), np.eye(1))
    gain = -np.linalg.solve(1 + b.T @ cost @ b, b.T @ cost @ a)
    hit = np.block([[a + b @ gain, np.zeros((size, 1))], [gain, np.zeros((1, 1))]])
    return {"hit": _text(hit), "miss": _text(np.block([[a, b], [np.zeros((1, size)), np.ones((1, 1))]]))}


def _sizes(rng: np.random.Generator, most: int = 5) -> tuple[int, int]:
    return int(rng.integers(2, 4)), int(rng.integers(2, most + 1))


def continuous(rng: np.random.Generator) -> Case:
    count, size = _sizes(rng)
    return {"problem": {"modes": [_text(_hurwitz(rng, size)) for _ in range(count)], "time": "continuous"}}


def sampled(rng: np.random.Generator) -> Case:
    return {"problem": {"modes": continuous(rng)["problem"]["modes"], "sample_time": rng.choice(["0.01", "0.001"])}}


def damped(rng: np.random.Generator) -> Case:
    count, masses, damping = int(rng.integers(2, 4)), int(rng.integers(1, 4)), 10 ** rng.uniform(-2.3, -1.3)
    base = {"time": "continuous"} if rng.random() < 0.5 else {"sample_time": "0.1"}
    return {"problem": {"modes": [_text(_masses(rng, masses, damping)) for _ in range(count)], **base}}


def large(rng: np.random.Generator) -> Case:
    size = int(rng.choice([10, 16, 24, 40]))
    return {"problem": {"modes": [stable_mode(rng, size) for _ in range(3)]}}


def uncertain(rng: np.random.Generator) -> Case:
    """Every entry by 1 %, or two of them by 5 %."""
    count, size = _sizes(rng)
    modes, every = [], rng.random() < 0.5
    for _ in range(count):
        centre, shares = _with_radius(rng, size, rng.uniform(0.5, 0.9)), np.full(size * size, 0.01 * every)
        shares[rng.choice(size * size, 2 * (not every), replace=False)] = 0.05
        radii = np.abs(centre) * shares.reshape(size, size)
        modes.append(
            [[f"{x:.4g} +- {r:.2g}" for x, r in zip(*rows, strict=True)] for rows in zip(centre, radii, strict=True)]
        )
    return {"problem": {"modes": modes}}


def average(rng: np.random.Generator) -> Case:
    count, size = int(rng.integers(2, 5)), int(rng.integers(2, 7))
    return {"problem": {"modes": [stable_mode(rng, size, "skewed") for _ in range(count)]}, "flags": ["--average"]}


def free(rng: np.random.Generator) -> Case:
    count, size = _sizes(rng)
    modes = [_text(_with_radius(rng, size, rng.uniform(0.6, 1.3))) for _ in range(count)]
    return {"problem": {"modes": modes}, "command": "rate"}


def deadlines(rng: np.random.Generator) -> Case:
    misses = int(rng.integers(1, 4))
    constraint = {"mode": "miss", "at_most": misses, "in_any": misses + int(rng.integers(1, 6))}
    return {"problem": {"modes": _control_loop(rng), "constraint": constraint}, "command": "rate"}


def automaton(rng: np.random.Generator) -> Case:
    modes, states = free(rng)["problem"]["modes"], int(rng.integers(3, 6))
    pairs = [(k, (k + 1) % states) for k in range(states)] + rng.integers(states, size=(4, 2)).tolist()
    triples = [[f"q{i}", f"A{1 + k % len(modes)}", f"q{j}"] for k, (i, j) in enumerate(pairs)]
    return {"problem": {"modes": modes, "automaton": triples}, "command": "rate"}


def fault(rng: np.random.Generator) -> Case:
    size = int(rng.integers(2, 5))
    modes = {f"A{k}": stable_mode(rng, size) for k in (1, 2, 3)}
    modes["fault"] = _text(_with_radius(rng, size, rng.uniform(1.05, 1.3)))
    return {"problem": {"modes": modes, "stays": {"fault": [1, int(rng.integers(2, 7))]}}}


def dropouts(rng: np.random.Generator) -> Case:
    problem = {"modes": _control_loop(rng), "stays": {"hit": [int(rng.integers(1, 4)), None]}}
    return {"problem": problem, "command": "longest", "flags": ["--mode", "miss"]}


def resets(rng: np.random.Generator) -> Case:
    count, size = _sizes(rng, 4)
    names = [f"A{k + 1}" for k in range(count)]
    jumps = {
        f"{i}->{j}": _text(np.eye(size) + rng.normal(size=(size, size)) / 2) for i in names for j in names if i != j
    }
    return {"problem": {"modes": [stable_mode(rng, size) for _ in names], "resets": jumps}}


def polytope(rng: np.random.Generator) -> Case:
    count, size = _sizes(rng, 4)
    centres = [0.9 * _stable(rng, size) for _ in range(count)]
    modes = [{"vertices": [_text(a + 0.02 * rng.normal(size=a.shape)) for _ in range(2)]} for a in centres]
    return {"problem": {"modes": modes}}


KINDS: dict[str, tuple[Draw, ...]] = {
    "plants": (continuous, sampled, damped, large, uncertain),
    "average": (average,),
    "wider": (free, deadlines, automaton, fault, dropouts, resets, polytope),
}


def drawn_cases(group: str, each: int, seed: int) -> list[Case]:
    cases = []
    for number, draw in enumerate(KINDS[group]):
        rng = np.random.default_rng([seed, number])
        cases += [{"id": f"{draw.__name__}-{k}", **draw(rng)} for k in range(each)]
    return cases
