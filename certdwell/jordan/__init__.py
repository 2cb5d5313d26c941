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


def jordan_forms(plant: Plant, modes: Sequence[int], bits: int) -> Iterator[JordanForm]:
    """Jordan forms whose norms are right to about this many bits."""
    together = max(1, 4000 // plant.size**3)
    for start in range(0, len(modes), together):
        simple = refine_eigenvectors(plant, modes[start : start + together], bits)
        yield from (simple.get(mode) or _repeated(plant, mode, bits) for mode in modes[start : start + together])


def _repeated(plant: Plant, mode: int, bits: int) -> JordanForm:
    """A mode whose eigenvalues are repeated, or too close for floats."""
    from .chains import from_structure  # sympy is slow to load, and most modes never need it

    form = from_structure(plant, mode, bits)
    if form is not None:
        return form
    decay = estimate_decay(plant, mode)
    if not decay > plant.required:
        return JordanForm(None, (), None, decay)
    return plain_form(
        lyapunov_bases(plant, [mode], [plant.required + min(decay - plant.required, 2.0) / 2])[0], None, decay
    )


def plain_form(basis: Basis, blocks: tuple[int, ...] | None, decay: float) -> JordanForm:
    """A stand-in whose basis is no Jordan basis, so that its columns cannot be scaled apart."""
    if basis.condition_bits > MAX_BITS // 4 or math.isnan(decay):
        raise Undecided("a mode needs more than the largest working precision")
    return JordanForm(basis, (), blocks, decay)
