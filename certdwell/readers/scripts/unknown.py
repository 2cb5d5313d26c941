"""What stands for a value that was not worked out. It is an error only if it might be a mode or a setting."""

from __future__ import annotations

from dataclasses import dataclass, replace


@dataclass(frozen=True, eq=False)
class Unknown:
    reason: str  # a clause about the first step that failed
    line: int | None = None
    shape: tuple[int, ...] | None = None
    may_hold_modes: bool = True
    numeric: bool = False  # it surely holds no text, so a variable named `time` is no setting

    def on(self, line: int) -> Unknown:
        """With this line, unless it has one."""
        return replace(self, line=line) if self.line is None else self

    def derived(self, numeric: bool = False) -> Unknown:
        """What is computed from this value: the cause is the same, and nothing else carries over."""
        return Unknown(self.reason, self.line, numeric=numeric)


class NotWorkedOut(Exception):
    """An operation has no exact result here. Whoever stores the result stores `unknown` instead."""

    def __init__(self, cause: str | Unknown) -> None:
        self.unknown = Unknown(cause) if isinstance(cause, str) else cause
        super().__init__(self.unknown.reason)


def describe(shape: tuple[int, ...]) -> str:
    return "x".join(map(str, shape)) or "1x1"
