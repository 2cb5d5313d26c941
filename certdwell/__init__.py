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
    from .auditing import Audit, audit
    from .checking import Verification, check
    from .comparison import Comparison, compare
    from .cycling import Cycles, cycles
    from .errors import InputError, InputWarning
    from .pipeline import certify
    from .readers import load
    from .result import Result
    from .system import SwitchedSystem

__version__ = "0.1.0"
__all__ = [
    "Audit",
    "Comparison",
    "Cycles",
    "InputError",
    "InputWarning",
    "Result",
    "SwitchedSystem",
    "Verification",
    "audit",
    "certify",
    "check",
    "compare",
    "cycles",
    "fast",
    "load",
]

_HOMES = {
    "Audit": "auditing",
    "audit": "auditing",
    "Verification": "checking",
    "check": "checking",
    "Comparison": "comparison",
    "compare": "comparison",
    "Cycles": "cycling",
    "cycles": "cycling",
    "InputError": "errors",
    "InputWarning": "errors",
    "certify": "pipeline",
    "load": "readers",
    "Result": "result",
    "SwitchedSystem": "system",
}


def __getattr__(name: str) -> Any:
    if name in _HOMES:
        return getattr(import_module(f".{_HOMES[name]}", __name__), name)
    if name in ("fast", "plots", "testing"):
        return import_module(f".{name}", __name__)
    raise AttributeError(f"module {__name__!r} has no attribute {name!r}")


def __dir__() -> list[str]:
    return [*__all__, "__version__"]
