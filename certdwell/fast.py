"""The float path: the quantities of Theorems 1 and 2 in numpy. Estimates, never proofs."""

import math
from collections.abc import Mapping
from dataclasses import dataclass
from decimal import Decimal
from typing import Any

import numpy as np

from .graphs.digraph import Digraph
from .graphs.howard import maximum_cycle_ratio
from .numerics.fixed import Array
from .numerics.reals import nearest_float
from .readers import as_system
from .results import wording
from .results.encoding import Json
from .results.facts import plain

__all__ = ["Estimate", "estimate"]

ILL_CONDITIONED = 1e6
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


def estimate(system: Any) -> Estimate:
    """Estimate the Jordan bound from numpy's eigenvectors, with a warning wherever they cannot be trusted."""
    system = as_system(system)
    names, continuous = system.names, system.time == "continuous"
    matrices = np.array([[list(map(nearest_float, row)) for row in rows] for rows in system.matrices])
    values, bases = _eigenbases(matrices)
    left, singular, right = np.linalg.svd(bases)
    singular = np.maximum(singular, 1e-150)
    conditions = dict(zip(names, (singular[:, 0] / singular[:, -1]).tolist(), strict=True))
    if continuous or system.sample_time is not None:
        losses = -values.real.max(axis=1) * nearest_float(system.sample_time or "1")
    else:
        losses = -np.log(np.maximum(np.abs(values).max(axis=1), 1e-300))
    notes = [
        f"the basis of mode {name} is ill-conditioned ({condition:.1e}): the mode is defective or nearly so, "
        "and the estimate may be far off"
        for name, condition in conditions.items()
        if condition > ILL_CONDITIONED
    ]
    notes += ["uncertain entries are taken at their centres"] * system.uncertain
    if losses.min() < 1 / UNIT:
        return Estimate(conditions=conditions, warnings=(*notes, f"mode {names[losses.argmin()]} looks unstable"))
    index = {name: k for k, name in enumerate(names)}
    graph = Digraph(len(names), [index[i] for i, _ in system.edges], [index[j] for _, j in system.edges])
    if not graph.inner:
        return Estimate(
            dwell_time=0.0 if continuous else 1, average_dwell_time=0.0, conditions=conditions, warnings=tuple(notes)
        )
    switches = ((right.mT / singular[:, None]) @ left.mT)[graph.targets] @ bases[graph.sources]
    gains = np.log(np.maximum(np.linalg.eigvalsh(switches.mT @ switches)[:, -1], 1e-300)) / 2
    weights, times = (list(map(int, (x * UNIT).tolist())) for x in (gains, losses[graph.sources]))
    worst, mean = maximum_cycle_ratio(graph, weights, times), maximum_cycle_ratio(graph, weights, [1] * len(weights))
    ratio = max(0.0, float(worst.ratio or 0))
    return Estimate(
        dwell_time=ratio if continuous else math.floor(ratio) + 1,
        cycle_ratio=ratio,
        critical_cycle=tuple(names[graph.sources[arc]] for arc in worst.cycle),
        average_dwell_time=max(0.0, float(mean.ratio or 0) / UNIT / float(losses.min())),
        conditions=conditions,
        warnings=tuple(notes),
    )


def _eigenbases(matrices: Array) -> tuple[Array, Array]:
    """Eigenvalues, and real bases of unit eigenvectors that are orthonormal within an eigenspace."""
    values, vectors = np.linalg.eig(matrices)
    size = matrices.shape[-1]
    scale = 1e-12 * np.abs(matrices).max(axis=(1, 2))
    equal = np.abs(values[:, :, None] - values[:, None, :]) <= scale[:, None, None]
    for mode in np.nonzero(equal.sum(axis=(1, 2)) > size)[0]:
        for group in {tuple(np.nonzero(row)[0]) for row in equal[mode] if row.sum() > 1}:
            value = values[mode, list(group)].mean()
            value = value.real if abs(value.imag) <= scale[mode] else value
            _, singular, right = np.linalg.svd(matrices[mode] - value * np.eye(size))
            if singular[-len(group)] <= 10 * scale[mode]:
                vectors[mode][:, list(group)], values[mode, list(group)] = right[-len(group) :].conj().T, value
    side = values.imag[:, None, :]
    return values, np.where(side < 0, vectors.imag, vectors.real) * np.where(side == 0, 1, math.sqrt(2))
