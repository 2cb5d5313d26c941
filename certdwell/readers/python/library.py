"""The functions of Python, math, numpy, scipy and python-control that are worked out.

Each is declared with the parameters that are understood. A call with any other is not worked out.
"""

import inspect
from collections.abc import Callable
from functools import cache
from typing import Any, TypeVar

from ..scripts import scalars
from ..scripts.limits import Meter
from ..scripts.unknown import NotWorkedOut
from .values import known

Body = Callable[..., Any]
B = TypeVar("B", bound=Body)
CALL_STEPS = 8
_signature = cache(inspect.signature)
CONSTANTS = {
    f"{module}.{name}": value
    for module in ("math", "numpy")
    for name, value in (
        ("pi", scalars.PI),
        ("e", scalars.function("exp", 1)),
        ("inf", scalars.INFINITY),
        ("nan", scalars.NOT_A_NUMBER),
    )
} | {"numpy.newaxis": None}


class Library(dict[str, Body]):
    def add(self, paths: str) -> Callable[[B], B]:
        """Enters a function under each of the full names. It takes the meter, and then the script's arguments."""

        def enter(body: B) -> B:
            self.update(dict.fromkeys(paths.split(), body))
            return body

        return enter

    def call(self, path: str, meter: Meter, arguments: list[Any], keywords: dict[str, Any]) -> Any:
        try:
            _signature(self[path]).bind(meter, *arguments, **keywords)
        except TypeError:
            raise NotWorkedOut(f"{path} is not worked out with these arguments") from None
        meter.spend(CALL_STEPS)
        return self[path](meter, *arguments, **keywords)


def whole(value: Any) -> int:
    if not isinstance(known(value), int) or abs(value) > scalars.EXACT_IN_FLOATS:
        raise NotWorkedOut("a size, a count or an axis is not an int of a usable size")
    return int(value)
