"""`certdwell show`."""

from collections.abc import Sequence
from typing import Any

import click

from ..commands import show as showing
from . import shared
from .terminal import PROVED, say, say_json


@click.command(short_help="Print a system as it is read.")
@shared.problem
@shared.reading
@click.option("--json", "as_json", is_flag=True, help="Print it as a problem file.")
def show(problem: Sequence[str], as_json: bool, **reading: Any) -> int:
    """Print the system as it is read, with every entry exact. Nothing is proved or written.

    PROBLEM is one file, one file for each mode, or - for standard input.

    \b
    Examples:
      certdwell show examples/servo.mat
      certdwell show A1.csv A2.csv --time continuous --json > problem.json
    """
    listing = showing.show(problem, **reading)
    if as_json:
        say_json(listing.to_json())
    else:
        say(listing)
    return PROVED
