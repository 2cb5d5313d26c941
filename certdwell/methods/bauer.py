"""Corollary 2: Bauer's bound for two diagonalisable modes, proved through the Perron scaling."""

import math
from fractions import Fraction
from functools import partial

import numpy as np

from ..errors import InputError, Undecided
from ..jordan import JordanForm
from ..jordan.modes import Modes
from ..jordan.weights import Weights
from ..numerics.basis import Basis
from ..numerics.decimals import round_up
from ..numerics.fixed import LN2, Array
from ..search.budget import Budget
from . import jordan
from .claims.potentials import claim_minimum
from .claims.ratio import ratio_bounds
from .jordan import SCALE_GUARD, claim_all, note_short_windows, require_applicable
from .ledger import Ledger
from .task import Outcome, Task

RATIO_DIGITS = 10
RATIO_ROOM = 1e-12  # in the logarithm of Bauer's radius, for the rounding of floats
SWITCH_BITS = 192  # so that even the tiny entries of S are right
IRREDUCIBLE = 1e-60  # added to every entry, which makes a reducible matrix irreducible
SQUARINGS = 200
UNDERFLOW = 1e-280


def run(task: Task, modes: Modes, ledger: Ledger, budget: Budget) -> Outcome:
    require_applicable("bauer", jordan.objection(task.plant))
    if why := objection(modes):
        raise InputError(f"method bauer {why}; use --method scaled, which covers this system and is at least as tight")
    weights, value = perron_weights(task, modes, budget)
    claim_all(task, ledger, budget, weights)
    note_short_windows(task.plant, ledger)
    bounds = ratio_bounds(weights)
    ratio = Fraction(round_up(max(Fraction(value), bounds[1]), RATIO_DIGITS)) if bounds else None
    return Outcome(partial(claim_minimum, ledger, weights), ratio)


def objection(modes: Modes) -> str | None:
    """Why the corollary does not apply, if it does not, to modes that have a Jordan bound."""
    if len(modes.forms) != 2:
        return f"needs exactly two modes, and there are {len(modes.forms)}"
    if modes.plant.resets:
        return "needs the two switches to be inverse to each other, which resets undo"
    for name, form in zip(modes.plant.names, modes.forms, strict=True):
        if not form.diagonal:
            return f"needs diagonalisable modes, and {name} is {'defective' if form.defective else 'not known to be'}"
    return None


def perron_weights(task: Task, modes: Modes, budget: Budget) -> tuple[Weights, float]:
    """The weights of the scaled bases, and the corollary's ratio."""
    there, log_there = _moduli(*modes.guides)
    back, log_back = _moduli(*reversed(modes.guides))
    round_trip = back @ there
    right, left = _perron(round_trip), _perron(round_trip.T)
    scales = np.sqrt(right / left), np.sqrt(there @ right / (back.T @ left))

    bits = task.precision + modes.slowness + SCALE_GUARD
    bases = [
        Basis(form.known_basis.matrix.columns_times(_shared(form, scale), bits))
        for form, scale in zip(modes.forms, scales, strict=True)
    ]
    weights = Weights(modes, bases, budget, task.precision)
    if weights.slow_modes:
        raise Undecided(
            f"mode {task.plant.names[weights.slow_modes[0]]} does not contract throughout its box in the "
            "Perron scaling; try the default method"
        )
    radius = float((round_trip @ right / right).max())  # by Collatz and Wielandt, not below the spectral radius
    return weights, (math.log(radius) + log_there + log_back + RATIO_ROOM) / sum(modes.decays)


def _moduli(source: JordanForm, target: JordanForm) -> tuple[Array, float]:
    """|S| for the switch between the complex eigenvectors, as floats and the logarithm of a factor."""
    real, power = (target.known_basis.inverse(SWITCH_BITS) @ source.known_basis.matrix).split()
    return np.abs(_to_complex(target).conj().T @ real @ _to_complex(source)) + IRREDUCIBLE, power * LN2


def _to_complex(form: JordanForm) -> Array:
    """The unitary matrix that turns the real basis into the complex eigenvectors."""
    size = sum(chain.width for chain in form.chains)
    matrix, k = np.eye(size, dtype=complex), 0
    for chain in form.chains:
        if chain.width == 2:
            matrix[k : k + 2, k : k + 2] = np.array([[1, 1], [1j, -1j]]) / math.sqrt(2)
        k += chain.width
    return matrix


def _shared(form: JordanForm, scales: Array) -> list[Fraction]:
    """Conjugate columns have the same scale, which rounding must not undo."""
    widths = [chain.width for chain in form.chains]
    return [Fraction(x) for x in np.repeat(scales[np.cumsum(widths) - 1] / scales.max(), widths)]


def _perron(matrix: Array) -> Array:
    """By repeated squaring, which has no cancellation and so gets even tiny entries right."""
    for _ in range(SQUARINGS):
        matrix = matrix / matrix.max()
        matrix = matrix @ matrix + UNDERFLOW
    return np.asarray(matrix.sum(axis=1) / matrix.sum())
