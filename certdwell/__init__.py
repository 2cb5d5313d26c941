"""Proved dwell times for switched linear systems.

Whatever a result calls proved, the checker has accepted in the very bytes of its certificate. Names are loaded on
first use, so that importing the package and checking a certificate need the standard library alone.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from . import fast
    from . import plots as plots
    from . import testing as testing
    from .commands.audit import Audit, audit
    from .commands.batch import Batch, batch
    from .commands.certify import certify
    from .commands.check import Verification, check
    from .commands.compare import Comparison, compare
    from .commands.cycles import Cycles, cycles
    from .commands.longest import Longest, longest
    from .commands.rate import Rate, rate
    from .commands.report import Report, report
    from .commands.show import Listing, show
    from .errors import InputError, InputWarning
    from .model.system import SwitchedSystem
    from .readers import load
    from .results.answers import Result
    from .results.witness import Witness

__version__ = "0.1.0"
__all__ = [
    "Audit",
    "Batch",
    "Comparison",
    "Cycles",
    "InputError",
    "InputWarning",
    "Listing",
    "Longest",
    "Rate",
    "Report",
    "Result",
    "SwitchedSystem",
    "Verification",
    "Witness",
    "audit",
    "batch",
    "certify",
    "check",
    "compare",
    "cycles",
    "fast",
    "load",
    "longest",
    "rate",
    "report",
    "show",
]

_HOMES = {
    "commands.audit": ("Audit", "audit"),
    "commands.batch": ("Batch", "batch"),
    "commands.certify": ("certify",),
    "commands.check": ("Verification", "check"),
    "commands.compare": ("Comparison", "compare"),
    "commands.cycles": ("Cycles", "cycles"),
    "commands.longest": ("Longest", "longest"),
    "commands.rate": ("Rate", "rate"),
    "commands.report": ("Report", "report"),
    "commands.show": ("Listing", "show"),
    "errors": ("InputError", "InputWarning"),
    "model.system": ("SwitchedSystem",),
    "readers": ("load",),
    "results.answers": ("Result",),
    "results.witness": ("Witness",),
}


def __getattr__(name: str) -> Any:
    for module, names in _HOMES.items():
        if name in names:
            return getattr(import_module(f".{module}", __name__), name)
    if name in ("fast", "plots", "testing"):
        return import_module(f".{name}", __name__)
    raise AttributeError(f"module {__name__!r} has no attribute {name!r}")


def __dir__() -> list[str]:
    return [*__all__, "__version__"]
