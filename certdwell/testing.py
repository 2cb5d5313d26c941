"""Hypothesis strategies for switched systems, and an assertion that holds a dwell-time function against proofs.

Entries are exact short decimals, and examples shrink toward few modes, low dimension, zeros and few switches.
"""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from fractions import Fraction
from itertools import permutations
from typing import Any

import numpy as np

from .commands.audit import Audit, audit
from .errors import missing_extra
from .model.system import SwitchedSystem
from .numerics.decimals import text

try:
    from hypothesis import strategies as st
except ImportError:
    raise ImportError(str(missing_extra("certdwell.testing", "hypothesis", "testing"))) from None

__all__ = ["PlantedMatrix", "admissible_signals", "assert_dwell_time", "stable_matrices", "switching_graphs", "systems"]


@dataclass(frozen=True)
class PlantedMatrix:
    """A matrix, as exact text, with the sizes of its Jordan blocks (largest first) and their eigenvalues."""

    rows: tuple[tuple[str, ...], ...]
    blocks: tuple[int, ...]
    eigenvalues: tuple[complex, ...]


@st.composite
def stable_matrices(
    draw: st.DrawFn, dimension: int | None = None, *, defective: bool = True, max_radius: float = 0.9
) -> PlantedMatrix:
    """A real Jordan form with eigenvalues on a grid of tenths, hidden by integer shears.

    The dimension is 1 to 4 unless given. Eigenvalues may repeat, be complex or be zero.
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
    blocks.sort(key=lambda block: -block[0])
    return PlantedMatrix(
        tuple(tuple(text(Fraction(x, 10)) for x in row) for row in tenths),
        tuple(length for length, _ in blocks),
        tuple(value for _, value in blocks),
    )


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


@st.composite
def admissible_signals(
    draw: st.DrawFn,
    system: SwitchedSystem,
    dwell_time: int | Mapping[str, int],
    *,
    periodic: bool = False,
    max_stays: int = 8,
) -> list[tuple[str, int]]:
    """Stays (mode, steps) that follow the graph and last at least the dwell time, common or by mode.

    A periodic signal can be repeated for ever: its last mode may switch to its first, or it is a single stay.
    """
    import networkx as nx

    graph = nx.DiGraph(system.edges)
    graph.add_nodes_from(system.names)
    modes = [draw(st.sampled_from(system.names))]
    allowed = {modes[0]} | nx.ancestors(graph, modes[0]) if periodic else set(system.names)
    for _ in range(draw(st.integers(0, max_stays - 1))):
        if options := [mode for mode in graph.successors(modes[-1]) if mode in allowed]:
            modes.append(draw(st.sampled_from(options)))
    if periodic and len(modes) > 1:
        modes = modes[:-1] + nx.shortest_path(graph, modes[-1], modes[0])[:-1]
    least = dwell_time if isinstance(dwell_time, Mapping) else dict.fromkeys(modes, dwell_time)
    return [(mode, least[mode] + draw(st.integers(0, 3))) for mode in modes]


def assert_dwell_time(
    function: Callable[[SwitchedSystem], Any],
    system: SwitchedSystem,
    *,
    optimal: bool = False,
    time_limit: float | None = None,
) -> Audit | None:
    """Fail if `function(system)` returns a dwell time that is proved wrong.

    The function may return a number, a mapping by mode, or None or infinity to claim nothing. With `optimal`, a
    number of steps also fails if one step fewer is proved enough. Only a proof fails: an undecided claim passes, and
    the audit is returned so that a test can count those.
    """
    __tracebackhide__ = True
    claimed = function(system)
    if claimed is None or (not isinstance(claimed, Mapping) and claimed == float("inf")):
        return None
    found = audit(system, claimed, time_limit=time_limit)
    if found.verdict == "refuted":
        raise AssertionError(f"{found}\n  for {system!r}")
    if optimal and system.time == "discrete" and not isinstance(claimed, Mapping) and claimed > 1:
        fewer = audit(system, claimed - 1, time_limit=time_limit)
        if fewer.verdict == "confirmed":
            raise AssertionError(f"The dwell time {claimed} is not the least. {fewer}\n  for {system!r}")
    return found
