"""A digraph on a circle. Few nodes are discs with words inside, and many are dots with names around them."""

import math
from collections import Counter
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection
from matplotlib.patches import Circle, FancyArrowPatch
from matplotlib.path import Path
from matplotlib.transforms import Bbox

from ...numerics.fixed import Array
from .ring import Ring
from .style import GREY, INK, LITERAL, RED, SMALL_TYPE, shortened, size_in_points

NAMED_NODES = 80  # of more, only the marked ones are named
ARROWS = 160  # of more arcs, only the marked ones are arrows
MARKED_ARROWS = 200
LINES = 3000
LABELLED_ARCS = 16
NAME_WIDTH = 11
LETTER_WIDTH = 0.66  # in units of the type's size, for a wide font
LABEL_PLACES = (0.5, 0.38, 0.62, 0.3, 0.7, 0.22, 0.78)  # along an arc, in order of preference


class Node(NamedTuple):
    name: str
    notes: tuple[str, ...] = ()
    marked: bool = False


class Arc(NamedTuple):
    source: int
    target: int
    label: str = ""
    marked: bool = False
    dashed: bool = False
    colour: str | None = None  # by default red if it is marked, and otherwise grey

    @property
    def ink(self) -> str:
        return self.colour or (RED if self.marked else GREY)


def draw_diagram(ax: Axes, nodes: Sequence[Node], arcs: Sequence[Arc]) -> list[Arc]:
    """No two arcs may have the same source and target. Gives the marked arcs whose labels found no room."""
    ring = Ring.of(len(nodes))
    arrows = [arc for arc in arcs if arc.marked][:MARKED_ARROWS]
    plain = [arc for arc in arcs if not arc.marked]
    lines = plain if len(arcs) > ARROWS else [] if ring.few else _mutual(plain)
    _draw_lines(ax, ring, lines)
    if len(arcs) <= ARROWS:
        arrows += [arc for arc in plain if arc not in lines]
    directions = Counter(frozenset((arc.source, arc.target)) for arc in arrows)
    curves = [ring.curve(arc.source, arc.target, directions[frozenset((arc.source, arc.target))] > 1) for arc in arrows]
    points_per_unit = _frame(ax, ring, curves, max(len(node.name) for node in nodes))
    discs = (_draw_discs if ring.few else _draw_dots)(ax, ring, nodes, points_per_unit)
    for arc, curve in zip(arrows, curves, strict=True):
        _draw_arrow(ax, ring, arc, curve)
    wanted = [k for k, arc in enumerate(arrows) if arc.label and (arc.marked or len(arcs) <= LABELLED_ARCS)]
    taken, unlabelled = discs, []
    for k in wanted:
        box = _room_for(arrows[k].label, k, curves, taken, points_per_unit) if ring.few else None
        if box is not None:
            _draw_label(ax, arrows[k], box)
            taken.append(box)
        elif arrows[k].marked:
            unlabelled.append(arrows[k])
    return unlabelled


def _mutual(arcs: Sequence[Arc]) -> list[Arc]:
    """Those that differ in nothing from their way back, so that one line can stand for both."""
    bare = [arc for arc in arcs if arc.ink == GREY and not arc.dashed and arc.source != arc.target]
    pairs = {(arc.source, arc.target) for arc in bare}
    return [arc for arc in bare if (arc.target, arc.source) in pairs]


def _frame(ax: Axes, ring: Ring, curves: Sequence[Array], letters: int) -> float:
    """Sets the limits, and gives about how many points of type make one unit of the data."""
    rims = [ring.places - ring.radius, ring.places + ring.radius]
    points = np.vstack([*rims, *curves, [[-1, -1], [1, 1]]])
    margin = 0.12 if ring.few else 0.08 + 0.06 * min(letters, NAME_WIDTH)
    low, high = points.min(axis=0) - margin, points.max(axis=0) + margin
    ax.set(xlim=(low[0], high[0]), ylim=(low[1], high[1]), aspect="equal")
    ax.set_axis_off()
    return float((np.array(size_in_points(ax)) / (high - low)).min())


def _draw_discs(ax: Axes, ring: Ring, nodes: Sequence[Node], points_per_unit: float) -> list[Bbox]:
    """Gives the room that they take."""
    width = 2 * ring.radius * points_per_unit
    for node, (x, y) in zip(nodes, ring.places, strict=True):
        rim = RED if node.marked else GREY
        ax.add_patch(Circle((x, y), ring.radius, facecolor="white", edgecolor=rim, linewidth=1.6, zorder=3))
        lines = [shortened(node.name, NAME_WIDTH), *node.notes]
        spacing = min(11.0, width / (len(lines) + 1.2))
        for row, line in enumerate(lines):
            largest = min(10.0 if row == 0 else 7.5, spacing)
            ax.annotate(
                line,
                (x, y),
                (0, spacing * ((len(lines) - 1) / 2 - row)),
                textcoords="offset points",
                ha="center",
                va="center",
                fontsize=min(largest, width / (LETTER_WIDTH * len(line))),
                weight="bold" if row == 0 else "normal",
                color=INK,
                zorder=4,
                **LITERAL,
            )
    half = 0.85 * ring.radius
    return [Bbox([place - half, place + half]) for place in ring.places]


def _draw_dots(ax: Axes, ring: Ring, nodes: Sequence[Node], points_per_unit: float) -> list[Bbox]:
    """They take no room that a label could want."""
    spacing = math.ceil(len(nodes) / NAMED_NODES)  # between named nodes, so that no names overlap
    dotted = [k for k, node in enumerate(nodes) if node.marked or len(nodes) <= LINES]
    colours = [RED if nodes[k].marked else GREY for k in dotted]
    x, y = ring.places[dotted].T
    ax.scatter(x, y, s=min(30, max(2, 900 / len(nodes))), c=colours, linewidths=0, zorder=3)
    type_size = min(7.5, 2 * math.pi * points_per_unit * spacing / len(nodes))
    named: list[int] = []
    for k, node in enumerate(nodes):
        is_clear = not named or min(k - named[-1], len(nodes) + named[0] - k) >= spacing
        if is_clear and (spacing == 1 or node.marked):
            named.append(k)
            _draw_name(ax, ring, k, node, type_size)
    return []


def _draw_name(ax: Axes, ring: Ring, position: int, node: Node, type_size: float) -> None:
    """Along the radius, and never upside down."""
    turn = math.degrees(ring.angles[position]) % 360
    is_left = 90 < turn < 270
    x, y = ring.places[position] * (1.03 + ring.radius)
    ax.text(
        x,
        y,
        shortened(node.name, NAME_WIDTH),
        rotation=turn - 180 * is_left,
        rotation_mode="anchor",
        ha="right" if is_left else "left",
        va="center",
        fontsize=type_size,
        color=RED if node.marked else INK,
        **LITERAL,
    )


def _draw_lines(ax: Axes, ring: Ring, arcs: Sequence[Arc]) -> None:
    """One for both directions, and of very many an even sample."""
    pairs = list(dict.fromkeys((min(arc.source, arc.target), max(arc.source, arc.target)) for arc in arcs))
    lines = [ring.places[list(pair)] for pair in pairs[:: 1 + len(pairs) // LINES]]
    opacity = min(1.0, max(0.05, 0.7 * ARROWS / max(len(lines), 1)))
    ax.add_collection(LineCollection(lines, colors=GREY, linewidths=0.7, alpha=opacity), autolim=False)


def _draw_arrow(ax: Axes, ring: Ring, arc: Arc, curve: Array) -> None:
    """The head is drawn apart from the shaft, so that it stays whole when the shaft is dashed."""
    width, order = (2.0 if ring.few else 1.6, 2) if arc.marked else (0.9, 1)
    dashes = (0, (3, 1.5)) if arc.dashed else "solid"
    ax.plot(*curve[:-1].T, color=arc.ink, linewidth=width, linestyle=dashes, zorder=order, solid_capstyle="butt")
    head = FancyArrowPatch(
        path=Path(curve[[max(0, len(curve) - 4), -1]]),
        arrowstyle="-|>",
        mutation_scale=13 if ring.few else 8,
        color=arc.ink,
        linewidth=width * 0.75,
        zorder=order,
    )
    ax.add_patch(head)


def _room_for(label: str, own: int, curves: Sequence[Array], taken: Sequence[Bbox], unit: float) -> Bbox | None:
    """A place on the label's own arc that is free of nodes and labels, and that the fewest other arcs cross."""
    half = np.array([LETTER_WIDTH * len(label) + 0.2, 1.3]) * SMALL_TYPE / unit / 2
    centres = [curves[own][round(share * (len(curves[own]) - 1))] for share in LABEL_PLACES]
    boxes = [Bbox([centre - half, centre + half]) for centre in centres]

    def crossings(box: Bbox) -> int:
        return sum(box.count_contains(curve) > 0 for k, curve in enumerate(curves) if k != own)

    return min((box for box in boxes if not any(map(box.overlaps, taken))), key=crossings, default=None)


def _draw_label(ax: Axes, arc: Arc, box: Bbox) -> None:
    ax.text(
        (box.x0 + box.x1) / 2,
        (box.y0 + box.y1) / 2,
        arc.label,
        ha="center",
        va="center",
        fontsize=SMALL_TYPE,
        color=INK if arc.ink == GREY else arc.ink,
        zorder=5,
        bbox={"facecolor": "white", "edgecolor": "none", "pad": 1},
        **LITERAL,
    )
