"""The small parts of a setting: its rows, its numbers, and its references to modes."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any

from ...errors import InputError, listed, quoted, warn
from ...model.entries import entry
from .naming import number_of
from .values import Cell, describe, is_empty, is_matrix, shape_of

LONGEST_INTEGER = 18  # digits


def as_cells(value: Any) -> Any:
    """The value with NumPy's 1-D arrays as rows, and its arrays of text as cell arrays."""
    if isinstance(value, dict):
        return {name: as_cells(item) for name, item in value.items()}
    if isinstance(value, Cell):
        return Cell(map(as_cells, value))
    if hasattr(value, "dtype") and value.dtype.kind == "U" and value.ndim == 2:
        return Cell(map(Cell, value.tolist()))
    return value.reshape(1, -1) if len(shape_of(value)) == 1 else value


def rows_of(value: Any) -> list[list[Any]]:
    """The rows of a matrix or cell array. Text stays a `str`, and each number becomes a 1 by 1 matrix."""
    if is_empty(value):
        return []
    if is_matrix(value):
        return [[[[x]] for x in row] for row in value]
    if not isinstance(value, Cell):
        raise InputError(f"it must be a plain matrix or a cell array, not {describe(value)}")
    if all(isinstance(row, Cell) or max(shape_of(row), default=0) > 1 for row in value):
        return [items_of(row) for row in value]
    return [list(value)]


def items_of(value: Any) -> list[Any]:
    """The items of a vector or cell array. Anything else is a single item."""
    if isinstance(value, Cell):
        return list(value)
    if is_matrix(value) and min(shape_of(value)) <= 1:
        return [[[x]] for row in value for x in row]
    return [value]


def single(value: Any) -> Any:
    """The text or number in a scalar, which may be wrapped in a cell."""
    while isinstance(value, Cell) and len(value) == 1:
        value = value[0]
    if is_matrix(value) and shape_of(value) == (1, 1):
        return value[0][0]
    if not isinstance(value, str):
        raise InputError(f"one number or word is expected, not {describe(value)}")
    return value


def integer(value: Any) -> int | None:
    """The whole number that a scalar holds, if it holds one."""
    if shape_of(value) != (1, 1):
        return None
    number = single(value)
    if not isinstance(number, str):
        return int(number.real) if number.imag == 0 and float(number.real).is_integer() else None
    text = number.lower() if number.isalpha() else entry(number)
    if text.removeprefix("-").isdecimal() and len(text) <= LONGEST_INTEGER:
        return int(text)
    return {"true": 1, "false": 0}.get(text)


def label(value: Any) -> str:
    """Text, or a whole number that serves as a name."""
    if (number := integer(value)) is not None:
        return str(number)
    if not isinstance(text := single(value), str):
        raise InputError(f"{quoted(text)} is neither text nor a whole number")
    return text


@dataclass(frozen=True)
class Modes:
    """The names of the modes, for settings that refer to them."""

    names: Sequence[str]
    base: int  # the position of the first

    @cached_property
    def known(self) -> frozenset[str]:
        return frozenset(self.names)

    @cached_property
    def _readings(self) -> list[dict[int, str]]:
        """The mode that each number would mean as a position, and as a name."""
        by_name = {int(name): name for name in self.names if _is_digits(name)}
        return [dict(enumerate(self.names, self.base)), by_name]

    def named(self, references: Iterable[Any]) -> list[str]:
        """Text is a name. The numbers are all positions, or all names; it is an error if both readings fit."""
        references = [self._as_position(reference) for reference in references]
        numbers = {integer(reference) for reference in references if not _is_text(reference)}
        readings = [
            {number: reading[number] for number in numbers if number is not None}
            for reading in self._readings
            if numbers <= reading.keys()
        ]
        if not readings:
            last = self.base + len(self.names) - 1
            raise InputError(f"modes are numbered from {self.base} to {last} in this format")
        if readings[0] != readings[-1]:
            raise InputError(f"the numbers could be names of modes or positions from {self.base}; write names as text")
        self._warn_of_other_numbering(readings[0])
        return [single(x) if _is_text(x) else readings[0][int(label(x))] for x in references]

    def _warn_of_other_numbering(self, reading: Mapping[int, str]) -> None:
        """Beside A1, A2 and A3, the numbers 1 and 2 may well be meant for the first two, whatever the format counts."""
        endings = set(map(number_of, self.names)) if reading else set()
        shifted = sorted(number for number, name in reading.items() if number_of(name) != number)
        if shifted and reading.keys() <= endings:
            meaning = f"{shifted[0]} is mode {listed([reading[shifted[0]]])}"
            message = f"numbers stand for modes by their position from {self.base}, so {meaning}; names leave no doubt"
            warn(message)

    def _as_position(self, reference: Any) -> Any:
        """In an array of text, NumPy turns numbers into text too."""
        is_number = isinstance(reference, str) and _is_digits(reference)
        return [[reference]] if is_number and reference not in self.known else reference


def _is_digits(text: str) -> bool:
    return text.isascii() and text.isdecimal() and len(text) <= LONGEST_INTEGER


def _is_text(value: Any) -> bool:
    return isinstance(value, str) or (isinstance(value, Cell) and len(value) == 1 and isinstance(value[0], str))
