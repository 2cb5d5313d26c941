"""`certdwell cycles`."""

from collections.abc import Sequence
from typing import Any

import click

from . import shared
from .terminal import remark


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
def cycles(source: Sequence[str], every: bool, output: str | None, as_json: bool, **options: Any) -> int:
    """Show a system's weighted switching graph and worst cycles, or the exact cycle ratio of a DIMACS or DOT graph.

    \b
    Examples:
      certdwell cycles examples/example1.json --top 3
      certdwell cycles examples/graph.d --minimum --claim 1.5
    """
    from ..commands.cycles import cycles as find
    from ..commands.cycles import read_subject

    if every:
        if options["top"] is not None:
            raise click.UsageError("give either --top or --all")
        options["top"] = "all"
    reading = shared.take_reading(options)
    output = shared.destination(output, [*source, reading["edges"]], None)
    subject = read_subject(source[0] if len(source) == 1 else source, **reading)
    remark(f"Read {subject}")
    return shared.deliver(find(subject, **options), output, as_json)
