"""The switched system: modes with exact entries, and the switches allowed between them."""

from dataclasses import dataclass
from typing import Any

from ..checker.expressions import enclose, parse_entry
from ..errors import InputError, at, listed, quoted
from . import entries
from .edges import Edge, read_edges
from .matrices import MAX_ENTRIES as MAX_ENTRIES
from .matrices import Matrix as Matrix
from .matrices import read_matrix as read_matrix
from .modes import mode_name as mode_name
from .modes import mode_names as mode_names
from .modes import named_modes, read_modes
from .time_base import time_base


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
        named = named_modes(modes)
        time = time_base(named, time, sample_time)
        matrices = read_modes(named, floats)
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
