"""The problems of a batch, each with a safe file name and a fingerprint."""

import hashlib
import json
import os
import re
import warnings
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import Any, NamedTuple

from ...errors import InputError, InputWarning, at, listed, printable
from ...readers import as_system, json_text
from ...readers.text import decode, label, read_bytes
from ...results.files import PathLike
from .questions import Question, question_of

SUFFIXES = {".json", ".toml", ".yaml", ".yml", ".mat", ".m", ".npz", ".npy", ".py", ".xlsx"}
MAX_BYTES = 1 << 30
MAX_STEM = 80
DEVICES = re.compile(r"(con|prn|aux|nul|com\d|lpt\d)(\.|$)", re.IGNORECASE)


@dataclass(frozen=True)
class Task:
    id: str
    stem: str  # of the certificate's file
    place: str  # for messages; its ending tells the format
    data: bytes | None  # None if it could not be read, and then `place` says why
    question: Question | None  # likewise
    fingerprint: str
    is_line: bool
    reading: Mapping[str, Any]  # the options for reading that are still to be applied

    @property
    def certificate_name(self) -> str:
        return f"{self.stem}.cert.json"


class _Source(NamedTuple):
    name: str
    place: str
    data: bytes | None
    line: Mapping[str, Any] | None = None  # the keys of a line of JSON, in lower case
    is_read: bool = False  # whether the options for reading have been applied


def digest(data: bytes) -> str:
    return hashlib.sha256(data).hexdigest()


def read_tasks(
    problems: Any, command: str | None, searching: Mapping[str, Any], reading: Mapping[str, Any]
) -> list[Task]:
    tasks = []
    taken: set[str] = set()
    for name, place, data, line, is_read in _sources(problems, reading):
        try:
            question = question_of(line or {}, command, searching)
        except InputError as error:
            question, place = None, f"{place}: {error}"
        settings = repr([question, sorted(reading.items())]).encode()
        fingerprint = digest(settings + (data or b""))
        stem, pending = _stem(name, taken), {} if is_read else reading
        tasks.append(Task(printable(name), stem, place, data, question, fingerprint, line is not None, pending))
    return tasks


def _stem(name: str, taken: set[str]) -> str:
    """A safe file name that is not yet taken, and from now on is."""
    first = re.sub(r"[^A-Za-z0-9._-]", "_", name).lstrip(".-")[:MAX_STEM]
    if first != name or not first or DEVICES.match(first):
        first = f"{first.replace('.', '_')}_{digest(name.encode('utf-8', 'replace'))[:8]}"
    stem, copy = first, 1
    while stem.lower() in taken:  # some file systems ignore case
        copy += 1
        stem = f"{first}~{copy}"
    taken.add(stem.lower())
    return stem


def _sources(problems: Any, reading: Mapping[str, Any]) -> list[_Source]:
    if not isinstance(problems, str | os.PathLike):
        found = list(_from_objects(problems, reading))
        if not found:
            raise InputError("there are no problems")
        return found
    with at(label(problems)):
        found = list(_from_folder(Path(problems)) if os.path.isdir(problems) else _from_lines(problems))
        if not found:
            raise InputError("there are no problems here")
    return found


def _from_folder(folder: Path) -> Iterator[_Source]:
    try:
        files = sorted(path for path in folder.iterdir() if path.is_file() and not path.name.startswith("."))
    except OSError as error:
        raise InputError(f"cannot be read: {error.strerror}") from None
    wanted = [path for path in files if path.suffix.lower() in SUFFIXES and not path.name.endswith(".cert.json")]
    if others := sorted({path.name for path in files} - {path.name for path in wanted}):
        warnings.warn(InputWarning(f"files that are not problems: {listed(others, 5)}"), stacklevel=2)
    yield from map(_from_file, wanted)


def _from_file(path: Path) -> _Source:
    try:
        return _Source(path.stem, str(path), read_bytes(path))
    except InputError as error:
        return _Source(path.stem, f"{path}: {error}", None)


def _from_lines(source: PathLike) -> Iterator[_Source]:
    text = decode(read_bytes(source, MAX_BYTES))
    if text.lstrip().partition("\n")[0].strip() in ("{", "["):
        raise InputError("this is one JSON document; a batch is a folder, or JSON Lines with a problem on each line")
    for number, line in enumerate(text.split("\n"), 1):
        if line.strip():
            keys = _keys(line)
            name = keys["id"] if isinstance(keys.get("id"), str) else f"line-{number}"
            yield _Source(name, f"{label(source)}, line {number}", line.encode(), keys)


def _keys(line: str) -> dict[str, Any]:
    try:
        row = json_text.parse(line)
    except InputError:
        return {}  # the worker reports it
    return {key.lower(): value for key, value in row.items()} if isinstance(row, dict) else {}


def _from_objects(problems: Any, reading: Mapping[str, Any]) -> Iterator[_Source]:
    """Each is read here, with the options, and travels as a line of JSON."""
    if not isinstance(problems, Iterable) or (isinstance(problems, Mapping) and "modes" in problems):
        raise InputError("a batch is a folder, a JSON Lines file, or a list or dict of problems")
    named = problems.items() if isinstance(problems, Mapping) else ((None, problem) for problem in problems)
    for number, (key, problem) in enumerate(named, 1):
        if isinstance(problem, str | os.PathLike):
            source = _from_file(Path(problem))
        else:
            source = _from_object(problem, number, reading)
        yield source if key is None else source._replace(name=str(key))


def _from_object(problem: Any, number: int, reading: Mapping[str, Any]) -> _Source:
    line = problem if isinstance(problem, Mapping) and "problem" in problem else {"problem": problem}
    name, place = str(line.get("id", f"problem-{number}")), f"problem {number}"
    try:
        system = as_system(line["problem"], **reading)
    except InputError as error:
        return _Source(name, f"{place}: {error}", None)
    return _Source(name, place, json.dumps(system.to_json()).encode(), line, is_read=True)
