"""A basis in which one mode contracts throughout its box."""

import math

import numpy as np

from ..model.boxes import Box, corner_signs
from ..model.frames import lyapunov_bases
from ..numerics.arcs import Arcs
from ..numerics.basis import Basis
from ..numerics.descent import descend, soft_maximum
from ..numerics.fixed import Array, Fixed
from ..search.budget import Budget
from .modes import Modes


def robust_basis(modes: Modes, mode: int, budget: Budget) -> tuple[Basis, float]:
    """The best of some Lyapunov bases and of those met while fitting a norm to the corners, and its loss."""
    plant, spare = modes.plant, modes.forms[mode].decay - modes.plant.required
    spare = spare if plant.continuous else min(spare, 2.0)

    def loss_in(basis: Basis) -> float:
        return Box.of(plant, mode, plant.matrix_floats(mode, basis), basis.floats, basis.inverse_floats).loss(plant)

    start = max(
        lyapunov_bases(plant, [mode] * 4, [plant.required + share * spare for share in (0.01, 0.3, 0.6, 0.9)]),
        key=loss_in,
    )
    centre, radii = plant.matrix_floats(mode, start), plant.radius_floats(mode)
    corners = (
        centre + start.inverse_floats @ (corner_signs(radii, 512 if plant.size <= 4 else 32) * radii) @ start.floats
    )
    time = 1e-3 / float(np.abs(corners).max()) if plant.continuous else 1.0
    steps = np.eye(plant.size) + time * corners if plant.continuous else np.array([plant.step_of(x) for x in corners])
    ends = np.zeros(len(steps), dtype=int)
    arcs, best, most = Arcs(ends, ends, steps, np.eye(plant.size)[None]), np.eye(plant.size), loss_in(start)

    def objective(trial: Array) -> tuple[float, Array]:
        nonlocal best, most
        budget.spend(2 * arcs.cost)
        value, shares = soft_maximum(arcs.log_singular_values(trial) / (spare * time), sharpness)
        change, inverse = arcs.bases_at(trial)[0], trial.reshape(centre.shape)
        loss = Box.of(
            plant, mode, inverse @ centre @ change, start.floats @ change, inverse @ start.inverse_floats
        ).loss(plant)
        if math.isfinite(loss) and loss > most:
            best, most = change, loss
        return value, arcs.gradient(shares / (spare * time))

    for sharpness in (10.0, 100.0, 1000.0):  # noqa: B007 (the objective reads it)
        descend(objective, np.linalg.inv(best).ravel(), 60, 1e-9)
    return Basis(start.matrix @ Fixed.from_floats(best)), most
