"""`certdwell compare`."""

from collections.abc import Sequence
from typing import Any

import click

from . import shared
from .terminal import say, say_json, status_line


@click.command(short_help="Run every method, side by side.")
@shared.problem
@shared.precision
@shared.time_limit
@shared.rate
@shared.gap
@shared.reading
@shared.as_json
def compare(problem: Sequence[str], as_json: bool, **options: Any) -> int:
    """Show each method's proved dwell times, the time it takes and the size of its certificate.

    \b
    Example:
      certdwell compare examples/example2.json
    """
    system = shared.read_system(problem, shared.take_reading(options))
    from ..commands.compare import compare as run_all

    with status_line("running each method"):
        table = run_all(system, **options)
    if as_json:
        say_json(table.to_json())
    else:
        say(table)
    return table.exit_status
