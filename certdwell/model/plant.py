"""The numbers of a switched system, at whatever precision the search needs."""

from __future__ import annotations

import copy
import math
from fractions import Fraction
from functools import cached_property

import numpy as np
import scipy

from ..graphs.digraph import Digraph
from ..numerics import reals
from ..numerics.basis import Basis
from ..numerics.fixed import Array, Fixed
from .entries import PLUS_MINUS
from .system import SwitchedSystem

Table = list[list[Fraction]]


class Plant:
    """Modes are known by position. A matrix is as written in the problem: for a sampled plant, not yet sampled."""

    def __init__(self, system: SwitchedSystem, rate: Fraction = Fraction(1)) -> None:
        self.system, self.names, self.size, self.rate = system, system.names, system.dimension, rate
        self.modes = range(len(self.names))
        self.continuous = system.time == "continuous"
        self.sampled = system.sample_time is not None
        self.sample_time = 1.0 if system.sample_time is None else float(reals.approximate(system.sample_time, 64))
        self.required = -float(reals.log_bounds(rate, 64 + rate.denominator.bit_length())[0]) if rate != 1 else 0.0
        index = {name: k for k, name in enumerate(self.names)}
        self.edges = [(index[i], index[j]) for i, j in system.edges]
        parts = [[[x.partition(PLUS_MINUS) for x in row] for row in rows] for rows in system.matrices]
        self.centres = [[[x[0] for x in row] for row in rows] for rows in parts]
        self.radii: dict[int, Table] = {
            mode: [[Fraction(x[2] or 0) for x in row] for row in rows]
            for mode, rows in enumerate(parts)
            if any(x[1] for row in rows for x in row)
        }
        self.offsets: dict[int, Table] = {}
        self._known: dict[int, tuple[float, Table]] = {}

    @cached_property
    def graph(self) -> Digraph:
        return Digraph(len(self.names), [i for i, _ in self.edges], [j for _, j in self.edges])

    @property
    def generated(self) -> bool:
        """Whether the matrices generate the motion through exp, rather than being its steps."""
        return self.continuous or self.sampled

    def member(self, offsets: dict[int, Table]) -> Plant:
        """The certain plant at these offsets from the centres of the boxes."""
        other = copy.copy(self)
        other.radii, other.offsets, other._known = {}, offsets, {}
        vars(other).pop("floats", None)
        return other

    def fractions(self, mode: int, bits: int) -> Table:
        """The matrix: exact if it is rational, and otherwise good to this many bits."""
        if mode not in self._known or self._known[mode][0] < bits:
            exact = [[reals.plain(x) for x in row] for row in self.centres[mode]]
            table = [
                [reals.approximate(text, bits + 256) if x is None else x for x, text in zip(*rows, strict=True)]
                for rows in zip(exact, self.centres[mode], strict=True)
            ]
            if mode in self.offsets:
                table = [
                    [x + y for x, y in zip(*rows, strict=True)] for rows in zip(table, self.offsets[mode], strict=True)
                ]
            self._known[mode] = bits + 256 if any(x is None for row in exact for x in row) else math.inf, table
        return self._known[mode][1]

    def is_rational(self, mode: int) -> bool:
        self.fractions(mode, 64)
        return self._known[mode][0] == math.inf

    def is_zero(self, mode: int) -> bool:
        """Whether one step surely ends at the origin."""
        return (
            not self.generated
            and mode not in self.radii
            and self.is_rational(mode)
            and not any(map(any, self.fractions(mode, 64)))
        )

    def matrix(self, mode: int, bits: int) -> Fixed:
        return Fixed.from_fractions(self.fractions(mode, bits), bits)

    @cached_property
    def floats(self) -> Array:
        return np.array(
            [[[x.numerator / x.denominator for x in row] for row in self.fractions(mode, 64)] for mode in self.modes]
        )

    def radius_floats(self, mode: int) -> Array:
        return np.array(self.radii[mode], dtype=float)

    def matrix_in(self, mode: int, basis: Basis, bits: int) -> Fixed:
        """The matrix in the coordinates of a basis, to this many bits below the matrix's own size."""
        work = bits + 2 * basis.condition_bits
        return (basis.inverse(bits) @ (self.matrix(mode, work) @ basis.matrix).rounded(work)).rounded(work)

    def step_in(self, mode: int, basis: Basis, bits: int) -> Fixed:
        """One step of the mode or, in continuous time, its generator."""
        if self.system.sample_time is None:
            return self.matrix_in(mode, basis, bits)
        return self.matrix_in(mode, basis, bits).times(reals.approximate(self.system.sample_time, bits), bits).exp(bits)

    def matrix_floats(self, mode: int, basis: Basis) -> Array:
        if basis.benign:
            return np.asarray(basis.inverse_floats @ self.floats[mode] @ basis.floats)
        return self.matrix_in(mode, basis, 64).floats()

    def step_of(self, matrix: Array) -> Array:
        """Like `step_in`, for a matrix in floats."""
        return np.asarray(scipy.linalg.expm(matrix * self.sample_time)) if self.sampled else matrix

    def decay_of(self, real: Fraction, square: Fraction) -> float:
        """The loss of an eigenvalue with this real part and squared modulus, accurate even if it is tiny."""
        if self.generated:
            return -float(real) * self.sample_time
        above, below = square.as_integer_ratio()
        if below < 2 * above < 4 * below:
            return -math.log1p((above - below) / below) / 2
        return (math.log(below) - math.log(above)) / 2 if above else math.inf
