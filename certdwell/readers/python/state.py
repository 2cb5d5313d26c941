"""The variables of a script as it is followed, and following code of which it is not known whether it runs.

Such code is followed *in doubt*: every branch is taken, nothing is computed, every name that is bound becomes unknown,
and every object that is changed is spoiled. That is repeated until nothing new is learnt.
"""

import builtins
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import replace
from typing import Any

import numpy as np

from ...errors import InputError, quoted
from ..scripts.limits import Meter
from ..scripts.unknown import Unknown
from . import algebra_functions, builtin_functions, control_functions, names, numpy_functions
from .heap import Heap
from .library import CONSTANTS, Library
from .values import CLOCK, Frame, Imported, Once, Opaque, holds_a_mode, square_shape

LIBRARY = Library(
    builtin_functions.LIBRARY | algebra_functions.LIBRARY | numpy_functions.LIBRARY | control_functions.LIBRARY
)
BUILTINS = {*vars(builtins), "exit", "quit", "display"}


def _is_no_text(value: Any) -> bool:
    return value.cause.numeric if isinstance(value, Opaque) else not isinstance(value, str | Imported)


class State:
    def __init__(self) -> None:
        self.meter = Meter()
        self.heap = Heap(self.meter)
        self.module = self.frame = Frame(is_top=True)
        self.doubt: Unknown | None = None  # why the code at hand is followed in doubt
        self.starred: list[str] = []  # the modules of `from ... import *`, the latest first
        self.sources: dict[str, frozenset[str]] = {}
        self.read: set[str] = set()  # the variables that the statement at hand has used
        self.replaced: dict[str, int] = {}  # the line on which a variable lost a matrix
        self.remarks: list[str] = []

    def unknown(self, cause: Unknown, same: frozenset[Any] = frozenset()) -> Opaque:
        return Opaque(cause.on(self.heap.line), same)

    def settled(self, value: Any) -> Any:
        """An iterator that is kept may be used up anywhere."""
        if not isinstance(value, Once):
            return value
        return self.unknown(Unknown("an iterator is followed only where it is made"), self.heap.parts(value))

    def look_up(self, name: str) -> Any:
        frame: Frame | None = self.frame.homes.get(name, self.frame)
        while frame is not None:
            if name in frame.variables:
                if frame.is_top:
                    self.read.add(name)
                return frame.variables[name]
            frame = frame.parent
        for module in self.starred:
            if (
                (path := f"{module.replace('pylab', 'numpy')}.{name}") in LIBRARY
                or path in CONSTANTS
                or path in names.CHANGING
            ):
                return self.imported(path)
        if name in ("np", "numpy"):  # a snippet may leave out the import
            return Imported("numpy")
        if name == "__name__":
            return "__main__"
        if name in BUILTINS or f"builtins.{name}" in names.REFLECTIVE:
            return self.imported(f"builtins.{name}")
        if self.starred:
            foreign = [module for module in self.starred if module.partition(".")[0] not in names.TRUSTED]
            from_numpy = ["numpy"] if {"numpy", "pylab"} & set(self.starred) and name in vars(np) else []
            return self.imported(f"{(foreign or from_numpy or self.starred)[0]}.{name}")
        return self.unknown(Unknown(f"{quoted(name)} is not assigned before it is used"))

    def imported(self, path: str) -> Any:
        if path in names.REFLECTIVE:
            name = path.removeprefix("builtins.")
            raise InputError(f"line {self.heap.line}: {name} may change any variable, and is never run")
        return CONSTANTS.get(path, Imported(path))

    def bind(self, name: str, value: Any) -> None:
        frame, value = self.frame.homes.get(name, self.frame), self.settled(value)
        old = frame.variables.get(name)
        if self.doubt:
            same = self.heap.widened(self.heap.identities(old), self.heap.identities(value), frame.born)
            if name not in frame.variables or not isinstance(old, Opaque):
                self.heap.oldest_news = min(self.heap.oldest_news, frame.born)
            numeric = _is_no_text(old) and _is_no_text(value)
            value = self.unknown(replace(self.doubt, numeric=numeric, shape=square_shape(old)), same)
        frame.variables[name] = value
        if frame.is_top:
            self.note_sources(name)
            if name not in self.sources[name] and old is not value and holds_a_mode(old):
                self.replaced[name] = self.heap.line

    def note_sources(self, name: str) -> None:
        sources = frozenset(self.read).union(*(self.sources.get(used, ()) for used in self.read))
        self.meter.keep_books(len(sources) // 2, self.heap.line)
        self.sources[name] = sources | self.sources.get(name, frozenset()) if self.doubt else sources

    @contextmanager
    def inside(self, frame: Frame) -> Iterator[None]:
        outer, line = self.frame, self.heap.line
        self.frame = frame
        try:
            yield
        finally:
            self.frame, self.heap.line = outer, line

    def in_doubt(self, reason: str, action: Callable[[], object]) -> None:
        frame, outer = self.frame, self.doubt
        if frame.in_doubt:  # what is around it is repeated already
            action()
            return
        self.doubt, frame.in_doubt = outer or Unknown(reason), True
        start, oldest, line = next(CLOCK), self.heap.oldest_news, self.heap.line
        while True:
            self.heap.oldest_news = start
            action()
            oldest = min(oldest, self.heap.oldest_news)
            if self.heap.oldest_news >= start:
                break
        self.doubt, frame.in_doubt = outer, False
        self.heap.oldest_news, self.heap.line = oldest, line
