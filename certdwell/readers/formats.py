"""Tell a file's format from its content and name, and hand it to its reader."""

import importlib
import re
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import PurePath
from typing import Any

from ..errors import InputError, at
from . import variables
from .keys import read_keys
from .text import decode

SUFFIXES = {
    ".json": "json",
    ".toml": "toml",
    ".yaml": "yaml",
    ".yml": "yaml",
    ".m": "matlab",
    ".csv": "table",
    ".tsv": "table",
}
SIGNS = (
    ("json", r"\A\s*(?:\{\s*[\"}]|\[\s*\[)"),
    ("toml", r"(?i)^[ \t]*(?:\[modes\]|modes(?:\.\S+)?[ \t]*=[ \t]*(?:\[\s*\[|\{[ \t]*\S+[ \t]*=))"),
    ("yaml", r"(?i)^[ \t]*[\"']?(?:modes|problem)[\"']?[ \t]*:"),
    ("matlab", r"^[ \t>]*[^\W\d][\w.]*+(?<!sep)(?:\(:[^\n=]*|\{[^\n=]*)?[ \t]*=[ \t]*(?:$|[^\n]*[\[{;])|\A\s*\["),
)
Problem = dict[str, Any]


@dataclass(frozen=True)
class Hints:
    """The options that settle what a file leaves open."""

    variables: Sequence[str] | None = None
    mode_axis: str | None = None
    encoding: str | None = None
    json_line: bool = False  # a line of a batch, which may have an id beside the problem's keys
    any_key: bool = False  # the matrices may be at the top of the document, or under a single key of any name


def _parse(module: str, content: bytes | str) -> Any:
    return importlib.import_module(f".{module}", __package__).parse(content)


def is_binary(data: bytes, name: str) -> str | None:
    """The module that reads these bytes, or None for text."""
    if data.startswith((b"\x93NUMPY", b"PK\x03\x04", b"PK\x05\x06")):
        return "numpy_file"
    if data.startswith(b"Octave-1-") or (data.startswith(b"\x89HDF") and b"OCTAVE_" in data):
        raise InputError("this is one of Octave's own binary formats; save it again with -v7 or -text")
    if b"\x89HDF\r\n" in (data[:6], data[512:518]):
        return "mat73_file"
    version_4 = name.lower().endswith(".mat") and data[:20].count(0) > 12  # five small integers, and no magic word
    return "mat_file" if version_4 or (data[126:128] in (b"IM", b"MI") and 0 in data[124:126]) else None


def binary_variables(data: bytes, name: str) -> dict[str, Any] | None:
    module = is_binary(data, name)
    return None if module is None else dict(_parse(module, data))


def text_format(text: str, name: str) -> str:
    head = text[:100_000]
    if re.search(r"^# name: .*\n# type: ", head, re.MULTILINE):
        return "octave"
    return SUFFIXES.get(PurePath(name).suffix.lower()) or next(
        (kind for kind, sign in SIGNS if re.search(sign, head, re.MULTILINE)), "table"
    )


def read_problem(data: bytes, name: str, hints: Hints) -> Problem:
    """A file that holds a single unnamed matrix gives one mode, named after the file."""
    if hints.json_line:
        row = _parse("json_text", data.decode())
        return with_text_matrices(
            read_keys({k: v for k, v in row.items() if k.lower() != "id"} if isinstance(row, dict) else row)
        )
    found, matlab = binary_variables(data, name), not data.startswith((b"\x93NUMPY", b"PK"))
    if found is None:
        text = decode(data, hints.encoding)
        kind = text_format(text, name)
        content = _parse(f"{kind}_text", text)
        if kind in ("matlab", "octave"):
            found = content
        elif hints.variables:
            raise InputError("--variables applies to .mat, .m and .npz files only")
        elif isinstance(content, list):
            return {"modes": content if _is_stack(content) else {PurePath(name).stem: content}}
        elif hints.any_key and isinstance(content, dict):
            inner = next(iter(content.values())) if len(content) == 1 else None
            nested = isinstance(inner, dict) or _is_stack(inner)
            return with_text_matrices({"modes": inner if nested else content})
        else:
            return with_text_matrices(read_keys(content))
    problem = variables.select(found or {}, hints.variables, hints.mode_axis, matlab)
    if list(problem["modes"]) == ["ans"]:
        problem["modes"] = {PurePath(name).stem: problem["modes"]["ans"]}
    return problem


def _is_stack(value: Any) -> bool:
    for _ in range(2):
        value = value[0] if isinstance(value, list) and value else None
    return isinstance(value, list)


def with_text_matrices(problem: Problem) -> Problem:
    """In any format, a mode may be a string such as "[0.5 1; 0 0.5]"."""

    def matrix(name: object, mode: Any) -> Any:
        if isinstance(mode, str) and mode.lstrip().startswith("["):
            with at(f"mode {str(name)[:100]}"):
                return _parse("matlab_text", mode).get("ans")
        return mode

    modes = problem["modes"]
    if isinstance(modes, dict):
        modes = {name: matrix(name, mode) for name, mode in modes.items()}
    elif isinstance(modes, list):
        modes = [matrix(k, mode) for k, mode in enumerate(modes, 1)]
    return {**problem, "modes": modes}
