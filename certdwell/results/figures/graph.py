"""The switching graph of a system, or a plain graph. Each function that draws gives the caption of its figure."""

from collections.abc import Sequence
from fractions import Fraction
from itertools import pairwise

from matplotlib.axes import Axes
from matplotlib.lines import Line2D

from ...model.plant import Plant, Switch
from ...model.stays import window_in_words
from ...numerics import decimals
from .. import wording
from ..encoding import Json
from ..facts import shown_weights
from ..longest import LongestFacts
from ..shown import switches_of
from ..witness import Witness
from .diagram import ARROWS, LABELLED_ARCS, NAME_WIDTH, NAMED_NODES, Arc, Node, draw_diagram
from .ring import FEW_NODES
from .runs import signal_of
from .style import legend_below, rough, shortened
from .subject import Subject

LISTED_LABELS = 12
NOTE_WIDTH = 20
BRIEF_NUMBER = 7  # characters


def draw_switching_graph(ax: Axes, subject: Subject) -> str:
    plant = subject.plant
    weights = None if subject.document is None else shown_weights(subject.document)
    gains = {}
    if subject.document is not None and weights is not None:
        gains = dict(zip(switches_of(subject.document["problem"]), weights["gains"], strict=True))
    marked_modes, marked_switches, meaning = _marked(subject)
    nodes = [Node(name, _notes(subject, weights, mode), mode in marked_modes) for mode, name in enumerate(plant.names)]
    arcs = []
    for i, j in plant.switches:
        gain = gains.get((plant.names[i], plant.names[j]))
        arcs.append(Arc(i, j, "" if gain is None else rough(gain), (i, j) in marked_switches, (i, j) in plant.resets))
    _list_labels(ax, nodes, draw_diagram(ax, nodes, arcs), "gain ")

    sentences = [_meaning_of_arcs(len(nodes), len(arcs))]
    if plant.resets and len(arcs) <= ARROWS:
        sentences.append("A dashed one has a reset.")
    if gains:
        sentences.append(
            "A switch stretches the norm by at most exp(gain), and each unit of time in a mode shrinks it by"
            " exp(−loss); both are rounded here."
        )
    return " ".join([*sentences, meaning]).strip()


def draw_plain_graph(ax: Axes, document: Json) -> str:
    """With the cycle of the first claim. Of a large graph, only that cycle."""
    names, given = document["graph"]["nodes"], document["graph"]["arcs"]
    claim = document["claims"][0]
    cycle = claim["proof"]["cycle"]
    on_cycle = dict.fromkeys(given[arc][0] for arc in cycle)
    is_whole = len(names) <= NAMED_NODES or not cycle
    position = {node: k for k, node in enumerate(range(len(names)) if is_whole else on_cycle)}
    arcs: dict[Switch, Arc] = {}
    for is_marked, indices in ((True, cycle), (False, range(len(given)) if is_whole else ())):
        for source, target, weight, time in (given[arc] for arc in indices):
            label = _brief(weight) if claim["kind"].endswith("mean") else f"{_brief(weight)} / {_brief(time)}"
            arcs.setdefault((source, target), Arc(position[source], position[target], label, is_marked))
    nodes = [Node(names[node], marked=node in on_cycle) for node in position]
    if nodes:
        _list_labels(ax, nodes, draw_diagram(ax, nodes, list(arcs.values())))
    else:
        ax.set_axis_off()

    sentences = ["Labels give the weight." if claim["kind"].endswith("mean") else "Labels give weight / time."]
    if len(arcs) > LABELLED_ARCS and len(cycle) > LISTED_LABELS:
        sentences = []
    if not is_whole:
        sentences.append(f"Of the {len(names)} nodes, only those on the extreme cycle are drawn.")
    elif len(arcs) < len(given):
        sentences.append("Of parallel arcs, one is drawn.")
    return " ".join([*sentences, "The extreme cycle is red." if cycle else "There is no cycle."])


def _meaning_of_arcs(nodes: int, arcs: int) -> str:
    if arcs > ARROWS:
        return "Each line is an allowed switch, in one direction or both."
    if nodes > FEW_NODES and arcs:
        return "Each arrow is an allowed switch, and a plain line allows both directions."
    return "Each arrow is an allowed switch." if arcs else "No switch is allowed."


def _brief(number: str) -> str:
    """As it is written, if that is short."""
    return number if len(number) <= BRIEF_NUMBER else decimals.nearest(Fraction(number), 3)


def _notes(subject: Subject, weights: Json | None, mode: int) -> tuple[str, ...]:
    plant, facts, notes = subject.plant, subject.facts, []
    if weights is not None:
        notes.append(f"loss {rough(weights['losses'][plant.names[mode]])}")
    if isinstance(facts, LongestFacts) and facts.mode == plant.names[mode]:  # its own upper end is set aside
        if facts.decay is not None:
            notes.append(
                "no upper end" if facts.longest_stay is None else f"stay ≤ {wording.number(facts.longest_stay)}"
            )
    elif mode in plant.windows:
        notes.append(f"stay {window_in_words(plant.windows[mode])}")
    if mode in plant.vertices:
        notes.append(f"{len(plant.vertices[mode])} vertices")
    constraint = plant.system.constraint
    if constraint is not None and constraint.mode == plant.names[mode]:
        notes.append(f"≤ {constraint.at_most} in {constraint.in_any}")
    return tuple(shortened(note, NOTE_WIDTH) for note in notes)


def _marked(subject: Subject) -> tuple[set[int], set[Switch], str]:
    """The modes and switches in red, and a sentence that says what they are."""
    plant, witness = subject.plant, subject.witness
    if subject.critical_cycle:
        position = {name: mode for mode, name in enumerate(plant.names)}
        modes = [position[name] for name in subject.critical_cycle]
        sentence = "The critical cycle, in red, has the most gain for its loss."
        return set(modes), set(pairwise([*modes, modes[0]])), sentence
    if witness is not None:
        return *_visited(plant, witness), "The witness is red."
    return set(), set(), ""


def _visited(plant: Plant, witness: Witness) -> tuple[set[int], set[Switch]]:
    signal, _ = signal_of(plant, witness)
    modes = [stay.mode for stay in signal.stays]
    switches = set(pairwise([*modes, modes[0]]))
    switches |= {(block.stays[-1].mode, block.stays[0].mode) for block in signal.blocks if block.repeat > 1}
    return set(modes), switches if signal.switches else set()


def _list_labels(ax: Axes, nodes: Sequence[Node], arcs: Sequence[Arc], prefix: str = "") -> None:
    """Under the diagram, the labels that had no room in it."""
    if not 0 < len(arcs) <= LISTED_LABELS:
        return
    entries = []
    for arc in arcs:
        source, target = (shortened(nodes[node].name, NAME_WIDTH) for node in (arc.source, arc.target))
        entries.append((Line2D([], [], color=arc.ink, linewidth=2), f"{source} → {target}: {prefix}{arc.label}"))
    legend_below(ax, entries, columns=2)
