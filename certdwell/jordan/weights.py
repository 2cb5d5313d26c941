"""The weighted switching graph of one basis per mode.

Every gain and loss is an interval. It starts from floats, and is narrowed to the full precision if it is near the
critical cycle. The checker then proves the ends that claims rest on.
"""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property

import numpy as np

from ..checker.strict import MAX_BITS
from ..errors import Undecided
from ..graphs.howard import Optimum, maximum_cycle_ratio
from ..model.boxes import Box
from ..model.frames import switch_matrices
from ..numerics.basis import Basis
from ..numerics.blur import norms
from ..numerics.decimals import scaled_text
from ..numerics.eigen import top_eigenpair
from ..numerics.fixed import LN2, Fixed
from ..numerics.reals import log_bounds
from ..results.encoding import Json
from ..search.budget import Budget
from . import JordanForm
from .modes import Modes

ENDLESS = 10**40  # the loss of a zero matrix, which any number bounds
FLOAT_PLACES = 15


@dataclass(frozen=True)
class Weight:
    """An interval, in units of the last decimal place. At full precision it has a vector that attains it."""

    low: int
    high: int
    vector: list[int] | None = None


class Weights:
    def __init__(
        self,
        modes: Modes,
        bases: Sequence[Basis],
        budget: Budget,
        precision: int = 64,
        forms: Sequence[JordanForm] = (),
        epsilon: Mapping[int, Fraction] | None = None,
    ) -> None:
        """With `forms`, the bases are those of the forms, with each mode's chains scaled by its `epsilon`."""
        self.epsilon = epsilon or {}
        plant = self.plant = modes.plant
        self.budget, self.precision, self.forms = budget, precision, forms
        self.fine = precision + modes.slowness  # sharp intervals have radius 2^-fine
        self.bases = [basis.trimmed(self.fine + 14) for basis in bases]
        self.bits = max(self.fine, 64 + modes.slowness) + 3 * max(basis.condition_bits for basis in bases) + 32
        if self.bits > MAX_BITS:
            raise Undecided(f"the proof needs more than the limit of {MAX_BITS} bits")
        self.places = math.ceil(max(self.fine, 64 + modes.slowness) * math.log10(2)) + 3
        self.unit: int = 10**self.places
        matrices, logs, errors = switch_matrices(plant, self.bases)
        self.gains = [
            self._around(gain, error) for gain, error in zip(np.log(norms(matrices)) + logs, errors, strict=True)
        ]
        self.losses = [self._loss(mode) for mode in plant.modes]
        self.required = self.exponent_of(plant.rate) if plant.rate != 1 else 0
        self.budget.spend(self.cost / 4)

    @property
    def cost(self) -> float:
        """The work of checking these weights."""
        each: float = 1e-4 + self.plant.size**3 * 2.5e-7 * (self.bits / 200) ** 1.5
        return each * (len(self.gains) + 4 * len(self.losses))

    @property
    def slow_modes(self) -> list[int]:
        """The modes that do not contract, at the required rate, in their bases."""
        return [mode for mode, loss in enumerate(self.losses) if loss.low <= self.required]

    def exponent_of(self, rate: Fraction) -> int:
        """An upper bound on -ln(rate), with room for the checker's rounding."""
        exponent = -log_bounds(rate, self.bits)[0]
        return math.ceil((exponent + (1 + exponent) / (1 << (self.bits - 16))) * self.unit)

    def ratio(self, spare: bool = False) -> Optimum:
        """The maximum cycle ratio of the safe ends, optionally of the losses less the required decay."""
        return maximum_cycle_ratio(
            self.plant.graph,
            [gain.high for gain in self.gains],
            [self.losses[i].low - spare * self.required for i, _ in self.plant.switches],
        )

    @cached_property
    def critical(self) -> Optimum:
        """Narrows weights until the critical cycle has only sharp ones."""
        edges, rounds = self.plant.switches, 0
        while True:
            optimum, rounds = self.ratio(), rounds + 1
            if optimum.ratio is None or all(
                self.gains[e].vector and self.losses[edges[e][0]].vector for e in optimum.cycle
            ):
                return optimum
            self.sharpen(optimum.cycle if rounds < 3 else [*optimum.cycle, *self._nearly_tight(optimum, optimum.ratio)])

    def sharpen(self, edges: Sequence[int]) -> None:
        for edge in edges:
            i, j = self.plant.switches[edge]
            if self.gains[edge].vector is None:
                self.gains[edge] = self._log_norm(self.bases[j].inverse(self.fine + 24) @ self.bases[i].matrix)
            if self.losses[i].vector is None:
                sharp = self._sharp_loss(i)
                self.losses[i] = (
                    Weight(self.losses[i].low, sharp.high, sharp.vector) if i in self.plant.radii else sharp
                )
            self.budget.spend(2e-4 + 4e-6 * self.plant.size**3)

    @cached_property
    def table(self) -> Json:
        """For the certificate. Narrowing later would go unseen, so claims take this only once that is done."""
        names = self.plant.names
        return {
            "precision": self.bits,
            "losses": {name: scaled_text(loss.low, self.places) for name, loss in zip(names, self.losses, strict=True)},
            "gains": [scaled_text(gain.high, self.places) for gain in self.gains],
            "bases": {name: basis.matrix.to_json() for name, basis in zip(names, self.bases, strict=True)},
        }

    def _nearly_tight(self, optimum: Optimum, ratio: Fraction) -> list[int]:
        """With many tied cycles, narrowing one cycle at a time would take a round for each."""
        level = [above // below for above, below in optimum.levels]
        slack = (1 + ratio) * self.unit / 10**7
        return [
            edge
            for edge in self.plant.graph.inner
            for i, j in [self.plant.switches[edge]]
            if level[i] - level[j] - self.gains[edge].high + ratio * self.losses[i].low < slack
        ]

    def _around(self, value: float, error: float) -> Weight:
        error, step = error + 1e-15 * abs(value) + 1e-14, 10 ** (self.places - FLOAT_PLACES)
        return Weight(math.floor((value - error) * 1e15) * step, math.ceil((value + error) * 1e15) * step)

    def _loss(self, mode: int) -> Weight:
        plant, basis = self.plant, self.bases[mode]
        if plant.is_zero(mode):
            return Weight(ENDLESS * self.unit, ENDLESS * self.unit, [0])
        if (basis.benign and not plant.sampled) or mode in plant.radii:  # scipy's expm has no known error bound
            matrix = plant.matrix_floats(mode, basis)
            loss = Box.of(plant, mode, matrix, basis.floats, basis.inverse_floats).loss(plant)
            size = (
                float(np.linalg.norm(plant.floats[mode])) * basis.condition**2
                if basis.benign
                else np.linalg.norm(matrix)
            )
            error = 4e-16 * plant.size * float(size) * (4 * plant.sample_time if plant.generated else math.exp(loss))
            if mode in plant.radii:
                return self._around(loss, error + 1e-9 * abs(loss)) if math.isfinite(loss + error) else Weight(0, 0)
            if error + 1e-14 < 1e-9 * loss < 1e-7:
                return self._around(loss, error)
        return self._sharp_loss(mode)

    def _sharp_loss(self, mode: int) -> Weight:
        plant, work = self.plant, self.fine + 24
        chains = self.forms[mode].chains if self.forms and not plant.generated else ()
        if chains and not self.forms[mode].defective and self.forms[mode].decay < 8 and self.bases[mode].benign:
            # The norm of a diagonalisable mode is its spectral radius, attained on an eigenvector.
            k = max(range(len(chains)), key=lambda k: chains[k].square)
            column, (low, high) = sum(chain.width for chain in chains[:k]), log_bounds(chains[k].square, self.fine + 8)
            return self._sharp(-high, -low, [int(j == column) for j in range(plant.size)], 1)
        step = plant.step_in(mode, self.bases[mode], work)
        if plant.continuous:
            shift = Fixed(Fixed.identity(plant.size).ints * (4 * plant.size), step.magnitude)
            value, vector = top_eigenpair(step + step.T + shift, self.fine + 12 + plant.size.bit_length())
            twice = 4 * plant.size * Fraction(2) ** step.magnitude - value
            return self._sharp(twice, twice, vector, 1 << max(0, step.magnitude))
        # The checker cannot tell an irrational matrix from zero more finely than its precision.
        most = 10_000 if plant.generated or plant.is_rational(mode) else self.fine // 2
        if not step.ints.any() or -step.magnitude * LN2 > most:
            return Weight((most - 6) * self.unit, ENDLESS * self.unit, [0])
        growth = self._log_norm(step)
        return Weight(-growth.high, -growth.low, growth.vector)

    def _log_norm(self, matrix: Fixed) -> Weight:
        matrix = matrix.rounded(self.fine + 24)
        square, vector = top_eigenpair(matrix.T @ matrix, self.fine + 6)
        low, high = log_bounds(square, self.fine + 8)
        return self._sharp(low, high, vector, 1)

    def _sharp(self, low: Fraction, high: Fraction, vector: list[int], scale: int) -> Weight:
        """The interval around a value, given bounds on twice that value."""
        radius = scale * self.unit >> self.fine
        return Weight(
            low.numerator * self.unit // (2 * low.denominator) - radius,
            high.numerator * self.unit // (2 * high.denominator) + 1 + radius,
            vector,
        )
