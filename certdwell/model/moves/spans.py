"""What a move does before any switch: a mode's motion over one time, over a range of times, or an Euler step."""

import math
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from ...numerics.blur import Blur
from ...numerics.fixed import Array
from ..stays import Time
from .motions import Motion
from .uncertainty import CENTRE, Member

REAL_UNITS = 1 << 40  # into which a range of real times can be cut
FEW_STEPS = 32  # which are all sampled, however slow the mode
FAR_SAMPLES = 12  # spread over the rest of a range that is too long to sample densely
# What a range typically needs.
RANGE_POINTS = 16
POINTS_A_RADIAN = 4
LONGEST_TURN = 400.0  # radians in one stride
WIDENING = 1.4  # of the spacing, while the fast parts of a stiff mode die out


class Sampling(NamedTuple):
    """How many of a span's matrices stand for it."""

    turn: float  # radians from one time to the next
    times: int  # the most that are so near together
    members: int


class Samples(NamedTuple):
    """Matrices of a span, each divided by the exponential of its log."""

    matrices: Array
    logs: Array
    times: Array
    members: list[Member]


@dataclass(frozen=True, eq=False)
class Span:
    motion: Motion
    start: Time
    end: Time
    #: An Euler step covers a stay of any length. Step 0 is the limit of short ones, which only has `slopes`.
    euler: float | None = None

    @cached_property
    def units(self) -> int:
        """The length of the range, counted in the shortest parts that it can have. It is 0 for a single time."""
        if self.start == self.end:
            return 0
        return int(self.end - self.start) if self.whole_units else REAL_UNITS

    @property
    def whole_units(self) -> bool:
        """Whether the range holds nothing between its units, so that a part of one unit needs no control point."""
        return not self.motion.dynamics.plant.continuous

    @cached_property
    def unit(self) -> float:
        return float(self.end - self.start) / max(self.units, 1)

    @cached_property
    def time(self) -> float:
        """The shortest time that the span stands for."""
        return float(self.start) if self.euler is None else self.euler

    @property
    def count(self) -> float:
        """How many matrices the span holds."""
        return self.units + 1 if self.whole_units and not self.motion.dynamics.spread else math.inf

    @property
    def least_points(self) -> int:
        spread = self.motion.dynamics.spread
        corners = len(spread.members) if spread and self.motion.at_corners else 1
        turn = self.units * self.unit * self.motion.dynamics.speed
        return corners * (1 + min(2 * self.units, RANGE_POINTS + int(min(turn, LONGEST_TURN) * POINTS_A_RADIAN)))

    def points(self, places: Array) -> Blur:
        """The points at these numbers of units into the range: a stack by place and corner, with radii by place."""
        if self.euler is None:
            return self.motion.points(float(self.start), places * self.unit)
        slopes = self.motion.slopes()
        steps = self.motion.dynamics.identity + self.euler * slopes.mid
        return Blur(steps[None], np.full(1, self.euler * slopes.radius))

    def controls(self, places: Array, lengths: Array) -> tuple[Blur, Blur]:
        """The control points of the parts that begin at these places, and what is lost by not cutting them finer."""
        return self.motion.controls(float(self.start), places * self.unit, lengths * self.unit)

    def samples(self, sampling: Sampling) -> Samples:
        """Matrices that the span really holds or that stand in for those: Euler steps, and in the limit slopes."""
        dynamics = self.motion.dynamics
        members = _some_members(dynamics.spread.members, sampling.members) if dynamics.spread else [CENTRE]
        if self.euler is not None:
            slopes = self.motion.generator + (
                dynamics.spread.offsets(members) if dynamics.spread else np.zeros((1, 1, 1))
            )
            steps = dynamics.identity + self.euler * slopes if self.euler else slopes
            return Samples(steps, np.zeros(len(members)), np.full(len(members), self.euler or 1.0), members)
        times = self.sample_times(sampling)
        matrices, logs = self.matrices(times, members)
        return Samples(matrices, logs, times.repeat(len(members)), members * len(times))

    def matrices(self, times: Array, members: list[Member]) -> tuple[Array, Array]:
        """The motion of each member over each time, and the logarithms of the factors that are left out."""
        dynamics = self.motion.dynamics
        if members == [CENTRE] and len(times) > 1:
            return dynamics.flow.at(times), self.motion.slope * times
        if len(members) == 1:
            return np.array([dynamics.held(members[0], time) for time in times.tolist()]), self.motion.slope * times
        flows = np.concatenate([dynamics.member_flows(members, time) for time in times.tolist()])
        return flows, np.repeat(self.motion.slope * times, len(members))

    def flow(self, time: float, member: Member) -> Array:
        """One of those, up to a positive factor."""
        return self.motion.dynamics.held(member, time)

    def member_at(self, corner: int) -> Member:
        """The member that the points with this number of a corner stand for or, for a ball, any."""
        spread = self.motion.dynamics.spread
        return spread.members[corner] if spread else CENTRE

    def member_toward(self, gradient: Array, time: float) -> Member:
        """The member whose motion over this time has about the largest inner product with the gradient."""
        dynamics = self.motion.dynamics
        if dynamics.spread is None:
            return CENTRE
        half = dynamics.held(CENTRE, time / 2 if dynamics.plant.generated else (time - 1) // 2)
        return dynamics.spread.toward(half.T @ gradient @ half.T)

    def sample_times(self, sampling: Sampling) -> Array:
        start, length = float(self.start), float(self.end - self.start)
        if not length:
            return np.array([start])
        dynamics = self.motion.dynamics
        if self.whole_units and length < sampling.times and (length < FEW_STEPS or dynamics.speed > sampling.turn):
            return start + np.arange(length + 1)
        first, middle = dynamics.flow.at(np.array([start, start + length // 2 if self.whole_units else length / 2]))
        spacing = sampling.turn / dynamics.speed_after(first)
        widest = max(spacing, sampling.turn / dynamics.speed_after(middle))
        widenings = math.ceil(math.log(widest / spacing, WIDENING))
        gaps = np.minimum(spacing * WIDENING ** np.minimum(np.arange(sampling.times), widenings), widest)
        near = np.cumsum(np.maximum(gaps, 1.0) if self.whole_units else gaps)
        far = np.linspace(near[-1], length, FAR_SAMPLES) if near[-1] < length else [length / 2, length]
        return self.within(start + np.concatenate([[0.0], near[near < length], far]))

    def nearest(self, times: Array) -> Array:
        """The times of the range that are nearest to these."""
        return np.asarray(np.clip(np.rint(times) if self.whole_units else times, float(self.start), float(self.end)))

    def within(self, times: Array) -> Array:
        """The nearest times, sorted and without repeats."""
        return np.array(sorted(set(self.nearest(times).tolist())))


def _some_members(members: list[Member], most: int) -> list[Member]:
    if len(members) <= most:
        return members
    return [members[k] for k in np.random.default_rng(0).choice(len(members), most, replace=False)]
