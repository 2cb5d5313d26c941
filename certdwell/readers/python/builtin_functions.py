"""Python's own functions, and those of math and copy."""

import ast
import itertools
import re
from collections.abc import Callable
from dataclasses import replace
from functools import partial, reduce
from typing import Any

from ..scripts import elementary, matrices, scalars
from ..scripts.limits import Meter
from ..scripts.matrices import array_of
from ..scripts.unknown import NotWorkedOut
from . import arrays
from .library import Library, whole
from .values import Dict, List, NdArray, Once, Range, floated, is_number, key_of, known, new_array, sequence

LIBRARY = Library()
FRACTION = re.compile(r"(?P<minus>-)?(?P<above>[0-9]+(?:\.[0-9]+$)?)(?:/(?P<below>[0-9]+))?")
NON_FINITE = {"inf": scalars.INFINITY, "infinity": scalars.INFINITY, "nan": scalars.NOT_A_NUMBER}


@LIBRARY.add("builtins.range")
def _range(meter: Meter, first: Any, /, *rest: Any) -> Range:
    if len(rest) > 2 or rest[1:] == (0,):
        raise NotWorkedOut("range is given arguments that it does not take")
    numbers = range(*map(whole, (first, *rest)))
    meter.allocate([len(numbers)])
    return Range(numbers)


@LIBRARY.add("builtins.len")
def _len(meter: Meter, value: Any, /) -> int:
    if isinstance(known(value), NdArray) and value.data.ndim:
        return len(value.data)
    items = value.entries if isinstance(value, Dict) else value if isinstance(value, str) else sequence(value)
    if items is None:
        raise NotWorkedOut("its length is not worked out")
    return len(items)


@LIBRARY.add("builtins.list")
def _list(meter: Meter, items: Any = (), /) -> List:
    return List(arrays.listed(meter, items))


@LIBRARY.add("builtins.tuple")
def _tuple(meter: Meter, items: Any = (), /) -> tuple[Any, ...]:
    return tuple(arrays.listed(meter, items))


@LIBRARY.add("builtins.dict collections.OrderedDict")
def _dict(meter: Meter, items: Any = (), /, **named: Any) -> Dict:
    if isinstance(known(items), Dict):
        meter.spend(len(items.entries))
        return Dict(items.entries | named)
    pairs = [arrays.listed(meter, pair) for pair in arrays.listed(meter, items)]
    if any(len(pair) != 2 for pair in pairs):
        raise NotWorkedOut("a dict is made of something other than pairs")
    return Dict({key_of(key): value for key, value in pairs} | named)


@LIBRARY.add("builtins.zip")
def _zip(meter: Meter, /, *columns: Any, strict: Any = False) -> Once:
    return Once(zip(*(arrays.iterated(meter, column) for column in columns), strict=False), columns)


@LIBRARY.add("builtins.enumerate")
def _enumerate(meter: Meter, items: Any, /, start: Any = 0) -> Once:
    return Once(enumerate(arrays.iterated(meter, items), whole(start)), (items,))


@LIBRARY.add("itertools.product")
def _product(meter: Meter, /, *columns: Any) -> Once:
    return Once(itertools.product(*(arrays.listed(meter, column) for column in columns)), columns)


def _selections(choose: Callable[..., Any], meter: Meter, items: Any, /, r: Any) -> Once:
    pool = arrays.listed(meter, items)
    if not 0 <= whole(r) <= len(pool):
        raise NotWorkedOut("it selects more items than there are")
    return Once(choose(pool, whole(r)), (items,))


LIBRARY |= {
    f"itertools.{f.__name__}": partial(_selections, f) for f in (itertools.permutations, itertools.combinations)
}


@LIBRARY.add("builtins.sorted")
def _sorted(meter: Meter, items: Any, /) -> List:
    found = arrays.listed(meter, items)
    if {type(item) for item in found} not in ({str}, {int}):
        raise NotWorkedOut("sorted is worked out for text and for whole numbers only")
    return List(sorted(found))


@LIBRARY.add("builtins.sum")
def _sum(meter: Meter, items: Any, /) -> Any:
    """Of numbers only. After `from numpy import *` the name is numpy's, which agrees on those."""
    return reduce(partial(arrays.binary, meter, ast.Add), _numbers(meter, items), 0)


def _numbers(meter: Meter, items: Any) -> list[Any]:
    numbers = [known(x) for x in arrays.listed(meter, items)]
    if not numbers or not all(map(is_number, numbers)):
        raise NotWorkedOut("sum, min and max are worked out for numbers only")
    return numbers


def _extreme(choose: Callable[..., scalars.Number], meter: Meter, first: Any, /, *rest: Any) -> Any:
    numbers = _numbers(meter, (first, *rest) if rest else first)
    if len({isinstance(x, int) for x in numbers}) > 1 and len(set(numbers)) < len(numbers):
        raise NotWorkedOut("the type of the result turns on a tie")
    return reduce(choose, map(scalars.number, numbers))


LIBRARY["builtins.max"] = partial(_extreme, elementary.larger)
LIBRARY["builtins.min"] = partial(_extreme, elementary.smaller)


@LIBRARY.add("builtins.float numpy.float64")
def _float(meter: Meter, value: Any, /) -> Any:
    if isinstance(value, str) and value.lower() in NON_FINITE:
        return NON_FINITE[value.lower()]
    return floated(scalars.number(known(value)))


@LIBRARY.add("fractions.Fraction")
def _fraction(meter: Meter, above: Any, below: Any = None, /) -> Any:
    if below is None and isinstance(above, str) and (parts := FRACTION.fullmatch(above)):
        size = scalars.divide(scalars.literal(parts["above"]), scalars.literal(parts["below"] or "1"))
        return floated(scalars.negate(size) if parts["minus"] else size)
    return floated(scalars.divide(whole(above), 1 if below is None else whole(below)))


@LIBRARY.add("builtins.str")
def as_text(meter: Meter, value: Any, /) -> str:
    if not isinstance(known(value), str) and type(value) is not int:
        raise NotWorkedOut("only whole numbers are turned into text")
    return value if isinstance(value, str) else str(whole(value))


def _rounding(operation: Callable[[scalars.Number], int], meter: Meter, value: Any, /) -> int:
    return operation(scalars.number(known(value)))


LIBRARY["builtins.int"] = partial(_rounding, elementary.truncated)
LIBRARY["builtins.round"] = partial(_rounding, elementary.nearest)
LIBRARY["math.floor"] = partial(_rounding, scalars.floor)
LIBRARY["math.ceil"] = partial(_rounding, elementary.ceiling)


def _elementary(name: str, meter: Meter, value: Any, /) -> Any:
    return floated(matrices.elementary(meter, name, array_of([known(value)], ()))[()])


LIBRARY |= {f"math.{name}": partial(_elementary, name) for name in elementary.TRANSCENDENTAL if "2" not in name}
LIBRARY["math.radians"] = partial(_elementary, "deg2rad")


@LIBRARY.add("copy.copy")
def shallow_copy(meter: Meter, value: Any, /) -> Any:
    if isinstance(known(value), NdArray):
        meter.spend(value.data.size // 2)
        return replace(new_array(value.data, value.memory.kind, value.is_matrix), listed=value.listed)
    if isinstance(value, List | Dict):
        return _list(meter, value) if isinstance(value, List) else _dict(meter, value)
    if not is_number(value) and not isinstance(value, str | tuple):
        raise NotWorkedOut("a copy of this object is not worked out")
    return value


@LIBRARY.add("copy.deepcopy")
def _deep_copy(meter: Meter, value: Any, /) -> Any:
    """An object that appears twice is copied once."""
    copies: dict[int, Any] = {}

    def copied(original: Any) -> Any:
        meter.spend(1)
        if type(original) is tuple:
            return tuple(map(copied, original))
        if id(original) not in copies:
            copy = copies[id(original)] = shallow_copy(meter, original)
            if isinstance(copy, List):
                copy.items = [copied(item) for item in copy.items]
            elif isinstance(copy, Dict):
                copy.entries = {key: copied(item) for key, item in copy.entries.items()}
        return copies[id(original)]

    return copied(value)
