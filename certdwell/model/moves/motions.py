"""A mode's motion against a rate, and the points that cover it: the section "Points" of docs/certificates.md."""

import math
from functools import cached_property

import numpy as np

from ...numerics.blur import Blur, overrated_norms
from ...numerics.fixed import Array
from .dynamics import Dynamics
from .uncertainty import CENTRE

CONTROL_DIVISOR = 24
FORECAST_SLACK = 1.001  # on a radius, for the checker's own rounding
LARGEST_LOG = 700.0


class Motion:
    """Every stack that it returns has an axis for the times, and then one for the corners."""

    def __init__(self, dynamics: Dynamics, log_rate: float, at_corners: bool) -> None:
        self.dynamics, self.log_rate, self.at_corners = dynamics, log_rate, at_corners
        #: The logarithm of the centre's growth in a unit of time, in the long run.
        self.slope = -dynamics.decay - log_rate
        self._generated = dynamics.plant.generated
        self._leads: dict[float, Blur] = {}

    def centre(self, times: Array) -> Array:
        if len(times) == 1:
            time = float(times[0])
            return self.dynamics.held(CENTRE, time)[None] * math.exp(min(self.slope * time, LARGEST_LOG))
        factors = np.exp(np.minimum(self.slope * times, LARGEST_LOG))
        return np.asarray(self.dynamics.flow.at(times) * factors[:, None, None])

    def _stretch(self, times: Array) -> Array:
        """K: the most that any member stretches a state within this time."""
        return np.asarray(np.exp(np.minimum(max(0.0, self.dynamics.growth - self.log_rate) * times, LARGEST_LOG)))

    def points(self, start: float, offsets: Array) -> Blur:
        """The points at these times after the start of a range."""
        lead = self._lead_time(start)
        times = start - lead + offsets
        return self._covered(self.centre(times), np.zeros(len(times)), times, times, lead)

    def controls(self, start: float, offsets: Array, lengths: Array) -> tuple[Blur, Blur]:
        """The control points of these parts of a range, and how far they lie from the curve's middle."""
        lead = self._lead_time(start)
        times = start - lead + offsets
        first, middle, last = np.split(self.centre(np.concatenate([times, times + lengths / 2, times + lengths])), 3)
        bulge = middle - (first + last) / 2
        third = np.linalg.norm(self._third_derivative @ first, axis=(1, 2))
        radius = FORECAST_SLACK * lengths**3 / CONTROL_DIVISOR * third * self._stretch(lengths)
        controls = self._covered(middle + bulge, radius, times, times + lengths, lead)
        return controls, Blur(bulge, radius) @ self.lead(lead) if lead else Blur(bulge, radius)

    def slopes(self) -> Blur:
        """The matrices G + E whose Euler steps I + h (G + E) cover a stay of any length."""
        if self.at_corners:
            return Blur(self.generator + self._corner_offsets)
        return Blur(self.generator[None], self._spread)

    @cached_property
    def generator(self) -> Array:
        """G: the generator, or one step less the identity."""
        matrix, identity = self.dynamics.matrix, self.dynamics.identity
        return matrix - self.log_rate * identity if self._generated else matrix * self._offset_scale - identity

    def lead(self, time: float) -> Blur:
        """One ball around the motion of all members, as the checker's powers and exponentials give it."""
        if time not in self._leads:
            if self.dynamics.plant.continuous:
                ball = Blur(self.generator, self._spread).exp(time)
            elif time > 1:
                ball = self.lead(time - time // 2) @ self.lead(time // 2)
            elif self._generated:
                step, factor = Blur(self.dynamics.matrix, self._spread).exp(1.0), math.exp(-self.log_rate)
                ball = Blur(step.mid * factor, step.radius * factor)
            else:
                ball = Blur(self.generator + self.dynamics.identity, self._spread)
            self._leads[time] = ball
        return self._leads[time]

    def _lead_time(self, start: float) -> float:
        return start if self.dynamics.spread and not self.at_corners else 0.0

    def _covered(self, curve: Array, radius: Array, early: Array, late: Array, lead: float) -> Blur:
        """Widens points of the centre's curve, each standing for the times from `early` to `late`, to all members."""
        if self.dynamics.spread is None:
            return Blur(curve[:, None], radius)
        times = (early + late) / 2
        radius = radius + (self._remainder(early) + self._remainder(late)) / 2
        if self.at_corners:
            return Blur(curve[:, None] + times[:, None, None, None] * self._corner_offsets, radius)
        ball = Blur(curve, radius + times * self._spread)
        ball = ball @ self.lead(lead) if lead else ball
        return Blur(ball.mid[:, None], ball.radius)

    def _remainder(self, times: Array) -> Array:
        """rho: what a moving member adds to the centre's motion, beyond its mean offset times the time."""
        size, spread = self._generator_size, self._spread
        if self._generated:
            centre, excess = size, spread
        else:
            centre, excess = math.log1p(size), math.log1p(spread / (1 + size))
        whole = np.exp(np.minimum(centre * times, LARGEST_LOG)) * np.expm1(np.minimum(excess * times, LARGEST_LOG))
        return np.asarray(FORECAST_SLACK * np.maximum(whole - times * spread, 0))

    @cached_property
    def _third_derivative(self) -> Array:
        """In discrete and sampled time it is the third difference."""
        sampled = self.dynamics.plant.sampled
        first = self.centre(np.ones(1))[0] - self.dynamics.identity if sampled else self.generator
        return np.linalg.matrix_power(first, 3)

    @cached_property
    def _generator_size(self) -> float:
        return float(overrated_norms(self.generator))

    @cached_property
    def _offset_scale(self) -> float:
        return 1.0 if self._generated else math.exp(min(-self.log_rate, LARGEST_LOG))

    @cached_property
    def _spread(self) -> float:
        spread = self.dynamics.spread
        return spread.radius * self._offset_scale if spread else 0.0

    @cached_property
    def _corner_offsets(self) -> Array:
        spread = self.dynamics.spread
        if spread is None:
            return np.zeros((1, *self.generator.shape))
        return spread.offsets(spread.members) * self._offset_scale
