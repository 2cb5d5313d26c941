"""Which variables are settings. None of them is dropped or taken for a mode, and a misspelt one is an error."""

from collections.abc import Collection
from dataclasses import dataclass
from typing import Any

from ...errors import InputError, quoted
from ..keys import near_miss, normal_key
from .choice import Variables, is_log
from .settings import READERS
from .values import Cell, Unread, is_empty, is_harmless, opened, shape_of

ALIASES = {"adj": "adjacency", "adjacency_matrix": "adjacency", "mode_names": "names", "modenames": "names"}
NEAR_RULES = {"stay": "stays", "reset": "resets", "automata": "automaton", "constraints": "constraint"}


@dataclass(frozen=True)
class Setting:
    name: str  # of its variable
    kind: str  # "names", or one of READERS
    value: Any

    @property
    def key(self) -> str:
        return "edges" if self.kind == "adjacency" else self.kind


def kind_of_setting(name: str, value: Any) -> str | None:
    kind = ALIASES.get(normal_key(name), normal_key(name))
    if kind not in READERS and kind != "names" or value is None:
        return None
    if kind == "time" and not _might_be_text(opened(value)):  # the time axis of a simulation
        return None
    if kind == "constraint" and (is_empty(value) or is_harmless(value)):  # what is handed to a solver
        return None
    return kind


def _might_be_text(value: Any) -> bool:
    if isinstance(value, Cell | dict):
        return any(map(_might_be_text, value.values() if isinstance(value, dict) else value))
    return isinstance(value, str) or (isinstance(value, Unread) and value.may_hold_modes and not value.shape)


def split(variables: Variables, wanted: Collection[str]) -> tuple[list[Setting], Variables]:
    """The settings, and the other variables. A variable that the user names as a mode is one, whatever its name."""
    settings, rest = [], {}
    for name, value in variables.items():
        if name in wanted:
            rest[name] = value
        elif kind := kind_of_setting(name, value):
            settings.append(Setting(name, kind, value))
        elif normal_key(name) == "vertices" or (not wanted and "vertices" in normal_key(name)):
            raise InputError(f"the variable {quoted(name)} belongs to no mode; make it a field, as in A1.vertices")
        elif not wanted and (close := _misspelt(name, value)):
            raise InputError(
                f"the variable {quoted(name)} would be ignored; did you mean {quoted(close)}? "
                "If not, name the modes with --variables"
            )
        else:
            rest[name] = value
    return settings, rest


def _misspelt(name: str, value: Any) -> str | None:
    """The setting that this variable is nearly named after, if its value would suit that setting."""
    close = near_miss(name) or NEAR_RULES.get(normal_key(name))
    if close is None or is_harmless(value) or is_log(value):
        return None
    if close == "time":
        return close if isinstance(value, str) else None
    if close == "constraint":
        return close if isinstance(value, dict) else None
    return close if close == "sample_time" or shape_of(value) != (1, 1) else None
