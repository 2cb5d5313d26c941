"""Python scripts with numpy arrays. They are parsed and followed exactly, and never run."""

import ast
import re
from collections.abc import Sequence
from contextlib import suppress
from typing import Any

from ...errors import InputError
from ..scripts import export
from ..scripts.limits import needed_names
from ..scripts.unknown import Unknown
from ..text import limit
from . import names, unfollowed, values
from .calls import Stopped
from .statements import Follower
from .unfollowed import Arguments
from .values import Function, Imported, Opaque

MAX_BYTES = 1 << 20
MAX_LINES = 20_000  # a semicolon also counts as one
LOOPS = (ast.For, ast.While, ast.ListComp, ast.DictComp, ast.GeneratorExp)
SIMPLE = (ast.Assign, ast.AugAssign, ast.AnnAssign, ast.Expr)
ESCAPE = re.compile(r"(\\[\n\\'\"abfnrtv0-3xNuU])|\\")
# The lines of a notebook that only set up its plots and packages, as typed or as exported.
SETUP = r"(?:matplotlib|pip|conda|config|load_ext|autoreload)\b"
EXPORTED_SETUP = rf"get_ipython\(\)\.(?:run_line_magic|magic|system)\('{SETUP}[^'\n]*'(?:, '[^'\n]*')?\)"
NOTEBOOK_SETUP = re.compile(rf"(?m)^([ \t]*)(?:[%!]{SETUP}.*|{EXPORTED_SETUP})$")


def read(text: str, wanted: Sequence[str] | None = None) -> export.Workspace:
    """The variables as the script leaves them, and their history. Loops that lead to `wanted` may take more steps."""
    limit(len(text), MAX_BYTES)
    # Python warns of a backslash that escapes nothing, as in many a plot's label, and threads cannot catch warnings.
    text = ESCAPE.sub(lambda match: match[1] or "\\\\", text)
    text = NOTEBOOK_SETUP.sub(r"\1pass", text)
    if text.count("\n") + text.count(";") > MAX_LINES:
        raise InputError(f"the script is past the limit of {MAX_LINES} lines")
    try:
        module = ast.parse(text)
        follower = Follower(text, _needed_loops(module, wanted or ["modes"]))
        _follow(follower, module)
    except SyntaxError as error:
        raise InputError(f"line {error.lineno}: this is not valid Python: {error.msg}") from None
    except (RecursionError, MemoryError):
        raise InputError("an expression is too long or nested too deeply") from None
    variables, calls = _variables(follower), _called_names(module)
    return export.workspace(variables, values.plain, follower.sources, follower.replaced, follower.remarks, (), calls)


def _called_names(module: ast.Module) -> list[tuple[int, str]]:
    callees = [node.func for node in ast.walk(module) if isinstance(node, ast.Call)]
    return [
        (callee.lineno, callee.id if isinstance(callee, ast.Name) else callee.attr)
        for callee in callees
        if isinstance(callee, ast.Name | ast.Attribute)
    ]


def _follow(follower: Follower, module: ast.Module) -> None:
    """A file that holds nothing but one function with no parameters is read as if that were called."""
    with suppress(Stopped):
        follower.run(module.body)
        defined = {name: x for name, x in follower.module.variables.items() if not isinstance(x, Imported)}
        if len(defined) == 1 and follower.main is None:
            [(name, function)] = defined.items()
            if isinstance(function, Function) and not function.node.args.args:
                follower.main_name = name
                follower.call_function(function, Arguments([], {}))
    follower.frame = follower.module
    for function, given in list(follower.loose.items()):
        follower.call_in_doubt(function, given)


def _variables(follower: Follower) -> dict[str, Any]:
    variables = dict(follower.module.variables)
    for name, value in follower.main.variables.items() if follower.main else ():
        clash = name in variables and not isinstance(variables[name], Function | Imported)
        variables[name] = Opaque(Unknown(f"{name} is assigned both in and outside main")) if clash else value
    found = {}
    for name, value in variables.items():
        if isinstance(value, Imported) and unfollowed.is_foreign(frozenset([value])) and "." in value.path:
            found[name] = Opaque(Unknown(f"it is imported from {value.path.rpartition('.')[0]}, which is not opened"))
        elif not isinstance(value, Function | Imported) and name != "_":
            found[name] = value
    return found


def _needed_loops(module: ast.Module, wanted: Sequence[str]) -> set[ast.AST]:
    """The loops that may lead to the wanted variables."""
    nodes = list(ast.walk(module))
    if not any(isinstance(node, LOOPS) for node in nodes):
        return set()
    flows = {node: _flow(node) for node in nodes if isinstance(node, SIMPLE)}
    functions = [node for node in nodes if isinstance(node, ast.FunctionDef)]
    returns = [({f.name}, _names(node)) for f in functions for node in ast.walk(f) if isinstance(node, ast.Return)]
    needed = needed_names([name.partition(".")[0] for name in wanted], [*flows.values(), *returns])
    statements = {node for node, (writes, _) in flows.items() if writes & needed}
    inside = {inner for node in statements for inner in ast.walk(node) if isinstance(inner, LOOPS)}
    loops = (node for node in nodes if isinstance(node, ast.For | ast.While))
    return inside | {loop for loop in loops if not statements.isdisjoint(ast.walk(loop))}


def _flow(statement: ast.stmt) -> tuple[set[str], set[str]]:
    """The names that it may assign or change, and those that it mentions."""
    changed = [node for node in ast.walk(statement) if _is_changed(node)]
    return {name for node in changed for name in _root(node)}, _names(statement)


def _is_changed(node: ast.AST) -> bool:
    is_method = isinstance(node, ast.Attribute) and node.attr in names.CHANGING_CONTAINERS
    return is_method or isinstance(getattr(node, "ctx", None), ast.Store)


def _root(node: ast.AST) -> set[str]:
    while isinstance(node, ast.Attribute | ast.Subscript):
        node = node.value
    return {node.id} if isinstance(node, ast.Name) else set()


def _names(root: ast.AST) -> set[str]:
    return {node.id for node in ast.walk(root) if isinstance(node, ast.Name)}
