"""One self-contained HTML page about a checked certificate. It has no script and loads nothing."""

import hashlib
import io
import re
import warnings
from collections.abc import Iterable, Sequence
from fractions import Fraction
from html import escape
from importlib.resources import files
from typing import Any

from .. import __version__
from ..commands.check import Verification
from ..errors import InputWarning, listed
from ..results import wording
from ..results.facts import shown_weights

MAX_ROWS = 300
MAX_SHOWN_ENTRIES = 5000


def page(checked: Verification) -> str:
    document = checked.document or {}
    if "graph" in document:
        title, lines, body = checked.statements[1], [], [_graph_cycle(document)]
    else:
        title, lines = wording.headline(checked), wording.details(checked)
        if checked.dwell_time is None and not checked.dwell_times and not checked.unstable_mode:
            title = checked.statements[1].partition(":")[0].rstrip(".")
        body = [*_figures(checked), _weights(checked, document), _modes(document["problem"])]
    negative = checked.witness is not None and checked.dwell_time is None
    fingerprint = hashlib.sha256((checked.certificate or "").encode()).hexdigest()
    points = (re.sub(r"(?<=\S) {3,}", ": ", line.strip(), count=1) for line in lines)
    return f"""<!DOCTYPE html>
<html lang="en"><head><meta charset="utf-8"><meta name="viewport" content="width=device-width, initial-scale=1">
<meta http-equiv="Content-Security-Policy" content="default-src 'none'; style-src 'unsafe-inline'">
<title>{escape(title)}</title><style>{files(__package__).joinpath("page.css").read_text("utf-8")}</style></head>
<body><main>
<header{' class="negative"' * negative}>
<p class="quiet">{escape(checked.statements[0])} The certificate was checked.</p>
<h1>{escape(title)}</h1>{_list(points)}</header>
{"".join(body)}
<section><h2>What the checker proved</h2>{_list(checked.statements[1:])}</section>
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


def _figures(checked: Verification) -> list[str]:
    try:
        from .. import plots
    except ImportError as error:
        warnings.warn(InputWarning(f"the page has no figures: {error}"), stacklevel=2)
        return [f'<section><p class="quiet">This page has no figures: {escape(str(error))}.</p></section>']
    import matplotlib
    from matplotlib.figure import Figure

    def figure(title: str, draw: Any, size: tuple[float, float], caption: str) -> str:
        drawing, text = Figure(size, layout="constrained"), io.StringIO()
        with matplotlib.rc_context(
            {"svg.hashsalt": title, "svg.fonttype": "none", "text.usetex": False, "font.size": 9}
        ):
            draw(checked, ax=drawing.add_subplot())
            drawing.savefig(
                text, format="svg", bbox_inches="tight", metadata=dict.fromkeys(("Creator", "Date", "Format", "Type"))
            )
        opening, _, rest = text.getvalue().partition("<svg")[2].partition(">")
        opening = re.sub(r' xmlns[:\w]*="[^"]*"', "", opening)
        rest = re.sub(r'<g id="[\w.]+">', "<g>", rest)
        return (
            f'<figure><h2>{title}</h2><svg role="img" aria-label="{title}"{opening}>{rest}'
            f"<figcaption>{escape(caption)}</figcaption></figure>"
        )

    document = checked.document or {}
    graph = "Each arrow or line is an allowed switch."
    if document["weights"]:
        graph += " A switch stretches the norm by at most exp(gain),"
        graph += " and each unit of time in a mode shrinks it by exp(−loss)."
    if checked.critical_cycle:
        graph += " The critical cycle, in red, has the most gain for its loss."
    border = "left of the imaginary axis" if "time" in document["problem"] else "inside the unit circle"
    return [
        '<div class="pair">',
        figure("Switching graph", plots.plot_graph, (4.6, 4.0), graph),
        figure(
            "Eigenvalues",
            plots.plot_eigenvalues,
            (4.6, 4.0),
            f"An illustration, computed in floats. A mode is stable if all its eigenvalues are {border}.",
        ),
        "</div>",
        figure(
            "Norm of the state",
            plots.plot_trajectories,
            (9.6, 3.3),
            "An illustration from one starting state. Dots mark the start of each stay.",
        ),
    ]


def _weights(checked: Verification, document: dict[str, Any]) -> str:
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
