"""How far a mode's matrix may stray from its centre: through a box, or through a polytope."""

import itertools
from functools import cached_property

import numpy as np

from ...numerics.basis import Basis
from ...numerics.blur import overrated_norms, spread
from ...numerics.fixed import Array

#: A corner: the sign of each uncertain entry of a box, or the number of a polytope's vertex.
Member = tuple[int, ...]
CENTRE: Member = ()

MAX_CORNER_BITS = 9  # beyond 512 corners, checking them all takes too long
SAMPLED_CORNERS = 64


class BoxSpread:
    """The offsets of a box from its centre, in the coordinates of a frame."""

    def __init__(self, radii: Array, frame: Basis) -> None:
        self._radii, self._frame = radii, frame
        self._rows, self._columns = np.nonzero(radii)
        self._row_ranks = np.unique(self._rows, return_inverse=True)[1]
        self._column_ranks = np.unique(self._columns, return_inverse=True)[1]
        self._lines = int(self._row_ranks.max() + self._column_ranks.max() + 1)
        #: Whether `members` are all the corners that the checker tries, in its order.
        self.complete = min(len(self._rows), self._lines) <= MAX_CORNER_BITS
        self.radius = float(spread(radii, frame.floats, frame.inverse_floats))

    @cached_property
    def members(self) -> list[Member]:
        """For any norm, the worst corner has signs that are a row's times a column's."""
        if self.complete and len(self._rows) <= self._lines:
            return list(itertools.product((1, -1), repeat=len(self._rows)))
        if self.complete:
            signs = np.array(list(itertools.product((1, -1), repeat=self._lines)))
        else:
            signs = np.random.default_rng(0).choice((1, -1), (SAMPLED_CORNERS, self._lines))
        first_column = self._row_ranks.max() + 1
        signs = np.insert(signs, first_column, 1, axis=1)
        return list(map(tuple, (signs[:, self._row_ranks] * signs[:, first_column + self._column_ranks]).tolist()))

    def offsets(self, members: list[Member]) -> Array:
        signs = np.zeros((len(members), *self._radii.shape))
        signs[:, self._rows, self._columns] = members
        return np.asarray(self._frame.inverse_floats @ (signs * self._radii) @ self._frame.floats)

    def toward(self, gradient: Array) -> Member:
        """The corner whose offset has the largest inner product with this matrix."""
        pull = self._frame.inverse_floats.T @ gradient @ self._frame.floats.T
        return tuple(np.where(pull[self._rows, self._columns] < 0, -1, 1).tolist())


class PolytopeSpread:
    """The offsets of a polytope's vertices from their mean, in the coordinates of a frame."""

    complete = True

    def __init__(self, offsets: Array, frame: Basis) -> None:
        self._offsets = frame.inverse_floats @ offsets @ frame.floats
        self.members: list[Member] = [(vertex,) for vertex in range(len(offsets))]
        self.radius = float(overrated_norms(self._offsets).max())

    def offsets(self, members: list[Member]) -> Array:
        return np.asarray(self._offsets[[vertex for (vertex,) in members]])

    def toward(self, gradient: Array) -> Member:
        return (int(np.argmax(np.einsum("kij,ij->k", self._offsets, gradient))),)


Spread = BoxSpread | PolytopeSpread
