"""MATLAB's .mat files of version 4: for each variable five integers, a name and the numbers, column by column."""

import functools
import math
import struct
from collections.abc import Iterator
from typing import Any, BinaryIO

import numpy as np

from . import saved
from .mat_bytes import Plain
from .values import Shape

HEADER = 20  # bytes
LONGEST_NAME = 1000
STORAGE = ("f8", "f4", "i4", "i2", "u2", "u1")
FULL, TEXT, SPARSE = 0, 1, 2
BIG_ENDIAN = 1000  # is added to the type


def parse(file: BinaryIO) -> dict[str, Any]:
    return saved.variables(_variables(Plain(file)))


def _variables(source: Plain) -> Iterator[tuple[str, Any]]:
    position = 0
    while position < source.size:
        header = source.read(position, HEADER)
        order = "<" if int.from_bytes(header[:4], "little") < BIG_ENDIAN else ">"
        code, rows, columns, is_complex, name_size = struct.unpack(order + "5I", header)
        storage, kind = divmod(code - (BIG_ENDIAN if order == ">" else 0), 10)
        if storage not in range(len(STORAGE)) or kind > SPARSE or is_complex > 1 or name_size > LONGEST_NAME:
            raise ValueError("a variable is expected")
        name = source.read(position + HEADER, name_size).rstrip(b"\0").decode("latin-1")
        dtype, start = np.dtype(order + STORAGE[storage]), position + HEADER + name_size
        position = start + rows * columns * dtype.itemsize * (1 + is_complex)
        if position > source.size:
            raise ValueError("it ends too soon")
        yield name, _value(source, start, dtype, (rows, columns), kind, bool(is_complex))


def _value(source: Plain, start: int, dtype: Any, shape: Shape, kind: int, is_complex: bool) -> Any:
    count = math.prod(shape)

    def numbers(first: int, how_many: int) -> Any:
        return np.frombuffer(source.read(start + first * dtype.itemsize, how_many * dtype.itemsize), dtype)

    def full() -> Any:
        entries = saved.complex_array(numbers(0, count), numbers(count, count)) if is_complex else numbers(0, count)
        return entries.reshape(shape, order="F")

    def text() -> Any:
        codes = full()
        if not np.isin(codes, np.arange(1 << 16)).all():
            raise ValueError("text is expected")
        return saved.characters(codes)

    def sparse(size: Shape) -> Any:
        rows, columns, *parts = full()[:-1].T
        return saved.from_triples(
            size, rows - 1, columns - 1, parts[0] if len(parts) == 1 else saved.complex_array(*parts)
        )

    if kind == FULL:
        return saved.array(shape, full)
    if kind == TEXT:
        return saved.text(count, text) if count else ""
    size = int(numbers(shape[0] - 1, 1)[0]), int(numbers(2 * shape[0] - 1, 1)[0])  # the last row of the triples
    return saved.array(size, functools.partial(sparse, size))
