"""A logged or planned switching signal, as its stays. As in a table, every line and cell is accounted for."""

import os
from collections.abc import Iterable, Mapping
from typing import Any

from ...checker.strict import MAX_ITEMS
from ...errors import InputError, at, listed
from ...model import entries
from ...model.system import SwitchedSystem
from .. import formats, json_text, workspace, xlsx_file
from ..tables.rows import Row, delimiter_of_words, split_rows
from ..text import decode, label, read_bytes
from .stays import Stay, read_stays

__all__ = ["Stay", "read_signal"]


def read_signal(source: Any, system: SwitchedSystem) -> list[Stay]:
    """From a file or a sequence: one mode for each step, (mode, length) pairs, or (start, mode) pairs."""
    if not isinstance(source, str | os.PathLike):
        with at("the signal"):
            return read_stays(_from_values(source), system, titled=False)
    with at(label(source)):
        data = read_bytes(source)
        if formats.is_workbook(data):
            return read_stays(xlsx_file.read_only_sheet(data), system)
        if formats.is_binary(data, str(source)):
            return read_stays(_from_values(workspace.read_array(data, str(source))), system, titled=False)
        text = decode(data)
        if text.lstrip()[0] in "[{":
            return read_stays(_from_values(json_text.parse(text)), system, titled=False)
        last = text.strip().rpartition("\n")[2].strip()
        delimiter = "," if last in system.names and " " in last else delimiter_of_words(text)
        for arrow in ("→", "->"):
            text = delimiter.join(part.strip(" ") for part in text.split(arrow))
        return read_stays(split_rows(text, delimiter, MAX_ITEMS), system)


def _from_values(values: Any) -> list[Row]:
    if isinstance(values, Mapping) and len(values) == 1:
        [values] = values.values()
    values = values.tolist() if hasattr(values, "tolist") else values
    if isinstance(values, str | Mapping) or not isinstance(values, Iterable):
        raise InputError("expected a list of modes, or of [mode, length] pairs")
    rows: list[Row] = []
    keys: list[Any] | None = None
    for k, item in enumerate(values, 1):
        with at(f"item {k}"):
            if k > MAX_ITEMS:
                raise InputError(f"the signal is past the limit of {MAX_ITEMS} items")
            own_keys = sorted(item, key=str) if isinstance(item, Mapping) else None
            if k == 1 and own_keys is not None:
                keys = own_keys
                rows.append(Row(k, list(map(str, keys)), "", unit="the keys of item"))
            if own_keys != keys:
                raise InputError(f"its keys are not those of item 1 ({listed(map(str, keys or ['none']))})")
            parts = [item[key] for key in keys] if keys else item if isinstance(item, list | tuple) else [item]
            if not parts or own_keys == []:
                raise InputError("it is empty")
            rows.append(Row(k, [x if isinstance(x, str) else entries.entry(x) for x in parts], "", unit="item"))
    return rows
