"""What a variable may hold.

A matrix is a 2-D numpy array, or a plain list of rows whose entries are numbers or exact text. A scalar is a 1 by 1
matrix, text is a `str`, a structure is a `dict` in the order of its fields, and a stack is a 3-D numpy array or a
`Cell` of its pages. The classes here are the other values.
"""

from collections.abc import Callable, Collection, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

from ...errors import InputError

Shape = tuple[int, ...]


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
    """An array of numbers that stays in its file unless it is needed."""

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


def shape_of(value: Any) -> Shape:
    """The shape of an array, or of the matrix that a value stands for. Empty for anything else."""
    if isinstance(value, StateSpace):
        return shape_of(value.matrix)
    if isinstance(value, Sampled):
        return shape_of(value.generator)
    if type(value) is list:
        return len(value), max(map(len, value), default=0)
    return tuple(getattr(value, "shape", None) or ())
