"""Tell the format of a saved workspace, and hold its file open while the modes are chosen."""

import io
import os
import re
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path, PurePath
from typing import Any, BinaryIO

from ...errors import InputError
from ..text import MAX_BYTES
from .problem import select
from .values import Loader

HEAD = 4096  # bytes that tell the format
ZIP_NAME_SIZE, ZIP_NAME = slice(26, 28), 30  # where the first member's name is
HDF5_MARK = b"\x89HDF\r\n"
HDF5_PLACES = (0, 512, 1024, 2048)
OCTAVE_TEXT = re.compile(rb"^# name: .*\n# type: ", re.MULTILINE)


def kind_of(head: bytes, name: str) -> str | None:
    """The binary format that starts with these bytes, if it is that of a workspace."""
    if head.startswith(b"\x93NUMPY"):
        return "npy"
    first_member = head[ZIP_NAME : ZIP_NAME + int.from_bytes(head[ZIP_NAME_SIZE], "little")]
    if head.startswith(b"PK\x05\x06") or (head.startswith(b"PK\x03\x04") and first_member.endswith(b".npy")):
        return "npz"
    if head.startswith(b"Octave-1-"):
        return "octave binary"
    if any(head.startswith(HDF5_MARK, place) for place in HDF5_PLACES):
        return "hdf5"
    if head[126:128] in (b"IM", b"MI") and 0 in head[124:126]:
        return "mat5"
    is_version_4 = name.lower().endswith(".mat") and head[:20].count(0) > 12  # five small integers, and no magic word
    return "mat4" if is_version_4 and not _is_utf32(head) else None


def _is_utf32(head: bytes) -> bool:
    return head.startswith((b"\xff\xfe\0\0", b"\0\0\xfe\xff"))


def stays_on_disk(path: str | os.PathLike[str]) -> bool:
    """Whether this file is a workspace to be read in parts, and so may be of any size."""
    try:
        if path == "-" or not os.path.isfile(path):
            return False
        with open(path, "rb") as file:
            head = file.read(HEAD)
        is_large_text = os.path.getsize(path) > MAX_BYTES and OCTAVE_TEXT.search(head) is not None
    except (OSError, ValueError):
        return False  # whoever reads it next says why
    return is_large_text or kind_of(head, str(path)) is not None


def read_problem(source: bytes | Path, name: str, wanted: Sequence[str] | None, axis: str | None) -> dict[str, Any]:
    """What is in no binary format is Octave's text, in UTF-8. A single unnamed matrix is named after the file."""
    with open_workspace(source, name) as (variables, matlab):
        problem = select(variables, wanted, axis, matlab)
    if list(problem["modes"]) == ["ans"]:
        problem["modes"] = {PurePath(name).stem: problem["modes"]["ans"]}
    return problem


def read_array(source: bytes | Path, name: str) -> Any:
    """The only variable of a file."""
    with open_workspace(source, name) as (variables, _):
        if len(variables) != 1:
            raise InputError(f"the file must hold one array, not {len(variables)}")
        return Loader()(*variables.values())


@contextmanager
def open_workspace(source: bytes | Path, name: str) -> Iterator[tuple[dict[str, Any], bool]]:
    """The variables, and whether they follow MATLAB's conventions. Large ones can be loaded until the block ends."""
    from . import hdf5, mat4, mat5, numpy_file, octave_text, saved  # they import numpy, which is slow to start

    readers = {
        "npy": numpy_file.parse_array,
        "npz": numpy_file.parse_archive,
        "mat4": mat4.parse,
        "mat5": mat5.parse,
        None: octave_text.parse,
    }
    with _open(source) as file:
        kind = kind_of(file.read(HEAD), name)
        file.seek(0)
        if kind == "octave binary":
            raise InputError(hdf5.OCTAVE_ADVICE)
        if kind == "hdf5":
            with hdf5.parse(file, name) as workspace:
                yield workspace
            return
        with saved.reporting_damage():
            variables = readers[kind](file)
        yield variables, kind not in ("npy", "npz")


def _open(source: bytes | Path) -> BinaryIO:
    try:
        return io.BytesIO(source) if isinstance(source, bytes) else source.open("rb")
    except OSError as error:
        raise InputError(f"cannot be read: {error.strerror}") from None
