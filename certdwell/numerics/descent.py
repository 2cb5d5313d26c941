"""Quasi-Newton descent on the smooth objectives of the scalings and the norms."""

from collections.abc import Callable, Sequence

import numpy as np

from .fixed import Array

Objective = Callable[[Array], tuple[float, Array]]


class Enough(Exception):
    """Raised by an objective that has seen what it needs."""


def descend(
    objective: Objective,
    start: Array,
    evaluations: int,
    tolerance: float = 1e-12,
    bounds: Sequence[tuple[float, float]] | None = None,
) -> bool:
    """The objective keeps its own best point. False if it ended the descent itself."""
    import scipy.optimize  # slow to load

    try:
        scipy.optimize.minimize(
            objective,
            start,
            jac=True,
            method="L-BFGS-B",
            bounds=bounds,
            options={
                "maxfun": evaluations,
                "maxiter": evaluations,
                "ftol": tolerance,
                "gtol": 0,
                "maxcor": 20,
                "maxls": 30,
            },
        )
    except (Enough, np.linalg.LinAlgError):
        return False
    return True


def soft_maximum(values: Array, sharpness: float) -> tuple[float, Array]:
    """A smooth upper bound on the maximum, and its gradient."""
    top = values.max()
    shares = np.exp(sharpness * (values - top))
    total = shares.sum()
    return float(top + np.log(total) / sharpness), shares / total
