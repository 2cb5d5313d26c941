"""How much a search may still do: a count of work, or a deadline."""

import signal
import threading
import time
import traceback
from collections.abc import Iterator
from contextlib import contextmanager
from types import FrameType

# Work is counted from the sizes of the operations, never from a clock, so the same input gets the same search.
# One unit is about a second on the machine in docs/benchmarks.md.
DEFAULT_WORK = 30.0


class OutOfTime(BaseException):
    """Not an Exception, so that no library's handler swallows it."""


class Budget:
    def __init__(self, time_limit: float | None = None) -> None:
        self.deadline = None if time_limit is None else time.monotonic() + time_limit
        self.spent = 0.0
        self.reserve = 0.0  # for checking the certificate at the end
        self._held_back = 0.0
        self._armed = self._shielded = False

    def left(self) -> float:
        return self._left_in_all() - self._held_back

    def _left_in_all(self) -> float:
        if self.deadline is None:
            return DEFAULT_WORK - self.spent - self.reserve
        return self.deadline - time.monotonic() - 1.5 * self.reserve

    def seconds(self) -> float:
        """The time that a solver may take."""
        return float("inf") if self.deadline is None else max(self._left_in_all(), 1e-3)

    def spend(self, work: float) -> None:
        self.spent += work
        if self.deadline is not None and self._left_in_all() <= 0:
            raise OutOfTime

    @contextmanager
    def share(self, share: float) -> Iterator[None]:
        """Inside, only this share of what is left seems to be."""
        before, self._held_back = self._held_back, self._held_back + max(self.left(), 0.0) * (1 - share)
        try:
            yield
        finally:
            self._held_back = before

    def renew(self) -> None:
        """A second task gets a default budget of its own. A deadline stays as it is."""
        self.spent = 0.0

    def set_reserve(self, work: float) -> None:
        self.reserve = work
        if self._armed:
            signal.setitimer(signal.ITIMER_REAL, min(self.seconds(), 1e8))

    @contextmanager
    def shielded(self) -> Iterator[None]:
        """For short steps that turn work already done into claims."""
        self._shielded = True
        try:
            yield
        finally:
            self._shielded = False

    @contextmanager
    def enforced(self) -> Iterator[None]:
        """Where an alarm signal is free to use, stop even long library calls at the deadline."""
        if (
            self.deadline is None
            or not hasattr(signal, "setitimer")
            or signal.getsignal(signal.SIGALRM) != signal.SIG_DFL
            or threading.current_thread() is not threading.main_thread()
        ):
            yield
            return

        def stop(_: int, frame: FrameType | None) -> None:
            importing = any(
                outer.f_code.co_filename.startswith("<frozen importlib") for outer, _ in traceback.walk_stack(frame)
            )
            later = self._shielded or importing  # a module that is half imported would stay broken
            signal.setitimer(signal.ITIMER_REAL, 0.01 if later else 5)  # a finaliser could swallow the exception
            if not later:
                raise OutOfTime

        signal.signal(signal.SIGALRM, stop)
        try:
            self._armed = True
            self.set_reserve(self.reserve)
            yield
        finally:
            self._armed = False
            try:
                signal.setitimer(signal.ITIMER_REAL, 0)
            finally:
                signal.signal(signal.SIGALRM, signal.SIG_DFL)
