"""Hypothesis strategies for switched systems, and an assertion that holds a dwell-time function against proofs.

Entries are exact short decimals, and examples shrink toward few modes, low dimension, zeros and few switches.
"""

from collections.abc import Callable, Mapping
from typing import Any

from ..commands.audit import Audit, audit
from ..errors import missing_extra
from ..model.system import SwitchedSystem

try:
    import hypothesis  # noqa: F401
except ImportError:
    raise ImportError(str(missing_extra("certdwell.testing", "hypothesis", "testing"))) from None

from .matrices import PlantedMatrix, stable_matrices
from .problems import switching_graphs, systems, systems_of_any_kind
from .signals import admissible_signals

__all__ = [
    "PlantedMatrix",
    "admissible_signals",
    "assert_dwell_time",
    "stable_matrices",
    "switching_graphs",
    "systems",
    "systems_of_any_kind",
]


def assert_dwell_time(
    function: Callable[[SwitchedSystem], Any],
    system: SwitchedSystem,
    *,
    optimal: bool = False,
    time_limit: float | None = None,
) -> Audit | None:
    """Fail if `function(system)` returns a dwell time that is proved wrong.

    The function may return a number, a mapping by mode, or None or infinity to claim nothing. With `optimal`, a
    number of steps also fails if one step fewer is proved enough. Only a proof fails: an undecided claim passes, and
    the audit is returned so that a test can count those.
    """
    __tracebackhide__ = True
    claimed = function(system)
    if claimed is None or (not isinstance(claimed, Mapping) and claimed == float("inf")):
        return None
    found = audit(system, claimed, time_limit=time_limit)
    if found.verdict == "refuted":
        raise AssertionError(f"{found}\n  for {system!r}")
    if optimal and system.time == "discrete" and not isinstance(claimed, Mapping) and claimed > 1:
        fewer = audit(system, claimed - 1, time_limit=time_limit)
        if fewer.verdict == "confirmed":
            raise AssertionError(f"The dwell time {claimed} is not the least. {fewer}\n  for {system!r}")
    return found
