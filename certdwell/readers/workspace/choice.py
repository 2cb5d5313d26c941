"""Which variables hold the modes, judged by their shapes and names. There is one natural reading, or an error."""

import math
from collections.abc import Collection, Sequence
from string import ascii_uppercase
from typing import Any

from ...checker.strict import MAX_DIMENSION, MAX_MODES
from ...errors import InputError, at, listed
from ...model.matrices import MAX_ENTRIES
from ..keys import normal_key
from . import naming
from .values import Cell, StateSpace, Stored, Unread, describe, is_harmless, is_polytope, opened, shape_of

Variables = dict[str, Any]
MOST_REASONS = 3  # that an error gives
MOST_OPTIONS = 3  # that it suggests
MOST_NAMES = 8  # in each of those


def is_square(value: Any, least: int = 2) -> bool:
    """Whether this could be one mode, of at least that dimension."""
    if isinstance(value, StateSpace) or is_polytope(value):
        return True
    shape = () if is_harmless(value) else shape_of(value)
    return len(shape) == 2 and least <= shape[0] == shape[1] <= MAX_DIMENSION


def is_collection(value: Any, least: int = 2) -> bool:
    """Whether this is a stack, cell array or structure with such a mode somewhere inside."""
    if is_polytope(value):
        return False
    if isinstance(value, Cell | dict):
        items = value.values() if isinstance(value, dict) else value
        return any(is_square(item, least) or is_collection(item, least) for item in items)
    shape = shape_of(value)
    if len(shape) != 3 or not least <= shape[1] <= MAX_DIMENSION or math.prod(shape) > MAX_ENTRIES:
        return False
    return (shape[1] == shape[2] and shape[0] <= MAX_MODES) or (shape[1] == shape[0] and shape[2] <= MAX_MODES)


def is_log(value: Any) -> bool:
    """Whether this is an array too long to be a mode."""
    return _is_long(value) and not is_collection(value)


def _is_long(value: Any) -> bool:
    return max(shape_of(value), default=0) > MAX_DIMENSION or math.prod(shape_of(value)) > MAX_ENTRIES


def _without_histories(variables: Variables) -> Variables:
    """Beside what is named like modes, a long stack of another name is the history of a matrix, as of a covariance."""
    if not any(naming.is_dynamics(name) for name in [*_squares(variables), *_collections(variables)]):
        return variables
    return {
        name: value
        for name, value in variables.items()
        if naming.is_dynamics(name) or not _is_long(value) or not is_collection(value)
    }


def unknown_part(value: Any) -> Unread | None:
    """The value, or an item of it, if that could not be read and might be any matrix."""
    if isinstance(value, Unread):
        return value if value.may_hold_modes and not value.shape else None
    if isinstance(value, Cell | dict):
        items = value.values() if isinstance(value, dict) else value
        return next(filter(None, map(unknown_part, items)), None)
    return None


def named_modes(variables: Variables) -> list[str]:
    """The variable `modes`, unless it is plainly something else, such as their number."""
    return [
        name
        for name, value in variables.items()
        if normal_key(name) == "modes"
        and (is_collection(_unfolded(value), 1) or unknown_part(opened(value)) or len(shape_of(value)) > 2)
    ]


def is_plant(value: Any) -> bool:
    """Whether this is a structure with one state matrix A, and no other matrix that could be a mode."""
    if not isinstance(value, dict) or "A" not in value:
        return False
    return len(value) == 1 or ("B" in value and not is_square(value["B"]))


def numbered_plants(variables: Variables) -> list[str]:
    """The structures sys1, sys2, ..., if each is a plant and nothing beside them could be a mode."""
    plants = [name for name, value in variables.items() if is_plant(value)]
    if len(plants) < 2 or (members := naming.families(variables).get(naming.family_of(plants[0]) or "")) is None:
        return []
    rivals = {name for name in variables if naming.is_dynamics(name) or naming.is_closed_loop(name)}
    rivals.update(_collections(variables), (name for name in _squares(variables) if not naming.is_auxiliary(name)))
    return members if set(members) == set(plants) >= rivals else []


def choose(variables: Variables) -> list[str]:
    """The variables that hold the modes."""
    if named := named_modes(variables):
        return named
    variables = _without_histories(variables)
    chosen = _family(variables)
    if chosen is None:
        variables = _unfolded(variables)
        chosen = _only_collection(variables) or _all_matrices(variables)
    if chosen is None:
        raise no_choice(variables)
    _check_left_out(variables, chosen)
    return chosen


def _unfolded(value: Any) -> Any:
    """The value with its long cell arrays and structures opened. Their arrays stay in the file."""
    value = opened(value)
    if isinstance(value, dict):
        return {name: _unfolded(item) for name, item in value.items()}
    return Cell(map(_unfolded, value)) if isinstance(value, Cell) else value


def _squares(variables: Variables) -> list[str]:
    return [name for name, value in variables.items() if is_square(value)]


def _collections(variables: Variables, least: int = 2) -> list[str]:
    return [name for name, value in variables.items() if is_collection(value, least)]


def _oblongs(variables: Variables) -> list[str]:
    """Vectors and other small arrays that are neither square nor stacks."""
    return [
        name
        for name, value in variables.items()
        if max(shape_of(value), default=0) > 1 and not (is_square(value) or is_collection(value, 1) or is_log(value))
    ]


def _pool(variables: Variables) -> list[str]:
    """The square matrices. Failing those, what comes nearest, so that the error can say what is wrong with it."""
    if squares := _squares(variables):
        return squares
    if _collections(variables, 1):
        return []
    scalars = [name for name, value in variables.items() if is_square(value, 1)]
    return _oblongs(variables) or scalars or [name for name, value in variables.items() if shape_of(value)]


def _family(variables: Variables) -> list[str] | None:
    """A1, A2, ... with no other square matrix beside them. A misshapen member is included, and so gets reported."""
    stems = {naming.family_of(name) for name in _pool(variables)}
    if _collections(variables) or len(stems) != 1:
        return None
    stem = stems.pop()
    return None if stem is None else naming.families(variables)[stem]


def _only_collection(variables: Variables) -> list[str] | None:
    collections = _collections(variables) or _collections(variables, 1)
    return collections if len(collections) == 1 and not _squares(variables) else None


def _all_matrices(variables: Variables) -> list[str] | None:
    """Square matrices of one size, unless their names or their neighbours suggest the parts of one plant."""
    pool = _pool(variables)
    if _collections(variables) or len({shape_of(variables[name]) for name in pool}) != 1 or mixes_roles(pool):
        return None
    if any(len(members) > 1 for members in naming.families(pool).values()):
        return None
    beside = set(_oblongs(variables)) - set(pool)
    plainly_modes = len(pool) > 1 and all(map(naming.is_state_matrix, pool))
    if beside and (not plainly_modes or any(map(naming.is_state_matrix, beside))):
        return None
    if not all(map(naming.is_state_matrix, pool)) and any(isinstance(x, Cell) for x in _scalar_sets(variables)):
        return None
    for name, value in variables.items():
        if isinstance(value, Unread) and name not in pool:
            _refuse_unknown(name, value, pool)
    return pool


def _scalar_sets(variables: Variables) -> list[Any]:
    return [variables[name] for name in _collections(variables, 1)]


def mixes_roles(names: Collection[str]) -> bool:
    """Whether these look like A, B, C, D or A, Q. Modes that are simply lettered A, B or A, B, C do not."""
    if sorted(names) == list(ascii_uppercase[: len(names)]):
        return len(names) == len("ABCD")
    auxiliary = [name for name in names if naming.is_auxiliary(name)]
    return 0 < len(auxiliary) < len(names)


def _check_left_out(variables: Variables, chosen: list[str]) -> None:
    """Nothing that is named like a mode may be passed over because it is unreadable, too large or scalar."""
    taken = set(chosen)
    plainly_modes = all(map(naming.is_dynamics, chosen))
    numbered = {name for members in naming.families(variables).values() if len(members) > 1 for name in members}
    for name, value in variables.items():
        if name in taken or not (naming.is_state_matrix(name) or (naming.is_dynamics(name) and not plainly_modes)):
            continue
        _refuse_unknown(name, value, chosen)
        is_candidate = is_log(value) or is_collection(value, 1) or isinstance(value, Stored) or name in numbered
        if is_candidate and not plainly_modes:
            raise no_choice(variables)


def _refuse_unknown(name: str, value: Any, chosen: Sequence[str]) -> None:
    if unknown := unknown_part(value):
        with at(f"variable {name}"):
            raise InputError(f"{unknown.error()}; if it is no mode, name those that are, as in {_option(chosen)}")


def _option(names: Sequence[str]) -> str:
    return f"--variables {listed([','.join(names[:MOST_NAMES])])}" + (",..." if len(names) > MOST_NAMES else "")


def no_choice(variables: Variables, *options: Sequence[str]) -> InputError:
    """The error that lists what was found, with these choices of modes or else the likeliest."""
    found = listed(f"{name} ({describe(value)})" for name, value in variables.items())
    if advice := " or ".join(_option(names) for names in options[:MOST_OPTIONS] or [_likeliest(variables)] if names):
        return InputError(f"found {found}; say which are the modes, as in {advice}")
    unknowns = [(name, unknown_part(value)) for name, value in variables.items()]
    reasons = [f"; variable {listed([name])}: {unknown.error()}" for name, unknown in unknowns if unknown]
    return InputError(
        f"no matrix was found{': there is only ' + found if found else ''}{''.join(reasons[:MOST_REASONS])}"
    )


def _likeliest(variables: Variables) -> list[str]:
    squares = _squares(variables)
    options = [[name] for name in _collections(variables)]
    options += [members for members in naming.families(squares).values() if len(members) > 1]
    options += [list(filter(naming.is_dynamics, squares)), squares, _collections(variables, 1)[:1], _oblongs(variables)]
    options = list(filter(None, options))
    return max(options, key=lambda names: all(map(naming.is_dynamics, names)), default=[])
