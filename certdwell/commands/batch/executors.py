"""Local processes or a Dask cluster, both behind the standard executor interface."""

import multiprocessing
import os
import signal
import sys
import threading
from collections.abc import Callable, Iterator
from concurrent.futures import Executor, Future, ProcessPoolExecutor
from contextlib import contextmanager
from types import ModuleType
from typing import Any

from ...errors import InputError, missing_extra, printable, quoted
from ...numerics.threads import use_one_thread

CLUSTER_WINDOW = 1024
MAX_WORKERS = 512


class _Pool(ProcessPoolExecutor):
    """Its workers do not run the caller's script again, so that needs no `if __name__ == "__main__"`."""

    def submit(self, fn: Callable[..., Any], /, *args: Any, **kwargs: Any) -> Future[Any]:
        # Workers are started here, and each is told to import whatever is the main module at that moment.
        script = sys.modules["__main__"]
        sys.modules["__main__"] = ModuleType("__main__")
        try:
            return super().submit(fn, *args, **kwargs)
        finally:
            sys.modules["__main__"] = script


def read_workers(workers: Any, scheduler: str | None) -> int:
    if workers is None:
        return cores()
    if scheduler is not None:
        raise InputError("--workers counts local processes, so it does not go with --scheduler")
    if isinstance(workers, bool) or not hasattr(workers, "__index__") or not 1 <= workers <= MAX_WORKERS:
        raise InputError(f"the workers must number from 1 to {MAX_WORKERS}, not {quoted(workers)}")
    return int(workers)


def cores() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


def _follow_parent() -> None:
    """A worker leaves Ctrl-C to its parent, and ends if the parent is killed."""

    def wait() -> None:
        if (parent := multiprocessing.parent_process()) is not None:
            parent.join()
            os._exit(1)

    use_one_thread()
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    threading.Thread(target=wait, daemon=True).start()


@contextmanager
def open_executor(workers: int, scheduler: str | None) -> Iterator[tuple[Executor, int]]:
    """An executor, and how many tasks to keep in flight on it."""
    if scheduler is None:
        before = set(multiprocessing.active_children())
        pool = _Pool(workers, multiprocessing.get_context("spawn"), _follow_parent)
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
