"""From the values that a script leaves to a workspace, from which the modes are then chosen."""

from collections.abc import Callable, Collection, Iterable, Mapping, Sequence
from dataclasses import replace
from functools import cache, partial
from typing import Any

import numpy as np

from ...checker.strict import MAX_DIMENSION
from ...model.matrices import MAX_ENTRIES
from ..workspace.values import Cell, History, Sampled, StateSpace, Stored, Unread, shape_of
from . import scalars
from .continuous_use import continuous_use
from .exponential import as_sampled
from .matrices import Array, array_of
from .plants import Plant
from .unknown import NotWorkedOut, Unknown

MAX_DEPTH = 12
LARGEST_EAGER = 400  # entries of an array that cannot be a mode; a longer one is spelled out only if it is used
LARGEST_FALLBACK = 12  # the dimension up to which a sampled plant also gets entries, in case the modes share no step

# As settings these hold text. What arithmetic gives under such a name is the instants of a simulation, or an LMI.
SETTINGS_WITH_TEXT = ("time", "constraint")

Workspace = tuple[dict[str, Any], History]


def workspace(
    variables: Mapping[str, Any],
    plain: Callable[[Any], Any],
    sources: Mapping[str, Collection[str]],
    replaced: Mapping[str, int],
    remarks: Sequence[str] = (),
    outputs: Sequence[str] = (),
    mentions: Iterable[tuple[int, str]] = (),
) -> Workspace:
    """`plain` turns one level of a language's own value into an array, text, a list, a dict, a Plant or an Unknown.

    `replaced` has the line on which a variable lost a matrix. The remarks are warnings that concern every variable.
    `mentions` has the names that the script uses, each after its line.
    """
    writer = _Writer(plain)
    values: dict[str, Any] = {}
    own_remarks: dict[str, list[str]] = {}
    for name, value in variables.items():
        writer.remarks = dict.fromkeys(remarks)
        values[name] = writer.value(value, 0, holds_text=name.lower() in SETTINGS_WITH_TEXT)
        if name in replaced:
            lost = name if len(shape_of(values[name])) == 2 else f"a matrix in {name}"
            writer.remarks[f"line {replaced[name]}: {lost} is replaced by another matrix; only the last is read"] = None
        own_remarks[name] = list(writer.remarks)
    origins = {name: set(sources.get(name, ())) - {name} for name in values}
    return values, History(origins, own_remarks, outputs, continuous_use(mentions))


def looks_like_a_mode(value: Any) -> bool:
    """Whether it is a square matrix, and more than room that was set aside for one."""
    if not isinstance(value, np.ndarray) or value.ndim != 2 or not 1 < len(value) == value.shape[1] <= MAX_DIMENSION:
        return False
    return any(x != value[0, 0] for x in value.flat)


def unread(unknown: Unknown) -> Unread:
    place = None if unknown.line is None else f"line {unknown.line}"
    return Unread(unknown.reason, place, unknown.shape, unknown.may_hold_modes)


class _Writer:
    def __init__(self, plain: Callable[[Any], Any]) -> None:
        self.plain = plain
        self.remarks: dict[str, None] = {}
        self.room = MAX_ENTRIES
        self.unread = cache(unread)  # the copies of one unknown stay one object

    def value(self, value: Any, depth: int, holds_text: bool = False) -> Any:
        try:
            self._take(1)
            if depth > MAX_DEPTH:
                raise NotWorkedOut(f"it is nested past the limit of {MAX_DEPTH} levels")
            value = self.plain(value)
            if holds_text and isinstance(value, list) and value:  # a list of LMIs is like any one of them
                items = [self.plain(item) for item in value]
                value = items[0] if all(isinstance(x, Unknown) and x.numeric for x in items) else value
            if holds_text and isinstance(value, Unknown) and value.numeric:
                value = replace(value, may_hold_modes=False)
            return self._converted(value, depth)
        except NotWorkedOut as failure:
            return unread(failure.unknown)

    def _take(self, count: int) -> None:
        if count > self.room:
            raise NotWorkedOut(f"the variables are past the limit of {MAX_ENTRIES} entries")
        self.room -= count

    def _converted(self, value: Any, depth: int) -> Any:
        if isinstance(value, Unknown):
            return self.unread(value)
        if isinstance(value, Plant):
            period = None if value.period is None else scalars.spell(value.period)[0]
            matrix = unread(value.a) if isinstance(value.a, Unknown) else self._array(value.a)
            return StateSpace(matrix, value.continuous, period)
        if isinstance(value, list | dict):
            self._take(8 * len(value))  # an item costs as much as several entries
        if isinstance(value, list):
            return Cell(self.value(item, depth + 1) for item in value)
        if isinstance(value, dict):
            return {key: self.value(item, depth + 1) for key, item in value.items()}
        return self._array(value) if isinstance(value, np.ndarray) else value

    def _array(self, array: Array) -> Any:
        if array.ndim == 2 and array.size > LARGEST_EAGER and not len(array) == array.shape[1] <= MAX_DIMENSION:
            return Stored(array.shape, partial(_stored_rows, array))
        try:
            self._take(array.size)
            if array.ndim == 3:
                return self._stack(array)
            return self._matrix(array) if array.ndim == 2 and array.size else self._texts(array)
        except NotWorkedOut as failure:
            return unread(replace(failure.unknown, shape=array.shape))

    def _stack(self, array: Array) -> Any:
        """A stack of sampled plants is taken apart here, while its entries still show along which axis."""
        for pages in (array.transpose(2, 0, 1), array):
            if array.size and any(as_sampled(page) for page in pages):
                return Cell(map(self._matrix, pages))
        return self._texts(array)

    def _matrix(self, matrix: Array) -> Any:
        if (found := as_sampled(matrix)) is None:
            return self._texts(matrix).tolist()
        generator, step = found
        return Sampled(self._texts(generator).tolist(), scalars.spell(step)[0], _fallback(matrix))

    def _texts(self, array: Array) -> Array:
        spelled = [scalars.spell(x) for x in array.flat]
        self.remarks |= {remark: None for _, remark in spelled if remark}
        return array_of((text for text, _ in spelled), array.shape)


def rows_of(matrix: Array) -> list[list[str]]:
    return [[scalars.spell(x)[0] for x in row] for row in matrix.tolist()]


def exact_rows(matrix: Array) -> list[list[str]]:
    """For a caller that has no way to warn of an enclosure."""
    if any(scalars.spell(x)[1] == scalars.ENCLOSED for x in matrix.flat):
        raise NotWorkedOut("an entry has no exact formula in + - * / ^, sqrt, exp, sin, cos and pi")
    return rows_of(matrix)


def _stored_rows(matrix: Array) -> list[list[str]]:
    try:
        return exact_rows(matrix)
    except NotWorkedOut as failure:
        raise unread(failure.unknown).error() from None


def _fallback(matrix: Array) -> list[list[str]] | None:
    try:
        return rows_of(matrix) if len(matrix) <= LARGEST_FALLBACK else None
    except NotWorkedOut:
        return None
