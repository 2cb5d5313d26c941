"""Where the nodes of a diagram lie on the unit circle, and how its arcs run between them."""

import math
from typing import NamedTuple

import numpy as np

from ...numerics.fixed import Array

FEW_NODES = 8
SHORT_ARC = 0.35  # too short for two arrows side by side
BULGES, SLIGHT_BULGE = {2: 0.32, 3: 0.15, 4: 0.14, 5: 0.1}, 0.06  # that part two opposite arcs, by the number of nodes
SHARES = np.linspace(0, 1, 60)[:, None]  # of an arc, at which it has a point


class Ring(NamedTuple):
    angles: Array
    places: Array
    radius: float  # of a node
    few: bool

    @staticmethod
    def of(count: int) -> "Ring":
        """Clockwise from the top. Two nodes lie side by side."""
        first = math.pi * (1 if count == 2 else 0.5 + (count % 2 == 0) / count)
        angles = first - 2 * math.pi * np.arange(count) / count
        places = np.column_stack([np.cos(angles), np.sin(angles)]) * (count > 1)
        few = count <= FEW_NODES
        radius = min(0.36 if count <= 3 else 0.3, 1.65 / count) if few else min(0.045, 1.3 / count)
        return Ring(angles, places, radius, few)

    def curve(self, source: int, target: int, two_way: bool) -> Array:
        """Points of an arc, from the rim of its source to that of its target."""
        start, end = self.places[source], self.places[target]
        if source == target:
            points = self._loop(source)
        elif self.few or np.linalg.norm(end - start) > SHORT_ARC:
            points = _bent(start, end, two_way * BULGES.get(len(self.places), SLIGHT_BULGE))
        else:
            points = _arch(start, end, is_outer=two_way and source > target)
        clearance = np.minimum(np.linalg.norm(points - start, axis=1), np.linalg.norm(points - end, axis=1))
        return np.asarray(points[clearance > 1.02 * self.radius])

    def _loop(self, node: int) -> Array:
        """Outside the circle, unless the names are there."""
        size = 0.6 * self.radius if self.few else max(0.05, 2 * self.radius)
        heading = self.angles[node] + (0 if self.few else math.pi)
        centre = self.places[node] + (self.radius + 0.6 * size) * np.array([math.cos(heading), math.sin(heading)])
        turns = heading + math.pi - 2 * math.pi * SHARES
        return np.asarray(centre + size * np.hstack([np.cos(turns), np.sin(turns)]))


def _bent(start: Array, end: Array, bulge: float) -> Array:
    """A parabola whose middle lies to the right of the chord, by this much."""
    along = end - start
    right = np.array([along[1], -along[0]]) / np.linalg.norm(along)
    return np.asarray(start + SHARES * along + 4 * SHARES * (1 - SHARES) * bulge * right)


def _arch(start: Array, end: Array, is_outer: bool) -> Array:
    """A cubic Bézier curve toward the centre, where neighbours have room for an arrow. The way back goes round it."""
    direction = (end - start) / np.linalg.norm(end - start)
    depth, splay = (0.3, 0.16) if is_outer else (0.14, 0.0)
    first, second = start * (1 - depth) - splay * direction, end * (1 - depth) + splay * direction
    rest = 1 - SHARES
    return np.asarray(rest**3 * start + 3 * rest * SHARES * (rest * first + SHARES * second) + SHARES**3 * end)
