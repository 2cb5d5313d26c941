"""The result of `batch`."""

from collections.abc import Mapping
from dataclasses import dataclass, field

from ...errors import printable
from ...results.encoding import Json
from ...results.quantities import plain
from .rows import EXIT_STATUSES, Row


@dataclass(frozen=True, kw_only=True)
class Batch:
    """The summary of a batch. It is true only if every problem's status is "proved"."""

    summary_file: str
    resumed: int
    counts: Mapping[str, int] = field(hash=False)
    problems: tuple[Row, ...] = field(hash=False)

    @property
    def exit_status(self) -> int:
        """The status with which the command would exit: that of the worst outcome."""
        return next((status for word, status in EXIT_STATUSES.items() if self.counts.get(word)), 0)

    def __bool__(self) -> bool:
        return self.exit_status == 0

    def __str__(self) -> str:
        counts = ", ".join(f"{count} {status}" for status, count in self.counts.items() if count)
        return f"{counts}\nSummary: {printable(self.summary_file)}"

    def to_json(self) -> Json:
        """The object that the command prints with --json."""
        return dict(plain(self))
