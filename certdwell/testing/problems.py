"""Graphs, and systems of every kind."""

from collections.abc import Sequence
from fractions import Fraction
from itertools import permutations
from typing import Any

import numpy as np
from hypothesis import strategies as st

from ..model.edges import Edge
from ..model.modes import positional_names
from ..model.stays import Window
from ..model.system import SwitchedSystem
from .matrices import stable_matrices

TIMES = ("discrete", "continuous", "sampled")
SAMPLE_TIMES = ("1", "0.5", "0.1")
TOLERANCES = ("0.001", "0.01")
# Added along the diagonal of a stable mode that must be left. The last makes any such mode unstable.
SHIFTS = (Fraction(0), Fraction(1, 2), Fraction(1), Fraction(2))
MAX_VERTICES = 3
MAX_STATES = 4
MAX_SPAN = 6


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
    time: str = "discrete",
    stays: bool = False,
    resets: bool = False,
    vertices: bool = False,
    uncertain: bool = False,
    automaton: bool = False,
    constraint: bool = False,
) -> SwitchedSystem:
    """A system of `stable_matrices` on one of the `switching_graphs`. Each flag makes every example use that key.

    Parameters
    ----------
    time : {"discrete", "continuous", "sampled"}
    stays : bool
        Some modes have a window. Those with an upper end may be unstable.
    resets : bool
        Some switches have a reset, which may be singular. There may be self-switches.
    vertices : bool
        Some modes are small polytopes with one stable vertex.
    uncertain : bool
        The entries have a small radius. It excludes `vertices`.
    automaton, constraint : bool
        One of these stands in place of the graph, stays and resets, in discrete or sampled time. The mode that a
        constraint limits may be unstable.
    """
    _require_one_meaning(time, stays or resets, vertices and uncertain, automaton + constraint)
    size = draw(st.integers(min_dimension, max_dimension))
    stable = stable_matrices(size, defective=defective, max_radius=max_radius, continuous=time != "discrete")
    planted = draw(st.lists(stable, min_size=min_modes, max_size=max_modes))
    names = positional_names(len(planted))
    modes: dict[str, Any] = {name: _exact(matrix.rows) for name, matrix in zip(names, planted, strict=True)}

    keys: dict[str, Any] = {"sample_time": draw(st.sampled_from(SAMPLE_TIMES))} if time == "sampled" else {"time": time}
    limited: list[str] = []
    if automaton:
        keys["automaton"] = draw(_automata(names))
    elif constraint:
        keys["constraint"] = draw(_constraints(names))
        if keys["constraint"]["at_most"] < keys["constraint"]["in_any"]:
            limited = [keys["constraint"]["mode"]]
    else:
        keys["edges"] = draw(switching_graphs(names))
    if resets:
        keys["resets"] = draw(_resets(names, keys["edges"], size))
    if stays:
        sources = {source for source, _ in [*keys["edges"], *keys.get("resets", ())]}
        keys["stays"] = draw(_windows(names, sources, time == "continuous"))
        limited = [name for name, (_, longest) in keys["stays"].items() if longest is not None]

    for name in limited:
        modes[name] = modes[name] + draw(st.sampled_from(SHIFTS)) * np.eye(size, dtype=int)
    if vertices:
        for name in draw(_some_of(names)):
            offsets = draw(st.lists(_grid_matrices(size, 5, 100), min_size=1, max_size=MAX_VERTICES - 1))
            modes[name] = {"vertices": [modes[name], *(modes[name] + offset for offset in offsets)]}
    if uncertain:
        keys["tolerance"] = draw(st.sampled_from(TOLERANCES))
    return SwitchedSystem(modes, **keys)


@st.composite
def systems_of_any_kind(draw: st.DrawFn, /, **sizes: Any) -> SwitchedSystem:
    """`systems` with any time and any flags that go together. It takes the other keywords of `systems`."""
    time = draw(st.sampled_from(TIMES))
    switching = [(), ("stays",), ("resets",), ("stays", "resets")]
    if time != "continuous":
        switching += [("automaton",), ("constraint",)]
    entries = [(), ("vertices",), ("uncertain",)]
    flags = draw(st.sampled_from(switching)) + draw(st.sampled_from(entries))
    return draw(systems(time=time, **dict.fromkeys(flags, True), **sizes))


def _require_one_meaning(time: str, needs_graph: bool, two_kinds_of_sets: bool, automata: int) -> None:
    if time not in TIMES:
        raise ValueError(f"time must be one of {', '.join(TIMES)}")
    if two_kinds_of_sets:
        raise ValueError("vertices and uncertain exclude each other")
    if automata > 1 or (automata and (needs_graph or time == "continuous")):
        raise ValueError("automaton and constraint exclude each other, and stays, resets and continuous time")


def _exact(rows: Sequence[Sequence[str]]) -> Any:
    return np.array([list(map(Fraction, row)) for row in rows])


def _some_of(choices: Sequence[Any]) -> st.SearchStrategy[list[Any]]:
    return st.lists(st.sampled_from(choices), min_size=1, unique=True)


@st.composite
def _grid_matrices(draw: st.DrawFn, size: int, reach: int, denominator: int) -> Any:
    numerators = draw(st.lists(st.integers(-reach, reach), min_size=size * size, max_size=size * size))
    return np.array([Fraction(numerator, denominator) for numerator in numerators]).reshape(size, size)


@st.composite
def _resets(draw: st.DrawFn, names: Sequence[str], edges: Sequence[Edge], size: int) -> dict[Edge, Any]:
    """Halves around the identity, which makes singular resets common."""
    switches = draw(_some_of([*edges, *((name, name) for name in names)]))
    return {switch: np.eye(size, dtype=int) + draw(_grid_matrices(size, 2, 2)) for switch in switches}


@st.composite
def _windows(draw: st.DrawFn, names: Sequence[str], sources: set[str], continuous: bool) -> dict[str, Window]:
    """Steps, or quarters of continuous time. Only a mode that a switch leaves can have an upper end."""
    unit, least = (Fraction(1, 4), 0) if continuous else (1, 1)
    windows: dict[str, Window] = {}
    for name in draw(_some_of(names)):
        shortest = draw(st.integers(least, 4))
        if name in sources and draw(st.integers(0, 3)):
            longest = draw(st.integers(max(shortest, 1), shortest + 4))
            windows[name] = shortest * unit, longest * unit
        else:
            windows[name] = shortest * unit, None
    return windows


@st.composite
def _automata(draw: st.DrawFn, names: Sequence[str]) -> list[tuple[str, str, str]]:
    """It has a cycle and uses every mode. It may be nondeterministic, disconnected, or have dead ends."""
    states = [f"q{k}" for k in range(1, draw(st.integers(1, MAX_STATES)) + 1)]
    state, mode = st.sampled_from(states), st.sampled_from(names)
    length = draw(st.integers(1, len(states)))
    triples = [(states[k], draw(mode), states[(k + 1) % length]) for k in range(length)]
    triples += draw(st.lists(st.tuples(state, mode, state), max_size=2 * len(states)))
    used = {name for _, name, _ in triples}
    return triples + [(draw(state), name, draw(state)) for name in names if name not in used]


@st.composite
def _constraints(draw: st.DrawFn, names: Sequence[str]) -> dict[str, Any]:
    """It allows at least one miss, and limits nothing if there is no other mode to take."""
    span = draw(st.integers(2, MAX_SPAN))
    at_most = draw(st.integers(1, span - 1)) if len(names) > 1 else span
    return {"mode": draw(st.sampled_from(names)), "at_most": at_most, "in_any": span}
