"""Local processes or a Dask cluster, both behind the standard executor interface."""

import multiprocessing
import os
import signal
import threading
from collections.abc import Iterator
from concurrent.futures import Executor, ProcessPoolExecutor
from contextlib import contextmanager

from ...errors import InputError, missing_extra, printable, quoted

CLUSTER_WINDOW = 1024


def cores() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


def _follow_parent() -> None:
    """A worker leaves Ctrl-C to its parent, and ends if the parent is killed."""

    def wait() -> None:
        if (parent := multiprocessing.parent_process()) is not None:
            parent.join()
            os._exit(1)

    signal.signal(signal.SIGINT, signal.SIG_IGN)
    threading.Thread(target=wait, daemon=True).start()


@contextmanager
def open_executor(workers: int, scheduler: str | None) -> Iterator[tuple[Executor, int]]:
    """An executor, and how many tasks to keep in flight on it."""
    if scheduler is None:
        before = set(multiprocessing.active_children())
        pool = ProcessPoolExecutor(workers, multiprocessing.get_context("spawn"), _follow_parent)
        try:
            yield pool, 2 * workers
        finally:
            for process in set(multiprocessing.active_children()) - before:  # do not wait for searches under way
                process.terminate()
            pool.shutdown(cancel_futures=True)
        return
    try:
        from distributed import Client
    except ImportError:
        raise missing_extra("--scheduler", "distributed", "cluster") from None
    try:
        client = Client(scheduler, timeout=10, set_as_default=False)  # type: ignore[no-untyped-call, unused-ignore]
    except (OSError, ValueError) as error:
        raise InputError(f"no Dask scheduler answers at {quoted(scheduler, 100)}: {printable(error)}") from None
    with client:
        yield client.get_executor(pure=False), CLUSTER_WINDOW  # type: ignore[no-untyped-call, unused-ignore]
