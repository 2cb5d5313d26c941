"""One matrix as CSV or as columns of text, the way spreadsheets and people write it."""

import csv
import io
import re
import warnings

from ..checker.strict import MAX_DIMENSION
from ..errors import InputError, InputWarning, at, quoted
from ..model.entries import entry
from ..model.system import read_matrix

Row = tuple[int, list[str]]  # the line's number, and its cells
NUMBERLIKE = re.compile(r"[-+−–\s(]*(?:[.,]?[0-9]|(?:sqrt|exp|sin|cos)\(|(?:pi|nan|inf)\b)", re.IGNORECASE)
COMMA_NUMBER = re.compile(r"[0-9]*,[0-9]")
COMMENT = re.compile(r"#(?!N/A|[A-Z]+(/0)?[!?])|%|//|(?i:sep=)")  # a spreadsheet's #DIV/0! is no comment
GROUPED = re.compile(r"[-+−]?[1-9][0-9]{0,2}(?:((?:,[0-9]{3})+)\.|((?:\.[0-9]{3})+),)[0-9]+")
BRACKETED = re.compile(r"\([0-9.,]+\)")
THOUSANDS = re.compile(r"[-+−]?[1-9][0-9]{0,2},[0-9]{3}")


def split_rows(text: str, delimiter: str, most: int) -> list[Row]:
    """The rows that are neither blank nor comments. A space as the delimiter means any run of them."""
    if delimiter == " ":
        text = re.sub(r"[ \t]+", " ", text)
        text = re.sub(r" ?(\+-|\+/-|±) ?", "+-", text)
    reader = csv.reader(io.StringIO(text), delimiter=delimiter, skipinitialspace=True)
    rows: list[Row] = []
    try:
        for raw in reader:
            cells = [cell.strip() for cell in raw]
            while cells and not cells[-1]:
                cells.pop()
            if cells and not COMMENT.match(cells[0]):
                rows.append((reader.line_num, cells))
            if max(len(rows), len(cells)) > most:
                raise InputError(f"line {reader.line_num}: the table is past the limit of {most} rows or columns")
    except csv.Error as error:
        raise InputError(f"line {reader.line_num}: {error}") from None
    return rows


def find_delimiter(text: str) -> str:
    if stated := re.match(r'\s*"?sep=([;\t|, ])', text, re.IGNORECASE):
        return stated[1]
    lines = [line for line in text[-20_000:].split("\n") if NUMBERLIKE.search(line)] or [text[:1000]]
    return next((mark for mark in ";\t|," if 2 * sum(mark in line.strip() for line in lines) >= len(lines)), " ")


def parse(text: str) -> list[list[str]]:
    delimiter = find_delimiter(text)
    try:
        return _matrix(split_rows(text, delimiter, MAX_DIMENSION + 50), delimiter)
    except InputError:
        # The commas may be decimal marks, in columns that spaces keep apart.
        if (
            delimiter != ","
            or not re.fullmatch(r"\S+( +\S*[0-9])+", text.strip().rpartition("\n")[2].strip())
            or ", " in text[-200:]
        ):
            raise
    return _matrix(split_rows(text, " ", MAX_DIMENSION + 50), " ")


def _is_data(cells: list[str]) -> bool:
    filled = [cell for cell in cells if cell]
    numbers = sum(bool(NUMBERLIKE.match(cell)) for cell in filled)
    return numbers > 0 and 2 * numbers >= len(filled)


def _is_count(cells: list[str]) -> bool:
    return any(cells == [str(k) for k in range(first, first + len(cells))] for first in (0, 1))


def _is_entry(cell: str) -> bool:
    try:
        return bool(entry(cell.replace(",", ".")))
    except InputError:
        return False


def _is_label(cell: str) -> bool:
    return not NUMBERLIKE.match(cell)


def _is_heading(cells: list[str], width: int, named: bool) -> bool:
    """Whether a row above a full matrix is a title or a header that happens to hold some numbers."""
    if _is_label(cells[0]) and (not named or len(cells) != width):
        return True
    return not any(map(_is_entry, cells)) or (width > 1 and _is_count(cells) and cells[0] == "0")


def _without_labels(rows: list[Row]) -> list[Row]:
    """Drops titles, a header, a footer and columns of labels. What is left must be square, or it is an error."""
    data = [k for k, (_, cells) in enumerate(rows) if _is_data(cells)]
    if not data:
        raise InputError("there is no row of numbers")
    rows, header = rows[data[0] : data[-1] + 1], rows[data[0] - 1][1] if data[0] else []
    if len(rows) > 2 and len(rows[-1][1]) < len(rows[-2][1]) == len(rows) - 1 and not all(map(_is_entry, rows[-1][1])):
        rows = rows[:-1]
    while not any(cells[0] for _, cells in rows):
        rows = [(line, cells[1:]) for line, cells in rows]
    if all(len(cells) > len(rows) and _is_label(cells[-1]) for _, cells in rows):
        rows = [(line, cells[:-1]) for line, cells in rows]
    width = len(rows[-1][1])
    named = width > 1 and all(_is_label(cells[0]) for _, cells in rows[1 - width :])
    if len(rows) == width and not rows[0][1][0] and _is_count(rows[0][1][1:]):
        header, rows = rows[0][1], rows[1:]
    counted = bool(header) and len(rows) == width - 1 and _is_count([cells[0] for _, cells in rows])
    size = width - (named or counted)
    while len(rows) > size and _is_heading(rows[0][1], width, named):
        if len(rows[0][1]) == width:
            warnings.warn(InputWarning(f"line {rows[0][0]} was taken for a heading"), stacklevel=2)
        rows = rows[1:]
    _refuse_shuffled(header[-size:], [cells[0] for _, cells in rows] if named else [])
    return [(line, cells[width - size :]) for line, cells in rows]


def _refuse_shuffled(columns: list[str], rows: list[str]) -> None:
    """Labels are not used to reorder a matrix, so they must not say that it needs it."""
    numbers = [int(match[1]) for cell in columns if (match := re.fullmatch(r"\D+([0-9]{1,3})", cell))]
    shuffled = len(numbers) == len(columns) and numbers != sorted(numbers)
    if (columns != rows) if sorted(columns) == sorted(rows) else shuffled:
        raise InputError(
            f"the header {quoted(' '.join(columns))} is out of order; put the columns in the order of the rows"
        )


def _matrix(rows: list[Row], delimiter: str) -> list[list[str]]:
    rows = [
        (
            line,
            [
                cell.replace("," if match[1] else ".", "") if (match := GROUPED.fullmatch(cell)) else cell
                for cell in row
            ],
        )
        for line, row in _without_labels(rows)
    ]
    cells = [cell for _, row in rows for cell in row]
    commas, points = [cell for cell in cells if COMMA_NUMBER.search(cell)], [cell for cell in cells if "." in cell]
    if commas and (points or (delimiter in ",\t" and all(map(THOUSANDS.fullmatch, commas)))):
        line = next(line for line, row in rows if commas[0] in row)
        raise InputError(
            f"line {line}: the comma in {quoted(commas[0])} could be a decimal mark or group thousands"
            + (f", given {quoted(points[0])}" if points else "")
            + "; use one decimal mark and no grouping"
        )
    for line, row in rows:
        if len(row) != len(rows[0][1]):
            raise InputError(f"line {line} has {len(row)} entries, but line {rows[0][0]} has {len(rows[0][1])}")
        for k, cell in enumerate(row):
            try:
                if BRACKETED.fullmatch(cell):
                    raise InputError(
                        f"{quoted(cell)} could be a spreadsheet's way to write a negative number; use a sign"
                    )
                row[k] = entry(cell.replace(",", ".") if COMMA_NUMBER.search(cell) else cell)
            except InputError as error:
                raise InputError(f"line {line}, column {k + 1}: {error}") from None
    with at(f"lines {rows[0][0]} to {rows[-1][0]}"):
        return [list(row) for row in read_matrix([row for _, row in rows])]
