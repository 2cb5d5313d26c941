"""From delimited text to rows of cells."""

import csv
import re
from collections.abc import Sequence
from dataclasses import dataclass, replace

from ...errors import InputError
from .cells import GROUPED, MINUS, is_number

DELIMITERS = ";\t|, "  # in order of preference; the space stands for any run of spaces and tabs
SAMPLE = 200  # the lines, at the end of a text, that settle its delimiter
STATED = re.compile(r'\A\s*"?sep=([;\t|, ])[";\t|, ]*$', re.IGNORECASE | re.MULTILINE)
COMMENT = re.compile(r'^[ \t"]*(?:#(?!N/A|[A-Z]+(?:/0)?[!?]|#{3})|%|//)| (?:#|%(?= [^\W\d])|//) ')  # not #DIV/0!
RULE = re.compile(r"[ \t|+:]*[-=_]{3}[-=_ \t|+:]*|\s*```\w*\s*")  # drawn in Markdown and in plain text
UNCERTAIN = re.compile(r" ?(?:\+-|\+/-|±) ?")
RUN_TOGETHER = re.compile(r"[0-9.] +[-+]?[0-9.]|,(?![0-9])|[.,][0-9]+,|,[0-9]+\.")


@dataclass(frozen=True)
class Row:
    """A line that is not blank. A comment has text and no cells."""

    line: int
    cells: Sequence[str]
    text: str
    first_column: int = 1
    unit: str = "line"

    @property
    def place(self) -> str:
        return f"{self.unit} {self.line}"

    def place_of(self, position: int) -> str:
        return f"{self.place}, column {self.first_column + position}"

    def columns(self, start: int, stop: int | None = None) -> "Row":
        return replace(self, cells=trimmed(self.cells[start:stop]), first_column=self.first_column + start)


def trimmed(cells: Sequence[str]) -> list[str]:
    """Without the empty cells at the end."""
    end = len(cells)
    while end and not cells[end - 1]:
        end -= 1
    return list(cells[:end])


def _cut_comment(line: str) -> tuple[str, str]:
    match = COMMENT.search(line)
    if match is None or line.count('"', 0, match.start()) % 2:
        return line, ""
    return line[: match.start()], line[match.start() :]


def _for_splitting(line: str, delimiter: str) -> str:
    if RULE.fullmatch(line):
        return ""
    return UNCERTAIN.sub("+-", " ".join(line.split())) if delimiter == " " else line


def split_rows(text: str, delimiter: str, most: int) -> list[Row]:
    """The rows and the comments, in order."""
    lines = [_cut_comment(line) for line in STATED.sub(lambda line: "\n" * line[0].count("\n"), text).split("\n")]
    content = (_for_splitting(line, delimiter) + "\n" for line, _ in lines)
    reader = csv.reader(content, delimiter=delimiter, skipinitialspace=True)
    rows: list[Row] = []
    done = 0
    try:
        for raw in reader:
            cells = trimmed([cell.strip() for cell in raw])
            if reader.line_num > done + 1 and any(re.search(r"\n\W*[0-9]", cell) for cell in cells):
                raise InputError(f"line {done + 1}: a quotation mark is not closed on its line")
            if cells:
                rows.append(Row(done + 1, cells, lines[done][0]))
            rows += [Row(k + 1, (), lines[k][1]) for k in range(done, reader.line_num) if lines[k][1]]
            done = reader.line_num
            if max(len(rows), len(cells)) > most:
                raise InputError(f"line {done}: the table is past the limit of {most} rows or columns")
    except csv.Error as error:
        raise InputError(f"line {done + 1}: {error}") from None
    return rows


def _last_lines(text: str) -> list[str]:
    lines = [_cut_comment(line)[0].strip(" ") for line in text.rstrip().rsplit("\n", SAMPLE)[-SAMPLE:]]
    return [line for line in lines if line.strip()]


def delimiter_of_words(text: str) -> str:
    """The first delimiter that the last line holds, since titles come first."""
    if stated := STATED.match(text):
        return stated[1]
    last = "".join(_last_lines(text)[-1:])
    return next((mark for mark in DELIMITERS if mark in last), "," if "," in text else " ")


def _is_one_number(cell: str) -> bool:
    return bool(GROUPED.fullmatch(cell)) or (is_number(cell) and not RUN_TOGETHER.search(cell))


def delimiter_of_numbers(text: str) -> str:
    """The delimiter that leaves the most digits in cells that are single numbers.

    So the commas of "0 -0,5" are decimal marks, since they would leave "0 -0" in one cell.
    """
    if stated := STATED.match(text):
        return stated[1]
    lines = [line[:1000].translate(MINUS) for line in _last_lines(text)]

    def digits_in_numbers(delimiter: str) -> int:
        count = 0
        for line in lines:
            cells = next(csv.reader([_for_splitting(line, delimiter)], delimiter=delimiter, skipinitialspace=True), [])
            if len(cells) > 1:
                count += sum(map(str.isdigit, "".join(filter(_is_one_number, map(str.strip, cells)))))
        return count

    return max((mark for mark in DELIMITERS if mark == " " or mark in text), key=digits_in_numbers)
