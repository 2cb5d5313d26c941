"""One problem of a batch, wherever it runs. It touches no file, so a cluster needs no shared disk."""

import json
import threading
import time
import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace
from importlib import import_module
from typing import NamedTuple

from ...errors import InputError, InputWarning, at, printable
from ...model.system import SwitchedSystem
from ...readers import Hints, from_files, split_variables
from ...results.encoding import Json
from ...search.budget import Budget, OutOfTime
from ..check import check
from .questions import Question
from .rows import WARNING, Row, bare_row, read_row
from .tasks import Task

CEILING = 600.0  # seconds for one problem when no time limit is given


class Work(NamedTuple):
    """What a search leaves. Only the certificate is evidence."""

    certificate: str | None
    notes: str
    seconds: str


class Finished(NamedTuple):
    row: Row
    work: Work | None = None  # None after an error
    resumed: bool = False


def solve(task: Task, earlier: Work | None = None, allowance: int = 1) -> Finished:
    """Takes over an earlier run's work if the checker accepts it, and searches otherwise. No problem makes it raise."""
    start = time.perf_counter()
    try:
        with _noting_warnings() as cautions:
            system, question = _read(task)
        with at(task.place):
            if earlier is not None and (document := _replayed(earlier, system, allowance)) is not None:
                return Finished(_row(task, question, system, document, earlier, cautions), earlier, resumed=True)
            certificate, remarks = _search(question, system)
            work = Work(certificate, "; ".join(remarks), f"{time.perf_counter() - start:.3f}")
            document = _no_claims(system) if certificate is None else json.loads(certificate)
            return Finished(_row(task, question, system, document, work, cautions), work)
    except InputError as error:
        return Finished(bare_row(task.id, "bad input", str(error)))
    except OutOfTime:
        notes = "stopped at the time limit"
        return Finished(bare_row(task.id, "undecided", notes), Work(None, notes, f"{CEILING:.3f}"))
    except Exception as error:
        return Finished(bare_row(task.id, "failed", f"{task.place}: this is a bug in certdwell: {error!r:.300}"))


@contextmanager
def _noting_warnings() -> Iterator[list[str]]:
    """Collects the readers' warnings. In a thread of a Dask worker that is not safe, so they go to its log."""
    cautions: list[str] = []
    if threading.current_thread() is not threading.main_thread():
        yield cautions
        return
    with warnings.catch_warnings(record=True, action="always", category=InputWarning) as caught:
        yield cautions
    cautions += [WARNING + printable(item.message) for item in caught or () if item.category is InputWarning]


def _read(task: Task) -> tuple[SwitchedSystem, Question]:
    if task.data is None or task.question is None:
        raise InputError(task.place)
    settings = dict(task.reading)
    hints = Hints(
        split_variables(settings.pop("variables", None)),
        settings.pop("mode_axis", None),
        settings.pop("encoding", None),
        json_line=task.is_line,
    )
    system = from_files([(task.place, task.data)], hints, **settings)
    question = task.question
    if question.command == "longest" and "mode" not in question.options:
        with at(task.place):
            question = replace(question, options={**question.options, "mode": _evident_mode(system)})
    return system, question


def _evident_mode(system: SwitchedSystem) -> str:
    """The only mode, or the only one whose stays are not yet settled by a window."""
    candidates = [name for name in system.names if name not in system.stays] or system.names
    if len(candidates) > 1:
        raise InputError('longest needs a mode: give --mode, or "flags": ["--mode", NAME] on the line')
    return candidates[0]


def _search(question: Question, system: SwitchedSystem) -> tuple[str | None, tuple[str, ...]]:
    # The process that hands out the tasks never needs the search, so it is loaded only here.
    run = getattr(import_module(f"...{question.command}", __name__), question.command)
    with Budget(None if "time_limit" in question.options else CEILING).enforced():
        result = run(system, **question.options)
    return result.certificate, result.notes


def _replayed(earlier: Work, system: SwitchedSystem, allowance: int) -> Json | None:
    if earlier.certificate is None:
        return _no_claims(system)
    try:
        return check(earlier.certificate.encode(), system, allowance=allowance).document
    except InputError:
        return None


def _no_claims(system: SwitchedSystem) -> Json:
    return {"problem": system.to_json(), "claims": []}


def _row(
    task: Task, question: Question, system: SwitchedSystem, document: Json, work: Work, cautions: list[str]
) -> Row:
    row = read_row(task.id, question, system, document, work.notes)
    return {
        **row,
        "message": "; ".join(filter(None, [*cautions, row["message"]])),
        "seconds": work.seconds,
        "certificate": None if work.certificate is None else task.certificate_name,
    }
