"""What the readers of pasted text share: giving each matrix its name, and warning that printing rounds."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from typing import Any

from ...errors import InputError, listed, quoted, warn
from ..text import UNNAMED


@dataclass(frozen=True)
class Found:
    line: int
    name: str  # empty if the text gives none
    value: Any


def by_name(found: Sequence[Found]) -> dict[str, Any]:
    """One value without a name is UNNAMED, and several are A1, A2, ..."""
    if not found:
        raise InputError("no matrix was found")
    if not any(item.name for item in found):
        names = [UNNAMED] if len(found) == 1 else [f"A{k}" for k in range(1, len(found) + 1)]
        return {name: item.value for name, item in zip(names, found, strict=True)}
    values: dict[str, Any] = {}
    for item in found:
        if not item.name:
            raise InputError(f"line {item.line}: this matrix has no name, but others have")
        if values.setdefault(item.name, item.value) != item.value:
            raise InputError(f"line {item.line}: {quoted(item.name)} is given twice, so one matrix would be lost")
    return values


def warn_of_rounding(places: Iterable[str]) -> None:
    if shown := listed(places, 4):
        warn(
            f"{shown}: the entries look rounded by printing, and are taken exactly as printed; "
            "save the matrices to a file, or cover the rounding with --tolerance"
        )
