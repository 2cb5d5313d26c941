"""`certdwell certify`."""

from collections.abc import Sequence
from typing import Any

import click

from ..model.system import SwitchedSystem
from . import shared
from .terminal import PROVED, UNDECIDED, bracket_line, remark, say, say_json

ENDING = ".cert.json"


@click.command(short_help="Find, check and write a proof of a dwell time.")
@shared.problem
@shared.output(ENDING)
@shared.method
@shared.average
@shared.gap
@shared.precision
@shared.time_limit
@shared.rate
@shared.mode_dependent
@shared.epsilon
@click.option("--fast", is_flag=True, help="Only estimate the Jordan bound in floats. Nothing is proved or written.")
@shared.reading
@shared.as_json
def certify(
    problem: Sequence[str], output: str | None, method: str | None, fast: bool, as_json: bool, **options: Any
) -> int:
    """Find the minimum or the average dwell time, prove it, and write the checked certificate.

    PROBLEM is one file, one file for each mode, or - for standard input. Ctrl-C keeps the best proof so far.

    \b
    Examples:
      certdwell certify examples/example1-ring.json -o ring.cert.json
      certdwell certify A1.csv A2.csv --edges 'A1->A2,A2->A1' --rate 0.99
      certdwell certify examples/example1.json --average
    """
    reading = shared.take_reading(options)
    if fast:
        _require_plain_estimate(output, method, options)
        return _estimate(shared.read_system(problem, reading), as_json)
    output = shared.destination(output, [*problem, reading["edges"]], ENDING)
    system = shared.read_system(problem, reading)
    from ..commands.certify import certify as find

    with bracket_line("average dwell time" if options["average"] else "dwell time") as progress:
        result = find(system, method or "exact", progress=progress, **options)
    return shared.deliver(result, output, as_json)


def _require_plain_estimate(output: str | None, method: str | None, options: dict[str, Any]) -> None:
    searching = any(options[key] for key in ("rate", "mode_dependent", "average", "gap", "epsilon"))
    if output or searching or method not in (None, "jordan"):
        raise click.UsageError(
            "--fast only estimates the Jordan bound, so -o, --method, --rate, --mode-dependent, --average, --gap "
            "and --epsilon do not apply"
        )


def _estimate(system: SwitchedSystem, as_json: bool) -> int:
    from ..fast import estimate

    found = estimate(system)
    for warning in found.warnings:
        remark(f"warning: {warning}")
    if as_json:
        say_json(found.to_json())
    else:
        say(found)
    return UNDECIDED if found.dwell_time is None else PROVED
