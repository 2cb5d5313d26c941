"""The header and the titles of a file of edges."""

import re
from collections.abc import Sequence

from ...errors import InputError, quoted, warn
from ..keys import normal_key
from ..tables.asides import SHOWN, account_for
from ..tables.rows import Row

SOURCES = {"from", "source", "src", "tail", "origin", "start", "current", "i", "u", "endnodes_1"}
TARGETS = {"to", "target", "dst", "dest", "destination", "head", "end", "next", "j", "v", "endnodes_2"}
REVERSING = re.compile(
    r"forbid|prohibit|disallow|not\W+(?:allow|permit)|undirected|both ways|bidirect|transpos", re.IGNORECASE
)


def heading(cell: str) -> str:
    """The word that matters in a heading such as "From mode"."""
    return re.sub(r"_?(?:mode|node|state)$|^(?:mode|node|state)_", "", normal_key(cell.strip(":")))


def ends_of(row: Row) -> tuple[int, int] | None:
    """The columns of the source and the target, if the row is a header that gives each once."""
    words = list(map(heading, row.cells))
    sources = [k for k, word in enumerate(words) if word in SOURCES]
    targets = [k for k, word in enumerate(words) if word in TARGETS]
    return (sources[0], targets[0]) if len(sources) == len(targets) == 1 else None


def account_for_title(row: Row, names: Sequence[str]) -> None:
    """A line that names two modes is an edge, however it was mistyped."""
    shown = quoted(row.text.strip(), SHOWN)
    if not row.cells:
        if REVERSING.search(row.text):
            warn(f"{row.place}: {shown} was taken for a comment; the switches listed are the allowed ones")
        else:
            account_for(row.place, row.text, names, role="a comment")
        return
    if REVERSING.search(row.text):
        raise InputError(f"{row.place}: {shown} changes what the list means; list the allowed switches, each way")
    pattern = "|".join(map(re.escape, sorted(names, key=len, reverse=True)))
    if len(re.findall(rf"(?<![^\W\d])(?:{pattern})(?![^\W\d]{{2}})", row.text, re.IGNORECASE)) > 1:
        raise InputError(f"{row.place}: {shown} names modes, but is neither an edge nor a header")
    account_for(row.place, row.text, names)
