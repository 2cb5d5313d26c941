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
from .claims.potentials import claim_minimum, ratio_bounds
from .jordan import claim_all
from .ledger import Ledger
from .task import Outcome, Task


def run(task: Task, modes: Modes, ledger: Ledger, budget: Budget) -> Outcome:
    if why := objection(modes):
        raise InputError(f"method bauer {why}; use --method scaled, which covers every system and is at least as tight")
    weights, value = perron_weights(task, modes, budget)
    claim_all(task, ledger, budget, weights)
    bounds = ratio_bounds(weights)
    ratio = Fraction(round_up(max(Fraction(value), bounds[1]), 10)) if bounds else None
    return Outcome(partial(claim_minimum, ledger, weights), ratio)


def objection(modes: Modes) -> str | None:
    """Why the corollary does not apply, if it does not."""
    if len(modes.forms) != 2:
        return f"needs exactly two modes, and there are {len(modes.forms)}"
    for name, form in zip(modes.plant.names, modes.forms, strict=True):
        if form.defective or not form.chains:
            return f"needs diagonalisable modes, and {name} is {'defective' if form.blocks else 'not known to be'}"
    return None


def perron_weights(task: Task, modes: Modes, budget: Budget) -> tuple[Weights, float]:
    """The weights of the scaled bases, and the corollary's ratio."""
    plant, forms = modes.plant, modes.forms
    first, second = (form.basis for form in modes.guides if form.basis is not None)
    (there, power), (back, more) = ((b.inverse(192) @ a.matrix).split() for a, b in ((first, second), (second, first)))
    u, v = map(_to_complex, forms)
    # The tiny term makes a reducible matrix irreducible.
    there, back = np.abs(v.conj().T @ there @ u) + 1e-60, np.abs(u.conj().T @ back @ v) + 1e-60
    right, left = _perron(back @ there), _perron((back @ there).T)
    radius = float((back @ there @ right / right).max())
    scales = np.sqrt(right / left), np.sqrt(there @ right / (back.T @ left))
    bits = task.precision + modes.slowness + 32
    weights = Weights(
        modes,
        [
            Basis(form.basis.matrix.columns_times(_shared(form, scale), bits))
            for form, scale in zip(forms, scales, strict=True)
            if form.basis is not None
        ],
        budget,
        task.precision,
    )
    if weights.slow_modes:
        raise Undecided(
            f"mode {plant.names[weights.slow_modes[0]]} does not contract throughout its box in the "
            "Perron scaling; try the default method"
        )
    return weights, (math.log(radius) + (power + more) * LN2 + 1e-12) / (forms[0].decay + forms[1].decay)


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
    for _ in range(200):
        matrix = matrix / matrix.max()
        matrix = matrix @ matrix + 1e-280
    return np.asarray(matrix.sum(axis=1) / matrix.sum())
