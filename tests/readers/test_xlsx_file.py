import datetime
import io
import re
import subprocess
import sys
import zipfile
from fractions import Fraction

import openpyxl
import pytest
from reading import A1, A2, read, system

import certdwell
from certdwell import InputError

SHEET = "xl/worksheets/sheet1.xml"


def workbook(change=None, **sheets):
    book = openpyxl.Workbook()
    book.remove(book.active)
    for title, rows in sheets.items():
        sheet = book.create_sheet(title)
        for row in rows:
            sheet.append(row)
    if change:
        change(book.worksheets[-1])
    book.save(file := io.BytesIO())
    return file.getvalue()


def edited(data, member, pattern, replacement):
    with zipfile.ZipFile(io.BytesIO(data)) as old, zipfile.ZipFile(file := io.BytesIO(), "w", 8) as new:
        for name in old.namelist():
            content, count = re.subn(pattern, replacement, old.read(name)) if name == member else (old.read(name), 1)
            assert count
            new.writestr(name, content)
    return file.getvalue()


@pytest.mark.parametrize(
    "rows",
    [
        A1,
        [["The plant"], [], [None, None, "x", "v"], [None, "x", *A1[0]], [None, "v", *A1[1]]],
        [[None, 0, 1], [0, *A1[0]], [1, *A1[1]]],
        [[0.5, "2"], ["-0,25", "1/2"]],
    ],
)
def test_one_sheet_is_one_table(rows):
    data = workbook(Sheet1=rows, Sheet2=[], Notes=[["made from the data sheet"]])
    assert read("plant.xlsx", data) == (system(plant=A1), "")


def test_several_modes_on_one_sheet_or_on_several():
    both = (system(up=A1, down=A2), "")
    assert read("m.xlsx", workbook(up=A1, down=A2)) == both
    assert read("m.xlsx", workbook(Sheet1=[["up"], *A1, [], ["down"], *A2])) == both
    assert (
        read("-", workbook(Sheet1=[["up", None, None, "down"], [*A1[0], None, *A2[0]], [*A1[1], None, *A2[1]]])) == both
    )


def test_sheets_can_be_chosen():
    data = workbook(A1=A1, A2=A2, log=[[1, 2, 3]])
    with pytest.raises(InputError, match="sheet 'log': row 1: the matrix is 1 by 3"):
        read("m.xlsx", data)
    assert read("m.xlsx", data, variables=["A2", "A1"])[0] == system(A2=A2, A1=A1)


def test_a_stored_number_is_a_binary_float(tmp_path):
    (tmp_path / "A.xlsx").write_bytes(workbook(Sheet1=[[0.1]]))
    assert certdwell.load(tmp_path / "A.xlsx") == system(A=[["0.1"]])
    assert certdwell.load(tmp_path / "A.xlsx", floats="binary") == system(A=[[Fraction(0.1)]])


def test_a_formula_counts_only_as_a_result_that_a_spreadsheet_saved():
    written = workbook(Sheet1=[[0.5, "=A1*4"], A1[1]])
    placeholder = edited(written, SHEET, rb"<v ?/>|<v></v>", b"<v>0</v>")
    for data in (written, placeholder, edited(written, "xl/workbook.xml", rb'fullCalcOnLoad="1"', b"")):
        with pytest.raises(InputError, match="cell B1 is a formula with no calculated result"):
            read("A.xlsx", data)
    calculated = edited(written, SHEET, rb"<v ?/>|<v></v>", b"<v>2</v>")
    assert read("A.xlsx", edited(calculated, "xl/workbook.xml", rb'fullCalcOnLoad="1"', b""))[0] == system(A=A1)


def hide_row(sheet):
    sheet.row_dimensions[2].hidden = True


def hide_columns(sheet):
    sheet.column_dimensions.group("B", "D", hidden=True)


def hide_sheet(sheet):
    sheet.sheet_state = "hidden"


def use_a_far_cell(sheet):
    sheet["XFD1000000"] = 1


PLAIN = workbook(S=A1)
BAD = {
    "row 1, column 2: '2026-01-02' looks like a date": workbook(S=[[0.5, datetime.date(2026, 1, 2)], A1[1]]),
    "row 2, column 2: .*time of day": workbook(S=[A1[0], [0, datetime.time(1, 30)]]),
    "row 1, column 2: 'True'": workbook(S=[[0.5, True], A1[1]]),
    "row 1, column 1: '#DIV/0!'": workbook(S=[["#DIV/0!", 2], A1[1]]),
    "row 2, column 1: .*empty": workbook(S=[A1[0], [None, 0.5]]),
    "row 1: .*scale factor": workbook(S=[["scale", 1000], *A1]),
    "sheet 'Notes': row 1: .*scale factor": workbook(S=A1, Notes=[["All entries in percent"]]),
    "sheet 'edges': .*--edges": workbook(A1=A1, A2=A2, edges=[["A1", "A2"]]),
    "cell A2 is hidden": workbook(hide_row, S=A1),
    "cell B1 is hidden": workbook(hide_columns, S=A1),
    "sheet 'A2': it is hidden": workbook(hide_sheet, A1=A1, A2=A2),
    "workbook is empty": workbook(S=[]),
    "limit of 1000000 cells": workbook(use_a_far_cell, S=A1),
    "past the limit of 1000000 cells": edited(
        PLAIN, SHEET, rb"</sheetData>", b'</sheetData><mergeCells><mergeCell ref="A5:XFD1000000"/></mergeCells>'
    ),
    "limit of 32 MiB": edited(PLAIN, SHEET, rb"</sheetData>", b" " * (33 << 20) + b"</sheetData>"),
    "damaged": edited(PLAIN, SHEET, rb"\A(<\?.*?\?>)?", b'<!DOCTYPE x [<!ENTITY a "b">]>'),
    "cut short": PLAIN[:-40],
}


@pytest.mark.parametrize("message", BAD)
def test_what_could_be_misread_is_refused_by_place(message):
    with pytest.raises(InputError, match=f"^A.xlsx: .*{message}"):
        read("A.xlsx", BAD[message])


def test_openpyxl_is_loaded_only_for_a_workbook():
    code = "import sys, certdwell.readers; sys.exit('openpyxl' in sys.modules)"
    assert subprocess.run([sys.executable, "-c", code]).returncode == 0
