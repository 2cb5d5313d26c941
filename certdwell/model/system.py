"""The switched system: modes with exact entries, and the switches allowed between them."""

import warnings
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass
from typing import Any

from ..errors import InputError, InputWarning, at, listed, quoted
from . import polytopes
from .automata import Triple, automaton_edges, constraint_edges, read_automaton, require_small_automaton, state_names
from .constraints import Constraint, read_constraint
from .edges import Edge, edges_fit, read_edges
from .matrices import Matrix, is_uncertain
from .modes import positional_names, read_modes, vertices_by_mode, widened
from .resets import read_resets, switch_text
from .stays import Window, read_stays, require_ways_out, window_in_words, window_to_json
from .time_base import looks_continuous, read_sample_time, time_base

EXTRA_KEYS = ("vertices", "stays", "resets", "automaton", "constraint")
LOOKS_CONTINUOUS = (
    "the modes look like continuous-time matrices, but no time base was given, so they are read as discrete: "
    "x(t+1) = A x(t). Give --time continuous (the key and keyword are `time`) or --sample-time H; "
    "--time discrete ends this warning"
)


@dataclass(frozen=True, init=False, repr=False)
class SwitchedSystem:
    """Real square modes and the switches allowed between them.

    Parameters
    ----------
    modes : mapping or sequence
        Name to matrix, or a sequence (named A1, A2, ..., except that a state-space object keeps a name it was
        given). A matrix is a nested list, a numpy array, a sympy matrix, or a python-control or scipy state-space
        object. Entries may be strings such as "1/3", "sqrt(3)/2" or "0.5 +- 0.01". A mode {"vertices": [M1, M2]} is
        any matrix of their convex hull, and may change at any moment.
    edges : optional
        Pairs of names or of positions from 0, an adjacency matrix (row = from), a networkx graph or its edges,
        "A1->A2,A2->A1", "ring" or "two-sided-ring". None allows every switch, and [] none.
    time : {"discrete", "continuous"}, optional
        Discrete, unless state-space objects say otherwise.
    sample_time : number, optional
        The matrices are then those of continuous-time plants, and the modes are exp(A * sample_time).
    tolerance : number or str, optional
        The least radius of every entry of the modes: absolute, or relative as in "1%".
    floats : {"decimal", "binary"}
        A binary float means its shortest decimal, or its exact value.
    stays : mapping, optional
        Name to (shortest, longest): the closed window in which each stay in that mode ends. None is no upper end.
    resets : mapping, optional
        "A1->A2" to M: on that switch x becomes M x. "A1->A1" allows a jump that starts a new stay in the same mode.
    automaton : sequence of (state, mode, state), optional
        In discrete time, the admissible signals are its paths, from any state.
    constraint : mapping, optional
        In discrete time, {"mode": "miss", "at_most": 1, "in_any": 3} bounds the steps in one mode among any so many.
        An automaton or a constraint stands alone: it excludes the other, and edges, stays and resets.
    """

    names: tuple[str, ...]
    matrices: tuple[Matrix, ...]
    edges: tuple[Edge, ...]
    time: str
    sample_time: str | None
    automaton: tuple[Triple, ...] | None = None
    constraint: Constraint | None = None
    # Mappings are kept as pairs, so that a system can be hashed and cannot be changed.
    _vertices: tuple[tuple[str, tuple[Matrix, ...]], ...] = ()
    _stays: tuple[tuple[str, Window], ...] = ()
    _resets: tuple[tuple[Edge, Matrix], ...] = ()

    def __init__(
        self,
        modes: Any,
        edges: Any = None,
        *,
        time: str | None = None,
        sample_time: Any = None,
        tolerance: Any = None,
        floats: str = "decimal",
        stays: Any = None,
        resets: Any = None,
        automaton: Any = None,
        constraint: Any = None,
    ) -> None:
        if floats not in ("decimal", "binary"):
            raise InputError(f"floats must be 'decimal' or 'binary', not {quoted(floats)}")
        given = vertices_by_mode(modes)
        if isinstance(edges, Iterator):
            edges = list(edges)
        if not isinstance(modes, Mapping):
            given = _named_as_in_edges(given, edges)
        time = time_base(given, time, sample_time)
        self._set(
            names=tuple(given),
            time=time or "discrete",
            sample_time=None if sample_time is None else read_sample_time(sample_time, floats),
        )
        _require_one_meaning(self.time, edges, stays, resets, automaton, constraint)
        self._set_modes(read_modes(given, floats), tolerance)
        if automaton is not None:
            self._set_automaton(automaton)
        elif constraint is not None:
            self._set_constraint(constraint)
        else:
            self._set_graph(edges, stays, resets, floats)
            if time is None and looks_continuous(self.modes, self.stays):
                warnings.warn(InputWarning(LOOKS_CONTINUOUS), stacklevel=2)

    def _set(self, **fields: Any) -> None:
        for field, value in fields.items():
            object.__setattr__(self, field, value)

    def _set_modes(self, modes: dict[str, tuple[Matrix, ...]], tolerance: Any) -> None:
        matrices = []
        for name, vertices in modes.items():
            if tolerance is not None and len(vertices) > 1:
                raise InputError(f"a tolerance cannot widen mode {name}, which has vertices; widen those instead")
            with at(f"mode {name}"):
                matrix = polytopes.centre(vertices)
            matrices.append(matrix if tolerance is None else widened(matrix, tolerance))
        hulls = tuple((name, vertices) for name, vertices in modes.items() if len(vertices) > 1)
        self._set(matrices=tuple(matrices), _vertices=hulls)

    def _set_graph(self, edges: Any, stays: Any, resets: Any, floats: str) -> None:
        self._set(edges=read_edges(edges, self.names))
        if resets is not None:
            with at("resets"):
                self._set(_resets=tuple(read_resets(resets, self.names, self.edges, self.dimension, floats).items()))
        if stays is not None:
            with at("stays"):
                windows = read_stays(stays, self.names, self.time == "continuous", floats)
                require_ways_out(windows, {source for source, _ in switches(self)})
            self._set(_stays=tuple(windows.items()))

    def _set_automaton(self, value: Any) -> None:
        with at("automaton"):
            triples = read_automaton(value, self.names)
            self._set(automaton=triples, edges=automaton_edges(triples, self.names))
        used = {mode for _, mode, _ in triples}
        _warn_of_unused([name for name in self.names if name not in used], "automaton")

    def _set_constraint(self, value: Any) -> None:
        with at("constraint"):
            constraint = read_constraint(value, self.names)
            require_small_automaton(constraint, len(self.names))
            self._set(constraint=constraint, edges=constraint_edges(constraint, self.names))
        _warn_of_unused([] if constraint.at_most else [constraint.mode], "constraint")

    @property
    def modes(self) -> dict[str, Matrix]:
        """Each mode's entries, as exact text. For a mode with vertices, their mean."""
        return dict(zip(self.names, self.matrices, strict=True))

    @property
    def vertices(self) -> dict[str, tuple[Matrix, ...]]:
        """The two or more vertices of each polytopic mode."""
        return dict(self._vertices)

    @property
    def stays(self) -> dict[str, Window]:
        """The (shortest, longest) stay of each mode with a window: steps as int, or continuous time as Fraction."""
        return dict(self._stays)

    @property
    def resets(self) -> dict[Edge, Matrix]:
        """The matrix of each switch (source, target) with a reset. A self-switch is here, and not in `edges`."""
        return dict(self._resets)

    @property
    def dimension(self) -> int:
        return len(self.matrices[0])

    @property
    def uncertain(self) -> bool:
        """Whether some entry has a radius. Vertices have none."""
        return any(map(is_uncertain, self.matrices))

    def arrays(self) -> dict[str, Any]:
        """Each mode's matrix as a numpy array: the floats nearest to its entries, or to the centre of its set."""
        import numpy as np

        from ..numerics.reals import nearest_float

        return {name: np.array([list(map(nearest_float, row)) for row in rows]) for name, rows in self.modes.items()}

    def to_json(self) -> dict[str, Any]:
        """The system as a problem file."""
        modes: dict[str, Any] = {name: _lists(rows) for name, rows in self.modes.items()}
        for name, vertices in self._vertices:
            modes[name] = {polytopes.KEY: list(map(_lists, vertices))}
        problem: dict[str, Any] = {"modes": modes}
        if self.automaton is not None:
            problem["automaton"] = _lists(self.automaton)
        elif self.constraint is not None:
            problem["constraint"] = self.constraint._asdict()
        else:
            problem["edges"] = _lists(self.edges)
        if self.time == "continuous":
            problem["time"] = self.time
        if self.sample_time is not None:
            problem["sample_time"] = self.sample_time
        if self._stays:
            problem["stays"] = {name: window_to_json(window) for name, window in self._stays}
        if self._resets:
            problem["resets"] = {switch_text(switch): _lists(rows) for switch, rows in self._resets}
        return problem

    def __str__(self) -> str:
        parts = [
            f"{_counted(len(self.names), 'mode')} ({listed(self.names, 8)})",
            f"dimension {self.dimension}",
            _switching_in_words(self),
            f"{self.time} time" if self.sample_time is None else f"sampled every {self.sample_time}",
        ]
        if self.uncertain:
            parts.append("uncertain entries")
        if self._vertices:
            parts.append(_counted(len(self._vertices), "polytopic mode"))
        if self._stays:
            windows = (f"{name} {window_in_words(window)}" for name, window in self._stays)
            parts.append(f"stays ({listed(windows, 4)})")
        if self._resets:
            parts.append(f"{_counted(len(self._resets), 'reset')} ({listed(map(switch_text, self.resets), 4)})")
        return ", ".join(parts)

    def _repr_pretty_(self, printer: Any, cycle: bool) -> None:
        """IPython and hypothesis would otherwise list the fields, which is not source that can be run."""
        printer.text(repr(self))

    def __repr__(self) -> str:
        problem = self.to_json()
        return f"SwitchedSystem({problem.pop('modes')!r}{''.join(f', {k}={v!r}' for k, v in problem.items())})"


def extra_keys(system: SwitchedSystem) -> tuple[str, ...]:
    """The keys that take a system beyond plain modes on a graph. Code that does not know one must refuse it."""
    return tuple(key for key in EXTRA_KEYS if getattr(system, key))


def switches(system: SwitchedSystem) -> tuple[Edge, ...]:
    """The edges, and then the self-switches that resets add."""
    return system.edges + tuple((source, target) for source, target in system.resets if source == target)


def time_settled(problem: Mapping[str, Any]) -> dict[str, Any]:
    """The canonical form leaves discrete time unsaid. This says it, so that reading the form again warns of nothing."""
    return dict(problem) if "sample_time" in problem else {"time": "discrete", **problem}


def _named_as_in_edges(modes: dict[str, list[Any]], edges: Any) -> dict[str, list[Any]]:
    """Edges that say A1, A2, ... keep those names for a list of objects with names of their own."""
    by_position = positional_names(len(modes))
    if list(modes) == by_position or edges_fit(edges, list(modes)) or not edges_fit(edges, by_position):
        return modes
    return dict(zip(by_position, modes.values(), strict=True))


def _require_one_meaning(time: str, edges: Any, stays: Any, resets: Any, automaton: Any, constraint: Any) -> None:
    if automaton is None and constraint is None:
        return
    if automaton is not None and constraint is not None:
        raise InputError("a constraint stands for an automaton of its own; give the automaton or the constraint")
    rule = "an automaton" if automaton is not None else "a constraint"
    if time == "continuous":
        raise InputError(f"{rule} counts steps, which continuous time lacks; give a sample_time")
    if edges is not None:
        raise InputError(f"{rule} already says which switches are allowed; leave out the edges")
    for key, value in (("stays", stays), ("resets", resets)):
        empty = value is None or (isinstance(value, Mapping) and not value)
        if not empty:
            raise InputError(f"{rule} cannot be combined with {key}; express them as states and modes of an automaton")


def _warn_of_unused(names: list[str], key: str) -> None:
    if names:
        warnings.warn(InputWarning(f"the {key} allows no step in mode {listed(names)}"), stacklevel=4)


def _lists(rows: Iterable[Iterable[str]]) -> list[list[str]]:
    return list(map(list, rows))


def _counted(count: int, noun: str) -> str:
    return f"{count} {noun}{'s' * (count != 1)}"


def _switching_in_words(system: SwitchedSystem) -> str:
    if system.constraint is not None:
        return str(system.constraint)
    if system.automaton is not None:
        states = _counted(len(state_names(system.automaton)), "state")
        return f"an automaton of {states} and {_counted(len(system.automaton), 'transition')}"
    allowed, modes = switches(system), len(system.names)
    if not allowed:
        return "no switches"
    if len(allowed) == len(system.edges) == modes * (modes - 1) > 2:
        return f"all {len(allowed)} switches"
    return f"{len(allowed)} switch{'es' * (len(allowed) > 1)} ({listed(map(switch_text, allowed), 8)})"
