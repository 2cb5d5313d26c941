"""Many problems: a certificate for each and one summary, resumable after any kill."""

import os
from collections import deque
from collections.abc import Iterator
from concurrent.futures import FIRST_COMPLETED, BrokenExecutor, Future, wait
from pathlib import Path
from typing import Any

from ...errors import InputError, printable
from ...readers import options
from ...results.files import refuse_overwrite
from .executors import cores, open_executor
from .store import SUMMARY, Store
from .tasks import Task, read_tasks
from .worker import Row, failure, solve

STATUSES = ("proved", "no dwell time", "undecided", "bad input", "failed")


class Batch:
    def __init__(self, source: str, folder: str, settings: dict[str, Any]) -> None:
        options.read_precision(settings.get("precision", options.DEFAULT_PRECISION))
        options.read_time_limit(settings.get("time_limit"))
        options.read_rate(settings.get("rate"))
        if os.path.isfile(settings.get("edges", "")):
            raise InputError("in a batch, --edges takes a shape or arrows, not a file")
        self.settings, self.tasks = settings, read_tasks(source, settings)
        self.store = Store(folder)
        if os.path.isfile(source) and Path(source).resolve().parent == Path(folder).resolve():
            for path in (Path(folder, SUMMARY), *map(self.store.certificate, self.tasks)):
                refuse_overwrite(path, [source])
        self.rows = {task.stem: row for task in self.tasks if (row := self.store.finished(task))}
        self.waiting = [task for task in self.tasks if task.stem not in self.rows]

    def run(self, workers: int | None, scheduler: str | None) -> Iterator[Row]:
        """Yields each row as it is finished. The summary is written however the run ends."""
        queue, suspects = deque(self.waiting), deque[Task]()
        try:
            while queue:
                yield from self._drain(queue, suspects, workers or cores(), scheduler)
                # A worker died and took the pool with it. Each task that was in flight runs alone, to find the cause.
                while suspects:
                    guilty: deque[Task] = deque()
                    yield from self._drain(deque([suspects.popleft()]), guilty, 1, scheduler)
                    for task in guilty:
                        yield self._finish(
                            task,
                            failure(task, "failed", f"{task.place}: its process died, perhaps for lack of memory"),
                            None,
                        )
        finally:
            self.store.write_summary(self._table())

    def _drain(self, queue: deque[Task], lost: deque[Task], workers: int, scheduler: str | None) -> Iterator[Row]:
        """Works until the queue is empty or the executor breaks."""
        with open_executor(min(workers, len(queue)), scheduler) as (executor, window):
            flying: dict[Future[tuple[Row, str | None]], Task] = {}
            while flying or (queue and not lost):
                while queue and not lost and len(flying) < window:
                    task = queue.popleft()
                    try:
                        flying[executor.submit(solve, task, self.settings)] = task
                    except BrokenExecutor:
                        lost.append(task)
                for future in wait(flying, return_when=FIRST_COMPLETED).done:
                    task = flying.pop(future)
                    try:
                        outcome = future.result()
                    except BrokenExecutor:
                        lost.append(task)
                        continue
                    except Exception as error:  # the cluster gave the task up
                        outcome = failure(task, "failed", f"{task.place}: {error!r:.300}"), None
                    yield self._finish(task, *outcome)

    def _finish(self, task: Task, row: Row, certificate: str | None) -> Row:
        try:
            self.store.save(task, row, certificate)
        except (InputError, OSError) as error:
            row = failure(task, "bad input", printable(error))
        self.rows[task.stem] = row
        return row

    def _table(self) -> list[Row]:
        return [self.rows.get(task.stem) or failure(task, "not run", "") for task in self.tasks]

    def summary(self) -> dict[str, Any]:
        rows = self._table()
        return {
            "summary_file": str(self.store.folder / SUMMARY),
            "resumed": len(self.tasks) - len(self.waiting),
            "counts": {status: sum(row["status"] == status for row in rows) for status in STATUSES},
            "problems": rows,
        }
