"""Putting off Python's full searches for garbage while a proof is made.

A proof for many modes keeps hundreds of thousands of objects alive, and each full search visits them all in vain.
Young garbage is still collected.
"""

import gc
import threading
from collections.abc import Iterator
from contextlib import contextmanager

RARELY = 1_000_000  # collections of the middle generation to a full one

_lock = threading.Lock()


@contextmanager
def no_full_collections() -> Iterator[None]:
    """The setting is the whole process's, so of several threads only the first changes and restores it."""
    if not _lock.acquire(blocking=False):
        yield
        return
    young, middle, old = gc.get_threshold()
    try:
        gc.set_threshold(young, middle, RARELY)
        yield
    finally:
        gc.set_threshold(young, middle, old)
        _lock.release()
