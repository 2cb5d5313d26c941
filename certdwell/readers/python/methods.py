"""The attributes and methods of arrays, lists, dicts and models that are worked out."""

from collections.abc import Iterator
from dataclasses import replace
from typing import Any

from ..scripts.limits import Meter
from ..scripts.unknown import NotWorkedOut
from . import algebra_functions, arrays, builtin_functions, control_functions, numpy_functions
from .library import Library, whole
from .values import Dict, List, Model, NdArray, Once, key_of, known

METHODS = Library()  # under names such as "List.append"
METHODS |= dict.fromkeys(("NdArray.copy", "List.copy", "Dict.copy"), builtin_functions.shallow_copy)
METHODS |= {"NdArray.dot": algebra_functions.dot, "Model.sample": control_functions.sample}


def attribute(meter: Meter, value: Any, name: str) -> Any:
    if isinstance(known(value), Model):
        return control_functions.attribute(value, name)
    if isinstance(value, NdArray):
        if name == "T":
            return numpy_functions.transpose(meter, value)
        if name == "I" and value.is_matrix:
            return algebra_functions.inverse(meter, value)
        if name in ("shape", "size", "ndim"):
            return getattr(value.data, name)
    raise NotWorkedOut(f"the attribute {name} is not worked out")


@METHODS.add("NdArray.transpose")
def _transpose(meter: Meter, array: NdArray, /, *axes: Any) -> NdArray:
    return numpy_functions.transpose(meter, array, axes[0] if len(axes) == 1 else axes or None)


@METHODS.add("NdArray.reshape")
def _reshape(meter: Meter, array: NdArray, first: Any, /, *rest: Any, order: Any = "C") -> NdArray:
    return numpy_functions.reshape(meter, array, (first, *rest) if rest else first, order)


@METHODS.add("NdArray.ravel")
def _ravel(meter: Meter, array: NdArray, /) -> NdArray:
    return numpy_functions.reshape(meter, array, -1)


@METHODS.add("NdArray.flatten")
def _flatten(meter: Meter, array: NdArray, /) -> NdArray:
    return _ravel(meter, builtin_functions.shallow_copy(meter, array))


@METHODS.add("NdArray.astype")
def _astype(meter: Meter, array: NdArray, /, dtype: Any) -> NdArray:
    return replace(numpy_functions.array(meter, array, dtype), is_matrix=array.is_matrix)


@METHODS.add("NdArray.tolist")
def _tolist(meter: Meter, array: NdArray, /) -> Any:
    def wrapped(value: Any) -> Any:
        return List([wrapped(item) for item in value]) if isinstance(value, list) else value

    meter.spend(array.data.size)
    return wrapped(array.data.tolist())


@METHODS.add("Model.to_discrete")
def _to_discrete(meter: Meter, model: Model, /, dt: Any, method: Any = "zoh") -> Any:
    return control_functions.sample(meter, model, dt, method)


@METHODS.add("List.append")
def _append(meter: Meter, target: List, item: Any, /) -> None:
    target.items.append(item)


@METHODS.add("List.extend")
def extend(meter: Meter, target: List, items: Any, /) -> None:
    target.items += arrays.listed(meter, items)


@METHODS.add("List.insert")
def _insert(meter: Meter, target: List, position: Any, item: Any, /) -> None:
    meter.allocate([len(target.items)])
    target.items.insert(whole(position), item)


@METHODS.add("Dict.update")
def _update(meter: Meter, target: Dict, other: Any, /) -> None:
    if not isinstance(known(other), Dict):
        raise NotWorkedOut("a dict is updated only from another")
    meter.spend(len(other.entries))
    target.entries |= other.entries


@METHODS.add("Dict.get")
def _get(meter: Meter, source: Dict, key: Any, default: Any = None, /) -> Any:
    return source.entries.get(key_of(key), default)


def _pairs(meter: Meter, source: Dict) -> Iterator[tuple[Any, Any]]:
    return ((key, arrays.item(meter, source, key)) for key in arrays.iterated(meter, source))


@METHODS.add("Dict.keys")
def _keys(meter: Meter, source: Dict, /) -> Once:
    return Once(arrays.iterated(meter, source), (source,))


@METHODS.add("Dict.values")
def _values(meter: Meter, source: Dict, /) -> Once:
    return Once((value for _, value in _pairs(meter, source)), (source,))


@METHODS.add("Dict.items")
def _items(meter: Meter, source: Dict, /) -> Once:
    return Once(_pairs(meter, source), (source,))
