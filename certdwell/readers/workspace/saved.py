"""What the readers of saved workspaces share: they list every variable, and leave the large ones in the file."""

import functools
import math
import warnings
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from typing import Any

import numpy as np

from ...errors import InputError, InputWarning, printable, quoted
from .values import Cell, Shape, Stored, Unread

SMALL_ARRAY = 256  # entries; a larger array is loaded only if it is needed
SHORT_CONTAINER = 1000  # values; likewise for a longer cell array or structure
EAGER_VALUES = 50_000  # after so many, every nested container waits until it is needed
MOST_VALUES = 500_000  # in the containers of one file
MOST_VARIABLES = 100_000
MOST_DEPTH = 12
MOST_AXES = 32
MOST_CHARACTERS = 4_000_000  # in one array of text

# Classes whose objects hold neither a mode nor the word that `time` takes.
HARMLESS_CLASSES = (
    "function_handle", "function handle", "inline", "datetime", "duration", "calendarDuration", "timeseries",
    "timetable", "tscollection", "sdpvar", "constraint", "lmi", "Simulink.", "matlab.ui.", "matlab.graphics.",
)  # fmt: skip


@contextmanager
def reporting_damage() -> Iterator[None]:
    """The libraries and the unpacking of bytes report a damaged file with a dozen kinds of exception."""
    try:
        yield
    except InputError:
        raise
    except Exception as error:
        raise InputError(f"the file is damaged or cut short ({printable(str(error)[:100])})") from None


def array(shape: Shape, load: Callable[[], Any]) -> Any:
    """A small array at once, and a large one when it is needed."""
    if min(shape, default=0) < 0 or len(shape) > MOST_AXES:
        raise ValueError("an array has an impossible shape")
    if 0 in shape:
        return np.zeros((0, 0))
    return load() if math.prod(shape) <= SMALL_ARRAY else Stored(shape, reporting_damage()(load))


def text(length: int, load: Callable[[], Any]) -> Any:
    if length > MOST_CHARACTERS:
        return Unread(f"the text is past the limit of {MOST_CHARACTERS} characters", may_hold_modes=False)
    return load() if length <= SHORT_CONTAINER else Stored((), reporting_damage()(load))


class Allowance:
    """Bounds the work spent on the cell arrays and structures of one file."""

    def __init__(self, cost_of_value: int = 1) -> None:
        self.cost_of_value = cost_of_value
        self.spent = 0

    def container(self, count: int, depth: int, load: Callable[[], Any]) -> Any:
        """A short container at once, and a long one when it is needed. It holds `count` values."""

        def load_within_limit() -> Any:
            if self.spent + count * self.cost_of_value > MOST_VALUES:
                return Unread(f"the cells and fields are past the limit of {MOST_VALUES // self.cost_of_value} in all")
            self.spent += count * self.cost_of_value
            return load()

        if depth > MOST_DEPTH:
            return Unread(f"it is nested past the limit of {MOST_DEPTH} levels")
        if count > SHORT_CONTAINER or (depth > 0 and self.spent > EAGER_VALUES):
            return Stored((), functools.cache(reporting_damage()(load_within_limit)))
        return load_within_limit()


def variables(pairs: Iterable[tuple[str, Any]]) -> dict[str, Any]:
    """Of two variables with one name the later counts, as it does in MATLAB, Octave and NumPy."""
    found: dict[str, Any] = {}
    for count, (name, value) in enumerate(pairs, 1):
        if count > MOST_VARIABLES:
            raise InputError(f"the file is past the limit of {MOST_VARIABLES} variables")
        if name in found:
            warnings.warn(InputWarning(f"the variable {quoted(name)} is saved twice; the later counts"), stacklevel=2)
        found[name] = value
    return found


def cell_array(shape: Shape, items: list[Any]) -> Cell:
    """From its items in MATLAB's order, column by column."""
    if len(shape) == 2 and min(shape) > 1:
        return Cell(Cell(items[row :: shape[0]]) for row in range(shape[0]))
    return Cell(items)


def structure_array(records: list[dict[str, Any]]) -> Any:
    return records[0] if len(records) == 1 else Cell(records)


def character_array(rows: list[str]) -> Any:
    """One row is a string. Several are padded to one length, and so stand for a list of strings."""
    return "".join(rows) if len(rows) <= 1 else Cell(row.strip(" \0") for row in rows)


def characters(codes: Any, encoding: str = "utf-16-le") -> Any:
    """From a matrix of code units."""
    if codes.ndim != 2:
        return Unread("it is text with more than two dimensions")
    unit = {"utf-8": "u1", "utf-16-le": "<u2", "utf-32-le": "<u4"}[encoding]
    return character_array(
        [row.astype(unit).tobytes().decode(encoding, "replace") for row in codes] if codes.size else []
    )


def from_columns(shape: Shape, rows: Any, starts: Any, entries: Any) -> Any:
    """A dense matrix from compressed sparse columns."""
    starts = np.asarray(starts, dtype=np.int64)
    lengths = np.diff(starts)
    if (
        len(starts) != shape[1] + 1
        or starts[0] != 0
        or (lengths < 0).any()
        or starts[-1] > min(len(rows), len(entries))
    ):
        raise ValueError("a sparse matrix is incomplete")
    columns = np.repeat(np.arange(shape[1]), lengths)
    return from_triples(shape, rows[: len(columns)], columns, entries[: len(columns)])


def from_triples(shape: Shape, rows: Any, columns: Any, entries: Any) -> Any:
    """A dense matrix from its entries and their positions, counted from 0. Entries at one position add up."""
    for positions, length in zip((rows, columns), shape, strict=True):
        if len(positions) != len(entries) or not np.isin(positions, np.arange(length)).all():
            raise ValueError("an entry of a sparse matrix is out of place")
    matrix = np.zeros(shape, dtype=entries.dtype)
    with np.errstate(all="ignore"):
        np.add.at(matrix, (np.asarray(rows, dtype=int), np.asarray(columns, dtype=int)), entries)
    return matrix


def complex_array(real: Any, imaginary: Any) -> Any:
    numbers = real.astype(np.result_type(real.dtype, np.complex64))
    numbers.imag = imaginary
    return numbers


def unread_object(class_name: str) -> Unread:
    return Unread(
        f"it is an object of the class {quoted(class_name)}, which cannot be read; save plain matrices or text",
        may_hold_modes=not class_name.startswith(HARMLESS_CLASSES),
    )
