"""The state-space models of python-control and scipy.signal."""

from typing import Any

import numpy as np

from ..scripts import plants
from ..scripts.limits import Meter
from ..scripts.matrices import Array
from ..scripts.plants import Plant
from ..scripts.unknown import NotWorkedOut, Unknown
from .arrays import as_array, result
from .library import Library
from .values import Model, NdArray, Opaque, is_number, known, related, sequence

LIBRARY = Library()
UNSURE = Unknown("the libraries differ in how they shape or scale this matrix of a model")


def _part(meter: Meter, value: Any) -> NdArray:
    """scipy keeps the array that it is given, and python-control may."""
    source = as_array(meter, value)
    if source.is_matrix or source.data.ndim > 2:
        raise NotWorkedOut("a model is worked out from plain arrays only")
    return related(source, np.atleast_2d(source.data))


def _data(part: NdArray | Opaque) -> Array | Unknown:
    return part.cause if isinstance(part, Opaque) else part.memory.spoiled or part.data


def _plant(model: Model) -> Plant:
    a, b, c, d = map(_data, model.parts.values())
    return Plant(a, b, c, d, model.continuous, model.period)


def _model(meter: Meter, given: tuple[Any, ...], period: Any) -> Model:
    """A period of 0 is continuous time, and one of True is discrete time at an unspecified rate."""
    if not is_number(known(period)):
        raise NotWorkedOut("the model has no time base")
    parts = [_part(meter, value) for value in given]
    plant = plants.plant([_data(part) for part in parts], None if period is True else period)
    unsure = Opaque(UNSURE, frozenset(p.memory for p in parts))
    a, b, c, _ = parts
    fitting: list[NdArray | Opaque] = [
        a,
        b if len(b.data) == len(a.data) else unsure,
        c if c.data.shape[1] == len(a.data) else unsure,
        unsure,
    ]
    return Model(dict(zip("ABCD", fitting, strict=True)), plant.continuous, plant.period)


@LIBRARY.add("control.ss control.StateSpace control.matlab.ss")
def _ss(meter: Meter, a: Any, b: Any, c: Any, d: Any, /, dt: Any = 0, *, name: Any = None) -> Model:
    return _model(meter, (a, b, c, d), dt)


@LIBRARY.add("scipy.signal.StateSpace scipy.signal.lti")
def _state_space(meter: Meter, a: Any, b: Any, c: Any, d: Any, /, *, dt: Any = None) -> Model:
    return _model(meter, (a, b, c, d), 0 if dt is None else dt)


@LIBRARY.add("scipy.signal.dlti")
def _dlti(meter: Meter, a: Any, b: Any, c: Any, d: Any, /, *, dt: Any = True) -> Model:
    return _model(meter, (a, b, c, d), dt)


@LIBRARY.add("control.c2d control.sample_system control.matlab.c2d")
def sample(meter: Meter, model: Any, /, Ts: Any, method: Any = "zoh") -> Model:
    if not isinstance(known(model), Model) or not isinstance(method, str):
        raise NotWorkedOut("only a state-space model is sampled")
    plant = plants.sampled(meter, _plant(model), known(Ts), method)
    a, b = (Opaque(x) if isinstance(x, Unknown) else result(meter, x, float) for x in (plant.a, plant.b))
    c = model.parts["C"]
    if isinstance(c, NdArray):
        c = related(c, c.data) if method == "zoh" and not c.memory.spoiled else Opaque(UNSURE, frozenset([c.memory]))
    return Model({"A": a, "B": b, "C": c, "D": model.parts["D"]}, False, plant.period)


@LIBRARY.add("scipy.signal.cont2discrete")
def _cont2discrete(meter: Meter, system: Any, /, dt: Any, method: Any = "zoh") -> tuple[Any, ...]:
    parts = sequence(system)
    if parts is None or len(parts) != 4:
        raise NotWorkedOut("cont2discrete is worked out for a tuple (A, B, C, D)")
    return *sample(meter, _model(meter, tuple(parts), 0), dt, method).parts.values(), dt


@LIBRARY.add("control.place control.matlab.place")
def _place(meter: Meter, a: Any, b: Any, poles: Any, /) -> Any:
    return result(meter, plants.placing_gain(meter, *(as_array(meter, x).data for x in (a, b, poles))), float)


def attribute(model: Model, name: str) -> Any:
    if name == "dt" and model.period is not None:
        return model.period
    if name not in model.parts:
        raise NotWorkedOut(f"the attribute {name} of a model is not worked out")
    return model.parts[name]
