"""MATLAB's `string`, which double quotes make. It is saved as an object, in a layout that MathWorks does not publish.

So whatever differs from the layout that is known is left unread, and never guessed at.
"""

import math
import struct
from collections.abc import Sequence
from typing import Any

import numpy as np

from ...errors import InputError
from . import saved
from .values import Loader, Unread

REFERENCE_MARK = 0xDD000000
VERSIONS = (2, 3, 4)
OBJECT_RECORD = 24  # bytes: the class, two zeros, the number of its list of properties, and two more numbers
FIRST_VALUE = 2  # the table's first two cells hold its index and nothing
IN_TABLE = 1  # the kind of property whose value is a cell of the table


def string_array(reference: Any, table: Sequence[Any]) -> Any:
    """A `str`, or a Cell of them, from the reference that the variable holds and the file's table of objects."""
    load = Loader()
    try:
        mark, axes, rows, columns, number, _class = map(int, np.ravel(load(reference)))
        if (mark, axes, rows, columns) != (REFERENCE_MARK, 2, 1, 1):
            raise ValueError
        index = np.ravel(load(table[0])).astype("u1").tobytes()
        return _strings(np.ravel(load(table[FIRST_VALUE + _cell_of(number, index)])).astype("<u8"))
    except (InputError, ValueError, TypeError, IndexError, OverflowError, struct.error):
        return Unread("it is a string in a layout that cannot be read; save it in single quotes, or with cellstr")


def _cell_of(number: int, index: bytes) -> int:
    """Where the table keeps the only property of the object with that number."""
    version, _names, _classes_at, lists_at, objects_at = struct.unpack_from("<5I", index)
    list_number = struct.unpack_from("<6I", index, objects_at + OBJECT_RECORD * number)[3]
    if version not in VERSIONS or not list_number:
        raise ValueError
    position = lists_at
    for _ in range(list_number):  # each list is a count and three numbers for each property, padded to 8 bytes
        size = 4 + 12 * struct.unpack_from("<I", index, position)[0]
        position += size + size % 8
    count, _name, kind, cell = struct.unpack_from("<4I", index, position)
    if (count, kind) != (1, IN_TABLE):
        raise ValueError
    return int(cell)


def _strings(words: Any) -> Any:
    """The words are a version, the number of axes, the shape, the length of each string, and then their UTF-16."""
    version, axes = map(int, words[:2])
    if version != 1 or axes > saved.MOST_AXES:
        raise ValueError
    shape = tuple(map(int, words[2 : 2 + axes]))
    count = math.prod(shape)
    lengths = list(map(int, words[2 + axes : 2 + axes + count]))
    units = words[2 + axes + count :].tobytes()
    if len(lengths) != count or 2 * sum(lengths) > len(units):  # a missing string has the largest length
        raise ValueError
    strings, position = [], 0
    for length in lengths:
        strings.append(units[position : position + 2 * length].decode("utf-16-le"))
        position += 2 * length
    return strings[0] if count == 1 else saved.cell_array(shape, strings)
