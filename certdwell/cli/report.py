"""`certdwell report`."""

from pathlib import Path

import click

from ..commands.report import report as make_report
from . import shared
from .terminal import checking_line, say, say_json


@click.command(short_help="Check a certificate and write a page about it.")
@click.argument("certificate", metavar="CERT")
@click.option("-o", "--output", metavar="FILE.html", help="The page.  [default: CERT's name + .html, here]")
@shared.allowance
@shared.as_json
def report(certificate: str, output: str | None, allowance: int, as_json: bool) -> int:
    """Check a certificate and write one self-contained HTML page. A false certificate gets no page.

    \b
    Example:
      certdwell report certificates/example1-ring.cert.json -o ring.html
    """
    output = shared.destination(output, [certificate], ".html")
    with checking_line() as progress:
        source = certificate if certificate == "-" else Path(certificate)
        found = make_report(source, output, allowance=allowance, progress=progress)
    if as_json:
        say_json(found.to_json())
    else:
        say(found)
    return found.exit_status
