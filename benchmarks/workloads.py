"""Seeded systems and graphs for the benchmarks, and case files given on the command line."""

import json
from pathlib import Path
from typing import Any

import numpy as np
import scipy.linalg

Problem = dict[str, Any]


def read_cases(path: Path) -> list[dict[str, Any]]:
    """Rows with `id`, `problem` and perhaps `reference`. Decimals stay text, so that they stay exact."""
    return [json.loads(line, parse_float=str) for line in path.read_text().splitlines() if line.strip()]


def stable_mode(rng: np.random.Generator, size: int, family: str = "plain") -> list[list[str]]:
    """Rounded to four places, with a spectral radius from 0.5 to 0.95."""
    while True:
        a = rng.normal(size=(size, size))
        if family == "skewed":
            scale = np.exp(0.7 * rng.normal(size=size))
            a = a * scale[:, None] / scale
        if family == "sampled":
            a = scipy.linalg.expm(a * rng.uniform(0.2, 1.0))
        a = np.round(a * rng.uniform(0.5, 0.95) / np.abs(np.linalg.eigvals(a)).max(), 4)
        if np.abs(np.linalg.eigvals(a)).max() < 0.96:
            return [[f"{x:.4f}" for x in row] for row in a]


def dense_problem(modes: int, size: int, seed: int = 0) -> Problem:
    rng = np.random.default_rng(seed)
    return {"modes": [stable_mode(rng, size) for _ in range(modes)]}


def sparse_problem(modes: int, size: int = 4, seed: int = 0) -> Problem:
    """A ring, and two more switches out of each mode."""
    rng = np.random.default_rng(seed)
    edges = [[f"A{i + 1}", f"A{j + 1}"] for i in range(modes) for j in ((i + 1) % modes, *rng.integers(modes, size=2))]
    return {**dense_problem(modes, size, seed), "edges": edges}


def fresh_cases(count: int, seed: int) -> list[dict[str, Any]]:
    """Systems of 2 to 6 modes and states, on complete, ring and random graphs."""
    rng, cases = np.random.default_rng(seed), []
    for k in range(count):
        modes, size = rng.integers(2, 7, size=2)
        names = [f"A{i + 1}" for i in range(modes)]
        ring = [[names[i - 1], names[i]] for i in range(modes)]
        more = [[i, j] for i in names for j in names if i != j and rng.random() < (1, 0, 0.4)[k // 3 % 3]]
        matrices = [stable_mode(rng, size, ("plain", "skewed", "sampled")[k % 3]) for _ in names]
        cases.append({"id": k, "problem": {"modes": matrices, "edges": ring + more}})
    return cases
