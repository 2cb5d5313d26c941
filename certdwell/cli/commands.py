"""The commands. Each returns its exit status, and loads the numerical libraries only when it runs."""

import os
from collections.abc import Sequence
from fractions import Fraction
from pathlib import Path
from typing import Any

import click

from .. import checker
from ..commands import check as checking
from ..errors import InputError, printable
from ..model.system import SwitchedSystem
from ..numerics import decimals
from ..readers import Hints, read_graph_or_system, split_variables
from ..readers.options import METHODS
from ..results.files import write_atomically
from . import shared
from .terminal import BAD_INPUT, BUG, DISPROVED, PROVED, UNDECIDED, VERDICTS, remark, say, say_json, status_line

method_option = click.option("--method", type=click.Choice(METHODS), help="How to find the proof.  [default: exact]")
per_mode_option = click.option("--mode-dependent", is_flag=True, help="Also find a dwell time for each mode.")


@click.command(short_help="Find, check and write a proof of a dwell time.")
@shared.problem
@click.option("-o", "--output", metavar="CERT", help="The certificate.  [default: PROBLEM's name + .cert.json, here]")
@method_option
@shared.precision
@shared.time_limit
@shared.rate
@per_mode_option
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


@click.command(short_help="Replay certificates and say what they prove.")
@click.argument("certificates", metavar="CERT...", nargs=-1, required=True)
@click.option(
    "--problem",
    multiple=True,
    metavar="PROBLEM",
    help="Also check that they are about this system. Repeat it for one file per mode.",
)
@shared.reading
@shared.as_json
def check(certificates: Sequence[str], problem: Sequence[str], as_json: bool, **reading: Any) -> int:
    """Replay certificates with the independent checker. A folder stands for the *.cert.json in it.

    \b
    Example:
      certdwell check certificates/example1-ring.cert.json --problem examples/example1-ring.json
    """
    if not problem and any(value is not None for value in reading.values()):
        raise click.UsageError("the options for reading a problem need --problem")
    system = shared.read_system(problem, reading) if problem else None
    paths = [path for name in certificates for path in sorted(map(str, Path(name).glob("*.cert.json"))) or [name]]
    alone, rows, status = paths == list(certificates[:1]), [], PROVED
    for path in paths:
        try:
            found = checking.check(Path(path) if path != "-" else path, system)
            status = max(status, PROVED if found else DISPROVED)
        except InputError as error:
            found, status = checking.Verification(valid=False, reason=str(error)), BAD_INPUT
            if alone:
                raise InputError(checker.failure(str(error))) from None
        rows.append({"file": path, "valid": found.valid, "reason": found.reason})
        if not as_json:
            say(found if alone or not found else f"ok: {printable(path)}: {found.statements[1]}")
    failed = sum(not row["valid"] for row in rows)
    if as_json:
        say_json({**(found.to_json() if alone else {}), "valid": not failed, "certificates": rows})
    elif not alone:
        say(
            checker.failure(f"{failed} of {len(rows)} certificates")
            if failed
            else f"VERIFIED: all {len(rows)} certificates"
        )
    return status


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


@click.command(short_help="Show the worst cycles of a system or a plain graph.")
@click.argument("source", metavar="GRAPH_OR_PROBLEM", nargs=-1, required=True)
@click.option("--top", type=int, metavar="K", help="List the K worst cycles.  [default: 5 for a system, 1 for a graph]")
@click.option("--all", "every", is_flag=True, help="List every simple cycle.")
@click.option("--minimum/--maximum", "--min/--max", help="The least ratio, for a plain graph, or the greatest.")
@click.option("--mean", is_flag=True, help="Divide by the number of arcs rather than by time or loss.")
@click.option("--claim", metavar="V", help="Audit another tool's value.")
@click.option("-o", "--output", metavar="CERT", help="Write the certificate here.")
@shared.precision
@shared.epsilon
@shared.reading
@shared.as_json
def cycles(
    source: Sequence[str],
    top: int | None,
    every: bool,
    minimum: bool,
    mean: bool,
    claim: str | None,
    output: str | None,
    precision: int,
    epsilon: str | None,
    as_json: bool,
    **reading: Any,
) -> int:
    """Show a system's weighted switching graph and worst cycles, or the exact cycle ratio of a DIMACS graph.

    \b
    Examples:
      certdwell cycles examples/example1.json --top 3
      certdwell cycles examples/graph.d --minimum --claim 1.5
    """
    if every and top is not None:
        raise click.UsageError("give either --top or --all")
    output = shared.destination(output, [*source, reading["edges"]], None)
    if len(source) > 1:
        subject: Any = shared.read_system(source, reading)
    else:
        hints = Hints(split_variables(reading.pop("variables")), reading.pop("mode_axis"), reading.pop("encoding"))
        subject = read_graph_or_system(source[0], hints, **reading)
        remark(f"Read {subject}")
    from ..commands import cycles as cycling

    found = cycling.cycles(
        subject,
        top="all" if every else top,
        minimum=minimum,
        mean=mean,
        claim=claim,
        precision=precision,
        epsilon=epsilon,
    )
    shared.deliver(found, output, as_json)
    return (
        VERDICTS[found.verdict]
        if found.verdict
        else DISPROVED
        if found.unstable_mode
        else PROVED
        if found.settled
        else UNDECIDED
    )


@click.command(short_help="Check a certificate and write a page about it.")
@click.argument("certificate", metavar="CERT")
@click.option("-o", "--output", metavar="FILE.html", help="The page.  [default: CERT's name + .html, here]")
@shared.as_json
def report(certificate: str, output: str | None, as_json: bool) -> int:
    """Check a certificate and write one self-contained HTML page. A false certificate gets no page.

    \b
    Example:
      certdwell report certificates/example1-ring.cert.json -o ring.html
    """
    output = shared.destination(output, [certificate], ".html")
    found = checking.check(Path(certificate) if certificate != "-" else certificate)
    if found and output is not None:
        from ..reporting.page import page

        write_atomically(output, page(found))
    if as_json:
        say_json({**found.to_json(), "report_file": output if found else None})
    else:
        say(f"{found}\nReport: {printable(output)}" if found else found)
    return PROVED if found else DISPROVED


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
@method_option
@shared.precision
@shared.time_limit
@shared.rate
@per_mode_option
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
