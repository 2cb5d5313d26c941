"""The longest safe stay in one mode."""

from dataclasses import dataclass, field
from fractions import Fraction
from typing import Any, Unpack

from ..methods.longest import bracket_longest
from ..methods.task import Task
from ..model.plant import Plant
from ..readers import Reading, as_system, options
from ..results import wording
from ..results.answers import Answer
from ..results.encoding import Json
from ..results.longest import LongestFacts, is_closed, longest_outcome, read_longest
from ..results.outcome import Outcome
from .proving import Progress, Prover


@dataclass(frozen=True, kw_only=True)
class Longest(Answer, LongestFacts):
    """What `longest` proved. It is true only if some stay, or every stay, was proved to be safe."""

    closed: bool
    notes: tuple[str, ...]
    gap: Fraction = field(repr=False)

    def _outcome(self) -> Outcome:
        return longest_outcome(self)

    def __str__(self) -> str:
        notes = [f"Note: {note}" for note in self.notes]
        return "\n".join([wording.headline(self, self.gap), *wording.details(self), *notes])


def longest(
    system: Any,
    mode: Any,
    *,
    gap: Any = None,
    time_limit: float | None = None,
    progress: Progress | None = None,
    **reading: Unpack[Reading],
) -> Longest:
    """Find how long each stay in one mode may last, with every admissible signal still stable.

    Parameters
    ----------
    system : SwitchedSystem, path, problem dict or matrices
        Anything that `load` takes. The other modes keep their windows, and have no dwell time if they have none.
    mode : str
        The mode's name. Its window keeps its lower end, and the upper end is what is sought.
    gap, time_limit
        As for `certify`.
    progress : callable, optional
        Called with `longest_stay` and `upper_bound` (or None) whenever either may have changed. They are not yet
        checked.
    **reading
        The options of `load`.
    """
    system = as_system(system, **reading)
    name = options.read_held_mode(system, mode)
    task = Task(Plant(system), gap=options.read_gap(gap))

    def bracket(document: Json) -> tuple[Any, Any]:
        so_far = read_longest(document, name)
        return so_far.longest_stay, so_far.upper_bound

    prover = Prover(task.plant, options.read_time_limit(time_limit))
    prover.watch(progress, bracket)
    with prover.searching():
        bracket_longest(task, system.names.index(name), prover.ledger, prover.budget)
    proof = prover.seal()

    facts = read_longest(proof.document, name)
    wanted_gap = task.gap or options.DEFAULT_GAP
    return Longest(
        **vars(facts),
        closed=is_closed(facts, wanted_gap),
        notes=proof.notes,
        gap=wanted_gap,
        certificate=proof.certificate,
    )
