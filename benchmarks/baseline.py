"""What users write today: the Geromel-Colaneri LMIs in cvxpy with Clarabel, bisected on the dwell time. No proof."""

import warnings

import cvxpy as cp
import numpy as np

Modes = dict[str, np.ndarray]
Edges = list[tuple[str, str]]


def feasible(modes: Modes, edges: Edges, dwell_time: int) -> bool:
    """One solve. Q >= I fixes the scale, so a small margin makes the inequalities strict."""
    size = len(next(iter(modes.values())))
    one, margin = np.eye(size), 1e-6 * np.eye(size)
    forms = {name: cp.Variable((size, size), symmetric=True) for name in modes}
    powers = {name: np.linalg.matrix_power(a, dwell_time) for name, a in modes.items()}
    after = {name: power.T @ forms[name] @ power for name, power in powers.items()}
    constraints = [form >> one for form in forms.values()]
    constraints += [forms[name] - a.T @ forms[name] @ a >> margin for name, a in modes.items()]
    constraints += [forms[i] - after[j] >> margin for i, j in edges]
    problem = cp.Problem(cp.Minimize(0), constraints)
    try:
        with warnings.catch_warnings(action="ignore"):
            problem.solve(solver=cp.CLARABEL, max_threads=1)
    except cp.SolverError:
        return False
    return bool(problem.status == cp.OPTIMAL)


def dwell_time(modes: Modes, edges: Edges) -> int:
    """Doubles from 1 and then bisects, so that a system that can switch freely costs a single solve."""
    low, high = 0, 1
    while not feasible(modes, edges, high) and high < 1 << 20:
        low, high = high, 2 * high
    while high - low > 1:
        middle = (low + high) // 2
        low, high = (low, middle) if feasible(modes, edges, middle) else (middle, high)
    return high
