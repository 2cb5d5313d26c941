"""A session in MATLAB's or Octave's console, turned line for line into a script.

Commands lose their prompts, and each printed matrix becomes an assignment. So the reader of scripts decides what
a command could have changed, and its errors name the session's own lines.
"""

import re
from collections.abc import Sequence
from dataclasses import dataclass, field

from ...errors import InputError, at, quoted, warn
from ..text import UNNAMED
from .display import HEADING, Display, next_filled, read_display, starts_display
from .named import warn_of_rounding

PROMPT = re.compile(r"[ \t]*(?:(?:K|EDU|debug)?>>(?!>)|octave(?:[\w.-]*):[0-9]+>) ?")
TARGET = r"[^\W\d]\w*(?:\.\w+|\{[0-9, ]+\})*(?:\(:, ?:, ?[0-9]+\))?"
SHOWING = re.compile(rf"(?:disp|display|celldisp|full)\( *({TARGET}) *\);?|({TARGET})")
NAMES = re.compile(r"\w+(?: *, *\w+)+")
LITERAL = re.compile(r"([^\W\d]\w*) *= *(\[[^=]*\]) *;?")
SYMBOLIC_ROW = re.compile(r"\s*\[[^\[\];]*\]\s*")
PAGE = re.compile(r"(.*)\(:, ?:, ?([0-9]+)\)")
TIME = re.compile(r"( *time *= *)(continuous|discrete) *", re.IGNORECASE)  # Octave prints text without quotes
NOT_CODE = re.compile(r"""(?<![\w\])}'.])'[^'\n]*'|"[^"\n]*"|[%#].*|\.\.\..*""")
SIGN = re.compile(
    rf"^{PROMPT.pattern}|^ *Columns? [0-9]+(?: (?:through|and) [0-9]+)?:? *$"
    rf"|^[ \t]*{TARGET}[ \t]*=[ \t]*(?:[0-9]+×[0-9]+[ a-z]*)?$",
    re.MULTILINE,
)


@dataclass
class Session:
    lines: Sequence[str]
    script: list[str]
    asked: str = ""  # what the last command asked to see
    parents: list[tuple[int, str]] = field(default_factory=list)  # Octave's open structures, by their indentation
    typed: dict[str, str] = field(default_factory=dict)  # the literals that variables still hold
    printed: dict[str, Display] = field(default_factory=dict)
    answers: list[tuple[int, Display]] = field(default_factory=list)  # printed as "ans", or with no name


def is_console(text: str) -> bool:
    return bool(SIGN.search(text))


def to_script(text: str) -> str:
    lines = text.split("\n")
    session = Session(lines, [""] * len(lines))
    k = 0
    while k < len(lines):
        if PROMPT.match(lines[k]):
            k = _command(session, k)
        elif heading := HEADING.fullmatch(lines[k]):
            k = _heading(session, k, heading)
        elif starts_display(lines[k]):
            display, end = read_display(lines, k)
            _record(session, k, UNNAMED, display)
            k = end
        elif lines[k].strip() == "}" and session.parents:
            k += 1
        else:
            k = _code(session, k, TIME.sub(r"\1'\2'", lines[k]) if TIME.fullmatch(lines[k]) else lines[k])
    _name_answers(session)
    _refuse_missing_pages(session)
    warn_of_rounding(name for name, display in session.printed.items() if display.looks_rounded())
    return "\n".join(session.script)


def _code(session: Session, start: int, first: str) -> int:
    """Copies a statement, which goes on while a bracket or a block comment is open. Gives the line after it."""
    lines, k, depth, comments = session.lines, start, 0, 0
    while True:
        line = first if k == start else re.sub(r"^>>? ", "", lines[k])
        session.script[k] = line
        comments += (line.strip() in ("%{", "#{")) - (line.strip() in ("%}", "#}"))
        code = "" if comments > 0 else NOT_CODE.sub("", line)
        depth += sum(map(code.count, "[{(")) - sum(map(code.count, "]})"))
        k += 1
        if k == len(lines) or (depth <= 0 and comments <= 0 and "..." not in line):
            break
    statement = "\n".join(session.script[start:k]).strip()
    if literal := LITERAL.fullmatch(statement):
        session.typed[literal[1]] = literal[2]
    elif NOT_CODE.sub("", statement).strip() and not statement.startswith("format "):
        session.typed.clear()
    return k


def _command(session: Session, k: int) -> int:
    """A command that only prints is left out of the script, in which its output stands instead."""
    command = PROMPT.sub("", session.lines[k], count=1).strip()
    following = next_filled(session.lines, k + 1)
    answer = session.lines[following] if following < len(session.lines) else ""
    heading = HEADING.fullmatch(answer)
    printed = _variable(heading["name"]) if heading else UNNAMED if starts_display(answer) else None
    showing = SHOWING.fullmatch(command)
    target = (showing[1] or showing[2]) if showing else ""
    session.parents.clear()
    # A bare name that prints under another name is a script, which may have changed anything.
    session.asked = target if printed in (UNNAMED, _variable(target)) else ""
    is_expression = printed == UNNAMED and not re.search(r"[=;]", command)
    is_list_of_names = printed == _variable(command) and NAMES.fullmatch(command)
    return k + 1 if session.asked or is_expression or is_list_of_names else _code(session, k, command)


def _variable(target: str) -> str:
    return re.split(r"\W", target)[0]


def _heading(session: Session, k: int, heading: re.Match[str]) -> int:
    """A line "name =", and what follows it."""
    lines, indent = session.lines, len(heading["indent"])
    name = _full_name(session, indent, heading["name"])
    start = next_filled(lines, k + 1)
    following = lines[start].strip() if start < len(lines) else ""
    opens_cell = following == "{" and lines[min(start + 1, len(lines) - 1)].strip().startswith("[1,1] =")
    if opens_cell or following == "scalar structure containing the fields:":
        session.parents.append((indent, name))
        return start + 1
    if following.startswith("ans(:,:,"):
        session.asked = name
        return start
    if count := _symbolic_rows(lines, start):
        rows = [line.strip() for line in lines[start : start + count]]
        session.script[k : start + count] = [f"{name} = [", *[""] * (start - k - 1), *rows[:-1], f"{rows[-1]}];"]
        session.typed.pop(name, None)
        return start + count
    if following.startswith(("[", "{", "'", '"')) or following in ("continuous", "discrete"):
        value = f"'{following}'" if following.isalpha() else following
        session.script[k:start] = [f"{name} = ...", *["..."] * (start - k - 1)]
        return _code(session, start, value)
    display, end = read_display(lines, k + 1, heading["factor"])
    _record(session, k, name, display)
    return end


def _symbolic_rows(lines: Sequence[str], start: int) -> int:
    """How many rows a symbolic matrix has here, each in brackets of its own. One alone is an ordinary literal."""
    end = start
    while end < len(lines) and SYMBOLIC_ROW.fullmatch(lines[end]):
        end += 1
    return end - start if end - start > 1 else 0


def _full_name(session: Session, indent: int, name: str) -> str:
    while session.parents and session.parents[-1][0] >= indent:
        session.parents.pop()
    parent = session.parents[-1][1] if session.parents else ""
    if name.startswith("["):
        return f"{parent or UNNAMED}{{{name[1:-1]}}}"
    return f"{parent}.{name}" if parent else name


def _record(session: Session, k: int, name: str, display: Display) -> None:
    if _variable(name) == UNNAMED and session.asked:
        name = session.asked + name.removeprefix(UNNAMED)
    if display.is_complex:
        if name != UNNAMED:
            raise InputError(f"line {k + 1}: {quoted(name)} is complex, and modes must be real")
        warn(f"line {k + 1}: the complex numbers printed here are not used")
    elif name == UNNAMED:
        session.answers.append((k, display))
    elif (typed := _typed_rows(session, name)) is not None:
        if not display.agrees_with(typed):
            raise InputError(f"line {k + 1}: {quoted(name)} is printed with other values than were typed")
    elif session.printed.setdefault(name, display).rows != display.rows:
        raise InputError(f"line {k + 1}: {quoted(name)} is printed twice, so one matrix would be lost")
    else:
        session.script[k] = f"{name} = {display.literal()};"


def _typed_rows(session: Session, name: str) -> Sequence[Sequence[str]] | None:
    """What was typed is exact where its echo is rounded."""
    from ..matlab import parse_matrix

    try:
        return parse_matrix(session.typed[name]) if name in session.typed else None
    except InputError:
        return None


def _name_answers(session: Session) -> None:
    """In MATLAB each "ans" replaces the last, but whoever pasted several meant them all."""
    for number, (k, display) in enumerate(session.answers, 1):
        name = UNNAMED if len(session.answers) == 1 else f"{UNNAMED}{number}"
        session.printed[name] = display
        session.script[k] = f"{name} = {display.literal()};"


def _refuse_missing_pages(session: Session) -> None:
    """An assignment would fill them with zeros."""
    pages = {(match[1], int(match[2])) for name in session.printed if (match := PAGE.fullmatch(name))}
    for name, page in sorted(pages):
        with at(quoted(name)):
            if page > 1 and (name, page - 1) not in pages:
                raise InputError(f"page {page} is printed, but page {page - 1} is not")
