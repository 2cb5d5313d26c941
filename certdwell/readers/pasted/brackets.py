"""Nested brackets, as numpy prints arrays (with `print` or `repr`) and Python, sympy and Mathematica print lists."""

import re
from bisect import bisect
from dataclasses import dataclass
from typing import Any

from ...checker.strict import MAX_DIMENSION, MAX_MODES
from ...errors import InputError, at, quoted
from ..tables.asides import account_for
from ..tables.cells import MINUS, is_number, read_cell
from ..workspace.values import Cell
from .named import Found, by_name, warn_of_rounding

MAX_DEPTH = 5
PRINTED_DIGITS = 8  # numpy's default precision
NAME = r"[^\W\d]\w*"
CALL = r"(?:(?:np|numpy|sp|sympy|torch|jnp)\.)?(?:array|Array|matrix|Matrix|tensor)\(\s*"
START = re.compile(rf"(?:{CALL})?(?:\[|\{{|\((?=\s*(?:{CALL}|[\['\"])|[0-9]+,))")
SIGN = re.compile(rf"\[\s*\[|\{{\s*\{{|{CALL}\[")
OPTIONS = re.compile(r"(?:\s*,\s*(?:dtype=[\w.'<>]+|shape=\([0-9, ]*\)))*\s*\)")
SCALAR = re.compile(r"np\.(?:float|u?int)[0-9]+\(([^()]*)\)")
KEY = re.compile(r"""\s*(?:'([^'\n]*)'|"([^"\n]*)"|([0-9]+))\s*:\s*""")
ROW = re.compile(r"[^\[\]{}]*")
TUPLE = re.compile(r"[^\[\]{}()]*")
SPACE = re.compile(r"\s*")
PROMPT = re.compile(r"[ \t]*(?:>>>|In ?\[[0-9]*\]:=?) *")
OUTPUT = re.compile(r"[ \t]*(?:Out\[[0-9]*\][:=] *)?")
LABEL = re.compile(rf"(?:({NAME}(?:\[[0-9]+\]| \w+)?) *[=:]?)? *")
OPENING = re.compile(rf"(?={START.pattern})|{LABEL.pattern}(?={START.pattern})")  # up to a value
SHOWING = re.compile(rf"print\(({NAME})\)|print\(repr\(({NAME})\)\)|({NAME})")
HARMLESS = re.compile(r"(?:import|from) [\w., *]+|(?:np|numpy)\.set_printoptions\([\w=, ]*\)")
CLOSING = {"[": "]", "{": "}", "(": ")"}


class Array(list[Any]):
    """Printed by numpy, so that which of three axes counts the modes is a convention."""


@dataclass(frozen=True)
class Word:
    line: int
    text: str


@dataclass
class Cursor:
    text: str
    breaks: list[int]
    position: int = 0

    @property
    def line(self) -> int:
        return bisect(self.breaks, self.position - 1) + 1

    def take(self, pattern: re.Pattern[str]) -> re.Match[str] | None:
        match = pattern.match(self.text, self.position)
        self.position = match.end() if match else self.position
        return match

    def skip(self, character: str) -> bool:
        self.take(SPACE)
        found = self.text.startswith(character, self.position)
        self.position += found
        return found

    def rest_of_line(self) -> str:
        end = self.text.find("\n", self.position)
        return self.text[self.position : end if end >= 0 else None]

    def unexpected(self, wanted: str) -> InputError:
        found = quoted(self.rest_of_line()) if self.position < len(self.text) else "the end"
        return InputError(f"line {self.line}: expected {wanted}, not {found}")


def is_session(text: str) -> bool:
    return any(PROMPT.match(line) for line in text.split("\n"))


def is_nested(text: str) -> bool:
    """Rows in brackets of their own, and not the semicolons with which MATLAB would stack them."""
    return bool(SIGN.search(text)) and not re.search(r";\s*\[|\[[^\[\]]*;", text)


def parse(text: str) -> dict[str, Any]:
    found = printed_values(text)
    variables = by_name([Found(item.line, item.name, _numbers(item.value)) for item in found])
    warn_of_rounding(item.name or f"line {item.line}" for item in found if _looks_rounded(item.value))
    return {name: _stacked(value) for name, value in variables.items()}


def printed_values(text: str) -> list[Found]:
    """Each value in the text, as nested lists and dicts of words."""
    text = SCALAR.sub(r"\1", text.translate(MINUS))
    text = re.sub(r"(?m)^[ \t]*\.\.\.:? (?=.*[\[\]])(?!.*\.\.\.)", "", text)  # a continuation prompt
    cursor = Cursor(text, [match.start() for match in re.finditer("\n", text)])
    found: list[Found] = []
    name, name_line = "", 0
    while cursor.position < len(text):
        line = cursor.line
        prompted = cursor.take(PROMPT) is not None
        cursor.take(OUTPUT)
        rest = cursor.rest_of_line()
        if opening := OPENING.match(rest):
            cursor.position += opening.end()
            own = opening[1]
            if own and name:
                account_for(f"line {name_line}", name)
            account_for(f"line {line if own else name_line}", own or name, role="a name")
            found.append(Found(line, own or name, _value(cursor, 1)))
            name, rest = "", cursor.rest_of_line()
            if not re.fullmatch(r" *[,;]? *(?:#.*)?", rest):
                raise cursor.unexpected("nothing after the matrix")
            account_for(f"line {cursor.line}", rest, role="a comment")
        elif following := _text_line(rest.strip(), line, prompted):
            account_for(f"line {name_line}", name)
            name, name_line = following, line
        cursor.position += len(rest) + 1
    if name and (any(item.name for item in found) or re.search("[0-9]", name)):
        raise InputError(f"line {name_line}: {quoted(name)} looks like a mode's name, but no matrix follows")
    return found


def _text_line(text: str, line: int, prompted: bool) -> str:
    """The name that a line without a matrix gives to the next one, if any."""
    if not text or HARMLESS.fullmatch(text):
        return ""
    if prompted and (showing := SHOWING.fullmatch(text)):
        return showing[1] or showing[2] or showing[3]
    if not prompted and (label := LABEL.fullmatch(text)):
        return label[1]
    if text.startswith("#"):
        account_for(f"line {line}", text, role="a comment")
    elif prompted or re.search(r"[=\[\]{}]|\w\(|^[-+*/@.]", text) or is_number(text.split()[0].rstrip(",")):
        raise InputError(f"line {line}: {quoted(text)} is not a name or a printed matrix; nothing is run")
    else:
        account_for(f"line {line}", text)
    return ""


def _value(cursor: Cursor, depth: int) -> Any:
    cursor.take(SPACE)
    start = cursor.take(START)
    if start is None:
        raise cursor.unexpected("a row in brackets")
    if depth > MAX_DEPTH:
        raise InputError(f"line {cursor.line}: the brackets are nested too deeply")
    closing, is_call = CLOSING[start[0][-1]], len(start[0]) > 1
    cursor.take(SPACE)
    value: Any
    if closing == "}" and KEY.match(cursor.text, cursor.position):
        value = _mapping(cursor, depth)
    elif START.match(cursor.text, cursor.position):
        value = _items(cursor, closing, depth)
    else:
        value = _row(cursor, closing)
    if is_call and not cursor.take(OPTIONS):
        raise cursor.unexpected("a closing bracket")
    return Array(value) if is_call and isinstance(value, list) else value


def _items(cursor: Cursor, closing: str, depth: int) -> list[Any]:
    items, commas = [], False
    while not cursor.skip(closing):
        if cursor.text.startswith("...", cursor.position):
            raise _abridged(cursor.line)
        items.append(_value(cursor, depth + 1))
        commas |= cursor.skip(",")
        if len(items) > MAX_MODES:
            raise InputError(f"line {cursor.line}: the list is past the limit of {MAX_MODES} items")
    return items if commas else Array(items)


def _mapping(cursor: Cursor, depth: int) -> dict[str, Any]:
    values: dict[str, Any] = {}
    while not cursor.skip("}"):
        key = cursor.take(KEY)
        if key is None:
            raise cursor.unexpected("a name in quotes")
        if (name := key[1] or key[2] or key[3] or "") in values:
            raise InputError(f"line {cursor.line}: the key {quoted(name)} appears twice")
        values[name] = _value(cursor, depth + 1)
        cursor.skip(",")
    return values


def _row(cursor: Cursor, closing: str) -> list[Word]:
    line, match = cursor.line, cursor.take(TUPLE if closing == ")" else ROW)
    text = match[0].strip() if match else ""
    if "..." in text:
        raise _abridged(line)
    if not cursor.skip(closing):
        raise cursor.unexpected(f"a number or {closing}")
    words = text.removesuffix(",").split(",") if "," in text else text.split()
    if len(words) > MAX_DIMENSION:
        raise InputError(f"line {line}: the row is past the limit of dimension {MAX_DIMENSION}")
    return [Word(line, " ".join(word.split()).strip("'\"")) for word in words]


def _abridged(line: int) -> InputError:
    return InputError(f"line {line}: entries are left out at '...'; save the array with np.save or np.savetxt")


def _numbers(value: Any) -> Any:
    if isinstance(value, Word):
        with at(f"line {value.line}"):
            return read_cell({"True": "1", "False": "0"}.get(value.text, value.text).replace("*^", "e"))
    if isinstance(value, dict):
        return {key: _numbers(item) for key, item in value.items()}
    return type(value)(map(_numbers, value))


def _looks_rounded(value: Any, printed: bool = False) -> bool:
    if isinstance(value, Word):
        return printed and bool(re.search(rf"\.[0-9]{{{PRINTED_DIGITS - 1}}}", value.text))
    items = value.values() if isinstance(value, dict) else value
    return any(_looks_rounded(item, printed or isinstance(value, Array)) for item in items)


def _depth(value: Any) -> int:
    return 1 + max(map(_depth, value), default=0) if isinstance(value, list) else 2 * isinstance(value, dict)


def _stacked(value: Any) -> Any:
    """As a workspace holds it."""
    if isinstance(value, dict):
        return {key: _stacked(item) for key, item in value.items()}
    depth = _depth(value)
    if depth <= 2:
        return [list(row) for row in value] if depth == 2 else [list(value)]
    if not isinstance(value, Array):
        return Cell(map(_stacked, value))
    import numpy as np

    if depth > 3 or len({(len(page), len(row)) for page in value for row in page}) != 1:
        raise InputError("the array is not a stack of matrices of one size")
    return np.array(value, dtype=object)
