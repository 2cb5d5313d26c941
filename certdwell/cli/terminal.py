"""Output: results to stdout, and progress, warnings and errors to stderr."""

import json
import sys
import time
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager
from fractions import Fraction
from typing import Any, TextIO

from ..errors import printable
from ..numerics import decimals

PROVED, DISPROVED, BAD_INPUT, UNDECIDED, BUG = range(5)
BRACKET_DIGITS = 9
SECONDS_BETWEEN_LINES = 2
ASCII = str.maketrans({"→": "->", "×": "x", "‖": "|", "≤": "<=", "·": "*", "…": "...", "≈": "~", "ε": "epsilon"})


def say(text: object, stream: TextIO | None = None) -> None:
    """Prints plain text. Nothing in it is read as markup, and no control character reaches the terminal."""
    stream = stream or sys.stdout
    lines = "\n".join(line if line.isprintable() else printable(line) for line in str(text).split("\n"))
    encoding = stream.encoding or "utf-8"
    if not encoding.lower().startswith("utf"):
        lines = lines.translate(ASCII)
    print(lines.encode(encoding, "backslashreplace").decode(encoding), file=stream, flush=True)


def remark(text: object) -> None:
    say(printable(text), sys.stderr)


def say_json(content: dict[str, Any]) -> None:
    print(json.dumps(content, indent=1), flush=True)


@contextmanager
def bracket_line(what: str) -> Iterator[Callable[[Any, Any], None] | None]:
    """On a terminal, a live line with the ends of a bracket as it narrows. Yields the search's callback."""
    if not sys.stderr.isatty():
        yield None
        return
    with status_line("looking for a first proof") as update:

        def show(lower: Any, upper: Any) -> None:
            update(bracket_in_words(what, lower, upper), 0)

        yield show


def bracket_in_words(what: str, lower: Any, upper: Any) -> str:
    low, high = ("?" if end is None else decimals.nearest(end, BRACKET_DIGITS) for end in (lower, upper))
    if not lower or upper is None:
        return f"{low} ≤ {what} ≤ {high}"
    gap = decimals.round_up(100 * (Fraction(upper) / Fraction(lower) - 1), 2)
    return f"{low} ≤ {what} ≤ {high}, a gap of {decimals.text(gap)} %"


@contextmanager
def checking_line() -> Iterator[Callable[[str, int, int], None]]:
    """Yields the checker's callback, which only a long check calls. With no terminal it writes a line now and then."""
    with ExitStack() as stack:
        update: Callable[[str, int], None] | None = None
        reported = time.monotonic()

        def show(stage: str, spent: int, allowed: int) -> None:
            nonlocal update, reported
            words = f"{stage}: {100 * spent // allowed} % of the allowance is spent"
            if sys.stderr.isatty():
                update = update or stack.enter_context(status_line(words))
                update(words, 0)
            elif time.monotonic() - reported > SECONDS_BETWEEN_LINES:
                reported = time.monotonic()
                remark(words)

        yield show


@contextmanager
def status_line(text: str, total: int | None = None) -> Iterator[Callable[[str, int], None]]:
    """On a terminal, a live line with the time taken. Yields a function that sets its text and advances its bar."""
    if not sys.stderr.isatty():
        yield lambda text, advance: None
        return
    from rich.console import Console
    from rich.progress import BarColumn, MofNCompleteColumn, Progress, SpinnerColumn, TextColumn, TimeElapsedColumn

    counting = [] if total is None else [BarColumn(), MofNCompleteColumn()]
    with Progress(
        SpinnerColumn(),
        *counting,
        TimeElapsedColumn(),
        TextColumn("{task.description}", markup=False),
        console=Console(stderr=True),
        transient=True,
        redirect_stdout=False,
    ) as progress:
        task = progress.add_task(text, total=total)
        yield lambda text, advance: progress.update(task, description=printable(text), advance=advance)
