"""The figures of a certificate's page, as SVG."""

import io
import re
import threading
import warnings
from collections.abc import Callable
from typing import Any

import matplotlib.style
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from ..encoding import Json
from ..page.markup import Picture, Standing
from ..shown import is_average_closed
from .automaton import draw_automaton
from .averages import draw_averages
from .eigenvalues import draw_eigenvalues
from .graph import draw_plain_graph, draw_switching_graph
from .subject import Subject
from .trajectories import draw_trajectories

HALF, WIDE, TALL = (4.6, 4.0), (9.6, 3.4), (9.6, 4.2)  # in inches
NO_METADATA = dict.fromkeys(("Creator", "Date", "Format", "Type"))
_settings_in_use = threading.Lock()  # matplotlib's settings are global


def pictures(document: Json) -> list[Picture]:
    if "graph" in document:
        return [_picture("The graph", Standing.CHECKED, TALL, draw_plain_graph, document)]
    subject = Subject.of_certificate(document)
    found = []
    is_closed = subject.facts is not None and is_average_closed(subject.facts)
    if (subject.about_average or is_closed) and subject.plant.graph.inner:
        found.append(_picture("Growth against mean stay", Standing.MIXED, TALL, draw_averages, subject))
    if subject.plant.constrained:
        found.append(_picture("Automaton", Standing.CHECKED, HALF, draw_automaton, subject))
    else:
        found.append(_picture("Switching graph", Standing.CHECKED, HALF, draw_switching_graph, subject))
    found.append(_picture("Eigenvalues", Standing.ILLUSTRATION, HALF, draw_eigenvalues, subject))
    found.append(_picture("Norm of the state", Standing.ILLUSTRATION, WIDE, draw_trajectories, subject))
    return found


def _picture(
    title: str, standing: Standing, size: tuple[float, float], draw: Callable[[Axes, Any], str], subject: Any
) -> Picture:
    """The user's own settings for matplotlib are set aside, so that a certificate always gets the same page."""
    settings = {"svg.hashsalt": title, "svg.fonttype": "none", "font.size": 9}
    text = io.StringIO()
    # The browser sets the text in its own fonts. The filter concerns only warnings that this module would get.
    warnings.filterwarnings("ignore", r"Glyph \d+ .*missing|Matplotlib currently does not support", module=__name__)
    with _settings_in_use, matplotlib.style.context(["default", settings]):
        figure = Figure(size, layout="constrained")
        caption = draw(figure.add_subplot(), subject)
        figure.savefig(text, format="svg", bbox_inches="tight", metadata=NO_METADATA)
    return Picture(title, standing, _inline(text.getvalue()), caption, is_half=size == HALF)


def _inline(svg: str) -> str:
    """Without the prologue and namespaces, which a page does not need, and the ids that would repeat in it."""
    attributes, _, content = svg.partition("<svg")[2].partition(">")
    attributes = re.sub(r' xmlns[:\w]*="[^"]*"', "", attributes)
    content = re.sub(r'<g id="[\w.]+">', "<g>", content)
    return f"<svg{attributes}>{content}"
