"""`certdwell certify`."""

from collections.abc import Sequence
from fractions import Fraction
from typing import Any

import click

from ..model.system import SwitchedSystem
from ..numerics import decimals
from . import shared
from .terminal import DISPROVED, PROVED, UNDECIDED, remark, say, say_json, status_line


@click.command(short_help="Find, check and write a proof of a dwell time.")
@shared.problem
@click.option("-o", "--output", metavar="CERT", help="The certificate.  [default: PROBLEM's name + .cert.json, here]")
@shared.method
@shared.precision
@shared.time_limit
@shared.rate
@shared.mode_dependent
@shared.epsilon
@click.option("--fast", is_flag=True, help="Only estimate the Jordan bound in floats. Nothing is proved or written.")
@shared.reading
@shared.as_json
def certify(
    problem: Sequence[str],
    output: str | None,
    method: str | None,
    precision: int,
    time_limit: float | None,
    rate: str | None,
    mode_dependent: bool,
    epsilon: str | None,
    fast: bool,
    as_json: bool,
    **reading: Any,
) -> int:
    """Find the minimum dwell time, prove it, and write the checked certificate.

    PROBLEM is one file, one file for each mode, or - for standard input. Ctrl-C keeps the best proof so far.

    \b
    Examples:
      certdwell certify examples/example1-ring.json -o ring.cert.json
      certdwell certify A1.csv A2.csv --edges 'A1->A2,A2->A1' --rate 0.99
    """
    if fast and (output or rate or mode_dependent or epsilon or method not in (None, "jordan")):
        raise click.UsageError(
            "--fast only estimates the Jordan bound, so -o, --method, --rate, --mode-dependent and "
            "--epsilon do not apply"
        )
    output = shared.destination(output, [*problem, reading["edges"]], None if fast else ".cert.json")
    system = shared.read_system(problem, reading)
    if fast:
        return _estimate(system, as_json)
    from ..commands import certify as pipeline

    with status_line("looking for a first proof") as update:

        def progress(lower: Fraction | int, upper: Fraction | int | None) -> None:
            update(f"{decimals.text(lower)} ≤ dwell time ≤ {'?' if upper is None else decimals.text(upper)}", 0)

        result = pipeline.certify(
            system,
            method or "exact",
            precision=precision,
            time_limit=time_limit,
            rate=rate,
            mode_dependent=mode_dependent,
            epsilon=epsilon,
            progress=progress,
        )
    shared.deliver(result, output, as_json)
    return PROVED if result.dwell_time is not None else DISPROVED if result.unstable_mode else UNDECIDED


def _estimate(system: SwitchedSystem, as_json: bool) -> int:
    from ..fast import estimate

    found = estimate(system)
    for warning in found.warnings:
        remark(f"warning: {warning}")
    say_json(found.to_json()) if as_json else say(found)
    return UNDECIDED if found.dwell_time is None else PROVED
