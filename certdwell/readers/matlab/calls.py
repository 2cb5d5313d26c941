"""A call of one of MATLAB's own functions, and the table of those that are worked out."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

from ..scripts import scalars
from ..scripts.limits import Meter
from ..scripts.matrices import Array
from ..scripts.unknown import NotWorkedOut
from .values import integer, numeric

ANY = 10**9  # number of arguments
MEASURES = ("size", "numel", "length", "ndims", "isempty")  # these look at no entry
CALL_STEPS = 4
ENTRIES_PER_STEP = 8


@dataclass(frozen=True)
class Call:
    name: str
    arguments: list[Any]
    outputs: int
    meter: Meter

    def matrix(self, position: int) -> Array:
        return numeric(self.arguments[position])

    def integer(self, position: int, default: int = 0) -> int:
        return integer(self.arguments[position]) if position < len(self.arguments) else default

    def lengths(self, first: int = 0) -> list[int]:
        """The size that is given as (n), (m, n, ...) or ([m n ...])."""
        given = self.arguments[first:]
        entries = numeric(given[0]).flat if len(given) == 1 else map(integer, given)
        lengths = [max(0, scalars.whole(x)) for x in entries]
        if given and not lengths:
            raise self.unusual()
        return lengths if len(lengths) > 1 else 2 * (lengths or [1])

    def unusual(self) -> NotWorkedOut:
        return NotWorkedOut(f"{self.name} is not worked out with these arguments")


Body = Callable[[Call], Any]  # returns a value, or a list of them


@dataclass(frozen=True)
class Builtin:
    body: Body
    least: int
    most: int

    def __call__(self, call: Call) -> list[Any]:
        if not self.least <= len(call.arguments) <= self.most:
            raise call.unusual()
        if call.name not in MEASURES:
            call.meter.spend(CALL_STEPS + sum(getattr(x, "size", 0) for x in call.arguments) // ENTRIES_PER_STEP)
        result = self.body(call)
        return result if isinstance(result, list) else [result]


class Library(dict[str, Builtin]):
    def add(self, names: str, least: int, most: int | None = None) -> Callable[[Body], Body]:
        """Enters a function under each of the names, with the numbers of arguments that it takes."""

        def enter(body: Body) -> Body:
            self.update(dict.fromkeys(names.split(), Builtin(body, least, least if most is None else most)))
            return body

        return enter
