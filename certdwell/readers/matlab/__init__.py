"""MATLAB and Octave scripts and function files. They are parsed and followed exactly, and never run."""

from collections.abc import Sequence

import numpy as np

from ...errors import InputError
from ..scripts import export
from ..scripts.limits import MAX_BYTES
from ..scripts.unknown import NotWorkedOut, Unknown
from ..text import limit
from . import grammar, names, syntax, values
from .effects import effects_of
from .expressions import BUILTINS, Program, Scope
from .sharing import shared_variables
from .skipping import Frame
from .statements import Follower

TOO_DEEP = "an expression is too long or nested too deeply"


def read(text: str, wanted: Sequence[str] | None = None, pasted: bool = False) -> export.Workspace:
    """The variables as the script leaves them, and their history. Loops that lead to `wanted` may take more steps."""
    limit(len(text), MAX_BYTES)
    try:
        return _read(grammar.parse(text), wanted or ["modes"], pasted)
    except RecursionError:
        raise InputError(TOO_DEEP) from None


def _read(script: syntax.Block, wanted: Sequence[str], pasted: bool) -> export.Workspace:
    """In a file of functions alone, the first is followed as if it were called with no arguments."""
    main = script[0] if script and all(isinstance(node, syntax.Function) for node in script) else None
    functions = [node for root in script for node in syntax.walk(root) if isinstance(node, syntax.Function)]
    others = [function for function in functions if function is not main]
    body = main.body if isinstance(main, syntax.Function) else script
    follower = Follower(body, others, [name.partition(".")[0] for name in wanted])
    follower.program.pasted = pasted
    harmless = {*names.HARMLESS, *names.CALLING, *names.CLEARING, *names.DECLARING, *BUILTINS}
    frame = Frame(follower.program, is_script=True, shared=shared_variables(body, others, harmless))
    remarks: list[str] = []
    if isinstance(main, syntax.Function):
        remarks += _enter(frame, main, follower)
    follower.run(frame, body)
    remarks += follower.program.remarks
    if frame.opened:
        remarks.append(f"line {frame.opened.line}: {frame.opened.reason}; only what this file assigns later is read")
        if all(isinstance(value, Unknown) for value in frame.variables.values()):
            raise export.unread(frame.opened).error()
    frame.variables.pop("nargin", None)
    outputs = main.outputs if isinstance(main, syntax.Function) else []
    mentions = [(line, name) for root in script for name, line in effects_of(root).reads.items()]
    return export.workspace(frame.variables, values.plain, frame.sources, frame.replaced, remarks, outputs, mentions)


def _enter(frame: Frame, main: syntax.Function, follower: Follower) -> list[str]:
    """Gives the function its arguments, and returns any warning about them."""
    for name in main.parameters:
        frame.bind(name, Unknown(f"it depends on the function's argument {name}", main.line))
    line = follower.effects(main).reads.get("nargin")
    if line is None:
        return []
    frame.bind("nargin", values.single(0))
    return [f"line {line}: {main.name} is read as if it were called with no arguments"]


def parse_matrix(text: str) -> list[list[str]]:
    """The entries of one matrix such as "[0.5 1; 0 0.5]". Outside a script, a+-b is simply an uncertain entry."""
    limit(len(text), MAX_BYTES)
    try:
        script = grammar.parse(text)
        if len(script) != 1 or not isinstance(script[0], syntax.Evaluation):
            raise InputError("this is not one matrix, such as [0.5 1; 0 0.5]")
        matrix = Scope(Program()).value(script[0].value)
        if not isinstance(matrix, np.ndarray) or matrix.ndim != 2:
            raise InputError("this is not one matrix, such as [0.5 1; 0 0.5]")
        return export.exact_rows(matrix)
    except NotWorkedOut as failure:
        raise InputError(failure.unknown.reason) from None
    except RecursionError:
        raise InputError(TOO_DEEP) from None
