"""The allowance of work. Every costly step is paid for before it is taken, so a check ends in bounded time.

Nothing here can make a claim pass: a check that runs out is undecided. A unit is about half a multiplication of short
integers in Python's inner loops. The count depends on the file alone, never on the clock or on earlier checks.
"""

from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from fractions import Fraction
from math import isqrt

BASE_UNITS = 70_000_000  # for any file of up to BASE_BYTES
BASE_BYTES = 100_000
UNITS_PER_BYTE = 2500  # for each byte beyond
UNITS_PER_REPORT = 1_000_000

Progress = Callable[[str, int, int], object]  # takes the stage, the units spent and the units allowed


class Exhausted(Exception):
    """The check needs more work than is allowed. The certificate is neither accepted nor rejected."""


class Meter:
    def __init__(self, size: int, allowance: int, progress: Progress | None) -> None:
        self.allowance, self.progress = allowance, progress
        self.allowed = allowance * (BASE_UNITS + UNITS_PER_BYTE * max(0, size - BASE_BYTES))
        self.stage = "reading"
        self.spent = 0
        self.next_stop = min(UNITS_PER_REPORT, self.allowed)

    def stop(self) -> None:
        if self.spent > self.allowed:
            raise Exhausted(
                f"{self.stage} needs more work than is allowed for a file of this size; "
                f"raise the allowance, as with --allowance {10 * self.allowance}"
            )
        self.next_stop = min(self.spent + UNITS_PER_REPORT, self.allowed)
        if self.progress is not None:
            self.progress(self.stage, self.spent, self.allowed)


# Each thread sees only the meter of its own check. Outside a check, work is not counted.
METER: ContextVar[Meter | None] = ContextVar("meter", default=None)


@contextmanager
def metered(meter: Meter) -> Iterator[Meter]:
    token = METER.set(meter)
    try:
        yield meter
    finally:
        METER.reset(token)


def spend(units: int) -> None:
    meter = METER.get()
    if meter is not None:
        meter.spent += units
        if meter.spent > meter.next_stop:
            meter.stop()


# The costs below follow Python's integers, whose digits have 30 bits.


def multiplication(bits: int) -> int:
    """The cost of multiplying two integers of this size and adding the product to a sum."""
    digits = bits // 30 + 1
    return 2 + digits * (digits if digits < 50 else 7 * isqrt(digits)) // 32


def division(bits: int, divisor_bits: int) -> int:
    return 10 + bits // 200 + max(0, bits - divisor_bits) * divisor_bits // 40_000


def fraction(bits: int) -> int:
    """The cost of one operation on rationals of this size, which is mostly that of a greatest common divisor."""
    return 40 + bits // 10 + bits * bits // 20_000


def size(x: Fraction | int) -> int:
    above, below = x.as_integer_ratio()
    return max(above.bit_length(), below.bit_length())


def spend_on(operations: int, *numbers: Fraction | int) -> None:
    """Pay for operations on rationals as long as the longest of these."""
    spend(operations * fraction(max(map(size, numbers), default=0)))


def added(x: Fraction | int, y: Fraction | int) -> Fraction | int:
    """A sum of many rationals can be far longer than any of them, so each addition is paid for by itself."""
    first, second = size(x), size(y)
    spend(50 + (first + second) // 10 + first * second // 20_000)
    return x + y


def quotient(x: Fraction | int, y: Fraction | int) -> Fraction:
    """Even a reciprocal takes a greatest common divisor, and one long number may be used in many quotients."""
    spend_on(1, x, y)
    return Fraction(x, y)


def total(terms: Iterable[Fraction | int]) -> Fraction | int:
    result: Fraction | int = 0
    for term in terms:
        result = added(result, term)
    return result


def key(x: Fraction | int) -> str:
    """Stands for a number in a dictionary. A file could make all hashes of numbers collide, but not those of text."""
    return f"{x.numerator:x}/{x.denominator:x}"
