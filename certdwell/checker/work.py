"""The allowance of work. Every costly step is paid for before it is taken, so a check ends in bounded time.

Nothing here can make a claim pass: a check that runs out is undecided. A unit is about one multiplication of short
integers in Python's inner loops. The count depends on the file alone, never on the clock or on earlier checks.
"""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar

UNITS_PER_BYTE = 1200
LEAST_BYTES = 100_000  # a smaller file is allowed as much as one of this size
UNITS_PER_REPORT = 2_000_000

Progress = Callable[[str, int, int], object]  # takes the stage, the units spent and the units allowed


class Exhausted(Exception):
    """The check needs more work than is allowed. The certificate is neither accepted nor rejected."""


class Meter:
    def __init__(self, size: int, allowance: int, progress: Progress | None) -> None:
        self.allowance, self.progress = allowance, progress
        self.allowed = allowance * UNITS_PER_BYTE * max(size, LEAST_BYTES)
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
