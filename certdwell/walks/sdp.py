"""The Geromel-Colaneri inequalities as a semidefinite program. The solver's status is never looked at."""

import math

import numpy as np

from ..model.plant import Plant
from ..numerics.fixed import Array
from .frame import Frame, Ticks


def sdp_cost(plant: Plant) -> float:
    """The work of one solve."""
    unknowns, count = plant.size * (plant.size + 1) // 2, len(plant.names)
    cones = (len(plant.edges) + count) * (16 if plant.radii else 1)
    coupled = unknowns * min(count, 4 * math.sqrt(cones))
    return 1e-3 + cones * (1e-4 + 2e-6 * unknowns**2 + 1.5e-8 * unknowns**3) + 1e-9 * coupled**3


def solve(frame: Frame, dwell: Ticks, bases: Array) -> tuple[float, Array]:
    """The largest margin by which the inequalities hold, and the bases that give it.

    The program is posed in the given bases, which precondition it. The traces are fixed, and the margin of each
    stay is measured against the mode's own decay, so that slow modes count as much as fast ones.
    """
    import clarabel
    from scipy.sparse import coo_array, csc_matrix

    plant, size, count = frame.plant, frame.plant.size, len(dwell)
    frame.budget.spend(sdp_cost(plant))
    # Clarabel lists the upper triangle by columns, with sqrt(2) on the entries off the diagonal.
    b, a = np.tril_indices(size)
    unknowns, weight = len(a), np.where(a == b, 1.0, math.sqrt(2))
    one, diagonal = np.eye(unknowns), (a == b).astype(float)

    def pulled_back(x: Array, y: Array) -> Array:
        """The map from Q to (X'Q Y + Y'Q X) / 2."""
        both = np.add(*(p[a][:, a] * q[b][:, b] + p[b][:, a] * q[a][:, b] for p, q in ((x, y), (y, x))))
        return np.asarray(both.T * np.outer(weight, weight) / 4)

    inverses = np.linalg.inv(bases)
    cones: list[list[tuple[int, Array]]] = []
    for mode in range(count):
        slowness = 2 * min(frame.decays[mode], 0.5)
        if plant.continuous:
            for matrix in frame.samples[mode] or [frame.matrices[mode]]:
                generator = (inverses[mode] @ matrix @ bases[mode] + plant.required * np.eye(size)) * float(frame.tick)
                cones.append([(mode, -2 * pulled_back(generator, np.eye(size)) / slowness)])
        else:
            cones += [
                [(mode, (one - pulled_back(x, x)) / slowness)]
                for x in inverses[mode] @ frame.flows(mode, 1) @ bases[mode]
            ]
    leaving = [frame.flows(mode, ticks) @ bases[mode] for mode, ticks in enumerate(dwell)]
    for edge, (i, j) in enumerate(plant.edges):
        cones += [[(i, one), (j, -pulled_back(x, x))] for x in inverses[j] @ frame.switches[edge] @ leaving[i]]
    last = count * unknowns
    rows, columns, values = [np.zeros(last, dtype=int)], [np.arange(last)], [np.tile(diagonal, count)]
    for k, terms in enumerate(cones):
        for first, block in [*((mode * unknowns, -block) for mode, block in terms), (last, diagonal[:, None])]:
            r, c = np.nonzero(block)
            rows.append(1 + k * unknowns + r)
            columns.append(first + c)
            values.append(block[r, c])
    height = 1 + len(cones) * unknowns
    constraints = csc_matrix(
        coo_array((np.concatenate(values), (np.concatenate(rows), np.concatenate(columns))), shape=(height, last + 1))
    )
    if not np.abs(constraints.data).max() < 1e30:
        return -math.inf, bases
    settings = clarabel.DefaultSettings()
    settings.verbose, settings.max_threads, settings.chordal_decomposition_enable = False, 1, False
    settings.max_iter, settings.time_limit = 80, frame.budget.seconds()
    objective, right = np.zeros(last + 1), np.zeros(height)
    objective[-1], right[0] = -1, count * size
    try:
        answer = np.array(
            clarabel.DefaultSolver(
                csc_matrix((last + 1, last + 1)),
                objective,
                constraints,
                right,
                [clarabel.ZeroConeT(1), *[clarabel.PSDTriangleConeT(size)] * len(cones)],
                settings,
            )
            .solve()
            .x
        )
    except BaseException as error:
        if type(error).__name__ != "PanicException":  # the solver's way to report a failed factorisation
            raise
        return -math.inf, bases
    if not np.isfinite(answer).all():
        return -math.inf, bases
    forms = np.zeros((count, size, size))
    forms[:, a, b] = forms[:, b, a] = answer[:last].reshape(count, unknowns) / weight
    spectrum, vectors = np.linalg.eigh(forms)
    return float(answer[-1]), bases @ (vectors / np.sqrt(np.maximum(spectrum, 1e-9))[:, None, :])
