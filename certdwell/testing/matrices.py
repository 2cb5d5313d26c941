"""Matrices with a known Jordan form."""

from dataclasses import dataclass
from fractions import Fraction
from itertools import permutations

import numpy as np
from hypothesis import strategies as st

from ..numerics.decimals import text


@dataclass(frozen=True)
class PlantedMatrix:
    """A matrix, as exact text, with the sizes of its Jordan blocks (largest first) and their eigenvalues."""

    rows: tuple[tuple[str, ...], ...]
    blocks: tuple[int, ...]
    eigenvalues: tuple[complex, ...]


@st.composite
def stable_matrices(
    draw: st.DrawFn,
    dimension: int | None = None,
    *,
    defective: bool = True,
    max_radius: float = 0.9,
    continuous: bool = False,
) -> PlantedMatrix:
    """A real Jordan form with eigenvalues on a grid of tenths, hidden by integer shears.

    The dimension is 1 to 4 unless given. Eigenvalues may repeat, be complex or be zero. With `continuous` the
    identity is subtracted, so that they lie within `max_radius` of -1.
    """
    if not 0 <= max_radius < 1 or (dimension is not None and dimension < 1):
        raise ValueError("max_radius must be at least 0 and below 1, and the dimension at least 1")
    size, reach = dimension or draw(st.integers(1, 4)), int(Fraction(str(max_radius)) * 10)
    tenths, k = np.zeros((size, size), dtype=object), 0
    blocks: list[tuple[int, complex]] = []
    used: list[tuple[int, int]] = []
    while k < size:
        again = [pair for pair in used if size - k > 1 or not pair[1]]
        if again and draw(st.integers(0, 3)) == 3:
            real, imaginary = draw(st.sampled_from(again))
        else:
            real = draw(st.integers(-reach, reach))
            room = int((reach**2 - real**2) ** 0.5) if size - k > 1 and draw(st.booleans()) else 0
            imaginary = draw(st.integers(min(1, room), room))
        width = 2 if imaginary else 1
        length = draw(st.integers(1, (size - k) // width)) if defective and draw(st.booleans()) else 1
        cell = np.array([[real, imaginary], [-imaginary, real]])[:width, :width]
        span = slice(k, k := k + width * length)
        tenths[span, span] = (
            np.kron(np.eye(length, dtype=int), cell) + 10 * np.eye(width * length, k=width, dtype=int)
        ).tolist()
        used.append((real, imaginary))
        blocks += [(length, complex(real, sign * imaginary) / 10) for sign in (1, -1)[:width]]
    shears = (
        st.tuples(st.sampled_from(list(permutations(range(size), 2))), st.sampled_from([1, -1, 2, -2]))
        if size > 1
        else st.nothing()
    )
    for (i, j), factor in draw(st.lists(shears, max_size=2 * size if size > 1 else 0)):
        tenths[i] += factor * tenths[j]
        tenths[:, j] -= factor * tenths[:, i]
    if continuous:
        tenths -= 10 * np.eye(size, dtype=int)
        blocks = [(length, value - 1) for length, value in blocks]
    blocks.sort(key=lambda block: -block[0])
    return PlantedMatrix(
        tuple(tuple(text(Fraction(x, 10)) for x in row) for row in tenths),
        tuple(length for length, _ in blocks),
        tuple(value for _, value in blocks),
    )
