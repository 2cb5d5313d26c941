"""Matrices in LaTeX, as in A_1 = \\begin{bmatrix} 0.5 & 2 \\\\ 0 & \\frac{1}{2} \\end{bmatrix}.

A matrix may have a name, a factor in front, a transpose and a power of ten behind. One that is part of a longer
formula is an error.
"""

import re
from collections.abc import Sequence
from typing import Any

from ...checker.strict import MAX_DIGITS
from ...errors import InputError, at, quoted
from ..tables import scaled
from ..tables.asides import account_for
from ..tables.cells import MINUS, read_cells
from .named import Found, by_name

KINDS = r"(?:[bpBvV]?(?:small)?matrix\*?|[bp]?NiceMatrix|array)"
SIGN = re.compile(rf"\\begin\{{{KINDS}\}}")
ENVIRONMENT = re.compile(
    rf"(?:\\(?:left|[bB]igg?l?) *(?P<open>[\[(|])\s*)?\\begin\{{(?P<kind>{KINDS})\}}(?:\[[lcr]\])?"
    r"(?P<body>(?:(?!\\begin\{|\\end\{).)*+)\\end\{(?P=kind)\}(?(open)\s*\\(?:right|[bB]igg?r?) *[\])|])"
    r"(?P<transpose>\s*(?:'|\^ *(?:\\top|\\intercal|T|\{ *(?:\\top|\\intercal|T|\\\w+ *\{? *T *\}?) *\})))?"
    r"(?:\s*\\(?:times|cdot) *(?P<scale>10 *\^ *(?:[0-9](?![0-9])|\{ *-?[0-9]{1,3} *\})))?",
    re.DOTALL,
)
COMMENT = re.compile(r"(?<!\\)%.*")
FONT = re.compile(r"\\(?:math(?:bf|rm|it|sf|cal)|boldsymbol|bm|text(?:rm)?|num)\{([^{}]*)\}")
SPACING = re.compile(r"\\[hv]?(?:phantom|space)\{[^{}]*\}|(?<!\\)\\[,;:! ]|~|\\(?:displaystyle|hline|nonumber|notag)\b")
MARKUP = re.compile(r"\\(?:begin|end|label|tag|usepackage|documentclass|cite|(?:eq)?ref)\*?(?:\[[^\]]*\])?\{[^{}]*\}")
SEPARATOR = re.compile(rf"\$|\\[\[\]()]|\\\\(?:\[[\w.]+\])?|\\q?quad\b|{MARKUP.pattern}|(?<!\{{),|;|\.(?![0-9])|\n *\n")
NAME = re.compile(
    r"(?:[^\W\d_]{2,}[\s:]+)*"  # words of prose
    r"(?P<name>(?:\\(?:bar|hat|tilde) *)?\{?\\?[^\W\d_][^\W_]*\}?(?:_(?:\w+|\{[\w\\]+\}))?(?:\^\{\(\w+\)\}|\(\w+\))?)"
)
FRACTION = re.compile(r"\\[tdc]?frac *(?:\{([^{}]*)\}|([0-9])) *(?:\{([^{}]*)\}|([0-9]))")
GROUP = re.compile(r"(\\sqrt *|\^ *)\{([^{}]*)\}")
JUXTAPOSED = re.compile(r"((?<![/0-9.])[0-9.]+|\)) *(?=\\(?:sqrt|pi|exp|sin|cos))")  # not 1/2\pi, which is ambiguous
SYMBOLS = {"times": "×", "cdot": "·", "pm": "±", "pi": "pi", "%": "%", "left": "", "right": ""}
SYMBOL = re.compile(r"\\(times|cdot|pm|pi|left|right|sqrt|exp|sin|cos|%)(?![a-z])")


def is_latex(text: str) -> bool:
    return bool(SIGN.search(text))


def parse(text: str) -> dict[str, Any]:
    text = _without_comments(text)
    text = SPACING.sub("", FONT.sub(r"\1", text.translate(MINUS)))
    found: list[Found] = []
    done, line = 0, 1
    for match in ENVIRONMENT.finditer(text):
        gap = text[done : match.start()]
        separators = list(SEPARATOR.finditer(gap))
        cut = separators[-1].end() if separators else 0
        _account_for_prose(gap[:cut], line, follows_matrix=bool(found))
        line += gap.count("\n")
        with at(f"line {line}"):
            name, factor = _name_and_factor(gap[cut:], adjoins=bool(found) and not separators)
            found.append(Found(line, name, _matrix(match, factor)))
        account_for(f"line {line}", gap[cut:].rpartition("=")[0], role="a name")
        done, line = match.end(), line + match[0].count("\n")
    _account_for_prose(text[done:], line, follows_matrix=bool(found))
    return by_name(found)


def _without_comments(text: str) -> str:
    for line, content in enumerate(text.split("\n"), 1):
        if comment := COMMENT.search(content):
            account_for(f"line {line}", comment[0], role="a comment")
    return COMMENT.sub("", text)


def _account_for_prose(text: str, first_line: int, follows_matrix: bool) -> None:
    if unread := SIGN.search(text):
        line = first_line + text.count("\n", 0, unread.start())
        raise InputError(f"line {line}: this matrix is never closed, or holds another")
    words = SEPARATOR.sub(lambda separator: "\n" * separator[0].count("\n") + " ", text).replace("&", " ")
    touching = SEPARATOR.split(text)[0].strip(" \n&")
    if follows_matrix and (touching not in ("", "and") or re.match(r"\s*(?:[-+*/^=]|\\(?:times|cdot|pm)\b)", words)):
        formula = quoted(" ".join(words.split()))
        raise InputError(
            f"line {first_line}: the formula goes on after the matrix, with {formula}; nothing is worked out"
        )
    for line, content in enumerate(words.split("\n"), first_line):
        account_for(f"line {line}", _plain(content), role="prose")


def _name_and_factor(text: str, adjoins: bool) -> tuple[str, str]:
    """From what stands directly before a matrix, such as "A_1 = \\frac{1}{2}"."""
    left, equals, right = " ".join(text.replace("&", " ").replace(":=", "=").split()).rpartition("=")
    name = NAME.fullmatch(left.strip()) if len(left) <= MAX_DIGITS else None
    if (equals and name is None) or (not equals and adjoins):
        raise InputError(f"{quoted(text.strip() or 'nothing')} before a matrix is not a name such as 'A_1 ='")
    factor = _plain(right).rstrip("×·* ")
    if re.search(r"(?<=[0-9.)i]) *[-+]", re.sub(r"\([^()]*\)", "()", factor)):
        raise InputError(f"{quoted(right.strip())} before a matrix is not a factor; nothing is worked out")
    return re.sub(r"[\\{} ^]", "", name["name"]) if name else "", {"-": "-1"}.get(factor, factor)


def _matrix(match: re.Match[str], factor: str) -> list[list[str]]:
    if match["kind"][0] in "vV" or match["open"] == "|":
        raise InputError("a matrix between bars is a determinant or a norm")
    body = re.sub(r"\A\s*\{[lcr|@{} ]*\}", "", match["body"]) if match["kind"] == "array" else match["body"]
    lines = [line for line in re.split(r"\\\\(?: *\[[\w. -]+\])?|\\cr\b", body) if line.strip()]
    cells = [[_plain(cell) for cell in line.split("&")] for line in lines]
    if not cells:
        raise InputError("the matrix is empty")
    width = len(cells[0])
    for k, row in enumerate(cells, 1):
        if len(row) != width:
            raise InputError(f"row {k} has {len(row)} entries, but row 1 has {width}")
    placed = [(f"row {i}, column {j}", cell) for i, row in enumerate(cells, 1) for j, cell in enumerate(row, 1)]
    values: Sequence[str] = read_cells(placed, "&")
    for scale in filter(None, (factor, _plain(match["scale"] or ""))):
        with at("the factor"):
            values = [scaled(value, scale) for value in values]
    rows = [list(values[start : start + width]) for start in range(0, len(values), width)]
    return [list(column) for column in zip(*rows, strict=True)] if match["transpose"] else rows


def _plain(formula: str) -> str:
    """The formula as an entry is written. What has no such form keeps its backslash, and is refused."""
    text = " ".join(formula.replace("{,}", ",").split())
    if len(text) > MAX_DIGITS:
        return text
    text = re.sub(r"(?<![\w\\])e *\^ *(?=\{)", r"\\exp^", text)
    text = re.sub(r"\\sqrt *([0-9])(?![0-9.])", r"\\sqrt{\1}", text)
    while True:
        simpler = FRACTION.sub(lambda part: f"(({part[1] or part[2]})/({part[3] or part[4]}))", text)
        simpler = GROUP.sub(r"\1(\2)", simpler)
        if simpler == text:
            break
        text = simpler
    text = JUXTAPOSED.sub(r"\1*", text)
    text = SYMBOL.sub(lambda symbol: SYMBOLS.get(symbol[1], symbol[1]), text.replace("\\exp^", "\\exp"))
    return re.sub(r"\A([-+]) ", r"\1", re.sub(r"\A\{([^{}]*)\}\Z", r"\1", text).strip())
