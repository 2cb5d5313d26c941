"""Rough bounds on the many powers along a long chain of stays. Where they fail, the power is enclosed in full."""

from fractions import Fraction

from . import work
from .balls import Ball
from .norms import Motion, Powers
from .strict import Rational

STRIDE = 16
ROUGH_BITS = 58


class Chain:
    """A power is some strides, which are found in full precision, and a few more steps, which are not."""

    def __init__(self, motion: Motion) -> None:
        self.steps = Powers(motion.matrix.kept_to(ROUGH_BITS))
        self.strides = Powers(motion.over(STRIDE))
        self.rough_strides: dict[str, Ball] = {}

    def proves_norm_at_most(self, after: Ball | None, time: Rational, bound: Rational) -> bool:
        """For the motion over this time, multiplied on the left by `after`."""
        count, rest = divmod(time, STRIDE)
        key = work.key(count)
        if key not in self.rough_strides:
            self.rough_strides[key] = self.strides.over(count).kept_to(ROUGH_BITS)
        first, second = self.rough_strides[key], self.steps.over(rest)
        if after is not None:
            bound = Fraction(bound, after.sharp_norm_upper_bound())
        by_norms = first.norm_upper_bound() * second.norm_upper_bound()
        work.spend_on(2, by_norms, bound)
        return by_norms <= bound or (second @ first).proves_norm_at_most(bound)
