"""Writing files: whole or not at all, and never over an input."""

import os
from collections.abc import Iterable
from pathlib import Path

from ..errors import InputError, printable

PathLike = str | os.PathLike[str]


def refuse_overwrite(path: PathLike, inputs: Iterable[PathLike]) -> None:
    """Also refuses a place that cannot be written, so that no search is wasted on it."""
    target = Path(path)
    try:
        if any(target.exists() and os.path.exists(source) and target.samefile(source) for source in inputs):
            raise InputError(f"{printable(path)}: this is an input, and is not overwritten; name another output")
        if target.is_dir() or not target.parent.is_dir():
            raise InputError(
                f"{printable(path)}: {'this is a folder' if target.is_dir() else 'its folder does not exist'}"
            )
    except OSError as error:
        raise InputError(f"{printable(path)}: {error.strerror}") from None


def write_atomically(path: PathLike, content: str, follow: bool = True) -> None:
    """Unless told to `follow` it, a link at the path is replaced rather than written through."""
    data = content.encode()
    try:
        if follow and os.path.exists(path) and not os.path.isfile(path):  # a pipe or a device cannot be replaced
            Path(path).write_bytes(data)
            return
        target = Path(os.path.realpath(path) if follow else path)
        scratch = target.with_name(f".{os.urandom(6).hex()}.partial")
        try:
            with open(scratch, "xb") as file:
                file.write(data)
                file.flush()
                os.fsync(file.fileno())
            os.replace(scratch, target)
        finally:
            scratch.unlink(missing_ok=True)
    except OSError as error:
        raise InputError(f"{printable(path)}: cannot be written: {error.strerror}") from None
