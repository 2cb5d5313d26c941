"""The output folder of a batch: certificates, a record of each finished problem, and the summary."""

import csv
import io
import json
from collections.abc import Iterable
from contextlib import suppress
from pathlib import Path

from ... import __version__
from ...errors import InputError, printable
from ...results.files import write_atomically
from .tasks import Task, digest
from .worker import COLUMNS, Row

SUMMARY = "summary.csv"


class Store:
    def __init__(self, folder: str) -> None:
        self.folder, self.records = Path(folder), Path(folder, ".records")
        try:
            self.records.mkdir(parents=True, exist_ok=True)
            for leftover in (*self.folder.glob(".*.partial"), *self.records.glob(".*.partial")):
                leftover.unlink()
        except OSError as error:
            raise InputError(f"{printable(folder)}: cannot be used as the output folder: {error.strerror}") from None

    def certificate(self, task: Task) -> Path:
        return self.folder / f"{task.stem}.cert.json"

    def _seal(self, task: Task, row: Row, certificate: bytes) -> str:
        """Changes with the problem, the options, the version, the row or the certificate."""
        return digest(json.dumps([task.fingerprint, task.id, __version__, row]).encode() + certificate)

    def finished(self, task: Task) -> Row | None:
        with suppress(OSError, ValueError, KeyError, TypeError, RecursionError):
            record = json.loads((self.records / task.stem).read_bytes())
            row: Row = record["row"]
            if record["seal"] == self._seal(
                task, row, self.certificate(task).read_bytes() if row["certificate"] else b""
            ):
                return row
        return None

    def save(self, task: Task, row: Row, certificate: str | None) -> None:
        """The certificate goes first, so that a kill between the two writes only costs the work again."""
        path, record = self.certificate(task), self.records / task.stem
        if certificate is not None:
            write_atomically(path, certificate, follow=False)
        elif record.exists():  # what an earlier version of the problem left must not pass for this one's
            path.unlink(missing_ok=True)
        if row["status"] in ("bad input", "failed"):
            record.unlink(missing_ok=True)
        else:
            seal = self._seal(task, row, (certificate or "").encode())
            write_atomically(record, json.dumps({"seal": seal, "row": row}), follow=False)

    def write_summary(self, rows: Iterable[Row]) -> Path:
        table = io.StringIO()
        csv.writer(table).writerows([COLUMNS, *([_cell(row[column]) for column in COLUMNS] for row in rows)])
        write_atomically(self.folder / SUMMARY, table.getvalue(), follow=False)
        return self.folder / SUMMARY


def _cell(value: object) -> str:
    """A spreadsheet takes text that starts with = + - or @ for a formula, also after a semicolon in some locales."""
    text = "" if value is None else str(value).lower() if isinstance(value, bool) else str(value)
    return ";".join("'" + part if part.lstrip(' "')[:1] in tuple("=+-@＝＋－＠") else part for part in text.split(";"))
