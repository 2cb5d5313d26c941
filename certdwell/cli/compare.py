"""`certdwell compare`."""

from collections.abc import Sequence
from typing import Any

import click

from . import shared
from .terminal import DISPROVED, PROVED, UNDECIDED, say, say_json, status_line


@click.command(short_help="Run every method, side by side.")
@shared.problem
@shared.precision
@shared.time_limit
@shared.rate
@shared.reading
@shared.as_json
def compare(
    problem: Sequence[str], precision: int, time_limit: float | None, rate: str | None, as_json: bool, **reading: Any
) -> int:
    """Show each method's proved dwell times, the time it takes and the size of its certificate.

    \b
    Example:
      certdwell compare examples/example2.json
    """
    system = shared.read_system(problem, reading)
    from ..commands import compare as comparison

    with status_line("running each method"):
        table = comparison.compare(system, precision=precision, time_limit=time_limit, rate=rate)
    say_json(table.to_json()) if as_json else say(table)
    proved = any(row.dwell_time is not None for row in table.methods)
    return PROVED if proved else DISPROVED if table.unstable_mode else UNDECIDED
