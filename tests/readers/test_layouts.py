"""Less usual layouts of printed and saved matrices."""

import io

import numpy as np
import openpyxl
import pytest
import scipy.io
from readers.scripts.reading import read
from samples import SHEARS

import certdwell
from certdwell import InputError, InputWarning, SwitchedSystem


@pytest.mark.parametrize(
    ("name", "text"),
    [
        ("p.txt", "A1 =\n \n[1/2,   2]\n[  0, 1/2]\n \nA2 =\n \n[1/2,   0]\n[  2, 2/5]\n"),
        (
            "p.tex",
            r"A1 = \begin{bmatrix} 5 & 20 \\ 0 & 5 \end{bmatrix} \times 10^{-1}, "
            r"A2 = \frac12 \begin{bmatrix} 0.1 & 0 \\ 0.4 & 0.08 \end{bmatrix} \cdot 10^1",
        ),
        (
            "p.csv",
            "mode,col,row,value\nA1,1,1,0.5\nA1,2,1,2\nA1,1,2,0\nA1,2,2,0.5\nA2,1,1,0.5\nA2,2,1,0\nA2,1,2,2\nA2,2,2,0.4\n",
        ),
    ],
    ids=["symbolic display", "power of ten behind", "column before row"],
)
def test_text(name, text):
    assert read(name, text) == (SwitchedSystem(SHEARS), [])


@pytest.mark.parametrize("rest", [r"\times 10^{-1} + I", r"\times 10^12", r"\times 10^{-1} \times 2"])
def test_a_formula_that_goes_on_after_its_power_of_ten(rest):
    with pytest.raises(InputError, match="the formula goes on"):
        read("p.tex", r"A = \begin{bmatrix} 1 \end{bmatrix}" + rest)


def test_a_cell_array_from_loadmat():
    cells = np.empty((1, 2), dtype=object)
    cells[0, 0], cells[0, 1] = SwitchedSystem(SHEARS).arrays().values()
    scipy.io.savemat(saved := io.BytesIO(), {"A": cells})
    assert certdwell.load(scipy.io.loadmat(saved)["A"]) == SwitchedSystem(SHEARS)


def test_matrices_at_the_top_of_a_document():
    with pytest.raises(InputError, match='belong under the key "modes"'):
        read("p.json", '{"A1": [[0.5]], "A2": [[0.4]]}')


def test_a_sheet_that_lists_stays(tmp_path):
    book = openpyxl.Workbook()
    book.active.append([0.5])
    sheet = book.create_sheet("Stays")
    sheet.append(["mode", "min", "max"])
    sheet.append(["A1", 1, 5])
    book.save(tmp_path / "p.xlsx")
    with pytest.raises(InputError, match="sheet 'Stays': a sheet cannot list the stays"):
        certdwell.load(tmp_path / "p.xlsx")


def test_an_invisible_arc(tmp_path):
    (tmp_path / "g.dot").write_text("digraph { A1 -> A2; A2 -> A1 [style=invis] }")
    with pytest.warns(InputWarning, match="invisible arcs count like any other: A2 -> A1"):
        assert len(certdwell.load(SHEARS, edges=tmp_path / "g.dot").edges) == 2


@pytest.mark.parametrize(
    ("text", "doubt"),
    [
        ("mode,row,x1,x2\nA1,1,0.5\nA1,2,0\nA2,1,0.1\nA2,2,-1.5\n", "line 1 was taken for a title, but if it is"),
        ("x1,x2,x3\n0.5,2\n0,0.5\n", "the rows below lack a column"),
        ("mode,a11,a12,a21,a22\nA1,0.5,2,0,0.5\nA2,0.5,0,2,0.4\nTotal,1,2,2,0.9\n", "and so Total too"),
    ],
)
def test_a_table_with_a_column_too_few_or_a_row_too_many(text, doubt):
    [warning] = read("p.csv", text)[1]
    assert doubt in warning
