"""Strict reading of JSON values, the limits, and the two ways to fail."""

import json
import re
from collections.abc import Iterable
from fractions import Fraction
from typing import Any, TypeVar

from . import work

MAX_BYTES = 128 << 20
MAX_DIMENSION = 200
MAX_MODES = 10_000
MAX_NAME = 100
MAX_ITEMS = 1_000_000  # edges, arcs, the stays of a signal, the nodes of one proof's trees
MAX_DIGITS = 4000  # characters of an entry; characters of a number plus the size of its exponent
MIN_BITS, MAX_BITS = 32, 12_000  # working precision
MAX_TIME = 10**60
MAX_ENTRY = 10**100
SHORT_NUMBER = 100  # digits up to which a number costs no more work than its bytes in the file allow for

T = TypeVar("T")
Rational = Fraction | int
DECIMAL = r"([0-9]+)(?:\.([0-9]+))?(?:e(-?[0-9]+))?"
NUMBER = re.compile(rf"(-?)(?:{DECIMAL}|([0-9]+)/([1-9][0-9]*))")


class Malformed(Exception):
    """The text is not a certificate, or is past a limit."""


class Rejected(Exception):
    """A condition of a proof does not hold."""


def expect(condition: bool, why: str) -> None:
    if not condition:
        raise Malformed(why)


def require(condition: bool, why: str) -> None:
    if not condition:
        raise Rejected(why)


def parse_json(data: bytes) -> Any:
    def unique(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
        content = dict(pairs)
        expect(len(content) == len(pairs), "an object has the same key twice")
        return content

    expect(len(data) <= MAX_BYTES, f"the file is past the limit of {MAX_BYTES >> 20} MiB")
    try:
        return json.loads(data.decode("utf-8-sig"), object_pairs_hook=unique, parse_float=int, parse_constant=int)
    except (ValueError, RecursionError) as error:
        raise Malformed(f"not readable as JSON with no floats: {error}") from None


def fields(value: Any, keys: Iterable[str], what: str) -> list[Any]:
    """The values of an object that has exactly these keys."""
    if type(value) is not dict:
        raise Malformed(f"{what} must be an object")
    wanted = list(keys)
    if difference := value.keys() ^ wanted:
        key = min(difference)
        raise Malformed(f"{what} {'has the unknown' if key in value else 'lacks the'} key {key[:40]!a}")
    return [value[key] for key in wanted]


def rule_of(proof: Any) -> Any:
    return proof.get("rule") if type(proof) is dict else None


def items(value: Any, least: int, most: int, what: str) -> list[Any]:
    if type(value) is not list or not least <= len(value) <= most:
        raise Malformed(f"{what} must be a list of {least if least == most else f'{least} to {most}'} items")
    return value


def square(value: Any, size: int, what: str) -> list[list[Any]]:
    return [items(row, size, size, f"a row of {what}") for row in items(value, size, size, what)]


def integer(value: Any, least: int, most: int, what: str) -> int:
    if type(value) is not int or not least <= value <= most:
        raise Malformed(f"{what} must be an integer from {least} to {most}")
    return value


def name(value: Any) -> str:
    if type(value) is not str or not 0 < len(value) <= MAX_NAME or not value.isprintable():
        raise Malformed(f"a name must be 1 to {MAX_NAME} printable characters")
    return value


def number(value: Any, what: str) -> Rational:
    """The exact value of a string such as "-12", "1.5e-3" or "22/7"."""
    match = NUMBER.fullmatch(value) if type(value) is str and len(value) <= MAX_DIGITS else None
    if match is None:
        raise Malformed(f"{what} must be a decimal or a fraction, in a string of at most {MAX_DIGITS} characters")
    sign, whole, part, power, above, below = match.groups("")
    length = len(value) + abs(int(power or 0))
    if length > SHORT_NUMBER:
        expect(length <= MAX_DIGITS, f"{what} is past the limit of {MAX_DIGITS} digits")
        # This also pays for the few steps that any number takes part in. A digit is 10 / 3 bits.
        work.spend(8 * work.fraction(len(value) * 10 // 3) + 3 * work.multiplication(length * 10 // 3))
    if below:
        return Fraction(int(sign + above), int(below))
    if not part and not power:
        return int(value)
    digits, shift = int(sign + whole + part), int(power or 0) - len(part)
    return Fraction(digits * 10**shift) if shift >= 0 else Fraction(digits, 10**-shift)
