"""Matrices on the arcs of a graph whose nodes are ellipsoidal norms, for fitting those norms."""

import numpy as np

from .fixed import Array

LARGEST_DENSE = 40_000  # entries of an incidence matrix


def incidence(rows: Array, count: int, values: Array) -> Array:
    """The matrix that adds term k, times its value, into row rows[k]. It is sparse if it is large."""
    if count * len(rows) > LARGEST_DENSE:
        import scipy.sparse  # slow to load

        return scipy.sparse.csr_array((values, (rows, np.arange(len(rows)))), shape=(count, len(rows)))  # type: ignore[no-any-return]
    matrix = np.zeros((count, len(rows)))
    matrix[rows, np.arange(len(rows))] = values
    return matrix


def evaluation_cost(size: int, arcs: int) -> float:
    return 1.1e-4 + arcs * (1.5e-6 + 2.5e-7 * size**2 + 2e-9 * size**3)


class Arcs:
    """Matrices between norms, and the gradient of their singular values with respect to those norms."""

    def __init__(self, sources: Array, targets: Array, matrices: Array, bases: Array) -> None:
        self.sources, self.targets, self.bases = sources, targets, bases
        self.matrices = np.linalg.inv(bases)[targets] @ matrices @ bases[sources]
        count, size = len(sources), bases.shape[-1]
        self.incidence = incidence(np.concatenate([targets, sources]), len(bases), np.repeat([1.0, -1.0], count))
        self.start = np.tile(np.eye(size).ravel(), len(bases))
        self.cost = evaluation_cost(size, count)

    def log_singular_values(self, point: Array) -> Array:
        """In increasing order. The point holds, for each norm, a matrix that multiplies its inverse basis."""
        forward = point.reshape(self.bases.shape)
        self._back = np.linalg.inv(forward)
        self._moved = forward[self.targets] @ self.matrices @ self._back[self.sources]
        squares, self._right = np.linalg.eigh(self._moved.mT @ self._moved)
        self._squares = np.maximum(squares, 1e-14 * squares[:, -1:] + 1e-200)
        return np.asarray(np.log(self._squares) / 2)

    def gradient(self, shares: Array) -> Array:
        """Of the sum of those logarithms, each times its share."""
        left = self._moved @ self._right
        pulls = np.concatenate(
            [(left * (shares / self._squares)[:, None]) @ left.mT, (self._right * shares[:, None]) @ self._right.mT]
        )
        total = (self.incidence @ pulls.reshape(len(pulls), -1)).reshape(self.bases.shape)
        return np.asarray(total @ self._back.mT).ravel()

    def bases_at(self, point: Array) -> Array:
        return np.asarray(self.bases @ np.linalg.inv(point.reshape(self.bases.shape)))
