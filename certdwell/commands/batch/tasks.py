"""The problems of a batch, each with a safe file name and a fingerprint."""

import hashlib
import json
import re
import warnings
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from ...errors import InputError, InputWarning, at, listed, printable
from ...readers import json_text
from ...readers.text import decode, label, read_bytes

SUFFIXES = {".json", ".toml", ".yaml", ".yml", ".mat", ".m", ".npz", ".npy"}
MAX_BYTES = 1 << 30
DEVICES = re.compile(r"(con|prn|aux|nul|com\d|lpt\d)(\.|$)", re.IGNORECASE)


@dataclass(frozen=True)
class Task:
    id: str
    stem: str  # of the certificate's file
    place: str  # for messages; its ending tells the format
    data: bytes | None  # None if it could not be read, and then `place` says why
    fingerprint: str
    is_line: bool


def digest(data: bytes) -> str:
    return hashlib.sha256(data).hexdigest()


def read_tasks(source: str, settings: dict[str, Any]) -> list[Task]:
    is_folder = Path(source).is_dir()
    with at(label(source)):
        found = list(_from_folder(Path(source)) if is_folder else _from_lines(source))
        if not found:
            raise InputError("there are no problems here")
    tasks, taken = [], set()
    salt = json.dumps(settings, sort_keys=True).encode()
    for name, place, data in found:
        stem = re.sub(r"[^A-Za-z0-9._-]", "_", name).lstrip(".-")[:80]
        if stem != name or not stem or DEVICES.match(stem):
            stem = f"{stem.replace('.', '_')}_{digest(name.encode('utf-8', 'replace'))[:8]}"
        first, copy = stem, 1
        while stem.lower() in taken:  # some file systems ignore case
            copy += 1
            stem = f"{first}~{copy}"
        taken.add(stem.lower())
        tasks.append(Task(printable(name), stem, place, data, digest(salt + (data or b"")), not is_folder))
    return tasks


def _from_folder(folder: Path) -> Iterator[tuple[str, str, bytes | None]]:
    try:
        files = sorted(path for path in folder.iterdir() if path.is_file() and not path.name.startswith("."))
    except OSError as error:
        raise InputError(f"cannot be read: {error.strerror}") from None
    wanted = [path for path in files if path.suffix.lower() in SUFFIXES and not path.name.endswith(".cert.json")]
    if others := sorted({path.name for path in files} - {path.name for path in wanted}):
        warnings.warn(InputWarning(f"files that are not problems: {listed(others, 5)}"), stacklevel=2)
    for path in wanted:
        try:
            yield path.stem, str(path), read_bytes(path)
        except InputError as error:
            yield path.stem, f"{path}: {error}", None


def _from_lines(source: str) -> Iterator[tuple[str, str, bytes | None]]:
    text = decode(read_bytes(source, MAX_BYTES))
    if text.lstrip().partition("\n")[0].strip() in ("{", "["):
        raise InputError("this is one JSON document; a batch is a folder, or JSON Lines with a problem on each line")
    for number, line in enumerate(text.split("\n"), 1):
        if line.strip():
            try:
                row = json_text.parse(line)
            except InputError:
                row = None  # the worker reports it
            name = (
                next((value for key, value in row.items() if key.lower() == "id"), None)
                if isinstance(row, dict)
                else None
            )
            yield name if isinstance(name, str) else f"line-{number}", f"{label(source)}, line {number}", line.encode()
