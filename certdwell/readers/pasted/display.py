"""One matrix as MATLAB or Octave prints it: perhaps under a common factor, and in groups of columns."""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from decimal import Decimal

from ...checker.strict import MAX_DIMENSION
from ...errors import InputError, at, quoted
from ...model.entries import entry
from ...numerics.reals import nearest_float
from ..tables.cells import FACTOR, MINUS, PLAIN, is_number, read_cell

HEADING = re.compile(
    rf"(?P<indent>[ \t]*)(?P<name>[^\W\d][\w.]*(?:\{{[0-9, ]+\}})*(?:\(:, ?:, ?[0-9]+\))?|\[[0-9]+,[0-9]+\])[ \t]*="
    rf"[ \t]*(?:{FACTOR}|[0-9]+×[0-9]+[ a-z]*)?[ \t]*"
)
SCALE = re.compile(FACTOR)
COLUMNS = re.compile(r"Columns? ([0-9]{1,6})(?: (?:through|and) ([0-9]{1,6}))?:?")
KIND = re.compile(
    r"(?:Diagonal|Permutation) Matrix|[0-9]+[×x][0-9]+ (?:logical|single|double|u?int[0-9]+) (?:array|matrix)"
)
SIZE = re.compile(r"\s*[0-9]+[×x][0-9]+ [a-z]{3}")  # "1×2 cell array"
NOT_FINITE = re.compile(r"[-+]?(?:inf|nan)", re.IGNORECASE)
SHORT_DIGITS = 4  # the decimals of "format short"


@dataclass(frozen=True)
class Display:
    rows: Sequence[Sequence[str]]  # exact entries, the factor included
    cells: Sequence[Sequence[str]]  # as printed
    factor: str = "1"
    is_complex: bool = False

    def literal(self) -> str:
        return "[" + "; ".join(", ".join(row) for row in self.rows) + "]"

    def looks_rounded(self) -> bool:
        """Whether an entry needs the last place that is printed, or is too small for it."""
        decimals = [re.search(r"\.([0-9]+)", cell) for row in self.cells for cell in row]
        return any(
            match and len(match[1]) >= SHORT_DIGITS and (match[1][-1] != "0" or _is_tiny(match)) for match in decimals
        )

    def agrees_with(self, exact: Sequence[Sequence[str]]) -> bool:
        """Whether printing could have turned these entries into the display."""
        if list(map(len, exact)) != list(map(len, self.rows)):
            return False
        for exact_row, row, cells in zip(exact, self.rows, self.cells, strict=True):
            for typed, printed, cell in zip(exact_row, row, cells, strict=True):
                if NOT_FINITE.fullmatch(cell):
                    return False
                value = nearest_float(entry(typed))
                slack = _last_place(cell) * nearest_float(self.factor) + 1e-14 * abs(value)
                if abs(value - nearest_float(printed)) > slack:
                    return False
        return True


def _is_tiny(decimals: re.Match[str]) -> bool:
    """An exact zero is printed as 0, so 0.0000 is not one."""
    return not decimals.string.strip("-+0.")


def _last_place(cell: str) -> float:
    exponent = Decimal(cell.lower().replace("d", "e")).as_tuple().exponent if PLAIN.fullmatch(cell) else -SHORT_DIGITS
    return float(f"1e{exponent}")


def next_filled(lines: Sequence[str], start: int) -> int:
    while start < len(lines) and not lines[start].strip():
        start += 1
    return start


def _cells(line: str) -> list[str]:
    line = re.sub(
        r" ?(\+-|±) ?| ([-+*/]) ", lambda match: match[1] or match[2], line.partition("%")[0].translate(MINUS)
    )
    return re.split(r"\s*,\s*|\s+", line.strip().removesuffix(";").strip())


def _is_row(line: str) -> bool:
    return "=" not in line and is_number(_cells(line)[0]) and not SIZE.match(line)


def starts_display(line: str) -> bool:
    text = line.strip()
    return bool(text) and bool(_is_row(text) or COLUMNS.fullmatch(text) or KIND.fullmatch(text))


def read_display(lines: Sequence[str], start: int, factor: str | None = None) -> tuple[Display, int]:
    """The matrix that begins at a line, and the line after it."""
    groups: list[list[tuple[int, list[str]]]] = []
    announced: list[tuple[int, int, int]] = []  # the line, the first column and the last
    k = next_filled(lines, start)
    while k < len(lines):
        text = lines[k].strip()
        if scale := SCALE.fullmatch(text):
            if groups or factor:
                raise InputError(f"line {k + 1}: a scale factor must stand above the whole matrix, once")
            factor = scale["factor"]
        elif columns := COLUMNS.fullmatch(text):
            announced.append((k + 1, int(columns[1]), int(columns[2] or columns[1])))
            groups.append([])
        elif _is_row(text):
            groups = groups or [[]]
            groups[-1].append((k + 1, _cells(text)))
        elif groups or not KIND.fullmatch(text):
            break
        k = next_filled(lines, k + 1)
    if not groups or not all(groups):
        found = quoted(lines[k].strip()) if k < len(lines) else "the end"
        raise InputError(
            f"line {min(k + 1, len(lines))}: expected rows of numbers, not {found}; "
            "print each matrix in full, as with disp(full(A1)) or celldisp(A)"
        )
    _check_groups(groups, announced)
    return _display(groups, factor), k


def _check_groups(groups: list[list[tuple[int, list[str]]]], announced: list[tuple[int, int, int]]) -> None:
    if announced and len(announced) < len(groups):
        raise InputError(f"line {announced[0][0]}: the rows above these columns have no heading of their own")
    done = 0
    for (line, first, last), group in zip(announced, groups, strict=False):
        if first != done + 1:
            raise InputError(f"line {line}: column {done + 1} should come next, not column {first}")
        if len(group[0][1]) != last - done or len(group) != len(groups[0]):
            raise InputError(
                f"line {line}: expected {len(groups[0])} rows of {last - done} entries below, "
                f"not {len(group)} of {len(group[0][1])}"
            )
        done = last
    for group in groups:
        first_line, first_cells = group[0]
        for line, cells in group:
            if len(cells) != len(first_cells):
                raise InputError(f"line {line} has {len(cells)} entries, but line {first_line} has {len(first_cells)}")


def _display(groups: list[list[tuple[int, list[str]]]], factor: str | None) -> Display:
    placed = [[(line, cell) for line, cells in parts for cell in cells] for parts in zip(*groups, strict=True)]
    cells = [[cell for _, cell in row] for row in placed]
    if len(cells) * len(cells[0]) > MAX_DIMENSION**2:
        raise InputError(f"line {placed[0][0][0]}: the matrix is past the limit of dimension {MAX_DIMENSION}")
    if any(re.search("[0-9]i$", cell) for row in cells for cell in row):
        return Display((), cells, is_complex=True)
    scale = read_cell(factor or "1")
    rows: list[list[str]] = []
    for row in placed:
        rows.append([])
        for column, (line, cell) in enumerate(row, 1):
            with at(f"line {line}, column {column}"):
                value = cell if NOT_FINITE.fullmatch(cell) else read_cell(cell)
                rows[-1].append(value if scale == "1" else entry(f"({scale})*({value})"))
    return Display(rows, cells, scale)
