"""The float path: the quantities of Theorems 1 and 2 in numpy. Estimates, never proofs."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, replace
from decimal import Decimal
from typing import Any, Unpack

import numpy as np

from .errors import InputError
from .graphs.digraph import Digraph
from .graphs.fixed_times import maximum_ratio_with_fixed_times
from .graphs.howard import maximum_cycle_ratio
from .model.matrices import Matrix
from .model.system import SwitchedSystem, extra_keys, switches
from .numerics.fixed import Array
from .numerics.reals import nearest_float
from .readers import Reading, as_system
from .results import wording
from .results.encoding import Json
from .results.quantities import plain

__all__ = ["Estimate", "estimate"]

ILL_CONDITIONED = 1e6
SAME_EIGENVALUE = 1e-12  # against the largest entry
KERNEL_FACTOR = 10  # times that, for a singular value to count as 0
LEAST_SINGULAR_VALUE = 1e-150
TINY = 1e-300  # stands for 0 under a logarithm
SHORT_WINDOWS = "the windows allow stays that are too short for the Jordan bound"
UNIT = 2.0**80  # the cycle search is exact on the floats, which this turns into integers


@dataclass(frozen=True, kw_only=True)
class Estimate:
    """Unproved values. They are None if a mode looks unstable, and the ratio also if there is no cycle."""

    proved: bool = False
    dwell_time: int | float | None = None
    cycle_ratio: float | None = None
    critical_cycle: tuple[str, ...] | None = None
    average_dwell_time: float | None = None
    conditions: Mapping[str, float]  # of each mode's basis
    warnings: tuple[str, ...]

    def to_json(self) -> Json:
        def decimal(value: Any) -> Any:
            if isinstance(value, Mapping):
                return {key: decimal(item) for key, item in value.items()}
            return Decimal(repr(value)) if isinstance(value, float) else value

        return dict(plain(decimal(vars(self))))

    def __str__(self) -> str:
        if self.dwell_time is None:
            return "UNPROVED estimate: no dwell time"
        lines = [
            f"UNPROVED estimate of the Jordan bound, in floats: dwell time {self.dwell_time}",
            f"  average dwell time about {self.average_dwell_time:.10g}",
        ]
        if self.critical_cycle:
            lines.append(f"  cycle ratio about {self.cycle_ratio:.10g} on {wording.loop(self.critical_cycle)}")
        return "\n".join(lines)


def estimate(system: Any, **reading: Unpack[Reading]) -> Estimate:
    """Estimate the Jordan bound from numpy's eigenvectors, with a warning wherever they cannot be trusted.

    Parameters
    ----------
    system : SwitchedSystem, path, dict or matrices
        Resets and windows are taken into account. Polytopes and automata have no Jordan bound, and are refused.
    **reading
        The options of `load`.
    """
    system = as_system(system, **reading)
    if keys := [key for key in extra_keys(system) if key not in ("stays", "resets")]:
        raise InputError(f"the float estimate is of the Jordan bound, which does not cover {keys[0]}; use certify")
    names = system.names
    values, bases = _eigenbases(np.array(list(map(_floats, system.matrices))))
    left, singular, right = np.linalg.svd(bases)
    singular = np.maximum(singular, LEAST_SINGULAR_VALUE)
    inverses = (right.mT / singular[:, None]) @ left.mT
    conditions = dict(zip(names, (singular[:, 0] / singular[:, -1]).tolist(), strict=True))
    blank = Estimate(conditions=conditions, warnings=_doubts(system, conditions))

    losses = _losses(system, values)
    for name, (_, longest) in system.stays.items():
        if longest is not None and losses[names.index(name)] < 1 / UNIT:
            raise InputError(f"the float estimate needs every mode to decay, and {name} does not seem to; use certify")
    if losses.min() < 1 / UNIT:
        return replace(blank, warnings=(*blank.warnings, f"mode {names[losses.argmin()]} looks unstable"))
    index = {name: k for k, name in enumerate(names)}
    pairs = switches(system)
    graph = Digraph(len(names), [index[i] for i, _ in pairs], [index[j] for _, j in pairs])
    if not graph.inner:
        return replace(blank, dwell_time=_dwell_time(system, 0.0), average_dwell_time=0.0)

    gains, paid = _integers(_gains(system, graph, bases, inverses)), _integers(losses[graph.sources])
    worst, mean = maximum_cycle_ratio(graph, gains, paid), maximum_cycle_ratio(graph, gains, [1] * len(gains))
    ratio = max(0.0, float(worst.ratio or 0))
    needed = _ratio_beside_windows(system, graph, gains, paid) if system.stays else ratio
    return replace(
        blank,
        dwell_time=None if needed is None else _dwell_time(system, needed),
        cycle_ratio=ratio,
        critical_cycle=tuple(names[graph.sources[arc]] for arc in worst.cycle),
        average_dwell_time=max(0.0, float(mean.ratio or 0) / UNIT / float(losses.min())),
        warnings=(*blank.warnings, SHORT_WINDOWS) if needed is None else blank.warnings,
    )


def _floats(rows: Matrix) -> list[list[float]]:
    return [list(map(nearest_float, row)) for row in rows]


def _integers(values: Array) -> list[int]:
    return list(map(int, (values * UNIT).tolist()))


def _doubts(system: SwitchedSystem, conditions: Mapping[str, float]) -> tuple[str, ...]:
    doubts = [
        f"the basis of mode {name} is ill-conditioned ({condition:.1e}): the mode is defective or nearly so, "
        "and the estimate may be far off"
        for name, condition in conditions.items()
        if condition > ILL_CONDITIONED
    ]
    if system.uncertain:
        doubts.append("uncertain entries are taken at their centres")
    return tuple(doubts)


def _losses(system: SwitchedSystem, values: Array) -> Array:
    if system.time == "continuous" or system.sample_time is not None:
        return np.asarray(-values.real.max(axis=1) * nearest_float(system.sample_time or "1"))
    return np.asarray(-np.log(np.maximum(np.abs(values).max(axis=1), TINY)))


def _gains(system: SwitchedSystem, graph: Digraph, bases: Array, inverses: Array) -> Array:
    after, resets = bases[graph.sources], system.resets
    for arc, switch in enumerate(switches(system) if resets else ()):
        if switch in resets:
            after[arc] = np.array(_floats(resets[switch])) @ after[arc]
    matrices = inverses[graph.targets] @ after
    return np.asarray(np.log(np.maximum(np.linalg.eigvalsh(matrices.mT @ matrices)[:, -1], TINY)) / 2)


def _ratio_beside_windows(system: SwitchedSystem, graph: Digraph, gains: list[int], losses: list[int]) -> float | None:
    windows = system.stays
    shortest = {mode: windows[name][0] for mode, name in enumerate(system.names) if name in windows}
    worst = maximum_ratio_with_fixed_times(graph, gains, losses, shortest)
    return None if worst is None else max(0.0, float(worst.ratio or 0))


def _dwell_time(system: SwitchedSystem, ratio: float) -> int | float:
    return ratio if system.time == "continuous" else math.floor(ratio) + 1


def _eigenbases(matrices: Array) -> tuple[Array, Array]:
    """Eigenvalues, and real bases of unit eigenvectors that are orthonormal within an eigenspace."""
    values, vectors = np.linalg.eig(matrices)
    tolerances = SAME_EIGENVALUE * np.abs(matrices).max(axis=(1, 2))
    equal = np.abs(values[:, :, None] - values[:, None, :]) <= tolerances[:, None, None]
    for mode in np.nonzero(equal.sum(axis=(1, 2)) > matrices.shape[-1])[0]:
        for group in {tuple(np.nonzero(row)[0].tolist()) for row in equal[mode] if row.sum() > 1}:
            _orthonormalise(matrices[mode], values[mode], vectors[mode], list(group), tolerances[mode])
    side = values.imag[:, None, :]
    return values, np.where(side < 0, vectors.imag, vectors.real) * np.where(side == 0, 1, math.sqrt(2))


def _orthonormalise(matrix: Array, values: Array, vectors: Array, group: list[int], tolerance: float) -> None:
    """In place, if the group's eigenvalue has as many eigenvectors as its multiplicity."""
    value = values[group].mean()
    if abs(value.imag) <= tolerance:
        value = value.real
    _, singular, right = np.linalg.svd(matrix - value * np.eye(len(matrix)))
    if singular[-len(group)] <= KERNEL_FACTOR * tolerance:
        vectors[:, group], values[group] = right[-len(group) :].conj().T, value
