"""`certdwell audit`."""

from collections.abc import Sequence
from typing import Any

import click

from . import shared
from .terminal import VERDICTS, status_line


@click.command(short_help="Confirm or refute a claim made elsewhere.")
@shared.problem
@click.option("--dwell-time", metavar="T", help="The claim that T is enough; or one for each mode, A1=3,A2=5.")
@click.option("--average-dwell-time", metavar="T", help="The claim that this average is enough; or A1=3,A2=5.")
@click.option("--lyapunov", metavar="FILE", help="With --dwell-time: the Geromel-Colaneri matrices said to prove it.")
@click.option("--cycle-ratio", metavar="V", help="The claim that the Jordan cycle ratio is V, to the digits given.")
@click.option("--signal", metavar="FILE", help="A sequence of modes that should obey the graph and the dwell time.")
@click.option(
    "-o", "--output", metavar="CERT", help="The certificate.  [default: PROBLEM's name + .audit.cert.json, here]"
)
@shared.precision
@shared.time_limit
@shared.rate
@shared.epsilon
@shared.reading
@shared.as_json
def audit(problem: Sequence[str], output: str | None, as_json: bool, **given: Any) -> int:
    """Decide one claim: confirmed or refuted with a certificate, or undecided.

    \b
    Examples:
      certdwell audit examples/example1-two-sided-ring.json --dwell-time 5
      certdwell audit examples/example2.json --dwell-time 1 --lyapunov examples/example2-lyapunov.m
    """
    claim = {
        key: given.pop(key)
        for key in (
            "dwell_time",
            "average_dwell_time",
            "lyapunov",
            "cycle_ratio",
            "signal",
            "precision",
            "time_limit",
            "rate",
            "epsilon",
        )
    }
    output = shared.destination(
        output, [*problem, given["edges"], claim["lyapunov"], claim["signal"]], ".audit.cert.json"
    )
    system = shared.read_system(problem, given)
    from ..commands import audit as auditing

    with status_line("deciding the claim"):
        found = auditing.audit(system, **claim, floats=given["floats"] or "decimal")
    shared.deliver(found, output, as_json)
    return VERDICTS[found.verdict]
