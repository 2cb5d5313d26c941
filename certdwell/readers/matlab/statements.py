"""Following a script from statement to statement. A block is followed only while its course is certain."""

import enum
from collections.abc import Collection, Iterator, Sequence
from dataclasses import replace
from functools import partial
from typing import Any

from ...errors import InputError, quoted
from ..scripts import scalars
from ..scripts.limits import STATEMENT_STEPS, needed_names
from ..scripts.unknown import NotWorkedOut, Unknown
from . import indexing, names, operators, syntax
from .assignment import DELETE, given_up, steps_of, stored
from .effects import Effects, command_of, declared_by, effects_of, path_of
from .expressions import Program
from .lexer import NUMBER
from .sharing import lasting_variables
from .skipping import Frame
from .syntax import Block, Node, Statement
from .values import EMPTY, Cells, holds_a_mode, in_order, items_of, known, like, scalar, single

DECLARATIONS_OF_NO_MODES = ("sdpvar", "binvar", "intvar", "variable", "variables", "dual", "catch")


class Course(enum.Enum):
    """Where control goes after a statement."""

    NEXT = enum.auto()
    BREAK = enum.auto()
    CONTINUE = enum.auto()
    RETURN = enum.auto()
    MAY_LEAVE_LOOP = enum.auto()
    MAY_RETURN = enum.auto()


class Follower:
    def __init__(self, script: Block, functions: Sequence[syntax.Function], wanted: Collection[str]) -> None:
        self.program = Program(functions={function.name: partial(self._call, function) for function in functions})
        self._lasting = {function: lasting_variables(function) for function in functions}
        self._effects: dict[Node, Effects] = {}
        nodes = [node for root in (*script, *functions) for node in syntax.walk(root)]
        self.program.has_maps = any(isinstance(node, syntax.Name) and node.name == "containers" for node in nodes)
        flows = [self._flow(node) for node in nodes if isinstance(node, syntax.Assignment | syntax.Function)]
        self._needed = needed_names(wanted, flows)

    def effects(self, node: Node) -> Effects:
        if node not in self._effects:
            self._effects[node] = effects_of(node)
            self.program.meter.keep_books(self._effects[node].size // 2, getattr(node, "line", 0))
        return self._effects[node]

    def _flow(self, node: syntax.Assignment | syntax.Function) -> tuple[list[str], Collection[str]]:
        if isinstance(node, syntax.Function):
            return [node.name], node.outputs
        return [path[0] for path in self.effects(node).writes], self.effects(node).reads

    def run(self, frame: Frame, block: Block) -> Course:
        for position, statement in enumerate(block):
            course = self._statement(frame, statement)
            if course is Course.MAY_RETURN and self.program.depth == 0 and not frame.variables:
                continue  # a guard at the top, after which there are either no modes or those that follow
            if course in (Course.MAY_RETURN, Course.MAY_LEAVE_LOOP):
                reason = f"{{}} is assigned after line {statement.line}, which may or may not jump"
                later = [self._skip(frame, rest, reason) for rest in block[position + 1 :]]
                return Course.MAY_RETURN if Course.MAY_RETURN in later else course
            if course is not Course.NEXT:
                return course
        return Course.NEXT

    def _skip(self, frame: Frame, statement: Statement, reason: str) -> Course:
        if isinstance(statement, syntax.Function):
            return Course.NEXT
        effects = self.effects(statement)
        frame.skip(effects, reason)
        return Course.MAY_RETURN if effects.returns else Course.MAY_LEAVE_LOOP if effects.leaves_loop else Course.NEXT

    def _statement(self, frame: Frame, statement: Statement) -> Course:
        frame.line = statement.line
        self.program.meter.keep_books(1, statement.line)
        match statement:
            case syntax.Jump(_, keyword):
                return Course[keyword.upper()]
            case syntax.If() | syntax.Switch():
                return self._branch(frame, statement)
            case syntax.For() | syntax.While():
                return self._loop(frame, statement)
            case syntax.Guarded(line, keyword):
                return self._skip(
                    frame, statement, f"{{}} is assigned in the {keyword} block of line {line}, which is not followed"
                )
            case syntax.Assignment():
                self._assign(frame, statement)
            case syntax.Evaluation() | syntax.Command() if self._stops(frame, statement):
                return Course.RETURN
            case syntax.Evaluation() | syntax.Command():
                self._perform(frame, statement)
        return Course.NEXT

    def _stops(self, frame: Frame, statement: Statement) -> bool:
        name, _ = command_of(statement) or ("", None)
        if name not in names.STOPPING or not frame.is_matlabs(name):
            return False
        if self.program.depth:
            raise NotWorkedOut(Unknown(f"the function stops here, by {name}", statement.line))
        return True

    def _perform(self, frame: Frame, statement: syntax.Evaluation | syntax.Command) -> None:
        """A call whose value is not kept. Nothing of it is worked out."""
        effects = self.effects(statement)
        name, _ = command_of(statement) or ("", None)
        if name == "error" and self.program.depth == 0 and frame.is_matlabs(name):
            raise InputError(f"line {statement.line}: the script stops here with an error")
        if name == "error" and frame.is_matlabs(name):
            raise NotWorkedOut(Unknown("the function stops here with an error", statement.line))
        _account_for(frame, statement)
        declared = Unknown(f"it is declared by {name}, and has no value here", statement.line)
        for variable in declared_by(statement):
            frame.bind(variable, replace(declared, may_hold_modes=name not in DECLARATIONS_OF_NO_MODES))
        if isinstance(statement, syntax.Evaluation) and _is_unnamed_matrix(statement.value):
            twice = Unknown("there is a second matrix with no name; write A1 = [...]", statement.line)
            frame.bind("ans", twice if "ans" in frame.variables else frame.attempt(statement.value))
        elif "ans" in frame.variables and isinstance(statement, syntax.Evaluation) and name not in names.HOUSEKEEPING:
            frame.bind("ans", Unknown("ans may be changed here", statement.line))
        frame.pass_on_maps(effects)
        frame.side_effects(effects, certain=True)

    def _assign(self, frame: Frame, statement: syntax.Assignment) -> None:
        effects, failures = self.effects(statement), self.program.failures
        values = self._right_side(frame, statement)
        origins = frame.origins(self.effects(statement.value).reads)
        for target in statement.targets:
            if path := path_of(target):
                frame.note_sources(path[:1], effects.reads)
        if self.program.failures > failures or any(isinstance(value, Unknown) for value in values):
            frame.pass_on_maps(effects)
        frame.side_effects(effects, certain=True)
        for target, value in zip(statement.targets, values, strict=False):
            if path := path_of(target):
                old, frame.displaced = frame.current(path[0]), None
                try:
                    frame.bind(path[0], stored(frame, old, steps_of(target), value))
                except NotWorkedOut as failure:
                    frame.pass_on_maps(effects)
                    frame.bind(path[0], given_up(frame, old, failure.unknown))
                if path[0] not in origins and frame.displaced is not value and holds_a_mode(frame.displaced):
                    frame.replaced[path[0]] = statement.line

    def _right_side(self, frame: Frame, statement: syntax.Assignment) -> list[Any]:
        count, source = len(statement.targets), statement.value
        if count == 1 and isinstance(source, syntax.Table) and not source.rows:
            return [DELETE]
        try:
            self.program.meter.spend(STATEMENT_STEPS)
            values = frame.values(source, count) if count > 1 else [frame.value(source)]
            if len(values) < count:
                raise NotWorkedOut(f"only {len(values)} of the {count} outputs are worked out")
        except NotWorkedOut as failure:
            return [failure.unknown.on(statement.line)] * count
        return values

    def _looked_at(self, frame: Frame, node: Node) -> Any:
        """The value of a condition or a range, with the effects of any call in it that was not followed."""
        failures = self.program.failures
        value = known(frame.value(node))
        self.program.meter.spend(getattr(value, "size", 0))
        if self.program.failures > failures:
            frame.pass_on_maps(self.effects(node))
            frame.side_effects(self.effects(node), certain=True)
        return value

    def _branch(self, frame: Frame, statement: syntax.If | syntax.Switch) -> Course:
        try:
            chosen = next((body for test, body in statement.branches if self._holds(frame, statement, test)), None)
        except NotWorkedOut as failure:
            reason = f"{{}} is assigned in a branch, and the condition on line {statement.line} is not worked out"
            return self._skip(frame, statement, f"{reason} ({failure.unknown.reason})")
        return self.run(frame, statement.otherwise if chosen is None else chosen)

    def _holds(self, frame: Frame, statement: Statement, test: Node) -> bool:
        value = self._looked_at(frame, test)
        if not isinstance(statement, syntax.Switch):
            return operators.is_true(value)
        subject = self._looked_at(frame, statement.subject)
        return any(
            _same_case(subject, known(x)) for x in (in_order(value.items) if isinstance(value, Cells) else [value])
        )

    def _loop(self, frame: Frame, loop: syntax.For | syntax.While) -> Course:
        meter = self.program.meter
        reason = "it may or may not be left early"
        try:
            with meter.loop(needed=any(path[0] in self._needed for path in self.effects(loop).writes)):
                for _ in self._rounds(frame, loop):
                    course = self.run(frame, loop.body)
                    frame.line = loop.line
                    meter.spend(STATEMENT_STEPS * (1 + len(loop.body)))
                    if course in (Course.BREAK, Course.RETURN):
                        return Course.NEXT if course is Course.BREAK else course
                    if course in (Course.MAY_LEAVE_LOOP, Course.MAY_RETURN):
                        break
                else:
                    return Course.NEXT
        except NotWorkedOut as failure:
            reason = failure.unknown.reason
        course = self._skip(
            frame, loop, f"{{}} is assigned in the loop of line {loop.line}, which is not followed ({reason})"
        )
        if isinstance(loop, syntax.For) and isinstance(loop.values, syntax.Range):
            counter = frame.variables[loop.variable]
            frame.variables[loop.variable] = replace(counter, may_hold_modes=False)
        return course

    def _rounds(self, frame: Frame, loop: syntax.For | syntax.While) -> Iterator[None]:
        """Stops before each round of the loop."""
        meter = self.program.meter
        if isinstance(loop, syntax.While):
            while operators.is_true(self._looked_at(frame, loop.condition)):
                yield
            return
        if isinstance(loop.values, syntax.Range) and not any(map(self._can_leave, loop.body)):
            meter.expect(
                operators.range_length(*frame.range_parts(loop.values)) * STATEMENT_STEPS * (1 + len(loop.body))
            )
        values = self._looked_at(frame, loop.values)
        items = items_of(values)
        columns = items.reshape(indexing.folded(items.shape, 2), order="F")
        if not columns.size:
            if len(columns) == 0 and columns.shape[1]:
                raise NotWorkedOut("MATLAB and Octave differ on a loop over empty columns")
            frame.bind(loop.variable, like(values, EMPTY))
            return
        for k in range(columns.shape[1]):
            frame.note_sources([loop.variable], self.effects(loop.values).reads)
            frame.bind(loop.variable, like(values, columns[:, k : k + 1]))
            yield

    def _can_leave(self, statement: Statement) -> bool:
        return self.effects(statement).leaves_loop or self.effects(statement).returns

    def _call(self, function: syntax.Function, arguments: list[Any], outputs: int) -> list[Any]:
        """A function of the file, in a frame of its own."""
        if function.nested or "varargin" in function.parameters or "varargout" in function.outputs:
            raise NotWorkedOut(f"it is computed by {function.name}, which is nested or has varargin or varargout")
        if len(arguments) > len(function.parameters) or outputs > len(function.outputs):
            raise NotWorkedOut(f"{function.name} is given too many arguments or outputs")
        self.program.meter.spend(STATEMENT_STEPS * (1 + len(function.body)))
        variables = dict(zip(function.parameters, arguments, strict=False))
        frame = Frame(self.program, variables | {"nargin": single(len(arguments)), "nargout": single(outputs)})
        frame.shared = self._lasting[function]
        with self.program.calling():
            self.run(frame, function.body)
        unset = Unknown(f"{function.name} does not assign its output", function.line)
        return [frame.variables.get(name, frame.opened or unset) for name in function.outputs[:outputs]]


def _account_for(frame: Frame, statement: syntax.Evaluation | syntax.Command) -> None:
    """A remark such as `scaled by 1000` has the form of a command, and must not pass for one unnoticed."""
    if isinstance(statement, syntax.Evaluation):
        # Octave's scripts may begin with `1;`, to show that they are no function files.
        if isinstance(statement.value, syntax.Numeral) and statement.value.text != "1":
            raise InputError(f"line {statement.line}: the number {quoted(statement.value.text)} belongs to no matrix")
    elif frame.is_matlabs(statement.name) and statement.name not in names.COMMANDS:
        written = f"line {statement.line}: {quoted(' '.join([statement.name, *statement.words]))}"
        if frame.program.pasted:
            raise InputError(f"{written} is neither a matrix nor a known command")
        if any(NUMBER.match(word.lstrip("+-*/x^(")) for word in statement.words):
            raise InputError(f"{written} is no known command, and has a number in it; if it is a comment, add %")
        frame.program.remarks[f"{written} is taken for a command, and skipped"] = None


def _same_case(subject: Any, case: Any) -> bool:
    if isinstance(subject, str) or isinstance(case, str):
        return isinstance(subject, str) and isinstance(case, str) and subject == case
    return scalars.compare(scalars.number(scalar(subject)), scalars.number(scalar(case))) == 0


def _is_unnamed_matrix(node: Node) -> bool:
    """Whether the statement is a literal matrix, perhaps transposed or scaled."""
    if isinstance(node, syntax.Unary):
        return _is_unnamed_matrix(node.operand)
    if isinstance(node, syntax.Binary) and node.operator in ("*", "/"):
        return _is_unnamed_matrix(node.left)
    return isinstance(node, syntax.Table | syntax.Brackets)
