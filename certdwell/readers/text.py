"""From a file to bytes, and from bytes to text. Every reader starts here."""

import codecs
import os
import re
import sys
import unicodedata
import warnings

from ..errors import InputError, InputWarning, quoted
from ..results.files import PathLike

MAX_BYTES = 32 << 20
UNNAMED = "ans"  # what a reader calls a lone matrix that has no name
MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
SPACES = str.maketrans(
    {
        "\u00a0": " ",
        "\u2007": " ",
        "\u2009": " ",
        "\u202f": " ",
        "\u3000": " ",
        "\ufeff": None,
        "\u200b": None,
        "\x1a": None,
        "\r": "\n",
    }
)
FENCED = re.compile(r"(\s*)```\w*[ \t]*(\n(?:(?!```).)*\n)```\s*", re.DOTALL)


def read_bytes(path: PathLike, most: int = MAX_BYTES) -> bytes:
    """The content of a file, or of standard input for "-"."""
    try:
        if path == "-":
            data: bytes | None = sys.stdin.buffer.read(most + 1)
        else:
            with open(path, "rb") as file:
                data = file.read(most + 1) if os.fstat(file.fileno()).st_size <= most else None
    except (OSError, ValueError) as error:
        raise InputError(f"cannot be read: {getattr(error, 'strerror', error)}") from None
    limit(most + 1 if data is None else len(data), most)
    return data or b""


def limit(size: int, most: int) -> None:
    if size > most:
        raise InputError(f"the file is past the limit of {most >> 20} MiB")


def label(path: PathLike) -> str:
    return "standard input" if path == "-" else str(path)


def decode(data: bytes, encoding: str | None = None) -> str:
    """Text with plain spaces and line ends. Without a mark or an option it is UTF-8, or failing that Windows-1252."""
    encoding = next((name for mark, name in MARKS if data.startswith(mark)), encoding)
    head = data[:400]
    if encoding is None and 4 * head.count(0) > len(head):
        encoding = "utf-16-le" if head[1::2].count(0) > head[::2].count(0) else "utf-16-be"
    try:
        text = data.decode(encoding or "utf-8")
    except LookupError:
        raise InputError(f"the encoding {quoted(encoding)} is unknown") from None
    except UnicodeError as error:
        if encoding is not None:
            raise InputError(f"byte {getattr(error, 'start', 0)} is not valid {encoding}") from None
        warnings.warn(
            InputWarning("the text is not UTF-8 and was read as Windows-1252; --encoding names another"), stacklevel=2
        )
        text = data.decode("cp1252", "replace")
    if "\0" in text:
        raise InputError("this is not text, nor a .mat, .npy, .npz or .xlsx file")
    text = text.replace("\r\n", "\n")
    text = (
        text.replace("\r", "\n").replace("\x1a", "")
        if text.isascii()
        else unicodedata.normalize("NFC", text.translate(SPACES))
    )
    if not text.strip():
        raise InputError("the file is empty")
    return text


def without_fences(text: str) -> str:
    """Text that was copied with Markdown's ``` around it, on the same lines."""
    match = FENCED.fullmatch(text)
    return text if match is None else match[1] + match[2]
