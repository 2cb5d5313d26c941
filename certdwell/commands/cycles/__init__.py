"""Worst cycles: of a system's switching graph, or of a plain weighted graph."""

import os
from dataclasses import replace
from typing import Any

from ...errors import InputError, at, quoted
from ...readers import as_system, options, read_graph_or_system
from ...readers import plain_graphs as dimacs
from .answer import Cycles
from .plain import plain_cycles

__all__ = ["Cycles", "cycles"]

MAX_TOP = 10_000


def cycles(
    source: Any,
    *,
    top: int | str | None = None,
    minimum: bool = False,
    mean: bool = False,
    claim: Any = None,
    weight: str = "weight",
    time: str = "time",
    precision: int = options.DEFAULT_PRECISION,
    epsilon: Any = None,
) -> Cycles:
    """The maximum cycle ratio, its cycle and a certificate.

    Parameters
    ----------
    source : SwitchedSystem, networkx digraph, path or dict
        A system, a graph whose arcs have a weight and a time (1 if absent), or a DIMACS or problem file.
    top : int or "all", optional
        How many cycles to list in order. By default five for a system and one for a graph.
    minimum : bool
        The least ratio instead; for plain graphs only.
    mean : bool
        Divide by the number of arcs instead of their time or loss.
    claim : str or number, optional
        Another tool's value, which gets a `verdict`.
    weight, time : str
        The names of a networkx graph's attributes.
    precision, epsilon
        As for `certify`.
    """
    if top not in (None, "all") and (type(top) is not int or not 1 <= top <= MAX_TOP):
        raise InputError(f"top must be a number from 1 to {MAX_TOP}, not {quoted(top)}")
    if isinstance(source, str | os.PathLike):
        source = read_graph_or_system(source)
    elif hasattr(source, "is_directed"):
        source = dimacs.from_networkx(source, weight, time)
    if isinstance(source, dimacs.PlainGraph):
        with at(source.origin):
            return plain_cycles(source, None if top == "all" else int(top or 1), minimum, mean, claim)
    if minimum or (mean and claim is not None):
        raise InputError(f"{'the minimum' if minimum else 'a claim about the mean'} applies to plain graphs only")
    from ..audit import audit
    from .switching import system_cycles

    system = as_system(source)
    found = system_cycles(system, None if top == "all" else int(top or 5), mean, precision, epsilon)
    if claim is None:
        return found
    verdict = audit(system, cycle_ratio=claim, precision=precision, epsilon=epsilon)
    return replace(found, verdict=verdict.verdict, notes=(*found.notes, str(verdict)))
