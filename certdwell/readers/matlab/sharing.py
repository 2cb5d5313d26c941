"""Variables that functions share with the script, and so may change at any line."""

from collections.abc import Collection

from ...errors import InputError
from ..scripts.unknown import Unknown
from . import names, syntax
from .effects import declared_by, effects_of
from .syntax import Node, Statement, walk

SHARING = (syntax.Command, syntax.Lambda, syntax.Handle)  # the command may be `global`
DANGEROUS = names.ASSIGNING_ANYTHING | names.CLEARING | {"load"}


def shared_variables(
    top: syntax.Block, functions: Collection[syntax.Function], known: Collection[str]
) -> dict[str, Unknown]:
    """The variables that a function may change at any time, through `global` or because it is nested.

    `top` is the script or the main function, `functions` are the others, and `known` change nothing.
    """
    main = syntax.Guarded(0, "", tuple(node for node in top if not isinstance(node, syntax.Function)))
    everything = syntax.Guarded(0, "", (main, *functions))
    if not functions and not any(isinstance(node, SHARING) for node in walk(main)):
        return {}
    effects = effects_of(everything)
    defined = {path[0] for path in effects.writes} | {name for f in functions for name in (f.name, *f.parameters)}
    defined |= {name for node in walk(everything) if isinstance(node, syntax.Lambda) for name in node.parameters}
    _refuse_delayed_assignments(everything, functions, defined)
    shared: dict[str, Unknown] = {}
    outside = next((name for name in effects.reads if name not in defined and name not in known), None)
    for name in _globals(main) if outside else ():
        reason = f"{name} is global, and so may be changed by {outside}, which is not run"
        shared[name] = Unknown(reason, effects.reads[outside or ""])
    for function in functions:
        own, declared = {*function.parameters, *function.outputs}, _globals(function)
        for (name, *_), line in effects_of(_without_declarations(function)).writes.items():
            if name in declared or (function.nested and name not in own):
                shared[name] = Unknown(f"{name} is shared with the function {function.name}, which assigns to it", line)
    return shared


def lasting_variables(function: syntax.Function) -> dict[str, Unknown]:
    """The variables of a function that outlast its calls, or that the functions nested in it may change."""
    lasting: dict[str, Unknown] = {}
    for node in walk(function):
        if isinstance(node, syntax.Command) and node.name in ("global", "persistent"):
            lasting |= {name: Unknown(f"{name} is {node.name}", node.line) for name in declared_by(node)}
        elif isinstance(node, syntax.Function) and node is not function:
            for (name, *_), line in effects_of(node).writes.items():
                lasting[name] = Unknown(f"{name} is shared with the function {node.name}, which assigns to it", line)
    return lasting


def _without_declarations(function: syntax.Function) -> Node:
    kept = (node for node in function.body if not (isinstance(node, syntax.Command) and node.name == "global"))
    return syntax.Guarded(function.line, "", tuple(kept))


def _globals(root: Node) -> list[str]:
    commands = (node for node in walk(root) if isinstance(node, syntax.Command) and node.name == "global")
    return [name for command in commands for name in declared_by(command)]


def _refuse_delayed_assignments(root: Node, functions: Collection[syntax.Function], variables: Collection[str]) -> None:
    """A function or a handle that can assign to its caller's variables might do so at any later line."""
    suspects: list[tuple[Node, Collection[str], int]] = []
    for function in functions:
        reaching_out = names.ASSIGNING_ANYTHING if function.nested or _globals(function) else ("evalin", "assignin")
        suspects.append((function, reaching_out, function.line))
    line = 0
    for node in walk(root):
        line = node.line if isinstance(node, Statement) else line
        if isinstance(node, syntax.Lambda | syntax.Handle):
            suspects.append((node, ("evalin", "assignin") if isinstance(node, syntax.Lambda) else DANGEROUS, line))
    for node, dangerous, line in suspects:
        for name, own_line in effects_of(node).reads.items():
            if name in dangerous and name not in variables:
                raise InputError(f"line {own_line or line}: {name} may change any variable, and is never run")
