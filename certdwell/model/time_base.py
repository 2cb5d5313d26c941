"""Whether a system runs in discrete or continuous time, from its options and its state-space objects."""

from typing import Any

from ..checker.expressions import enclose, parse_entry
from ..errors import InputError, at, quoted, suggestion
from . import entries


def is_state_space(mode: Any) -> bool:
    return hasattr(mode, "dt") and type(mode).__module__.split(".")[0] != "pandas"


def time_base(modes: dict[str, list[Any]], time: Any, sample_time: Any) -> str:
    """The time of the switched system. State-space objects must agree with it, and with each other."""
    if time is not None:
        time = time.strip().lower() if isinstance(time, str) else quoted(time)
        if time not in ("discrete", "continuous"):
            raise InputError(f"time {quoted(time)} is unknown{suggestion(time, ('discrete', 'continuous'))}")
    if sample_time is not None and time == "discrete":
        raise InputError("sample_time samples continuous-time matrices, but time is 'discrete'; leave one out")
    base = "continuous" if sample_time is not None else time
    named = [(name, vertex) for name, vertices in modes.items() for vertex in vertices]
    objects = [(name, mode) for name, mode in named if is_state_space(mode)]
    for name, mode in objects:
        # An unset dt means continuous time in scipy, and either in python-control.
        open_ended = mode.dt is None and type(mode).__module__.startswith("control")
        own = base if open_ended else "discrete" if mode.dt else "continuous"
        if own is None:
            raise InputError(f"mode {name} has no time base (dt=None); give time='discrete' or 'continuous'")
        if base not in (None, own):
            raise InputError(f"mode {name} is a {own}-time system, but the others or the options say {base} time")
        base = own
    if time is None and sample_time is None and base == "continuous" and len(objects) < len(named):
        raise InputError("some modes are continuous-time systems and some plain matrices; give time='continuous'")
    if len({mode.dt for _, mode in objects if mode.dt and mode.dt is not True}) > 1:
        raise InputError("the modes have different sample times (dt), so steps would differ in length")
    return "discrete" if sample_time is not None else base or "discrete"


def read_sample_time(value: Any, floats: str) -> str:
    with at("sample_time"):
        text = entries.entry(value, floats)
        tree, radius = parse_entry(text)
        if radius or enclose(tree, 0)[0] <= 0:
            raise InputError(f"{quoted(text)} must be positive, with no uncertainty")
    return text
