"""Which variables of a script hold the modes.

A script has weights, gains and results beside its modes, and often both a plant and its closed loop. It also shows
what was computed from what, and that settles more than the shapes and names of a saved workspace can.
"""

import warnings
from dataclasses import dataclass, replace
from typing import Any

from ...errors import InputError, InputWarning, listed
from . import naming
from .choice import Variables, choose, is_collection, is_square, named_modes, no_choice, unknown_part
from .values import Cell, History, Sampled, StateSpace, Unread, is_harmless, shape_of


@dataclass(frozen=True)
class Candidate:
    """Variables that might be all the modes: a numbered family, one collection, or Aon and Aoff."""

    names: list[str]
    modes: list[Any]
    sources: frozenset[str]

    def comes_from(self, other: "Candidate") -> bool:
        return not self.sources.isdisjoint(other.names)

    def holds(self, mode: Any) -> bool:
        return any(_same(mode, own) for own in self.modes)


def choose_in_script(variables: Variables, history: History) -> list[str]:
    """The variables that hold the modes. A choice between two sets of them comes with a warning."""
    if named := named_modes(variables):
        _refuse_unknown_signal(named[0], variables)
        return named
    returned = {name: variables[name] for name in history.outputs if name in variables}
    if any(
        is_square(value) or is_collection(value) or _is_unknown_mode(name, value) for name, value in returned.items()
    ):
        variables = returned
    candidates = _candidates(variables, history)
    if not candidates:
        return _without_candidates(variables, history)
    rivals = _rivals(candidates)
    winner = next((candidate for candidate in rivals if all(_beats(candidate, other) for other in rivals)), None)
    if winner is None:
        found = {name: variables[name] for rival in rivals for name in rival.names}
        raise no_choice(found, *(rival.names for rival in rivals))
    grouped = {name for candidate in candidates for name in candidate.names}
    for name, value in variables.items():
        if name not in grouped and _might_be_another_mode(name, value, winner, history):
            raise no_choice({key: variables[key] for key in [*winner.names, name]}, winner.names)
    _warn_of_doubts(winner, rivals, history)
    return winner.names


def _refuse_unknown_signal(name: str, variables: Variables) -> None:
    """A simulation may call its switching signal `modes`, and keep the matrices elsewhere."""
    value = variables[name]
    if isinstance(value, Unread) and any(is_square(other) or is_collection(other) for other in variables.values()):
        raise InputError(
            f"variable {name}: {value.error()}; if it holds no matrices, say which are the modes with --variables"
        )


def _candidates(variables: Variables, history: History) -> list[Candidate]:
    possible = {name for name, value in variables.items() if is_square(value) or _is_unknown_mode(name, value)}
    groups = [
        members
        for members in naming.families(variables).values()
        if len(members) > 1 and (possible.intersection(members) or naming.is_state_matrix(members[0]))
    ]
    numbered = {name for members in groups for name in members}
    groups += [
        [name]
        for name, value in variables.items()
        if name not in numbered and (is_collection(value) or (isinstance(value, Cell) and name in possible))
    ]
    grouped = {name for members in groups for name in members}
    loose = [name for name in variables if name in possible - grouped and naming.is_state_matrix(name)]
    used = {source for name in loose for source in history.sources.get(name, ()) if source != name}
    loose = [name for name in loose if not (naming.is_base(name) and name in used)]
    if (
        len(loose) > 1
        and not any(map(naming.is_temporary, loose))
        and not any(naming.is_dynamics(g[0]) for g in groups)
    ):
        groups.append(loose)
    candidates = [_candidate(names, variables, history) for names in groups]
    return [
        candidate
        for candidate in candidates
        if not _steps_aside(candidate, candidates) and not _is_inequality(candidate, variables)
    ]


def _is_inequality(candidate: Candidate, variables: Variables) -> bool:
    """M1 and M2, made of the modes and a solver's unknown P. With an input or a gain they might be closed loops."""
    if not naming.is_other_letter(candidate.names[0]) or not any(map(naming.is_dynamics, candidate.sources)):
        return False
    if any(naming.is_gain(name) or naming.is_input(name) for name in candidate.sources):
        return False
    weights = [variables.get(name) for name in candidate.sources if naming.is_auxiliary(name)]
    causes = {(x.place, x.reason) for weight in weights for x in _items(weight) if is_harmless(x)}
    return all(isinstance(mode, Unread) and (mode.place, mode.reason) in causes for mode in candidate.modes)


def _items(value: Any) -> list[Any]:
    return value if isinstance(value, Cell) else [value]


def _steps_aside(candidate: Candidate, candidates: list[Candidate]) -> bool:
    """Weights and inputs do, but not systems or closed loops that merely have such a letter, as S1 = A1 - B*K has."""
    name = candidate.names[0]
    if not naming.is_auxiliary(name) or naming.is_closed_loop(name):
        return False
    if any(isinstance(mode, StateSpace) for mode in candidate.modes):
        return False
    has_feedback = any(map(naming.is_gain, candidate.sources)) and any(map(naming.is_dynamics, candidate.sources))
    is_readable = not any(isinstance(mode, Unread) for mode in candidate.modes)
    return not (has_feedback and is_readable) and not _gathers(candidate, candidates)


def _candidate(names: list[str], variables: Variables, history: History) -> Candidate:
    modes = [variables[name] for name in names]
    if len(names) == 1 and isinstance(modes[0], Cell | dict):
        modes = list(modes[0].values() if isinstance(modes[0], dict) else modes[0])
    elif len(names) == 1 and len(shape_of(modes[0])) == 3 and not isinstance(modes[0], Unread):
        modes = list(modes[0].transpose(2, 0, 1))
    sources = frozenset(source for name in names for source in history.sources.get(name, ()))
    return Candidate(names, modes, sources - set(names))


def _gathers(candidate: Candidate, candidates: list[Candidate]) -> bool:
    """Whether this holds all of another candidate and more, as S = {A1, A2, A1*A2} does."""
    return any(
        naming.is_dynamics(other.names[0])
        and len(other.modes) < len(candidate.modes)
        and all(map(candidate.holds, other.modes))
        for other in candidates
    )


def _is_unknown_mode(name: str, value: Any) -> bool:
    """Whether this could not be read and is named like a mode. Most unknowns of a script are results, such as rho1."""
    named_so = naming.is_dynamics(name) or naming.is_other_letter(name) or naming.is_closed_loop(name)
    return named_so and unknown_part(value) is not None


def _rivals(candidates: list[Candidate]) -> list[Candidate]:
    """Beside A1 and A2, the matrices E1 and E2 compete only if they were computed from them."""
    likely = [candidate for candidate in candidates if naming.is_dynamics(candidate.names[0])]
    return [
        candidate
        for candidate in candidates
        if not likely
        or naming.is_dynamics(candidate.names[0])
        or any(map(candidate.comes_from, likely))
        or not (naming.is_other_letter(candidate.names[0]) or any(other.comes_from(candidate) for other in likely))
    ]


def _beats(candidate: Candidate, other: Candidate) -> bool:
    if candidate is other:
        return True
    if _same_modes(candidate, other):  # a family and the cell array that lists it: the family has the better names
        return len(candidate.names) >= len(other.names)
    if not candidate.comes_from(other) or other.comes_from(candidate):
        return False
    name = candidate.names[0]
    if not (naming.is_dynamics(name) or naming.is_closed_loop(name)):
        return False
    if all(map(candidate.holds, other.modes)):
        return True
    is_system = all(isinstance(mode, Sampled | StateSpace) for mode in candidate.modes)
    return len(candidate.modes) >= len(other.modes) and (is_system or naming.is_final(name))


def _same_modes(first: Candidate, second: Candidate) -> bool:
    return len(first.modes) == len(second.modes) and all(map(_same, first.modes, second.modes))


def _same(first: Any, second: Any) -> bool:
    if isinstance(first, Unread) or isinstance(second, Unread):
        return first is second
    return bool(_plain(first) == _plain(second))


def _plain(value: Any) -> Any:
    """The value with lists for its arrays, so that == compares it whole."""
    if isinstance(value, Cell):
        return list(map(_plain, value))
    if isinstance(value, dict):
        return {name: _plain(item) for name, item in value.items()}
    if isinstance(value, StateSpace):
        return replace(value, matrix=_plain(value.matrix))
    if isinstance(value, Sampled):
        return Sampled(_plain(value.generator), value.step)
    return value.tolist() if hasattr(value, "tolist") else value


def _might_be_another_mode(name: str, value: Any, winner: Candidate, history: History) -> bool:
    """Whether a single matrix beside the chosen ones might belong with them, or replace them."""
    is_unknown = unknown_part(value) is not None
    if not (is_square(value) or is_unknown) or winner.holds(value):
        return False
    is_result = not set(history.sources.get(name, ())).isdisjoint(winner.names)
    if naming.is_state_matrix(name):
        is_scratch = naming.is_temporary(name) and is_result and is_unknown
        return not (name in winner.sources or is_scratch)
    if is_unknown or is_result or name in winner.sources or naming.is_auxiliary(name):
        return False
    if naming.is_other_letter(name) and naming.is_dynamics(winner.names[0]):
        return False
    sizes = {shape_of(mode) for mode in winner.modes}
    return shape_of(value) in sizes or () in sizes


def _warn_of_doubts(winner: Candidate, rivals: list[Candidate], history: History) -> None:
    others = [rival for rival in rivals if rival is not winner and not _same_modes(rival, winner)]
    losers = [name for rival in others if not all(map(winner.holds, rival.modes)) for name in rival.names]
    if losers:
        _warn(f"the modes are taken to be {listed(winner.names)}, not {listed(losers)} from which they are computed")
    first, *rest = winner.names
    if rest and naming.number_of(first) == 0 and all(first in history.sources.get(name, ()) for name in rest):
        _warn(f"{listed([first])} is taken to be a mode, although the others are computed from it")


def _warn(message: str) -> None:
    warnings.warn(InputWarning(f"{message}; --variables names others"), stacklevel=2)


def _without_candidates(variables: Variables, history: History) -> list[str]:
    """The rules of a saved workspace, once the unknowns that are plainly results or signals are set aside."""
    squares = {name for name, value in variables.items() if is_square(value)}

    def is_aside(name: str) -> bool:
        if unknown_part(variables[name]) is None or _is_unknown_mode(name, variables[name]) or not squares:
            return False
        is_result = not squares.isdisjoint(history.sources.get(name, ()))
        return naming.is_small_letter(name) or (is_result and not name.isupper())

    kept = {name: value for name, value in variables.items() if not is_aside(name)}
    chosen = choose(kept)
    for name in chosen:
        if len(set(chosen).intersection(history.sources.get(name, ())) - {name}) > 1 and not naming.family_of(name):
            raise no_choice(kept, [other for other in chosen if other != name])  # such as C = A*B
    family = naming.family_of(chosen[0])
    return naming.families(variables)[family] if family and {*map(naming.family_of, chosen)} == {family} else chosen
