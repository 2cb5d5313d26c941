"""MATLAB's .mat files of versions 5 to 7, after "MAT-File Format" by MathWorks.

`scipy.io.loadmat` does not serve here. It loads a structure whole, logs and all, trusts the sizes that a file declares,
reads no `string`, and reports damage by warnings, which cannot be caught safely in threads. The tests compare with it.
"""

import functools
import math
import struct
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from itertools import islice
from typing import Any, BinaryIO

import numpy as np

from . import saved
from .mat_bytes import Bytes, Compressed, Plain
from .mat_strings import string_array
from .values import Cell, Shape, Stored, Unread, opened

HEADER, TAG = 128, 8  # bytes
LONGEST_HEADING = 1 << 20  # bytes of an array's dimensions, name or field names
MOST_BYTES = 64 << 20  # of the numbers of one array; the limit on entries is reached first, unless the file is damaged
MOST_PIECES = 4  # of a sparse complex matrix: rows, starts of columns, real parts and imaginary parts

# The types of elements.
MATRIX, COMPRESSED, UTF8, UTF32 = 14, 15, 16, 18
STORAGE = {1: "i1", 2: "u1", 3: "i2", 4: "u2", 5: "i4", 6: "u4", 7: "f4", 9: "f8", 12: "i8", 13: "u8"}
STORAGE |= {UTF8: "u1", 17: "u2", UTF32: "u4"}

# The classes of arrays, and their flags.
CELL, STRUCT, OBJECT, CHAR, SPARSE, FUNCTION, OPAQUE = 1, 2, 3, 4, 5, 16, 17
NUMBERS = {6: "f8", 7: "f4", 8: "i1", 9: "u1", 10: "i2", 11: "u2", 12: "i4", 13: "u4", 14: "i8", 15: "u8"}
COMPLEX, LOGICAL = 0x800, 0x200


@dataclass(frozen=True)
class Element:
    source: Bytes
    order: str  # of the bytes: "<" or ">"
    kind: int
    start: int
    size: int

    def parts(self, skipped: int = 0, padded: bool = True) -> Iterator["Element"]:
        """The elements within this one, after so many bytes."""
        position, end = self.start + skipped, self.start + self.size
        while position < end:
            kind, size = struct.unpack(self.order + "II", self.source.read(position, TAG))
            if kind >> 16:  # a small element keeps its data in the tag
                kind, size, start, position = kind & 0xFFFF, kind >> 16, position + TAG // 2, position + TAG
            else:
                start, position = position + TAG, position + TAG + size + (-size % TAG if padded else 0)
            if start + size > min(position, end):
                raise ValueError("an element ends too soon")
            yield Element(self.source, self.order, kind, start, size)

    def content(self, most: int = LONGEST_HEADING) -> bytes:
        if self.size > most or self.kind not in STORAGE:
            raise ValueError("an element has the wrong size or type")
        return self.source.read(self.start, self.size)

    def numbers(self, most: int = MOST_BYTES) -> Any:
        return np.frombuffer(self.content(most), self.order + STORAGE[self.kind])

    def word(self) -> str:
        return self.content().decode("utf-8", "replace")


def parse(file: BinaryIO) -> dict[str, Any]:
    return saved.variables(Reader(Plain(file)).variables())


class Reader:
    def __init__(self, source: Plain) -> None:
        header = source.read(0, HEADER)
        self.order = "<" if header.endswith(b"IM") else ">"
        self.whole = Element(source, self.order, MATRIX, HEADER, source.size - HEADER)
        self.source = source
        self.objects_at: int = struct.unpack_from(self.order + "Q", header, 116)[0]
        self.allowance = saved.Allowance()
        self.is_in_objects = False

    def variables(self) -> Iterator[tuple[str, Any]]:
        for element in self.whole.parts(padded=False):
            if element.start - TAG == self.objects_at:
                continue
            matrix = self._unpacked(element)
            name, value = self._array(matrix, 0)
            if not isinstance(value, Stored | Unread):
                matrix.source.verify()
            elif isinstance(matrix.source, Compressed):
                matrix.source.rewind()  # frees its buffer
            if name:
                yield name, value

    def _unpacked(self, element: Element) -> Element:
        if element.kind != COMPRESSED:
            return element
        source = Compressed(self.source, element.start, element.size)
        kind, size = struct.unpack(self.order + "II", source.read(0, TAG))
        return Element(source, self.order, kind, TAG, size)

    def _array(self, matrix: Element, depth: int) -> tuple[str, Any]:
        """The name and the value."""
        if matrix.kind != MATRIX:
            raise ValueError("an array is expected")
        if not matrix.size:
            return "", np.zeros((0, 0))
        parts = matrix.parts()
        flags = int(next(parts).numbers(TAG)[0])
        kind = flags & 0xFF
        if kind == OPAQUE:
            return next(parts).word(), self._object(parts, depth)
        shape = tuple(map(int, next(parts).numbers(LONGEST_HEADING)))
        if not 2 <= len(shape) <= saved.MOST_AXES or min(shape) < 0:
            raise ValueError("an array has an impossible shape")
        heading = next(parts)
        name = heading.word()
        used = heading.start + heading.size - matrix.start
        skipped = used + -used % TAG

        load = functools.partial(self._content, matrix, skipped, flags, shape, depth)
        value = self._now_or_later(kind, shape, parts, depth, load)
        if isinstance(value, Stored):
            return name, Stored(value.shape, functools.partial(_load_verified, value, matrix.source))
        return name, value

    def _now_or_later(
        self, kind: int, shape: Shape, parts: Iterator[Element], depth: int, load: Callable[[], Any]
    ) -> Any:
        if kind in NUMBERS or kind == SPARSE:
            return saved.array(shape, load)
        if kind == CHAR:
            return saved.text(math.prod(shape), load) if 0 not in shape else ""
        if kind == CELL:
            return self.allowance.container(math.prod(shape), depth, load)
        if kind == STRUCT:
            return self.allowance.container(math.prod(shape) * max(1, len(_fields(parts))), depth, load)
        if kind in (OBJECT, FUNCTION):
            return saved.unread_object(next(parts).word() if kind == OBJECT else "function_handle")
        return Unread("it is of a class that cannot be read")

    def _content(self, matrix: Element, skipped: int, flags: int, shape: Shape, depth: int) -> Any:
        parts = matrix.parts(skipped)
        kind, count = flags & 0xFF, math.prod(shape)
        if kind == CELL:
            return saved.cell_array(shape, self._items(parts, count, depth))
        if kind == STRUCT:
            fields = _fields(parts)
            items = iter(self._items(parts, count * len(fields), depth))
            return saved.structure_array([{field: next(items) for field in fields} for _ in range(count)])
        pieces = list(islice(parts, MOST_PIECES + 1))
        is_sparse = kind == SPARSE or (flags & LOGICAL and len(pieces) == 3)  # Octave saves sparse flags as uint8
        if len(pieces) != (3 if is_sparse else 1) + bool(flags & COMPLEX):
            raise ValueError("an array has the wrong number of parts")
        if is_sparse:
            return _sparse(iter(pieces), flags, shape)
        if kind == CHAR:
            return _characters(pieces[0], shape)
        return _numbers(iter(pieces), flags, NUMBERS[kind]).reshape(shape, order="F")

    def _items(self, parts: Iterator[Element], count: int, depth: int) -> list[Any]:
        items = [self._array(part, depth + 1)[1] for part in islice(parts, count)]
        if len(items) != count or next(parts, None) is not None:
            raise ValueError("a cell array or structure has the wrong length")
        return items

    def _object(self, parts: Iterator[Element], depth: int) -> Any:
        """An object of a `classdef`: the variable holds a reference to a table at the end of the file."""
        next(parts)  # the name of the system of classes
        class_name = next(parts).word()
        if depth > saved.MOST_DEPTH:
            return saved.unread_object(class_name)
        if class_name == "FileWrapper__":
            return opened(self._array(next(parts), 0)[1]) if self.is_in_objects else saved.unread_object(class_name)
        if class_name == "string" and not self.is_in_objects:
            return string_array(self._array(next(parts), depth + 1)[1], self._objects)
        return saved.unread_object(class_name)

    @functools.cached_property
    def _objects(self) -> list[Any]:
        """The table of objects. It is a small .mat file of its own, saved as an array of bytes."""
        if not HEADER <= self.objects_at < self.source.size:
            return []
        outer = self._unpacked(next(self.whole.parts(self.objects_at - HEADER, padded=False)))
        content = next(islice(outer.parts(), 3, None))  # after the flags, the shape and the name
        self.is_in_objects = True
        table = self._array(next(content.parts(TAG)), 0)[1]
        self.is_in_objects = False
        outer.source.verify()
        objects = table.get("MCOS") if isinstance(table, dict) else None
        return objects if isinstance(objects, Cell) else []


@saved.reporting_damage()
def _load_verified(value: Stored, source: Bytes) -> Any:
    content = value.load()
    source.verify()
    return content


def _fields(parts: Iterator[Element]) -> list[str]:
    width = int(next(parts).numbers(TAG)[0])
    names = next(parts).content()
    fields = [
        names[k : k + width].partition(b"\0")[0].decode("utf-8", "replace") for k in range(0, len(names), width or 1)
    ]
    distinct: dict[str, None] = {}
    for k, field in enumerate(fields, 1):  # old versions of MATLAB cut long names short
        distinct[f"{field}#{k}" if field in distinct else field] = None
    return list(distinct)


def _numbers(parts: Iterator[Element], flags: int, dtype: str) -> Any:
    """Numbers may be stored in a smaller type than their class, such as whole doubles in bytes."""
    stored = next(parts).numbers()
    if stored.dtype.kind == "f" and not np.can_cast(stored.dtype, dtype):
        dtype = stored.dtype.str
    real = stored.astype(dtype)
    return saved.complex_array(real, next(parts).numbers()) if flags & COMPLEX else real


def _sparse(parts: Iterator[Element], flags: int, shape: Shape) -> Any:
    rows, starts = next(parts).numbers(), next(parts).numbers()
    if not flags & LOGICAL:
        return saved.from_columns(shape, rows, starts, _numbers(parts, flags, "f8"))
    part = next(parts)  # MATLAB writes one byte for each entry, but says that they are doubles
    is_mislabelled = STORAGE[part.kind] == "f8" and part.size < np.dtype("f8").itemsize * int(starts[-1])
    entries = np.frombuffer(part.content(MOST_BYTES), "u1") if is_mislabelled else part.numbers()
    return saved.from_columns(shape, rows, starts, entries)


def _characters(part: Element, shape: Shape) -> Any:
    codes = part.numbers()
    if not codes.size:
        return ""
    if part.kind == UTF8 and codes.size != math.prod(shape):  # the shape counts characters, and not bytes
        decoded = codes.tobytes().decode("utf-8", "replace")
        if shape[0] == 1:
            return decoded
        return saved.characters(np.array(list(map(ord, decoded))).reshape(shape, order="F"), "utf-32-le")
    encoding = {UTF8: "utf-8", UTF32: "utf-32-le"}.get(part.kind, "utf-16-le")
    return saved.characters(codes.reshape(shape, order="F"), encoding)
