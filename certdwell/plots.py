"""The figures of the report. Each takes a result or a certificate, checks it, and draws on `ax` if one is given.

All but `plot_average` also take a plain system, or anything that `load` takes, with its options.
"""

import os
from collections.abc import Mapping
from typing import Any, Unpack

import numpy as np

from .checker import FORMAT
from .checker.strict import MAX_BYTES
from .commands.audit.signal import first_violation
from .commands.check import Verification, check
from .errors import InputError, missing_extra
from .model.plant import Plant
from .model.system import SwitchedSystem
from .numerics.fixed import Fixed
from .readers import Reading, as_system
from .readers.signal_file import Stay, read_signal
from .results.encoding import Json
from .results.figures.cycles import as_signal
from .results.figures.runs import Promise, promise_of
from .results.figures.subject import Subject

try:
    from matplotlib.axes import Axes

    from .results.figures.automaton import draw_automaton
    from .results.figures.averages import draw_averages
    from .results.figures.eigenvalues import draw_eigenvalues
    from .results.figures.graph import draw_plain_graph, draw_switching_graph
    from .results.figures.trajectories import draw_given_signal, draw_trajectories
except ImportError:
    raise ImportError(str(missing_extra("plotting", "matplotlib", "plot"))) from None

__all__ = ["plot_average", "plot_eigenvalues", "plot_graph", "plot_trajectories"]

MAX_STAYS = 100_000  # of a signal that is given
OPENING_BYTES = 4096  # of a file, in which JSON shows its first brace


def plot_graph(source: Any, ax: Axes | None = None, **reading: Unpack[Reading]) -> Axes:
    """The switching graph with its windows and resets, or the automaton, or a certificate's plain graph.

    A certificate adds its gains and losses, and marks the critical cycle or else the witness.
    """
    subject = _open(source, reading)
    ax = _axes(ax)
    if not isinstance(subject, Subject):
        draw_plain_graph(ax, subject)
    elif subject.plant.constrained:
        draw_automaton(ax, subject)
    else:
        draw_switching_graph(ax, subject)
    return ax


def plot_eigenvalues(source: Any, ax: Axes | None = None, **reading: Unpack[Reading]) -> Axes:
    """Each mode's eigenvalues, in floats, with the unit circle or in continuous time the imaginary axis."""
    subject = _open_system(source, reading)
    ax = _axes(ax)
    draw_eigenvalues(ax, subject)
    return ax


def plot_trajectories(
    source: Any, ax: Axes | None = None, *, start: Any = None, signal: Any = None, **reading: Unpack[Reading]
) -> Axes:
    """An illustration: the state's norm under the witness and under an admissible signal, with the proved envelope.

    Parameters
    ----------
    source : result, certificate or system
    ax : matplotlib axes, optional
    start : vector, optional
        The state at time 0. By default, one that the signal amplifies most.
    signal : sequence or path, optional
        Simulate this signal instead, once: (mode, length) pairs, a mode for each step, or a file as for `audit`.
        If it breaks a rule, the legend says where, and no envelope is drawn.
    **reading
        The options of `load`, for a system.
    """
    subject = _open_system(source, reading)
    plant = subject.plant
    state = None if start is None else _read_start(start, plant.size)
    if signal is None:
        ax = _axes(ax)
        draw_trajectories(ax, subject, state)
        return ax
    stays = _read_stays(signal, plant.system)
    position = {name: mode for mode, name in enumerate(plant.names)}
    given = as_signal((position[name], time) for name, time in stays)
    violation = _violation(plant.system, stays, promise_of(subject) or Promise())
    ax = _axes(ax)
    draw_given_signal(ax, subject, given, state, violation)
    return ax


def plot_average(source: Any, ax: Axes | None = None) -> Axes:
    """The growth of cycles against their mean stay, with the line and the witness that were checked.

    The other cycles are a sample, computed in floats for illustration.
    """
    subject = _open_system(source, {})
    ax = _axes(ax)
    draw_averages(ax, subject)
    return ax


def _axes(ax: Axes | None) -> Axes:
    if ax is not None:
        return ax
    import matplotlib.pyplot as plt

    return plt.subplots(layout="constrained")[1]


def _open_system(source: Any, reading: Reading) -> Subject:
    subject = _open(source, reading)
    if not isinstance(subject, Subject):
        raise InputError("there is nothing to plot: the certificate is about a plain graph")
    return subject


def _open(source: Any, reading: Reading) -> Subject | Json:
    """A certificate about a plain graph gives its document."""
    if getattr(source, "certificate", "") is None and not isinstance(source, Verification):
        if not hasattr(source, "system"):
            raise InputError("there is nothing to plot: the result has no certificate, because nothing was proved")
        source = source.system
    if not _is_certificate(source):
        return Subject(Plant(as_system(source, **reading)))
    if any(value is not None for value in reading.values()):
        raise InputError("the options for reading a problem do not apply to a certificate")
    checked = source if isinstance(source, Verification) else check(source)
    if checked.document is None:
        raise InputError(f"there is nothing to plot: {checked.reason}")
    return Subject.of_certificate(checked.document) if "problem" in checked.document else checked.document


def _is_certificate(source: Any) -> bool:
    if isinstance(source, Mapping):
        return isinstance(source.get("format"), str)
    if isinstance(source, str) and (source == "-" or source.lstrip("\ufeff \t\r\n").startswith("{")):
        return True
    if isinstance(source, str | os.PathLike):
        return _holds_certificate(source)
    return isinstance(source, bytes | bytearray | memoryview) or hasattr(source, "certificate")


def _holds_certificate(path: str | os.PathLike[str]) -> bool:
    """A pipe can be read only once, so it is left to the checker."""
    if not os.path.isfile(path):
        return os.path.exists(path)
    try:
        with open(path, "rb") as file:
            opening = file.read(OPENING_BYTES)
            return b"{" in opening and f'"{FORMAT}"'.encode() in opening + file.read(MAX_BYTES)
    except OSError:
        return False  # and the reader says why


def _read_start(start: Any, size: int) -> Fixed:
    wanted = f"the start must be a vector of {size} real numbers"
    try:
        given = np.asarray(start)
        vector = None if np.iscomplexobj(given) else given.astype(float)
    except (TypeError, ValueError, OverflowError):
        raise InputError(wanted) from None
    if vector is None or vector.size != size or np.squeeze(vector).ndim > 1:
        raise InputError(wanted)
    if not np.isfinite(vector).all() or not vector.any():
        raise InputError("the start must be finite, and not 0")
    return Fixed.from_floats(vector.reshape(size, 1))


def _read_stays(signal: Any, system: SwitchedSystem) -> list[Stay]:
    stays = read_signal(signal, system)
    if len(stays) > MAX_STAYS:
        raise InputError(f"the signal has {len(stays)} stays, past the limit of {MAX_STAYS} for a plot")
    if not any(time for _, time in stays):
        raise InputError("the signal must last some time")
    return stays


def _violation(system: SwitchedSystem, stays: list[Stay], promise: Promise) -> str | None:
    if promise.windows:
        system = as_system(system, stays={**system.stays, **promise.windows})
    violation = first_violation(system, stays, promise.dwell)
    return None if violation is None else str(violation)
