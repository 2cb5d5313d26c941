"""The corner of one mode's box that grows most, if it is held."""

import numpy as np

from ..model.boxes import corner_signs
from ..model.moves.uncertainty import Member
from ..model.plant import TINY, Plant
from ..numerics.fixed import Array

SMALL_DIMENSION = 6  # up to which every corner of a small box is tried
SAMPLED_CORNERS = 16
ASCENTS = 4


def worst_corner(plant: Plant, mode: int) -> tuple[Member, float]:
    """The corner, and the logarithm of its growth in a unit of time, against the required rate."""
    centre, radii = plant.floats[mode], plant.radius_floats(mode)
    corners = corner_signs(radii) if plant.size <= SMALL_DIMENSION else corner_signs(radii, SAMPLED_CORNERS)
    growths = _growths(plant, np.linalg.eigvals(centre + corners * radii)).max(axis=1)
    best, growth = corners[growths.argmax()], float(growths.max())
    for _ in range(ASCENTS):
        signs = np.where(_gradient(plant, centre + best * radii) < 0, -1.0, 1.0)
        found = float(_growths(plant, np.linalg.eigvals(centre + signs * radii)).max())
        if not found > growth:
            break
        best, growth = signs, found
    return tuple(best[np.nonzero(radii)].astype(int).tolist()), growth + plant.required


def _growths(plant: Plant, eigenvalues: Array) -> Array:
    if plant.generated:
        return np.asarray(eigenvalues.real * plant.sample_time)
    return np.asarray(np.log(np.abs(eigenvalues) + TINY))


def _gradient(plant: Plant, matrix: Array) -> Array:
    """Of the fastest eigenvalue's growth, up to a positive factor."""
    values, vectors = np.linalg.eig(matrix)
    top = int(_growths(plant, values).argmax())
    left = np.linalg.lstsq(vectors.T, np.eye(len(values))[top])[0]
    return np.asarray((np.outer(left, vectors[:, top]) * (1 if plant.generated else np.conj(values[top]))).real)
