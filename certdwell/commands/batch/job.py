"""Handing the problems of a batch to workers, and keeping what comes back."""

import os
from collections import deque
from collections.abc import Iterator, Mapping
from concurrent.futures import FIRST_COMPLETED, BrokenExecutor, Future, wait
from pathlib import Path
from typing import Any

from ...errors import InputError, printable, suggestion
from ...readers import Reading, options
from ...results.files import PathLike, refuse_overwrite
from .answer import Batch
from .executors import open_executor, read_workers
from .questions import check_options, read_command, require_all_taken
from .rows import EXIT_STATUSES, Row, bare_row
from .store import SUMMARY, Store
from .tasks import Task, read_tasks
from .worker import Finished, solve


class Job:
    def __init__(
        self,
        problems: Any,
        folder: PathLike,
        command: str | None,
        searching: Mapping[str, Any],
        reading: Mapping[str, Any],
        allowance: int = 1,
    ) -> None:
        searching = {key: value for key, value in searching.items() if value is not None and value is not False}
        check_options(searching)
        reading = _checked_reading(reading)
        self.allowance = options.read_allowance(allowance)
        self.tasks = read_tasks(problems, None if command is None else read_command(command), searching, reading)
        require_all_taken(searching, [task.question for task in self.tasks if task.question])
        self.store = Store(folder)
        is_file = isinstance(problems, str | os.PathLike) and os.path.isfile(problems)
        if is_file and Path(problems).resolve().parent == Path(folder).resolve():
            for path in (Path(folder, SUMMARY), *map(self.store.certificate, self.tasks)):
                refuse_overwrite(path, [problems])
        self.rows: dict[str, Row] = {}
        self.resumed = 0

    def run(self, workers: int | None, scheduler: str | None) -> Iterator[Row]:
        """Yields each row as it is finished. The summary is written however the run ends."""
        count = read_workers(workers, scheduler)
        queue, suspects = deque(self.tasks), deque[Task]()
        try:
            while queue:
                yield from self._drain(queue, suspects, count, scheduler)
                # A worker died and took the pool with it. Each task that was in flight runs alone, to find the cause.
                while suspects:
                    guilty: deque[Task] = deque()
                    yield from self._drain(deque([suspects.popleft()]), guilty, 1, scheduler)
                    for task in guilty:
                        yield self._fail(task, "its process died, perhaps for lack of memory")
        finally:
            self.store.write_summary(self._table())

    def result(self) -> Batch:
        rows = self._table()
        counts = {status: sum(row["status"] == status for row in rows) for status in reversed(EXIT_STATUSES)}
        if all(row["command"] != "longest" for row in rows):
            del counts["no safe stay"]
        summary_file = str(self.store.folder / SUMMARY)
        return Batch(summary_file=summary_file, resumed=self.resumed, counts=counts, problems=tuple(rows))

    def _drain(self, queue: deque[Task], lost: deque[Task], workers: int, scheduler: str | None) -> Iterator[Row]:
        """Works until the queue is empty or the executor breaks."""
        with open_executor(min(workers, len(queue)), scheduler) as (executor, window):
            flying: dict[Future[Finished], Task] = {}
            while flying or (queue and not lost):
                while queue and not lost and len(flying) < window:
                    task = queue.popleft()
                    try:
                        future = executor.submit(solve, task, self.store.earlier(task), self.allowance)
                    except BrokenExecutor:
                        lost.append(task)
                    else:
                        flying[future] = task
                for future in wait(flying, return_when=FIRST_COMPLETED).done:
                    task = flying.pop(future)
                    try:
                        finished = future.result()
                    except BrokenExecutor:
                        lost.append(task)
                    except Exception as error:  # the cluster gave the task up
                        yield self._fail(task, f"{error!r:.300}")
                    else:
                        yield self._finish(task, finished)

    def _fail(self, task: Task, cause: str) -> Row:
        return self._finish(task, Finished(bare_row(task.id, "failed", f"{task.place}: {cause}")))

    def _finish(self, task: Task, finished: Finished) -> Row:
        row = finished.row
        if finished.resumed:
            self.resumed += 1
        else:
            try:
                self.store.save(task, finished.work)
            except (InputError, OSError) as error:
                row = bare_row(task.id, "bad input", printable(error))
        self.rows[task.stem] = row
        return row

    def _table(self) -> list[Row]:
        return [self.rows.get(task.stem) or bare_row(task.id, "not run", "") for task in self.tasks]


def _checked_reading(reading: Mapping[str, Any]) -> dict[str, Any]:
    for keyword in reading:
        if keyword not in Reading.__annotations__:
            raise TypeError(f"unexpected keyword argument {keyword!r}{suggestion(keyword, Reading.__annotations__)}")
    edges = reading.get("edges")
    if isinstance(edges, str | os.PathLike) and os.path.isfile(edges):
        raise InputError("in a batch, --edges takes a shape or arrows, not a file")
    return {key: value for key, value in reading.items() if value is not None}
