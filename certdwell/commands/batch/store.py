"""The output folder of a batch: certificates, a record of each finished problem, and the summary."""

import csv
import io
import json
from collections.abc import Iterable
from contextlib import suppress
from pathlib import Path

from ... import __version__
from ...errors import InputError, printable
from ...results.files import PathLike, write_atomically
from .rows import COLUMNS, Row
from .tasks import Task, digest
from .worker import Work

SUMMARY = "summary.csv"


class Store:
    def __init__(self, folder: PathLike) -> None:
        self.folder, self.records = Path(folder), Path(folder, ".records")
        try:
            self.records.mkdir(parents=True, exist_ok=True)
            for leftover in (*self.folder.glob(".*.partial"), *self.records.glob(".*.partial")):
                leftover.unlink()
        except OSError as error:
            raise InputError(f"{printable(folder)}: cannot be used as the output folder: {error.strerror}") from None

    def certificate(self, task: Task) -> Path:
        return self.folder / task.certificate_name

    def _seal(self, task: Task, work: Work) -> str:
        """Changes with the problem, the options, the version and the work. It tells what is stale, not what is true."""
        return digest(json.dumps([task.fingerprint, task.id, __version__, *work]).encode())

    def earlier(self, task: Task) -> Work | None:
        """What an earlier run left for this very task. The worker replays its certificate."""
        with suppress(OSError, ValueError, KeyError, TypeError, RecursionError):
            record = json.loads((self.records / task.stem).read_bytes())
            certificate = self.certificate(task).read_bytes().decode() if record["certified"] else None
            work = Work(certificate, str(record["notes"]), str(record["seconds"]))
            if record["seal"] == self._seal(task, work):
                return work
        return None

    def save(self, task: Task, work: Work | None) -> None:
        """The certificate goes first, so that a kill between the two writes only costs the work again."""
        path, record = self.certificate(task), self.records / task.stem
        if work is not None and work.certificate is not None:
            write_atomically(path, work.certificate, follow=False)
        elif record.exists():  # what an earlier version of the problem left must not pass for this one's
            path.unlink(missing_ok=True)
        if work is None:
            record.unlink(missing_ok=True)
            return
        content = {
            "seal": self._seal(task, work),
            "certified": work.certificate is not None,
            "notes": work.notes,
            "seconds": work.seconds,
        }
        write_atomically(record, json.dumps(content), follow=False)

    def write_summary(self, rows: Iterable[Row]) -> Path:
        table = io.StringIO()
        csv.writer(table).writerows([COLUMNS, *([_cell(row[column]) for column in COLUMNS] for row in rows)])
        write_atomically(self.folder / SUMMARY, table.getvalue(), follow=False)
        return self.folder / SUMMARY


def _cell(value: object) -> str:
    """A spreadsheet takes text that starts with = + - or @ for a formula, also after a semicolon in some locales."""
    if value is None:
        return ""
    text = str(value).lower() if isinstance(value, bool) else str(value)
    return ";".join("'" + part if part.lstrip(' "')[:1] in tuple("=+-@＝＋－＠") else part for part in text.split(";"))
