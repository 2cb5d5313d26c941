"""The selection of modes, for readers that mark an unreadable variable by None."""

from collections.abc import Sequence
from typing import Any

from . import workspace
from .workspace.values import Cell as Cell
from .workspace.values import History, Unread


def select(
    variables: dict[str, Any],
    wanted: Sequence[str] | None,
    axis: str | None,
    matlab: bool,
    history: History | None = None,
) -> dict[str, Any]:
    marked = {name: Unread("it cannot be read") if value is None else value for name, value in variables.items()}
    return workspace.select(marked, wanted, axis, matlab, history)
