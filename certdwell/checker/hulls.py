"""The rule of hulls: every point maps the unit ball of its source class into that of its target.

A unit ball is the symmetric convex hull of a class's generators, which include the unit vectors of its basis.
Conditions H1 and H2. Vectors are in the coordinates of their class, and in integers: 2^scale stands for 1.
"""

from collections.abc import Iterator
from fractions import Fraction
from itertools import islice
from operator import mul
from typing import Any, NamedTuple

from . import paths, reals, work
from .balls import Ball
from .integers import Rows, ceil_sqrt, floor_scaled, length
from .norms import Norm
from .paths import Crossing, Envelope, Gauge, Graph
from .problem import Problem, Window
from .strict import MAX_ITEMS, Malformed, Rejected, expect, fields, integer, items, require

MAX_SHIFT = 200
MAX_STRETCH_BITS = 1000  # a point with a larger entry is not tried
LENGTH_BITS = 32  # binary places to which a vector's length is known, beyond those of the vector

Vector = list[int]


class Hull(NamedTuple):
    norm: Norm
    generators: list[Vector]
    covers: list[Any]


class Point(NamedTuple):
    """A ball in fixed point: 2^places stands for 1."""

    rows: Rows
    radius: int
    places: int


def in_fixed_point(ball: Ball) -> Point:
    require(ball.exponent + ball.bits <= MAX_STRETCH_BITS, "a point is too large to stay in a hull")
    places = max(0, min(-ball.exponent, ball.bits + MAX_SHIFT))
    cut = -ball.exponent - places
    if cut <= 0:
        return Point([[x << -cut for x in row] for row in ball.mid], ball.radius << -cut, places)
    # Each entry moves by less than 1, so the matrix by less than N.
    return Point([[x >> cut for x in row] for row in ball.mid], (ball.radius >> cut) + 1 + len(ball.mid), places)


def read_hull(graph: Graph, value: Any, scale: int) -> Hull:
    basis, vectors, covers = fields(value, ("basis", "vectors", "covers"), "a hull")
    size = graph.problem.dimension
    generators = [[(i == j) << scale for j in range(size)] for i in range(size)]
    for vector in items(vectors, 0, MAX_ITEMS, "a hull's vectors"):
        generators.append(paths.read_integers(items(vector, size, size, "a hull's vector"), "a hull's vector"))
    covers = items(covers, len(generators), len(generators), "a hull's covers")
    return Hull(Norm(basis, size, graph.bits), generators, covers)


def check_hulls(problem: Problem, proof: Any, windows: dict[str, Window], envelope: Envelope) -> None:
    *_, scale, values = fields(proof, (*paths.KEYS, "scale", "hulls"), "the proof")
    scale = integer(scale, 0, MAX_SHIFT, "the scale")
    graph = Graph(problem, proof, windows, envelope)
    hulls = [read_hull(graph, value, scale) for value in graph.for_each_class(values, "the hulls")]
    norms = [hull.norm for hull in hulls]
    for number, (merged, hull) in enumerate(zip(graph.classes, hulls, strict=True)):
        if merged.is_start:
            h2_hull_holds_the_unit_ball(number, hull.norm)
        for gauge in graph.e1_gauges(merged, hull.norm):
            e1_generators_are_within_the_overshoot(gauge, hull.generators, scale)
        crossings = paths.crossings(graph, number, norms, in_fixed_point)
        for generator, cover in zip(hull.generators, hull.covers, strict=True):
            evidence = iter(paths.read_integers(cover, "a cover"))
            h1_images_stay_in_the_hulls(number, generator, evidence, crossings, hulls, scale)
            expect(next(evidence, None) is None, "a cover has more integers than its points need")


def h1_images_stay_in_the_hulls(
    source: int,
    vector: Vector,
    evidence: Iterator[int],
    crossings: list[Crossing[Point]],
    hulls: list[Hull],
    scale: int,
) -> None:
    """Each image is a combination of the target's generators plus a residual, of weight at most 1 in all.

    The residual is itself a combination of the unit vectors, whose weight is the sum of its coordinates' sizes.
    A point's radius adds at most sqrt(N) radius |vector| to that sum.
    """
    size = len(vector)
    reach = ceil_sqrt(size * sum(map(mul, vector, vector)) << 2 * LENGTH_BITS)
    for crossing in crossings:
        generators = hulls[crossing.move.target].generators
        points = crossing.points(evidence)
        work.spend(len(points) * (2 * size * (size * work.multiplication(crossing.flow.bits) + 15) + 40))
        for rows, radius, places in points:
            image = [sum(map(mul, row, vector)) for row in rows]
            doubt = -(-radius * reach >> LENGTH_BITS)
            count = next(evidence, -1)
            if count == 0:
                shift, weight, residual = 0, 0, sum(map(abs, image))
            else:
                shift, terms, coefficients = read_combination(count, evidence, generators)
                weight = sum(map(abs, coefficients))
                residual = 0
                for wanted, coordinates in zip(image, zip(*terms, strict=True), strict=True):
                    residual += abs((wanted << shift) - (sum(map(mul, coefficients, coordinates)) << places))
            # On both sides, 2^(shift + places + scale) stands for 1.
            if residual + (doubt << shift) > ((1 << shift) - weight) << (places + scale):
                raise Rejected(f"{paths.described(source, crossing.move)} takes a generator out of the hull")


def read_combination(count: int, evidence: Iterator[int], generators: list[Vector]) -> tuple[int, list[Vector], Vector]:
    """The shift, the generators named, and their coefficients."""
    if not 0 < count <= len(generators[0]):
        raise Malformed("each point needs a count of terms, from 0 to the dimension")
    numbers = list(islice(evidence, 1 + 2 * count))
    if len(numbers) != 1 + 2 * count:
        raise Malformed("a cover ends within a combination")
    shift, indices, coefficients = numbers[0], numbers[1 : count + 1], numbers[count + 1 :]
    if not 0 <= shift <= MAX_SHIFT:
        raise Malformed(f"a shift must be from 0 to {MAX_SHIFT}")
    if min(indices) < 0 or max(indices) >= len(generators):
        raise Malformed("a cover names a generator that its target lacks")
    return shift, [generators[k] for k in indices], coefficients


def h2_hull_holds_the_unit_ball(number: int, norm: Norm) -> None:
    """sqrt(N) |inverse(B)| <= 1, and the hull of the unit vectors holds the ball of radius 1 / sqrt(N)."""
    inradius = reals.bound("sqrt", Fraction(1, len(norm.basis.mid)), norm.basis.bits, up=False)
    require(norm.inverse.proves_norm_at_most(inradius), f"the hull of class {number} starts too small")


def e1_generators_are_within_the_overshoot(gauge: Gauge, generators: list[Vector], scale: int) -> None:
    matrix, bound = gauge
    room = floor_scaled(bound, scale - matrix.exponent)
    size = len(matrix.mid)
    work.spend(len(generators) * ((size + 2) ** 2 * work.multiplication(matrix.bits) + 10 * size + 30))
    for vector in generators:
        image = [sum(map(mul, row, vector)) for row in matrix.mid]
        require(length(image) + matrix.radius * length(vector) <= room, "the overshoot is too small")
