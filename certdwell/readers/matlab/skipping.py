"""The variables of a script, and how they suffer from a statement that is not followed."""

import re
from collections.abc import Collection, Iterable
from dataclasses import dataclass, field, replace
from fnmatch import fnmatchcase
from typing import Any

import numpy as np

from ...errors import quoted
from ..scripts.unknown import Unknown
from . import names
from .assignment import given_up
from .effects import Effects, Path
from .expressions import BUILTINS, Scope
from .values import EMPTY, Closure, Map, Structs, holds_a_mode, single

EVERYTHING = {"all", "-all", "-a", "variables", "-variables", "-v", "classes"}
NOTHING = {"functions", "mex", "java", "import", "-functions", "-f"}
LOAD_FORMATS = {"-mat", "-ascii", "-text", "-binary"}


@dataclass
class Frame(Scope):
    """The scope of the script, or of one call of a function."""

    sources: dict[str, frozenset[str]] = field(default_factory=dict)
    replaced: dict[str, int] = field(default_factory=dict)  # the line on which a variable lost a matrix
    shared: dict[str, Unknown] = field(default_factory=dict)  # variables that a function may change at any time

    def bind(self, name: str, value: Any) -> None:
        if name in self.shared:
            self.spoil_maps(value, self.shared[name])
        self.variables[name] = self.shared.get(name, value)

    def current(self, name: str) -> Any:
        """The value into which a part is assigned."""
        if name in self.variables:
            return self.variables[name]
        if self.opened is None:
            return EMPTY
        return replace(self.opened, reason=f"only a part of {name} is assigned, and {self.opened.reason}")

    def origins(self, read: Iterable[str]) -> frozenset[str]:
        """The variables among these names, and all that they were computed from."""
        used = [name for name in read if name in self.variables]
        return frozenset(used).union(*(self.sources.get(name, ()) for name in used))

    def note_sources(self, written: Iterable[str], read: Iterable[str]) -> None:
        sources = self.origins(read)
        self.program.meter.keep_books(len(sources) // 2, self.line)
        self.sources |= dict.fromkeys(written, sources)

    def skip(self, effects: Effects, reason: str) -> None:
        """Makes unknown all that the statement may change. `reason` has a place for the name of the variable."""
        self.program.meter.keep_books(len(effects.reads) + len(effects.writes), self.line)
        written = {path[0] for path in effects.writes}
        self.note_sources(written, [*effects.reads, *written])
        self.pass_on_maps(effects)
        for path, line in effects.writes.items():
            unknown = Unknown(reason.replace("{}", ".".join(path)), line, numeric=path not in effects.may_be_text)
            self.bind(path[0], self._spoiled(self.current(path[0]), path[1:], unknown, path in effects.replaced))
        self.side_effects(effects, certain=False)

    def _spoiled(self, old: Any, fields: Path, cause: Unknown, replaced: bool) -> Any:
        if fields and isinstance(old, Structs) and old.items.size == 1:
            record = old.items.flat[0]
            return Structs(
                single(record | {fields[0]: self._spoiled(record.get(fields[0]), fields[1:], cause, replaced)})
            )
        if isinstance(old, Unknown) and not replaced:
            return old
        was_numeric = isinstance(old, np.ndarray) or (isinstance(old, Unknown) and old.numeric)
        unknown = replace(given_up(self, old, cause), numeric=cause.numeric and was_numeric)
        return replace(unknown, shape=_square_shape(old)) if replaced else unknown

    def pass_on_maps(self, effects: Effects) -> None:
        """A map that goes to code that is not followed may be changed there, or later through a copy."""
        if not self.program.has_maps:
            return
        if not effects.writes and not effects.has_fields and all(map(self._is_harmless, effects.reads)):
            return
        for name, line in effects.reads.items():
            value = self.variables.get(name)
            if name in effects.passed or not isinstance(value, Map):
                self.spoil_maps(value, Unknown(f"the map in {name} may be changed here", line))

    def _is_harmless(self, name: str) -> bool:
        if name in self.variables:
            return not isinstance(self.variables[name], Closure | Unknown)
        return name not in self.program.functions and (name in names.HARMLESS or name in BUILTINS)

    def side_effects(self, effects: Effects, certain: bool) -> None:
        """What a statement does beside assigning to the variables that it names."""
        for name, line in effects.suspects.items():
            if name in self.variables and not isinstance(self.variables[name], Unknown):
                self.bind(name, given_up(self, self.variables[name], Unknown(f"{name} may be changed here", line)))
        for name, words, line in effects.commands:
            if self.is_matlabs(name) and name == "load":
                self._load(words, line)
            elif self.is_matlabs(name):
                self._clear(name, words, line, certain)
        for name, line in effects.reads.items():
            if name in names.ASSIGNING_ANYTHING and self.is_matlabs(name):
                self._open(f"{name} may assign to any variable, and is never run", line)
        for name, line in effects.alone.items():
            is_known = name in names.HARMLESS or name in names.ASSIGNING_ANYTHING or name in BUILTINS
            if self.is_matlabs(name) and not is_known:
                self._open(f"{quoted(name)} may be another script, which could assign to any variable", line)

    def is_matlabs(self, name: str) -> bool:
        return name not in self.variables and name not in self.program.functions

    def _spoil(self, variables: Collection[str], cause: Unknown) -> None:
        self.program.meter.keep_books(len(variables), self.line)
        for name in list(variables):
            self.spoil_maps(self.variables.get(name), cause)
            self.variables[name] = replace(cause, shape=_square_shape(self.variables.get(name)))

    def _open(self, reason: str, line: int) -> None:
        self.opened = Unknown(reason, line or self.line)
        self._spoil(self.variables, self.opened)

    def _load(self, words: list[str] | None, line: int) -> None:
        listed = [word for word in words or () if word not in LOAD_FORMATS][1:]
        if listed and all(word.isidentifier() for word in listed):
            self._spoil(listed, Unknown("it is loaded from another file, which is not opened", line))
        else:
            self._open("load may assign to any variable, and its file is not opened", line)

    def _clear(self, command: str, words: list[str] | None, line: int, certain: bool) -> None:
        self.program.meter.keep_books(len(self.variables) * len(words or "*"), line)
        cleared = _cleared(command, words, self.variables)
        if cleared is None or not certain:
            doubted = self.variables if cleared is None else cleared
            self._spoil(doubted, Unknown("it may be cleared here, which is not worked out", line))
            return
        for name in cleared:
            if holds_a_mode(self.variables.pop(name)):  # as between two examples
                self.replaced[name] = line
        if not self.variables and (not words or words[0] in EVERYTHING):
            self.opened = None


def _square_shape(old: Any) -> tuple[int, ...] | None:
    """What looked like a mode still does once it is unknown, so that it is not passed over."""
    shape = getattr(old, "shape", None)
    return shape if shape and len(shape) > 1 and shape[0] == shape[1] > 1 else None


def _cleared(command: str, words: list[str] | None, variables: Collection[str]) -> list[str] | None:
    """The variables that `clear` or `clearvars` removes, or None if that is in doubt."""
    if words is None:
        return None
    if not words or (command == "clear" and words[0] in EVERYTHING and len(words) == 1):
        return list(variables)
    if command == "clear" and words[0] in NOTHING:
        return []
    cut = words.index("-except") if command == "clearvars" and "-except" in words else len(words)
    removed, kept = words[:cut] or ["*"], words[cut + 1 :]
    if not all(re.fullmatch(r"[\w*]+", word) for word in removed + kept) or "global" in words:
        return None
    return [name for name in variables if _matches(name, removed) and not _matches(name, kept)]


def _matches(name: str, patterns: list[str]) -> bool:
    return any(fnmatchcase(name, pattern) for pattern in patterns)
