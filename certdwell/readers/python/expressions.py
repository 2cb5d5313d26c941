"""The values of expressions. Every part is visited, even after one has failed, since any may change something."""

import ast
import re
from collections.abc import Callable, Collection, Sequence
from functools import partial
from itertools import pairwise
from typing import Any

from ..scripts import scalars
from ..scripts.unknown import NotWorkedOut, Unknown
from . import arrays, builtin_functions, methods
from .heap import Things
from .library import whole
from .state import State
from .values import Dict, Frame, Function, Imported, List, NdArray, Opaque, floated, is_number, key_of

Comprehension = ast.ListComp | ast.GeneratorExp | ast.SetComp | ast.DictComp
DECIMAL = re.compile(r"(?:[0-9]+\.?[0-9]*|\.[0-9]+)(?:[eE][-+]?[0-9]+)?")
NODE_STEPS = 4
INSTANTS = "t"  # the attribute of a simulation's result that is often called time, and is no setting
JOINING = (ast.Add, ast.Mult, ast.BitOr)  # of lists and dicts, these give one that shares their items


class Expressions(State):
    """Calls and assignments, which lead back to statements, are left to the subclasses."""

    def __init__(self, text: str, needed: Collection[ast.AST]) -> None:
        super().__init__()
        self.needed = needed  # the loops that may lead to the modes
        self._sizes: dict[ast.AST, int] = {}
        self._lines = text.encode().split(b"\n")

    def call(self, node: ast.Call) -> Any:
        raise NotImplementedError

    def assign(self, target: ast.expr, value: Any) -> None:
        raise NotImplementedError

    def size(self, node: ast.AST) -> int:
        """The steps that it takes to follow the code once, apart from its arithmetic."""
        if node not in self._sizes:
            self._sizes[node] = sum(isinstance(inner, ast.expr | ast.stmt) for inner in ast.walk(node))
            self.meter.keep_books(self._sizes[node], self.heap.line)
        return NODE_STEPS * self._sizes[node]

    def attempt(self, work: Callable[[], Any], shares: Callable[[], Things] = frozenset, numeric: bool = False) -> Any:
        """The result of the work, or else an unknown value that may be any of the objects that `shares` gives."""
        try:
            if self.doubt:
                raise NotWorkedOut(self.doubt)
            return work()
        except NotWorkedOut as failure:
            return self.unknown(failure.unknown.derived(numeric), shares())

    def value(self, node: ast.expr) -> Any:
        return self.settled(self.fleeting(node))

    def fleeting(self, node: ast.expr) -> Any:
        """The value, which may be an iterator."""
        self.meter.keep_books(1, self.heap.line)
        match node:
            case ast.Constant():
                return self._constant(node)
            case ast.Name(name):
                return self.look_up(name)
            case ast.Call():
                return self.call(node)
            case ast.Attribute(base, name):
                return self.attribute(self.value(base), name)
            case ast.Subscript(base, index):
                return self.item(self.value(base), self.value(index))
            case ast.Slice(lower, upper, step):
                ends = [end and self.value(end) for end in (lower, upper, step)]
                return self.attempt(lambda: slice(*(None if end is None else whole(end) for end in ends)))
            case ast.BinOp(left, operator, right):
                return self.binary(type(operator), self.value(left), self.value(right))
            case ast.UnaryOp(ast.USub() | ast.UAdd() as operator, operand):
                x = self.value(operand)
                return self.attempt(lambda: arrays.signed(self.meter, x, isinstance(operator, ast.USub)), numeric=True)
            case ast.UnaryOp(ast.Not(), operand):
                x = self.value(operand)
                return self.attempt(lambda: not arrays.is_true(x))
            case ast.List(items) | ast.Tuple(items):
                return self._sequence(items, List if isinstance(node, ast.List) else tuple)
        return self._less_common(node)

    def _less_common(self, node: ast.expr) -> Any:
        match node:
            case ast.Dict():
                return self._dict(node)
            case ast.Compare(left, operators, rights) if len(rights) == 1:
                x, y = self.value(left), self.value(rights[0])
                return self.attempt(lambda: arrays.holds(self.meter, type(operators[0]), x, y))
            case ast.Compare(left, operators, rights) if all(isinstance(x, ast.Name | ast.Constant) for x in rights):
                pairs = list(zip(operators, pairwise(map(self.value, [left, *rights])), strict=True))
                return self.attempt(
                    lambda: all(arrays.holds(self.meter, type(operator), *pair) for operator, pair in pairs)
                )
            case ast.BoolOp(operator, operands):
                return self._first_that_settles(operands, isinstance(operator, ast.Or))
            case ast.IfExp(test, body, orelse):
                truth = self.truth(self.value(test))
                return (
                    self.either([body, orelse], truth)
                    if isinstance(truth, Opaque)
                    else self.value(body if truth else orelse)
                )
            case ast.ListComp() | ast.DictComp():
                return self.comprehension(node)
            case ast.GeneratorExp() | ast.SetComp():
                return self._doubted_comprehension(
                    node, "a set, or a generator that is not used up at once, is not followed"
                )
            case ast.Lambda():
                return self.function(node)
            case ast.NamedExpr(target, source):
                self.assign(target, found := self.value(source))
                return found
            case ast.JoinedStr(pieces):
                texts = [self.value(piece) for piece in pieces]
                return self.attempt(lambda: self._joined_text(texts))
            case ast.FormattedValue(inner, -1, None):
                return self.value(inner)
        parts = [child for child in ast.iter_child_nodes(node) if isinstance(child, ast.expr)]
        found = self.either(parts, self.unknown(Unknown("this kind of expression is not worked out")))
        if isinstance(node, ast.Yield | ast.YieldFrom):
            self.frame.returned.append(found)
        return found

    def _constant(self, node: ast.Constant) -> Any:
        """A float means its decimal digits, as they are written."""
        if isinstance(node.value, complex):
            return scalars.Inert(f"{node.value.imag}j", scalars.COMPLEX)
        if isinstance(node.value, bytes):
            return self.unknown(Unknown("bytes are not worked out"))
        if isinstance(node.value, int) and node.value.bit_length() > scalars.MAX_BITS:
            return self.unknown(Unknown(scalars.TOO_LONG))
        if not isinstance(node.value, float):
            return node.value
        written = self._lines[node.lineno - 1][node.col_offset : node.end_col_offset].decode(errors="replace")
        return self.attempt(lambda: _decimal(written.replace("_", ""), node.value), numeric=True)

    def _joined_text(self, pieces: list[Any]) -> str:
        texts = [builtin_functions.as_text(self.meter, piece) for piece in pieces]
        self.meter.allocate([sum(map(len, texts))])
        return "".join(texts)

    def truth(self, value: Any) -> bool | Opaque:
        found: bool | Opaque = self.attempt(lambda: arrays.is_true(value))
        return found

    def either(self, nodes: Sequence[ast.expr], reason: Opaque, *others: Any) -> Opaque:
        """Any of these expressions may or may not be evaluated, and be the result."""
        found = list(others)
        self.in_doubt(reason.cause.reason, lambda: found.extend(map(self.value, nodes)))
        return Opaque(reason.cause, self.heap.identities(*found))

    def _first_that_settles(self, operands: Sequence[ast.expr], settling: bool) -> Any:
        for position, operand in enumerate(operands[:-1]):
            truth = self.truth(found := self.value(operand))
            if isinstance(truth, Opaque):
                return self.either(operands[position + 1 :], truth, found)
            if truth == settling:
                return found
        return self.value(operands[-1])

    def binary(self, operator: type, left: Any, right: Any) -> Any:
        def shares() -> Things:
            is_arithmetic = any(
                isinstance(x, NdArray) or (is_number(x) and not isinstance(x, int)) for x in (left, right)
            )
            return self.heap.parts(left, right) if operator in JOINING and not is_arithmetic else frozenset()

        is_text = any(isinstance(x, str) for x in (left, right))
        return self.attempt(lambda: arrays.binary(self.meter, operator, left, right), shares, numeric=not is_text)

    def item(self, base: Any, index: Any) -> Any:
        def shares() -> Things:
            return self.heap.parts(base) | (self.heap.identities(base) if isinstance(base, Imported) else frozenset())

        return self.attempt(lambda: arrays.item(self.meter, base, index), shares)

    def attribute(self, base: Any, name: str) -> Any:
        if isinstance(base, Imported):
            return self.imported(f"{base.path}.{name}")

        def shares() -> Things:
            escaped = self.heap.escaped.get(name, ())
            return frozenset() if name in ("shape", "size", "ndim") else self.heap.reach(base).union(escaped)

        return self.attempt(lambda: methods.attribute(self.meter, base, name), shares, numeric=name == INSTANTS)

    def spread(self, nodes: Sequence[ast.expr], evaluate: Callable[[ast.expr], Any]) -> tuple[list[Any], Opaque | None]:
        """The values, with each *items written out, and why their number is unknown, if it is."""
        found: list[Any] = []
        failure = None
        for node in nodes:
            if not isinstance(node, ast.Starred):
                found.append(evaluate(node))
                continue
            items = self.all_items(self.fleeting(node.value))
            failure = items if isinstance(items, Opaque) else failure
            found += [items] if isinstance(items, Opaque) else items
        return found, failure

    def all_items(self, source: Any) -> list[Any] | Opaque:
        items: list[Any] | Opaque = self.attempt(
            partial(arrays.listed, self.meter, source), partial(self.heap.parts, source)
        )
        return items

    def _sequence(self, nodes: Sequence[ast.expr], make: Callable[[list[Any]], Any]) -> Any:
        items, failure = self.spread(nodes, self.value)
        return make(items) if failure is None else Opaque(failure.cause, self.heap.reach(List(items)))

    def _dict(self, node: ast.Dict) -> Any:
        pairs = [(key and self.value(key), self.value(item)) for key, item in zip(node.keys, node.values, strict=True)]
        return self._dict_of(pairs)

    def _dict_of(self, pairs: list[tuple[Any, Any]]) -> Any:
        return self.attempt(
            lambda: Dict({key_of(key): item for key, item in pairs}),
            lambda: self.heap.reach(List([item for _, item in pairs])),
        )

    def function(self, node: ast.FunctionDef | ast.AsyncFunctionDef | ast.Lambda) -> Function:
        given = node.args
        positional = [*given.posonlyargs, *given.args][len(given.posonlyargs) + len(given.args) - len(given.defaults) :]
        pairs = zip([*positional, *given.kwonlyargs], [*given.defaults, *given.kw_defaults], strict=True)
        return Function(node, {name.arg: self.value(default) for name, default in pairs if default}, self.frame)

    def comprehension(self, node: Comprehension) -> Any:
        found: list[Any] = []
        try:
            if self.doubt:
                raise NotWorkedOut(self.doubt)
            with self.inside(self._comprehension_frame(node)), self.meter.loop(node in self.needed):
                self._gather(node, 0, found)
        except NotWorkedOut as failure:
            return self._doubted_comprehension(node, failure.unknown.reason, *found)
        return self._dict_of(found) if isinstance(node, ast.DictComp) else List(found)

    def _comprehension_frame(self, node: Comprehension) -> Frame:
        """Its targets are its own, but := binds a name of the frame around it."""
        outer = self.frame
        bound = [inner.target.id for inner in ast.walk(node) if isinstance(inner, ast.NamedExpr)]
        return Frame(outer, homes={name: outer.homes.get(name, outer) for name in bound})

    def _element(self, node: Comprehension) -> Any:
        return (
            (self.value(node.key), self.value(node.value)) if isinstance(node, ast.DictComp) else self.value(node.elt)
        )

    def _gather(self, node: Comprehension, depth: int, found: list[Any]) -> None:
        if depth == len(node.generators):
            found.append(self._element(node))
            return
        clause = node.generators[depth]
        for item in arrays.iterated(self.meter, self.fleeting(clause.iter)):
            self.meter.spend(self.size(node))
            self.assign(clause.target, item)
            if all(arrays.is_true(self.value(test)) for test in clause.ifs):
                self._gather(node, depth + 1, found)

    def _doubted_comprehension(self, node: Comprehension, reason: str, *earlier: Any) -> Opaque:
        found = list(earlier)

        def once() -> None:
            for clause in node.generators:
                self.assign(clause.target, self.unknown(Unknown(reason), self.heap.parts(self.value(clause.iter))))
                for test in clause.ifs:
                    self.value(test)
            found.append(self._element(node))

        with self.inside(self._comprehension_frame(node)):
            self.in_doubt(reason, once)
        return self.unknown(Unknown(reason), self.heap.reach(List(found)))


def _decimal(written: str, value: Any) -> Any:
    """Inside an f-string, older Pythons do not give a constant's place."""
    if not DECIMAL.fullmatch(written) or float(written) != value:
        raise NotWorkedOut("the digits of a number are not found")
    return floated(scalars.literal(written))
