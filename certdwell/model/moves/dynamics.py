"""One mode in floats, in the coordinates of its frame. The time base and the uncertainty end here and in `motions`.

The change of coordinates is made in high precision, so floats suffice afterwards even for nearly defective modes.
"""

import math
from fractions import Fraction
from functools import cached_property

import numpy as np

from ...numerics.basis import Basis
from ...numerics.blur import Blur, expm, log_norms, norms
from ...numerics.fixed import Array, Fixed
from ..boxes import Box
from ..plant import TINY, Plant
from .flows import Flow
from .uncertainty import CENTRE, BoxSpread, Member, PolytopeSpread, Spread

FASTEST_DECAY = 7.0  # in one step; a mode that loses more is treated as if it lost this much
TRUSTED_TICKS = 100_000  # over which floats keep a power to about eleven digits
TRUSTED_TICKS_IF_SKEWED = 2000
SKEWED_BITS = 20  # of a frame's condition number
MOST_KEPT = 100_000  # floats, in the motions that are remembered
ROUNDING = 1e-15
GROWTH_SLACK = 1e-3  # relative
GROWTH_AT_REST = 1e-9  # of a zero generator, which the checker encloses to an absolute precision


class Dynamics:
    def __init__(self, plant: Plant, mode: int, frame: Basis, decay: float) -> None:
        """`decay` is the loss of the slowest eigenvalue in a unit of time."""
        self.plant, self.mode, self.frame = plant, mode, frame
        self.decay = decay if plant.generated else min(decay, FASTEST_DECAY)
        self.identity = np.eye(plant.size)
        #: One step, or the generator over one unit of time.
        self.matrix = plant.matrix_floats(mode, frame) * plant.sample_time
        self.spread: Spread | None = None
        if mode in plant.radii:
            self.spread = BoxSpread(plant.radius_floats(mode) * plant.sample_time, frame)
        elif mode in plant.vertices:
            self.spread = PolytopeSpread((plant.vertices[mode] - plant.floats[mode]) * plant.sample_time, frame)

        self._held: dict[tuple[Member, float], Array] = {}
        trusted = TRUSTED_TICKS_IF_SKEWED if frame.condition_bits > SKEWED_BITS else TRUSTED_TICKS
        #: The centre's motion times exp(decay t).
        self.flow = (
            Flow.of_generator(self.matrix + self.decay * self.identity, self._exact_generator, trusted)
            if plant.generated
            else Flow.of_steps(self.matrix * math.exp(self.decay), self._exact_step, trusted)
        )

    def _exact_step(self, bits: int) -> Fixed:
        factor = 1 + Fraction(math.expm1(self.decay)) if self.decay > -1 else Fraction(math.exp(self.decay))
        return self.plant.matrix_in(self.mode, self.frame, bits).times(factor, bits)

    def _exact_generator(self, bits: int) -> Fixed:
        matrix = self.plant.matrix_in(self.mode, self.frame, bits).times(Fraction(self.plant.sample_time), bits)
        return matrix + Fixed.identity(self.plant.size).times(Fraction(self.decay), bits)

    @cached_property
    def speed(self) -> float:
        """How fast the mode moves a state, in radians for each unit of time."""
        return self.speed_after(None)

    def speed_after(self, flow: Array | None) -> float:
        """The speed once this flow has happened, by when the fast parts of a stiff mode may be gone."""
        change = self.matrix if self.plant.generated else self.matrix * math.exp(self.decay) - self.identity
        if flow is None:
            turning = float(np.linalg.norm(change)) / math.sqrt(len(change) / 2)
        else:
            turning = float(np.linalg.norm(change @ flow) / (np.linalg.norm(flow) + TINY))
        return max(turning, abs(self.decay), self.spread.radius if self.spread else 0.0, ROUNDING**4)

    def held(self, member: Member, time: float) -> Array:
        """The motion of one member over this time, times exp(decay t)."""
        if (member, time) not in self._held:
            if len(self._held) * self.plant.size**2 > MOST_KEPT:
                self._held.clear()
            flows = self.flow.at(np.array([time])) if member == CENTRE else self.member_flows([member], time)
            self._held[member, time] = flows[0]
        return self._held[member, time]

    def member_flows(self, members: list[Member], time: float) -> Array:
        """The motion of each corner over this time, times exp(decay t)."""
        matrices = self.matrix + (self.spread.offsets(members) if self.spread else 0)
        if self.plant.generated:
            return expm((matrices + self.decay * self.identity) * time)
        return np.linalg.matrix_power(matrices * math.exp(self.decay), int(time))

    @cached_property
    def growth(self) -> float:
        """A little more than the checker's bound on the logarithm of any member's growth in a unit of time."""
        plant, frame = self.plant, self.frame
        if self.mode in plant.vertices and self.spread and not plant.sampled:
            corners = self.matrix + self.spread.offsets(self.spread.members)
            bound = log_norms(corners).max() if plant.continuous else math.log(norms(corners).max() + TINY)
        elif self.mode in plant.vertices and self.spread:
            step = Blur(self.matrix, self.spread.radius).exp(1.0)
            bound = math.log(norms(step.mid) + step.radius + TINY)
        else:
            box = Box.of(plant, self.mode, self.matrix / plant.sample_time, frame.floats, frame.inverse_floats)
            bound = -box.loss(plant)
        scale = float(np.linalg.norm(self.matrix)) if plant.continuous else 1.0
        rounding = ROUNDING * plant.size * scale * (frame.condition**2 if frame.benign else 1)
        bound = float(bound) + GROWTH_SLACK * abs(float(bound)) + (rounding or GROWTH_AT_REST)
        return bound if plant.continuous else max(bound, -FASTEST_DECAY)
