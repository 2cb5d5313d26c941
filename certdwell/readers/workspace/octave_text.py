"""What Octave's `save` writes unless told otherwise: text with "# name:" and "# type:" headings.

The fields of a structure have the same headings as variables. Only the counts tell them apart, so each type that
holds others is followed, whether or not its value can be used.
"""

import math
import os
import re
import warnings
from collections.abc import Iterator
from typing import Any, BinaryIO

from ...errors import InputError, InputWarning, quoted
from . import saved
from .octave_numbers import Body, numeric_value
from .values import Shape, Unread

NAME, TYPE = b"# name: ", b"# type: "
FIELD = re.compile(r"# (\w+): *(.*?) *")
LONGEST_LINE = 1 << 16  # of a heading
CHUNK = 1 << 14
MOST_DEPTH = 64
HANDLES = ("function handle", "inline function")


def parse(file: BinaryIO) -> dict[str, Any]:
    file.seek(-1, os.SEEK_END)
    if file.read(1) != b"\n":
        warnings.warn(InputWarning("the last line has no end, so its last number may be cut short"), stacklevel=2)
    file.seek(0)
    return saved.variables(Reader(file).variables())


class Reader:
    def __init__(self, file: BinaryIO) -> None:
        self.file = file
        self.values = 0

    def variables(self) -> Iterator[tuple[str, Any]]:
        self._skip_body()
        while self._peek():
            name, value = self._variable(0)
            if name == "<cell-element>":
                raise InputError("the file is damaged: an item stands outside any cell array")
            yield name, value

    def _peek(self) -> bytes:
        position = self.file.tell()
        line = self.file.readline(LONGEST_LINE)
        self.file.seek(position)
        return line

    def _line(self) -> str:
        return self.file.readline(LONGEST_LINE).decode("utf-8", "replace").rstrip("\r\n")

    def _skip_body(self) -> Body:
        """Moves to the next heading, or the end, without keeping what lies between."""
        start = position = self.file.tell()
        window = b"\n"
        while (found := window.find(b"\n" + NAME)) < 0 and (chunk := self.file.read(CHUNK)):
            window = window[-len(NAME) :] + chunk
            position += len(chunk)
        end = position if found < 0 else position - len(window) + found + 1
        self.file.seek(end)
        return Body(self.file, start, end)

    def _fields(self) -> dict[str, str]:
        """The lines such as "# rows: 2" at this place."""
        fields = {}
        while (line := self._peek()).startswith(b"#") and not line.startswith(NAME):
            if match := FIELD.fullmatch(self._line()):
                fields[match[1]] = match[2]
                if match[1] == "elements":  # what follows is text, which may look like anything
                    break
        return fields

    def _shape(self, fields: dict[str, str]) -> Shape:
        if "ndims" in fields:
            shape = tuple(map(int, self._line().split()))
        else:
            shape = int(fields["rows"]), int(fields["columns"])
        if len(shape) != int(fields.get("ndims", 2)) or min(shape) < 0:
            raise ValueError
        return shape

    def _variable(self, depth: int) -> tuple[str, Any]:
        heading, kind = self._line(), self._line()
        if not heading.startswith(NAME.decode()):
            raise ValueError
        name = heading.removeprefix(NAME.decode())
        self.values += 1
        if self.values > saved.MOST_VALUES or depth > MOST_DEPTH:
            raise InputError(f"the file is past the limit of {saved.MOST_VALUES} values or {MOST_DEPTH} levels")
        try:
            if not kind.startswith(TYPE.decode()):
                raise ValueError
            value = self._value(name, kind.removeprefix(TYPE.decode()).removeprefix("global ").strip(), depth)
        except InputError:
            raise
        except (KeyError, IndexError, ValueError, OverflowError):
            if depth:
                raise ValueError from None
            raise InputError(f"the variable {quoted(name)} is damaged or cut short") from None
        return name, value

    def _children(self, count: int, depth: int) -> list[tuple[str, Any]]:
        self._skip_body()
        return [self._variable(depth + 1) for _ in range(count)]

    def _value(self, name: str, kind: str, depth: int) -> Any:
        fields = self._fields()
        if kind.endswith("string"):
            return self._text(fields)
        if kind == "cell":
            shape = self._shape(fields)
            return saved.cell_array(shape, [item for _, item in self._children(math.prod(shape), depth)])
        if kind in ("scalar struct", "struct"):
            return self._structure(kind, fields, depth)
        if kind == "lazy_index":  # what find() returns
            return self._children(1, depth)[0][1]
        if kind in HANDLES or kind in ("class", "object"):
            return self._object(kind, fields, depth)
        shape = self._shape(fields) if {"ndims", "rows"} & fields.keys() else ()
        body = self._skip_body()
        value = numeric_value(name, kind, shape, fields, body)
        self.file.seek(body.end)
        if value is None and "length" in fields:
            raise InputError(f"the variable {quoted(name)} has the unknown type {quoted(kind)}; save it with -v7")
        return Unread(f"it has the type {quoted(kind)}, which cannot be read") if value is None else value

    def _text(self, fields: dict[str, str]) -> Any:
        if "elements" in fields:
            lengths = (int(self._line().removeprefix("# length:")) for _ in range(int(fields["elements"])))
            rows = [self._characters(length) for length in lengths]
            value = saved.character_array(rows)
        else:
            count = math.prod(self._shape(fields))
            value = Unread("it is text with more than two dimensions") if count else ""
            self._characters(count)
        self._skip_body()
        return value

    def _characters(self, length: int) -> str:
        """Whole lines are read, since other line ends or another encoding change the number of bytes."""
        lines, missing = [], length + 1
        while missing > 0:
            line = self.file.readline(CHUNK).replace(b"\r\n", b"\n")
            if not line and missing > 1:
                raise ValueError
            missing -= len(line) or 1
            if length <= saved.MOST_CHARACTERS:
                lines.append(line)
        return b"".join(lines).decode("utf-8", "replace").removesuffix("\n")

    def _structure(self, kind: str, fields: dict[str, str], depth: int) -> Any:
        shape = self._shape(fields) if "ndims" in fields else (1, 1)
        count = int((fields | self._fields())["length"])
        members = dict(self._children(count, depth))
        if len(members) != count:
            raise ValueError
        if kind == "scalar struct" or not members:
            return members
        is_grid = len(shape) == 2 and min(shape) > 1
        if not all(isinstance(cells, list) for cells in members.values()):
            raise ValueError
        columns = [_by_columns(cells) if is_grid else cells for cells in members.values()]
        return saved.structure_array([dict(zip(members, items, strict=True)) for items in zip(*columns, strict=True)])

    def _object(self, kind: str, fields: dict[str, str], depth: int) -> Unread:
        """An object has fields, an anonymous function the variables that it captured, and a subfunction its parents."""
        while (line := self._peek()) and not line.startswith(NAME):
            if match := FIELD.fullmatch(self._line()):
                fields[match[1]] = match[2]
        count = int(fields.get("length", 0)) + int(fields.get("rows", 0)) * int(fields.get("columns", 0))
        self._children(count, depth)
        return saved.unread_object(fields.get("classname", kind))


def _by_columns(rows: list[Any]) -> list[Any]:
    if not all(isinstance(row, list) for row in rows):
        raise ValueError
    return [item for column in zip(*rows, strict=True) for item in column]
