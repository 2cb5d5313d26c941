"""`certdwell rate`."""

from collections.abc import Sequence
from typing import Any

import click

from . import shared
from .terminal import bracket_line

ENDING = ".rate.cert.json"


@click.command(short_help="Bracket the worst growth rate, or joint spectral radius.")
@shared.problem
@shared.dwell_time
@shared.output(ENDING)
@shared.gap
@shared.time_limit
@shared.reading
@shared.as_json
def rate(problem: Sequence[str], output: str | None, as_json: bool, **options: Any) -> int:
    """Prove a bracket on the worst growth per unit of time. With free switching it is the joint spectral radius.

    Modes may be unstable. The exit status is 0 whenever a bracket is checked, above 1 too.

    \b
    Examples:
      certdwell rate examples/example1.json
      certdwell rate examples/example1.json --dwell-time 7 --gap 0.01%
    """
    reading = shared.take_reading(options)
    output = shared.destination(output, [*problem, reading["edges"]], ENDING)
    system = shared.read_system(problem, reading)
    from ..commands.rate import rate as find

    with bracket_line("rate") as progress:
        result = find(system, progress=progress, **options)
    return shared.deliver(result, output, as_json)
