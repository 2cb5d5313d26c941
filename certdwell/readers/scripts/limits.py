"""The limits on a script's size and work. Work is counted in steps, so a script is read alike on every machine."""

import math
from collections.abc import Collection, Iterable, Iterator
from contextlib import contextmanager

from ...errors import InputError
from ...model.matrices import MAX_ENTRIES
from .unknown import NotWorkedOut

MAX_BYTES = 4 << 20
MAX_SYMBOLS = 100_000  # a matrix of plain numbers counts as one
MAX_NESTING = 50
MAX_CALL_DEPTH = 16
MAX_AXES = 8

MAX_STEPS = 1_000_000  # a step is about one operation on short rationals
SIDE_LOOP_STEPS = 100_000  # for one loop that is not known to lead to the modes
ALL_SIDE_LOOP_STEPS = 300_000
MAX_BOOKKEEPING = 1_000_000  # for following what skipped statements may change, which cannot itself be skipped
STATEMENT_STEPS = 20
COPIES_PER_STEP = 32

PAST_STEPS = f"working it out is past the limit of {MAX_STEPS} steps"
PAST_SIDE_STEPS = (
    f"the loop is past the limit of {SIDE_LOOP_STEPS} steps; one that leads to the --variables may take {MAX_STEPS}"
)


class Meter:
    """The steps that are left. Side loops, such as simulations, draw on a small store of their own."""

    def __init__(self) -> None:
        self.left = MAX_STEPS
        self.complaint = PAST_STEPS
        self._side_left = ALL_SIDE_LOOP_STEPS
        self._bookkeeping_left = MAX_BOOKKEEPING
        self._in_loop = False

    def expect(self, steps: int) -> None:
        """Refuses work that cannot be finished, before any of it is done."""
        if steps > self.left:
            raise NotWorkedOut(self.complaint)

    def spend(self, steps: int) -> None:
        self.left -= steps
        if self.left < 0:
            raise NotWorkedOut(self.complaint)

    def allocate(self, shape: Collection[int]) -> None:
        """Pays for an array of this shape, before it is made."""
        size = math.prod(max(length, 1) for length in shape)
        if size > MAX_ENTRIES or len(shape) > MAX_AXES:
            raise NotWorkedOut(f"an array is past the limit of {MAX_ENTRIES} entries or {MAX_AXES} axes")
        self.expect(size // COPIES_PER_STEP)
        self.spend(1 + size // COPIES_PER_STEP)

    def keep_books(self, steps: int, line: int) -> None:
        self._bookkeeping_left -= steps
        if self._bookkeeping_left < 0:
            raise InputError(f"line {line}: following the script is past the limit of {MAX_BOOKKEEPING} steps")

    @contextmanager
    def loop(self, needed: bool) -> Iterator[None]:
        """The outermost loop settles the allowance of all that runs inside it."""
        if self._in_loop:
            yield
            return
        main = self.left
        allowance = min(SIDE_LOOP_STEPS, self._side_left)
        self._in_loop = True
        if not needed:
            self.left, self.complaint = allowance, PAST_SIDE_STEPS
        try:
            yield
        finally:
            self._in_loop = False
            if not needed:
                self._side_left -= allowance - max(self.left, 0)
                self.left, self.complaint = main, PAST_STEPS


def needed_names(wanted: Iterable[str], flows: Iterable[tuple[Collection[str], Collection[str]]]) -> set[str]:
    """The names that may lead to the wanted ones, given what each statement writes and reads.

    This only shares out the steps. No value depends on it.
    """
    feeds: dict[str, list[Collection[str]]] = {}
    for writes, reads in flows:
        for name in writes:
            feeds.setdefault(name, []).append(reads)
    needed: set[str] = set()
    waiting = list(wanted)
    while waiting:
        name = waiting.pop()
        needed.add(name)
        for reads in feeds.pop(name, ()):
            waiting += reads
    return needed
