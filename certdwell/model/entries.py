"""Turn whatever users give as a number into the one spelling that certificates use.

Nothing here evaluates text. The checker's grammar decides what is an entry, so whatever is accepted can be checked.
"""

import math
import numbers
import re
import sys
from decimal import Decimal
from fractions import Fraction
from typing import Any

from ..checker import Malformed
from ..checker.expressions import enclose, parse_entry
from ..checker.strict import MAX_DIGITS
from ..errors import InputError, quoted
from ..numerics import decimals

PLUS_MINUS = " +- "
SPELLINGS = str.maketrans(
    {
        "−": "-",
        "–": "-",
        "‐": "-",
        "‑": "-",
        "﹣": "-",
        "－": "-",
        "×": "*",
        "·": "*",
        "π": "pi",
        "±": "+-",
        "\u200b": None,
        "\ufeff": None,
    }
)
CANONICAL = re.compile(
    r"0|-?(?:[1-9][0-9]{0,15}|0\.0{0,8}[1-9](?:[0-9]{0,40}[1-9])?|[1-9][0-9]{0,15}\.[0-9]{0,40}[1-9])"
)
LITERAL = re.compile(r"(?<![a-z0-9.])(?=\.?[0-9])([0-9]*)(?:\.([0-9]*))?(?:[ed]\+?(-?[0-9]+))?")
COMPLEX = re.compile(r"(?<![a-z])[ij](?![a-z])")


def entry(value: Any, floats: str = "decimal") -> str:
    """The canonical text of a matrix entry, which may be uncertain."""
    text = str(value) if isinstance(value, str) else _spell(value, floats)  # numpy has strings of its own
    if CANONICAL.fullmatch(text):
        return text
    if len(text) > MAX_DIGITS:
        raise InputError(f"{quoted(text)} is past the limit of {MAX_DIGITS} characters")
    centre, uncertain, radius = text.translate(SPELLINGS).replace("+/-", "+-").partition("+-")
    try:
        centre = _expression(centre)
        result = _with_radius(centre, radius) if uncertain else centre
        parse_entry(result)
    except Malformed as error:
        raise InputError(f"{quoted(text)} is not a valid entry: {error}") from None
    return result


def rational(value: Any, what: str, floats: str = "decimal") -> Fraction:
    """The exact value of an option or weight that must be rational."""
    try:
        tree, radius = parse_entry(entry(value, floats))
    except InputError as error:
        raise InputError(f"{what}: {error}") from None
    if radius or isinstance(tree, tuple):
        raise InputError(f"{what} must be a decimal or a fraction, not {quoted(value)}")
    return Fraction(tree)


def widened(text: str, tolerance: str) -> str:
    """The entry with a radius of at least the tolerance, which is absolute or ends in %."""
    centre = text.partition(PLUS_MINUS)[0]
    try:
        return max(text, _with_radius(centre, tolerance), key=lambda option: parse_entry(option)[1])
    except Malformed as error:
        raise InputError(f"the tolerance {quoted(tolerance)} is not valid: {error}") from None


def _with_radius(centre: str, radius: str) -> str:
    low, high = enclose(parse_entry(_expression(radius.strip().removesuffix("%")))[0], 0)
    if low < 0:
        raise Malformed("the radius is negative")
    if radius.rstrip().endswith("%"):
        least, most = enclose(parse_entry(centre)[0], 0)
        low, high = Fraction(low * max(least, -most, 0), 100), Fraction(high * max(-least, most), 100)
    if not high:
        return centre
    return centre + PLUS_MINUS + _exact(high if low == high else Fraction(decimals.round_up(high, 17)))


def _expression(text: str) -> str:
    text = " ".join(text.lower().replace("**", "^").split())
    if text.lstrip("+-.") in ("nan", "inf", "infinity"):
        raise Malformed("it is not finite")
    if COMPLEX.search(text):
        raise Malformed("it is complex, and modes must be real")
    if not text:
        raise Malformed("it is empty")
    text = LITERAL.sub(lambda m: (m[1] or "0") + (f".{m[2]}" if m[2] else "") + (f"e{m[3]}" if m[3] else ""), text)
    low, high = enclose(parse_entry(text)[0], 0)
    if low == high and max(abs(low.numerator), low.denominator).bit_length() < MAX_DIGITS:
        return _exact(low)
    return text.replace(" ", "").replace("+-", "-")


def _exact(x: Fraction | int) -> str:
    if max(abs(x.numerator), x.denominator).bit_length() >= MAX_DIGITS:
        raise Malformed("it has too many digits")
    text = decimals.text(x)
    return text if len(text) < MAX_DIGITS // 2 else f"{x.numerator}/{x.denominator}"


def _spell(value: Any, floats: str) -> str:
    if type(value).__module__.startswith("sympy."):
        return _spell_sympy(value, floats)
    if isinstance(value, bool) or not isinstance(value, numbers.Number):
        raise InputError(f"{'an empty value' if value is None else quoted(value)} is not a number")
    if isinstance(value, Decimal):
        return str(value)
    if isinstance(value, numbers.Rational):
        return _spell_ratio(int(value.numerator), int(value.denominator))
    number: Any = value
    if not isinstance(value, numbers.Real):
        if number.imag:
            raise InputError(f"{quoted(value)} is complex, and modes must be real")
        return _spell(number.real, floats)
    if not math.isfinite(number):
        raise InputError(f"{quoted(value)} is not finite")
    if hasattr(number, "_mpf_"):
        return _spell_ratio(*sys.modules["mpmath"].libmp.to_rational(number._mpf_))
    if floats == "binary":
        return _spell_ratio(*number.as_integer_ratio())
    if hasattr(number, "dtype"):  # str() would follow numpy's print options
        return str(sys.modules["numpy"].format_float_scientific(number, unique=True))
    return repr(float(number))


def _spell_ratio(above: int, below: int) -> str:
    if abs(above).bit_length() + below.bit_length() > 3 * MAX_DIGITS:
        raise InputError(f"a number is past the limit of {MAX_DIGITS} digits")
    return f"{above}/{below}"


def _spell_sympy(value: Any, floats: str) -> str:
    def part(x: Any) -> str:
        return f"({_spell_sympy(x, floats)})"

    kind = type(value).__name__
    if getattr(value, "is_Rational", False):
        return _spell_ratio(int(value.p), int(value.q)).removesuffix("/1")
    if kind == "Float":
        return _spell(float(value) if value._prec <= 53 else value.num, floats)
    if kind in ("Add", "Mul"):
        return ("+" if kind == "Add" else "*").join(map(part, value.args))
    if kind == "Pow":
        base, power = value.args
        return f"sqrt{part(base)}" if str(power) == "1/2" else f"{part(base)}^{part(power)}"
    if kind in ("exp", "sin", "cos"):
        return kind + part(value.args[0])
    if kind in ("Pi", "Exp1"):
        return "pi" if kind == "Pi" else "exp(1)"
    if kind == "ImaginaryUnit":
        raise InputError("the entry is complex, and modes must be real")
    raise InputError(f"{quoted(value)} is not built from numbers, + - * / ^, sqrt, exp, sin, cos and pi")
