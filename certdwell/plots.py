"""Plots of a certificate. Each takes a result or a certificate file, checks it, and draws on `ax` if one is given."""

import math
from collections.abc import Sequence
from fractions import Fraction
from typing import Any

import numpy as np

from .commands.check import Verification, check
from .errors import InputError, missing_extra
from .model.plant import Plant
from .model.simulation import Simulator
from .model.system import SwitchedSystem
from .results import wording
from .results.facts import shown_weights

try:
    from matplotlib.axes import Axes
    from matplotlib.collections import LineCollection
    from matplotlib.patches import Circle, FancyArrowPatch
    from matplotlib.ticker import FuncFormatter, MaxNLocator
except ImportError:
    raise ImportError(str(missing_extra("plotting", "matplotlib", "plot"))) from None

__all__ = ["plot_eigenvalues", "plot_graph", "plot_trajectories"]

BLUE, RED, GREY, INK = "#1f63b0", "#c8372d", "#8a919b", "#1d232b"
COLOURS = (BLUE, "#e07b00", "#1d8a5b", "#a04bb0", "#00949e", "#8a6b2a", "#d1508f", "#555555")
MARKERS = "os^Dv<>P"
LABELLED_SWITCHES = 16
DRAWN_SWITCHES = 3000


def _open(source: Any, ax: Axes | None) -> tuple[Verification, dict[str, Any], Axes]:
    checked = source if isinstance(source, Verification) else check(source)
    if not checked or checked.document is None or "problem" not in checked.document:
        raise InputError(f"there is nothing to plot: {checked.reason or 'the certificate is about a plain graph'}")
    if ax is None:
        import matplotlib.pyplot as plt

        ax = plt.subplots(layout="constrained")[1]
    return checked, checked.document, ax


def _literal(name: str, width: int = 14) -> str:
    """A name that matplotlib shows as it is, rather than as mathematics."""
    return (name if len(name) <= width else name[: width - 1] + "…").replace("$", r"\$")


def plot_graph(source: Any, ax: Axes | None = None) -> Axes:
    """The switching graph, with gains on the switches, losses on the modes and the critical cycle in red."""
    checked, document, ax = _open(source, ax)
    names, edges = list(document["problem"]["modes"]), [tuple(edge) for edge in document["problem"]["edges"]]
    weights, cycle = shown_weights(document), checked.critical_cycle or ()
    critical = set(zip(cycle, cycle[1:] + cycle[:1], strict=True))
    count, few = len(names), len(names) <= 8
    angles = math.pi * (1 if count == 2 else 0.5 + (count % 2 == 0) / count) - 2 * math.pi * np.arange(count) / count
    place = dict(zip(names, np.column_stack([np.cos(angles), np.sin(angles)]) * (count > 1), strict=True))
    radius = min(0.27, 1.5 / count) if few else min(0.06, 1.7 / count)
    nodes = {}
    for name, angle in zip(names, angles, strict=True):
        marked = name in cycle
        nodes[name] = ax.add_patch(
            Circle(
                tuple(place[name]),
                radius,
                facecolor="white" if few else RED if marked else GREY,
                edgecolor=RED if marked else GREY,
                linewidth=1.6 * few,
                zorder=3,
            )
        )
        loss = f"loss {_short(weights['losses'][name])}" if weights else ""
        if few:
            ax.annotate(
                _literal(name, 9),
                tuple(place[name]),
                (0, 5 * bool(loss)),
                textcoords="offset points",
                ha="center",
                va="center",
                fontsize=10 if count <= 5 and len(name) <= 6 else 7,
                weight="bold",
                color=INK,
                zorder=4,
            )
            ax.annotate(
                loss,
                tuple(place[name]),
                (0, -7),
                textcoords="offset points",
                ha="center",
                va="center",
                fontsize=7.5 if count <= 5 else 5.5,
                color=INK,
                zorder=4,
            )
        elif count <= 80 or (marked and len(cycle) <= 20):
            turn = math.degrees(angle) % 360
            left = 90 < turn < 270
            x, y = place[name] * (1.04 + radius)
            ax.text(
                x,
                y,
                _literal(name, 9),
                rotation=turn - 180 * left,
                rotation_mode="anchor",
                ha="right" if left else "left",
                va="center",
                fontsize=7.5,
                color=RED if marked else INK,
            )
    plain = [k for k, edge in enumerate(edges) if edge not in critical]
    if len(edges) > 120:
        lines = [[place[mode] for mode in edges[k]] for k in plain[:: 1 + len(plain) // DRAWN_SWITCHES]]
        ax.add_collection(
            LineCollection(lines, colors=GREY, linewidths=0.5, alpha=max(0.07, min(0.6, 120 / max(len(lines), 1))))
        )
    both = set(edges)
    for k in (plain if len(edges) <= 120 else []) + [k for k, edge in enumerate(edges) if edge in critical][:200]:
        i, j = edges[k]
        hot, bend = (i, j) in critical, (0.28 if count == 2 else 0.14) * ((j, i) in both)
        ax.add_patch(
            FancyArrowPatch(
                tuple(place[i]),
                tuple(place[j]),
                patchA=nodes[i],
                patchB=nodes[j],
                arrowstyle="-|>",
                connectionstyle=f"arc3,rad={bend}",
                mutation_scale=13 if few or hot else 8,
                color=RED if hot else GREY,
                linewidth=2 if hot else 0.9,
                zorder=2 if hot else 1,
            )
        )
        if weights and (len(edges) <= LABELLED_SWITCHES or (hot and len(cycle) <= 12)):
            along = place[j] - place[i]
            share = 0.36 if np.linalg.norm(along) > 1.8 and count > 2 else 0.5  # diagonals cross at their middles
            x, y = place[i] + share * along + 2 * share * (1 - share) * bend * np.array([along[1], -along[0]])
            ax.text(
                x,
                y,
                _short(weights["gains"][k]),
                ha="center",
                va="center",
                fontsize=8,
                color=RED if hot else INK,
                zorder=5,
                bbox={"facecolor": "white", "edgecolor": "none", "pad": 1},
            )
    points, room = np.array(list(place.values())), radius + (0.08 if few else 0.25)
    ax.set(
        xlim=(points[:, 0].min() - room, points[:, 0].max() + room),
        aspect="equal",
        ylim=(min(points[:, 1].min(), -0.4) - room, max(points[:, 1].max(), 0.4) + room),
    )
    ax.set_axis_off()
    return ax


def _short(number: str) -> str:
    value = Fraction(number)
    return "∞" if value >= 10**40 else "0" if abs(value) < 1e-30 else f"{float(value):.3g}".replace("-", "−")


def plot_eigenvalues(source: Any, ax: Axes | None = None) -> Axes:
    """Each mode's eigenvalues, in floats, with the unit circle or in continuous time the imaginary axis."""
    checked, document, ax = _open(source, ax)
    plant = Plant(SwitchedSystem(**document["problem"]))
    values = np.linalg.eigvals(plant.floats).astype(complex)
    if plant.sampled:
        values = np.exp(np.minimum(values.real * plant.sample_time, 50) + 1j * values.imag * plant.sample_time)
    ax.axhline(0, color=GREY, linewidth=0.4)
    ax.axvline(0, color=INK if plant.continuous else GREY, linewidth=1.2 if plant.continuous else 0.4)
    if not plant.continuous:
        ax.add_patch(Circle((0, 0), 1, facecolor="#f1f5fa", edgecolor=INK, linewidth=1.2, zorder=0))
        reach = 1.1 * max(1.0, float(np.abs(values).max()))
        ax.set(xlim=(-reach, reach), ylim=(-reach, reach), aspect="equal")
    many = len(plant.names) > len(COLOURS)
    named = [
        k
        for k, name in enumerate(plant.names)
        if not many or name in (*(checked.critical_cycle or ()), checked.unstable_mode)
    ][: len(COLOURS)]
    handles, labels = [], [_literal(plant.names[k]) for k in named]
    for order, k in enumerate(named):  # shrinking outlines keep equal eigenvalues apart
        handles += ax.plot(
            values[k].real,
            values[k].imag,
            MARKERS[order],
            color=COLOURS[order],
            fillstyle="none",
            zorder=3,
            markersize=max(4.0, 10 - 1.3 * order),
            markeredgewidth=1.3,
        )
    if many:
        rest = np.delete(values, named, axis=0).ravel()[:20_000]
        handles += ax.plot(rest.real, rest.imag, ".", color=GREY, markersize=4)
        labels.append("other modes")
    ax.legend(handles, labels, frameon=False, fontsize=8, loc="upper left", bbox_to_anchor=(1, 1), handletextpad=0.2)
    ax.locator_params(nbins=5)
    ax.set(xlabel="real part", ylabel="imaginary part")
    ax.spines[["top", "right"]].set_visible(False)
    return ax


def plot_trajectories(source: Any, ax: Axes | None = None) -> Axes:
    """An illustration: the state's norm under the growing signal, and under the same cycle at the dwell time."""
    checked, document, ax = _open(source, ax)
    problem, witness = document["problem"], checked.witness
    plant = Plant(SwitchedSystem(**{**problem, "modes": {**problem["modes"], **((witness and witness.member) or {})}}))
    floor = (
        dict.fromkeys(plant.names, checked.dwell_time) if checked.dwell_time is not None else checked.dwell_times
    ) or {}
    cycle: Sequence[tuple[str, Any]] = (
        (witness.stays or ()) if witness else [(name, 0) for name in checked.critical_cycle or _some_cycle(plant)]
    )
    runs = []
    if witness:
        shortest = wording.number(min(time for _, time in cycle))
        runs.append(
            (cycle, RED, f"{_literal(cycle[0][0])} alone" if len(cycle) == 1 else f"stays of at least {shortest}")
        )
    if floor or not witness:
        held = [(name, max(time, floor.get(name, 0)) or 1) for name, time in cycle]
        runs.append(
            (
                held,
                BLUE,
                f"{'same' if witness else 'a'} cycle, stays of at least {wording.number(min(t for _, t in held))}",
            )
        )
    simulator = Simulator(plant)
    signals = [[(plant.names.index(name), Fraction(time)) for name, time in stays] for stays, _, _ in runs]
    horizon = max(2, 32 // len(cycle)) * sum((time for _, time in signals[0]), Fraction(0))
    start = simulator.worst_start(signals[0])
    for stays, (_, colour, label) in zip(signals, runs, strict=True):
        times, logs, switches = simulator.trajectory(stays, start, horizon)
        ax.plot(
            times, logs, color=colour, linewidth=1.4, label=label, marker="o", markersize=2.5, markevery=switches[:200]
        )
    if checked.decay and floor:
        top, slope = (float(x.log10()) for x in (checked.decay.overshoot, checked.decay.rate))
        ax.plot(
            [0, float(horizon)],
            [top, top + slope * float(horizon)],
            "--",
            color=BLUE,
            linewidth=0.9,
            label="proved envelope" + " at the dwell time" * bool(witness),
        )
    ax.yaxis.set_major_locator(MaxNLocator(6, integer=True, min_n_ticks=2))
    ax.yaxis.set_major_formatter(FuncFormatter(lambda y, _: f"{10**y:.3g}" if abs(y) <= 3 else f"1e{y:g}"))
    ax.set(xlabel="time" if plant.continuous else "step", ylabel="‖x(t)‖ / ‖x(0)‖", xlim=(0, float(horizon)))
    ax.set_title("Simulation: an illustration, not part of the proof", fontsize=9, color=INK, loc="left")
    ax.legend(frameon=False, fontsize=8, loc="upper center", bbox_to_anchor=(0.5, -0.2), ncols=3)
    ax.grid(axis="y", color="#e3e7ec")
    ax.spines[["top", "right"]].set_visible(False)
    return ax


def _some_cycle(plant: Plant) -> list[str]:
    graph = plant.graph
    arcs = graph.path(graph.sources[graph.inner[0]], graph.sources[graph.inner[0]]) if graph.inner else []
    return [plant.names[graph.sources[arc]] for arc in arcs] or [plant.names[0]]
