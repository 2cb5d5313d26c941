"""Binding names, and changing objects in place."""

import ast
from typing import Any

from ...errors import InputError
from ..scripts.unknown import NotWorkedOut, Unknown
from . import arrays, methods, names
from .calls import Calls
from .heap import ITEM
from .values import Dict, Imported, List, Memory, Model, NdArray, Opaque, holds_a_mode, key_of, known


class Assignments(Calls):
    def assign(self, target: ast.expr, value: Any) -> None:
        match target:
            case ast.Name(name):
                self.bind(name, value)
            case ast.Tuple(targets) | ast.List(targets):
                self._unpack(targets, value)
            case ast.Starred(inner):
                self.assign(inner, value)
            case ast.Subscript(base, index):
                used = set(self.read)
                holder, place = self.value(base), self.value(index)
                if isinstance(base, ast.Name) and base.id in self.read and holds_a_mode(value):
                    self._note_replacement(base.id, used, self.item(holder, place))
                self._set_item(holder, place, self.settled(value))
                self.note_change(base)
            case ast.Attribute(base, name):
                self._set_attribute(self.value(base), name, self.settled(value))

    def _note_replacement(self, name: str, used: set[str], displaced: Any) -> None:
        """A mode in the variable is lost, unless the new one is computed from it."""
        if holds_a_mode(displaced) and not any(name == x or name in self.sources.get(x, ()) for x in used):
            self.replaced[name] = self.heap.line

    def _unpack(self, targets: list[ast.expr], value: Any) -> None:
        items = self.all_items(value)
        stars = [k for k, target in enumerate(targets) if isinstance(target, ast.Starred)]
        if isinstance(items, list) and stars and len(items) >= len(targets) - 1:
            stop = len(items) - (len(targets) - 1 - stars[0])
            items[stars[0] : stop] = [List(items[stars[0] : stop])]
        if isinstance(items, list) and len(items) != len(targets):
            items = self.unknown(Unknown("the numbers of names and of values differ"), self.heap.parts(List(items)))
        if isinstance(items, Opaque):
            items = [Opaque(value.cause if isinstance(value, Opaque) else items.cause, items.same)] * len(targets)
        for target, item in zip(targets, items, strict=True):
            self.assign(target, item)

    def _set_item(self, base: Any, index: Any, value: Any) -> None:
        try:
            if self.doubt:
                raise NotWorkedOut(self.doubt)
            if isinstance(known(base), NdArray):
                arrays.set_array_item(self.meter, base, index, value)
                self.heap.written(base)
            elif isinstance(base, Dict):
                base.entries[key_of(index)] = value
            elif (
                isinstance(base, List) and isinstance(known(index), int) and -len(base.items) <= index < len(base.items)
            ):
                base.items[index] = value
            else:
                raise NotWorkedOut("this assignment to a subscript is not worked out")
        except NotWorkedOut as failure:
            self._changed_somehow(base, failure.unknown)
            if not isinstance(base, NdArray):  # an array copies the numbers, and keeps nothing
                self.heap.escape(ITEM, value)

    def _changed_somehow(self, target: Any, cause: Unknown) -> None:
        reason = (
            cause.reason if cause.line is None else f"it is changed here, by way of line {cause.line}: {cause.reason}"
        )
        self.heap.spoil(self.heap.identities(target), Unknown(reason))

    def _set_attribute(self, base: Any, name: str, value: Any) -> None:
        if isinstance(base, Imported) and base.path.partition(".")[0] in ("numpy", "scipy", "math", "control"):
            raise InputError(f"line {self.heap.line}: {base.path}.{name} is replaced, so what it means is unknown")
        kinds = (Memory, Model) if name in names.ARRAY_ATTRIBUTES else (Model,)
        changed = [thing for thing in self.heap.identities(base) if isinstance(thing, kinds)]
        if not (name == "name" and isinstance(base, Model)):
            self.heap.spoil(changed, Unknown(f"setting its attribute {name} is not worked out"))
        self.heap.escape(name, value)

    def update(self, statement: ast.AugAssign) -> None:
        """`x += y` changes an array or a list in place, and makes a new number."""
        target, operator = statement.target, type(statement.op)
        if isinstance(target, ast.Subscript):
            base, index = self.value(target.value), self.value(target.slice)
            old = self.item(base, index)
            new = self._updated(operator, old, self.value(statement.value))
            self._set_item(base, index, new)
            self.note_change(target)
        elif isinstance(target, ast.Attribute):
            base = self.value(target.value)
            new = self._updated(operator, self.attribute(base, target.attr), self.value(statement.value))
            self._set_attribute(base, target.attr, new)
        else:
            self.assign(target, self._updated(operator, self.value(target), self.value(statement.value)))

    def _updated(self, operator: type, old: Any, operand: Any) -> Any:
        if not isinstance(old, NdArray | List | Dict | Opaque):
            return self.binary(operator, old, operand)
        try:
            if self.doubt:
                raise NotWorkedOut(self.doubt)
            known(old)
            if isinstance(old, List) and operator is ast.Add and not isinstance(operand, NdArray):
                methods.extend(self.meter, old, operand)
            elif isinstance(old, NdArray):
                arrays.set_array_item(self.meter, old, Ellipsis, arrays.binary(self.meter, operator, old, operand))
                self.heap.written(old)
            else:
                raise NotWorkedOut("this assignment in place is not worked out")
        except NotWorkedOut as failure:
            self._changed_somehow(old, failure.unknown)
            if not isinstance(old, NdArray) and not isinstance(operand, NdArray):
                self.heap.escape(ITEM, Opaque(failure.unknown, self.heap.parts(operand)))
        return old

    def delete(self, target: ast.expr) -> None:
        if isinstance(target, ast.Name) and not self.doubt:
            self.frame.homes.get(target.id, self.frame).variables.pop(target.id, None)
        elif isinstance(target, ast.Tuple | ast.List):
            for inner in target.elts:
                self.delete(inner)
        elif isinstance(target, ast.Subscript):
            base, _ = self.value(target.value), self.value(target.slice)
            self._changed_somehow(base, Unknown("del is not worked out for an item"))
        else:
            self.assign(target, None)
