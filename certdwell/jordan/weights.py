"""The weighted switching graph of one basis per mode.

Every gain and loss is an interval. It starts from floats, and is narrowed to the full precision if it is near the
critical cycle. The checker then proves the ends that claims rest on.
"""

import math
from collections.abc import Mapping, Sequence
from fractions import Fraction
from functools import cached_property

from ..checker.strict import MAX_BITS
from ..errors import Undecided
from ..graphs.howard import Optimum, maximum_cycle_ratio
from ..model.frames import switch_matrices, switch_matrix
from ..numerics.basis import Basis
from ..numerics.blur import norms
from ..numerics.decimals import scaled_text
from ..numerics.reals import log_bounds
from ..results.encoding import Json
from ..search.budget import Budget
from .form import JordanForm
from .intervals import MATRIX_GUARD, Grid, Weight, float_losses, sharp_loss
from .modes import Modes

PLAIN_PRECISION = 64  # bits, where no enclosure of the ratio is asked for
BASIS_GUARD = 14  # bits of a stored basis beyond those of a sharp weight
CHECKER_GUARD = 18  # and of the checker's arithmetic, beyond what it loses
LOG_ROUNDING_BITS = 8  # that the checker's logarithm of a rate may lose
SINGLE_ROUNDS = 2  # in which only the critical cycle is narrowed
NEARLY_TIGHT = Fraction(1, 10**7)  # the slack of a switch that is narrowed along with it from then on


class Weights:
    """There is a gain for each of the plant's switches, and a loss for each mode."""

    def __init__(
        self,
        modes: Modes,
        bases: Sequence[Basis],
        budget: Budget,
        precision: int = PLAIN_PRECISION,
        forms: Sequence[JordanForm] = (),
        epsilon: Mapping[int, Fraction] | None = None,
    ) -> None:
        """With `forms`, the bases are those of the forms, with each mode's chains scaled by its `epsilon`."""
        plant = self.plant = modes.plant
        self.precision, self.forms, self.epsilon = precision, forms, epsilon or {}
        self._budget = budget

        self.fine = precision + modes.slowness  # sharp intervals have radius 2^-fine
        lost = 2 * max(basis.condition_bits for basis in bases) + plant.size.bit_length()  # in inverse(P) A P
        self.bits = self.fine + lost + CHECKER_GUARD
        if self.bits > MAX_BITS:
            raise Undecided(f"the proof needs more than the limit of {MAX_BITS} bits")
        self._grid = Grid(self.fine)
        self.places, self.unit = self._grid.places, self._grid.unit
        self.bases = [basis.trimmed(self.fine + BASIS_GUARD) for basis in bases]

        self.gains = self._float_gains()
        in_floats = float_losses(self._grid, plant, self.bases)
        self.losses = [in_floats.get(mode) or self._sharp_loss(mode) for mode in plant.modes]
        self.required = self.exponent_of(plant.rate) if plant.rate != 1 else 0
        budget.spend(self.cost / 4)

    @property
    def cost(self) -> float:
        """The work of checking these weights."""
        product: float = 1e-4 + self.plant.size**3 * 2.5e-7 * (self.bits / 200) ** 1.5
        return product * (len(self.gains) + 4 * len(self.losses))

    @property
    def slow_modes(self) -> list[int]:
        """The modes that do not contract, at the required rate, in their bases."""
        return [mode for mode, loss in enumerate(self.losses) if loss.low <= self.required]

    def exponent_of(self, rate: Fraction) -> int:
        """An upper bound on -ln(rate), with room for the checker's rounding."""
        exponent = math.ceil(-log_bounds(rate, self.bits)[0] * self.unit)
        return exponent + ((self.unit + exponent) >> (self.bits - LOG_ROUNDING_BITS)) + 1

    def ratio(self, spare: bool = False) -> Optimum:
        """The maximum cycle ratio of the safe ends, optionally of the losses less the required decay."""
        paid = self.required if spare else 0
        gains = [gain.high for gain in self.gains]
        return maximum_cycle_ratio(self.plant.graph, gains, [self.losses[i].low - paid for i, _ in self.plant.switches])

    def costs(self, credits: Sequence[int]) -> list[int]:
        """Each switch's gain, less the credit of the mode that it leaves."""
        return [gain.high - credits[i] for gain, (i, _) in zip(self.gains, self.plant.switches, strict=True)]

    def by_name(self, values: Sequence[int]) -> Json:
        """One number for each mode, as a certificate states it."""
        return {name: scaled_text(x, self.places) for name, x in zip(self.plant.names, values, strict=True)}

    @cached_property
    def critical(self) -> Optimum:
        """Narrows weights until the critical cycle has only sharp ones."""
        optimum, rounds = self.ratio(), 0
        while optimum.ratio is not None and not all(map(self._is_sharp, optimum.cycle)):
            rounds += 1
            self.sharpen(optimum.cycle)
            if rounds > SINGLE_ROUNDS:
                self.sharpen(self._nearly_tight(optimum, optimum.ratio))
            optimum = self.ratio()
        return optimum

    def sharpen(self, switches: Sequence[int]) -> None:
        """Narrows the gains of these switches, and the losses of the modes that they leave."""
        plant = self.plant
        for number in switches:
            switch = plant.switches[number]
            if self.gains[number].vector is None:
                matrix = switch_matrix(plant, self.bases, switch, self.fine + MATRIX_GUARD)
                self.gains[number] = self._grid.log_norm(matrix)
            mode = switch[0]
            if self.losses[mode].vector is None:
                sharp = self._sharp_loss(mode)
                low = self.losses[mode].low if mode in plant.radii else sharp.low  # it must hold throughout the box
                self.losses[mode] = Weight(low, sharp.high, sharp.vector)
            self._budget.spend(2e-4 + 4e-6 * plant.size**3)

    @cached_property
    def table(self) -> Json:
        """For the certificate. Narrowing later would go unseen, so claims take this only once that is done."""
        names = self.plant.names
        return {
            "precision": self.bits,
            "losses": self.by_name([loss.low for loss in self.losses]),
            "gains": [scaled_text(gain.high, self.places) for gain in self.gains],
            "bases": {name: basis.matrix.to_json() for name, basis in zip(names, self.bases, strict=True)},
        }

    def _float_gains(self) -> list[Weight]:
        matrices, logs, errors = switch_matrices(self.plant, self.bases)
        return [
            self._grid.around(math.log(norm) + log, error) if norm else self._grid.vanishing_gain()
            for norm, log, error in zip(norms(matrices).tolist(), logs.tolist(), errors.tolist(), strict=True)
        ]

    def _sharp_loss(self, mode: int) -> Weight:
        return sharp_loss(self._grid, self.plant, mode, self.bases[mode], self.forms[mode] if self.forms else None)

    def _is_sharp(self, number: int) -> bool:
        mode, _ = self.plant.switches[number]
        return self.gains[number].vector is not None and self.losses[mode].vector is not None

    def _nearly_tight(self, optimum: Optimum, ratio: Fraction) -> list[int]:
        """With many tied cycles, narrowing one cycle at a time would take a round for each."""
        level = [above // below for above, below in optimum.levels]
        credits = [math.floor(ratio * loss.low) for loss in self.losses]
        most = math.ceil((1 + abs(ratio)) * self.unit * NEARLY_TIGHT)
        tight = []
        for number in self.plant.graph.inner:
            i, j = self.plant.switches[number]
            if level[i] - level[j] + credits[i] - self.gains[number].high < most:
                tight.append(number)
        return tight
