"""Which objects a value may share with others, and what becomes of them when something is not followed."""

from collections.abc import Iterable
from dataclasses import dataclass, field
from typing import Any

from ..scripts.limits import Meter
from ..scripts.unknown import Unknown
from .values import Dict, Function, Imported, List, Memory, Model, NdArray, Once, Opaque, Range, Thing

Things = frozenset[Thing | Imported]
ITEM = "[]"  # stands for a subscript among the names of attributes


@dataclass
class Heap:
    meter: Meter
    line: int = 0  # of the statement at hand
    escaped: dict[str, Things] = field(default_factory=dict)  # put into an unknown object, by attribute
    oldest_news: float = float("inf")  # when the oldest object was born of which something new was learnt

    def identities(self, *values: Any) -> Things:
        """The objects that these values may be."""
        found: set[Thing | Imported] = set()
        for value in values:
            if isinstance(value, Opaque):
                found |= value.same
            elif isinstance(value, tuple | Once):
                found |= self.parts(value)
            elif isinstance(value, NdArray | Thing | Imported):
                found.add(value.memory if isinstance(value, NdArray) else value)
        self.meter.keep_books(len(found) // 8, self.line)
        return frozenset(found)

    def parts(self, *values: Any) -> Things:
        """The objects that an item or a slice of these values may be, at any depth."""
        found: set[Thing | Imported] = set()
        seen: set[int] = set()
        waiting = [part for value in values for part in self._inside(value)]
        while waiting:
            self.meter.keep_books(1, self.line)
            value = waiting.pop()
            if id(value) not in seen:
                seen.add(id(value))
                if isinstance(value, Thing | Imported):
                    found.add(value)
                waiting += self._inside(value)
        return frozenset(found)

    def reach(self, *values: Any) -> Things:
        return self.identities(*values) | self.parts(*values)

    def _inside(self, value: Any) -> list[Any]:
        inside: Iterable[Any] = ()
        match value:
            case NdArray():
                inside = [value.memory]
            case Memory():
                inside = [value]
            case List():
                inside = value.items
            case Dict():
                inside = value.entries.values()
            case Model():
                inside = value.parts.values()
            case Opaque():
                inside = value.same
            case Once():
                inside = [*value.origins]
            case tuple() if not isinstance(value, Range):
                inside = value
        found = list(inside)
        self.meter.keep_books(len(found) // 16, self.line)
        if isinstance(value, Opaque) or (isinstance(value, List | Dict) and value.spoiled):
            found += self.escaped.get(ITEM, ())
        return [item for item in found if isinstance(item, Thing | NdArray | Opaque | Once | tuple | Imported)]

    def learn(self, things: Iterable[Thing | Imported], holder_born: int = -1) -> None:
        """News is as young as its object or as the frame that holds it, since neither was there before."""
        for thing in things:
            self.oldest_news = min(self.oldest_news, max(holder_born, thing.born if isinstance(thing, Thing) else -1))

    def widened(self, old: Things, new: Things, holder_born: int = -1) -> Things:
        """What a name or an attribute may be, now that it may also be one of the new objects."""
        if added := new - old:
            self.learn(added | (self.parts(*added) - self.parts(*old)), holder_born)
        return old | added

    def escape(self, attribute: str, *values: Any) -> None:
        """The values are put into an object that is unknown, and may come back from any other."""
        self.escaped[attribute] = self.widened(self.escaped.get(attribute, frozenset()), self.identities(*values))

    def spoil(self, things: Iterable[Thing | Imported], cause: Unknown) -> None:
        """These objects may be changed, and so may all memory that they might share."""
        things = list(things)
        for thing in {*things, *self._kin(things)}:
            self._mark(thing, cause)

    def written(self, array: NdArray) -> None:
        """The array is about to be changed in a known way."""
        for memory in self._kin([array.memory]) - {array.memory}:
            self._mark(memory, Unknown("it may share its memory with an array that is changed here"))

    def _mark(self, thing: Thing | Imported, cause: Unknown) -> None:
        if isinstance(thing, Thing) and not isinstance(thing, Function) and thing.spoiled is None:
            thing.spoiled = cause.derived().on(self.line)
            self.learn([thing])

    def _kin(self, things: Iterable[Thing | Imported]) -> set[Memory]:
        found: set[Memory] = set()
        waiting = [thing for thing in things if isinstance(thing, Memory)]
        while waiting:
            self.meter.keep_books(1, self.line)
            if (memory := waiting.pop()) not in found:
                found.add(memory)
                waiting += memory.kin
        return found
