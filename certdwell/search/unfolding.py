"""The images of nodes under every point of their moves, with each range cut only as finely as that node needs."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass, fields
from functools import cached_property
from typing import NamedTuple

import numpy as np

from ..model.moves.graph import MoveGraph, expand
from ..model.moves.spans import Span
from ..numerics.blur import Blur, overrated_norms
from ..numerics.fixed import Array
from .walks import TINY

NOT_AN_END = -1


class TooMany(Exception):
    """The ranges need more points than were allowed."""


@dataclass(frozen=True)
class Images:
    """A row for each image. They are in the coordinates of their targets' homes."""

    nodes: Array
    moves: Array
    targets: Array
    places: Array  # in half units into the move's range
    corners: Array
    #: For the end of a part, the logarithm of the part's length to base 2. Otherwise NOT_AN_END.
    parts: Array
    times: Array
    weights: Array
    mids: Array
    radii: Array
    settled: Array  # whether the judge has already found it inside

    def __len__(self) -> int:
        return len(self.nodes)

    def __getitem__(self, rows: Array) -> "Images":
        return Images(*(getattr(self, field.name)[rows] for field in fields(self)))

    @staticmethod
    def joined(parts: list["Images"]) -> "Images":
        """In the checker's order."""
        if len(parts) == 1:
            return parts[0]
        whole = Images(*(np.concatenate([getattr(part, field.name) for part in parts]) for field in fields(Images)))
        return whole[np.lexsort((whole.corners, whole.places, whole.moves, whole.nodes))]

    def headers(self, graph: MoveGraph) -> dict[int, list[int]]:
        """By the row that a range begins with: the number of its parts, and their exponents."""
        ends = np.nonzero((self.parts != NOT_AN_END) & (self.corners == 0))[0]
        firsts = np.nonzero((self.places == 0) & (self.corners == 0))[0]
        exponents: dict[int, list[int]] = {}
        for first, part in zip(firsts[firsts.searchsorted(ends) - 1].tolist(), self.parts[ends].tolist(), strict=True):
            exponents.setdefault(first, []).append(part)
        headers = {}
        for first, parts in exponents.items():
            least = 0 if graph.span(self.moves[first]).whole_units else min(parts)
            headers[first] = [len(parts), *(part - least for part in parts)]
        return headers


class Judge(NamedTuple):
    """What decides how finely a range is cut."""

    #: Whether each image lies inside its target's unit ball.
    inside: Callable[[Images], Array]
    #: For images outside, how far they may be from the curve, as a share of their size.
    bulge: Callable[[Images], Array]
    radius_cost: float


class Unfolder:
    """A graph seen in a home basis for each state. Radii are forecast in the checker's order of multiplication."""

    def __init__(self, graph: MoveGraph, homes: Array) -> None:
        self.graph = graph
        self._into = np.linalg.inv(homes)[graph.targets] @ graph.changes[graph.change_numbers]
        self._out = homes[graph.sources]
        self._first_move = np.cumsum(graph.degrees) - graph.degrees
        self._credits = graph.credits[graph.change_numbers]
        self._starts = np.array([span.time for span in graph.spans])[graph.span_numbers]
        self._ranged = [number for number, span in enumerate(graph.spans) if span.units]

        # The first point of each move, at each corner.
        points = [span.points(np.zeros(1)) for span in graph.spans]
        counts = np.array([point.mid.shape[1] for point in points])
        self._corners = counts[graph.span_numbers]
        self._first_point = np.cumsum(self._corners) - self._corners
        moves, corners = expand(self._corners)
        numbers = graph.span_numbers[moves]
        mids = np.concatenate([point.mid[0] for point in points])[(np.cumsum(counts) - counts)[numbers] + corners]
        self._points = self._moved(moves, mids, np.concatenate([point.radius for point in points])[numbers])

    def least_images(self, states: Array) -> int:
        return int(np.bincount(self.graph.sources, self._corners, self.graph.states)[states].sum())

    @cached_property
    def plain_loops(self) -> Array:
        """For each move, whether it leads back to its state and takes a single time."""
        return np.asarray((self.graph.sources == self.graph.targets) & (self._units == 0))

    def first_matrices(self, moves: Array, corners: Array) -> Array:
        return np.asarray(self._points.mid[self._first_point[moves] + corners])

    def images(self, states: Array, nodes: Blur, judge: Judge, most: int) -> Images:
        """The nodes are matrices or columns, in the homes of their states."""
        if self.least_images(states) > most:
            raise TooMany
        owners, ranks = expand(self.graph.degrees[states])
        moves = self._first_move[states[owners]] + ranks
        pairs, corners = expand(self._corners[moves])
        rows = self._first_point[moves[pairs]] + corners
        points = Blur(self._points.mid[rows], np.asarray(self._points.radius)[rows])
        zeros = np.zeros(len(pairs), dtype=int)
        found = [self._applied(points, nodes, owners[pairs], moves[pairs], zeros, corners, zeros + NOT_AN_END)]
        for number in self._ranged:
            own = self.graph.span_numbers[moves] == number
            for images in self._cut(self.graph.spans[number], nodes, owners[own], moves[own], judge, most):
                found.append(images)
                if sum(map(len, found)) > most:
                    raise TooMany
        return Images.joined(found)

    def _cut(self, span: Span, nodes: Blur, owners: Array, moves: Array, judge: Judge, most: int) -> Iterator[Images]:
        """Halves each part until its control point is inside, or near enough to the curve."""
        binary = np.array([bit for bit in reversed(range(span.units.bit_length())) if span.units >> bit & 1])
        parts, begins = np.tile(binary, len(owners)), np.tile(np.cumsum(1 << binary) - (1 << binary), len(owners))
        owners, moves = np.repeat(owners, len(binary)), np.repeat(moves, len(binary))
        while len(owners):
            if len(owners) * self._corners[moves[0]] > most:
                raise TooMany
            halve = np.zeros(len(owners), dtype=bool)
            curved = np.nonzero(parts > 0 if span.whole_units else parts >= 0)[0]
            if len(curved):
                cells = owners[curved], moves[curved], begins[curved], parts[curved]
                controls, halve[curved] = self._controls(span, nodes, *cells, judge)
                yield controls[np.repeat(~halve[curved], self._corners[moves[0]])]
            if len(done := np.nonzero(~halve)[0]):
                ends, which = np.unique(begins[done] + (1 << parts[done]), return_inverse=True)
                points = span.points(ends.astype(float))
                yield self._spread(points, which, nodes, owners[done], moves[done], 2 * ends[which], parts[done])
            owners, moves, parts = (np.repeat(x[halve], 2) for x in (owners, moves, parts - 1))
            begins = np.repeat(begins[halve], 2) + (np.arange(len(parts)) % 2 << parts)

    def _controls(
        self, span: Span, nodes: Blur, owners: Array, moves: Array, begins: Array, parts: Array, judge: Judge
    ) -> tuple[Images, Array]:
        """The images of the parts' control points, and for each part whether it must be halved."""
        places = 2 * begins + (1 << parts)  # a part's middle tells it from every other
        _, firsts, which = np.unique(places, return_index=True, return_inverse=True)
        points, bulges = span.controls(begins[firsts].astype(float), np.ldexp(1.0, parts[firsts]))
        images = self._spread(points, which, nodes, owners, moves, places, np.full(len(parts), NOT_AN_END))
        images.settled[:] = judge.inside(images)
        corners = points.mid.shape[1]
        halve = ~images.settled.reshape(-1, corners).all(axis=1) & (parts > 0)
        outside = np.nonzero(halve & ((parts > 1) | (not span.whole_units)))[0]
        if len(outside):
            rows = which[outside]
            moved = self._moved(moves[outside], bulges.mid[rows], np.asarray(bulges.radius)[rows])
            bulge, own = _times(moved, nodes, owners[outside]), images[outside * corners]
            share = np.linalg.norm(bulge.mid, axis=(1, 2)) / (np.linalg.norm(own.mids, axis=(1, 2)) + TINY)
            halve[outside] = ~(share + judge.radius_cost * bulge.radius <= judge.bulge(own))
        return images, halve

    def _spread(
        self, points: Blur, which: Array, nodes: Blur, owners: Array, moves: Array, places: Array, parts: Array
    ) -> Images:
        """For each pair of a node and a move, the images under every corner of one of the points."""
        pairs, corners = np.divmod(np.arange(len(which) * points.mid.shape[1]), points.mid.shape[1])
        moved = self._moved(moves[pairs], points.mid[which[pairs], corners], np.asarray(points.radius)[which[pairs]])
        return self._applied(moved, nodes, owners[pairs], moves[pairs], places[pairs], corners, parts[pairs])

    def _applied(
        self, points: Blur, nodes: Blur, owners: Array, moves: Array, places: Array, corners: Array, parts: Array
    ) -> Images:
        images = _times(points, nodes, owners)
        times = self._starts[moves]
        if self._ranged:
            times = times + places / 2 * self._units[moves]
        weights, radii = times + self._credits[moves], np.asarray(images.radius)
        targets, settled = self.graph.targets[moves], np.zeros(len(moves), dtype=bool)
        return Images(owners, moves, targets, places, corners, parts, times, weights, images.mid, radii, settled)

    def _moved(self, moves: Array, mids: Array, radii: Array) -> Blur:
        """From the frames to the homes."""
        return Blur(self._into[moves] @ mids @ self._out[moves], radii * self._spreads[moves] if radii.any() else radii)

    @cached_property
    def _spreads(self) -> Array:
        return np.asarray(overrated_norms(self._into) * overrated_norms(self._out))

    @cached_property
    def _units(self) -> Array:
        return np.asarray(np.array([span.unit for span in self.graph.spans])[self.graph.span_numbers])


def _times(points: Blur, nodes: Blur, owners: Array) -> Blur:
    """Each point times its owner's node."""
    radii, node_radii = np.asarray(points.radius), np.broadcast_to(nodes.radius, len(nodes.mid))[owners]
    if radii.any():
        radii = radii * (overrated_norms(nodes.mid)[owners] + node_radii)
    if len(blurred := np.nonzero(node_radii)[0]):
        radii = radii.copy()
        radii[blurred] += overrated_norms(points.mid[blurred]) * node_radii[blurred]
    return Blur(points.mid @ nodes.mid[owners], radii)
