"""Powers and exponentials of one matrix, at many times at once."""

import math
from collections.abc import Callable

import numpy as np

from ...numerics.fixed import Array, Fixed

RADIX = 16
TAYLOR_TERMS = 17  # at norm 1/2 the rest is below the rounding of a float
EXACT_BITS = 384


class Flow:
    """A motion that neither grows nor decays in the long run, so that floats hold it at any time.

    A time is written in digits, and each digit picks a matrix from a table. A table for more than `trusted` ticks
    starts from a power in high precision, since rounding errors would add up to too much.
    """

    def __init__(self, step: Array, tick: float, series: Array | None, exact: Callable[[], Fixed], trusted: int):
        """`step` and `exact` are the motion over one tick, and `series` its Taylor terms if times may be fractions."""
        self._step, self._tick, self._series, self._exact, self._trusted = step, tick, series, exact, trusted
        self._tables: list[Array] = []
        self._exact_powers: list[Fixed] = []

    @staticmethod
    def of_steps(step: Array, exact: Callable[[int], Fixed], trusted: int) -> "Flow":
        """The powers of a matrix, which `exact` gives to any number of bits."""
        return Flow(step, 1.0, None, lambda: exact(EXACT_BITS), trusted)

    @staticmethod
    def of_generator(generator: Array, exact: Callable[[int], Fixed], trusted: int) -> "Flow":
        """The exponentials of a matrix, which `exact` gives to any number of bits."""
        halvings = math.frexp(float(np.linalg.norm(generator)))[1] + 1
        small = np.ldexp(generator, -halvings)
        terms = [np.eye(len(generator))]
        for k in range(1, TAYLOR_TERMS):
            terms.append(terms[-1] @ small / k)

        def exact_step() -> Fixed:
            matrix = exact(EXACT_BITS)
            return Fixed(matrix.ints, matrix.exponent - halvings).exp(EXACT_BITS)

        return Flow(np.sum(terms, axis=0), math.ldexp(1.0, -halvings), np.array(terms), exact_step, trusted)

    def at(self, times: Array) -> Array:
        """A stack with the motion over each time."""
        ticks, part = np.divmod(times / self._tick, 1.0)
        ticks, digits = np.divmod(ticks, RADIX)
        flows = self._table(0)[digits.astype(int)]
        if self._series is not None:
            powers = part[:, None] ** np.arange(TAYLOR_TERMS)
            flows = flows @ (powers @ self._series.reshape(TAYLOR_TERMS, -1)).reshape(flows.shape)
        level = 0
        while ticks.any():
            level += 1
            ticks, digits = np.divmod(ticks, RADIX)
            flows = flows @ self._table(level)[digits.astype(int)]
        return np.asarray(flows)

    def _table(self, level: int) -> Array:
        """The motion over each multiple of RADIX^level ticks that one digit can name."""
        while len(self._tables) <= level:
            power = self._unit(len(self._tables))
            table = np.eye(len(power))[None]
            while len(table) < RADIX:
                table, power = np.concatenate([table, table @ power]), power @ power
            self._tables.append(table)
        return self._tables[level]

    def _unit(self, level: int) -> Array:
        if level == 0:
            return self._step
        if RADIX**level <= self._trusted:
            half = self._tables[level - 1][RADIX // 2]
            return np.asarray(half @ half)
        while len(self._exact_powers) <= level:
            known = self._exact_powers
            known.append(known[-1].power(RADIX, EXACT_BITS) if known else self._exact())
        return self._exact_powers[level].floats()
