"""One square matrix of exact entries, from a nested list or any library's array."""

from collections.abc import Iterable, Mapping
from typing import Any

from ..checker.strict import MAX_DIMENSION
from ..errors import InputError, quoted
from . import entries

Matrix = tuple[tuple[str, ...], ...]
MAX_ENTRIES = 2_000_000


def bounded_list(value: Any, most: int, what: str) -> list[Any]:
    if isinstance(value, str | bytes | Mapping) or not isinstance(value, Iterable) or getattr(value, "ndim", 1) == 0:
        raise InputError(f"{what} must be a list, not {quoted(value)}")
    found = [item for item, _ in zip(value, range(most + 1), strict=False)]
    if len(found) > most:
        raise InputError(f"{what} is past the limit of {most} items")
    return found


def is_state_space(mode: Any) -> bool:
    return hasattr(mode, "dt") and type(mode).__module__.split(".")[0] != "pandas"


def is_uncertain(matrix: Matrix) -> bool:
    return any(entries.PLUS_MINUS in x for row in matrix for x in row)


def _rows(mode: Any) -> list[list[Any]]:
    if is_state_space(mode):
        if not hasattr(mode, "A"):
            raise InputError("a transfer function has no state to switch; convert it to state space")
        mode = mode.A
    if max(getattr(mode, "shape", None) or [0]) > MAX_DIMENSION:
        raise InputError(f"the matrix is past the limit of dimension {MAX_DIMENSION}")
    if type(mode).__name__ == "MaskedArray" and mode.mask.any():
        raise InputError("some entries of the array are masked; give them values, as with .filled(0)")
    if hasattr(mode, "toarray"):
        mode = mode.toarray()
    elif type(mode).__module__.startswith(("sympy.", "mpmath.")) and hasattr(mode, "tolist"):
        mode = mode.tolist()
    elif hasattr(mode, "__array__"):
        mode = mode.__array__()
    return [
        bounded_list(row, MAX_DIMENSION, f"row {k}")
        for k, row in enumerate(bounded_list(mode, MAX_DIMENSION, "a matrix"), 1)
    ]


def read_matrix(mode: Any, floats: str = "decimal") -> Matrix:
    rows = _rows(mode)
    if not rows:
        raise InputError("the matrix is empty")
    for k, row in enumerate(rows, 1):
        if len(row) != len(rows[0]):
            raise InputError(f"row {k} has {len(row)} entries, but row 1 has {len(rows[0])}")
    if len(rows) != len(rows[0]):
        raise InputError(f"the matrix is {len(rows)} by {len(rows[0])}, not square")
    for i, row in enumerate(rows):
        for j, value in enumerate(row):
            try:
                row[j] = entries.entry(value, floats)
            except InputError as error:
                raise InputError(f"row {i + 1}, column {j + 1}: {error}") from None
    return tuple(map(tuple, rows))
