"""Worst cycles: of a system's switching graph, or of a plain weighted graph."""

import os
from dataclasses import replace
from typing import Any

from ...errors import InputError, at, quoted
from ...model.system import SwitchedSystem
from ...readers import Hints, as_system, options, read_graph_or_system, split_variables
from ...readers.plain_graphs import PlainGraph, from_networkx
from .answer import Cycles
from .plain import plain_cycles

__all__ = ["Cycles", "cycles"]

MAX_TOP = 10_000
DEFAULT_TOP = 5  # for a system


def cycles(
    source: Any,
    *,
    top: int | str | None = None,
    minimum: bool = False,
    mean: bool = False,
    claim: Any = None,
    weight: str = "weight",
    time: str | None = "time",
    precision: int = options.DEFAULT_PRECISION,
    epsilon: Any = None,
    **reading: Any,
) -> Cycles:
    """The maximum cycle ratio, its cycle and a certificate.

    Parameters
    ----------
    source : networkx digraph, path, or anything that `load` takes
        A graph whose arcs have a weight and a time (1 if absent), a DIMACS or DOT file, or a system.
    top : int or "all", optional
        How many cycles to list in order. By default five for a system and one for a graph.
    minimum : bool
        The least ratio instead; for plain graphs only.
    mean : bool
        Divide by the number of arcs instead of their time or loss.
    claim : str or number, optional
        Another tool's value, which gets a `verdict`.
    weight, time : str
        The names of the attributes of a networkx or DOT graph. For a system, `time` is the option of `load`:
        "discrete" or "continuous".
    precision, epsilon
        As for `certify`.
    **reading
        The options of `load`.
    """
    if top not in (None, "all") and (type(top) is not int or not 1 <= top <= MAX_TOP):
        raise InputError(f"top must be a number from 1 to {MAX_TOP}, not {quoted(top)}")
    if hasattr(source, "is_directed"):
        if any(value is not None for value in reading.values()):
            raise InputError("this is a plain graph, to which the options for systems do not apply")
        source = from_networkx(source, weight, time or "time")
    elif not isinstance(source, PlainGraph):
        source = read_subject(source, weight, time=None if time == "time" else time, **reading)
    if isinstance(source, PlainGraph):
        with at(source.origin):
            found = plain_cycles(source, None if top == "all" else int(top or 1), minimum, mean, claim)
        return replace(found, unchecked=("cycles",) if len(found.cycles) > 1 else ())
    if minimum or (mean and claim is not None):
        raise InputError(f"{'the minimum' if minimum else 'a claim about the mean'} applies to plain graphs only")
    return _of_system(source, None if top == "all" else int(top or DEFAULT_TOP), mean, claim, precision, epsilon)


def read_subject(source: Any, weight: str = "weight", **reading: Any) -> PlainGraph | SwitchedSystem:
    """A single file may hold a plain graph. Anything else is a system."""
    if not isinstance(source, str | os.PathLike):
        return as_system(source, **reading)
    variables = split_variables(reading.pop("variables", None))
    is_time_base = str(reading.get("time")).strip().lower() in ("none", "discrete", "continuous")
    arc_time = "time" if is_time_base else reading.pop("time")
    hints = Hints(
        variables, reading.pop("mode_axis", None), reading.pop("encoding", None), arc_weight=weight, arc_time=arc_time
    )
    subject = read_graph_or_system(source, hints, **reading)
    if isinstance(subject, SwitchedSystem) and not is_time_base:
        raise InputError(f"the time of a system is 'discrete' or 'continuous', not {quoted(arc_time)}")
    return subject


def _of_system(
    system: SwitchedSystem, count: int | None, mean: bool, claim: Any, precision: int, epsilon: Any
) -> Cycles:
    # A plain graph needs none of the numerical libraries that these load.
    from ..audit import audit
    from .switching import system_cycles

    found = system_cycles(system, count, mean, precision, epsilon)
    unchecked = ["ratio", "cycle"] if mean and found.cycles else []
    if len(found.cycles) > 1 or unchecked:
        unchecked.append("cycles")
    if found.switches:
        unchecked += ["switches.gain.lower", "switches.loss.upper"]
    found = replace(found, unchecked=tuple(unchecked))
    if claim is None:
        return found
    judged = audit(system, cycle_ratio=claim, precision=precision, epsilon=epsilon)
    return replace(found, verdict=judged.verdict, notes=(*found.notes, str(judged)))
