"""The norm of the state under a few signals, beside the proved envelope."""

import math
from collections.abc import Sequence
from fractions import Fraction

import numpy as np
from matplotlib.artist import Artist
from matplotlib.axes import Axes

from ...model.moves.signals import Signal
from ...model.plant import Plant
from ...model.simulation import Simulator, Trajectory
from ...numerics.fixed import Fixed
from .runs import Run, count_stays, promise_of, runs_of
from .style import BLUE, INK, RED, legend_below, show_logs_as_factors, time_unit
from .subject import Bound, Subject

SHOWN_STAYS = 32  # about, unless two periods have more
MOST_PERIODS = 400
DOTTED_SWITCHES = 150
ALIKE = 0.02  # the share by which two periods differ


def draw_trajectories(ax: Axes, subject: Subject, start: Fixed | None = None) -> str:
    """Gives the caption."""
    plant, promise = subject.plant, promise_of(subject)
    runs = runs_of(subject, promise)
    simulators = [Simulator(plant, run.members) for run in runs]
    if start is None:
        start = simulators[0].worst_start(runs[0].signal)
    horizon = max(max(2, SHOWN_STAYS // count_stays(run.signal)) * run.signal.period for run in runs)
    found = []
    for run, simulator in zip(runs, simulators, strict=True):
        periods = min(math.ceil(Fraction(horizon) / run.signal.period), MOST_PERIODS)
        found.append(simulator.trajectory(run.signal, start, periods))
    _draw(ax, plant, runs, found, promise.bound if promise else None, float(horizon))
    return _caption(plant, runs, found)


def draw_given_signal(ax: Axes, subject: Subject, signal: Signal, start: Fixed | None, violation: str | None) -> None:
    """Once through. A `violation` says why the envelope does not cover the signal."""
    simulator, promise = Simulator(subject.plant, {}), promise_of(subject)
    found = simulator.trajectory_once(signal, simulator.worst_start_once(signal) if start is None else start)
    label = "the signal given" if violation is None else f"the signal given, which breaks a rule:\n{violation}"
    run = Run(signal, {}, label, is_witness=False, is_covered=violation is None)
    _draw(ax, subject.plant, [run], [found], promise.bound if promise else None, float(signal.period))


def _draw(
    ax: Axes, plant: Plant, runs: Sequence[Run], found: Sequence[Trajectory], bound: Bound | None, horizon: float
) -> None:
    entries = [_draw_run(ax, run, trajectory) for run, trajectory in zip(runs, found, strict=True)]
    if _coincide(runs):
        entries[1][0].set(linewidth=3.6, alpha=0.4, marker="")
    if bound is not None and runs[-1].is_covered:
        times, switches = np.array(found[-1].times), np.array(found[-1].switches, dtype=float)
        (line,) = ax.plot(
            times, bound.overshoot + bound.price * switches + bound.rate * times, "--", color=BLUE, lw=0.9
        )
        entries.append((line, "proved envelope" + " of the blue signal" * (len(runs) > 1)))
    show_logs_as_factors(ax)
    ax.set(xlabel=time_unit(plant), ylabel="‖x(t)‖ / ‖x(0)‖", xlim=(0, horizon))
    if not plant.continuous:
        ax.locator_params(axis="x", integer=True)
    ax.set_title("Simulation: an illustration, not part of the proof", fontsize=9, color=INK, loc="left")
    legend_below(ax, entries, columns=3)


def _draw_run(ax: Axes, run: Run, trajectory: Trajectory) -> tuple[Artist, str]:
    """A logarithmic axis has no 0, so the line ends where the state vanishes."""
    alive = sum(log > -math.inf for log in trajectory.logs)
    dots = (np.flatnonzero(np.diff(trajectory.switches[:alive])) + 1).tolist() if _is_dotted(trajectory) else []
    (line,) = ax.plot(
        trajectory.times[:alive],
        trajectory.logs[:alive],
        color=BLUE if run.is_covered and not run.is_witness else RED,
        linewidth=1.4 if trajectory.switches[-1] <= DOTTED_SWITCHES else 0.9,
        marker="o" if dots or alive == 1 else "",
        markersize=2.8,
        markevery=dots or None,
        label=run.label,
        zorder=3 if run.is_witness else 2,
    )
    if alive < len(trajectory.logs):
        return line, f"{run.label}; the state is 0 from t = {trajectory.times[alive]:g}"
    return line, run.label


def _is_dotted(trajectory: Trajectory) -> bool:
    return 0 < trajectory.switches[-1] <= DOTTED_SWITCHES


def _coincide(runs: Sequence[Run]) -> bool:
    """Whether there are two signals, so alike that one curve would hide the other."""
    return len(runs) == 2 and abs(Fraction(runs[0].signal.period) / runs[1].signal.period - 1) < ALIKE


def _caption(plant: Plant, runs: Sequence[Run], found: Sequence[Trajectory]) -> str:
    sentences = ["The curves are simulated, from one starting state."]
    if any(map(_is_dotted, found)):
        sentences.append("Dots mark switches, after any reset." if plant.resets else "Dots mark switches.")
    if any(run.members for run in runs):
        sentences.append("Uncertain modes take the matrices that the witness names, as it changes them.")
    elif plant.vertices or plant.radii:
        sentences.append("Uncertain modes are taken at their centres.")
    if _coincide(runs):
        sentences.append("Both signals lie near the border of stability, so their curves may almost coincide.")
    return " ".join(sentences)
