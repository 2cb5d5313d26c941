"""Calls of libraries, of methods, and of the script's own functions."""

import ast
from collections.abc import Collection, Sequence
from typing import Any

from ..scripts.limits import MAX_CALL_DEPTH
from ..scripts.unknown import NotWorkedOut, Unknown
from . import algebra_functions, names, unfollowed
from .expressions import Expressions
from .heap import ITEM, Things
from .methods import METHODS
from .state import LIBRARY
from .unfollowed import Arguments
from .values import Dict, Frame, Function, Imported, NdArray, Opaque, is_number, known

LAZY = ("builtins.zip", "builtins.enumerate")  # these do not use up a generator at once
YIELDS = (ast.Yield, ast.YieldFrom)


class Stopped(Exception):
    """The script ends here, by sys.exit."""


class Calls(Expressions):
    def __init__(self, text: str, needed: Collection[ast.AST]) -> None:
        super().__init__(text, needed)
        self.loose: dict[Function, Things] = {}  # handed to code that may call them later, with what it may give them
        self.main: Frame | None = None
        self.main_name = "main"  # the function whose variables count as the script's
        self._frames_in_doubt: dict[ast.AST, Frame] = {}
        self._depth = 0

    def run_body(self, body: Sequence[ast.stmt]) -> bool:
        """Follows the body of a function, and says whether its course was certain."""
        raise NotImplementedError

    def call(self, node: ast.Call) -> Any:
        if not isinstance(node.func, ast.Attribute):
            return self._call_value(self.value(node.func), node)
        receiver = self.value(node.func.value)
        if isinstance(receiver, Imported):
            return self._call_value(self.attribute(receiver, node.func.attr), node)
        result = self._call_method(receiver, node.func.attr, node)
        if node.func.attr in names.CHANGING_CONTAINERS:
            self.note_change(node.func.value)
        return result

    def note_change(self, target: ast.expr) -> None:
        while isinstance(target, ast.Subscript | ast.Attribute):
            target = target.value
        if isinstance(target, ast.Name) and target.id in self.read:
            self.note_sources(target.id)

    def _arguments(self, node: ast.Call, uses_up: bool, iterates: bool = False) -> Arguments:
        def evaluate(argument: ast.expr) -> Any:
            if uses_up and isinstance(argument, ast.GeneratorExp):
                return self.comprehension(argument)
            return self.fleeting(argument) if uses_up or iterates else self.value(argument)

        positional, failure = self.spread(node.args, evaluate)
        keywords: dict[str, Any] = {}
        counted = failure is None
        for keyword in node.keywords:
            value = self.value(keyword.value)
            if keyword.arg is not None:
                keywords[keyword.arg] = value
            elif isinstance(value, Dict) and not value.spoiled and all(isinstance(key, str) for key in value.entries):
                keywords |= value.entries
            else:
                positional.append(self.unknown(Unknown("its keywords are unknown"), self.heap.parts(value)))
                counted = False
        return Arguments(positional, keywords, counted)

    def _call_value(self, callee: Any, node: ast.Call) -> Any:
        if isinstance(callee, Imported):
            return self._call_library(callee.path, node)
        arguments = self._arguments(node, uses_up=False)
        if isinstance(callee, Function):
            return self.call_function(callee, arguments)
        return self.call_unknown(callee, arguments)

    def call_unknown(self, callee: Any, arguments: Arguments) -> Opaque:
        """It may be a class, a function of a library, or a method that was taken off its object."""
        cause = callee.cause.derived() if isinstance(callee, Opaque) else Unknown("it calls what is no function")
        same = self.heap.identities(callee)
        shared = self._hand_over(callee, *arguments.values) | self.heap.reach(callee, *arguments.values)
        self.heap.spoil(same, Unknown("it may be changed by a method that is called here"))
        for thing in same:
            if isinstance(thing, Imported):
                unfollowed.library_call(self.heap, thing.path, arguments, cause)
        if not all(isinstance(thing, Function | Imported) for thing in same):
            self.heap.escape(ITEM, *arguments.values)
        return self.unknown(cause, shared)

    def _call_library(self, path: str, node: ast.Call) -> Any:
        if path == "scipy.linalg.expm" and len(node.args) == 1 and not node.keywords and _is_product(node.args[0]):
            return self._exponential(node.args[0])
        arguments = self._arguments(node, uses_up=path in LIBRARY and path not in LAZY, iterates=path in LAZY)
        if path in names.STOPPING and not self.doubt:
            raise Stopped
        if path.startswith("certdwell.") and (arguments.keywords or len(arguments.positional) > 1):
            remark = f"line {node.lineno}: what is passed to {path} is not read; only the variables are"
            self.remarks += [remark] * (remark not in self.remarks)
        cause = self.doubt or Unknown(f"it is computed by {path.removeprefix('builtins.')}, which is not run")
        if path in LIBRARY and arguments.counted and not self.doubt:
            try:
                return LIBRARY.call(path, self.meter, arguments.positional, arguments.keywords)
            except NotWorkedOut as failure:
                cause = failure.unknown
        returned = self._hand_over(*arguments.values)
        result = unfollowed.library_call(self.heap, path, arguments, cause)
        return self.unknown(result.cause, result.same | returned)

    def _exponential(self, product: Any) -> Any:
        """In expm(A * h), expm(h * A) and expm(A / n), the number is the sample time."""
        left, right = self.value(product.left), self.value(product.right)
        if isinstance(product.op, ast.Mult) and is_number(left) and isinstance(right, NdArray):
            left, right = right, left
        if not (isinstance(left, NdArray) and is_number(right)):
            left, right = self.binary(type(product.op), left, right), 1
        elif isinstance(product.op, ast.Div):
            right = self.binary(ast.Div, 1, right)
        return self.attempt(lambda: algebra_functions.sampled(self.meter, left, known(right)), numeric=True)

    def _call_method(self, receiver: Any, name: str, node: ast.Call) -> Any:
        path = f"{type(receiver).__name__}.{name}"
        arguments = self._arguments(node, uses_up=path == "List.extend")
        cause = self.doubt or Unknown(f"it is computed by .{name}(...), which is not run")
        try:
            known(receiver)
            if path in METHODS and arguments.counted and not self.doubt:
                return METHODS.call(path, self.meter, [receiver, *arguments.positional], arguments.keywords)
        except NotWorkedOut as failure:
            cause = failure.unknown
        stored = Opaque(cause, frozenset(self.heap.escaped.get(name, ())))  # a function kept as an attribute
        methods = receiver if isinstance(receiver, Opaque) else None
        returned = self._hand_over(methods, stored, *arguments.values)
        for thing in self.heap.identities(methods, stored):
            if isinstance(thing, Imported):
                unfollowed.library_call(self.heap, f"{thing.path}.{name}", arguments, cause)
        result = unfollowed.method_call(self.heap, receiver, name, arguments, cause)
        return self.unknown(result.cause, result.same | returned)

    def _hand_over(self, *values: Any) -> Things:
        """Code that is not followed gets these values. It may call the functions among them on the others."""
        reach = self.heap.reach(*values)
        functions = sorted((thing for thing in reach if isinstance(thing, Function)), key=lambda thing: thing.born)
        for thing in reach:
            if isinstance(thing, Imported) and unfollowed.may_change_anything(thing.path):
                self.heap.spoil(reach, Unknown(f"it may be passed to {thing.path}, which may change it and is not run"))
        returned: Things = frozenset()
        for function in functions:
            self.loose[function] = self.loose.get(function, frozenset()) | reach
            returned |= self.call_in_doubt(function, reach).same
        return returned

    def call_in_doubt(self, function: Function, given: Things, reason: str | None = None) -> Opaque:
        """Each parameter may be any of the given objects."""
        node = function.node
        cause = Unknown(reason or f"it may be changed by the function of line {node.lineno}, which may be called")
        if node in self._frames_in_doubt:  # it calls itself, so these objects join those of the call that is under way
            for name in _parameters(node):
                self._widen(self._frames_in_doubt[node], name, given)
            return self.unknown(cause, given | self.heap.reach(*self._frames_in_doubt[node].returned))
        frame = self._frames_in_doubt[node] = Frame(function.frame)
        for name in _parameters(node):
            frame.variables[name] = self.unknown(cause, self.heap.identities(function.defaults.get(name)))
            self._widen(frame, name, given)
        with self.inside(frame):
            self.in_doubt(cause.reason, lambda: self._run(node))
        del self._frames_in_doubt[node]
        return self.unknown(cause, self.heap.identities(*frame.returned))

    def _widen(self, frame: Frame, name: str, given: Things) -> None:
        """What `self` holds is found under the names of its attributes."""
        old: Opaque = frame.variables[name]
        new = frozenset(thing for thing in given if name != "self" or isinstance(thing, Function))
        frame.variables[name] = Opaque(old.cause, self.heap.widened(old.same, new, frame.born))

    def _run(self, node: ast.FunctionDef | ast.AsyncFunctionDef | ast.Lambda) -> bool:
        if not isinstance(node, ast.Lambda):
            return self.run_body(node.body)
        self.frame.returned.append(self.value(node.body))
        return True

    def call_function(self, function: Function, arguments: Arguments) -> Any:
        node = function.node
        try:
            if self.doubt:
                raise NotWorkedOut(self.doubt)
            if self._depth >= MAX_CALL_DEPTH:
                raise NotWorkedOut(f"calls are nested past the limit of {MAX_CALL_DEPTH} levels")
            frame = Frame(function.frame, _bound(function, arguments))
            is_main = isinstance(node, ast.FunctionDef) and node.name == self.main_name and self.frame is self.module
            self.meter.spend(0 if is_main else self.size(node))
            if isinstance(node, ast.AsyncFunctionDef) or any(isinstance(x, YIELDS) for x in ast.walk(node)):
                self.loose[function] = self.heap.reach(*arguments.values)
                raise NotWorkedOut("a generator or a coroutine is not followed")
        except NotWorkedOut as failure:
            return self.call_in_doubt(function, self.heap.identities(*arguments.values), failure.unknown.reason)
        if is_main:
            frame.is_top, self.main = True, frame
        self._depth += 1
        with self.inside(frame):
            certain = self._run(node)
        self._depth -= 1
        if certain:
            return frame.returned[0] if frame.returned else None
        cause = Unknown(f"it is not worked out where the function of line {node.lineno} returns")
        return self.unknown(cause, self.heap.identities(*frame.returned))


def _is_product(node: ast.expr) -> bool:
    return isinstance(node, ast.BinOp) and isinstance(node.op, ast.Mult | ast.Div)


def _parameters(node: ast.FunctionDef | ast.AsyncFunctionDef | ast.Lambda) -> list[str]:
    given = node.args
    return [x.arg for x in (*given.posonlyargs, *given.args, *given.kwonlyargs, given.vararg, given.kwarg) if x]


def _bound(function: Function, arguments: Arguments) -> dict[str, Any]:
    given = function.node.args
    positional = [x.arg for x in (*given.posonlyargs, *given.args)]
    bound = dict(zip(positional, arguments.positional, strict=False))
    fits = arguments.counted and len(bound) == len(arguments.positional) and not bound.keys() & arguments.keywords
    variables = function.defaults | bound | arguments.keywords
    if not fits or given.vararg or given.kwarg or set(variables) != set(_parameters(function.node)):
        raise NotWorkedOut(f"the arguments of the function of line {function.node.lineno} are not matched up")
    return variables
