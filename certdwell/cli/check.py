"""`certdwell check`."""

from collections.abc import Sequence
from pathlib import Path
from typing import Any

import click

from .. import checker
from ..commands.check import Verification
from ..commands.check import check as replay
from ..errors import InputError, printable
from ..model.system import SwitchedSystem
from . import shared
from .terminal import BAD_INPUT, DISPROVED, PROVED, UNDECIDED, checking_line, say, say_json

WORST_FIRST = (BAD_INPUT, DISPROVED, UNDECIDED, PROVED)


@click.command(short_help="Replay certificates and say what they prove.")
@click.argument("certificates", metavar="CERT...", nargs=-1, required=True)
@click.option(
    "--problem",
    multiple=True,
    metavar="PROBLEM",
    help="Also check that they are about this system. Repeat it for one file per mode.",
)
@shared.allowance
@shared.reading
@shared.as_json
def check(certificates: Sequence[str], problem: Sequence[str], allowance: int, as_json: bool, **reading: Any) -> int:
    """Replay certificates with the independent checker. A folder stands for the *.cert.json in it.

    \b
    Example:
      certdwell check certificates/example1-ring.cert.json --problem examples/example1-ring.json
    """
    if not problem and any(value is not None for value in reading.values()):
        raise click.UsageError("the options for reading a problem need --problem")
    system = shared.read_system(problem, reading) if problem else None
    paths = [path for name in certificates for path in sorted(map(str, Path(name).glob("*.cert.json"))) or [name]]
    if paths == list(certificates[:1]):
        return _check_one(paths[0], system, allowance, as_json)
    return _check_many(paths, system, allowance, as_json)


def _check_one(path: str, system: SwitchedSystem | None, allowance: int, as_json: bool) -> int:
    try:
        found = _replayed(path, system, allowance)
    except InputError as error:
        raise InputError(checker.failure(str(error))) from None
    if as_json:
        say_json({**found.to_json(), "certificates": [_row(path, found)]})
    else:
        say(found)
    return found.exit_status


def _check_many(paths: Sequence[str], system: SwitchedSystem | None, allowance: int, as_json: bool) -> int:
    rows, statuses = [], []
    for path in paths:
        try:
            found = _replayed(path, system, allowance)
            statuses.append(found.exit_status)
        except InputError as error:
            found = Verification(valid=False, reason=str(error))
            statuses.append(BAD_INPUT)
        rows.append(_row(path, found))
        if not as_json:
            say(f"ok: {printable(path)}: {found.statements[1]}" if found else found)
    status = min(statuses, key=WORST_FIRST.index)
    if as_json:
        say_json({"valid": status == PROVED, "certificates": rows})
    elif status == PROVED:
        say(f"VERIFIED: all {len(rows)} certificates")
    elif status == UNDECIDED:
        say(checker.failure(f"{statuses.count(UNDECIDED)} of {len(rows)} certificates", "UNDECIDED"))
    else:
        say(checker.failure(f"{statuses.count(BAD_INPUT) + statuses.count(DISPROVED)} of {len(rows)} certificates"))
    return status


def _replayed(path: str, system: SwitchedSystem | None, allowance: int) -> Verification:
    with checking_line() as progress:
        return replay(path if path == "-" else Path(path), system, allowance=allowance, progress=progress)


def _row(path: str, found: Verification) -> dict[str, Any]:
    return {"file": path, "valid": found.valid, "undecided": found.undecided, "reason": found.reason}
