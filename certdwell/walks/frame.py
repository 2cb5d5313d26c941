"""The plant in floats, in coordinates where each mode is well behaved.

The change of coordinates is made in high precision, so floats suffice afterwards even for nearly defective modes.
Time is counted in ticks: steps, or in continuous time a small decimal fraction of the dwell time.
"""

from __future__ import annotations

import math
from collections.abc import Sequence
from fractions import Fraction
from functools import cached_property

import numpy as np
import scipy

from ..errors import Undecided
from ..jordan.modes import Modes
from ..methods.ledger import Ledger
from ..methods.task import Time
from ..model.boxes import Box, corner_signs
from ..model.frames import lyapunov_bases, switch_matrices
from ..model.plant import Plant
from ..numerics.basis import Basis
from ..numerics.blur import Blur
from ..numerics.fixed import Array, Fixed
from ..search.budget import Budget

Ticks = tuple[int, ...]  # a dwell time for each mode
LONG = 2000  # powers beyond this are taken in high precision where the mode is far from normal


class Frame:
    def __init__(
        self, modes: Modes, ledger: Ledger, budget: Budget, plant: Plant, bases: Sequence[Basis], tick: Time = 1
    ) -> None:
        self.modes, self.ledger, self.budget = modes, ledger, budget
        self.plant, self.bases, self.tick = plant, bases, tick
        self.matrices = np.array([plant.matrix_floats(mode, basis) for mode, basis in enumerate(bases)])
        switches, logs, _ = switch_matrices(plant, bases)
        self.switches = switches * np.exp(logs)[:, None, None]
        if not (np.abs(self.switches).max(initial=0) < 1e100 and np.abs(self.matrices).max() < 1e100):
            raise Undecided("the modes are too far apart in scale for the search among walks")
        self.sources, self.targets = np.array(plant.edges, dtype=int).reshape(-1, 2).T
        self.edge = {pair: k for k, pair in enumerate(plant.edges)}
        #: Each mode's spare loss per tick, as its eigenvalues give it.
        self.decays = np.array([min((form.decay - plant.required) * float(tick), 7.0) for form in modes.forms])
        self.condition_bits = max(basis.condition_bits for basis in bases)
        self._flows: list[dict[int, Array]] = [{} for _ in bases]
        self._exact: list[dict[int, Fixed]] = [{} for _ in bases]

    @staticmethod
    def balanced(modes: Modes, ledger: Ledger, budget: Budget, tick: Time = 1) -> Frame:
        plant = modes.plant
        most = 1e300 if plant.continuous else 1.0
        losses = [plant.required + min(form.decay - plant.required, most) / 2 for form in modes.forms]
        return Frame(modes, ledger, budget, plant, lyapunov_bases(plant, plant.modes, losses), tick)

    @property
    def doubtful(self) -> bool:
        """Whether a claim found in these floats should be checked before the search builds on it."""
        return bool(self.plant.radii) or self.condition_bits > 12 or self.decays.min() < 1e-3

    def step(self, matrix: Array) -> Array:
        """One tick of a matrix given in this frame, divided by the required rate."""
        plant, tick = self.plant, float(self.tick)
        step = scipy.linalg.expm(matrix * tick) if plant.continuous else plant.step_of(matrix)
        return np.asarray(step * math.exp(plant.required * tick))

    def flow(self, mode: int, ticks: int) -> Array:
        known = self._flows[mode]
        if ticks not in known:
            if len(known) * self.plant.size**2 > 1_000_000:
                known.clear()
            if ticks <= 1:
                known[ticks] = self.step(self.matrices[mode]) if ticks else np.eye(self.plant.size)
            elif ticks > LONG and (ticks > 10**9 or self.bases[mode].condition_bits > 20):
                known[ticks] = self._exact_flow(mode, ticks).floats()
            else:
                known[ticks] = self.flow(mode, ticks - ticks // 2) @ self.flow(mode, ticks // 2)
        return known[ticks]

    def _exact_flow(self, mode: int, ticks: int) -> Fixed:
        known, plant = self._exact[mode], self.plant
        bits = 128 + 2 * self.modes.slowness
        if ticks not in known:
            if len(known) * plant.size**2 > 200_000:
                known.clear()
            if ticks > 1:
                known[ticks] = (
                    self._exact_flow(mode, ticks - ticks // 2) @ self._exact_flow(mode, ticks // 2)
                ).rounded(bits)
            elif plant.continuous:
                shift = Fixed.identity(plant.size).times(Fraction(plant.required), bits)
                known[1] = (plant.step_in(mode, self.bases[mode], bits) + shift).times(self.tick, bits).exp(bits)
            else:
                known[1] = plant.step_in(mode, self.bases[mode], bits).times(1 / plant.rate, bits)
        return known[ticks]

    @cached_property
    def samples(self) -> list[list[Array]]:
        """For each uncertain mode, some corners of its box, in this frame."""
        corners: list[list[Array]] = [[] for _ in self.bases]
        for mode in self.plant.radii:
            radii, basis = self.plant.radius_floats(mode), self.bases[mode]
            corners[mode] = list(
                self.matrices[mode] + basis.inverse_floats @ (corner_signs(radii, 16) * radii) @ basis.floats
            )
        return corners

    def flows(self, mode: int, ticks: int) -> Array:
        """The flows that a norm must serve: the centre's, or those of some corners."""
        if not self.samples[mode]:
            return self.flow(mode, ticks)[None]
        return np.linalg.matrix_power(np.array([self.step(corner) for corner in self.samples[mode]]), ticks)

    @cached_property
    def _strides(self) -> list[int]:
        steps = np.array([self.flow(mode, 1) for mode in self.plant.modes])
        speeds = np.maximum(np.linalg.norm(steps - np.eye(self.plant.size), axis=(1, 2)), self.decays)
        return [max(1, int(0.3 / speed)) for speed in speeds.tolist()]

    def stride(self, mode: int) -> int:
        """The ticks in which the mode moves a state by a small but noticeable amount."""
        return self._strides[mode]

    def extras(self, mode: int, loss: float, most: int) -> Sequence[int]:
        """Ticks by which a stay may be worth lengthening, until the mode has lost about `loss`.

        The first `most` are a stride apart. A mode that turns much faster than it decays also gets some far ones.
        """
        stride, reach = self.stride(mode), int(loss / self.decays[mode])
        near = range(0, max(1, min(reach // stride, most)) * stride, stride)
        return near if reach < 4 * near.stop else [*near, *(reach * k // 10 for k in range(3, 11))]


class View:
    """A frame seen in one basis for each mode, given in the frame's coordinates, with the checker's radii."""

    def __init__(self, frame: Frame, homes: Array) -> None:
        self.frame, self.homes, self.inverses = frame, homes, np.linalg.inv(homes)
        self.switches = self.inverses[frame.targets] @ frame.switches @ homes[frame.sources]
        self._blurs: dict[tuple[int, int], Blur] = {}

    def flow(self, mode: int, ticks: int) -> Array:
        return np.asarray(self.inverses[mode] @ self.frame.flow(mode, ticks) @ self.homes[mode])

    def box(self, mode: int) -> Box:
        frame, home, inverse = self.frame, self.homes[mode], self.inverses[mode]
        basis = frame.bases[mode]
        return Box.of(
            frame.plant,
            mode,
            inverse @ frame.matrices[mode] @ home,
            basis.floats @ home,
            inverse @ basis.inverse_floats,
        )

    def blur(self, mode: int, ticks: int) -> Blur:
        plant = self.frame.plant
        if mode not in plant.radii:
            return Blur(self.flow(mode, ticks))
        if (mode, ticks) not in self._blurs:
            if plant.continuous:
                ball = self.box(mode).ball
                blur = Blur(ball.mid + plant.required * np.eye(plant.size), ball.radius).exp(
                    float(ticks * self.frame.tick)
                )
            elif ticks == 1:
                step, factor = self.box(mode).step(plant), math.exp(plant.required)
                blur = Blur(step.mid * factor, step.radius * factor)
            else:
                blur = self.blur(mode, ticks - ticks // 2) @ self.blur(mode, ticks // 2)
            self._blurs[mode, ticks] = blur
        return self._blurs[mode, ticks]
