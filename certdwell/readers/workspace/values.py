"""What a variable may hold.

A matrix is a 2-D numpy array, or a plain list of rows whose entries are numbers or exact text. A scalar is a 1 by 1
matrix, text is a `str`, a structure is a `dict` in the order of its fields, and a stack is a 3-D numpy array or a
`Cell` of its pages. The classes here are the other values.
"""

import math
from collections.abc import Callable, Collection, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

from ...errors import InputError
from ...model.matrices import MAX_ENTRIES

Shape = tuple[int, ...]
MAX_LOADED = 2 * MAX_ENTRIES  # the modes, and as much again for the settings


class Cell(list[Any]):
    """A cell array, a list or a structure array. With several rows and several columns, it is a Cell of its rows."""


@dataclass(frozen=True)
class Unread:
    """A value that could not be read. That is an error only if it might be a mode or a setting."""

    reason: str  # a clause, such as "it is computed by dlqr, which is not run"
    place: str | None = None  # such as "line 12"
    shape: Shape | None = None  # where it is known
    may_hold_modes: bool = True  # false for what surely holds none, such as a function handle or a solver's unknown

    def error(self) -> InputError:
        return InputError(f"{self.place}: {self.reason}" if self.place else self.reason)


@dataclass(frozen=True)
class Stored:
    """A value that stays in its file unless it is needed: an array, or with no shape a long cell array or structure."""

    shape: Shape
    load: Callable[[], Any]


@dataclass(frozen=True)
class Sampled:
    """The matrix exp(generator * step). As a mode, it sets the problem's sample time."""

    generator: Any  # a matrix
    step: Any  # one entry: a number or exact text
    entries: Any = None  # a matrix that equals or encloses it, for modes that share no step


@dataclass(frozen=True)
class StateSpace:
    """A state-space object. As a mode, it sets the problem's time base."""

    matrix: Any  # its A: a matrix, or a Sampled or an Unread one
    continuous: bool
    period: Any = None  # of a discrete-time object: one entry, or None where it is unspecified


@dataclass(frozen=True)
class History:
    """What a script knows of its variables beyond their values. Each mapping is by the variable's name."""

    sources: Mapping[str, Collection[str]] = field(default_factory=dict)  # all that it was computed from, at any remove
    remarks: Mapping[str, Sequence[str]] = field(default_factory=dict)  # warnings, given only if it is used
    outputs: Sequence[str] = ()  # what a function file returns
    continuous_use: str | None = None  # a sign that the script works in continuous time, with its line
    has_time_option: bool = False  # the user has settled the time base, so that no sign of it matters


def shape_of(value: Any) -> Shape:
    """The shape of an array, or of the matrix that a value stands for. Empty for anything else."""
    if isinstance(value, StateSpace):
        return shape_of(value.matrix)
    if isinstance(value, Sampled):
        return shape_of(value.generator)
    if type(value) is list:
        return len(value), max(map(len, value), default=0)
    return tuple(getattr(value, "shape", None) or ())


def is_matrix(value: Any) -> bool:
    """Whether this is a plain matrix in memory, and not something that stands for one."""
    return len(shape_of(value)) == 2 and not isinstance(value, Unread | Stored | Sampled | StateSpace)


def is_empty(value: Any) -> bool:
    return 0 in shape_of(value) or value is None or (isinstance(value, Cell | dict | str) and not value)


def is_harmless(value: Any) -> bool:
    return isinstance(value, Unread) and not value.may_hold_modes


def is_polytope(value: Any) -> bool:
    """Whether this is a structure that gives a mode by its vertices."""
    return isinstance(value, dict) and any(str(field).lower() == "vertices" for field in value)


def opened(value: Any) -> Any:
    """The value itself, or the content of a long cell array or structure that was left in its file."""
    return value.load() if isinstance(value, Stored) and not value.shape else value


class Loader:
    """Takes the values that a problem needs out of their file, within one limit for them all."""

    def __init__(self) -> None:
        self.room = MAX_LOADED

    def __call__(self, value: Any) -> Any:
        """The value with all its parts in memory. Raises the error of any part that could not be read."""
        value = opened(value)
        if isinstance(value, Unread):
            raise value.error()
        if isinstance(value, Stored):
            entries = math.prod(value.shape)
            self.room -= entries
            if entries > MAX_ENTRIES or self.room < 0:
                raise InputError(
                    f"an array of shape {shape_text(value.shape)} is past the limit of {MAX_ENTRIES} entries"
                )
            return self(value.load())
        if isinstance(value, Cell):
            return Cell(map(self, value))
        if isinstance(value, dict):
            return {name: self(item) for name, item in value.items()}
        return value


def shape_text(shape: Shape) -> str:
    return "x".join(map(str, shape))


def describe(value: Any) -> str:
    """A word or two for an error that lists variables."""
    if shape := shape_of(value):
        return shape_text(shape)
    words = {Cell: "cell", Stored: "cell", dict: "structure", Unread: "unreadable"}
    return words.get(type(value), "text" if isinstance(value, str) else "no matrix")
