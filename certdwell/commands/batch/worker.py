"""One problem of a batch, wherever it runs. It touches no file, so a cluster needs no shared disk."""

import time
from typing import Any

from ...errors import InputError, at, printable
from ...readers import Hints, from_files, split_variables
from ...results import wording
from ...search.budget import Budget, OutOfTime
from .tasks import Task

Row = dict[str, Any]
COLUMNS = (
    "id",
    "status",
    "dwell_time",
    "lower_bound",
    "optimal",
    "average_dwell_time",
    "cycle_ratio",
    "rate",
    "overshoot",
    "dwell_times",
    "seconds",
    "certificate",
    "message",
)
CEILING = 600.0  # seconds for one problem when no time limit is given
SEARCH_SETTINGS = ("method", "precision", "time_limit", "rate", "mode_dependent")


def failure(task: Task, status: str, message: str) -> Row:
    return {**dict.fromkeys(COLUMNS), "id": task.id, "status": status, "message": printable(message)}


def solve(task: Task, settings: dict[str, Any]) -> tuple[Row, str | None]:
    """The summary's row and the checked certificate. No problem makes this raise."""
    from ..certify import certify  # the process that hands out the tasks never needs it

    start, reading = time.perf_counter(), {key: value for key, value in settings.items() if key not in SEARCH_SETTINGS}
    try:
        if task.data is None:
            raise InputError(task.place)
        hints = Hints(
            split_variables(reading.pop("variables", None)),
            reading.pop("mode_axis", None),
            reading.pop("encoding", None),
            json_line=task.is_line,
        )
        system = from_files([(task.place, task.data)], hints, **reading)
        with at(task.place), Budget(None if "time_limit" in settings else CEILING).enforced():
            result = certify(system, **{key: settings[key] for key in SEARCH_SETTINGS if key in settings})
    except InputError as error:
        return failure(task, "bad input", str(error)), None
    except OutOfTime:
        return failure(task, "undecided", "stopped at the time limit"), None
    except Exception as error:
        return failure(task, "failed", f"{task.place}: this is a bug in certdwell: {error!r:.300}"), None
    values = result.to_json()
    status = "proved" if result.dwell_time is not None else "no dwell time" if result.unstable_mode else "undecided"
    return {
        **failure(task, status, wording.headline(result) if result.unstable_mode else "; ".join(result.notes)),
        **{key: values[key] for key in ("dwell_time", "lower_bound", "optimal", "average_dwell_time")},
        **(values["decay"] or {}),
        "cycle_ratio": result.cycle_ratio and wording.short(result.cycle_ratio.upper, up=True),
        "dwell_times": result.dwell_times and wording.by_mode(result.dwell_times),
        "seconds": f"{time.perf_counter() - start:.3f}",
        "certificate": result.certificate and f"{task.stem}.cert.json",
    }, result.certificate
