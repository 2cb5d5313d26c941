"""The figures of the page, as inline SVG."""

import io
import re
import warnings
from html import escape
from typing import Any

from ..commands.check import Verification
from ..errors import InputWarning


def figures(checked: Verification) -> list[str]:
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
