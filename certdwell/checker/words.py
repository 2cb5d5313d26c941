"""How the checker writes what it has proved. A long number is rounded in the direction that keeps the sentence true."""

from collections.abc import Sequence
from typing import Any

from . import reals
from .strict import Rational, number

LONGEST = 24  # characters of a number that is repeated as it stands
SHOWN_BITS = 42  # 15 digits
MOST_LISTED = 12
NEAR_ONE = 10**9  # within its reciprocal of 1, the digits of the difference are the ones that matter


def rounded(x: Rational, up: bool, bits: int = SHOWN_BITS) -> str:
    rules = reals.context(bits, up)
    digits = reals.rounded(x, bits, up).normalize(rules)
    return f"{digits:f}" if -7 < digits.adjusted() < rules.prec else f"{digits:e}".replace("+", "")


def bound(value: str | int, up: bool) -> str:
    """A number of the certificate, or a shorter one on its safe side. Counts of steps stay exact."""
    if isinstance(value, int) or len(value) <= LONGEST:
        return str(value)
    x = number(value, "a number")
    if x > 1 and (x - 1) * NEAR_ONE < 1:
        return f"1 + {rounded(x - 1, up)}"
    if x < 1 and (1 - x) * NEAR_ONE < 1:
        return f"1 - {rounded(1 - x, not up)}"
    return rounded(x, up)


def exactly(value: str) -> str:
    return f"exactly {value}" if len(value) <= 2 * LONGEST else f"from {bound(value, False)} to {bound(value, True)}"


def about(value: str | int) -> str:
    """A number that has no safe side."""
    text = bound(value, up=False)
    return text if text == str(value) else f"about {text}"


def time(x: Rational) -> str:
    """A sum of durations."""
    text = str(x) if x.denominator == 1 else rounded(x, up=False)
    return text if x.denominator == 1 or text == rounded(x, up=True) else f"about {text}"


def factor(value: str, up: bool) -> str:
    text = bound(value, up)
    return f"({text})" if " " in text else text


def power(base: str, up: bool, exponent: str = "t") -> str:
    text = bound(base, up)
    return f"{text}^{exponent}" if text.replace(".", "").isdigit() else f"({text})^{exponent}"


def mode(name: str) -> str:
    """A name that could pass for part of the sentence is quoted."""
    return name if name.replace("_", "").isalnum() else repr(name)


def times(value: Any, up: bool) -> str:
    """One time, or one for each mode."""
    if type(value) is not dict:
        return bound(value, up)
    return ", ".join(f"{mode(name)} = {bound(value[name], up)}" for name in value)


def cycle(names: list[str]) -> str:
    return listed([mode(name) for name in (*names, names[0])], " -> ")


def listed(parts: Sequence[str], separator: str = ", ") -> str:
    return separator.join(parts if len(parts) <= MOST_LISTED else [*parts[:MOST_LISTED], "..."])


def joined(parts: Sequence[str]) -> str:
    return f"{', '.join(parts[:-1])} and {parts[-1]}" if len(parts) > 1 else "".join(parts)


def counted(count: int, one: str, many: str) -> str:
    return f"{count} {one if count == 1 else many}"
