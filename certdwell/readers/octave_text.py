"""What Octave's `save` writes unless told otherwise: text with "# name:" and "# type:" headings."""

import math
import re
from typing import Any

import numpy as np

from ..errors import InputError, quoted
from ..model.system import MAX_ENTRIES
from .variables import Cell

BLOCK = re.compile(r"^# name: (.*)\n# type: (?:global )?(.*)\n", re.MULTILINE)
NUMERIC = re.compile(r"bool|(sparse )?((bool|complex|u?int\d+) )?(diagonal )?(matrix|scalar)")
FIELD = re.compile(r"^# (\w+): *([0-9]{1,9}) *\n", re.MULTILINE)


def parse(text: str) -> dict[str, Any]:
    parts = BLOCK.split(text + "\n")
    blocks = list(zip(parts[1::3], parts[2::3], parts[3::3], strict=True))[::-1]

    def take(depth: int) -> tuple[str, Any]:
        name, kind, body = blocks.pop()
        fields, content = {key: int(x) for key, x in FIELD.findall(body)}, FIELD.sub("", body)
        try:
            if depth > 8:
                raise ValueError
            if kind == "scalar struct":
                return name, dict(take(depth + 1) for _ in range(fields["length"]))
            if kind == "cell":
                rows, columns = fields["rows"], fields["columns"]
                cells = [take(depth + 1)[1] for _ in range(rows * columns)]
                return name, Cell(Cell(cells[i::rows]) for i in range(rows)) if min(rows, columns) > 1 else Cell(cells)
            return name, _value(kind, fields, content)
        except (KeyError, IndexError, ValueError, TypeError, OverflowError):
            raise InputError(f"the variable {quoted(name)} is damaged or cut short") from None

    variables = []
    while blocks:
        variables.append(take(0))
    return dict(variables)


def _number(word: str, single: bool) -> Any:
    """Octave writes a binary float with 17 digits, so it is read back as that float."""
    if word.startswith("("):
        return complex(*map(float, word.strip("()").split(",")))
    value = float("nan" if word == "NA" else word)
    return np.float32(value) if single else value


def _value(kind: str, fields: dict[str, int], content: str) -> Any:
    if kind.endswith("string"):
        return content.split("\n")[0]
    kind, single = kind.removeprefix("float "), kind.startswith("float ")
    if not NUMERIC.fullmatch(kind):
        return None
    words = [_number(word, single) for word in content.split()]
    if kind.endswith("scalar") or kind == "bool":
        return [[words[0]]]
    if "sparse" in kind or "diagonal" in kind:
        if max(fields["rows"], fields["columns"]) ** 2 > MAX_ENTRIES:
            return None
        given = (
            dict(zip(zip(words[::3], words[1::3], strict=True), words[2::3], strict=True))
            if "sparse" in kind
            else {(k, k): x for k, x in enumerate(words, 1)}
        )
        if len(given) != fields.get("nnz", min(fields["rows"], fields["columns"])):
            raise ValueError
        return [[given.get((i + 1, j + 1), 0) for j in range(fields["columns"])] for i in range(fields["rows"])]
    if "ndims" not in fields:
        rows, columns = fields["rows"], fields["columns"]
        if rows * columns != len(words):
            raise ValueError
        return [words[i : i + columns] for i in range(0, len(words), columns or 1)]
    shape, words = [int(word) for word in words[: fields["ndims"]]], words[fields["ndims"] :]
    if math.prod(shape) != len(words) or min(shape) < 1:
        raise ValueError
    page = shape[0] * shape[1]
    pages = [
        [words[start + i : start + page : shape[0]] for i in range(shape[0])] for start in range(0, len(words), page)
    ]
    return pages[0] if len(shape) == 2 else Cell(pages) if len(shape) == 3 else None
