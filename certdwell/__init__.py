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
    from .commands.certify import certify
    from .commands.check import Verification, check
    from .commands.compare import Comparison, compare
    from .commands.cycles import Cycles, cycles
    from .errors import InputError, InputWarning
    from .model.system import SwitchedSystem
    from .readers import load
    from .results.answers import Result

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
    "Audit": "commands.audit",
    "audit": "commands.audit",
    "Verification": "commands.check",
    "check": "commands.check",
    "Comparison": "commands.compare",
    "compare": "commands.compare",
    "Cycles": "commands.cycles",
    "cycles": "commands.cycles",
    "InputError": "errors",
    "InputWarning": "errors",
    "certify": "commands.certify",
    "load": "readers",
    "Result": "results.answers",
    "SwitchedSystem": "model.system",
}


def __getattr__(name: str) -> Any:
    if name in _HOMES:
        return getattr(import_module(f".{_HOMES[name]}", __name__), name)
    if name in ("fast", "plots", "testing"):
        return import_module(f".{name}", __name__)
    raise AttributeError(f"module {__name__!r} has no attribute {name!r}")


def __dir__() -> list[str]:
    return [*__all__, "__version__"]
