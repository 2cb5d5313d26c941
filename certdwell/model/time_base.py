"""Whether a system runs in discrete or continuous time, from its options and its state-space objects."""

import math
from collections.abc import Mapping
from typing import Any

from ..checker.expressions import enclose, parse_entry
from ..errors import InputError, at, quoted, suggestion
from . import entries
from .matrices import Matrix, is_state_space
from .stays import Window

SAME_STEP = 1e-5  # the relative tolerance of control.common_timebase
ROUNDING = 1e-9  # a real part this small beside the spectral radius may be zero


def time_base(modes: dict[str, list[Any]], time: Any, sample_time: Any) -> str | None:
    """The time of the switched system, or None if nothing says. State-space objects must agree with the options."""
    if time is not None:
        time = time.strip().lower() if isinstance(time, str) else quoted(time)
        if time not in ("discrete", "continuous"):
            raise InputError(f"time {quoted(time)} is unknown{suggestion(time, ('discrete', 'continuous'))}")
    if sample_time is not None and time == "discrete":
        raise InputError("sample_time samples continuous-time matrices, but time is 'discrete'; leave one out")
    stated = "continuous" if sample_time is not None else time
    named = [(name, vertex) for name, vertices in modes.items() for vertex in vertices]
    objects = [(name, mode) for name, mode in named if is_state_space(mode)]
    base = _common_base(objects, stated)
    if stated is None and base == "continuous" and len(objects) < len(named):
        raise InputError("some modes are continuous-time systems and some plain matrices; give time='continuous'")
    return "discrete" if sample_time is not None else base


def _common_base(objects: list[tuple[str, Any]], base: str | None) -> str | None:
    """As in python-control: dt=None goes with anything, dt=True with any step, and steps must be nearly equal."""
    for name, mode in objects:
        # An unset dt means continuous time in scipy.
        if mode.dt is None and _is_from_control(mode):
            continue
        own = "discrete" if mode.dt else "continuous"
        if base not in (None, own):
            raise InputError(f"mode {name} is a {own}-time system, but the others or the options say {base} time")
        base = own
    if objects and base is None:
        raise InputError(f"mode {objects[0][0]} has no time base (dt=None); give time='discrete' or 'continuous'")
    steps = [mode.dt for _, mode in objects if mode.dt and mode.dt is not True]
    if steps and not math.isclose(min(steps), max(steps), rel_tol=SAME_STEP):
        raise InputError("the modes have different sample times (dt), so steps would differ in length")
    return base


def _is_from_control(mode: Any) -> bool:
    return any(kind.__module__.split(".")[0] == "control" for kind in type(mode).__mro__)


def looks_continuous(modes: Mapping[str, Matrix], windows: Mapping[str, Window]) -> bool:
    """Whether matrices that were given no time base seem meant for dx/dt = A x. An estimate, for a warning only.

    Each mode that may stay for ever must be stable in continuous time. That happens to discrete modes too, so one
    more sign is needed: a mode with no window is unstable in discrete time, or no diagonal entry is positive.
    """
    lasting = {name: rows for name, rows in modes.items() if name not in windows or windows[name][1] is None}
    diagonals = []
    for rows in lasting.values():
        diagonals.append([_roughly(row[k]) for k, row in enumerate(rows)])
        if sum(diagonals[-1]) >= 0:  # most discrete systems end here, before numpy loads
            return False
    if not lasting:
        return False
    try:
        import numpy as np
    except ImportError:  # a certificate can be checked against its problem with the standard library alone
        return False
    spectra = np.linalg.eigvals([[list(map(_roughly, row)) for row in rows] for rows in lasting.values()])
    radii = np.abs(spectra).max(axis=1)
    if (spectra.real.max(axis=1) >= -ROUNDING * radii).any():
        return False
    if any(radius >= 1 for name, radius in zip(lasting, radii, strict=True) if name not in windows):
        return True
    is_scalar = len(diagonals[0]) == 1
    return not windows and not is_scalar and max(map(max, diagonals)) <= 0


def _roughly(entry: str) -> float:
    try:
        return float(entry)
    except ValueError:
        return float(enclose(parse_entry(entry)[0], 0)[0])


def read_sample_time(value: Any, floats: str) -> str:
    with at("sample_time"):
        text = entries.entry(value, floats)
        tree, radius = parse_entry(text)
        if radius or enclose(tree, 0)[0] <= 0:
            raise InputError(f"{quoted(text)} must be positive, with no uncertainty")
    return text
