"""`certdwell audit`."""

from collections.abc import Sequence
from typing import Any

import click

from . import shared
from .terminal import status_line

ENDING = ".audit.cert.json"


@click.command(short_help="Confirm or refute a claim made elsewhere.")
@shared.problem
@click.option(
    "--dwell-time", metavar="T", help="The claim that T is enough for the modes without a window; or A1=3,A2=5."
)
@click.option("--average-dwell-time", metavar="T", help="The claim that this average is enough; or A1=3,A2=5.")
@click.option("--lyapunov", metavar="FILE", help="With --dwell-time: the Geromel-Colaneri matrices said to prove it.")
@click.option("--cycle-ratio", metavar="V", help="The claim that the Jordan cycle ratio is V, to the digits given.")
@click.option("--signal", metavar="FILE", help="A sequence of modes that should obey the problem and the dwell time.")
@shared.output(ENDING)
@shared.precision
@shared.time_limit
@shared.rate
@shared.epsilon
@shared.reading
@shared.as_json
def audit(problem: Sequence[str], output: str | None, as_json: bool, **options: Any) -> int:
    """Decide one claim: confirmed or refuted with a certificate, or undecided.

    \b
    Examples:
      certdwell audit examples/example1-two-sided-ring.json --dwell-time 5
      certdwell audit examples/example2.json --dwell-time 1 --lyapunov examples/example2-lyapunov.m
    """
    reading = shared.take_reading(options)
    output = shared.destination(output, [*problem, reading["edges"], options["lyapunov"], options["signal"]], ENDING)
    system = shared.read_system(problem, reading)
    from ..commands.audit import audit as decide

    with status_line("deciding the claim"):
        found = decide(system, floats=reading["floats"], **options)
    return shared.deliver(found, output, as_json)
