"""`certdwell batch`."""

import sys
from typing import Any

import click

from . import shared
from .terminal import remark, say, say_json, status_line

REPORTS = 20  # lines of progress in a whole run, where there is no terminal


@click.command(short_help="Certify many problems, here or on a Dask cluster.")
@click.argument("problems")
@click.option("-o", "--output", metavar="DIR", required=True, help="The folder for the certificates and summary.csv.")
@click.option(
    "--command",
    type=click.Choice(["certify", "rate", "longest"]),
    help="What to ask of each problem.  [default: the command that its line names, or certify]",
)
@click.option("-j", "--workers", "--jobs", type=int, metavar="N", help="Local processes.  [default: one per core]")
@click.option("--scheduler", metavar="ADDRESS", help="Use this Dask scheduler instead of local processes.")
@shared.method
@shared.average
@shared.gap
@click.option("--precision", type=int, metavar="BITS", help="Bits to which the cycle ratio is enclosed.")
@shared.time_limit
@shared.rate
@shared.mode_dependent
@shared.dwell_time
@click.option("--mode", metavar="NAME", help="For longest: the mode whose stays are sought.")
@shared.allowance
@shared.reading
@shared.as_json
def batch(
    problems: str,
    output: str,
    command: str | None,
    workers: int | None,
    scheduler: str | None,
    allowance: int,
    as_json: bool,
    **options: Any,
) -> int:
    """Run certify, rate or longest on every problem of a folder or a JSON Lines file. Run it again to resume.

    Each option applies to the problems whose command takes it. The exit status is that of the worst outcome.

    \b
    Examples:
      certdwell batch examples/sweep.jsonl -o sweep --time-limit 30
      certdwell batch examples/sweep.jsonl -o rates --command rate --gap 1%
    """
    from ..commands.batch.job import Job
    from ..commands.batch.rows import ERRORS, WARNING

    reading = shared.take_reading(options)
    job = Job(problems, output, command, options, reading, allowance)
    total = len(job.tasks)
    remark(f"Read {total} problems")
    with status_line("", total) as update:
        for done, row in enumerate(job.run(workers, scheduler), 1):
            update(row["id"], 1)
            if row["status"] in ERRORS:
                remark(f"{row['status']}: {row['message']}")
            elif row["message"].startswith(WARNING):
                remark(f"{row['id']}: {row['message']}")
            elif not sys.stderr.isatty() and (done % max(1, total // REPORTS) == 0 or done == total):
                remark(f"{done} of {total} done")
    result = job.result()
    if result.resumed:
        remark(f"{result.resumed} were already done, and their certificates were checked again")
    if as_json:
        say_json(result.to_json())
    else:
        say(result)
    return result.exit_status
