"""Trajectories for illustration. They are computed in fixed point, so that nearly defective modes look right too."""

import math
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from fractions import Fraction
from functools import cache
from typing import NamedTuple

import numpy as np

from ..numerics import reals
from ..numerics.fixed import Fixed
from .matrices import Matrix
from .moves.signals import Block, Signal, Stay
from .moves.uncertainty import CENTRE, Member
from .plant import Plant
from .stays import Time

Members = Mapping[tuple[int, Member], Matrix]  # by mode and member, the matrices that a signal's pieces name

SMALL_DIMENSION = 12
BITS, BITS_IF_LARGE = 256, 96
POINTS = 1200  # over a whole trajectory, besides those at which a piece ends
DETAILED_STAYS = 2000  # beyond about so many, only some rounds of a repeated block are followed in detail
SETTLING_PERIODS = 256


@dataclass
class Trajectory:
    """For each point: its time, log10 of the norm against the start's, and the switches so far."""

    times: list[float] = field(default_factory=lambda: [0.0])
    logs: list[float] = field(default_factory=lambda: [0.0])
    switches: list[int] = field(default_factory=lambda: [0])


class _Advance(NamedTuple):
    motion: Fixed
    time: Time
    switches: int = 0


class Simulator:
    """Follows signals with their resets, and with the member of each mode that each piece names."""

    def __init__(self, plant: Plant, members: Members) -> None:
        self.plant, self.members = plant, members
        self.bits = BITS if plant.size <= SMALL_DIMENSION else BITS_IF_LARGE
        self._step = cache(self._compute_step)
        self._flow = cache(self._compute_flow)
        self._reset = cache(plant.reset)

    def worst_start(self, signal: Signal) -> Fixed:
        """A state in the direction that the periodic signal amplifies most in the long run."""
        period = Fixed.identity(self.plant.size)
        for block, following in _with_following(signal):
            repeats = self._round(signal, block, block.stays[0].mode).motion.power(block.repeat - 1, self.bits)
            period = (self._round(signal, block, following).motion @ repeats @ period).rounded(self.bits)
        generic = Fixed.from_floats(np.cos(np.arange(1.0, self.plant.size + 1))[:, None])
        settled = (period.power(SETTLING_PERIODS, self.bits) @ generic).rounded(self.bits)
        return settled if settled.ints.any() else generic

    def worst_start_once(self, signal: Signal) -> Fixed:
        """The state that a signal of one block, gone through once, amplifies most."""
        mantissas, _ = self._round(signal, signal.blocks[0], None).motion.split()
        return Fixed.from_floats(np.linalg.svd(mantissas)[2][0][:, None])

    def trajectory(self, signal: Signal, start: Fixed, periods: int) -> Trajectory:
        spacing = Fraction(periods * signal.period) / POINTS
        rounds = max(2, DETAILED_STAYS // (periods * len(signal.stays)))
        one_period = [
            advance
            for block, following in _with_following(signal)
            for advance in self._block(signal, block, following, spacing, rounds)
        ]
        return self._followed(iter(one_period * periods), start)

    def trajectory_once(self, signal: Signal, start: Fixed) -> Trajectory:
        """A signal of one block, with no switch after its last stay."""
        spacing = Fraction(signal.period) / POINTS
        return self._followed(self._stays(signal, signal.blocks[0], None, spacing), start)

    def _followed(self, advances: Iterator[_Advance], start: Fixed) -> Trajectory:
        found, state, now, base = Trajectory(), start, Fraction(0), start.log_norm()
        for motion, time, switches in advances:
            state, now = (motion @ state).rounded(self.bits), now + time
            count = found.switches[-1] + switches
            if time == 0 and not self.plant.continuous:  # a step has one state, which is that after the reset
                del found.times[-1], found.logs[-1], found.switches[-1]
            found.times.append(float(now))
            found.logs.append((state.log_norm() - base) / math.log(10))
            found.switches.append(count)
        return found

    def _block(self, signal: Signal, block: Block, following: int, spacing: Time, rounds: int) -> Iterator[_Advance]:
        """So many rounds of the block in detail, each after a leap over those that are left out."""
        own_start, stride = block.stays[0].mode, math.ceil(Fraction(block.repeat, rounds))
        whole = self._round(signal, block, own_start) if stride > 1 else None
        left = block.repeat
        while left:
            skipped = min(stride, left) - 1
            if whole is not None and skipped:
                yield _Advance(whole.motion.power(skipped, self.bits), skipped * whole.time, skipped * whole.switches)
            left -= skipped + 1
            yield from self._stays(signal, block, own_start if left else following, spacing)

    def _round(self, signal: Signal, block: Block, following: int | None) -> _Advance:
        """The block's stays, once, as a single advance."""
        motion, time, switches = Fixed.identity(self.plant.size), Fraction(0), 0
        for advance in self._stays(signal, block, following, None):
            motion = (advance.motion @ motion).rounded(self.bits)
            time, switches = time + advance.time, switches + advance.switches
        return _Advance(motion, time, switches)

    def _stays(self, signal: Signal, block: Block, following: int | None, spacing: Time | None) -> Iterator[_Advance]:
        targets = [*(stay.mode for stay in block.stays[1:]), following]
        for stay, target in zip(block.stays, targets, strict=True):
            yield from self._pieces(stay, spacing)
            if target is None or not signal.switches:
                continue
            if (stay.mode, target) in self.plant.resets:
                yield _Advance(self._reset((stay.mode, target), self.bits), 0, 1)
            elif stay.mode != target:  # the word of an automaton may begin and end in one mode
                yield _Advance(Fixed.identity(self.plant.size), 0, 1)

    def _pieces(self, stay: Stay, spacing: Time | None) -> Iterator[_Advance]:
        for member, time in stay.pieces:
            for part in [time] if spacing is None else self._cut(time, spacing):
                yield _Advance(self._flow(stay.mode, member, part), part)

    def _cut(self, time: Time, spacing: Time) -> list[Time]:
        """Parts of about the spacing, with at most two lengths among them."""
        if self.plant.continuous:
            count = math.ceil(time / spacing)
            return [Fraction(time) / count for _ in range(count)]
        stride = math.ceil(spacing)
        count, rest = divmod(int(time), stride)
        parts: list[Time] = [stride] * count
        return [*parts, rest] if rest else parts

    def _compute_flow(self, mode: int, member: Member, time: Time) -> Fixed:
        step = self._step(mode, member)
        return step.times(time, self.bits).exp(self.bits) if self.plant.continuous else step.power(int(time), self.bits)

    def _compute_step(self, mode: int, member: Member) -> Fixed:
        """One step or, in continuous time, the generator."""
        if member == CENTRE:
            matrix = self.plant.matrix(mode, self.bits)
        else:
            rows = [[reals.approximate(entry, self.bits) for entry in row] for row in self.members[mode, member]]
            matrix = Fixed.from_fractions(rows, self.bits)
        if self.plant.system.sample_time is None:
            return matrix
        return matrix.times(reals.approximate(self.plant.system.sample_time, self.bits), self.bits).exp(self.bits)


def _with_following(signal: Signal) -> Iterator[tuple[Block, int]]:
    """Each block, with the mode that comes after its last round."""
    firsts = [block.stays[0].mode for block in signal.blocks]
    return zip(signal.blocks, [*firsts[1:], firsts[0]], strict=True)
