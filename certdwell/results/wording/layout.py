"""Numbers, lists and columns as text."""

from collections.abc import Mapping, Sequence
from decimal import Decimal
from fractions import Fraction

from ...errors import listed
from ...numerics import decimals
from ..quantities import Time, rounded, within_gap
from ..rules import Rules

MAX_SHOWN = 16  # modes of a cycle, stays of a signal
READABLE_DIGITS = 12


def number(value: Time) -> str:
    return str(value) if isinstance(value, int) else decimals.text(value)


def duration(value: Time) -> str:
    if isinstance(value, int):
        return "1 step" if value == 1 else f"{value} steps"
    return number(value)


def short(value: Decimal | Fraction, up: bool, digits: int = 10) -> str:
    return decimals.text(rounded(Fraction(value), up, digits))


def by_mode(times: Mapping[str, Time]) -> str:
    return ", ".join(f"{name} = {number(time)}" for name, time in times.items())


def loop(modes: Sequence[str]) -> str:
    if len(modes) > MAX_SHOWN:
        return " → ".join([*modes[:MAX_SHOWN], f"… ({len(modes)} in all)"])
    return " → ".join([*modes, modes[0]])


def closure(lower: Time | None, upper: Time | None, gap: Fraction | None) -> str:
    """Words to append to a bracket that is as narrow as was asked."""
    if gap is None or not within_gap(lower, upper, gap):
        return ""
    return f" (closed to {short(100 * gap, up=True)} %)"


def windows(rules: Rules, leave_out: str | None = None) -> str:
    """Such as "fault 1 to 5 steps, hit at least 2 steps"."""
    parts = []
    for mode in rules.windows:
        low, high = rules.window(mode)
        if mode != leave_out:
            parts.append(
                f"{mode} at least {duration(low)}" if high is None else f"{mode} {number(low)} to {duration(high)}"
            )
    return listed(parts)


def seconds(times: Mapping[str, Decimal] | None) -> list[str]:
    """The line that gives a sampled plant's times in seconds."""
    if not times:
        return []
    return ["In seconds: " + ", ".join(f"{key.replace('_', ' ')} {number(time)} s" for key, time in times.items())]


def sides(rows: Sequence[tuple[str, str]]) -> list[str]:
    """The ends of a bracket, each beside its reason."""
    width = max((len(label) for label, _ in rows), default=0)
    return [f"  {label:<{width}}   {reason}" for label, reason in rows]


def table(heads: Sequence[str], rows: Sequence[Sequence[str]]) -> list[str]:
    """Plain columns: the first to the left, the rest to the right."""
    first_width, *widths = (max(map(len, column)) for column in zip(heads, *rows, strict=True))
    lines = []
    for first, *rest in (heads, *rows):
        cells = [first.ljust(first_width), *map(str.rjust, rest, widths)]
        lines.append("  " + "  ".join(cells))
    return lines
