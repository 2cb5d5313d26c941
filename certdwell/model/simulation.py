"""Trajectories for illustration. They are computed in fixed point, so that nearly defective modes look right too."""

import math
from collections.abc import Sequence
from fractions import Fraction
from functools import cache

import numpy as np

from ..numerics.basis import Basis
from ..numerics.fixed import Fixed
from .plant import Plant

Stays = Sequence[tuple[int, Fraction]]
POINTS_PER_STAY = 24


class Simulator:
    def __init__(self, plant: Plant) -> None:
        self.plant, self.bits = plant, 512 if plant.size <= 12 else 96
        self.flow = cache(self._flow)
        self.step = cache(lambda mode: plant.step_in(mode, Basis(Fixed.identity(plant.size)), self.bits))

    def _flow(self, mode: int, time: Fraction) -> Fixed:
        step = self.step(mode)
        return step.times(time, self.bits).exp(self.bits) if self.plant.continuous else step.power(int(time), self.bits)

    def worst_start(self, stays: Stays) -> Fixed:
        """A state in the direction that the cycle amplifies most in the long run."""
        period = Fixed.identity(self.plant.size)
        for stay in stays:
            period = (self.flow(*stay) @ period).rounded(self.bits)
        start = Fixed.from_floats(np.cos(np.arange(1.0, self.plant.size + 1))[:, None])
        settled = (period.power(256, self.bits) @ start).rounded(self.bits)
        return settled if settled.ints.any() else start

    def trajectory(self, stays: Stays, start: Fixed, horizon: Fraction) -> tuple[list[float], list[float], list[int]]:
        """The times, log10 of the norm against the start's, and the indices at which a stay begins."""
        state, now, base = start, Fraction(0), start.log_norm()
        times, logs, switches = [0.0], [0.0], []
        while now < horizon and len(times) < 20_000:
            for mode, length in stays:
                switches.append(len(times) - 1)
                piece = (
                    length / POINTS_PER_STAY if self.plant.continuous else Fraction(math.ceil(length / POINTS_PER_STAY))
                )
                left = min(length, horizon - now)
                while left > 0:
                    move = min(piece, left)
                    state, now, left = (self.flow(mode, move) @ state).rounded(self.bits), now + move, left - move
                    times.append(float(now))
                    logs.append(
                        max((state.log_norm() - base) / math.log(10), -300.0) if state.exponent > -(10**6) else -300.0
                    )
                if now >= horizon:
                    break
        return times, logs, switches
