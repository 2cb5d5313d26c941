"""The bytes of a certificate: JSON, with each row of numbers on one line."""

import json
from typing import Any

from ..checker import FORMAT, lowest_version

Json = dict[str, Any]
MAX_LINES = 200  # a longer list goes on one line
_compact = json.JSONEncoder(separators=(",", ":"), check_circular=False).encode
_quoted = json.encoder.encode_basestring_ascii


def encode(body: Json) -> bytes:
    """In the lowest version of the format that can hold it."""
    return (_layout({"format": FORMAT, "version": lowest_version(body), **body}, "") + "\n").encode()


def claims_of(document: Json, kind: str) -> list[Json]:
    return [claim for claim in document["claims"] if claim["kind"] == kind]


def _layout(value: Any, indent: str) -> str:
    if isinstance(value, str):
        return _quoted(value)
    deeper = indent + " "
    if isinstance(value, dict) and value:
        lines = [f"{deeper}{_quoted(key)}: {_layout(item, deeper)}" for key, item in value.items()]
        return "{\n" + ",\n".join(lines) + f"\n{indent}}}"
    if isinstance(value, list) and 0 < len(value) <= MAX_LINES and isinstance(value[0], (dict, list)):
        return "[\n" + ",\n".join(deeper + _layout(item, deeper) for item in value) + f"\n{indent}]"
    if isinstance(value, list) and set(map(type, value)) == {str}:  # most rows, and thrice as fast as the encoder
        return f"[{','.join(map(_quoted, value))}]"
    return _compact(value)
