"""Closed walks, whose growth bounds from below what any proof can show."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass

import numpy as np

from ..model.moves.graph import NO_SWITCH, MoveGraph, Step
from ..numerics.fixed import Array
from .budget import Budget

CLEAR = 1e-9  # a logarithm of the growth that floats can tell from zero
TINY = 1e-300
LOG_ZERO = -1e100  # which no growth makes up for, and which is still a number
MOST_VISITS = 48  # to states of a path, at which its closed parts may begin and end


@dataclass(frozen=True)
class Walk:
    steps: tuple[Step, ...]
    growth: float  # the logarithm of the spectral radius of its product
    weight: float  # its time, with the credits of its switches

    @property
    def rate(self) -> float:
        return self.growth / self.weight

    @property
    def grows(self) -> bool:
        return self.growth > CLEAR

    @property
    def may_grow(self) -> bool:
        """Also on the edge, where only exact arithmetic can tell."""
        return self.growth > -CLEAR


def log_radii(products: Array) -> Array:
    finite = np.isfinite(products).all(axis=(-2, -1), keepdims=True)
    radii = np.abs(np.linalg.eigvals(np.where(finite, products, 0))).max(axis=-1)
    return _logs(radii)


def normalised(matrices: Array) -> tuple[Array, Array]:
    """Matrices of Frobenius norm 1, and the logarithms of the factors taken out."""
    lengths = np.sqrt(np.einsum("...ij,...ij->...", matrices, matrices))
    return matrices / (lengths + TINY)[..., None, None], _logs(lengths)


def _logs(sizes: Array) -> Array:
    return np.asarray(np.log(sizes + TINY) + LOG_ZERO * (sizes == 0))


def product_of(matrices: Array, logs: Array) -> tuple[Array, float]:
    """The product in time order, the last on the left, and the logarithm of a factor that it leaves out."""
    log = float(logs.sum())
    while len(matrices) > 1:
        pairs, taken = normalised(matrices[1::2] @ matrices[: len(matrices) - 1 : 2])
        matrices = np.concatenate([pairs, matrices[-1:]]) if len(matrices) % 2 else pairs
        log += float(taken.sum())
    return matrices[0], log


def walk_along(graph: MoveGraph, steps: Sequence[Step], budget: Budget) -> Walk:
    budget.spend(1.5e-4 + len(steps) * (1e-5 + 2e-10 * graph.size**3))
    product, log = product_of(*graph.matrices(steps))
    return Walk(tuple(steps), log + float(log_radii(product)), sum(map(graph.weight, steps)))


def one_period(walk: Walk) -> Walk:
    """The shortest walk that this one repeats."""
    steps, count = walk.steps, len(walk.steps)
    period = next(p for p in range(1, count + 1) if count % p == 0 and steps[p:] == steps[: count - p])
    return Walk(steps[:period], walk.growth * period / count, walk.weight * period / count)


def switches(graph: MoveGraph, walk: Walk) -> bool:
    return any(graph.change_numbers[step.move] != NO_SWITCH for step in walk.steps)


def best_walks(graph: MoveGraph, walks: Iterable[Walk], count: int) -> list[Walk]:
    """The fastest few that differ. Idling never crowds out the walks that switch, since those can be improved."""
    distinct = {tuple(sorted(walk.steps)): walk for walk in map(one_period, walks)}
    ranked = sorted(distinct.values(), key=lambda walk: (-_rounded(walk.rate), len(walk.steps)))
    switching = [walk for walk in ranked if switches(graph, walk)][:count]
    return [walk for rank, walk in enumerate(ranked) if rank < count or walk in switching]


def _rounded(rate: float) -> float:
    """So that of two walks that are as fast as floats can tell, the shorter comes first."""
    return float(f"{rate:.10e}")


def closed_parts(graph: MoveGraph, path: Sequence[Step], count: int, budget: Budget) -> list[Walk]:
    """The fastest closed walks among the parts of a path."""
    states = np.append(graph.sources[[step.move for step in path]], graph.targets[path[-1].move])
    switched = np.append(True, graph.change_numbers[[step.move for step in path]] != NO_SWITCH)
    visits = np.nonzero(switched if switched.sum() > 2 else np.ones_like(switched))[0][-MOST_VISITS:]
    matrices, logs = graph.matrices(path)
    weights = np.cumsum([0.0, *map(graph.weight, path)])
    budget.spend(len(path) * 2e-5 + len(visits) ** 2 * (1e-6 + 1e-7 * graph.size**2))
    products, sums = np.zeros((0, graph.size, graph.size)), np.zeros(0)
    parts = []
    for k, (start, end) in enumerate(zip(visits, visits[1:], strict=False)):
        piece, log = product_of(matrices[start:end], logs[start:end])
        products, taken = normalised(np.concatenate([piece @ products, piece[None]]))
        sums = np.append(sums, 0.0) + log + taken
        closed = np.nonzero(states[visits[: k + 1]] == states[end])[0]
        for first, growth in zip(visits[closed], sums[closed] + log_radii(products[closed]), strict=True):
            if weights[end] > weights[first]:  # a walk that takes no time has no rate
                parts.append((float(growth), float(weights[end] - weights[first]), first, end))
    parts.sort(key=lambda part: -part[0] / part[1])
    return [Walk(tuple(path[first:end]), growth, weight) for growth, weight, first, end in parts[:count]]
