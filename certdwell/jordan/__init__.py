"""Real Jordan bases in arbitrary precision, with exact block sizes."""

import math
from collections.abc import Iterator, Sequence

from ..checker.strict import MAX_BITS
from ..errors import Undecided
from ..model.frames import estimate_decay, lyapunov_bases
from ..model.plant import Plant
from ..numerics.basis import Basis
from .form import Chain, JordanForm
from .simple import refine_eigenvectors

__all__ = ["Chain", "JordanForm", "jordan_forms", "plain_form"]

BATCH = 4000  # multiplications in one product of the modes that are refined together
MOST_SPARE = 2.0  # of the spare loss that a stand-in basis aims for half of


def jordan_forms(plant: Plant, modes: Sequence[int], bits: int) -> Iterator[JordanForm]:
    """Jordan forms whose norms are right to about this many bits."""
    together = max(1, BATCH // plant.size**3)
    for start in range(0, len(modes), together):
        batch = modes[start : start + together]
        simple = refine_eigenvectors(plant, batch, bits)
        for mode in batch:
            yield simple.get(mode) or _repeated(plant, mode, bits)


def _repeated(plant: Plant, mode: int, bits: int) -> JordanForm:
    """A mode whose eigenvalues are repeated, or too close for floats."""
    from .chains import from_structure  # sympy is slow to load, and most modes never need it

    form = from_structure(plant, mode, bits)
    if form is not None:
        return form
    decay = estimate_decay(plant, mode)
    if not decay > plant.required:
        return JordanForm(None, (), None, decay)
    loss = plant.required + min(decay - plant.required, MOST_SPARE) / 2
    return plain_form(lyapunov_bases(plant, [mode], [loss])[0], None, decay)


def plain_form(basis: Basis, blocks: tuple[int, ...] | None, decay: float) -> JordanForm:
    """A stand-in whose basis is no Jordan basis, so that its columns cannot be scaled apart."""
    if basis.condition_bits > MAX_BITS // 4 or math.isnan(decay):
        raise Undecided("a mode needs more than the largest working precision")
    return JordanForm(basis, (), blocks, decay)
