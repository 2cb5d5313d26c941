"""Assignment to a part of a variable, such as A{2}(1, :) or plant(k).A. It makes a changed copy."""

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import replace
from typing import Any

import numpy as np

from ..scripts.export import looks_like_a_mode
from ..scripts.matrices import array_of
from ..scripts.plants import Plant
from ..scripts.unknown import NotWorkedOut, Unknown
from . import indexing, syntax
from .control_functions import with_property
from .expressions import Scope
from .values import (
    EMPTY,
    Cells,
    Map,
    Structs,
    as_numbers,
    is_empty,
    is_logical,
    items_of,
    kind_of,
    known,
    like,
    single,
    text,
)

Step = syntax.Index | syntax.Field
DELETE = object()  # the value of a literal [], which deletes what round brackets select


def steps_of(target: syntax.Node) -> list[Step]:
    steps: list[Step] = []
    while isinstance(target, syntax.Index | syntax.Field):
        steps.insert(0, target)
        target = target.base
    return steps


def stored(scope: Scope, old: Any, steps: Sequence[Step], value: Any) -> Any:
    """The old value with the new one at the end of the steps. A part that cannot be worked out becomes unknown."""
    if not steps:
        scope.displaced = old
        return EMPTY if value is DELETE else value
    step, rest = steps[0], steps[1:]
    if isinstance(old, Unknown):
        return old
    if isinstance(step, syntax.Field):
        return _in_field(scope, old, text(scope.value(step.name)), rest, value)
    if isinstance(old, Map) and not step.curly and not rest and value is not DELETE:
        old.entries[scope.key(step.arguments)] = value
        return old
    if step.curly:
        return _in_cell(scope, old, step, rest, value)
    subscripts = scope.subscripts(old, step.arguments)
    if rest:
        return _in_record(scope, old, subscripts, rest, value)
    if value is DELETE:
        return like(old, indexing.deleted(scope.program.meter, items_of(old), subscripts))
    if isinstance(old, np.ndarray) and len(subscripts) == 3 and looks_like_a_mode(value):
        with suppress(NotWorkedOut):  # a new page displaces nothing
            scope.displaced = indexing.read(scope.program.meter, old, subscripts)
    return _in_array(scope, old, subscripts, known(value))


def given_up(scope: Scope, old: Any, cause: Unknown) -> Unknown:
    """What stands for a value of which a part was not worked out."""
    unknown = cause.derived(numeric=isinstance(old, np.ndarray) and old.size > 0).on(scope.line)
    scope.spoil_maps(old, unknown)
    return replace(unknown, shape=old.shape) if unknown.numeric else unknown


def _inner(scope: Scope, old: Any, steps: Sequence[Step], value: Any) -> Any:
    try:
        return stored(scope, old, steps, value)
    except NotWorkedOut as failure:
        return given_up(scope, old, failure.unknown)


def _in_field(scope: Scope, old: Any, name: str, rest: Sequence[Step], value: Any) -> Any:
    if isinstance(old, Plant):
        part = getattr(old, name.lower(), EMPTY) if rest else EMPTY
        return with_property(old, name, _inner(scope, part, rest, value))
    if not is_empty(old) and not (isinstance(old, Structs) and old.items.size == 1):
        raise NotWorkedOut(f"a field is assigned in {kind_of(old)} that is not a single structure")
    record = {} if is_empty(old) else old.items.flat[0]
    scope.program.meter.allocate([len(record)])
    return Structs(single(record | {name: _inner(scope, record.get(name, EMPTY), rest, value)}))


def _in_cell(scope: Scope, old: Any, step: syntax.Index, rest: Sequence[Step], value: Any) -> Cells:
    if not is_empty(old) and not isinstance(old, Cells):
        raise NotWorkedOut(f"{kind_of(old)} has no cells")
    items, subscripts = items_of(old), scope.subscripts(old, step.arguments)
    item = _inner(scope, indexing.one_item(scope.program.meter, items, subscripts, EMPTY), rest, value)
    return Cells(indexing.written(scope.program.meter, items, subscripts, single(item), EMPTY))


def _in_record(scope: Scope, old: Any, subscripts: Sequence[Any], rest: Sequence[Step], value: Any) -> Any:
    if not isinstance(rest[0], syntax.Field) or not (is_empty(old) or isinstance(old, Structs)):
        raise NotWorkedOut("this form of assignment is not worked out")
    record = indexing.one_item(scope.program.meter, items_of(old), subscripts, {})
    return _in_array(scope, old, subscripts, stored(scope, Structs(single(record)), rest, value))


def _in_array(scope: Scope, old: Any, subscripts: Sequence[Any], value: Any) -> Any:
    meter, items, new = scope.program.meter, items_of(old), items_of(value)
    if type(old) is not type(value) and not is_empty(old):
        raise NotWorkedOut(f"{kind_of(value)} is assigned to a part of {kind_of(old)}")
    if isinstance(value, Cells):
        return Cells(indexing.written(meter, items, subscripts, new, EMPTY))
    if isinstance(value, Structs):
        records = indexing.written(meter, items, subscripts, new, {})
        blank = {name: EMPTY for record in (*items.flat[:1], *new.flat[:1]) for name in record}
        meter.allocate([records.size, len(blank), 4])
        return Structs(array_of((blank | record for record in records.flat), records.shape))
    if is_empty(old) and is_logical(new):
        raise NotWorkedOut("a logical value is assigned into an empty array, whose type is in doubt")
    if not is_logical(items):
        return indexing.written(meter, items, subscripts, as_numbers(new), 0)
    if not all(x in (0, 1) for x in new.flat):
        raise NotWorkedOut("MATLAB and Octave differ on a number that is assigned into a logical array")
    return indexing.written(meter, items, subscripts, array_of(map(bool, new.flat), new.shape), False)
