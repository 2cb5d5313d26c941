"""What a statement may change, from its text alone. This is all that is known of a statement that is skipped."""

import re
from dataclasses import dataclass, field

from . import names, syntax
from .syntax import Node, Statement, walk

Path = tuple[str, ...]  # a variable, and the fields that lead to the part of it that is assigned
COMPUTED_NAME = "a function of computed name"
IDENTIFIER = re.compile(r"[^\W\d]\w*")


@dataclass
class Effects:
    writes: dict[Path, int] = field(default_factory=dict)  # with the first line that does so
    replaced: set[Path] = field(default_factory=set)  # those that are not merely written into, as by x(k) = ...
    may_be_text: set[Path] = field(default_factory=set)
    reads: dict[str, int] = field(default_factory=dict)  # variables and functions alike
    passed: set[str] = field(default_factory=set)  # those read other than as name(...), which would pass on a map
    alone: dict[str, int] = field(default_factory=dict)  # names that are a whole statement, and so may be scripts
    commands: list[tuple[str, list[str] | None, int]] = field(default_factory=list)  # clear and load
    suspects: dict[str, int] = field(default_factory=dict)  # changed, perhaps, if they are variables
    has_fields: bool = False  # any of which may be a method
    returns: bool = False
    leaves_loop: bool = False
    size: int = 0


def effects_of(root: Node) -> Effects:
    effects = Effects(leaves_loop=_leaves_loop(root))
    line = 0
    assigned: set[Node] = set()
    called: set[Node] = set()
    for node in walk(root):
        effects.size += 1
        effects.has_fields |= isinstance(node, syntax.Field)
        if isinstance(node, Statement):
            line = node.line
            _note_statement(effects, node)
        if isinstance(node, syntax.Assignment):
            assigned.update(target for target in node.targets if target not in node.value.children)
        elif isinstance(node, syntax.Index) and not node.curly:
            called.add(node.base)
            if (callee := _named_by_text(node)) is not None:
                effects.reads.setdefault(callee, line)
        elif isinstance(node, syntax.Name | syntax.Handle) and node not in assigned:
            effects.reads.setdefault(node.name, line)
            if node not in called:
                effects.passed.add(node.name)
    return effects


def _named_by_text(call: syntax.Index) -> str | None:
    """The function in feval('name', ...) and its like."""
    if not isinstance(call.base, syntax.Name) or call.base.name not in names.CALLING or not call.arguments:
        return None
    first = call.arguments[0]
    if isinstance(first, syntax.Text):
        return first.text
    is_handle = isinstance(first, syntax.Handle | syntax.Lambda)
    return None if is_handle or call.base.name not in ("feval", "builtin", "str2func") else COMPUTED_NAME


def _leaves_loop(node: Node) -> bool:
    """Whether it holds a break or a continue for a loop around it."""
    if isinstance(node, syntax.Jump):
        return node.keyword != "return"
    if isinstance(node, syntax.For | syntax.While) or not isinstance(node, Statement):
        return False
    return any(map(_leaves_loop, node.children))


def _note_write(effects: Effects, path: Path, line: int, replaces: bool = True) -> None:
    effects.writes.setdefault(path, line)
    if replaces:
        effects.replaced.add(path)


def _note_statement(effects: Effects, node: Statement) -> None:
    if isinstance(node, syntax.Assignment):
        for target in node.targets:
            if path := path_of(target):
                _note_write(effects, path, node.line, replaces=not isinstance(target, syntax.Index) or target.curly)
                if path in effects.replaced and _may_be_text(node.value):
                    effects.may_be_text.add(path)
    elif isinstance(node, syntax.For):
        _note_write(effects, (node.variable,), node.line)
    elif isinstance(node, syntax.Jump):
        effects.returns |= node.keyword == "return"
    elif (command := command_of(node)) is not None:
        name, words = command
        effects.reads.setdefault(name, node.line)
        effects.returns |= name in names.STOPPING
        if name in (*names.CLEARING, "load"):
            effects.commands.append((name, words, node.line))
        elif words == [] and isinstance(node, syntax.Evaluation):
            effects.alone.setdefault(name, node.line)
        for variable in declared_by(node):
            _note_write(effects, (variable,), node.line)
        if name == "set" and (model := _first_argument(node)):  # on a model, this assigns to the variable
            effects.suspects.setdefault(model[0], node.line)
        if isinstance(node, syntax.Command) and any("=" in word for word in node.words):
            effects.suspects.setdefault(name, node.line)


def _may_be_text(value: Node) -> bool:
    if isinstance(value, syntax.Binary | syntax.Brackets):
        return any(isinstance(node, syntax.Text) for node in value.children)
    if isinstance(value, syntax.Index):
        value = value.base
    if isinstance(value, syntax.Name):
        return value.name not in names.GIVING_NO_MODES
    return not isinstance(value, syntax.Numeral | syntax.Table | syntax.Range)


def _first_argument(node: Statement) -> Path:
    if isinstance(node, syntax.Evaluation) and isinstance(node.value, syntax.Index) and node.value.arguments:
        return path_of(node.value.arguments[0])
    return ()


def command_of(node: Statement) -> tuple[str, list[str] | None] | None:
    """The name and the words of `name a b`, `name('a', 'b')` or `name`. The words are None if they are computed."""
    if isinstance(node, syntax.Command):
        return node.name, node.words
    if not isinstance(node, syntax.Evaluation):
        return None
    call = node.value
    if isinstance(call, syntax.Name):
        return call.name, []
    if not isinstance(call, syntax.Index) or call.curly or not isinstance(call.base, syntax.Name):
        return None
    words = [argument.text for argument in call.arguments if isinstance(argument, syntax.Text)]
    return call.base.name, words if len(words) == len(call.arguments) else None


def declared_by(node: Statement) -> list[str]:
    """The variables of `syms a b`, `global A` or cvx's `variable P(n,n) symmetric`."""
    name, words = command_of(node) or ("", None)
    if name not in names.DECLARING or not words:
        return []
    words = words[:1] if name in ("variable", "expression") else words[name == "dual" :]
    return [match[0] for word in words if (match := IDENTIFIER.match(word))]


def path_of(target: Node) -> Path:
    fields: list[str] = []
    while isinstance(target, syntax.Index | syntax.Field):
        if isinstance(target, syntax.Field) and isinstance(target.name, syntax.Text):
            fields.insert(0, target.name.text)
        else:
            fields.clear()
        target = target.base
    return (target.name, *fields) if isinstance(target, syntax.Name) else ()
