"""Tell a file's format from its content and name, and hand it to its reader.

Each reader is imported where it is needed, so that a problem file in JSON waits for no other.
"""

import importlib
import re
from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path, PurePath
from typing import TYPE_CHECKING, Any, NamedTuple

from ..errors import InputError
from . import json_text
from .documents import GRAPH_NAMES, read_document
from .documents import Problem as Problem
from .documents import with_text_matrices as with_text_matrices
from .keys import KEYS, normal_key
from .text import UNNAMED, decode, without_fences

if TYPE_CHECKING:
    from .workspace.values import History

HEAD = 100_000  # the characters in which a format must show itself
DOCUMENTS = ("json", "toml", "yaml")
PRINTED = {"table": ".tables", "latex": ".pasted.latex", "brackets": ".pasted.brackets"}  # and their modules
COUNTING_FROM_ZERO = ("python", "brackets")
ZIP_MARK = b"PK\x03\x04"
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


class Hints(NamedTuple):
    """The options that settle what a file leaves open."""

    variables: Sequence[str] | None = None
    mode_axis: str | None = None
    encoding: str | None = None
    json_line: bool = False  # a line of a batch, which may have an id beside the problem's keys
    any_key: bool = False  # the matrices may be at the top of the document, or under a single key of any name
    arc_weight: str = "weight"  # the attributes of a plain graph's arcs
    arc_time: str = "time"
    has_time_option: bool = False  # a time base is given beside the file


def names_a_document(name: str) -> bool:
    return SUFFIXES.get(PurePath(name).suffix.lower()) in DOCUMENTS


def is_workbook(data: bytes) -> bool:
    return data.startswith(ZIP_MARK) and b"xl/workbook.xml" in data


def is_binary(data: bytes, name: str) -> bool:
    """Whether the bytes are a workbook or a saved workspace, which `decode` must not be given."""
    if b"\0" in data[:HEAD]:  # as in every binary format, and in UTF-16
        from . import workspace

        if is_workbook(data) or workspace.kind_of(data[: workspace.HEAD], name):
            return True
    if advice := NOT_READ.get(PurePath(name).suffix.lower()):
        raise InputError(advice)
    if data.startswith(ZIP_MARK):
        raise InputError("this archive is neither an .xlsx workbook nor an .npz file, or is cut short")
    return False


def text_format(text: str, name: str) -> str:
    """The suffix decides, where it is a format's. Text in a .m file may still be pasted from the console."""
    head, stated = text[:HEAD], SUFFIXES.get(PurePath(name).suffix.lower())
    if OCTAVE.search(head):
        return "octave"
    if stated == "matlab":
        from .pasted import console

        return "console" if console.is_console(head) else stated
    if stated and not (stated == "table" and head.lstrip().startswith("[[")):
        return stated
    if JSON_OBJECT.match(head) or (JSON_LIST.match(head) and json_text.is_valid(text)):
        return "json"
    return _format_by_content(head)


def _format_by_content(head: str) -> str:
    from .pasted import brackets, console, latex
    from .tables.rows import STATED

    if JULIA.search(head):
        raise InputError(NOT_READ[".jl"])
    signs = (
        ("toml", TOML.search),
        ("yaml", YAML.search),
        ("table", STATED.match),
        ("latex", latex.is_latex),
        ("brackets", brackets.is_session),
        ("python", PYTHON.search),
        ("brackets", brackets.is_nested),
        ("console", console.is_console),
        ("matlab", MATLAB.search),
    )
    return next((kind for kind, shows in signs if shows(head)), "table")


def read_problem(data: bytes | Path, name: str, hints: Hints) -> Problem:
    """A file that holds a single unnamed matrix gives one mode, named after the file."""
    if isinstance(data, bytes) and hints.json_line:
        row = json_text.parse(data.decode())
        return read_document({k: v for k, v in row.items() if k.lower() != "id"} if isinstance(row, dict) else row)
    if isinstance(data, Path) or is_binary(data, name):
        return _from_saved(data, name, hints)
    text = without_fences(decode(data, hints.encoding))
    kind = text_format(text, name)
    if kind in DOCUMENTS:
        return _from_document(parse_document(text, kind), name, hints)
    if kind == "octave":
        return _from_saved(text.encode(), name, hints)
    from .plain_graphs import is_plain_graph

    if PurePath(name).suffix.lower() not in SUFFIXES and is_plain_graph(text, name):
        raise InputError("this is a plain graph, which has no modes; `certdwell cycles` reads it")
    variables, history = read_variables(text, kind, hints.variables)
    if history is not None:
        history = replace(history, has_time_option=hints.has_time_option)
    return _from_variables(variables, name, hints, kind not in COUNTING_FROM_ZERO, history)


def parse_document(text: str, kind: str) -> Any:
    return importlib.import_module(f".{kind}_text", __package__).parse(text)


def read_variables(
    text: str, kind: str, wanted: Sequence[str] | None = None
) -> tuple[dict[str, Any], "History | None"]:
    """The named values of a table, of pasted text or of a script. Only a script has a history."""
    if kind in PRINTED:
        return importlib.import_module(PRINTED[kind], __package__).parse(text), None
    if kind == "python":
        from . import python

        return python.read(text, wanted)
    from . import matlab
    from .pasted import console

    return matlab.read(console.to_script(text), wanted, pasted=True) if kind == "console" else matlab.read(text, wanted)


def _from_saved(data: bytes | Path, name: str, hints: Hints) -> Problem:
    if isinstance(data, bytes) and is_workbook(data):
        from . import xlsx_file

        return _from_variables(xlsx_file.parse(data, hints.variables), name, hints, counts_from_one=True)
    from . import workspace

    return workspace.read_problem(data, name, hints.variables, hints.mode_axis)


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


def _from_variables(
    variables: dict[str, Any], name: str, hints: Hints, counts_from_one: bool, history: "History | None" = None
) -> Problem:
    problem: Problem = {"modes": variables}
    if history is not None or hints.variables or not _are_all_modes(variables):
        from .workspace import select

        problem = select(variables, hints.variables, hints.mode_axis, counts_from_one, history)
    elif len(variables) > 1 and not hints.any_key:
        from .workspace.other_roles import check_modes

        check_modes(variables)
    if list(problem["modes"]) == [UNNAMED]:
        problem["modes"] = {PurePath(name).stem: problem["modes"][UNNAMED]}
    return problem


def _are_all_modes(variables: dict[str, Any]) -> bool:
    """Printed matrices are modes, in their order, unless a name or a shape suggests another role, as B1 does."""
    if not all(type(value) is list for value in variables.values()):
        return False
    letters = {match[1] for name in variables if (match := LETTERED.fullmatch(name))}
    has_setting = any(normal_key(name) in (*KEYS, *GRAPH_NAMES) for name in variables)
    are_square = all(len(row) == len(rows) for rows in variables.values() for row in rows)
    return len(letters) <= 1 and not has_setting and (are_square or len(variables) == 1)
