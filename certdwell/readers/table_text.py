"""One matrix as CSV or as columns of text, the way spreadsheets and people write it."""

import csv
import io
import re

from ..checker.strict import MAX_DIMENSION
from ..entries import entry
from ..errors import InputError, quoted
from ..system import read_matrix

Row = tuple[int, list[str]]  # the line's number, and its cells
NUMBERLIKE = re.compile(r"[-+−–\s(]*(?:[.,]?[0-9]|(?:sqrt|exp|sin|cos)\(|(?:pi|nan|inf)\b)", re.IGNORECASE)
COMMA_NUMBER = re.compile(r"[0-9]*,[0-9]")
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
            if cells and not cells[0].startswith(("#", "%", "//")) and not cells[0].lower().startswith("sep="):
                rows.append((reader.line_num, cells))
            if max(len(rows), len(cells)) > most:
                raise InputError(f"line {reader.line_num}: the table is past the limit of {most} rows or columns")
    except csv.Error as error:
        raise InputError(f"line {reader.line_num}: {error}") from None
    return rows


def delimiters(text: str) -> list[str]:
    """Those that the text may use, the likeliest first."""
    stated = re.match(r'\s*"?sep=(.)', text, re.IGNORECASE)
    lines = [line for line in text[-20_000:].split("\n") if NUMBERLIKE.search(line)] or [text[:1000]]
    found = [mark for mark in ";\t|," if 2 * sum(mark in line for line in lines) >= len(lines)]
    return [stated[1]] if stated and stated[1] in ";\t|, " else [*found, " "]


def parse(text: str) -> list[list[str]]:
    errors = []
    for delimiter in delimiters(text):
        try:
            return _matrix(split_rows(text, delimiter, MAX_DIMENSION + 50), delimiter)
        except InputError as error:
            errors.append(error)
    raise errors[0]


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


def _without_labels(rows: list[Row]) -> list[Row]:
    """Drops titles, a header, a footer and a column of labels. What is left must be square, or it is an error."""
    data = [k for k, (_, cells) in enumerate(rows) if _is_data(cells)]
    if not data:
        raise InputError("there is no row of numbers")
    rows, header = rows[data[0]:data[-1] + 1], rows[data[0] - 1][1] if data[0] else []
    while len(rows) > 1 and len(rows[-1][1]) < len(rows[-2][1]) == len(rows) - 1 and not all(map(_is_entry, rows[-1][1])):
        rows = rows[:-1]
    while not any(cells[0] for _, cells in rows):
        rows = [(line, cells[1:]) for line, cells in rows]
    width = len(rows[-1][1])
    named = not any(NUMBERLIKE.match(cells[0]) for _, cells in rows[1 - width:]) and width > 1
    if len(rows) == width and not rows[0][1][0] and _is_count(rows[0][1][1:]):
        header, rows = rows[0][1], rows[1:]
    counted = bool(header) and len(rows) == width - 1 and _is_count([cells[0] for _, cells in rows])
    size = width - (named or counted)
    while len(rows) > size and (not all(map(_is_entry, rows[0][1])) and not _is_entry(rows[0][1][-1]) or (
            not NUMBERLIKE.match(rows[0][1][0]) and len(rows[0][1]) != width) or (
            len(rows) == size + 1 and size > 1 and _is_count(rows[0][1])) or (
            not named and not NUMBERLIKE.match(rows[0][1][0]))):
        rows = rows[1:]
    return [(line, cells[width - size:]) for line, cells in rows]


def _matrix(rows: list[Row], delimiter: str) -> list[list[str]]:
    rows = _without_labels(rows)
    cells = [cell for _, row in rows for cell in row]
    commas = [cell for cell in cells if COMMA_NUMBER.search(cell)]
    points = [cell for cell in cells if "." in cell]
    if commas and (points or (delimiter in ",\t" and all(map(THOUSANDS.fullmatch, commas)))):
        line = next(line for line, row in rows if commas[0] in row)
        raise InputError(f"line {line}: the comma in {quoted(commas[0])} could be a decimal mark or group thousands; "
                         "write all numbers with one kind of decimal mark and no grouping")
    for line, row in rows:
        if len(row) != len(rows[0][1]):
            raise InputError(f"line {line} has {len(row)} entries, but line {rows[0][0]} has {len(rows[0][1])}")
        for k, cell in enumerate(row):
            try:
                row[k] = entry(cell.replace(",", ".") if COMMA_NUMBER.search(cell) else cell)
            except InputError as error:
                raise InputError(f"line {line}, column {k + 1}: {error}") from None
    return [list(row) for row in read_matrix([row for _, row in rows])]
