"""The numeric types of Octave's text format: full, sparse, diagonal and permutation matrices, and ranges."""

import functools
import math
import re
import sys
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any, BinaryIO

import numpy as np

from ...errors import InputError, quoted
from . import saved
from .values import Shape

NUMERIC = re.compile(
    r"(?P<layout>sparse )?(?P<single>float )?(?P<entries>bool|complex|u?int\d+)? ?"
    r"(?P<diagonal>diagonal )?(matrix|scalar)?"
)
LONGEST_ENTRY = 200  # bytes, with its position and the space around it
SLACK = 1 << 16  # bytes of blank lines after a value
RANGE_TOLERANCE = 3 * sys.float_info.epsilon  # Octave's own, so that 0:0.1:0.3 has four items


@dataclass(frozen=True)
class Body:
    """The part of the file that holds the numbers of one value."""

    file: BinaryIO
    start: int
    end: int

    def words(self, most: int) -> list[str]:
        if self.end - self.start > most * LONGEST_ENTRY + SLACK:
            raise ValueError
        self.file.seek(self.start)
        return self.file.read(self.end - self.start).decode().replace("−", "-").split()


def numeric_value(name: str, kind: str, shape: Shape, fields: dict[str, str], body: Body) -> Any:
    """None if this is no numeric type."""
    load: Callable[[], Any]
    if kind == "null_matrix":
        return np.zeros((0, 0))
    if kind in ("range", "double_range"):
        return _range(*map(float, _exactly(3, body.words(3))))
    if kind == "permutation matrix":
        shape = (int(fields["size"]),) * 2
        load = functools.partial(_permutation, shape, fields["orient"], body)
    elif match := NUMERIC.fullmatch(kind):
        shape = shape if kind.endswith("matrix") else (1, 1)
        if len(shape) < 2:
            raise ValueError
        load = functools.partial(_matrix, match, shape, fields, body)
    else:
        return None

    def load_or_name_the_damage() -> Any:
        try:
            return load()
        except (KeyError, ValueError, TypeError, OverflowError):
            raise InputError(f"the variable {quoted(name)} is damaged or cut short") from None

    return saved.array(shape, load_or_name_the_damage)


def _exactly(count: int, words: list[str]) -> list[str]:
    if len(words) != count:
        raise ValueError
    return words


def _float(word: str) -> float:
    return float("nan" if word == "NA" else word)


def _numbers(words: list[str], kind: re.Match[str]) -> Any:
    """Octave writes a binary float with enough digits that it is read back as that float."""
    entries = kind["entries"] or ""
    if "int" in entries:
        return np.array(list(map(int, words)), dtype=entries)
    with np.errstate(over="ignore"):
        if entries == "complex":
            pairs = [complex(*map(_float, word.strip("()").split(","))) for word in words]
            return np.array(pairs, dtype=np.complex64 if kind["single"] else complex)
        return np.array(list(map(_float, words)), dtype=np.float32 if kind["single"] else float)


def _matrix(kind: re.Match[str], shape: Shape, fields: dict[str, str], body: Body) -> Any:
    words = body.words(math.prod(shape))
    if kind["layout"]:
        words = _exactly(3 * int(fields["nnz"]), words)
        rows, columns = (np.array(list(map(int, words[k::3]))) - 1 for k in (0, 1))
        return saved.from_triples(shape, rows, columns, _numbers(words[2::3], kind))
    if kind["diagonal"]:
        positions = np.arange(min(shape))
        return saved.from_triples(shape, positions, positions, _numbers(words, kind))
    return _numbers(words, kind).reshape(shape, order="F" if "ndims" in fields else "C")


def _permutation(shape: Shape, orientation: str, body: Body) -> Any:
    """The numbers say which column, or which row, of the identity comes in each place."""
    order = [int(word) - 1 for word in body.words(shape[0])]
    if sorted(order) != list(range(shape[0])) or orientation not in ("c", "r"):
        raise ValueError
    identity = np.eye(shape[0])
    return identity[:, order] if orientation == "c" else identity[order]


def _range(base: float, limit: float, step: float) -> Any:
    steps = (limit - base) / step * (1 + RANGE_TOLERANCE) if step else limit - 1  # with no step, the limit is the count
    count = max(0, math.floor(min(steps, sys.maxsize)) + 1)

    def load() -> Any:
        items = base + step * np.arange(count)
        return (np.clip(items, min(base, limit), max(base, limit)) if step else items).reshape(1, -1)

    return saved.array((1, count), load)
