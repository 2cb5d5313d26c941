"""From the variables of a workspace to a problem."""

import warnings
from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Any

from ...errors import InputError, InputWarning, at, listed, quoted, suggestion
from ..keys import normal_key
from . import naming, other_roles, roles
from .cells import Modes, as_cells
from .choice import Variables, choose, is_plant, is_square, mixes_roles, named_modes, numbered_plants
from .modes import Layout, modes_of
from .script_choice import choose_in_script
from .settings import read_names, read_setting
from .time_base import with_time_base
from .values import Cell, History, Sampled, StateSpace, Unread, is_polytope, opened, shape_of


@dataclass
class Selection:
    """Every variable is in one of these."""

    chosen: Variables = field(default_factory=dict)
    settings: list[roles.Setting] = field(default_factory=list)
    unused: Variables = field(default_factory=dict)
    holders: list[str] = field(default_factory=list)  # structures that were opened as workspaces of their own


def select(
    variables: Variables, wanted: Sequence[str] | None, axis: str | None, matlab: bool, history: History | None = None
) -> dict[str, Any]:
    """The problem. MATLAB counts from 1 and stacks modes along the last axis, NumPy from 0 and along the first.

    A script also gives the `history` of its variables.
    """
    selection = _by_name(variables, wanted) if wanted else _by_guess(variables, history)
    layout = Layout(matlab, axis, pages_are_certain=matlab and history is not None)
    modes = modes_of(selection.chosen, layout)
    settings: dict[str, Any] = {}
    for setting in sorted(selection.settings, key=lambda setting: setting.key != "names"):  # the others use the names
        with at(f"variable {setting.name}"):
            if setting.key in settings:
                raise InputError(f"it repeats {setting.key}")
            if isinstance(setting.value, Unread):
                raise InputError(f"{setting.value.error()}; if it is not meant as a setting, give it another name")
            value = as_cells(layout.load(setting.value))
            if setting.key == "names":
                settings["names"] = read_names(value, len(modes))
                modes = dict(zip(settings["names"], modes.values(), strict=True))
            else:
                settings[setting.key] = read_setting(setting.kind, value, Modes(list(modes), int(matlab)))
    settings.pop("names", None)
    if not wanted:
        _check_roles(selection, history)
    if history is not None:
        _check_history(selection, modes, history)
    _warn_of_unused(selection.unused)
    return with_time_base(modes, settings)


def _is_structure(value: Any) -> bool:
    return isinstance(value, dict) and not is_polytope(value)


def _by_guess(variables: Variables, history: History | None) -> Selection:
    settings, rest = roles.split(variables, ())
    candidates = {name: value for name, value in rest.items() if normal_key(name) != "time"}
    if plants := numbered_plants(candidates):
        return Selection({name: {name: rest[name]} for name in plants}, settings, _without(rest, plants))
    names = choose(candidates) if history is None else choose_in_script(candidates, history)
    selection = Selection({name: rest[name] for name in names}, settings, _without(rest, names))
    holder = opened(rest[names[0]])
    if len(names) > 1 or not _is_structure(holder):
        return selection
    fields = _without(holder, [setting.name for setting in roles.split(holder, ())[0]])
    is_whole = not named_modes(fields) and (
        normal_key(names[0]) == "modes" or (len(variables) > 1 and history is None and _are_alike(fields))
    )
    if is_whole:
        return _with_fields_as_modes(selection, names[0], holder)
    with at(f"variable {names[0]}"):
        inner = _by_guess(holder, history and History())
    if inner.chosen.keys() == fields.keys() and not inner.holders:
        inner.chosen = fields  # in the order of the fields
    return _joined(selection, names[0], inner)


def _are_alike(fields: Variables) -> bool:
    """Whether all the fields of a structure seem to be modes."""
    sizes = {shape_of(value) for value in fields.values() if not is_polytope(value)}
    numbered = [members for members in naming.families(fields).values() if len(members) > 1]
    all_square = all(is_square(value, 1) for value in fields.values())
    return all_square and len(sizes) <= 1 and len(numbered) <= 1 and not mixes_roles(fields)


def _with_fields_as_modes(selection: Selection, name: str, structure: Variables) -> Selection:
    """A field that is named like a setting is still a setting."""
    with at(f"variable {name}"):
        settings, fields = roles.split(structure, ())
        if {"A", "B"} <= fields.keys() and (mixes_roles(fields) or not all(is_square(x, 1) for x in fields.values())):
            raise InputError(
                f"it is one plant, not a set of modes; name its matrix, as in --variables {listed([name])}.A"
            )
    selection.chosen[name] = fields
    selection.settings += _inside(name, settings)
    return selection


def _inside(holder: str, settings: list[roles.Setting]) -> list[roles.Setting]:
    return [roles.Setting(f"{holder}.{setting.name}", setting.kind, setting.value) for setting in settings]


def _joined(outer: Selection, holder: str, inner: Selection) -> Selection:
    """The selection, when its modes are those selected within the structure `holder`."""
    unused = outer.unused | {f"{holder}.{name}": value for name, value in inner.unused.items()}
    return Selection(inner.chosen, outer.settings + _inside(holder, inner.settings), unused, [holder])


def _without(variables: Variables, names: Sequence[str]) -> Variables:
    left_out = set(names)
    return {name: value for name, value in variables.items() if name not in left_out}


def _by_name(variables: Variables, wanted: Sequence[str]) -> Selection:
    """Names may reach into structures, as sys.A1 does. The fields of a lone structure need no prefix."""
    heads = [name if name in variables else name.partition(".")[0] for name in wanted]
    if len(variables) == 1 and not variables.keys() & heads:
        [(holder, only)] = variables.items()
        if _is_structure(only := opened(only)):
            return _joined(Selection(), holder, _by_name(only, wanted))
    settings, rest = roles.split(variables, heads)
    for head in heads:
        if head not in rest:
            raise InputError(f"there is no variable {quoted(head)}{suggestion(head, rest)}")
    selection = Selection({}, settings, _without(rest, heads))
    if len(set(heads)) == 1 and heads[0] not in wanted and _is_structure(holder_value := opened(rest[heads[0]])):
        with at(f"variable {heads[0]}"):
            inner = _by_name(holder_value, [name.partition(".")[2] for name in wanted])
        return _joined(selection, heads[0], inner)
    if len(set(wanted)) < len(wanted):
        raise InputError("two modes have the same name")
    for name, head in zip(wanted, heads, strict=True):
        with at(f"variable {name}"):
            selection.chosen[name] = value = _field(rest[head], name.split(".")[1:] if name != head else [])
        if not _is_structure(value):
            continue
        if len(wanted) == 1 and named_modes(value):
            return _joined(selection, name, _by_guess(value, None))
        if len(wanted) > 1 and is_plant(value):
            selection.chosen[name] = {name: value}
        else:
            _with_fields_as_modes(selection, name, value)
    selection.holders = heads
    return selection


def _field(value: Any, path: list[str]) -> Any:
    """A field of a structure, or that field of each element of a structure array."""
    value = opened(value)
    if not path:
        return value
    if isinstance(value, Unread):
        raise value.error()
    if isinstance(value, Cell):
        return Cell(_field(item, path) for item in value)
    if isinstance(value, StateSpace) and path in (["A"], ["a"]):
        return value
    if not isinstance(value, dict) or path[0] not in value:
        choices = suggestion(path[0], value) if isinstance(value, dict) else ""
        raise InputError(f"there is no field {quoted(path[0])}{choices}")
    return _field(value[path[0]], path[1:])


def _check_roles(selection: Selection, history: History | None) -> None:
    """Only a script shows whether a gain beside the modes went into them."""
    other_roles.check_modes(selection.chosen)
    if history is not None and not selection.holders:
        settings = [setting.name for setting in selection.settings]
        other_roles.check_unused(selection.unused, selection.chosen, settings, history)


def _check_history(selection: Selection, modes: dict[str, Any], history: History) -> None:
    holders = selection.holders or list(selection.chosen)
    sources = {source for name in holders for source in history.sources.get(name, ())}
    are_plain = not any(isinstance(mode, Sampled | StateSpace) for mode in modes.values())
    for setting in selection.settings:
        if setting.key == "sample_time" and setting.name in sources and are_plain:
            raise InputError(
                f"the modes are computed from {quoted(setting.name)}, which as a setting would sample them again; "
                "give that variable another name"
            )
    if (
        are_plain
        and not history.has_time_option
        and not {"time", "sample_time"} & {setting.key for setting in selection.settings}
    ):
        _warn_of_continuous_use(selection, history)
    used = [*holders, *(setting.name for setting in selection.settings)]
    for remark in dict.fromkeys(remark for name in used for remark in history.remarks.get(name, ())):
        warnings.warn(InputWarning(remark), stacklevel=3)


def _warn_of_continuous_use(selection: Selection, history: History) -> None:
    """A script that goes on to ss(A1, B, C, D) or expm(A1*t) treats its modes as continuous."""
    for name, value in selection.unused.items():
        is_continuous = isinstance(value, Sampled) or (isinstance(value, StateSpace) and value.continuous)
        if is_continuous and not selection.chosen.keys().isdisjoint(history.sources.get(name, ())):
            message = f"{listed([name])} uses the modes in continuous time; if that is meant, give --time continuous"
            warnings.warn(InputWarning(f"{message}, or name the sampled modes with --variables"), stacklevel=4)
            return
    if history.continuous_use:
        message = f"{history.continuous_use}, but the modes are read as discrete; give --time continuous or discrete"
        warnings.warn(InputWarning(message), stacklevel=4)


def _warn_of_unused(unused: Variables) -> None:
    if not unused:
        return
    warnings.warn(InputWarning(f"variables not used: {listed(unused)}"), stacklevel=3)
    buried = [
        f"{name}.{key}"
        for name, value in unused.items()
        if isinstance(value, dict)
        for key, item in value.items()
        if roles.kind_of_setting(key, item) not in (None, "names")
    ]
    if buried:
        message = f"{listed(buried)} is no setting, since it is inside a structure that holds none of the chosen modes"
        warnings.warn(InputWarning(message), stacklevel=3)
