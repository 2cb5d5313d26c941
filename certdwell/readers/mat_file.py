"""MATLAB's binary .mat files, up to version 7, through scipy.

scipy trusts the sizes that a file declares, so each variable is unpacked within a limit and its structure is
checked first. Variables that cannot hold modes (objects, very large arrays) are left out.
"""

import io
import math
import struct
import warnings
import zlib
from typing import Any

import numpy as np
import scipy.io

from ..errors import InputError, printable
from ..model.system import MAX_ENTRIES
from .variables import Cell

MATRIX, COMPRESSED = 14, 15
DATA_TYPES = {1, 2, 3, 4, 5, 6, 7, 9, 12, 13, 16, 17, 18}
CELL, STRUCT, CHAR, SPARSE, LAST_NUMERIC = 1, 2, 4, 5, 15
MAX_UNPACKED = 16 * MAX_ENTRIES


def parse(data: bytes) -> dict[str, Any]:
    try:
        skipped: list[str] = []
        if data[126:128] in (b"IM", b"MI"):
            data = _screened(data, "<" if data[126:128] == b"IM" else ">", skipped)
        elif any(math.prod(shape) > MAX_ENTRIES for _, shape, _ in scipy.io.whosmat(io.BytesIO(data))):
            raise ValueError("an array is too large")
        with warnings.catch_warnings(action="error"):
            loaded = scipy.io.loadmat(io.BytesIO(data))
        return {
            **{name: _value(x) for name, x in loaded.items() if not name.startswith("__")},
            **dict.fromkeys(skipped),
        }
    except Exception as error:  # scipy reports damage with a dozen kinds of exception
        raise InputError(f"this is not a .mat file, or it is damaged ({printable(str(error)[:100])})") from None


def _elements(data: memoryview, order: str, padded: bool = True) -> list[tuple[int, memoryview]]:
    found, start = [], 0
    while start < len(data):
        kind, size = struct.unpack_from(order + "II", data, start)
        if kind >> 16:  # a small element keeps its data in the tag
            kind, size, first, end = kind & 0xFFFF, kind >> 16, start + 4, start + 8
        else:
            first, end = start + 8, start + 8 + size + (-size % 8 if padded else 0)
        if first + size > min(end, len(data)):
            raise ValueError("it is cut short")
        found.append((kind, data[first : first + size]))
        start = end
    return found


def _screened(data: bytes, order: str, skipped: list[str]) -> bytes:
    kept, room = [data[:116] + bytes(8) + data[124:128]], 2 * MAX_UNPACKED
    for kind, body in _elements(memoryview(data)[128:], order, padded=False):
        if kind == COMPRESSED:
            inflater = zlib.decompressobj()
            unpacked = inflater.decompress(body, max(1024, min(room, MAX_UNPACKED)))
            room -= len(unpacked)
            if not inflater.eof:
                if not inflater.unconsumed_tail:
                    raise ValueError("it is cut short")
                skipped.append(f"(a variable past the limit of {MAX_ENTRIES} entries)")
                continue
            ((kind, body),) = _elements(memoryview(unpacked), order)
        if kind != MATRIX:
            raise ValueError("a variable is expected")
        if _is_plain(body, order, 0):
            kept.append(struct.pack(order + "II", MATRIX, len(body)) + body)
        else:
            names = [bytes(part).decode("latin-1") for kind, part in _elements(body, order)[:3] if kind == 1]
            skipped += filter(None, names[:1])
    return b"".join(kept)


def _is_plain(body: memoryview, order: str, depth: int) -> bool:
    """Whether this is a number array, text, cell or structure of modest size. Raises ValueError if it is damaged."""
    if not body:
        return True
    (_, flags), (_, dimensions), _, *parts = _elements(body, order)
    flag = struct.unpack(order + "II", flags)[0]
    kind = flag & 0xFF
    if kind == 3 or kind > LAST_NUMERIC or depth > 6:
        return False
    shape = struct.unpack(f"{order}{len(dimensions) // 4}i", dimensions)
    count = math.prod(shape)
    if math.prod(max(1, length) for length in shape) > MAX_ENTRIES:
        return False
    if kind in (CELL, STRUCT):
        fields = 1 if kind == CELL else len(parts[1][1]) // struct.unpack(order + "i", parts[0][1])[0]
        children = parts[2 * (kind == STRUCT) :]
        if min(shape) < 0 or len(children) != count * fields or any(tag != MATRIX for tag, _ in children):
            raise ValueError("a cell array or structure is incomplete")
        return all(_is_plain(child, order, depth + 1) for _, child in children)
    expected = 1 + bool(flag & 0x800) * (kind != CHAR) + 2 * (kind == SPARSE)
    if (
        not kind
        or len(shape) < 2
        or min(shape) < 0
        or len(parts) != expected
        or any(tag not in DATA_TYPES for tag, _ in parts)
    ):
        raise ValueError("an array is incomplete")
    return True


def _value(array: Any) -> Any:
    if hasattr(array, "toarray"):
        matrix = array.tocsc()
        matrix.check_format()
        return matrix.toarray()
    if array.dtype.names:
        records = [{name: _value(record[name]) for name in array.dtype.names} for record in array.ravel(order="F")]
        return records[0] if len(records) == 1 else Cell(records)
    if array.dtype.kind == "U":
        return "".join(array.ravel()) if array.size <= 1 else Cell(text.strip() for text in array.ravel())
    if array.dtype.kind == "O":
        if array.ndim == 2 and min(array.shape) > 1:
            return Cell(Cell(map(_value, row)) for row in array)
        return Cell(map(_value, array.ravel(order="F")))
    return np.asarray(array)
