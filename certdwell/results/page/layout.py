"""One self-contained HTML page about a checked certificate. It has no script and loads nothing."""

import hashlib
import re
from collections.abc import Iterable, Sequence
from fractions import Fraction
from html import escape
from importlib.resources import files
from typing import Any

from ... import __version__
from ...errors import listed
from .. import wording
from ..encoding import Json
from ..facts import Facts, shown_weights

MAX_ROWS = 300
MAX_SHOWN_ENTRIES = 5000


def page(checked: Facts, document: Json, statements: Sequence[str], certificate: str, figures: Sequence[str]) -> str:
    if "graph" in document:
        title, lines, body = statements[1], [], [_graph_cycle(document)]
    else:
        title, lines = wording.headline(checked), wording.details(checked)
        if checked.dwell_time is None and not checked.dwell_times and not checked.unstable_mode:
            title = statements[1].partition(":")[0].rstrip(".")
        body = [*figures, _weights(checked, document), _modes(document["problem"])]
    negative = checked.witness is not None and checked.dwell_time is None
    fingerprint = hashlib.sha256(certificate.encode()).hexdigest()
    points = (re.sub(r"(?<=\S) {3,}", ": ", line.strip(), count=1) for line in lines)
    return f"""<!DOCTYPE html>
<html lang="en"><head><meta charset="utf-8"><meta name="viewport" content="width=device-width, initial-scale=1">
<meta http-equiv="Content-Security-Policy" content="default-src 'none'; style-src 'unsafe-inline'">
<title>{escape(title)}</title><style>{files(__package__).joinpath("page.css").read_text("utf-8")}</style></head>
<body><main>
<header{' class="negative"' * negative}>
<p class="quiet">{escape(statements[0])} The certificate was checked.</p>
<h1>{escape(title)}</h1>{_list(points)}</header>
{"".join(body)}
<section><h2>What the checker proved</h2>{_list(statements[1:])}</section>
<p class="quiet">Written by certdwell {__version__} from the certificate with SHA-256 {fingerprint}.
The certificate is the proof, and <code>certdwell check</code> replays it.</p>
</main></body></html>
"""


def _list(lines: Iterable[str]) -> str:
    return "<ul>" + "".join(f"<li>{escape(line)}</li>" for line in lines) + "</ul>"


def _table(heads: Sequence[str], rows: Sequence[Sequence[str]], marked: int = 0) -> str:
    top = "<tr>" + "".join(f"<th>{escape(head)}</th>" for head in heads) + "</tr>" if heads else ""
    body = "".join(
        ('<tr class="critical">' if k < marked else "<tr>")
        + "".join(f"<td>{escape(cell)}</td>" for cell in row)
        + "</tr>"
        for k, row in enumerate(rows[:MAX_ROWS])
    )
    more = f'<p class="quiet">{len(rows) - MAX_ROWS} more rows are in the certificate.</p>' * (len(rows) > MAX_ROWS)
    return f'<div class="scroll"><table>{top}{body}</table></div>{more}'


def _weights(checked: Facts, document: dict[str, Any]) -> str:
    weights, cycle = shown_weights(document), checked.critical_cycle or ()
    if not weights or not weights["gains"]:
        return ""
    critical = set(zip(cycle, cycle[1:] + cycle[:1], strict=True))
    ranked = sorted(
        zip(map(tuple, document["problem"]["edges"]), map(Fraction, weights["gains"]), strict=True),
        key=lambda row: (row[0] not in critical, -row[1]),
    )
    rows = [
        [
            f"{i} → {j}",
            wording.short(gain, up=True, digits=6),
            wording.short(Fraction(weights["losses"][i]), up=False, digits=6),
        ]
        for (i, j), gain in ranked
    ]
    return (
        f"<section><details{' open' * (len(rows) <= 12)}><summary>Gains and losses, the critical cycle first</summary>"
        + _table(["switch", "gain, at most", "loss before it, at least"], rows, len(critical))
        + "</details></section>"
    )


def _modes(problem: dict[str, Any]) -> str:
    modes = problem["modes"]
    shown = list(modes)[: MAX_SHOWN_ENTRIES // len(next(iter(modes.values()))) ** 2]
    sampling = f", each sampled as exp(A · {problem['sample_time']})" if "sample_time" in problem else ""
    left_out = [name for name in modes if name not in shown]
    return (
        f"<section><details><summary>The matrices{escape(sampling)}</summary>"
        + "".join(f"<h2>{escape(name)}</h2>{_table([], modes[name])}" for name in shown)
        + f'<p class="quiet">In the certificate only: {escape(listed(left_out))}</p>' * bool(left_out)
        + "</details></section>"
    )


def _graph_cycle(document: dict[str, Any]) -> str:
    nodes, arcs = document["graph"]["nodes"], document["graph"]["arcs"]
    rows = [
        [f"{nodes[i]} → {nodes[j]}", weight, time]
        for i, j, weight, time in (arcs[k] for k in document["claims"][0]["proof"]["cycle"])
    ]
    return f"<section><h2>The cycle</h2>{_table(['arc', 'weight', 'time'], rows)}</section>" if rows else ""
