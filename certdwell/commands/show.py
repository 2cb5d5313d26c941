"""The system as it was read, to be looked over before anything is proved about it."""

import html
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any, Unpack

from ..model.matrices import Matrix
from ..model.resets import switch_text
from ..model.stays import window_in_words
from ..model.system import SwitchedSystem, switches
from ..readers import Reading, as_system

INDENT = "  "


@dataclass(frozen=True)
class Listing:
    """A system in full, with every entry exact. It prints as text, and `to_json()` is a problem file."""

    system: SwitchedSystem

    def to_json(self) -> dict[str, Any]:
        return self.system.to_json()

    def __str__(self) -> str:
        system = self.system
        sections = [[str(system), _dynamics(system)], *_modes(system), _switching(system), _stays(system)]
        sections += [[f"Reset on {switch_text(switch)}:", *_aligned(rows)] for switch, rows in system.resets.items()]
        return "\n\n".join("\n".join(lines) for lines in sections if lines)

    def _repr_pretty_(self, printer: Any, cycle: bool) -> None:
        printer.text(str(self))

    def _repr_html_(self) -> str:
        return f"<pre>{html.escape(str(self))}</pre>"


def show(system: Any, **reading: Unpack[Reading]) -> Listing:
    """The system as it is read: every matrix, switch and rule. Nothing is proved.

    Parameters
    ----------
    system : SwitchedSystem, path, problem dict or matrices
    **reading
        The options of `load`.
    """
    return Listing(as_system(system, **reading))


def _dynamics(system: SwitchedSystem) -> str:
    if system.time == "continuous":
        return "dx/dt = A x"
    if system.sample_time is None:
        return "x(t+1) = A x(t)"
    return f"x(t+1) = exp(A h) x(t) with h = {system.sample_time}; times count samples"


def _modes(system: SwitchedSystem) -> Iterator[list[str]]:
    polytopes = system.vertices
    for name, rows in system.modes.items():
        if name not in polytopes:
            yield [f"Mode {name}:", *_aligned(rows)]
        for number, vertex in enumerate(polytopes.get(name, ()), 1):
            yield [f"Mode {name}, vertex {number} of {len(polytopes[name])}:", *_aligned(vertex)]


def _aligned(matrix: Matrix) -> list[str]:
    widths = [max(map(len, column)) for column in zip(*matrix, strict=True)]
    return [INDENT + "   ".join(map(str.rjust, row, widths)) for row in matrix]


def _switching(system: SwitchedSystem) -> list[str]:
    if system.constraint is not None:
        return [f"Constraint: {system.constraint}"]
    if system.automaton is not None:
        transitions = (f"{INDENT}{source} --{mode}--> {target}" for source, mode, target in system.automaton)
        return ["Automaton, from any state:", *transitions]
    targets: dict[str, list[str]] = {name: [] for name in system.names}
    for source, target in switches(system):
        targets[source].append(target)
    lines = ["Switches:"]
    for name, following in targets.items():
        lines.append(f"{INDENT}{name} -> {', '.join(following)}" if following else f"{INDENT}{name} is never left")
    return lines


def _stays(system: SwitchedSystem) -> list[str]:
    unit = "" if system.time == "continuous" else ", in steps"
    lines = [f"{INDENT}{name}: {window_in_words(window)}" for name, window in system.stays.items()]
    return [f"Stays{unit}:", *lines] if lines else []
