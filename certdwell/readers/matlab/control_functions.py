"""The matrix exponential, and the functions of the Control System Toolbox that have exact answers."""

from dataclasses import replace
from typing import Any

from ...errors import quoted
from ..scripts import plants
from ..scripts.exponential import exponential
from ..scripts.matrices import Array
from ..scripts.plants import Plant
from ..scripts.unknown import NotWorkedOut, Unknown
from .calls import ANY, Call, Library
from .values import as_numbers, known, numeric, scalar, single, text

LIBRARY = Library()
UNSPECIFIED = -1  # as a sample time
LABELS = {"name", "notes", "userdata"} | {
    part + label for part in ("state", "input", "output") for label in ("name", "unit")
}
PARTS = ("a", "b", "c", "d")


def _part(value: Any) -> Array | Unknown:
    return value if isinstance(value, Unknown) else as_numbers(numeric(value))


def _model(call: Call) -> Plant:
    model = known(call.arguments[0])
    if not isinstance(model, Plant):
        raise call.unusual()
    return model


def _period(model: Plant) -> Array:
    return single(0 if model.continuous else UNSPECIFIED if model.period is None else model.period)


def property_of(model: Plant, name: str) -> Any:
    if name.lower() in PARTS:
        return getattr(model, name.lower())
    if name.lower() in ("ts", "tsam"):
        return _period(model)
    raise NotWorkedOut(f"the property {quoted(name)} of a model is not worked out")


def with_property(model: Plant, name: str, value: Any) -> Plant:
    if name.lower() in LABELS:
        return model
    if name.lower() not in PARTS:
        raise NotWorkedOut(f"setting the property {quoted(name)} of a model is not worked out")
    parts: dict[str, Any] = {name.lower(): _part(value)}
    return replace(model, **parts)


@LIBRARY.add("expm", 1)
def _expm(call: Call) -> Array:
    return exponential(call.meter, as_numbers(call.matrix(0)))


@LIBRARY.add("ss", 4, ANY)
def _ss(call: Call) -> Plant:
    """Any option but a label, such as a delay or a descriptor matrix, would make it another system."""
    options, period = call.arguments[4:], 0
    if len(options) % 2:
        period = scalar(options.pop(0))
    if not all(text(name).lower() in LABELS for name in options[::2]):
        raise call.unusual()
    return plants.plant([_part(value) for value in call.arguments[:4]], None if period == UNSPECIFIED else period)


@LIBRARY.add("c2d", 2, 3)
def _c2d(call: Call) -> list[Any]:
    first, second, *rest = call.arguments
    if isinstance(known(first), Plant):
        return [plants.sampled(call.meter, first, scalar(second), text(rest[0]).lower() if rest else "zoh")]
    if not rest:
        raise call.unusual()
    return list(plants.held(call.meter, as_numbers(call.matrix(0)), _part(second), scalar(rest[0])))


@LIBRARY.add("ssdata", 1)
def _ssdata(call: Call) -> list[Any]:
    model = _model(call)
    return [model.a, model.b, model.c, model.d, _period(model)]


@LIBRARY.add("place acker", 3)
def _place(call: Call) -> Array:
    return plants.placing_gain(call.meter, call.matrix(0), call.matrix(1), call.matrix(2))
