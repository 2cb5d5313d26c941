"""`certdwell report`."""

from pathlib import Path

import click

from ..commands import check as checking
from ..errors import printable
from ..results.files import write_atomically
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
        found = checking.check(source, allowance=allowance, progress=progress)
    if found and output is not None:
        from ..reporting.figures import figures
        from ..results.page.layout import page

        document = found.document or {}
        drawn = figures(found) if "problem" in document else []
        write_atomically(output, page(found, document, found.statements, found.certificate or "", drawn))
    if as_json:
        say_json({**found.to_json(), "report_file": output if found else None})
    else:
        say(f"{found}\nReport: {printable(output)}" if found else found)
    return found.exit_status
