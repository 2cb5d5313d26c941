"""Graphs and systems."""

from collections.abc import Sequence
from itertools import permutations

from hypothesis import strategies as st

from ..model.system import SwitchedSystem
from .matrices import stable_matrices


@st.composite
def switching_graphs(draw: st.DrawFn, names: Sequence[str]) -> list[tuple[str, str]]:
    """Any set of switches among these modes: empty, acyclic, of several components or complete."""
    return [pair for pair in permutations(names, 2) if draw(st.integers(0, 3))]


@st.composite
def systems(
    draw: st.DrawFn,
    *,
    min_modes: int = 2,
    max_modes: int = 4,
    min_dimension: int = 2,
    max_dimension: int = 3,
    defective: bool = True,
    max_radius: float = 0.9,
) -> SwitchedSystem:
    """A discrete-time system of `stable_matrices` on one of the `switching_graphs`."""
    size = draw(st.integers(min_dimension, max_dimension))
    matrices = draw(
        st.lists(
            stable_matrices(size, defective=defective, max_radius=max_radius), min_size=min_modes, max_size=max_modes
        )
    )
    names = [f"A{k}" for k in range(1, len(matrices) + 1)]
    return SwitchedSystem([matrix.rows for matrix in matrices], draw(switching_graphs(names)))
