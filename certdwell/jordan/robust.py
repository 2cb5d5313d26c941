"""A basis in which one mode contracts throughout its box."""

import math
from functools import partial

import numpy as np

from ..model.boxes import Box, corner_signs
from ..model.frames import lyapunov_bases
from ..model.plant import Plant
from ..numerics.arcs import Arcs
from ..numerics.basis import Basis
from ..numerics.descent import descend, soft_maximum
from ..numerics.fixed import Array, Fixed
from ..search.budget import Budget
from .modes import Modes

SHARES = (0.01, 0.3, 0.6, 0.9)  # of the spare loss, that the Lyapunov bases to start from are made for
MOST_IN_A_STEP = 2.0  # of spare loss that counts
SMALL_SIZE = 4
CORNERS_IF_SMALL = 512
CORNERS = 32
EULER_STEP = 1e-3  # against the largest entry
SHARPNESSES = (10.0, 100.0, 1000.0)
EVALUATIONS = 60
TOLERANCE = 1e-9


def robust_basis(modes: Modes, mode: int, budget: Budget) -> tuple[Basis, float]:
    """The best of some Lyapunov bases and of those met while fitting a norm to the corners, and its loss."""
    plant = modes.plant
    spare = modes.forms[mode].decay - plant.required
    if not plant.continuous:
        spare = min(spare, MOST_IN_A_STEP)

    def loss_in(basis: Basis) -> float:
        return Box.of(plant, mode, plant.matrix_floats(mode, basis), basis.floats, basis.inverse_floats).loss(plant)

    losses = [plant.required + share * spare for share in SHARES]
    start = max(lyapunov_bases(plant, [mode] * len(losses), losses), key=loss_in)
    centre = plant.matrix_floats(mode, start)
    steps, time = _corner_steps(plant, mode, start, centre)
    ends = np.zeros(len(steps), dtype=int)
    arcs = Arcs(ends, ends, steps, np.eye(plant.size)[None])
    best, most = np.eye(plant.size), loss_in(start)

    def objective(trial: Array, sharpness: float) -> tuple[float, Array]:
        nonlocal best, most
        budget.spend(2 * arcs.cost)
        value, shares = soft_maximum(arcs.log_singular_values(trial) / (spare * time), sharpness)
        change, inverse = arcs.bases_at(trial)[0], trial.reshape(centre.shape)
        box = Box.of(plant, mode, inverse @ centre @ change, start.floats @ change, inverse @ start.inverse_floats)
        if most < (loss := box.loss(plant)) < math.inf:
            best, most = change, loss
        return value, arcs.gradient(shares / (spare * time))

    for sharpness in SHARPNESSES:
        descend(partial(objective, sharpness=sharpness), np.linalg.inv(best).ravel(), EVALUATIONS, TOLERANCE)
    return Basis(start.matrix @ Fixed.from_floats(best)), most


def _corner_steps(plant: Plant, mode: int, basis: Basis, centre: Array) -> tuple[Array, float]:
    """One step at each of some corners of the box, in the coordinates of the basis, and the time that it takes."""
    radii = plant.radius_floats(mode)
    signs = corner_signs(radii, CORNERS_IF_SMALL if plant.size <= SMALL_SIZE else CORNERS)
    corners = centre + basis.inverse_floats @ (signs * radii) @ basis.floats
    if not plant.continuous:
        return plant.step_of(corners), 1.0
    time = EULER_STEP / float(np.abs(corners).max())
    return np.eye(plant.size) + time * corners, time
