"""The page of published examples says what its script makes of the stored cases."""

import runpy
from decimal import Decimal
from types import SimpleNamespace

import pytest
from samples import EXAMPLES

script = SimpleNamespace(**runpy.run_path(str(EXAMPLES / "published_table.py")))
CASES = {case["id"]: case for case in script.read_cases()}
PAGE = script.PAGE.read_text("utf-8")
VALUE_COLUMNS = 7


def shown_brackets():
    rows = [line.strip("| ").split(" | ") for line in PAGE.splitlines() if line.startswith("| `")]
    return {row[0].strip("`"): script.Bracket(*map(Decimal, row[4:6])) for row in rows if len(row) == VALUE_COLUMNS}


def test_the_tables_have_every_case_with_its_value_origin_and_source():
    assert PAGE.endswith(script.tables(list(CASES.values()), shown_brackets()))


def test_no_bracket_contradicts_the_floats_stored_with_its_case():
    for name, (lower, upper) in shown_brackets().items():
        reference = CASES[name]["reference"]
        assert lower <= upper
        assert lower <= Decimal(reference["upper"]) and Decimal(reference["lower"]) <= upper, name


@pytest.mark.parametrize("name", ["ajpr14-ex5.4", "briat13-min-dwell", "ht23-ex1", "briat13-ranged"])
def test_a_new_proof_meets_the_bracket_shown(name):
    new, shown = script.prove(CASES[name]), shown_brackets()[name]
    assert max(new.lower, shown.lower) <= min(new.upper, shown.upper)
    assert new.upper <= shown.upper * Decimal("1.01") and shown.upper <= new.upper * Decimal("1.01")


@pytest.mark.parametrize(
    ("name", "ends", "expected"),
    [
        ("tan22-slow", ("2.9", "3.1"), "within"),
        ("tan22-slow", ("2.1", "2.2"), "conservative"),
        ("tan22-slow", ("3.1", "3.2"), "**contradicted**"),
        ("briat13-ranged", ("0.57765", "0.578"), "within"),
        ("briat13-ranged", ("0.58", "0.59"), "conservative"),
        ("briat13-ranged", ("0.56", "0.57"), "**contradicted**"),
        ("ajpr14-ex5.4", ("3.8", "3.9"), "**contradicted**"),
        ("ajpr14-ex5.4", ("4.0", "4.1"), "**contradicted**"),
    ],
)
def test_a_published_value_on_the_unsafe_side_is_marked(name, ends, expected):
    assert script.finding(CASES[name], script.Bracket(*map(Decimal, ends))) == expected
