"""Constrained switching: the admissible signals are the paths of an automaton, from any state."""

from collections.abc import Collection, Iterable, Sequence
from typing import TYPE_CHECKING, Any, NamedTuple

from ..checker.strict import MAX_ITEMS
from ..errors import InputError
from ..numerics import decimals
from .constraints import Constraint, constraint_transitions
from .edges import Edge, known_mode, read_edges
from .matrices import bounded_list
from .modes import mode_name

if TYPE_CHECKING:
    from .system import SwitchedSystem

Triple = tuple[str, str, str]  # state, mode, state
MAX_STATES = 200_000
MAX_TRANSITIONS = 1_000_000


class Automaton(NamedTuple):
    """The number of states, and the transitions as (source, mode position, target).

    Certificates refer to states and transitions by these numbers, which the checker derives for itself.
    """

    states: int
    transitions: list[tuple[int, int, int]]


def automaton_of(system: "SwitchedSystem") -> Automaton | None:
    """The automaton that the system lists, or the minimal one of its constraint. None if it has neither."""
    if system.constraint is not None:
        transitions = list(constraint_transitions(system.constraint, system.names))
        return Automaton(system.constraint.state_count(), transitions)
    if system.automaton is not None:
        return _numbered(system.automaton, system.names)
    return None


def state_names(triples: Iterable[Triple]) -> list[str]:
    """The states in the order of their numbers, which is that of first appearance."""
    return list(dict.fromkeys(state for source, _, target in triples for state in (source, target)))


def read_automaton(value: Any, names: Sequence[str]) -> tuple[Triple, ...]:
    """The distinct transitions, in the order given."""
    known = set(names)
    distinct: dict[Triple, None] = {}
    for number, row in enumerate(bounded_list(value, MAX_TRANSITIONS, "the list of transitions"), 1):
        try:
            distinct[_read_triple(row, known)] = None
        except InputError as error:
            raise InputError(f"transition {number}: {error}") from None
    triples = tuple(distinct)
    automaton = _numbered(triples, names)
    _require_within_limits(automaton.states, len(triples))
    if not _has_cycle(automaton):
        raise InputError("it has no cycle, so no signal goes on for ever")
    return triples


def require_small_automaton(constraint: Constraint, modes: int) -> None:
    """Decided from the counts, with nothing built."""
    _require_within_limits(constraint.state_count(), constraint.transition_count(modes))


def automaton_edges(triples: Sequence[Triple], names: Sequence[str]) -> tuple[Edge, ...]:
    """The pairs of different modes that can follow one another."""
    position = {name: k for k, name in enumerate(names)}
    leaving: dict[str, int] = {}  # sets of modes are masks, with a bit for each position
    for source, mode, _ in triples:
        leaving[source] = leaving.get(source, 0) | 1 << position[mode]
    following = dict.fromkeys(names, 0)
    for _, mode, target in triples:
        following[mode] |= leaving.get(target, 0)
    edges: list[Edge] = []
    for mode, mask in following.items():
        edges += [(mode, names[k]) for k in _positions(mask) if k != position[mode]]
        if len(edges) > MAX_ITEMS:
            raise InputError(f"the pairs of modes that can follow one another are past the limit of {MAX_ITEMS}")
    return tuple(edges)


def constraint_edges(constraint: Constraint, names: Sequence[str]) -> tuple[Edge, ...]:
    """Any mode can follow any other, unless no miss is allowed at all."""
    return read_edges("complete", [name for name in names if constraint.at_most or name != constraint.mode])


def _positions(mask: int) -> Iterable[int]:
    while mask:
        lowest = mask & -mask
        yield lowest.bit_length() - 1
        mask -= lowest


def _read_triple(row: Any, names: Collection[str]) -> Triple:
    row = row.tolist() if hasattr(row, "tolist") else row
    if not isinstance(row, list | tuple) or len(row) != 3:
        raise InputError('it must be three names [state, mode, next state], as in ["q1", "A1", "q2"]')
    return mode_name(row[0]), known_mode(row[1], names), mode_name(row[2])


def _numbered(triples: Sequence[Triple], names: Sequence[str]) -> Automaton:
    state = {name: k for k, name in enumerate(state_names(triples))}
    position = {name: k for k, name in enumerate(names)}
    return Automaton(len(state), [(state[source], position[mode], state[target]) for source, mode, target in triples])


def _require_within_limits(states: int, transitions: int) -> None:
    for count, most, what in ((states, MAX_STATES, "states"), (transitions, MAX_TRANSITIONS, "transitions")):
        if count > most:
            raise InputError(f"the automaton has {decimals.nearest(count, 9)} {what}, past the limit of {most}")


def _has_cycle(automaton: Automaton) -> bool:
    """Remove the states that nothing enters, until only cycles and what follows them are left."""
    entering = [0] * automaton.states
    targets: list[list[int]] = [[] for _ in entering]
    for source, _, target in automaton.transitions:
        entering[target] += 1
        targets[source].append(target)
    removable = [state for state, count in enumerate(entering) if count == 0]
    while removable:
        for target in targets[removable.pop()]:
            entering[target] -= 1
            if entering[target] == 0:
                removable.append(target)
    return any(entering)
