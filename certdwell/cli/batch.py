"""`certdwell batch`."""

import os
from typing import Any

import click

from ..errors import printable
from . import shared
from .terminal import BAD_INPUT, BUG, DISPROVED, PROVED, UNDECIDED, remark, say, say_json, status_line


@click.command(short_help="Certify many problems, here or on a Dask cluster.")
@click.argument("problems")
@click.option("-o", "--output", metavar="DIR", required=True, help="The folder for the certificates and summary.csv.")
@click.option(
    "-j",
    "--workers",
    "--jobs",
    type=click.IntRange(1, 512),
    metavar="N",
    help="Local processes.  [default: one per core]",
)
@click.option("--scheduler", metavar="ADDRESS", help="Use this Dask scheduler instead of local processes.")
@shared.method
@shared.precision
@shared.time_limit
@shared.rate
@shared.mode_dependent
@shared.reading
@shared.as_json
def batch(
    problems: str, output: str, workers: int | None, scheduler: str | None, as_json: bool, **settings: Any
) -> int:
    """Certify every problem of a folder or a JSON Lines file. Run it again to resume.

    The options apply to each problem. The exit status is that of the worst outcome.

    \b
    Example:
      certdwell batch examples/sweep.jsonl -o sweep --time-limit 30
    """
    if workers and scheduler:
        raise click.UsageError("--workers counts local processes, so it does not go with --scheduler")
    from ..commands.batch import Batch

    job = Batch(problems, output, {key: value for key, value in settings.items() if value is not None})
    remark(f"Read {len(job.tasks)} problems, of which {len(job.tasks) - len(job.waiting)} are already done")
    with status_line("", len(job.waiting)) as update:
        for done, row in enumerate(job.run(workers, scheduler), 1):
            update(row["id"], 1)
            if row["status"] in ("bad input", "failed"):
                remark(f"{row['status']}: {row['message']}")
            elif not os.isatty(2) and (done % max(1, len(job.waiting) // 20) == 0 or done == len(job.waiting)):
                remark(f"{done} of {len(job.waiting)} done")
    summary = job.summary()
    counts = summary["counts"]
    say_json(summary) if as_json else say(
        ", ".join(f"{count} {status}" for status, count in counts.items() if count)
        + f"\nSummary: {printable(summary['summary_file'])}"
    )
    worst = {"failed": BUG, "bad input": BAD_INPUT, "undecided": UNDECIDED, "no dwell time": DISPROVED}
    return next((status for word, status in worst.items() if counts[word]), PROVED)
