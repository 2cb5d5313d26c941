"""The points of a move cover it, and tightly: judged in floats, on stays off the grid and matrices that move."""

import itertools
from fractions import Fraction

import numpy as np
import pytest
import scipy.linalg
from forging import basis, plan

from certdwell.checker.balls import Ball
from certdwell.checker.hulls import in_fixed_point
from certdwell.checker.norms import Corners, Norm
from certdwell.checker.paths import Crossing, Envelope, Graph
from certdwell.checker.problem import read_problem

RATE, PRICE, SAMPLE_TIME, NOISE = 0.9, 1.5, 0.25, 1e-9
TIME_KEYS = {"discrete": {}, "sampled": {"sample_time": str(SAMPLE_TIME)}, "continuous": {"time": "continuous"}}
KINDS = [("certain", "ball"), *itertools.product(("box", "polytope"), ("ball", "corners"))]


def written(matrix):
    return [[f"{x:.6f}" for x in row] for row in matrix]


class Case:
    """One mode with a window and a reset. Its one move goes between two random bases."""

    def __init__(self, seed, time, kind, cover, spread, stiffness=1, largest=3):
        self.random = random = np.random.default_rng(seed)
        self.time, self.size = time, int(random.integers(1, largest + 1))
        shape = (self.size, self.size)
        centre = random.normal(size=shape) * stiffness
        if time == "discrete":
            centre = scipy.linalg.expm(centre * SAMPLE_TIME)
        self.centre, self.reset = centre.round(6), random.normal(size=shape).round(6)
        self.radii = (spread * random.random(shape) * (kind == "box")).round(6)
        self.vertices = [
            (centre + spread * random.normal(size=shape)).round(6) for _ in range(3 * (kind == "polytope"))
        ]
        mode = [
            [f"{x:.6f} +- {r:.6f}" for x, r in zip(*rows, strict=True)]
            for rows in zip(self.centre, self.radii, strict=True)
        ]
        if self.vertices:
            mode = {"vertices": list(map(written, self.vertices))}
        self.parts = random.integers(0, 3, size=random.integers(1, 4)).tolist()
        self.first = int(random.integers(1, 4))
        self.last = self.first + sum(2**part for part in self.parts)
        self.tick = 0.125 if time == "continuous" else 1
        window = [str(end * self.tick) if time == "continuous" else end for end in (self.first, self.last)]
        keys = {"edges": [], "stays": {"a": window}, "resets": {"a->a": written(self.reset)}, **TIME_KEYS[time]}
        problem = read_problem({"modes": {"a": mode}, **keys})
        frame, self.source, self.target = (
            8 * np.eye(self.size, dtype=int) + random.integers(-2, 3, shape) for _ in range(3)
        )
        self.stated_growth = round(self.growth(frame), 6)
        how = plan(None, "none", growth=f"{self.stated_growth:.6f}", cover=cover, frame=self.as_basis(frame))
        envelope = Envelope(1, {"a": Fraction(str(RATE))}, {"a": Fraction(PRICE)})
        graph = Graph(problem, {"precision": 100, "plans": {"a": how}, "classes": [0]}, problem.windows, envelope)
        (move,) = graph.classes[0].moves
        norms = (Norm(self.as_basis(rows), self.size, graph.bits) for rows in (self.source, self.target))
        self.crossing = Crossing(graph, move, *norms, self.in_floats)

    @staticmethod
    def as_basis(rows):
        return basis(";".join(",".join(map(str, row)) for row in rows))

    @staticmethod
    def in_floats(ball):
        return np.array(ball.mid, dtype=float) * 2.0**ball.exponent, ball.radius * 2.0**ball.exponent

    def corners(self):
        signs = np.reshape(list(itertools.product((1, -1), repeat=self.size**2)), (-1, self.size, self.size))
        return np.array(self.vertices) if self.vertices else self.centre + signs * self.radii

    def growth(self, frame):
        """Just enough for F1, so that K(t) has no room to hide an error in."""
        members = np.linalg.inv(frame) @ self.corners() @ frame
        if self.time == "discrete":
            return np.log(np.linalg.norm(members, 2, axis=(1, 2)).max()) + 1e-5
        if self.time == "sampled" and not (self.vertices or self.radii.any()):
            return np.log(np.linalg.norm(scipy.linalg.expm(members[0] * SAMPLE_TIME), 2)) + 1e-5
        largest = np.linalg.eigvalsh(members + members.transpose(0, 2, 1)).max() / 2
        return largest * (SAMPLE_TIME if self.time == "sampled" else 1) + 1e-5

    def motions(self, count):
        """Stays of any length in the window. Some keep one corner, and the others change it as they go."""
        corners = self.corners()
        for k in range(count):
            share = k / (count - 1)
            length = self.first + (self.last - self.first) * share
            length = length * self.tick if self.time == "continuous" else round(length)
            pieces = length if self.time == "discrete" else 3
            chosen = corners[self.random.integers(len(corners), size=pieces if k % 2 else 1)]
            if self.time != "discrete":
                chosen = scipy.linalg.expm(chosen * length / pieces * (SAMPLE_TIME if self.time == "sampled" else 1))
            motion = np.eye(self.size)
            for piece in range(pieces):
                motion = chosen[piece % len(chosen)] @ motion
            yield np.linalg.inv(self.target) @ self.reset @ motion @ self.source / RATE**length / PRICE

    def reaches(self, parts, count=25):
        """How far the points reach, and the motions, for random unit vectors x and directions u."""
        pairs = self.random.normal(size=(2, 100, self.size))
        u, x = pairs / np.linalg.norm(pairs, axis=2, keepdims=True)
        points = self.crossing.points(iter([len(parts), *parts]))
        covered = np.max([np.einsum("ki,ij,kj->k", u, mid, x) + radius for mid, radius in points], axis=0)
        reached = np.max([np.einsum("ki,ij,kj->k", u, motion, x) for motion in self.motions(count)], axis=0)
        return covered, reached


@pytest.mark.parametrize(("kind", "cover"), KINDS)
@pytest.mark.parametrize("time", TIME_KEYS)
def test_every_motion_is_covered(time, kind, cover):
    for seed in range(12):
        case = Case(seed, time, kind, cover, spread=(0.3, 0.01)[seed % 2], stiffness=(0.1, 1, 4)[seed % 3])
        case.crossing.points(iter([len(case.parts), *reversed(case.parts)]))  # other points are in the caches
        covered, reached = case.reaches(case.parts)
        assert (reached <= covered + NOISE * (1 + abs(covered))).all(), seed


@pytest.mark.parametrize(("kind", "cover"), KINDS)
def test_short_parts_cover_tightly(kind, cover):
    for seed in range(3):
        case = Case(seed, "continuous", kind, cover, spread=1e-5)
        covered, reached = case.reaches([0] * 16, count=65)
        assert (covered - reached).max() <= 0.005 * abs(reached).max(), seed


def specified_points(case, cover):
    """The points of docs/certificates/paths.md for a box of dimension 1, where every norm is a size."""
    a, spread = case.centre.item(), case.radii.item()
    is_discrete, scale = case.time == "discrete", SAMPLE_TIME if case.time == "sampled" else 1
    g = a / RATE - 1 if is_discrete else scale * a - np.log(RATE)
    d = spread / RATE if is_discrete else scale * spread

    def power(x, s):
        return (1 + x) ** s if is_discrete else np.exp(x * s)

    def rho(s):
        return power(abs(g) + d, s) - power(abs(g), s) - s * d

    derivative = g if case.time == "continuous" else power(g, 1) - 1
    p = case.first * case.tick
    shared, p = (p, 0) if cover == "ball" else (0, p)
    curve = [(power(g, p), 0, p, rho(p))]
    for part in case.parts:
        length = 2**part * case.tick
        if case.time == "continuous" or length > 1:
            control = 2 * power(g, p + length / 2) - (power(g, p) + power(g, p + length)) / 2
            swelling = np.exp(max(0, case.stated_growth - np.log(RATE)) * length)
            radius = length**3 / 24 * abs(derivative**3 * power(g, p)) * swelling
            curve.append((control, radius, p + length / 2, (rho(p) + rho(p + length)) / 2))
        p += length
        curve.append((power(g, p), 0, p, rho(p)))
    factor = (case.reset * case.source / case.target).item() / PRICE
    for mid, radius, s, remainder in curve:
        if cover == "corners":
            yield from ((factor * (mid + sign * s * d), abs(factor) * (radius + remainder)) for sign in (1, -1))
        else:
            yield factor * mid * power(g, shared), abs(factor) * (radius + s * d + remainder) * power(g, shared)


@pytest.mark.parametrize("cover", ["ball", "corners"])
@pytest.mark.parametrize("time", TIME_KEYS)
def test_the_points_are_those_of_the_format(time, cover):
    for seed in range(8):
        case = Case(seed, time, "box", cover, spread=0.05, stiffness=2, largest=1)
        if time == "continuous":  # the same counts of units, but of another unit, are in the caches
            case.crossing.points(iter([len(case.parts) + 1, *case.parts, 0]))
        points = case.crossing.points(iter([len(case.parts), *case.parts]))
        for (mid, radius), (wanted, least) in zip(points, specified_points(case, cover), strict=True):
            assert mid.item() == pytest.approx(wanted)
            assert radius >= least - NOISE * (1 + least)
            assert cover == "ball" or radius == pytest.approx(least, abs=NOISE)


@pytest.mark.parametrize("exponent", [10, -40, -240, -260, -1000])
def test_a_point_in_fixed_point_holds_its_ball(exponent):
    ball = Ball([[3**20]], 3**18, exponent, 35)
    ((mid,),), radius, places = in_fixed_point(ball)
    moved = abs(Fraction(mid, 1 << places) - ball.value(ball.mid[0][0]))
    assert moved + ball.value(ball.radius) <= Fraction(radius, 1 << places)


def test_the_ball_of_one_discrete_step_is_the_box():
    case = Case(0, "discrete", "box", "ball", spread=0.05, largest=1)
    assert float(case.crossing.flow.spread) == pytest.approx(case.radii.item() / RATE)


@pytest.mark.parametrize("seed", range(20))
def test_the_few_corners_reach_as_far_as_all(seed):
    random = np.random.default_rng(seed)
    radii = random.integers(1, 9, (3, 3)) * (random.random((3, 3)) < 0.7)
    corners = np.array(list(Corners(radii.tolist())))
    u, x = random.normal(size=(2, 50, 3))
    assert len(corners) <= 32 and (abs(corners) == radii).all()
    assert np.allclose(
        np.einsum("ki,cij,kj->ck", u, corners, x).max(axis=0), np.einsum("ki,ij,kj->k", abs(u), radii, abs(x))
    )
