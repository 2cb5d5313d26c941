"""Excel workbooks, through openpyxl. Each sheet is a table, in which a formula counts as its last saved result."""

import datetime
import io
import re
import zipfile
import zlib
from collections.abc import Sequence
from typing import Any

from ..errors import InputError, at, printable, quoted
from .keys import RULES, normal_key
from .tables import MAX_ROWS, read_table
from .tables.asides import account_for
from .tables.cells import Stored, is_number
from .tables.rows import Row, trimmed
from .text import UNNAMED

MAX_UNPACKED = 32 << 20
MAX_CELLS = 1_000_000  # of all sheets, from A1 to the last cell that is used
DELIMITER = "\t"  # of text with which a cell of text has most in common
SPAN = re.compile(rb'<(?:\w+:)?(?:mergeCell|hyperlink|comment)\b[^>]*?\bref="([A-Z]*[0-9]*:[A-Z]*[0-9]*)"')
NOT_CALCULATED = re.compile(rb'<(?:\w+:)?calcPr\b[^>]*(?:fullCalcOnLoad="(?:1|true)"|calcOnSave="(?:0|false)")')
DAMAGE = (
    zipfile.BadZipFile,
    zlib.error,
    ArithmeticError,
    AttributeError,
    EOFError,
    LookupError,
    OSError,
    RuntimeError,
    SyntaxError,
    TypeError,
    ValueError,
)


def parse(data: bytes, wanted: Sequence[str] | None = None) -> dict[str, Any]:
    """The matrices by name. With several sheets, one that stands alone on its sheet has the sheet's name."""
    sheets = read_sheets(data, wanted)
    numeric = [title for title, rows in sheets.items() if any(is_number(cell) for row in rows for cell in row.cells)]
    matrices: dict[str, Any] = {}
    for title, rows in sheets.items():
        with at(f"sheet {quoted(title)}"):
            if normal_key(title) in RULES and _lists_records(rows) and (len(sheets) > 1 and not wanted):
                raise InputError(f"a sheet cannot list the {normal_key(title)}; use a problem file or a script")
            if numeric and title not in numeric:
                _account_for_text(title, rows)
                continue
            for name, matrix in read_table(rows, DELIMITER).items():
                name = title if name == UNNAMED and (len(numeric) > 1 or wanted) else name
                if name in matrices:
                    raise InputError(f"an earlier sheet also has a matrix named {quoted(name)}")
                matrices[name] = matrix
    return matrices


def _lists_records(rows: Sequence[Row]) -> bool:
    """Whether every row has a word in it, as a header and rows that name their modes have."""
    return all(any(cell and not is_number(cell) for cell in row.cells) for row in rows)


def _account_for_text(title: str, rows: Sequence[Row]) -> None:
    if re.search("edge|switch|transition|graph|adjacency", title, re.IGNORECASE):
        raise InputError("it seems to hold the switches; save it as a file of its own, and give that with --edges")
    for row in rows:
        account_for(row.place, row.text, role="a note")


def read_only_sheet(data: bytes) -> list[Row]:
    sheets = read_sheets(data)
    if len(sheets) > 1:
        raise InputError(f"the workbook must have one sheet that is not empty, and has {len(sheets)}")
    return next(iter(sheets.values()))


def read_sheets(data: bytes, wanted: Sequence[str] | None = None) -> dict[str, list[Row]]:
    """The rows of the sheets that are not empty: of all, or of those wanted if every name wanted is a sheet's."""
    import openpyxl

    try:
        calculated = _inspect(data)
        results = openpyxl.load_workbook(io.BytesIO(data), data_only=True, keep_links=False)
        formulas = openpyxl.load_workbook(io.BytesIO(data), keep_links=False)
    except InputError:
        raise
    except DAMAGE as error:
        raise InputError(f"the workbook is damaged or cut short ({printable(str(error)[:100])})") from None
    _limit_cells(sum(sheet.max_row * sheet.max_column for sheet in results.worksheets))
    chosen = wanted if wanted and set(wanted) <= set(results.sheetnames) else ()
    sheets: dict[str, list[Row]] = {}
    for sheet in results.worksheets:
        if not chosen or sheet.title in chosen:
            with at(f"sheet {quoted(sheet.title)}"):
                rows = _rows(sheet, formulas[sheet.title], calculated)
                if rows and sheet.sheet_state != "visible" and not chosen:
                    raise InputError("it is hidden; show it, delete it, or name the sheets to read with --variables")
            sheets |= {sheet.title: rows} if rows else {}
    if not sheets:
        raise InputError("the workbook is empty")
    return sheets


def _inspect(data: bytes) -> bool:
    """Refuses what would fill the memory, before openpyxl sees it. Tells whether formulas' results can be trusted."""
    from openpyxl.utils import range_boundaries

    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        if sum(member.file_size for member in archive.infolist()) > MAX_UNPACKED:
            raise InputError(f"unpacked, the workbook is past the limit of {MAX_UNPACKED >> 20} MiB")
        spanned = 0
        for member in archive.infolist():
            with archive.open(member) as file:
                content = file.read(member.file_size)  # and no more, whatever the packed bytes hold
            for span in SPAN.findall(content):  # openpyxl makes an object for each cell of these
                left, top, right, bottom = range_boundaries(span.decode())
                spanned += ((right or MAX_CELLS) - (left or 1) + 1) * ((bottom or MAX_CELLS) - (top or 1) + 1)
                _limit_cells(spanned)
        return not NOT_CALCULATED.search(archive.read("xl/workbook.xml"))


def _limit_cells(count: int) -> None:
    if count > MAX_CELLS:
        raise InputError(f"the workbook is past the limit of {MAX_CELLS} cells")


def _rows(sheet: Any, formulas: Any, calculated: bool) -> list[Row]:
    hidden_rows = {number for number, row in sheet.row_dimensions.items() if row.hidden}
    hidden_columns = [(span.min, span.max) for span in sheet.column_dimensions.values() if span.hidden]
    rows: list[Row] = []
    for number, (results, sources) in enumerate(zip(sheet.iter_rows(), formulas.iter_rows(), strict=False), 1):
        cells = []
        for column, (cell, source) in enumerate(zip(results, sources, strict=True), 1):
            if source.data_type == "f" and not (calculated and (cell.value is not None or cell.data_type == "str")):
                raise InputError(
                    f"cell {cell.coordinate} is a formula with no calculated result; "
                    "open the workbook in a spreadsheet and save it again"
                )
            cells.append(_text(cell.value))
            if cells[-1] and (number in hidden_rows or any(low <= column <= high for low, high in hidden_columns)):
                raise InputError(f"cell {cell.coordinate} is hidden, so it may or may not be meant; show or delete it")
        if cells := trimmed(cells):
            rows.append(Row(number, cells, " ".join(filter(None, cells)), unit="row"))
    if len(rows) > MAX_ROWS:
        raise InputError(f"the sheet is past the limit of {MAX_ROWS} rows")
    return rows


def _text(value: Any) -> str:
    if isinstance(value, int | float) and not isinstance(value, bool):
        return Stored(value)
    if isinstance(value, datetime.datetime):
        return value.date().isoformat()
    return "" if value is None else " ".join(str(value).split())
