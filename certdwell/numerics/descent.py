"""Quasi-Newton descent on the smooth objectives of the scalings and the norms.

Without bounds it is L-BFGS in numpy: loading scipy's takes longer than most whole proofs.
"""

import math
from collections.abc import Callable, Sequence
from typing import NamedTuple

import numpy as np

from .fixed import Array

Objective = Callable[[Array], tuple[float, Array]]

MEMORY = 20  # steps from which the curvature is estimated
LINE_TRIES = 30
# Wolfe's conditions: a step gains this share of what the slope promises, and leaves at most that share of the slope.
LEAST_GAIN = 1e-3
MOST_SLOPE = 0.9
LENGTHENING = 4.0
SHORTENING = (0.1, 0.6)  # the least and the most of the bracket that the next try covers


class Enough(Exception):
    """Raised by an objective that has seen what it needs."""


def descend(
    objective: Objective,
    start: Array,
    evaluations: int,
    tolerance: float = 1e-12,
    bounds: Sequence[tuple[float, float]] | None = None,
) -> bool:
    """Until a step gains less than the tolerance, relative to the value if that is above 1.

    The objective keeps its own best point. False if it ended the descent itself.
    """
    try:
        if bounds is None:
            _descend_freely(objective, start, evaluations, tolerance)
        else:
            _descend_within(objective, start, evaluations, tolerance, bounds)
    except (Enough, np.linalg.LinAlgError):
        return False
    return True


def soft_maximum(values: Array, sharpness: float) -> tuple[float, Array]:
    """A smooth upper bound on the maximum, and its gradient."""
    top = float(values.max())
    shares = np.exp(sharpness * (values - top))
    total = float(shares.sum())
    return top + math.log(total) / sharpness, shares / total


def _descend_within(
    objective: Objective, start: Array, evaluations: int, tolerance: float, bounds: Sequence[tuple[float, float]]
) -> None:
    import scipy.optimize

    limits = {"maxfun": evaluations, "maxiter": evaluations, "maxcor": MEMORY, "maxls": LINE_TRIES}
    options = {**limits, "ftol": tolerance, "gtol": 0}
    scipy.optimize.minimize(objective, start, jac=True, method="L-BFGS-B", bounds=bounds, options=options)


class _Trial(NamedTuple):
    point: Array
    value: float
    gradient: Array


class _Curvature:
    """The inverse Hessian of the latest steps, in the compact form of Byrd, Nocedal and Schnabel.

    R holds the products of each step with its own and the later changes of the gradient. It is triangular, so the
    oldest step leaves its inverse by clearing a row and a column.
    """

    def __init__(self, gradient: Array) -> None:
        self.steps, self.changes = np.zeros((2, MEMORY, len(gradient)))
        self.diagonal, self.inverse = np.zeros(MEMORY), np.zeros((MEMORY, MEMORY))
        self.scale = 1 / (math.sqrt(gradient @ gradient) or 1.0)  # so that the first step has length 1
        self.count = 0

    def direction(self, gradient: Array) -> Array:
        shares = self.inverse @ (self.steps @ gradient)
        rest = self.scale * (shares @ self.changes - gradient)
        return np.asarray(rest - ((self.diagonal * shares + self.changes @ rest) @ self.inverse) @ self.steps)

    def learn(self, step: Array, change: Array) -> None:
        product = float(step @ change)
        if not product > 0:
            return
        slot = self.count % MEMORY
        self.count += 1
        self.inverse[slot] = self.inverse[:, slot] = 0
        self.inverse[:, slot] = self.inverse @ (self.steps @ change) / -product
        self.inverse[slot, slot] = 1 / product
        self.steps[slot], self.changes[slot], self.diagonal[slot] = step, change, product
        self.scale = product / float(change @ change)


def _descend_freely(objective: Objective, start: Array, evaluations: int, tolerance: float) -> None:
    here = _Trial(start, *objective(start))
    curvature = _Curvature(here.gradient)
    while evaluations > 0:
        there, tries = _line_search(objective, here, curvature.direction(here.gradient))
        evaluations -= tries
        if not here.value - there.value > tolerance * max(abs(here.value), abs(there.value), 1.0):
            return
        curvature.learn(there.point - here.point, there.gradient - here.gradient)
        here = there


def _line_search(objective: Objective, start: _Trial, direction: Array) -> tuple[_Trial, int]:
    """A point that meets Wolfe's conditions, or else the best that was seen, and the evaluations that it took."""
    slope = float(start.gradient @ direction)
    best, short, short_slope = start, 0.0, slope
    long, long_value, long_slope = math.inf, math.inf, math.inf
    length, tries = 1.0, 0
    while slope < 0 and tries < LINE_TRIES:
        point = start.point + length * direction
        trial = _Trial(point, *objective(point))
        tries += 1
        trial_slope = float(trial.gradient @ direction)
        if not trial.value <= min(start.value + LEAST_GAIN * length * slope, best.value):
            long, long_value, long_slope = length, trial.value, trial_slope
        elif trial_slope < MOST_SLOPE * slope:
            best, short, short_slope = trial, length, trial_slope
        else:
            return trial, tries
        if long == math.inf:
            length *= LENGTHENING
        else:
            width = long - short
            length = short + width * _cubic_minimum(short_slope * width, long_value - best.value, long_slope * width)
    return best, tries


def _cubic_minimum(first_slope: float, rise: float, last_slope: float) -> float:
    """Where, between 0 and 1, the cubic with these slopes at its ends is least; but kept away from the ends."""
    bend = first_slope + last_slope - 3 * rise
    root = math.sqrt(max(bend * bend - first_slope * last_slope, 0.0))
    below = last_slope - first_slope + 2 * root
    least, most = SHORTENING
    if not 0 < below < math.inf:
        return least
    return min(max(1 - (last_slope + root - bend) / below, least), most)
