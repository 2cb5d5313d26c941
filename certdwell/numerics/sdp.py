"""Quadratic forms that satisfy linear matrix inequalities by the widest margin. The solver's status is ignored."""

import math
from collections.abc import Sequence

import numpy as np

from .fixed import Array

#: An inequality: the sum of some linear maps, each applied to the form with that number, is at least margin * I.
Inequality = Sequence[tuple[int, Array]]
MOST_ITERATIONS = 80
LARGEST_COEFFICIENT = 1e30


def sdp_cost(size: int, forms: int, inequalities: int) -> float:
    """The work of one solve."""
    unknowns = size * (size + 1) // 2
    coupled = unknowns * min(forms, 4 * math.sqrt(inequalities))
    return 1e-3 + inequalities * (1e-4 + 2e-6 * unknowns**2 + 1.5e-8 * unknowns**3) + 1e-9 * coupled**3


def _triangle(size: int) -> tuple[Array, Array, Array]:
    """Clarabel lists the upper triangle by columns, with sqrt(2) on the entries off the diagonal."""
    columns, rows = np.tril_indices(size)
    return rows, columns, np.where(rows == columns, 1.0, math.sqrt(2))


def pulled_back(x: Array, y: Array) -> Array:
    """The map from Q to (X'Q Y + Y'Q X) / 2."""
    a, b, weight = _triangle(len(x))
    both = np.add(*(p[a][:, a] * q[b][:, b] + p[b][:, a] * q[a][:, b] for p, q in ((x, y), (y, x))))
    return np.asarray(both.T * np.outer(weight, weight) / 4)


def widest_margin(size: int, count: int, inequalities: Sequence[Inequality], seconds: float) -> tuple[float, Array]:
    """The margin and the forms, whose traces sum to those of identities. The margin is -inf if the solver fails."""
    import clarabel
    from scipy.sparse import coo_array, csc_matrix

    a, b, weight = _triangle(size)
    unknowns, diagonal = len(a), (a == b).astype(float)
    last, height = count * unknowns, 1 + len(inequalities) * unknowns
    rows, columns, values = [np.zeros(last, dtype=int)], [np.arange(last)], [np.tile(diagonal, count)]
    for k, terms in enumerate(inequalities):
        for first, block in [*((form * unknowns, -block) for form, block in terms), (last, diagonal[:, None])]:
            r, c = np.nonzero(block)
            rows.append(1 + k * unknowns + r)
            columns.append(first + c)
            values.append(block[r, c])
    entries = np.concatenate(values), (np.concatenate(rows), np.concatenate(columns))
    constraints = csc_matrix(coo_array(entries, shape=(height, last + 1)))
    forms = np.tile(np.eye(size), (count, 1, 1))
    if not np.abs(constraints.data).max() < LARGEST_COEFFICIENT:
        return -math.inf, forms

    settings = clarabel.DefaultSettings()
    settings.verbose, settings.max_threads, settings.chordal_decomposition_enable = False, 1, False
    settings.max_iter, settings.time_limit = MOST_ITERATIONS, seconds
    objective, right = np.zeros(last + 1), np.zeros(height)
    objective[-1], right[0] = -1, count * size
    cones = [clarabel.ZeroConeT(1), *[clarabel.PSDTriangleConeT(size)] * len(inequalities)]
    try:
        solver = clarabel.DefaultSolver(
            csc_matrix((last + 1, last + 1)), objective, constraints, right, cones, settings
        )
        answer = np.array(solver.solve().x)
    except BaseException as error:
        if type(error).__name__ != "PanicException":  # the solver's way to report a failed factorisation
            raise
        return -math.inf, forms
    if not np.isfinite(answer).all():
        return -math.inf, forms
    forms[:, a, b] = forms[:, b, a] = answer[:last].reshape(count, unknowns) / weight
    return float(answer[-1]), forms
