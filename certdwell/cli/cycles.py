"""`certdwell cycles`."""

from collections.abc import Sequence
from typing import Any

import click

from ..readers import Hints, read_graph_or_system, split_variables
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
    return shared.deliver(found, output, as_json)
