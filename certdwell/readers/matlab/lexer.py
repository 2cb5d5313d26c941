"""From text to tokens. This settles all that depends on context, so that the grammar need not.

A quote may be a transpose, a space may part two entries, `end` may be an index, and `hold on` is a call.
"""

import re
from typing import Any, NamedTuple

from ...errors import InputError, quoted
from ..scripts.limits import MAX_NESTING, MAX_SYMBOLS

SPELLINGS = str.maketrans(
    {"‘": "'", "’": "'", "“": '"', "”": '"', "×": "*", "·": "*", "π": "pi"} | dict.fromkeys("−–‐‑﹣－", "-")
)
DECIMAL = r"(?:[0-9]+(?:\.(?![*/\\^']|\.\.)[0-9]*)?|\.[0-9]+)(?:[eEdD][-+]?[0-9]+)?"
NUMBER = re.compile(DECIMAL + r"(?:[ijIJ](?!\w))?")
NAME = re.compile(r"[^\W\d]\w*")
OPERATOR = re.compile(r"\.?\*\*|\.[*/\\^']|[=~!<>]=|&&|\|\||[-+*/^]=(?!=)|\+/?-|[-+*/\\^'<>&|~!=:,;.@±()\[\]{}]")
QUOTED = {"'": re.compile(r"'(?:[^'\n]|'')*+'"), '"': re.compile(r'"(?:[^"\n]|"")*+"')}
ESCAPED = re.compile(r'"(?:[^"\\\n]|\\.)*+"')  # Octave's, in which \" is a quote
REMARK = re.compile(r"\.\.\.[^\n]*+\n?(?:[ \t]*+[%#][^\n]*+\n)*+|[%#][^\n]*+")  # a continued line, or a comment
BLANK = re.compile(rf"(?:[ \t\f\v]+|{REMARK.pattern})*+")
TABLE = re.compile(rf"\[((?:{REMARK.pattern}|[-+0-9eE \t\n,;]++|\.)*+)\]")
TABLE_ROW = re.compile(rf"[ \t]*+(?:[-+]?{DECIMAL}(?:[ \t]*+,[ \t]*+|[ \t]++|$))*+")
COMMAND = re.compile(r"[ \t]++(?:[\w'\"]|(?!\.\.\.|\.?[*/\\^][ \t])[-./~*][^\s=])")
WORD_PIECE = re.compile(r"\.\.\.[^\n]*\n|(?<=[ \t])(?:'[^'\n]*'|\"[^\"\n]*\")|\w+|[\s\S]")
INCREMENT = re.compile(r"(?:(\+\+|--)([^\W\d]\w*+)|([^\W\d]\w*+)(\+\+|--))(?=[ \t]*(?:[;,\n%#]|$))")
DECLARATIONS = re.compile(r"arguments[ \t]*(?:\(\w+\))?[ \t]*(?:%[^\n]*)?\n(?:[^\n]*\n){0,200}?[ \t]*end\b")
CAUGHT = re.compile(r"[ \t]+([^\W\d]\w*+)(?=[ \t]*(?:[,;\n%#]|$))")

OPENERS = {word: word.upper() for word in ("if", "for", "while", "switch", "try", "function")} | {
    "parfor": "FOR",
    "unwind_protect": "TRY",
}
DIVIDERS = {word: word.upper() for word in ("elseif", "else", "case", "otherwise", "catch", "until")} | {
    "unwind_protect_cleanup": "CATCH"
}
ENDS = ("", "if", "for", "parfor", "while", "switch", "function", "_try_catch", "_unwind_protect")
KEYWORDS = OPENERS | DIVIDERS | {f"end{word}": "END" for word in ENDS}
KEYWORDS |= dict.fromkeys(("break", "continue", "return"), "JUMP")
HEADERS = ("IF", "ELSEIF", "FOR", "WHILE", "SWITCH", "CASE")
SYNONYMS = {"**": "^", ".**": ".^", "!=": "~=", "!": "~", ".'": "'", "+/-": "±"}
KINDS = {
    "OR_ELSE": "||",
    "AND_ALSO": "&&",
    "OR": "|",
    "AND": "&",
    "RELATION": "== ~= < <= > >=",
    "COLON": ":",
    "SIGN": "+ -",
    "PLUS_MINUS": "+- ±",
    "TIMES": "* / \\ .* ./ .\\",
    "NOT": "~",
    "POWER": "^ .^",
    "TRANSPOSE": "'",
    "UPDATE": "+= -= *= /= ^=",
    "_EQUALS": "=",
    "_DOT": ".",
    "_AT": "@",
    "_COMMA": ",",
    "_ROW": ";",
    "_OPEN": "(",
    "_CLOSE": ")",
    "_OPEN_SQUARE": "[",
    "_CLOSE_SQUARE": "]",
    "_OPEN_CURLY": "{",
    "_CLOSE_CURLY": "}",
}
KIND_OF = {symbol: kind for kind, symbols in KINDS.items() for symbol in symbols.split()}
VALUE_ENDS = ("NUMBER", "NAME", "TEXT", "TABLE", "MARK", "TRANSPOSE", "_CLOSE", "_CLOSE_SQUARE", "_CLOSE_CURLY")
ENTRY_START = re.compile(r"[\w'\"(\[{@]|\.[0-9]|[~!](?!=)|(?!\+/?-)[-+](?![ \t=]|\.\.\.)")
PARTNERS = {"(": ")", "[": "]", "{": "}"}


class Symbol(NamedTuple):
    kind: str
    value: Any
    line: int


class _Open(NamedTuple):
    bracket: str
    line: int
    spaces_part: bool  # in a matrix or a cell array, as opposed to an index
    parameters: bool  # of an anonymous function


def tokens(text: str) -> list[Symbol]:
    return _with_function_ends(_Lexer(_without_block_comments(text.translate(SPELLINGS))).run())


def _without_block_comments(text: str) -> str:
    lines, depth = text.split("\n"), 0
    for k, line in enumerate(lines):
        depth += line.strip() in ("%{", "#{")
        lines[k] = "%" if depth else line.removeprefix(">>")
        depth -= depth > 0 and line.strip() in ("%}", "#}")
    return "\n".join(lines) + "\n"


def _with_function_ends(symbols: list[Symbol]) -> list[Symbol]:
    """Functions may all go without their `end`. Each then lasts until the next."""
    kinds = [symbol.kind for symbol in symbols]
    blocks = sum(kind in OPENERS.values() and kind != "FUNCTION" for kind in kinds)
    if "FUNCTION" not in kinds or kinds.count("END") > blocks:
        return symbols
    first = kinds.index("FUNCTION")
    result = symbols[: first + 1]
    for symbol in [*symbols[first + 1 :], Symbol("FUNCTION", "", symbols[-1].line)]:
        if symbol.kind == "FUNCTION":
            result += [Symbol("END", "end", symbol.line), Symbol("_BREAK", "\n", symbol.line)]
        result.append(symbol)
    return result[:-1]


class _Lexer:
    def __init__(self, text: str) -> None:
        self.text = text
        self.position = 0
        self.line = 1
        self.symbols: list[Symbol] = []
        self.open: list[_Open] = []
        self.at_start = True  # of a statement
        self.in_header = False  # such as `if x`, which the first statement may follow with no comma
        self.after_value = False

    def run(self) -> list[Symbol]:
        while True:
            spaced = bool(self._take(BLANK))
            if self.position == len(self.text):
                break
            if spaced and self.after_value:
                self._part_values()
            self._next()
        if self.open:
            raise InputError(f"line {self.open[-1].line}: the bracket {self.open[-1].bracket} is never closed")
        self._end_statement()
        return self.symbols

    def _error(self, cause: str) -> InputError:
        return InputError(f"line {self.line}: {cause}")

    def _advance(self, text: str) -> str:
        self.position += len(text)
        self.line += text.count("\n")
        return text

    def _take(self, pattern: re.Pattern[str]) -> str:
        match = pattern.match(self.text, self.position)
        return self._advance(match[0]) if match else ""

    def _emit(self, kind: str, value: Any) -> None:
        if len(self.symbols) >= MAX_SYMBOLS:
            raise self._error(f"the script is past the limit of {MAX_SYMBOLS} symbols")
        if self.at_start and kind not in (*KEYWORDS.values(), "DO", "COMMAND"):
            self.symbols.append(Symbol("START", value, self.line))
        self.symbols.append(Symbol(kind, value, self.line))
        self.at_start = False
        self.after_value = kind in VALUE_ENDS

    def _last(self) -> str:
        return self.symbols[-1].kind if self.symbols else "_BREAK"

    def _end_statement(self) -> None:
        if self._last() != "_BREAK":
            self._emit("_BREAK", "\n")
        self.at_start, self.in_header = True, False

    def _part_values(self) -> None:
        """As in MATLAB, [1 -2] has two entries and [1 - 2] has one."""
        if self.open and self.open[-1].spaces_part and ENTRY_START.match(self.text, self.position):
            self._emit("_COMMA", ",")

    def _next(self) -> None:
        character = self.text[self.position]
        if self.in_header and not self.open and self.after_value and (character.isalpha() or character == "["):
            self._end_statement()
        if character == "\n" or (character in ",;" and not self.open):
            self._separator(character)
        elif self.at_start and self._whole_statement():
            return
        elif number := self._take(NUMBER):
            self._emit("NUMBER", number)
        elif name := self._take(NAME):
            self._word(name)
        elif character == '"' or (character == "'" and not self.after_value):
            self._text(character)
        elif not (character == "[" and self._table()):
            self._operator()

    def _separator(self, character: str) -> None:
        if not self.open:
            self._end_statement()
        elif self.open[-1].spaces_part:
            self._emit("_ROW", "\n")
        self._advance(character)

    def _whole_statement(self) -> bool:
        """Statements that the grammar need not see as they are."""
        if self.text[self.position] == "!":  # a line for the shell
            self._advance(self.text[self.position : self.text.index("\n", self.position)])
            return True
        if match := INCREMENT.match(self.text, self.position):
            self._emit("NAME", match[2] or match[3])
            self._emit("UPDATE", (match[1] or match[4])[0] + "=")
            self._emit("NUMBER", "1")
            self._advance(match[0])
            return True
        after_header = len(self.symbols) > 1 and self.symbols[-2].kind == "_CLOSE"
        return after_header and bool(self._take(DECLARATIONS))

    def _word(self, name: str) -> None:
        if self._last() == "_DOT":
            self._emit("NAME", name)
        elif self.open:
            self._emit("MARK" if name == "end" else "NAME", name)
        elif name in KEYWORDS or (name == "do" and self.at_start and self._rest_is_blank()):
            self._keyword(name)
        elif name == "classdef" and self.at_start:
            raise self._error("a class definition holds no modes; give a script or a function file")
        elif self.at_start and COMMAND.match(self.text, self.position):
            line = self.line
            self._emit("COMMAND", (name, self._command_words(), line))
        else:
            self._emit("NAME", name)

    def _rest_is_blank(self) -> bool:
        blank = BLANK.match(self.text, self.position)
        return blank is not None and self.text.startswith("\n", blank.end())

    def _keyword(self, name: str) -> None:
        kind = KEYWORDS.get(name, "DO")
        self._end_statement()
        self._emit(kind, name)
        if kind in HEADERS:
            self.in_header = True
        elif kind not in ("FUNCTION", "UNTIL"):
            self._end_statement()
        if name == "catch" and (caught := self._take(CAUGHT)):
            self._emit("COMMAND", ("catch", [caught.strip()], self.line))

    def _command_words(self) -> list[str]:
        words, depth, line = [""], 0, self.line
        while match := WORD_PIECE.match(self.text, self.position):
            piece = match[0]
            if not depth and piece in ("\n", ",", ";", "%", "#"):
                break
            self._advance(piece)
            depth = max(0, depth + (piece in PARTNERS) - (piece in PARTNERS.values()))
            if not depth and (piece.isspace() or piece.startswith("...")):
                words.append("")
            elif len(words[-1]) < MAX_SYMBOLS:
                words[-1] += piece[1:-1] if len(piece) > 1 and piece[0] in QUOTED else piece
        if depth:
            raise InputError(f"line {line}: a bracket is never closed")
        return [word for word in words if word]

    def _text(self, quote: str) -> None:
        escaped = ESCAPED.match(self.text, self.position)
        text = self._advance(escaped[0]) if escaped and '\\"' in escaped[0] else self._take(QUOTED[quote])
        if not text:
            raise self._error("a quotation is never closed")
        self._emit("TEXT", text)

    def _table(self) -> bool:
        match = TABLE.match(self.text, self.position)
        lines = re.split(r"[;\n]", REMARK.sub(" ", match[1])) if match else []
        if match is None or not all(map(TABLE_ROW.fullmatch, lines)):
            return False
        self._emit("TABLE", [row for line in lines if (row := line.replace(",", " ").split())])
        self._advance(match[0])
        return True

    def _operator(self) -> None:
        symbol = self._take(OPERATOR)
        if not symbol:
            raise self._error(f"the character {quoted(self.text[self.position])} has no meaning in MATLAB")
        symbol = SYNONYMS.get(symbol, symbol)
        if symbol in PARTNERS:
            if len(self.open) >= MAX_NESTING:
                raise self._error(f"the brackets are nested past the limit of {MAX_NESTING} levels")
            spaces_part = symbol == "[" or (symbol == "{" and not self.after_value)
            self.open.append(_Open(symbol, self.line, spaces_part, self._last() == "_AT"))
        if symbol in PARTNERS.values():
            if not self.open or PARTNERS[self.open[-1].bracket] != symbol:
                raise self._error(f"{symbol} closes no bracket")
            self._emit(KIND_OF[symbol], symbol)
            self.after_value = not self.open.pop().parameters
        elif symbol == "+-" and not self.after_value:
            self._emit("SIGN", "-")
        elif symbol in ("~", ":") and not self.after_value and self._ends_item():
            self._emit("MARK", symbol)
        else:
            self._emit(KIND_OF[symbol], symbol)

    def _ends_item(self) -> bool:
        blank = BLANK.match(self.text, self.position)
        return blank is not None and self.text.startswith((",", ")", "]", "}"), blank.end())
