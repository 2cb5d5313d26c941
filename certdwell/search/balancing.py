"""A quick way to good norms: Osborne's balancing, for matrices on the arcs of a graph.

The sum of a high power of all singular values is least when, at every norm, the arcs that enter pull as hard as
those that leave. Each round moves the norms toward that with a few matrix products and no line search.
"""

from collections.abc import Sequence

import numpy as np

from ..numerics.arcs import incidence
from ..numerics.fixed import Array

STEP = 1.5


class Balancer:
    def __init__(self, sources: Array, targets: Array, matrices: Array, bases: Array, momentum: float) -> None:
        self.sources, self.targets, self.matrices, self.bases, self.momentum = (
            sources,
            targets,
            matrices,
            bases,
            momentum,
        )
        self.sums = incidence(
            np.concatenate([sources, targets + len(bases)]), 2 * len(bases), np.ones(2 * len(sources))
        )
        self.motion, self.one = np.zeros_like(bases), np.eye(bases.shape[-1])
        self.cost = 9e-5 + len(sources) * (1.5e-6 + 1e-7 * len(self.one) ** 2 + 2e-9 * len(self.one) ** 3)
        self._measure()

    def _measure(self) -> None:
        moved = np.linalg.inv(self.bases).take(self.targets, 0) @ self.matrices @ self.bases.take(self.sources, 0)
        turned = moved.mT.copy()  # numpy is slow to multiply a small matrix by a view of itself
        #: M'M and M M' for each arc's matrix M, from its source's norm to its target's.
        self.grams = np.array([turned @ moved, moved @ turned])

    def squared_norms(self) -> Array:
        return np.asarray(np.linalg.eigvalsh(self.grams[0])[:, -1])

    def round(self, squarings: int, groups: Sequence[tuple[slice, float]] = ((slice(None), 1.0),)) -> None:
        """Each group of arcs pulls with the given total weight. More squarings heed only the worst arcs."""
        powers = self.grams
        traces = np.einsum("kii->k", powers[0])
        for arcs, _ in groups:
            powers[:, arcs] *= 1 / (traces[arcs].max() + 1e-300)
        for _ in range(squarings):
            powers = powers @ powers
        for arcs, weight in groups if len(groups) > 1 else ():
            powers[:, arcs] *= weight / (np.einsum("kii->", powers[0, arcs]) + 1e-300)
        pulls = (self.sums @ powers.reshape(2 * len(traces), -1)).reshape(2, *self.bases.shape)
        mass, axes = np.linalg.eigh(pulls[0] + pulls[1])
        mass += 1e-3 * mass.max() + 1e-300
        step = axes @ (axes.mT @ (pulls[1] - pulls[0]) @ axes / (mass[:, :, None] + mass[:, None, :])) @ axes.mT
        self.motion = self.momentum * self.motion + step * (STEP / 2**squarings)
        self.bases = self.bases + self.bases @ self.motion @ (self.one + self.motion / 2)
        self._measure()
