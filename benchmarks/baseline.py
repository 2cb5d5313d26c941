"""What users write today: LMIs in cvxpy with Clarabel, bisected on the dwell time or the rate. No proof."""

import math
import warnings
from collections.abc import Callable

import cvxpy as cp
import numpy as np
import scipy.linalg

Modes = dict[str, np.ndarray]
Edges = list[tuple[str, str]]
Forms = dict[str, cp.Variable]

MARGIN = 1e-6  # Q >= I fixes the scale, so this makes an inequality strict
GAP = 1e-3  # at which a bisection of reals stops, as certdwell's search does by default
LONGEST = 1 << 20  # dwell time, beyond which doubling gives up
SHORTEST = 1e-6  # value, below which halving does


def solvable(forms: list[cp.Variable], positive: list[cp.Expression]) -> bool:
    one = np.eye(forms[0].shape[0])
    constraints = [form >> one for form in forms] + [matrix >> MARGIN * one for matrix in positive]
    problem = cp.Problem(cp.Minimize(0), constraints)
    try:
        with warnings.catch_warnings(action="ignore"):
            problem.solve(solver=cp.CLARABEL, max_threads=1)
    except cp.SolverError:
        return False
    return bool(problem.status == cp.OPTIMAL)


def new_forms(modes: Modes) -> Forms:
    return {name: cp.Variable(a.shape, symmetric=True) for name, a in modes.items()}


def switch_losses(forms: Forms, motions: Modes, edges: Edges) -> list[cp.Expression]:
    after = {name: motion.T @ forms[name] @ motion for name, motion in motions.items()}
    return [forms[i] - after[j] for i, j in edges]


def feasible(modes: Modes, edges: Edges, dwell_time: int) -> bool:
    """One solve of the Geromel-Colaneri LMIs."""
    forms = new_forms(modes)
    powers = {name: np.linalg.matrix_power(a, dwell_time) for name, a in modes.items()}
    stays = [forms[name] - a.T @ forms[name] @ a for name, a in modes.items()]
    return solvable(list(forms.values()), stays + switch_losses(forms, powers, edges))


def dwell_time(modes: Modes, edges: Edges) -> int:
    """Doubles from 1 and then bisects, so that a system that can switch freely costs a single solve."""
    low, high = 0, 1
    while not feasible(modes, edges, high) and high < LONGEST:
        low, high = high, 2 * high
    while high - low > 1:
        middle = (low + high) // 2
        low, high = (low, middle) if feasible(modes, edges, middle) else (middle, high)
    return high


def bisected(holds: Callable[[float], bool], low: float, high: float) -> float:
    while high > max(low * (1 + GAP), SHORTEST):
        middle = (low + high) / 2
        low, high = (low, middle) if holds(middle) else (middle, high)
    return high


def has_common_form(generators: Modes) -> bool:
    common = cp.Variable(next(iter(generators.values())).shape, symmetric=True)
    return solvable([common], [-a.T @ common - common @ a for a in generators.values()])


def continuous_dwell_time(modes: Modes, edges: Edges) -> float:
    """First tries a common quadratic function, so that a system that has one costs a single solve."""

    def holds(time: float) -> bool:
        forms = new_forms(modes)
        flows = {name: scipy.linalg.expm(a * time) for name, a in modes.items()}
        stays = [-a.T @ forms[name] - forms[name] @ a for name, a in modes.items()]
        return solvable(list(forms.values()), stays + switch_losses(forms, flows, edges))

    if has_common_form(modes):
        return 0.0
    low, high = 0.0, 1.0
    while not holds(high):
        if high > LONGEST:
            return math.inf
        low, high = high, 2 * high
    return bisected(holds, low, high)


def quadratic_rate(modes: Modes) -> float:
    """The least rate with a common quadratic function. It lies between the largest spectral radius and norm."""
    matrices = np.array(list(modes.values()))

    def holds(rate: float) -> bool:
        common = cp.Variable(matrices[0].shape, symmetric=True)
        return solvable([common], [common - a.T @ common @ a for a in matrices / rate])

    return bisected(holds, np.abs(np.linalg.eigvals(matrices)).max(), np.linalg.norm(matrices, 2, axis=(1, 2)).max())
