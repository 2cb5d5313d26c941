"""Tell a file's format from its content and name, and hand it to its reader."""

import importlib
import re
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path, PurePath
from typing import Any

from ..errors import InputError
from . import json_text, tables, workspace, xlsx_file
from .documents import Problem as Problem
from .documents import read_document
from .documents import with_text_matrices as with_text_matrices
from .keys import KEYS, normal_key
from .pasted import brackets, console, latex
from .plain_graphs import is_plain_graph
from .tables import UNNAMED
from .tables.rows import STATED
from .text import decode, without_fences
from .workspace.values import History

HEAD = 100_000  # the characters in which a format must show itself
DOCUMENTS = ("json", "toml", "yaml")
SUFFIXES = {
    ".json": "json",
    ".toml": "toml",
    ".yaml": "yaml",
    ".yml": "yaml",
    ".m": "matlab",
    ".py": "python",
    ".tex": "latex",
    ".csv": "table",
    ".tsv": "table",
}
NOT_READ = {
    ".jl": "Julia scripts are not read; write each matrix to a file with writedlm",
    ".r": "R scripts are not read; write each matrix to a file with write.csv",
    ".ipynb": "notebooks are not read; save the matrices with np.savez",
    ".mlx": "live scripts are not read; save it as a .m file",
    **dict.fromkeys(
        (".xls", ".xlsb", ".ods", ".numbers"), "this kind of workbook is not read; save it as .xlsx or CSV"
    ),
}
OCTAVE = re.compile(r"^# name: .*\n# type: ", re.MULTILINE)
JSON_OBJECT = re.compile(r"\s*\{\s*[\"}]")
JSON_LIST = re.compile(r"\s*\[\s*[\[\]\"]")
TOML = re.compile(r"(?im)^[ \t]*(?:\[modes[\].]|modes(?:\.\S+)?[ \t]*=[ \t]*(?:\[\s*\[|\{[ \t]*\S+[ \t]*=))")
YAML = re.compile(r"(?im)^[ \t]*[\"']?(?:modes|problem)[\"']?[ \t]*:")
JULIA = re.compile(r"(?m)^(?:using [A-Z]|julia>.*\[)")
PYTHON = re.compile(r"(?m)^(?:import \w|from [\w.]+ import )|= *(?:np|numpy)\.\w+\(")
MATLAB = re.compile(r"(?m)^[ \t]*[^\W\d][\w.]*+(?:\(:[^\n=]*|\{[^\n=]*)?[ \t]*=[^\n]*[\[{;]|\A\s*\[(?!,1\])")
LETTERED = re.compile(r"([A-Z])_?[0-9]*")  # A1, B1, Q


@dataclass(frozen=True)
class Hints:
    """The options that settle what a file leaves open."""

    variables: Sequence[str] | None = None
    mode_axis: str | None = None
    encoding: str | None = None
    json_line: bool = False  # a line of a batch, which may have an id beside the problem's keys
    any_key: bool = False  # the matrices may be at the top of the document, or under a single key of any name
    arc_weight: str = "weight"  # the attributes of a plain graph's arcs
    arc_time: str = "time"


def is_binary(data: bytes, name: str) -> bool:
    """Whether the bytes are a workbook or a saved workspace, which `decode` must not be given."""
    if xlsx_file.is_workbook(data) or workspace.kind_of(data[: workspace.HEAD], name):
        return True
    if advice := NOT_READ.get(PurePath(name).suffix.lower()):
        raise InputError(advice)
    if data.startswith(b"PK\x03\x04"):
        raise InputError("this archive is neither an .xlsx workbook nor an .npz file, or is cut short")
    return False


def text_format(text: str, name: str) -> str:
    """The suffix decides, where it is a format's. Text in a .m file may still be pasted from the console."""
    head, stated = text[:HEAD], SUFFIXES.get(PurePath(name).suffix.lower())
    if OCTAVE.search(head):
        return "octave"
    if stated == "matlab" and console.is_console(head):
        return "console"
    if stated:
        return stated
    if JULIA.search(head):
        raise InputError(NOT_READ[".jl"])
    signs = (
        ("json", JSON_OBJECT.match(head) or (JSON_LIST.match(head) and json_text.is_valid(text))),
        ("toml", TOML.search(head)),
        ("yaml", YAML.search(head)),
        ("table", STATED.match(head)),
        ("latex", latex.is_latex(head)),
        ("brackets", brackets.is_session(head)),
        ("python", PYTHON.search(head)),
        ("brackets", brackets.is_nested(head)),
        ("console", console.is_console(head)),
        ("matlab", MATLAB.search(head)),
    )
    return next((kind for kind, sign in signs if sign), "table")


def read_problem(data: bytes | Path, name: str, hints: Hints) -> Problem:
    """A file that holds a single unnamed matrix gives one mode, named after the file."""
    if isinstance(data, Path):
        return workspace.read_problem(data, name, hints.variables, hints.mode_axis)
    if hints.json_line:
        row = json_text.parse(data.decode())
        return read_document({k: v for k, v in row.items() if k.lower() != "id"} if isinstance(row, dict) else row)
    if xlsx_file.is_workbook(data):
        return _from_matrices(xlsx_file.parse(data, hints.variables), name, hints)
    if is_binary(data, name):
        return workspace.read_problem(data, name, hints.variables, hints.mode_axis)
    text = without_fences(decode(data, hints.encoding))
    kind = text_format(text, name)
    if kind == "octave":
        return workspace.read_problem(text.encode(), name, hints.variables, hints.mode_axis)
    if kind in DOCUMENTS:
        return _from_document(parse_document(text, kind), name, hints)
    if kind == "table" and is_plain_graph(text, name):
        raise InputError("this is a plain graph, which has no modes; `certdwell cycles` reads it")
    variables, history = read_variables(text, kind, hints.variables)
    counts_from_one = kind not in ("python", "brackets")
    if history is None and all(type(value) is list for value in variables.values()):
        return _from_matrices(variables, name, hints, counts_from_one)
    problem = workspace.select(variables, hints.variables, hints.mode_axis, counts_from_one, history)
    return _named_after_file(problem, name)


def parse_document(text: str, kind: str) -> Any:
    return importlib.import_module(f".{kind}_text", __package__).parse(text)


def read_variables(text: str, kind: str, wanted: Sequence[str] | None = None) -> tuple[dict[str, Any], History | None]:
    """The named values of a table, of pasted text or of a script. Only a script has a history."""
    if kind == "table":
        return tables.parse(text), None
    if kind == "latex":
        return latex.parse(text), None
    if kind == "brackets":
        return brackets.parse(text), None
    if kind == "python":
        from . import python

        return python.read(text, wanted)
    from . import matlab

    return matlab.read(console.to_script(text), wanted, pasted=True) if kind == "console" else matlab.read(text, wanted)


def _from_document(content: Any, name: str, hints: Hints) -> Problem:
    if hints.variables:
        raise InputError("--variables does not apply to a problem file, whose modes are all under one key")
    if isinstance(content, list):
        return with_text_matrices({"modes": content if _is_stack(content) else {PurePath(name).stem: content}})
    if hints.any_key and isinstance(content, dict):
        inner = next(iter(content.values())) if len(content) == 1 else None
        return with_text_matrices({"modes": inner if isinstance(inner, dict) or _is_stack(inner) else content})
    return read_document(content)


def _is_stack(value: Any) -> bool:
    for _ in range(2):
        value = value[0] if isinstance(value, list) and value else None
    return isinstance(value, list)


def _from_matrices(matrices: dict[str, Any], name: str, hints: Hints, counts_from_one: bool = True) -> Problem:
    """All are modes, in their order, unless their names or shapes suggest other roles, as A1, B1 and edges do."""
    letters = {match[1] for key in matrices if (match := LETTERED.fullmatch(key))}
    has_setting = any(normal_key(key) in (*KEYS, "adjacency", "adj") for key in matrices)
    has_oblong = len(matrices) > 1 and any(len(row) != len(rows) for rows in matrices.values() for row in rows)
    if hints.variables or has_setting or len(letters) > 1 or has_oblong:
        return _named_after_file(workspace.select(matrices, hints.variables, hints.mode_axis, counts_from_one), name)
    return _named_after_file({"modes": matrices}, name)


def _named_after_file(problem: Problem, name: str) -> Problem:
    if list(problem["modes"]) == [UNNAMED]:
        return {**problem, "modes": {PurePath(name).stem: problem["modes"][UNNAMED]}}
    return problem
