"""The functions of numpy and scipy.linalg that compute with arrays."""

import ast
from functools import partial, reduce
from typing import Any

from ..scripts import elementary, matrices, scalars
from ..scripts.exponential import exponential
from ..scripts.limits import Meter
from ..scripts.matrices import Array, array_of
from ..scripts.unknown import NotWorkedOut
from . import arrays
from .arrays import as_array, common_kind, result
from .library import Library, whole

LIBRARY = Library()
OPERATORS = {"add": ast.Add, "subtract": ast.Sub, "divide": ast.Div, "matmul": ast.MatMult}


@LIBRARY.add("numpy.kron")
def _kron(meter: Meter, left: Any, right: Any, /) -> Any:
    x, y = as_array(meter, left), as_array(meter, right)
    return result(meter, matrices.kronecker(meter, x.data, y.data), common_kind(x, y), x.is_matrix or y.is_matrix)


@LIBRARY.add("numpy.outer")
def _outer(meter: Meter, left: Any, right: Any, /) -> Any:
    x, y = as_array(meter, left), as_array(meter, right)
    return result(meter, matrices.product(meter, x.data.reshape(-1, 1), y.data.reshape(1, -1)), common_kind(x, y))


@LIBRARY.add("numpy.dot")
def dot(meter: Meter, left: Any, right: Any, /) -> Any:
    x, y = as_array(meter, left), as_array(meter, right)
    return arrays.binary(meter, ast.MatMult if x.data.ndim and y.data.ndim else ast.Mult, x, y)


@LIBRARY.add("numpy.linalg.multi_dot")
def _multi_dot(meter: Meter, factors: Any, /) -> Any:
    parts = [as_array(meter, factor) for factor in arrays.listed(meter, factors)]
    if len(parts) < 2:
        raise NotWorkedOut("multi_dot takes two arrays or more")
    return reduce(partial(dot, meter), parts)


@LIBRARY.add("numpy.multiply")
def _multiply(meter: Meter, left: Any, right: Any, /) -> Any:
    x, y = as_array(meter, left), as_array(meter, right)
    data = matrices.entrywise(meter, scalars.multiply, x.data, y.data)
    return result(meter, data, common_kind(x, y), x.is_matrix or y.is_matrix)


def _operator(operator: type, meter: Meter, left: Any, right: Any, /) -> Any:
    return arrays.binary(meter, operator, as_array(meter, left), as_array(meter, right))


def _elementary(name: str, meter: Meter, value: Any, /) -> Any:
    source = as_array(meter, value)
    kind = common_kind(source) if name == "abs" else float
    return result(meter, matrices.elementary(meter, name, source.data), kind, source.is_matrix)


LIBRARY |= {f"numpy.{name}": partial(_operator, operator) for name, operator in OPERATORS.items()}
LIBRARY |= {f"numpy.{name}": partial(_elementary, name) for name in (*elementary.TRANSCENDENTAL, "abs")}
LIBRARY |= {"numpy.radians": partial(_elementary, "deg2rad"), "builtins.abs": partial(_elementary, "abs")}


def _ordinary(meter: Meter, value: Any) -> Array:
    """Whether scipy keeps a numpy.matrix depends on its version, and that decides what * means afterwards."""
    source = as_array(meter, value)
    if source.is_matrix:
        raise NotWorkedOut("this function is not worked out for a numpy.matrix; use numpy.array")
    return source.data


@LIBRARY.add("numpy.linalg.inv")
def inverse(meter: Meter, value: Any, /) -> Any:
    source = as_array(meter, value)
    return result(meter, matrices.inverse(meter, source.data), float, source.is_matrix)


@LIBRARY.add("scipy.linalg.inv")
def _scipy_inverse(meter: Meter, value: Any, /) -> Any:
    return result(meter, matrices.inverse(meter, _ordinary(meter, value)), float)


@LIBRARY.add("numpy.linalg.solve scipy.linalg.solve")
def _solve(meter: Meter, matrix: Any, right: Any, /) -> Any:
    sides = _ordinary(meter, right)
    solution = matrices.solve(meter, _ordinary(meter, matrix), sides[:, None] if sides.ndim == 1 else sides)
    return result(meter, solution.reshape(sides.shape), float)


@LIBRARY.add("numpy.linalg.matrix_power")
def _matrix_power(meter: Meter, value: Any, n: Any, /) -> Any:
    source = as_array(meter, value)
    data = matrices.matrix_power(meter, source.data, whole(n))
    if n == 1:  # numpy returns the very array
        return source
    return result(meter, data, common_kind(source) if n >= 0 else float, source.is_matrix)


@LIBRARY.add("numpy.linalg.det scipy.linalg.det")
def _det(meter: Meter, value: Any, /) -> Any:
    return result(meter, array_of([matrices.determinant(meter, as_array(meter, value).data)], ()), float)


@LIBRARY.add("scipy.linalg.expm")
def expm(meter: Meter, value: Any, /) -> Any:
    return sampled(meter, value, 1)


def sampled(meter: Meter, generator: Any, step: Any) -> Any:
    return result(meter, exponential(meter, _ordinary(meter, generator), step), float)
