"""Norms for uncertain modes, fitted to the bounds that the checker will compute, radii and all.

Those bounds have no handy gradient, so every basis is nudged in every direction at once, as one stack.
"""

import math
from functools import cache

import numpy as np

from ..numerics.blur import Blur, log_norms, norms, spread
from ..numerics.descent import Enough, descend, soft_maximum
from ..numerics.fixed import Array
from .frame import Frame, Ticks, View

NUDGE = 1e-7
WORST_CORNERS = 6


def evaluation_cost(frame: Frame, dwell: Ticks) -> float:
    size, modes = frame.plant.size, len(dwell) * (8 + 2 * min(max(dwell).bit_length(), 10))
    return 4e-5 * modes + (size * size + size + 2) * (2 * len(frame.edge) + modes) * (
        5e-7 + 1.2e-7 * size**2 + 1e-9 * size**3
    )


def fit_to_boxes(frame: Frame, dwell: Ticks, bases: Array, evaluations: int) -> Array:
    """One basis for each mode. It stops early once every first move contracts well."""
    size, count, scale = frame.plant.size, len(dwell), float(frame.decays.min())
    rows, columns = np.triu_indices(size)
    nudges = np.zeros((len(rows) + 1, size, size))
    nudges[np.arange(1, len(nudges)), rows, columns] = NUDGE
    view, times = View(frame, bases), np.array(dwell, dtype=float)[frame.sources, None]
    corners = [view.box(mode).corners for mode in range(count)]
    best, least, cost = np.tile(np.eye(size)[rows, columns], count), math.inf, evaluation_cost(frame, dwell)

    def changes_at(point: Array) -> Array:
        changes = np.zeros((count, size, size))
        changes[:, rows, columns] = point.reshape(count, -1)
        return changes

    def objective(point: Array) -> tuple[float, Array]:
        nonlocal best, least
        frame.budget.spend(cost)
        changes = changes_at(point)[:, None] + nudges
        inverses = np.linalg.inv(changes)
        stays, flows = zip(
            *(_mode(view, mode, dwell[mode], changes[mode], inverses[mode], corners[mode]) for mode in range(count)),
            strict=True,
        )
        leaving = Blur(
            np.array([flow.mid for flow in flows])[frame.sources],
            np.array([flow.radius for flow in flows])[frame.sources],
        )
        into, out = inverses[frame.targets] @ view.switches[:, None], changes[frame.sources]
        moves = (
            Blur(into[:, :1] @ out) @ leaving,
            Blur(into @ out[:, :1]) @ Blur(leaving.mid[:, :1], np.asarray(leaving.radius)[:, :1]),
        )
        by_source, by_target = (np.log(norms(move.mid) + move.radius + 1e-300) / times / scale for move in moves)
        rates = np.concatenate([np.concatenate(stays) / scale, by_source, by_target])
        value, shares = soft_maximum(rates[: len(rates) - len(by_target), 0], sharpness)
        if (worst := float(rates[:, 0].max())) < least:
            best, least = point.copy(), worst
        if not np.isfinite(rates).all() or worst < -0.1:
            raise Enough
        owners = np.concatenate(
            [*(np.full(len(stay), mode) for mode, stay in enumerate(stays)), frame.sources, frame.targets]
        )
        gradient = np.zeros((count, len(rows)))
        np.add.at(
            gradient,
            owners,
            np.append(shares, shares[len(shares) - len(by_target) :])[:, None] * (rates[:, 1:] - rates[:, :1]) / NUDGE,
        )
        return value, gradient.ravel()

    for sharpness in (30.0, 300.0, 3000.0):
        if not descend(objective, best, evaluations // 3, 1e-2 / sharpness**2) or least > 30 / sharpness:
            break
    return np.asarray(bases @ changes_at(best))


def _mode(
    view: View, mode: int, ticks: int, changes: Array, inverses: Array, corners: Array | None
) -> tuple[Array, Blur]:
    """For each change of basis: the log growth per tick of the worst stays, and the flow over the dwell time."""
    frame, plant = view.frame, view.frame.plant
    tick, basis = float(frame.tick), frame.bases[mode]
    radius = np.zeros(len(changes))
    if mode in plant.radii:
        radius = spread(
            plant.radius_floats(mode),
            basis.floats @ view.homes[mode] @ changes,
            inverses @ view.inverses[mode] @ basis.inverse_floats,
        )
    centre = view.inverses[mode] @ frame.matrices[mode] @ view.homes[mode]

    @cache
    def flow(span: int) -> Blur:
        mid = inverses @ view.flow(mode, span) @ changes
        if plant.continuous and (span == 1 or span * tick * np.linalg.norm(centre) < 1 / 8):
            return Blur(mid, 1.16 * radius * span * tick)
        if span == 1:
            return Blur(mid, radius * (1.3 * plant.sample_time if plant.sampled else 1) * math.exp(plant.required))
        return flow(span - span // 2) @ flow(span // 2)

    def growth(matrices: Array, extra: Array | float) -> Array:
        if plant.continuous:
            return np.asarray((log_norms(matrices) + extra + plant.required) * tick)
        return np.asarray(np.log(norms(matrices) + extra + 1e-300) + plant.required)

    if corners is not None:
        worst = corners[np.argsort(-growth(inverses[0] @ corners @ changes[0], 0.0), kind="stable")[:WORST_CORNERS]]
        return growth(inverses @ worst[:, None] @ changes, 0.0), flow(ticks)
    if plant.continuous:
        return growth(inverses @ centre @ changes, radius)[None], flow(ticks)
    return np.log(norms(flow(1).mid) + flow(1).radius + 1e-300)[None], flow(ticks)
