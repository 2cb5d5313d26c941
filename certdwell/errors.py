"""What can go wrong, and how users' text is shown when it does."""

import difflib
import warnings
from collections.abc import Iterable, Iterator
from contextlib import contextmanager


class InputError(ValueError):
    """Bad input or usage. The message names the file, the place and the cause."""


class InputWarning(UserWarning):
    """Something in the input was assumed or left out."""


class Undecided(Exception):
    """A search gives up. The message says why, and becomes a note of the result."""


def warn(message: str) -> None:
    warnings.warn(InputWarning(message), stacklevel=2)


def printable(text: object) -> str:
    """The text on one line, with every control character spelled out."""
    return "".join(c if c.isprintable() else c.encode("unicode_escape").decode() for c in str(text))


def quoted(value: object, width: int = 40) -> str:
    if isinstance(value, list | tuple | dict | set):
        return f"a {type(value).__name__}"
    if isinstance(value, int) and value.bit_length() > 1000:
        return "a huge integer"
    text = str(value)
    return "'" + printable(text[:width]) + ("...'" if len(text) > width else "'")


def suggestion(word: str, choices: Iterable[str]) -> str:
    """Words to append to an error about an unknown name."""
    by_lower = {choice.lower(): choice for choice in choices}
    close = difflib.get_close_matches(word[:100].lower(), by_lower, n=1)
    if close:
        return f"; did you mean {quoted(by_lower[close[0]])}?"
    return f"; the choices are {listed(by_lower.values())}"


def listed(names: Iterable[str], most: int = 12) -> str:
    every = list(names)
    return ", ".join(map(printable, every[:most])) + (f", ... ({len(every)} in all)" if len(every) > most else "")


@contextmanager
def at(place: object) -> Iterator[None]:
    """Put the place in front of any input error raised inside."""
    try:
        yield
    except InputError as error:
        raise InputError(f"{printable(place)}: {error}") from None


def missing_extra(what: str, package: str, extra: str) -> InputError:
    return InputError(f"{what} needs {package}: run `pip install {package}`, or install with the extra [{extra}]")
