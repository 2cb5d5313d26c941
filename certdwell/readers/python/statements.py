"""Following a script from statement to statement. A block whose course is not certain is followed in doubt."""

import ast
import enum
from collections.abc import Iterator, Sequence
from typing import Any

from ...errors import InputError
from ..scripts.unknown import NotWorkedOut, Unknown
from . import arrays, names
from .assignments import Assignments
from .calls import Stopped
from .heap import Things
from .unfollowed import Arguments
from .values import Frame, Function, Imported, Opaque, square_shape

Loop = ast.For | ast.While


class Course(enum.IntEnum):
    """Where control goes after a statement. Of several that are possible, the greatest is the one to reckon with."""

    NEXT = enum.auto()
    BREAK = enum.auto()
    CONTINUE = enum.auto()
    RETURN = enum.auto()
    MAY_LEAVE_LOOP = enum.auto()
    MAY_RETURN = enum.auto()


class Follower(Assignments):
    def run_body(self, body: Sequence[ast.stmt]) -> bool:
        return self.run(body) is not Course.MAY_RETURN

    def run(self, block: Sequence[ast.stmt]) -> Course:
        if self.doubt:
            return max(map(self._statement, block), default=Course.NEXT)
        for position, statement in enumerate(block):
            course = self._statement(statement)
            if course >= Course.MAY_LEAVE_LOOP:
                reason = f"it is assigned after line {statement.lineno}, which may or may not jump"
                return max(course, self._doubted(block[position + 1 :], reason))
            if course is not Course.NEXT:
                return course
        return Course.NEXT

    def _doubted(self, block: Sequence[ast.stmt], reason: str) -> Course:
        courses: list[Course] = []
        self.in_doubt(reason, lambda: courses.append(self.run(block)))
        return max(courses)

    def _statement(self, node: ast.stmt) -> Course:
        self.heap.line = node.lineno
        self.meter.keep_books(1, node.lineno)
        if self.frame.is_top:
            self.read = set()
        match node:
            case ast.If():
                return self._branch(node)
            case ast.For() | ast.While():
                return self._loop(node)
            case ast.With(items, body):
                for item in items:
                    self._enter(item)
                return self.run(body)
            case ast.Break() | ast.Continue():
                certain = Course.BREAK if isinstance(node, ast.Break) else Course.CONTINUE
                return Course.MAY_LEAVE_LOOP if self.doubt else certain
            case ast.Return(value):
                self.frame.returned.append(value and self.value(value))
                return Course.MAY_RETURN if self.doubt else Course.RETURN
            case ast.Try() | ast.TryStar() | ast.Match() | ast.AsyncFor() | ast.AsyncWith():
                reason = f"it is assigned or changed in the block of line {node.lineno}, which is not followed"
                return self._any_part(node) if self.doubt else self._doubted([node], reason)
        self._simple(node)
        return Course.NEXT

    def _simple(self, node: ast.stmt) -> None:
        match node:
            case ast.Assign(targets, source):
                value = self.fleeting(source) if len(targets) == 1 else self.value(source)
                for target in targets:
                    self.assign(target, value)
            case ast.AnnAssign(target, _, source) if source is not None:
                self.assign(target, self.value(source))
            case ast.AugAssign():
                self.update(node)
            case ast.Delete(targets):
                for target in targets:
                    self.delete(target)
            case ast.Expr(value) | ast.Assert(value):
                self.value(value)
            case ast.Import() | ast.ImportFrom():
                self._import(node)
            case ast.FunctionDef() | ast.AsyncFunctionDef():
                self._define(node, self.function(node))
            case ast.ClassDef():
                self._define(node, self._class(node))
            case ast.Global(declared) | ast.Nonlocal(declared):
                self.frame.homes |= {name: self._home(name, isinstance(node, ast.Global)) for name in declared}
            case ast.Raise(ast.Call(ast.Name("SystemExit"), [ast.Call() as program])) if not self.doubt:
                self.value(program)  # as in raise SystemExit(main())
                raise Stopped
            case ast.Raise() if not self.doubt:
                raise InputError(f"line {node.lineno}: the script stops here with an error")

    def _enter(self, item: ast.withitem) -> None:
        manager = self.value(item.context_expr)
        if item.optional_vars:
            cause = Unknown("it comes from a with statement", may_hold_modes=False)
            self.assign(item.optional_vars, self.unknown(cause, self.heap.reach(manager)))

    def _home(self, name: str, is_global: bool) -> Frame:
        frame = self.frame.parent
        while not is_global and frame and frame.parent:
            if name in frame.variables or name in frame.homes:
                return frame.homes.get(name, frame)
            frame = frame.parent
        return self.module if is_global else self.frame.parent or self.module

    def _any_part(self, node: ast.AST) -> Course:
        """In doubt, a block of which only the parts matter. A name that it binds may be any object that it has seen."""
        course, seen = Course.NEXT, []
        for child in ast.iter_child_nodes(node):
            if isinstance(child, ast.stmt):
                course = max(course, self._statement(child))
            elif isinstance(child, ast.expr) and not isinstance(getattr(child, "ctx", None), ast.Store):
                seen.append(self.value(child))
            else:
                anything = self.unknown(Unknown(""), self.heap.reach(*seen))
                for name in _captured(child):
                    self.bind(name, anything)
                course = max(course, self._any_part(child))
        return course

    def _import(self, node: ast.Import | ast.ImportFrom) -> None:
        for alias in node.names:
            if isinstance(node, ast.ImportFrom):
                module = "." * node.level + (node.module or "")
                name, path = alias.asname or alias.name, f"{module}.{alias.name}"
            else:
                module = alias.name
                name, path = (alias.asname, module) if alias.asname else 2 * (module.partition(".")[0],)
            if module in names.REFLECTIVE_MODULES:
                raise InputError(f"line {node.lineno}: {module} may change any variable, and is never run")
            if alias.name == "*":
                self._import_all(module)
            elif self.doubt and self.frame.variables.get(name, Imported(path)) == Imported(path):
                self.frame.variables[name] = self.imported(path)  # if the import fails, so does all that uses it
            else:
                self.bind(name, self.imported(path))

    def _import_all(self, module: str) -> None:
        reason = f"from {module} import * may assign to any variable"
        for name, value in list(self.frame.variables.items()):
            if not isinstance(value, Imported):
                self.frame.variables[name] = self.unknown(
                    Unknown(reason, shape=square_shape(value)), self.heap.identities(value)
                )
        if module not in self.starred and module.partition(".")[0] not in names.TRUSTED:
            self.remarks.append(f"line {self.heap.line}: {reason}; only what this file assigns later is read")
        self.starred = [module, *(other for other in self.starred if other != module)]

    def _define(self, node: ast.FunctionDef | ast.AsyncFunctionDef | ast.ClassDef, value: Any) -> None:
        for decorator in node.decorator_list:
            wrapped = self.call_unknown(self.value(decorator), Arguments([value], {}))
            value = self.unknown(Unknown(f"{node.name} has a decorator", may_hold_modes=False), wrapped.same)
        self.bind(node.name, value)

    def _class(self, node: ast.ClassDef) -> Opaque:
        """A class, and each of its instances, is an unknown object that holds its methods."""
        bases = [self.value(base) for base in node.bases]
        frame, reason = Frame(self.frame), f"it comes from the class {node.name}, which is not followed"
        with self.inside(frame):
            self._doubted(node.body, reason)
        members, frame.variables = frame.variables, {}  # its methods do not see these as variables
        methods = frozenset(thing for thing in self.heap.identities(*members.values()) if isinstance(thing, Function))
        for name, value in members.items():
            self.heap.escape(name, value)
        return self.unknown(Unknown(reason, may_hold_modes=False), methods | self.heap.identities(*bases))

    def _branch(self, node: ast.If) -> Course:
        truth = self.truth(self.value(node.test))
        if not isinstance(truth, Opaque):
            return self.run(node.body if truth else node.orelse)
        reason = f"it is assigned or changed in a branch, and the condition on line {node.lineno} is not worked out"
        return self._doubted([*node.body, *node.orelse], f"{reason} ({truth.cause.reason})")

    def _loop(self, loop: Loop) -> Course:
        source = self.fleeting(loop.iter) if isinstance(loop, ast.For) else None
        offered = self.heap.parts(source)
        try:
            if self.doubt:
                raise NotWorkedOut(self.doubt)
            with self.meter.loop(loop in self.needed):
                course = self._certain_loop(loop, source)
        except NotWorkedOut as failure:
            reason = f"it is assigned or changed in the loop of line {loop.lineno}, which is not followed"
            return self._doubted_loop(loop, source, offered, f"{reason} ({failure.unknown.reason})")
        return self.run(loop.orelse) if course is Course.NEXT else Course.NEXT if course is Course.BREAK else course

    def _certain_loop(self, loop: Loop, source: Any) -> Course:
        if isinstance(source, tuple) and not any(isinstance(x, ast.Break | ast.Return) for x in ast.walk(loop)):
            self.meter.expect(len(source) * self.size(loop))
        for _ in self._rounds(loop, source):
            self.meter.spend(self.size(loop))
            course = self.run(loop.body)
            self.heap.line = loop.lineno
            if course in (Course.BREAK, Course.RETURN):
                return course
            if course >= Course.MAY_LEAVE_LOOP:
                raise NotWorkedOut("it may or may not be left early")
        return Course.NEXT

    def _rounds(self, loop: Loop, source: Any) -> Iterator[None]:
        """Stops before each round of the loop."""
        if isinstance(loop, ast.While):
            while arrays.is_true(self.value(loop.test)):
                yield
            return
        read = self.read
        for item in arrays.iterated(self.meter, source):
            self.read = set(read)
            self.assign(loop.target, item)
            yield

    def _doubted_loop(self, loop: Loop, source: Any, offered: Things, reason: str) -> Course:
        courses: list[Course] = []
        read = self.read

        def once() -> None:
            self.heap.line, self.read = loop.lineno, set(read)
            if isinstance(loop, ast.For):
                self.assign(loop.target, self.unknown(Unknown(reason), offered | self.heap.parts(source)))
            else:
                self.value(loop.test)
            inner = self.run(loop.body)
            courses.append(max(inner if inner is Course.MAY_RETURN else Course.NEXT, self.run(loop.orelse)))

        self.in_doubt(reason, once)
        return max(courses)


def _captured(node: ast.AST) -> list[str]:
    """The names that a handler, a pattern or a target binds."""
    if isinstance(node, ast.ExceptHandler):
        return [node.name] if node.name else []
    inner = list(ast.walk(node.pattern if isinstance(node, ast.match_case) else node))
    named = [getattr(x, "name", None) or getattr(x, "rest", None) for x in inner]
    stored = [x.id for x in inner if isinstance(x, ast.Name) and isinstance(x.ctx, ast.Store)]
    return [name for name in named if name] + stored
