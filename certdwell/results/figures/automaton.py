"""The automaton of a system, with the path of the witness."""

from collections.abc import Sequence
from itertools import combinations

from matplotlib.axes import Axes
from matplotlib.lines import Line2D

from ...model.automata import state_names
from ...model.constraints import Constraint
from ...model.plant import Plant, Switch
from ..witness import read_signals
from .diagram import ARROWS, Arc, Node, draw_diagram
from .graph import draw_switching_graph
from .style import GREY, MODE_COLOURS, legend_below, shortened
from .subject import Subject

Transition = tuple[int, int, int]  # source, mode, target

DRAWN_STATES = 40
LABEL_WIDTH = 12
LEGEND_COLUMNS = 4


def draw_automaton(ax: Axes, subject: Subject) -> str:
    """Gives the caption. An automaton that is too large gives way to its modes, and is not even built."""
    plant, constraint = subject.plant, subject.plant.system.constraint
    states, transitions = _size(plant)
    if states > DRAWN_STATES or transitions > ARROWS or plant.automaton is None:
        draw_switching_graph(ax, subject)
        return (
            f"The automaton has {states:,} states and {transitions:,} transitions, too many to draw. These are its"
            " modes, with an arrow where one can follow another, though not at every moment."
        ) + " The witness is red." * (subject.witness is not None)

    names = state_names(plant.system.automaton or ()) if constraint is None else _histories(constraint)
    path = _path_of_witness(subject, plant.automaton.transitions)
    visited = {source for source, _, _ in path}
    nodes = [Node(name, marked=state in visited) for state, name in enumerate(names)]
    arcs = _arcs(plant, plant.automaton.transitions, path)
    draw_diagram(ax, nodes, arcs)
    _explain_colours(ax, plant, arcs)

    sentences = ["A signal is a path from any state, with an arrow for each step."]
    if constraint is not None:
        sentences.append(f"A state is the steps that still matter, oldest first: M is {constraint.mode}, H any other.")
    if path:
        sentences.append("The witness takes the thick arrows, through the red states.")
    return " ".join(sentences)


def _size(plant: Plant) -> tuple[int, int]:
    constraint, triples = plant.system.constraint, plant.system.automaton or ()
    if constraint is None:
        return len(state_names(triples)), len(triples)
    return constraint.state_count(), constraint.transition_count(len(plant.names))


def _histories(constraint: Constraint) -> list[str]:
    """A state is the ages of the latest hits, and is named by the steps since the oldest of them."""
    names = []
    for ages in combinations(range(1, constraint.in_any + 1), constraint.in_any - constraint.at_most):
        names.append("".join("H" if age in ages else "M" for age in range(max(ages, default=0), 0, -1)) or "any")
    return names


def _arcs(plant: Plant, transitions: Sequence[Transition], path: set[Transition]) -> list[Arc]:
    """Transitions between the same states share an arc."""
    modes: dict[Switch, list[int]] = {}
    for source, mode, target in transitions:
        modes.setdefault((source, target), []).append(mode)
    arcs = []
    for (source, target), taken in modes.items():
        label = shortened(", ".join(plant.names[mode] for mode in taken), LABEL_WIDTH)
        has_colour = len(taken) == 1 and len(plant.names) <= len(MODE_COLOURS)
        is_marked = any((source, mode, target) in path for mode in taken)
        arcs.append(Arc(source, target, label, is_marked, colour=MODE_COLOURS[taken[0]] if has_colour else GREY))
    return arcs


def _explain_colours(ax: Axes, plant: Plant, arcs: Sequence[Arc]) -> None:
    if len(plant.names) > len(MODE_COLOURS):
        return
    used = {arc.colour for arc in arcs}
    meanings = [*zip(MODE_COLOURS, map(shortened, plant.names), strict=False), (GREY, "several modes")]
    entries = [(Line2D([], [], color=colour, linewidth=2), words) for colour, words in meanings if colour in used]
    legend_below(ax, entries, LEGEND_COLUMNS)


def _path_of_witness(subject: Subject, transitions: Sequence[Transition]) -> set[Transition]:
    """The transitions of one closed path that has the witness's word."""
    witness = subject.witness
    if witness is None or witness.stays is None or subject.document is None:
        return set()
    start = next(signal.claim["state"] for signal in read_signals(subject.document) if signal.witness() == witness)
    by_mode: dict[str, list[Transition]] = {}
    for transition in transitions:
        by_mode.setdefault(subject.plant.names[transition[1]], []).append(transition)
    reached: dict[int, frozenset[Transition]] = {start: frozenset()}  # with the transitions of one way there
    for name, steps in witness.stays:
        for _ in range(int(steps)):
            reached = {step[2]: reached[step[0]] | {step} for step in by_mode[name] if step[0] in reached}
    return set(reached[start])
