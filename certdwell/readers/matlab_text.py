"""MATLAB and Octave source, or pasted text, that assigns literal matrices. It is parsed and never run.

Any statement that is not understood is an error, since it might have changed a mode.
"""

import re
from collections.abc import Iterator
from typing import Any

from ..checker.strict import MAX_DIGITS, MAX_DIMENSION, MAX_MODES
from ..errors import InputError, at, quoted
from ..model.entries import entry
from ..model.system import MAX_ENTRIES, read_matrix
from .text import limit
from .variables import Cell

MAX_BYTES = 4 << 20
MAX_DEPTH = 50
NAME = r"[^\W\d]\w*"
STRING = r"""(?<![\w\])}'.])'[^'\n]*'|"[^"\n]*\""""
NOISE = re.compile(rf"({STRING})|(\.\.\.[^\n]*\n?)|[%#][^\n]*")
PIECE = re.compile(rf"""{STRING}|[\[\](){{}};,\n]|[ \t\v]+|[^\[\](){{}};,\n \t\v'"]+|.""")
ASSIGNMENT = re.compile(
    rf"({NAME}(?:\.{NAME})?)\s*(?:\(\s*:\s*,\s*:\s*,\s*([0-9]{{1,6}})\s*\)|\{{\s*([0-9]{{1,6}})\s*\}})?\s*=(.*)",
    re.DOTALL,
)
HARMLESS = re.compile(r"(clc|close( all)?|format[ \w]*|clear(vars| all)?)")
DISPLAYED = re.compile(r"=[ \t]*\n\s*+(?:(\S+)[ \t]*\*[ \t]*\n\s*+)?((?:[ \t]*[-−+.0-9][^\n=]*(?:\n|$))++)")
CONTINUED = "\v"  # stands for a line break that does not end a row, so that lines can still be counted


def parse(text: str) -> dict[str, Any]:
    """The variables: text for a scalar or a string, rows for a matrix, a Cell for a cell array or a stack."""
    limit(len(text), MAX_BYTES)
    variables: dict[str, Any] = {}
    total = 0
    for line, statement in _statements(text):
        with at(f"line {line}"):
            if HARMLESS.fullmatch(statement) and not (variables and statement.startswith("clear")):
                continue
            match = ASSIGNMENT.fullmatch(f"ans = {statement}" if statement[0] in "[{" else statement)
            if match is None:
                raise InputError(
                    f"{quoted(statement)} is not an assignment such as A1 = [0.5 1; 0 0.5]; nothing is run"
                )
            name, index = match[1].rpartition(".")[2], match[2] or match[3]
            value = _value(match[4].strip(), variables, 0)
            if (total := total + _count(value)) > MAX_ENTRIES:
                raise InputError(f"the variables are past the limit of {MAX_ENTRIES} entries")
            if index is None:
                if name in variables:
                    raise InputError(f"{quoted(name)} is assigned twice, so one matrix would be lost")
                variables[name] = value
            else:
                stack = variables.setdefault(name, Cell())
                if not isinstance(stack, Cell) or int(index) != len(stack) + 1:
                    raise InputError(f"the parts of {quoted(name)} must be given in order, from 1")
                stack.append(value)
    return {name: _finished(value) for name, value in variables.items()}


class _Quoted(str):
    """A string, as opposed to the text of a number."""


def _finished(value: Any) -> Any:
    if isinstance(value, Cell):
        return Cell(map(_finished, value))
    return str(value) if isinstance(value, _Quoted) else [[value]] if isinstance(value, str) else value


def _count(value: Any) -> int:
    return 1 + sum(map(_count, value)) if isinstance(value, list) else 1


def _statements(text: str) -> Iterator[tuple[int, str]]:
    lines, depth = text.translate({0x2018: "'", 0x2019: "'", 0x201C: '"', 0x201D: '"'}).split("\n"), 0
    for k, line in enumerate(lines):  # block comments
        depth += line.strip() in ("%{", "#{")
        lines[k] = "" if depth else line.removeprefix(">>")
        depth -= depth > 0 and line.strip() in ("%}", "#}")
    text = NOISE.sub(lambda match: match[1] or (CONTINUED if match[2] else ""), "\n".join(lines))
    # What MATLAB prints, "A =" above bare rows and perhaps a common factor, is put in brackets.
    text = DISPLAYED.sub(
        lambda m: (
            "="
            + CONTINUED * (m[0].count("\n") - m[2].count("\n"))
            + (f"{m[1]}*" if m[1] else "")
            + f"[{m[2].rstrip()}]\n"
        ),
        text,
    )
    number, start, depth = 1, 1, 0
    pieces: list[str] = []
    for match in PIECE.finditer(text + "\n"):
        piece = match[0]
        depth += (piece in "[({") - (piece in "])}")
        if not 0 <= depth <= MAX_DEPTH:
            raise InputError(
                f"line {number}: "
                + (
                    f"{piece} closes no bracket"
                    if depth < 0
                    else f"the brackets are nested past the limit of {MAX_DEPTH} levels"
                )
            )
        number += piece.count("\n") + piece.count(CONTINUED)
        if depth == 0 and piece in ";,\n":
            if statement := "".join(pieces).strip():
                yield start, statement
            start, pieces = number, []
        else:
            pieces.append(piece.replace(CONTINUED, " "))
    if depth:
        raise InputError(f"line {start}: a bracket is never closed")


def _split(body: str) -> list[list[str]]:
    """The rows and cells between brackets. As in MATLAB, "1 -2" is two cells and "1 - 2" is one."""
    rows: list[list[str]] = [[]]
    cell: list[str] = []
    pieces, depth = [*PIECE.findall(body.replace("−", "-").replace("–", "-")), ";"], 0
    for k, piece in enumerate(pieces):
        depth += (piece in "[({") - (piece in "])}")
        ends = not depth and piece in ";,\n"
        if not depth and piece[0] in " \t" and cell:
            following, spaced = pieces[k + 1], pieces[k + 2 : k + 3] and pieces[k + 2][0] in " \t"
            ends = not (
                cell[-1][-1] in "+-*/^±"
                or following[0] in "*/^±;,\n"
                or following[:2] in ("+-", ".*", "./", ".^")
                or following.startswith("+/-")
                or (following in "+-" and spaced)
            )
        if not ends:
            cell += [piece] if cell or piece.strip() else []
            continue
        if cell:
            rows[-1].append("".join(cell).strip())
        elif piece == ",":
            raise InputError(f"row {len(rows)}, column {len(rows[-1]) + 1} is empty")
        cell = []
        if piece in ";\n" and rows[-1]:
            rows.append([])
        if max(len(rows), len(rows[-1])) > max(MAX_MODES, MAX_DIMENSION):
            raise InputError(f"a matrix is past the limit of {MAX_MODES} rows or columns")
    return rows[:-1]


def _scalar(text: str, variables: dict[str, Any]) -> str:
    def known(match: re.Match[str]) -> str:
        value = variables.get(match[0])
        return f"({value})" if type(value) is str else match[0]

    if len(text) > MAX_DIGITS:
        return text
    text = re.sub(r"\.([*/^])", r"\1", re.sub(rf"(?<![\w.]){NAME}", known, text))
    if re.search(r"\^\s*-?\s*(?:[\w.]+|\(.*\))\s*\^", text):
        raise InputError(f"{quoted(text)} has two powers, which MATLAB groups from the left; add brackets")
    return text


def _value(text: str, variables: dict[str, Any], depth: int) -> Any:
    if depth > 3:
        raise InputError("cell arrays are nested too deeply")
    if re.fullmatch(STRING, text):
        return _Quoted(text[1:-1])
    if text in variables:
        return variables[text]
    if text.startswith("{") and text.endswith("}"):
        rows = [[_value(cell, variables, depth + 1) for cell in row] for row in _split(text[1:-1])]
        return Cell(map(Cell, rows)) if len(rows) > 1 and len(rows[0]) > 1 else Cell(x for row in rows for x in row)
    if match := re.fullmatch(r"cat\(\s*3\s*,(.*)\)", text, re.DOTALL):
        return _value("{" + match[1] + "}", variables, depth)
    if match := re.fullmatch(r"diag\((\[[^\[\]]*\])\)", text):
        diagonal = [x for row in _value(match[1], variables, depth + 1) for x in row][: MAX_DIMENSION + 1]
        return [[x if i == j else "0" for j in range(len(diagonal))] for i, x in enumerate(diagonal)]
    names = [m for m in re.finditer(NAME, text[:MAX_DIGITS]) if type(variables.get(m[0])) is list]
    first, last = text.find("["), text.rfind("]")
    if first >= 0 and text.count("[") == 1:
        rows = [[_scalar(cell, variables) for cell in row] for row in _split(text[first + 1 : last])]
    elif first < 0 and len(names) == 1:
        rows, first, last = variables[names[0][0]], names[0].start(), names[0].end() - 1
    elif first < 0 and not names:
        return entry(_scalar(text, variables))
    else:
        raise InputError(f"{quoted(text)} is not a literal matrix, or one times a number; nothing is run")
    return _scaled(rows, text[:first].strip(), text[last + 1 :].strip(), variables)


def _scaled(rows: list[list[str]], before: str, after: str, variables: dict[str, Any]) -> list[list[str]]:
    """Applies "factor *" in front of a matrix, and a transpose and "* factor" or "/ factor" behind it."""
    if after.startswith(("'", ".'")):
        if len({len(row) for row in rows}) > 1:
            read_matrix(rows)  # names the ragged row
        rows, after = [list(column) for column in zip(*rows, strict=True)], after.partition("'")[2].strip()
    if not before and not after:
        return rows
    factor = f"{before}1{after}"
    outside = factor.lstrip("-−")
    while (flat := re.sub(r"\([^()]*\)", "1", outside)) != outside:
        outside = flat
    if (
        not re.fullmatch(r"|[-−]|.*\*", before, re.DOTALL)
        or not re.fullmatch(r"(\.?[*/].*)?", after, re.DOTALL)
        or re.search(r"(?<![eE^*/])[-+−±]", outside)
        or before.count("(") != before.count(")")
    ):
        raise InputError(f"{quoted(f'{before} [...] {after}')} is not a matrix times a number; nothing is run")
    factor = entry(_scalar(factor, variables))
    return [[entry(f"({factor})*({x})") for x in row] for row in rows]
