"""The points of a move: finitely many balls of matrices that cover it. Condition F1.

For every x, the image of x under any matrix of the move is a convex combination of its images under members of the
points. So if they all take x into a convex set, the move does too. Everything is in the coordinates of the mode's
frame, and divided by rate^time.
"""

from fractions import Fraction
from functools import cached_property
from typing import NamedTuple

from . import reals, work
from .balls import Ball
from .expressions import enclose
from .moves import Cuts, Range
from .norms import Mode, Motion, less_log, per_step
from .strict import Rational, require

HALF = Fraction(1, 2)
RADIUS_BITS = 64  # for factors that only scale a radius


class Plan(NamedTuple):
    mode: Mode  # in the coordinates of its frame
    growth: Rational
    by_corners: bool
    cuts: Cuts


def f1_frame_bounds_the_growth(plan: Plan) -> None:
    require(plan.mode.proves_loss(-plan.growth), f"mode {plan.mode.name} grows faster in its frame than stated")


class Flow:
    """A mode's motion against its rate. F(s) is that of the centre, and G its generator."""

    def __init__(self, plan: Plan, rate: Rational) -> None:
        self.plan, self.mode, self.rate = plan, plan.mode, rate
        self.problem, self.bits = plan.mode.problem, plan.mode.centre.bits
        self.is_discrete = not self.problem.continuous and self.problem.sample_time is None
        self.centre = Motion(self.problem, self.mode.centre, rate)
        self.swellings: dict[str, Fraction] = {}
        self.remainders: dict[str, Rational] = {}

    @cached_property
    def whole(self) -> Motion:
        return Motion(self.problem, self.mode.whole, self.rate)

    @cached_property
    def generator(self) -> Ball:
        if self.is_discrete:
            return self.centre.over(1) - self.centre.over(0)
        return less_log(per_step(self.problem, self.mode.centre), self.rate)

    @cached_property
    def third_derivative(self) -> Ball:
        """D^3. Where time counts steps, the frame bounds only whole steps, and D is a difference."""
        d = self.generator if self.problem.continuous else self.centre.over(1) - self.centre.over(0)
        return d @ d @ d

    @cached_property
    def offsets(self) -> list[Ball]:
        """What each corner adds to G."""
        if self.is_discrete:
            return [offset.times(work.quotient(1, self.rate)) for offset in self.mode.offsets]
        return [per_step(self.problem, offset) for offset in self.mode.offsets]

    @cached_property
    def spread(self) -> Fraction:
        """d, a bound on what any member's offset adds to G."""
        if self.problem.sample_time is not None:
            return self.mode.spread * enclose(self.problem.sample_time, self.bits)[1]
        return work.quotient(self.mode.spread, self.rate) if self.is_discrete else self.mode.spread

    @cached_property
    def excess_growth(self) -> Rational:
        return max(Fraction(0), self.plan.growth - reals.bound("ln", self.rate, self.bits, up=False))

    def swelling(self, time: Rational) -> Fraction:
        """K(time), a bound on every motion that lasts no longer."""
        key = work.key(time)
        if key not in self.swellings:
            self.swellings[key] = reals.bound("exp", self.excess_growth * time, RADIUS_BITS, up=True)
        return self.swellings[key]

    def remainder(self, time: Rational) -> Rational:
        """rho(time), a bound on all that a member adds to F(time) beyond time * (a mean of its offsets)."""
        if time == 0 or (time == 1 and self.is_discrete):
            return 0
        key = work.key(time)
        if key not in self.remainders:
            size = self.generator.sharp_norm_upper_bound()
            work.spend_on(8, size, self.spread, time)
            with_offsets = self.majorant(size + self.spread, time, up=True)
            without = self.majorant(size, time, up=False)
            self.remainders[key] = with_offsets - without - time * self.spread
        return self.remainders[key]

    def majorant(self, size: Rational, time: Rational, up: bool) -> Fraction:
        """g(size, time), the sum of the norms of the terms of a motion's series."""
        exponent = reals.bound("ln", 1 + size, self.bits, up) if self.is_discrete else size
        return reals.bound("exp", exponent * time, self.bits, up)

    def euler_points(self) -> list[Ball]:
        step = self.plan.cuts.step
        point = self.centre.over(0) + self.generator.times(step)
        if self.plan.by_corners:
            return [point + offset.times(step) for offset in self.offsets]
        return [point.widened(step * self.spread) if self.mode.is_uncertain else point]


class Curve:
    """The points for a range of times."""

    def __init__(self, flow: Flow, times: Range) -> None:
        self.flow, self.length = flow, times.last - times.first
        in_ball = flow.mode.is_uncertain and not flow.plan.by_corners
        # In a ball, the time that all the range shares is enclosed at once, and the curve starts from 0.
        self.shared_time: Rational = times.first if in_ball else 0
        self.start = times.first - self.shared_time
        self.known: dict[str, Ball] = {work.key(0): flow.centre.over(self.start)}

    def centre(self, units: int, unit: Rational) -> Ball:
        """F(start + units * unit), with one product for each binary digit, so that radii stay small."""
        work.spend_on(5, unit, units, self.start)
        time = units * unit
        key = work.key(time)
        if key not in self.known:
            lowest = units & -units
            self.known[key] = self.flow.centre.over(lowest * unit) @ self.centre(units - lowest, unit)
        return self.known[key]

    def end_points(self, units: int, unit: Rational) -> list[Ball]:
        time = self.start + units * unit
        return self.with_members(self.centre(units, unit), time, time)

    def control_points(self, units: int, width: int, unit: Rational) -> list[Ball]:
        """The quadratic through a part's ends and middle lies in the triangle of the ends and this control point."""
        first, last = self.centre(units, unit), self.centre(units + width, unit)
        middle = self.centre(2 * units + width, unit * HALF) if width % 2 else self.centre(units + width // 2, unit)
        control = middle.times(2) - (first + last).times(HALF)
        length = width * unit
        swelling = self.flow.swelling(length)
        work.spend_on(12, length, swelling)
        error = (self.flow.third_derivative @ first).about_zero().times(Fraction(length**3, 24) * swelling)
        time = self.start + units * unit
        return self.with_members(control + error, time, time + length)

    def with_members(self, point: Ball, first: Rational, last: Rational) -> list[Ball]:
        """From a point of the centre's curve, midway between two times, to points for all members of the mode."""
        flow = self.flow
        if not flow.mode.is_uncertain:
            return [point]
        remainders = flow.remainder(first), flow.remainder(last)
        work.spend_on(8, first, last, flow.spread, *remainders)
        time = (first + last) * HALF
        remainder = sum(remainders) * HALF  # rho is convex
        if flow.plan.by_corners:
            point = point.widened(remainder)
            return [point + offset.times(time) for offset in flow.offsets]
        point = point.widened(time * flow.spread + remainder)
        return [point @ flow.whole.over(self.shared_time) if self.shared_time else point]
