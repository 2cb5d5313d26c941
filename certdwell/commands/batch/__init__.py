"""Many problems: a certificate for each and one summary, resumable after any kill."""

from collections.abc import Callable
from typing import Any, Unpack

from ...readers import Reading
from ...results.files import PathLike
from .answer import Batch
from .job import Job
from .rows import Row

__all__ = ["Batch", "batch"]


def batch(
    problems: Any,
    output: PathLike,
    *,
    command: str | None = None,
    workers: int | None = None,
    scheduler: str | None = None,
    method: str | None = None,
    precision: int | None = None,
    time_limit: float | None = None,
    rate: Any = None,
    mode_dependent: bool = False,
    average: bool = False,
    gap: Any = None,
    dwell_time: Any = None,
    mode: Any = None,
    allowance: int = 1,
    progress: Callable[[Row], None] | None = None,
    **reading: Unpack[Reading],
) -> Batch:
    """Answer one question for each of many problems, in parallel. Run it again to resume.

    Parameters
    ----------
    problems : path, sequence or mapping
        A folder, a JSON Lines file, or problems as `load` takes them, in a list or by their ids.
    output : path
        The folder for the certificates and summary.csv.
    command : {"certify", "rate", "longest"}, optional
        By default the one that a line of the file names, or else "certify".
    workers : int, optional
        Local processes. By default one for each core.
    scheduler : str, optional
        The address of a Dask scheduler, to use in place of local processes.
    method, precision, time_limit, rate, mode_dependent, average, gap, dwell_time, mode
        As for `certify`, `rate` and `longest`. Each applies to the problems whose command takes it.
    allowance : int
        As for `check`, which replays the certificates of an earlier run.
    progress : callable, optional
        Called with each row as it is finished.
    **reading
        The options of `load`.

    Returns
    -------
    Batch
        True only if every problem's status is "proved". A bad problem gets a row that says why, and raises nothing.
    """
    searching = {
        "method": method,
        "precision": precision,
        "time_limit": time_limit,
        "rate": rate,
        "mode_dependent": mode_dependent,
        "average": average,
        "gap": gap,
        "dwell_time": dwell_time,
        "mode": mode,
    }
    job = Job(problems, output, command, searching, reading, allowance)
    for row in job.run(workers, scheduler):
        if progress is not None:
            progress(row)
    return job.result()
