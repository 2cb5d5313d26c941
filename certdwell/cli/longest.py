"""`certdwell longest`."""

from collections.abc import Sequence
from typing import Any

import click

from . import shared
from .terminal import bracket_line

ENDING = ".longest.cert.json"


@click.command(short_help="Find the longest safe stay in one mode.")
@shared.problem
@click.option("--mode", metavar="NAME", required=True, help="The mode, such as a fault or a missed deadline.")
@shared.output(ENDING)
@shared.gap
@shared.time_limit
@shared.reading
@shared.as_json
def longest(problem: Sequence[str], output: str | None, as_json: bool, **options: Any) -> int:
    """Prove how long each stay in one mode may last, with every admissible signal still stable.

    The other modes keep their windows, and have no dwell time if they have none.

    \b
    Example:
      certdwell longest examples/dropouts.json --mode miss
    """
    reading = shared.take_reading(options)
    output = shared.destination(output, [*problem, reading["edges"]], ENDING)
    system = shared.read_system(problem, reading)
    from ..commands.longest import longest as find

    with bracket_line("longest stay") as progress:
        result = find(system, progress=progress, **options)
    return shared.deliver(result, output, as_json)
