"""The values of expressions."""

from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, field, replace
from functools import partial
from typing import Any

import numpy as np

from ...errors import quoted
from ..scripts import scalars
from ..scripts.exponential import exponential
from ..scripts.limits import MAX_CALL_DEPTH, Meter
from ..scripts.plants import Plant
from ..scripts.unknown import NotWorkedOut, Unknown
from . import (
    container_functions,
    control_functions,
    indexing,
    logic_functions,
    matrix_functions,
    names,
    operators,
    syntax,
)
from .calls import Call
from .syntax import Node
from .values import (
    EMPTY,
    Cells,
    Closure,
    Map,
    String,
    Structs,
    as_numbers,
    in_order,
    items_of,
    kind_of,
    known,
    like,
    maps_in,
    numeric,
    row,
    scalar,
    single,
    size_of,
    text,
)

BUILTINS = matrix_functions.LIBRARY | container_functions.LIBRARY | control_functions.LIBRARY | logic_functions.LIBRARY
LocalFunction = Callable[[list[Any], int], list[Any]]


@dataclass
class Program:
    """What all the scopes of one script share."""

    meter: Meter = field(default_factory=Meter)
    functions: dict[str, LocalFunction] = field(default_factory=dict)
    tables: dict[syntax.Table, Any] = field(default_factory=dict)  # each is converted once, however often it is met
    remarks: dict[str, None] = field(default_factory=dict)  # warnings about the whole script, each once
    pasted: bool = False  # from the console, where a line of words is more likely a remark than a command
    depth: int = 0  # of calls
    failures: int = 0  # how many values were not worked out
    has_maps: bool = False

    @contextmanager
    def calling(self) -> Iterator[None]:
        if self.depth >= MAX_CALL_DEPTH:
            raise NotWorkedOut(f"calls are nested past the limit of {MAX_CALL_DEPTH} levels")
        self.depth += 1
        try:
            yield
        finally:
            self.depth -= 1


@dataclass
class Scope:
    program: Program
    variables: dict[str, Any] = field(default_factory=dict)
    opened: Unknown | None = None  # after `load` or another script, a name that was never assigned may be a variable
    ends: list[Callable[[], int]] = field(default_factory=list)  # what `end` means in the indices around it
    is_script: bool = False  # and not a call of a function
    line: int = 0  # of the statement at hand
    displaced: Any = None  # the variable, cell, field or page over which the assignment at hand has written

    def spoil_maps(self, value: Any, cause: Unknown) -> None:
        """Whatever has got hold of this value may change the maps in it."""
        if not self.program.has_maps:
            return
        for found in maps_in(value, partial(self.program.meter.keep_books, line=self.line)):
            found.spoiled = found.spoiled or cause

    def attempt(self, node: Node) -> Any:
        """The value, or the Unknown that stands for it."""
        try:
            return self.value(node)
        except NotWorkedOut as failure:
            self.program.failures += 1
            return failure.unknown.on(self.line)

    def value(self, node: Node) -> Any:
        found = self.values(node)
        if len(found) != 1 and (not found or _may_be_list(node)):
            raise NotWorkedOut(f"one value is needed, but there are {len(found)}")
        return found[0]

    def spread(self, nodes: Sequence[Node]) -> list[Any]:
        """Arguments or entries, with each list such as A{:} written out. Their number is always right."""
        return [x for node in nodes for x in (self.values(node) if _may_be_list(node) else [self.attempt(node)])]

    def values(self, node: Node, outputs: int = 1) -> list[Any]:
        self.program.meter.spend(1)
        match node:
            case syntax.Name(name):
                return [self.variables[name]] if name in self.variables else self.call(name, [], outputs)
            case syntax.Index():
                return self._indexed(node, outputs)
            case syntax.Field():
                return self._field(node, outputs)
        return [self._single(node)]

    def _single(self, node: Node) -> Any:
        meter = self.program.meter
        match node:
            case syntax.Numeral(digits):
                return single(
                    scalars.Inert(digits, scalars.COMPLEX) if digits[-1] in "ijIJ" else scalars.literal(digits)
                )
            case syntax.Table():
                if node not in self.program.tables:
                    self.program.tables[node] = operators.table(node.rows)
                return self.program.tables[node]
            case syntax.Text(content, double_quoted):
                return String(content) if double_quoted else content
            case syntax.Mark(":"):
                return indexing.ALL
            case syntax.Mark("end") if self.ends:
                return single(self.ends[-1]())
            case syntax.Unary("()", inner):
                return self.value(inner)
            case syntax.Unary(operator, operand):
                return operators.unary(meter, operator, self.value(operand))
            case syntax.Binary():
                return self._binary(node)
            case syntax.Range():
                return operators.colon(meter, *self.range_parts(node))
            case syntax.Brackets(rows, curly):
                return self._cells(rows) if curly else self._matrix(rows)
            case syntax.Lambda():
                return self._closure(node)
            case syntax.Handle(name):
                return Closure(partial(self.call, name))
        raise NotWorkedOut("this form of argument is not worked out")

    def range_parts(self, node: syntax.Range) -> tuple[Any, Any, Any]:
        return self.value(node.start), self.value(node.step) if node.step else single(1), self.value(node.stop)

    def _binary(self, node: syntax.Binary) -> Any:
        meter, operator = self.program.meter, node.operator
        if operator in ("&&", "||"):
            left = operators.is_nonzero(scalar(self.value(node.left)))
            return single(left if left == (operator == "||") else operators.is_nonzero(scalar(self.value(node.right))))
        if operator in ("^", ".^") and _has_signed_exponent(node.left):
            raise NotWorkedOut("MATLAB and Octave may group a^-b^c differently; add brackets")
        try:
            x, y = self.value(node.left), self.value(node.right)
            if operator in ("+-", "±"):
                return operators.plus_minus(meter, x, y, node.line, warn=operator == "+-")
            return operators.binary(meter, operator, x, y)
        except NotWorkedOut as failure:
            raise NotWorkedOut(failure.unknown.derived(numeric=True)) from None

    def _matrix(self, rows: Sequence[Sequence[Node]]) -> Any:
        meter = self.program.meter
        blocks = [self.spread(nodes) for nodes in rows]
        parts = [part for block in blocks for part in block if not isinstance(part, np.ndarray)]
        if parts and all(isinstance(part, Unknown) and part.numeric for part in parts):
            raise NotWorkedOut(parts[0].derived(numeric=True))
        lines = [indexing.concatenated(meter, block, 1) for block in blocks]
        widths = [(k, line.shape[1]) for k, line in enumerate(lines, 1) if getattr(line, "size", 0)]
        for k, width in widths:
            if width != widths[0][1]:
                raise NotWorkedOut(f"row {k} has {width} entries, but row {widths[0][0]} has {widths[0][1]}")
        return indexing.concatenated(meter, lines, 0)

    def _cells(self, rows: Sequence[Sequence[Node]]) -> Any:
        lines = [Cells(row(self.spread(nodes))) for nodes in rows]
        return indexing.concatenated(self.program.meter, [*lines, Cells(EMPTY)], 0)

    def _closure(self, node: syntax.Lambda) -> Closure:
        """An anonymous function keeps the values that its variables have now."""
        used = [inner.name for inner in syntax.walk(node.body) if isinstance(inner, syntax.Name)]
        self.program.meter.spend(len(used))
        captured = {name: self.variables[name] for name in used if name in self.variables}
        opened = self.opened

        def call(arguments: list[Any], outputs: int) -> list[Any]:
            if len(arguments) != len(node.parameters) or "varargin" in node.parameters:
                raise NotWorkedOut("a function is not given one argument for each parameter")
            variables = captured | dict(zip(node.parameters, arguments, strict=True))
            with self.program.calling():
                scope = Scope(self.program, variables, opened, line=self.line)
                return scope.values(node.body, outputs) if outputs > 1 else [scope.value(node.body)]

        return Closure(call, list(captured.values()))

    def call(self, name: str, arguments: list[Any], outputs: int) -> list[Any]:
        """A function of the file hides MATLAB's own of that name."""
        if name in self.program.functions:
            return self.program.functions[name](arguments, outputs)
        if name == "exist":
            return [self._exists(arguments)]
        if name in BUILTINS and not (self.opened and len(name) == 1):
            return BUILTINS[name](Call(name, arguments, outputs, self.program.meter))
        raise NotWorkedOut(self._not_known(name, called=bool(arguments)))

    def _exists(self, arguments: list[Any]) -> Any:
        """exist('a', 'var'), with which a script gives a parameter its default."""
        words = list(map(text, arguments))
        if words[1:] != ["var"] or self.opened or not self.is_script:
            raise NotWorkedOut("it is computed by exist, which is not run")
        if words[0] in self.variables:
            known(self.variables[words[0]])  # what is unknown may also be unassigned
            return single(1)
        self.program.remarks[f"line {self.line}: {quoted(words[0])} is taken not to exist before the script"] = None
        return single(0)

    def _not_known(self, name: str, called: bool) -> Unknown:
        if name in names.GIVING_NO_MODES:
            return Unknown(f"it is computed by {name}, which is not run", may_hold_modes=False)
        if self.opened and name not in names.HARMLESS:
            return replace(self.opened, reason=f"{quoted(name)} is not assigned in this file, and {self.opened.reason}")
        if called or name in names.HARMLESS:
            return Unknown(f"it is computed by {name}, which is not run")
        return Unknown(f"{quoted(name)} is not assigned before it is used")

    def _function_name(self, node: Node) -> str | None:
        if isinstance(node, syntax.Name) and node.name not in self.variables:
            return node.name
        if isinstance(node, syntax.Field) and isinstance(node.name, syntax.Text):
            package = node.base
            if isinstance(package, syntax.Name) and package.name == "containers" and package.name not in self.variables:
                return f"containers.{node.name.text}"
        return None

    def _indexed(self, node: syntax.Index, outputs: int) -> list[Any]:
        if not node.curly and (name := self._function_name(node.base)):
            return self._called(name, node.arguments, outputs)
        base = known(self.value(node.base))
        if node.curly and not isinstance(base, Cells):
            raise NotWorkedOut(f"{kind_of(base)} has no cells")
        if isinstance(base, Closure):
            return base.call(self.spread(node.arguments), outputs)
        if isinstance(base, Map):
            key = self.key(node.arguments)
            if key not in base.entries:
                raise NotWorkedOut(f"the map has no key {quoted(key)}")
            return [base.entries[key]]
        found = indexing.read(self.program.meter, items_of(base), self.subscripts(base, node.arguments))
        return in_order(found) if node.curly else [like(base, found)]

    def _called(self, name: str, arguments: Sequence[Node], outputs: int) -> list[Any]:
        if name not in self.program.functions:
            if name not in BUILTINS and name != "exist":
                raise NotWorkedOut(self._not_known(name, called=True))
            if name == "expm" and len(arguments) == 1 and isinstance(arguments[0], syntax.Binary):
                return [self._exponential(arguments[0])]
        return self.call(name, self.spread(arguments), outputs)

    def _exponential(self, argument: syntax.Binary) -> Any:
        """In expm(A*h), expm(h*A) and expm(A/n), the number is the sample time."""
        meter = self.program.meter
        if argument.operator in ("*", ".*", "/", "./"):
            left, right = (as_numbers(numeric(self.value(x))) for x in (argument.left, argument.right))
            if "/" in argument.operator and right.size == 1:
                return exponential(meter, left, scalars.divide(1, scalars.number(scalar(right))))
            if "*" in argument.operator and 1 in (left.size, right.size):
                generator, step = (left, right) if right.size == 1 else (right, left)
                return exponential(meter, generator, scalar(step))
            return exponential(meter, operators.binary(meter, argument.operator, left, right))
        return exponential(meter, as_numbers(numeric(self.value(argument))))

    def key(self, arguments: Sequence[Node]) -> str:
        if len(arguments) != 1:
            raise NotWorkedOut("a map takes one key")
        return text(self.value(arguments[0]))

    def subscripts(self, base: Any, arguments: Sequence[Node]) -> list[Any]:
        found: list[Any] = []
        for position, argument in enumerate(arguments):
            self.ends.append(partial(_last, base, position, len(arguments)))
            try:
                found.append(self.value(argument))
            finally:
                self.ends.pop()
        return found

    def _field(self, node: syntax.Field, outputs: int) -> list[Any]:
        if function := self._function_name(node):
            return self.call(function, [], outputs)
        base, name = known(self.value(node.base)), text(self.value(node.name))
        if isinstance(base, Plant):
            return [control_functions.property_of(base, name)]
        if not isinstance(base, Structs) or not all(name in record for record in base.items.flat):
            raise NotWorkedOut(f"there is no field {quoted(name)}")
        self.program.meter.allocate(base.items.shape)
        return [record[name] for record in in_order(base.items)]


def _last(base: Any, position: int, count: int) -> int:
    return indexing.folded(size_of(base), count)[position]


def _may_be_list(node: Node) -> bool:
    return isinstance(node, syntax.Field) or (isinstance(node, syntax.Index) and node.curly)


def _has_signed_exponent(node: Node) -> bool:
    if not isinstance(node, syntax.Binary) or node.operator not in ("^", ".^"):
        return False
    return isinstance(node.right, syntax.Unary) and node.right.operator != "()"
