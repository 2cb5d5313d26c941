"""From the text of a cell to an entry. A cell is arithmetic only if nothing else could be meant."""

import re
from collections.abc import Sequence
from fractions import Fraction
from typing import Any

from ...checker.strict import MAX_DIGITS
from ...errors import InputError, quoted
from ...model.entries import entry

Cell = tuple[str, str]  # a place, and the text there

MINUS = str.maketrans(dict.fromkeys("−–‐‑﹣－", "-"))
SUPERSCRIPTS = str.maketrans("⁰¹²³⁴⁵⁶⁷⁸⁹⁻⁺", "0123456789-+")
DECIMAL = r"(?:[0-9]+(?:[.,][0-9]*)?|[.,][0-9]+)(?:[eEdD][-+]?[0-9]+)?"
PLAIN = re.compile(rf"[-+]?{DECIMAL}")
# A common factor, as MATLAB prints it. Its live editor's "10³ ×" may be pasted as "103 ×", which is none.
FACTOR = r"(?P<factor>[0-9]+(?:\.[0-9]*)?(?:[eE][-+]?[0-9]+)?(?= *\*)|10\^-?[0-9]+|10⁻?[⁰¹²³⁴⁵⁶⁷⁸⁹]+) *[*×]"

WORDS = re.compile(r"sqrt|exp|sin|cos|pi|π|nan|inf(?:inity)?|x(?= ?10)|[ij]$", re.IGNORECASE)
NUMBER_START = re.compile(r"[-+( ]*(?:[.,]?[0-9]|(?:sqrt|exp|sin|cos)\(|(?:pi|π|nan|inf|infinity)\b)", re.IGNORECASE)
NUMBER_SIGNS = re.compile(r"[-+0-9.,^*/×·()eEdD%±{}⁰¹²³⁴⁵⁶⁷⁸⁹⁻⁺ ]*")

MONTH = r"(?:jan|feb|mar|apr|may|jun|jul|aug|sep|oct|nov|dec)[a-z]*"
FULL_DATE = r"[0-9]{4}([-/.])[0-9]{1,2}\1[0-9]{1,2}|[0-9]{1,2}([-/.])[0-9]{1,2}\2[0-9]{4}"
CLOCK = r"[0-9]{1,2}:[0-9]{2}(?::[0-9]{2}(?:\.[0-9]+)?)?"
DATE = re.compile(
    rf"(?:{FULL_DATE}|[0-9]{{1,2}}([-/.])[0-9]{{1,2}}\3[0-9]{{1,2}})(?:[ T]{CLOCK}Z?)?"
    rf"|[0-9]{{1,2}}[-. ]+{MONTH}(?:[- ][0-9]{{2,4}})?|{MONTH}[- ][0-9]{{1,4}}|{CLOCK}",
    re.IGNORECASE,
)
SHORT_DATE = re.compile(r"0[0-9]/[0-9]{1,4}|[0-9]{1,2}/0[0-9]|(?:[1-9]|1[0-2])/20[1-9][0-9]")

POWER_OF_TEN = re.compile(r"(?<=[0-9]) ?[x×·*] ?10(?=\^)")
RAISED = re.compile(r"[⁻⁺]?[⁰¹²³⁴⁵⁶⁷⁸⁹]+")
LOST_POWER = re.compile(rf"[-+]?(?:{DECIMAL} ?(?:[x×·*] ?10 ?(?:[-+] ?[0-9]+|[1-9])|[x×·] ?10 ?[0-9]+)|10 ?- ?[0-9]+)")
LOST_POWER_WITHIN = re.compile(r"[0-9] ?[x×·] ?(?:10 ?\+?|[0-9]+ ?- ?)[0-9]")  # with a typesetter's sign for times
TWO_NUMBERS = re.compile(rf"([-+]?{DECIMAL})( *)([-+])( *)({DECIMAL})")
POWER_CHAIN = re.compile(r"\^ ?-?[0-9.]+ ?\^")
BRACKETED = re.compile(r"\([0-9.,]+\)")

COMMA_NUMBER = re.compile(r",[0-9]")
THOUSANDS = re.compile(r"[-+]?[1-9][0-9]{0,2},[0-9]{3}")
GROUPED = re.compile(r"[-+]?[1-9][0-9]{0,2}(?:((?:,[0-9]{3})+)\.|(?:\.[0-9]{3})+,)[0-9]+")


class Stored(str):
    """A number that a workbook stores as such. Its text is for finding the table's layout."""

    value: int | float

    def __new__(cls, value: int | float) -> "Stored":
        cell = super().__new__(cls, repr(value))
        cell.value = value
        return cell


def is_date(cell: str) -> bool:
    return bool(DATE.fullmatch(cell.translate(MINUS)))


def is_number(cell: str) -> bool:
    """Whether the cell is meant as a number, valid or not, rather than as a label or a date."""
    text = cell.translate(MINUS)
    if len(text) > MAX_DIGITS or PLAIN.fullmatch(text):
        return bool(NUMBER_START.match(text))
    return bool(NUMBER_START.match(text) and NUMBER_SIGNS.fullmatch(WORDS.sub("", text))) and not is_date(text)


def is_count(cells: Sequence[str]) -> bool:
    """Whether the cells count from 0 or from 1."""
    return any(list(cells) == [str(k) for k in range(first, first + len(cells))] for first in (0, 1))


def whole_number(cell: str) -> int | None:
    """The value of a cell such as 2, 2.0 or 2.000e+00, if it is a whole number and not negative."""
    if len(cell) > 50 or not re.fullmatch(r"[0-9]+(?:[.,][0-9]*)?(?:[eE][-+]?[0-9]{1,3})?", cell):
        return None
    value = Fraction(cell.replace(",", "."))
    return value.numerator if value.denominator == 1 else None


def refuse_lookalike(cell: str) -> None:
    """What would pass for arithmetic in any format, but is a date or a power of ten that lost its superscript."""
    text = cell.translate(MINUS).strip()
    if re.fullmatch(FULL_DATE, text):
        raise InputError(f"{quoted(cell)} looks like a date, not a number")
    if LOST_POWER.fullmatch(text) or LOST_POWER_WITHIN.search(text):
        raise InputError(f"{quoted(cell)} looks like a power of ten with a lost superscript; write it as in 2e-3")


def _could_be_two(text: str) -> bool:
    """Whether "a-b" or "a+b" could be a range, a date, two cells run together, or Fortran's exponent without its E."""
    match = TWO_NUMBERS.fullmatch(text)
    if match is None:
        return False
    left, space_before, sign, space_after, right = match.groups()
    if space_before and not space_after:
        return True
    if sign == "+":
        return right.isdigit() and not left.isdigit()
    return left != "1" or not re.match(r"0?[.,]|[0-9.,]+[eE]-", right)


def _refuse_ambiguous(cell: str) -> None:
    text = cell.translate(MINUS)
    refuse_lookalike(cell)
    if is_date(text) or SHORT_DATE.fullmatch(text):
        raise InputError(f"{quoted(cell)} looks like a date or a time of day; write the number as a decimal")
    if _could_be_two(text):
        raise InputError(f"{quoted(cell)} is ambiguous: a sum, a range, a date or two cells; write one number")
    if BRACKETED.fullmatch(text):
        raise InputError(f"{quoted(cell)} could be a spreadsheet's way to write a negative number; use a sign")
    if POWER_CHAIN.search(text):
        raise InputError(f"{quoted(cell)} has two powers, which programs group in different ways; add brackets")


def read_cell(cell: str) -> str:
    """The entry in a cell, in which a comma is a decimal mark."""
    if len(cell) > MAX_DIGITS or PLAIN.fullmatch(cell):
        return entry(re.sub(r",(?=[0-9])", ".", cell))
    for part in re.split(r"±|\+/?-", cell):  # a centre, and perhaps a radius
        _refuse_ambiguous(part.strip())
    text = RAISED.sub(lambda power: f"^({power[0].translate(SUPERSCRIPTS)})", cell)
    text = POWER_OF_TEN.sub("*10", text)
    text = re.sub(r"\^\{([^{}]*)\}", r"^(\1)", text)
    return entry(re.sub(r",(?=[0-9])", ".", text))


def _ungrouped(cell: str) -> str:
    """A number with both marks, such as 1,234.5, shows which of them groups thousands."""
    match = GROUPED.fullmatch(cell.translate(MINUS)) if "," in cell else None
    return cell if match is None else cell.replace("," if match[1] else ".", "")


def read_cells(cells: Sequence[Cell], delimiter: str) -> list[Any]:
    """The entries of cells that belong together, and so must agree on the decimal mark."""
    cells = [(place, _ungrouped(text)) for place, text in cells]
    commas = [(place, text) for place, text in cells if COMMA_NUMBER.search(text)]
    points = [text for _, text in cells if "." in text and not isinstance(text, Stored)]
    could_group = delimiter != ";" and all(THOUSANDS.fullmatch(text.translate(MINUS)) for _, text in commas)
    if commas and (points or could_group):
        place, text = commas[0]
        beside = f", given {quoted(points[0])}" if points else ""
        raise InputError(
            f"{place}: the comma in {quoted(text)} could be a decimal mark or group thousands{beside}; "
            "use one decimal mark and no grouping"
        )
    values: list[Any] = []
    for place, text in cells:
        try:
            values.append(text.value if isinstance(text, Stored) else read_cell(text))
        except InputError as error:
            raise InputError(f"{place}: {error}") from None
    return values
