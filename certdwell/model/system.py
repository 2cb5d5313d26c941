"""The switched system: modes with exact entries, and the switches allowed between them."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from typing import Any

from ..checker.expressions import enclose, parse_entry
from ..checker.strict import MAX_DIMENSION, MAX_MODES, MAX_NAME
from ..errors import InputError, at, listed, quoted, suggestion
from . import entries
from .edges import Edge, as_name, read_edges

Matrix = tuple[tuple[str, ...], ...]
MAX_ENTRIES = 2_000_000


@dataclass(frozen=True, init=False, repr=False)
class SwitchedSystem:
    """Real square modes and the switches allowed between them.

    Parameters
    ----------
    modes : mapping or sequence
        Name to matrix, or a sequence (named A1, A2, ...). A matrix is a nested list, a numpy array, a sympy
        matrix, or a python-control or scipy state-space object. Entries may be strings such as "1/3",
        "sqrt(3)/2" or "0.5 +- 0.01".
    edges : optional
        Pairs of names, an adjacency matrix (row = from), a networkx graph, "A1->A2,A2->A1", "ring" or
        "two-sided-ring". None allows every switch, and [] none.
    time : {"discrete", "continuous"}, optional
        Discrete, unless state-space objects say otherwise.
    sample_time : number, optional
        The matrices are then those of continuous-time plants, and the modes are exp(A * sample_time).
    tolerance : number or str, optional
        The least radius of every entry: absolute, or relative as in "1%".
    floats : {"decimal", "binary"}
        A binary float means its shortest decimal, or its exact value.
    """

    names: tuple[str, ...]
    matrices: tuple[Matrix, ...]
    edges: tuple[Edge, ...]
    time: str
    sample_time: str | None

    def __init__(
        self,
        modes: Any,
        edges: Any = None,
        *,
        time: str | None = None,
        sample_time: Any = None,
        tolerance: Any = None,
        floats: str = "decimal",
    ) -> None:
        if floats not in ("decimal", "binary"):
            raise InputError(f"floats must be 'decimal' or 'binary', not {quoted(floats)}")
        named = _named(modes)
        time = _time_base(named, time, sample_time)
        matrices = _read_matrices(named, floats)
        if tolerance is not None:
            radius = tolerance if isinstance(tolerance, str) else entries.entry(tolerance)
            matrices = [tuple(tuple(entries.widened(x, radius) for x in row) for row in rows) for rows in matrices]
        if sample_time is not None:
            with at("sample_time"):
                sample_time = entries.entry(sample_time, floats)
                tree, spread = parse_entry(sample_time)
                if spread or enclose(tree, 0)[0] <= 0:
                    raise InputError(f"{quoted(sample_time)} must be positive, with no uncertainty")
        values = tuple(named), tuple(matrices), read_edges(edges, list(named)), time, sample_time
        for field, value in zip(self.__dataclass_fields__, values, strict=True):
            object.__setattr__(self, field, value)

    @property
    def modes(self) -> dict[str, Matrix]:
        """Each mode's entries, as exact text."""
        return dict(zip(self.names, self.matrices, strict=True))

    @property
    def dimension(self) -> int:
        return len(self.matrices[0])

    @property
    def uncertain(self) -> bool:
        return any(entries.PLUS_MINUS in x for rows in self.matrices for row in rows for x in row)

    def arrays(self) -> dict[str, Any]:
        """Each mode's matrix as a numpy array: the floats nearest to its entries, or to the centres of its box."""
        import numpy as np

        from ..numerics.reals import nearest_float

        return {name: np.array([list(map(nearest_float, row)) for row in rows]) for name, rows in self.modes.items()}

    def to_json(self) -> dict[str, Any]:
        """The system as a problem file."""
        problem: dict[str, Any] = {
            "modes": {name: list(map(list, rows)) for name, rows in self.modes.items()},
            "edges": list(map(list, self.edges)),
        }
        if self.time == "continuous":
            problem["time"] = self.time
        if self.sample_time is not None:
            problem["sample_time"] = self.sample_time
        return problem

    def __str__(self) -> str:
        count, switches = len(self.names), len(self.edges)
        graph = (
            "no switches"
            if not switches
            else f"all {switches} switches"
            if switches == count * (count - 1) > 2
            else f"{switches} switch{'es' * (switches > 1)} ({listed((f'{i}->{j}' for i, j in self.edges), 8)})"
        )
        time = f"{self.time} time" if self.sample_time is None else f"sampled every {self.sample_time}"
        return (
            f"{count} mode{'s' * (count > 1)} ({listed(self.names, 8)}), dimension {self.dimension}, {graph}, "
            f"{time}{', uncertain entries' * self.uncertain}"
        )

    def _repr_pretty_(self, printer: Any, cycle: bool) -> None:
        """IPython and hypothesis would otherwise list the fields, which is not source that can be run."""
        printer.text(repr(self))

    def __repr__(self) -> str:
        problem = self.to_json()
        return f"SwitchedSystem({problem.pop('modes')!r}{''.join(f', {k}={v!r}' for k, v in problem.items())})"


def mode_name(value: Any) -> str:
    name = as_name(value)
    if not 0 < len(name) <= MAX_NAME or not name.isprintable():
        raise InputError(f"the name {quoted(value)} must be 1 to {MAX_NAME} printable characters")
    return name


def _items(value: Any, most: int, what: str) -> list[Any]:
    if isinstance(value, str | bytes | Mapping) or not isinstance(value, Iterable) or getattr(value, "ndim", 1) == 0:
        raise InputError(f"{what} must be a list, not {quoted(value)}")
    found = [item for item, _ in zip(value, range(most + 1), strict=False)]
    if len(found) > most:
        raise InputError(f"{what} is past the limit of {most} items")
    return found


def _named(modes: Any) -> dict[str, Any]:
    if isinstance(modes, Mapping):
        pairs = [(mode_name(name), modes[name]) for name in _items(modes.keys(), MAX_MODES, "modes")]
    else:
        pairs = [(f"A{k}", mode) for k, mode in enumerate(_items(modes, MAX_MODES, "modes"), 1)]
    if not pairs:
        raise InputError("there are no modes")
    if len(dict(pairs)) < len(pairs):
        raise InputError("two modes have the same name")
    return dict(pairs)


def mode_names(modes: Any) -> list[str]:
    return list(_named(modes))


def _is_state_space(mode: Any) -> bool:
    return hasattr(mode, "dt") and type(mode).__module__.split(".")[0] != "pandas"


def _time_base(named: dict[str, Any], time: Any, sample_time: Any) -> str:
    """The time of the switched system. State-space objects must agree with it, and with each other."""
    if time is not None:
        time = time.strip().lower() if isinstance(time, str) else quoted(time)
        if time not in ("discrete", "continuous"):
            raise InputError(f"time {quoted(time)} is unknown{suggestion(time, ('discrete', 'continuous'))}")
    if sample_time is not None and time == "discrete":
        raise InputError("sample_time samples continuous-time matrices, but time is 'discrete'; leave one out")
    base = "continuous" if sample_time is not None else time
    objects = {name: mode for name, mode in named.items() if _is_state_space(mode)}
    for name, mode in objects.items():
        # An unset dt means continuous time in scipy, and either in python-control.
        open_ended = mode.dt is None and type(mode).__module__.startswith("control")
        own = base if open_ended else "discrete" if mode.dt else "continuous"
        if own is None:
            raise InputError(f"mode {name} has no time base (dt=None); give time='discrete' or 'continuous'")
        if base not in (None, own):
            raise InputError(f"mode {name} is a {own}-time system, but the others or the options say {base} time")
        base = own
    if time is None and sample_time is None and base == "continuous" and len(objects) < len(named):
        raise InputError("some modes are continuous-time systems and some plain matrices; give time='continuous'")
    if len({mode.dt for mode in objects.values() if mode.dt and mode.dt is not True}) > 1:
        raise InputError("the modes have different sample times (dt), so steps would differ in length")
    return "discrete" if sample_time is not None else base or "discrete"


def _rows(mode: Any) -> list[list[Any]]:
    if _is_state_space(mode):
        if not hasattr(mode, "A"):
            raise InputError("a transfer function has no state to switch; convert it to state space")
        mode = mode.A
    if max(getattr(mode, "shape", None) or [0]) > MAX_DIMENSION:
        raise InputError(f"the matrix is past the limit of dimension {MAX_DIMENSION}")
    if hasattr(mode, "toarray"):
        mode = mode.toarray()
    elif type(mode).__module__.startswith(("sympy.", "mpmath.")) and hasattr(mode, "tolist"):
        mode = mode.tolist()
    elif hasattr(mode, "__array__"):
        mode = mode.__array__()
    return [_items(row, MAX_DIMENSION, f"row {k}") for k, row in enumerate(_items(mode, MAX_DIMENSION, "a matrix"), 1)]


def read_matrix(mode: Any, floats: str = "decimal") -> Matrix:
    rows = _rows(mode)
    if not rows:
        raise InputError("the matrix is empty")
    for k, row in enumerate(rows, 1):
        if len(row) != len(rows[0]):
            raise InputError(f"row {k} has {len(row)} entries, but row 1 has {len(rows[0])}")
    if len(rows) != len(rows[0]):
        raise InputError(f"the matrix is {len(rows)} by {len(rows[0])}, not square")
    for i, row in enumerate(rows):
        for j, value in enumerate(row):
            try:
                row[j] = entries.entry(value, floats)
            except InputError as error:
                raise InputError(f"row {i + 1}, column {j + 1}: {error}") from None
    return tuple(map(tuple, rows))


def _read_matrices(named: dict[str, Any], floats: str) -> list[Matrix]:
    matrices: list[Matrix] = []
    for name, mode in named.items():
        with at(f"mode {name}"):
            matrices.append(read_matrix(mode, floats))
            if len(matrices[-1]) != len(matrices[0]):
                raise InputError(
                    f"its dimension is {len(matrices[-1])}, but that of mode {next(iter(named))} is {len(matrices[0])}"
                )
        if len(named) * len(matrices[0]) ** 2 > MAX_ENTRIES:
            raise InputError(f"the modes are past the limit of {MAX_ENTRIES} entries in all")
    return matrices
