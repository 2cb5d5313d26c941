"""A problem from Python objects: a system, a problem dict, or a list, array or dict of matrices."""

import difflib
from collections.abc import Iterable, Iterator, Mapping
from typing import Any

from ..checker.strict import MAX_MODES
from ..errors import InputError, quoted
from ..model.matrices import bounded_list
from ..model.system import SwitchedSystem
from .formats import Hints, Problem, with_text_matrices
from .keys import KEYS, REMARKS, near_miss, normal_key, read_keys

# In a dict of matrices, these would be taken for modes.
RESERVED = (*KEYS, *REMARKS, "problem", "adjacency", "adj", "tolerance")


def read_object(source: Any, hints: Hints) -> Problem:
    if hints.variables is not None:
        raise InputError("variables applies to scripts and workspaces only")
    if isinstance(source, SwitchedSystem):
        problem = source.to_json()
    elif isinstance(source, Mapping):
        problem = _from_mapping(source)
    elif _is_cell_array(source):
        problem = {"modes": list(source.flat)}
    elif isinstance(source, Iterator):
        problem = {"modes": bounded_list(source, MAX_MODES, "modes")}
    elif isinstance(source, Iterable) and not isinstance(source, bytes):
        problem = {"modes": source}
    else:
        raise InputError(
            f"expected a SwitchedSystem, a file name, a problem or a list of matrices, not {quoted(source)}"
        )
    if hints.mode_axis is not None:
        problem["modes"] = _along(problem["modes"], hints.mode_axis)
    return with_text_matrices(problem)


def _is_cell_array(source: Any) -> bool:
    """A row or a column of matrices, as scipy.io.loadmat gives it."""
    shape = getattr(source, "shape", ())
    is_line = len(shape) == 2 and min(shape) == 1 and getattr(source, "dtype", None) == "object"
    return is_line and hasattr(source, "flat") and all(getattr(item, "ndim", 0) == 2 for item in source.flat)


def _from_mapping(source: Mapping[Any, Any]) -> Problem:
    keys = [normal_key(key) for key in source]
    if "modes" in keys or "problem" in keys or not keys:
        return read_keys(source)
    for key in source:
        if difflib.get_close_matches(normal_key(key)[:100], ["modes"], cutoff=0.8) and not str(key)[-1].isdigit():
            raise InputError(f"the key {quoted(key)} is unknown; did you mean 'modes'?")
        if normal_key(key) in RESERVED or near_miss(str(key)):
            raise InputError(f'the key "modes" is missing: beside {quoted(key)}, the matrices belong under "modes"')
    return {"modes": dict(source)}


def _along(stack: Any, axis: str) -> Any:
    if getattr(stack, "ndim", None) != 3:
        raise InputError("mode_axis applies to files and 3-D arrays only")
    return stack if axis == "first" else stack.transpose(2, 0, 1)
