"""Sampled plants and state-space objects become plain matrices, and set the problem's time base."""

from typing import Any

from ...errors import InputError, at, listed, warn
from ...model.entries import entry
from .values import Sampled, StateSpace

Problem = dict[str, Any]


def with_time_base(modes: dict[str, Any], settings: Problem) -> Problem:
    objects = {name: mode for name, mode in modes.items() if isinstance(mode, StateSpace)}
    matrices = {name: objects[name].matrix if name in objects else mode for name, mode in modes.items()}
    sampled = {name: mode for name, mode in matrices.items() if isinstance(mode, Sampled)}
    continuous = [name for name, mode in objects.items() if mode.continuous]
    discrete = [name for name in modes if name in sampled or (name in objects and not objects[name].continuous)]
    time = str(settings.get("time", "")).strip().lower()
    if continuous and discrete:
        raise InputError(f"mode {listed(continuous[:1])} is in continuous time, but {listed(discrete[:1])} in discrete")
    if continuous and time == "discrete":
        raise InputError(f"mode {listed(continuous[:1])} is a continuous-time system, but time is 'discrete'")
    if discrete and time == "continuous":
        raise InputError(f"mode {listed(discrete[:1])} is in discrete time already, but time is 'continuous'")
    if continuous and not time and "sample_time" not in settings:
        if len(continuous) < len(modes):
            raise InputError("some modes are continuous-time systems and some plain matrices; set time = 'continuous'")
        settings = {**settings, "time": "continuous"}
    if not discrete:
        return {"modes": matrices, **settings}
    return _discrete(matrices, sampled, objects, settings)


def _discrete(
    matrices: dict[str, Any], sampled: dict[str, Sampled], objects: dict[str, StateSpace], settings: Problem
) -> Problem:
    """Modes that are sampled already. A variable `sample_time` may repeat their step, and never samples them again."""
    periods = {entry(mode.period) for mode in objects.values() if mode.period is not None}
    if len(periods) > 1:
        raise InputError("the modes have different sample times, so steps would differ in length")
    steps = {entry(mode.step) for mode in sampled.values()}
    settings = dict(settings)
    if "sample_time" in settings and {entry(settings.pop("sample_time"))} != periods | steps:
        raise InputError("the modes are in discrete time already, with a step that is not the variable sample_time")
    if len(sampled) < len(matrices):
        written_out = {name: _written_out(name, mode) for name, mode in sampled.items()}
        return {"modes": matrices | written_out, "time": "discrete", **settings}
    if str(settings.get("time")).strip().lower() == "discrete":  # true of the modes, but these are their generators
        del settings["time"]
    if len(steps) == 1:
        generators = {name: mode.generator for name, mode in sampled.items()}
        return {"modes": generators, **settings, "sample_time": steps.pop()}
    warn("the modes are sampled at different steps, and each counts as one step of length 1")
    return {"modes": {name: _exponent(mode) for name, mode in sampled.items()}, **settings, "sample_time": "1"}


def _exponent(mode: Sampled) -> list[list[str]]:
    return [[f"({entry(x)})*({entry(mode.step)})" for x in row] for row in mode.generator]


def _written_out(name: str, mode: Sampled) -> Any:
    with at(f"mode {name}"):
        if mode.entries is None:
            raise InputError("it is a sampled plant and others are plain matrices; give all the modes in one way")
    if any("+-" in str(x) for row in mode.entries for x in row):
        warn(f"mode {listed([name])} is a matrix exponential beside plain matrices, so intervals enclose its entries")
    return mode.entries
