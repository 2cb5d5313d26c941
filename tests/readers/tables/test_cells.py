import pytest

from certdwell import InputError
from certdwell.readers.tables.cells import read_cell, read_cells


@pytest.mark.parametrize(
    ("cell", "value"),
    [
        ("0,5", "0.5"),
        ("−,25", "-0.25"),
        ("2.", "2"),
        ("1,5E-03", "0.0015"),
        ("1.5D+02", "150"),
        ("1/3", "1/3"),
        ("-5/4", "-1.25"),
        ("1/2000", "0.0005"),
        ("1-0.9", "0.1"),
        ("1 - 1e-3", "0.999"),
        ("0.5+0.25", "0.75"),
        ("sqrt(3)/2", "sqrt(3)/2"),
        ("2×10⁻³", "0.002"),
        ("2 x 10^-3", "0.002"),
        ("2·10^{−3}", "0.002"),
        ("2*100", "200"),
        ("0.5²", "0.25"),
        ("0,5 ± 0,01", "0.5 +- 0.01"),
    ],
)
def test_a_cell_that_can_mean_one_thing(cell, value):
    assert read_cell(cell) == value


@pytest.mark.parametrize(
    ("cause", "cells"),
    [
        (
            "date",
            ["1/2/2026", "2026-01-02", "1-2-26", "1/2/3", "2.1.2026", "02/01", "3/2026", "2-Jan", "Mar-04", "1:30"],
        ),
        ("lost superscript", ["2×10−3", "2*10-3", "2 x 10 -3", "2×103", "2·1012", "10−3", "-1,5×10–2"]),
        ("ambiguous", ["3-4", "0.1 – 0.2", "0.5-0.25", "0 -0", "1 -0.5", "0.5 +2", "1.5-300", "1.5+300"]),
        ("lost superscript", ["1×10−3 ± 1×10−4", "0.5 +- 1*10-3", "(2×10−3)/3", "3×2−4"]),
        ("negative number", ["(0.5)"]),
        ("two powers", ["2^3^2"]),
        ("not a valid entry", ["1 1/2", "5%", "=1/3", "0.5-", "1 234", "O.5", "", "#REF!", "1,", "0.5,2"]),
    ],
)
def test_a_cell_that_could_mean_something_else(cause, cells):
    for cell in cells:
        with pytest.raises(InputError, match=cause):
            read_cell(cell)


@pytest.mark.parametrize(
    ("cells", "delimiter", "values"),
    [
        (["1,234", "0"], ";", ["1.234", "0"]),
        (["1,234", "0,5"], "\t", ["1.234", "0.5"]),
        (["1,234.5", "0.5"], ",", ["1234.5", "0.5"]),
        (["1.234,5", "0,5"], ";", ["1234.5", "0.5"]),
        (["1,234", "0"], "\t", None),
        (["1,234", "0"], " ", None),
        (["1.234", "0,5"], ";", None),
    ],
)
def test_the_other_cells_settle_what_a_comma_is(cells, delimiter, values):
    placed = [("here", cell) for cell in cells]
    if values is None:
        with pytest.raises(InputError, match="here: the comma"):
            read_cells(placed, delimiter)
    else:
        assert read_cells(placed, delimiter) == values
