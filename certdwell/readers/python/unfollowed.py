"""What a call that is not worked out may do to its arguments, and what its result may share with them."""

from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from ..scripts.unknown import Unknown
from . import names
from .heap import ITEM, Heap, Things
from .values import Dict, Imported, List, Memory, NdArray, Opaque

UFUNC_INPUTS = {name: value.nin for name, value in vars(np).items() if isinstance(value, np.ufunc)}


@dataclass(frozen=True)
class Arguments:
    positional: list[Any]
    keywords: dict[str, Any]
    counted: bool = True  # false if * or ** brought in an unknown number, which are then among the positional ones

    @property
    def values(self) -> list[Any]:
        return [*self.positional, *self.keywords.values()]


def is_foreign(things: Things) -> bool:
    """Whether any is from a module that might do anything to what it is given."""
    return any(isinstance(thing, Imported) and thing.path.partition(".")[0] not in names.TRUSTED for thing in things)


def _has_output_argument(name: str, arguments: Arguments, skipped: int = 0) -> bool:
    """`skipped` counts the array before the dot of a method."""
    if any(keyword.startswith(names.OUT_KEYWORDS) for keyword in arguments.keywords):
        return True
    position = UFUNC_INPUTS.get(name, names.OUT_POSITIONS.get(name, names.USUAL_OUT_POSITION))
    later = arguments.positional[position - skipped :] if arguments.counted else arguments.positional
    return any(isinstance(value, NdArray | Opaque | tuple) for value in later)


def may_change_anything(path: str) -> bool:
    """Whether the function may change whatever it is given."""
    return is_foreign(frozenset([Imported(path)])) or not names.CHANGING.isdisjoint((path, path.rpartition(".")[2]))


def _changes_arguments(path: str, arguments: Arguments) -> bool:
    name = path.rpartition(".")[2]
    if may_change_anything(path) or path.startswith(("builtins.list.", "builtins.dict.")):
        return True
    if not path.startswith(("numpy.", "pylab.")) or name.startswith(names.NUMPY_ACTIONS):
        return any(keyword.startswith(names.OUT_KEYWORDS) for keyword in arguments.keywords)
    is_method = path.startswith("numpy.ndarray.")
    return is_method or _has_output_argument(name, arguments)


def library_call(heap: Heap, path: str, arguments: Arguments, cause: Unknown) -> Opaque:
    name = path.rpartition(".")[2]
    if _changes_arguments(path, arguments):
        reach = heap.reach(*arguments.values)
        heap.spoil(reach, Unknown(f"it is passed to {path}, which may change it and is not run"))
        heap.escape(ITEM, *arguments.values)
        return Opaque(cause, reach | {Imported(path)})
    is_fresh = path.partition(".")[0] in names.KEEPING_NOTHING or path.startswith(names.FRESH_PACKAGES)
    is_fresh |= name in names.FRESH and path != "copy.copy" and "copy" not in arguments.keywords
    if path.startswith(names.GIVING_NO_MODES):
        return Opaque(replace(cause, may_hold_modes=False, numeric=True))
    if is_fresh and name != "matrix_power":
        return Opaque(replace(cause, numeric=path.startswith("numpy.")))
    return Opaque(cause, heap.reach(*arguments.values) | {List([], spoiled=cause)})  # it may be a new container


def method_call(heap: Heap, receiver: Any, name: str, arguments: Arguments, cause: Unknown) -> Opaque:
    same = heap.identities(receiver)
    changed = Unknown(f"it may be changed by .{name}(...), which is not worked out here ({cause.reason})")
    if is_foreign(same) or name in names.CHANGING or name.startswith("__"):
        reach = heap.reach(receiver, *arguments.values)
        heap.spoil(reach, changed)
        heap.escape(ITEM, *arguments.values)
        return Opaque(cause, reach)
    if any(isinstance(thing, Memory) for thing in same) and _has_output_argument(name, arguments, skipped=1):
        heap.spoil(same | heap.identities(*arguments.values), changed)
    elif "out" in arguments.keywords:
        heap.spoil(heap.identities(arguments.keywords["out"]), changed)
    if name in names.CHANGING_ARRAYS:
        heap.spoil([thing for thing in same if isinstance(thing, Memory)], changed)
    if name in names.CHANGING_CONTAINERS:
        heap.spoil([thing for thing in same if isinstance(thing, List | Dict)], changed)
        heap.escape(ITEM, *arguments.values)
    may_be_container = not isinstance(receiver, NdArray) and any(isinstance(thing, List | Dict) for thing in same)
    if name in names.FRESH and "copy" not in arguments.keywords and not (name == "copy" and may_be_container):
        return Opaque(cause)
    return Opaque(cause, heap.reach(receiver, *arguments.values))
