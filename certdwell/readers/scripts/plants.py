"""State-space models: making them, sampling them, and placing their poles."""

from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from ...errors import quoted
from . import matrices, scalars
from .exponential import exponential
from .limits import Meter
from .matrices import Array
from .scalars import Number
from .unknown import NotWorkedOut, Unknown

BILINEAR = ("tustin", "bilinear")


@dataclass(frozen=True, eq=False)
class Plant:
    a: Array | Unknown
    b: Array | Unknown
    c: Array | Unknown
    d: Array | Unknown
    continuous: bool = True
    period: Number | None = None  # None where it is unspecified


def plant(parts: list[Array | Unknown], period: Any) -> Plant:
    """A period of 0 is continuous time, and one of None is discrete time at an unspecified rate."""
    a, b, c, d = parts
    if not isinstance(a, Unknown):
        matrices.square_size(a)
    if isinstance(b, Unknown) or isinstance(c, Unknown):
        d = b if isinstance(b, Unknown) else c
    elif not isinstance(d, Unknown) and d.shape != (len(c), b.shape[1]):
        zero = d.size == 1 and d.flat[0] == 0
        d = np.zeros((len(c), b.shape[1]), dtype=object) if zero else Unknown("the size of D does not fit B and C")
    if period is None or period == 0:
        return Plant(a, b, c, d, continuous=period is not None)
    return Plant(a, b, c, d, False, _positive(period))


def _positive(period: Any) -> Number:
    value = scalars.number(period)
    if scalars.bounds(value)[0] <= 0:
        raise NotWorkedOut("the sample time is not positive")
    return value


def sampled(meter: Meter, model: Plant, period: Any, method: str = "zoh") -> Plant:
    if not model.continuous:
        raise NotWorkedOut("it samples a system that is already in discrete time")
    step = _positive(period)
    if isinstance(model.a, Unknown):
        return Plant(model.a, model.a.derived(), model.c, model.d, False, step)
    if method == "zoh":
        a, b = held(meter, model.a, model.b, step)
        return replace(model, a=a, b=b, continuous=False, period=step)
    if method not in BILINEAR:
        raise NotWorkedOut(f"sampling by the method {quoted(method)} is not worked out")
    half = matrices.entrywise(meter, scalars.multiply, model.a, np.array(scalars.divide(step, 2), dtype=object))
    one = matrices.identity(meter, len(half))
    behind = matrices.entrywise(meter, scalars.subtract, one, half)
    ahead = matrices.entrywise(meter, scalars.add, one, half)
    rest = Unknown("toolboxes differ in how they scale B, C and D under the bilinear method")
    return Plant(matrices.solve(meter, behind, ahead), rest, rest, rest, False, step)


def held(meter: Meter, a: Array, b: Array | Unknown, step: Any) -> tuple[Array, Array | Unknown]:
    """A zero-order hold: the top rows of the exponential of [A B; 0 0] h."""
    size = matrices.square_size(a)
    if isinstance(b, Unknown) or b.ndim != 2 or len(b) != size:
        return exponential(meter, a, step), b if isinstance(b, Unknown) else Unknown("the size of B does not fit A")
    top = matrices.joined(meter, [a, b], axis=1)
    bottom = matrices.filled(meter, (b.shape[1], top.shape[1]), 0)
    whole = exponential(meter, matrices.joined(meter, [top, bottom], axis=0), step)
    return whole[:size, :size], whole[:size, size:]


def placing_gain(meter: Meter, a: Array, b: Array, poles: Array) -> Array:
    """Ackermann's formula. With one input there is only one gain that gives these poles."""
    size = matrices.square_size(a)
    if b.shape != (size, 1) or poles.size != size or not size:
        raise NotWorkedOut("poles are placed exactly only with a single input, and one real pole for each state")
    columns = [b]
    for _ in range(size - 1):
        columns.append(matrices.product(meter, a, columns[-1]))
    gain = matrices.inverse(meter, matrices.joined(meter, columns, axis=1))[-1:]
    for pole in poles.flat:
        shift = matrices.with_diagonal(meter, matrices.filled(meter, (size,), pole), 0)
        gain = matrices.product(meter, gain, matrices.entrywise(meter, scalars.subtract, a, shift))
    return gain
