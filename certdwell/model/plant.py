"""The numbers of a switched system, at whatever precision the search needs."""

from __future__ import annotations

import copy
import math
from collections.abc import Sequence
from fractions import Fraction
from functools import cached_property
from typing import NamedTuple

import numpy as np

from ..graphs.digraph import Digraph
from ..numerics import reals
from ..numerics.basis import Basis
from ..numerics.blur import expm
from ..numerics.fixed import Array, Fixed
from .automata import Automaton, automaton_of
from .entries import PLUS_MINUS
from .matrices import Matrix
from .stays import Time, Window
from .system import SwitchedSystem, extra_keys

Table = list[list[Fraction]]
Switch = tuple[int, int]  # the modes left and entered

SPARE_BITS = 256  # an irrational entry is taken to this many more than asked for, so that it is seldom taken again
TINY = 1e-300  # stands for 0 under a logarithm


class Spectra(NamedTuple):
    """For each mode, in floats: the power of two that brings its entries below 1, and then its eigenpairs."""

    powers: Array
    values: Array
    vectors: Array


class Plant:
    """Modes are known by position. A matrix is as written in the problem: for a sampled plant, not yet sampled.

    Of a box or a polytope, the mode's matrix is the centre.
    """

    def __init__(self, system: SwitchedSystem, rate: Fraction = Fraction(1)) -> None:
        self.system, self.names, self.size = system, system.names, system.dimension
        self.modes = range(len(self.names))
        self.plain = not extra_keys(system)  # whether format 1 can state the problem

        self.continuous = system.time == "continuous"
        self.sampled = system.sample_time is not None
        self.sample_time = 1.0 if system.sample_time is None else reals.nearest_float(system.sample_time)
        self.rate = rate
        #: The loss in each unit of time that the rate asks for.
        self.required = -float(reals.log_bounds(rate, 64 + rate.denominator.bit_length())[0]) if rate != 1 else 0.0

        index = {name: k for k, name in enumerate(self.names)}
        self.edges: list[Switch] = [(index[i], index[j]) for i, j in system.edges]
        #: The edges, and then the self-switches in the checker's order, which is that of the names.
        self.switches = self.edges + [(index[i], index[j]) for i, j in sorted(system.resets) if i == j]
        self.reset_entries = {(index[i], index[j]): rows for (i, j), rows in system.resets.items()}
        self.resets = {switch: _nearest_floats(rows) for switch, rows in self.reset_entries.items()}
        self.windows: dict[int, Window] = {index[name]: window for name, window in system.stays.items()}
        self.vertices = {
            index[name]: np.array([_nearest_floats(rows) for rows in vertices])
            for name, vertices in system.vertices.items()
        }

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
        """Its arcs are the switches."""
        return Digraph(len(self.names), [i for i, _ in self.switches], [j for _, j in self.switches])

    @cached_property
    def automaton(self) -> Automaton | None:
        return automaton_of(self.system)

    @property
    def constrained(self) -> bool:
        """Whether there is an automaton, without building it."""
        return self.system.automaton is not None or self.system.constraint is not None

    @property
    def least_dwell_time(self) -> int:
        """The dwell time that restricts nothing."""
        return 0 if self.continuous else 1

    def shortest_stay(self, mode: int, dwell_time: Time) -> Time:
        """A dwell time binds only the modes without a window."""
        return self.windows[mode][0] if mode in self.windows else dwell_time

    def must_decay(self, mode: int) -> bool:
        """Whether nothing but the mode's own decay can end a stay. An automaton is not asked about its loops."""
        has_upper_end = mode in self.windows and self.windows[mode][1] is not None
        return not has_upper_end and not self.constrained

    @property
    def generated(self) -> bool:
        """Whether the matrices generate the motion through exp, rather than being its steps."""
        return self.continuous or self.sampled

    def member(self, offsets: dict[int, Table]) -> Plant:
        """The certain plant at these offsets from the centres of the boxes."""
        other = copy.copy(self)
        other.radii, other.offsets, other._known = {}, offsets, {}
        for name in ("floats", "spectra", "float_decays"):
            vars(other).pop(name, None)
        return other

    def fractions(self, mode: int, bits: int) -> Table:
        """The matrix: exact if it is rational, and otherwise good to this many bits."""
        if mode not in self._known or self._known[mode][0] < bits:
            good_to, table = _values(self.centres[mode], bits)
            if mode in self.offsets:
                table = (np.array(table) + np.array(self.offsets[mode])).tolist()
            self._known[mode] = good_to, table
        return self._known[mode][1]

    def reset(self, switch: Switch, bits: int) -> Fixed:
        return Fixed.from_fractions(_values(self.reset_entries[switch], bits)[1], bits)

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

    def integers(self, mode: int, shift: int, bits: int) -> list[list[int]]:
        """The matrix times 2^shift, rounded down, with irrational entries good to this many bits."""
        up, down = max(shift, 0), max(-shift, 0)
        return [[(x.numerator << up) // (x.denominator << down) for x in row] for row in self.fractions(mode, bits)]

    @cached_property
    def floats(self) -> Array:
        return np.array(
            [[[x.numerator / x.denominator for x in row] for row in self.fractions(mode, 64)] for mode in self.modes]
        )

    @cached_property
    def spectra(self) -> Spectra:
        powers = np.frexp(np.abs(self.floats).max(axis=(1, 2)))[1]
        values, vectors = np.linalg.eig(np.ldexp(self.floats, -powers[:, None, None]))
        return Spectra(powers, values, vectors)

    @cached_property
    def float_decays(self) -> Array:
        """For each mode, the loss of its slowest eigenvalue as floats show it. It is negative if the mode grows."""
        powers, values, _ = self.spectra
        if self.generated:
            return np.asarray(-np.ldexp(values.real.max(axis=1), powers) * self.sample_time)
        return np.asarray(-np.log(np.maximum(np.ldexp(np.abs(values).max(axis=1), powers), TINY)))

    def speed(self, mode: int) -> float:
        """The scale against which the mode's loss is small or large."""
        return float(np.abs(self.floats[mode]).max()) * self.sample_time if self.generated else 1.0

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
        return expm(matrix * self.sample_time) if self.sampled else matrix

    def decay_of(self, real: int, imaginary: int, denominator: int) -> float:
        """The loss of the eigenvalue (real + imaginary i) / denominator, accurate even if it is tiny."""
        if self.generated:
            return -real / denominator * self.sample_time
        above, below = real**2 + imaginary**2, denominator**2
        if below < 2 * above < 4 * below:
            return -math.log1p((above - below) / below) / 2
        return (math.log(below) - math.log(above)) / 2 if above else math.inf


def _values(rows: Sequence[Sequence[str]], bits: int) -> tuple[float, Table]:
    """The bits to which the values are good, which are endless if all are rational, and the values."""
    good_to, table = math.inf, []
    for row in rows:
        values = []
        for text in row:
            value = reals.plain(text)
            if value is None:
                good_to, value = bits + SPARE_BITS, reals.approximate(text, bits + SPARE_BITS)
            values.append(value)
        table.append(values)
    return good_to, table


def _nearest_floats(rows: Matrix) -> Array:
    return np.array([list(map(reals.nearest_float, row)) for row in rows])
