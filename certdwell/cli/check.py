"""`certdwell check`."""

from collections.abc import Sequence
from pathlib import Path
from typing import Any

import click

from .. import checker
from ..commands import check as checking
from ..errors import InputError, printable
from . import shared
from .terminal import BAD_INPUT, DISPROVED, PROVED, say, say_json


@click.command(short_help="Replay certificates and say what they prove.")
@click.argument("certificates", metavar="CERT...", nargs=-1, required=True)
@click.option(
    "--problem",
    multiple=True,
    metavar="PROBLEM",
    help="Also check that they are about this system. Repeat it for one file per mode.",
)
@shared.reading
@shared.as_json
def check(certificates: Sequence[str], problem: Sequence[str], as_json: bool, **reading: Any) -> int:
    """Replay certificates with the independent checker. A folder stands for the *.cert.json in it.

    \b
    Example:
      certdwell check certificates/example1-ring.cert.json --problem examples/example1-ring.json
    """
    if not problem and any(value is not None for value in reading.values()):
        raise click.UsageError("the options for reading a problem need --problem")
    system = shared.read_system(problem, reading) if problem else None
    paths = [path for name in certificates for path in sorted(map(str, Path(name).glob("*.cert.json"))) or [name]]
    alone, rows, status = paths == list(certificates[:1]), [], PROVED
    for path in paths:
        try:
            found = checking.check(Path(path) if path != "-" else path, system)
            status = max(status, PROVED if found else DISPROVED)
        except InputError as error:
            found, status = checking.Verification(valid=False, reason=str(error)), BAD_INPUT
            if alone:
                raise InputError(checker.failure(str(error))) from None
        rows.append({"file": path, "valid": found.valid, "reason": found.reason})
        if not as_json:
            say(found if alone or not found else f"ok: {printable(path)}: {found.statements[1]}")
    failed = sum(not row["valid"] for row in rows)
    if as_json:
        say_json({**(found.to_json() if alone else {}), "valid": not failed, "certificates": rows})
    elif not alone:
        say(
            checker.failure(f"{failed} of {len(rows)} certificates")
            if failed
            else f"VERIFIED: all {len(rows)} certificates"
        )
    return status
