"""The worst rate of growth over all admissible signals."""

from dataclasses import dataclass, field
from fractions import Fraction
from typing import Any, Unpack

from ..methods.growth import bracket_rate
from ..methods.task import Task
from ..model.plant import Plant
from ..readers import Reading, as_system, options
from ..readers.dwell_times import read_dwell_times
from ..results import wording
from ..results.answers import Answer
from ..results.encoding import Json
from ..results.growth import GrowthFacts, growth_outcome, read_growth
from ..results.outcome import Outcome
from ..results.quantities import within_gap
from .proving import Progress, Prover


@dataclass(frozen=True, kw_only=True)
class Rate(Answer, GrowthFacts):
    """What `rate` proved. It is true if there is a bracket, even above 1: for stability, look at `stable`."""

    closed: bool
    notes: tuple[str, ...]
    gap: Fraction = field(repr=False)

    def _outcome(self) -> Outcome:
        return growth_outcome(self)

    def __str__(self) -> str:
        notes = [f"Note: {note}" for note in self.notes]
        return "\n".join([wording.headline(self, self.gap), *wording.details(self), *notes])


def rate(
    system: Any,
    dwell_time: Any = None,
    *,
    gap: Any = None,
    time_limit: float | None = None,
    progress: Progress | None = None,
    **reading: Unpack[Reading],
) -> Rate:
    """Bracket the worst growth per unit of time. With free switching it is the joint spectral radius.

    Parameters
    ----------
    system : SwitchedSystem, path, problem dict or matrices
        Anything that `load` takes. Its modes may be unstable.
    dwell_time : number or mapping, optional
        The shortest stay in the modes that have no window: one for all, or by name. By default there is none.
    gap, time_limit
        As for `certify`.
    progress : callable, optional
        Called with `lower` and `upper` (or None) whenever either may have changed. They are not yet checked.
    **reading
        The options of `load`.
    """
    system = as_system(system, **reading)
    dwell = read_dwell_times(system, dwell_time)
    task = Task(Plant(system), gap=options.read_gap(gap))

    def bracket(document: Json) -> tuple[Any, Any]:
        so_far = read_growth(document, dwell.to_json())
        return so_far.lower, so_far.upper

    prover = Prover(task.plant, options.read_time_limit(time_limit))
    prover.watch(progress, bracket)
    with prover.searching():
        bracket_rate(task, dwell.shortest_stays(), prover.ledger, prover.budget)
    proof = prover.seal()

    facts = read_growth(proof.document, dwell.to_json())
    wanted_gap = task.gap or options.DEFAULT_GAP
    return Rate(
        **vars(facts),
        closed=within_gap(facts.lower, facts.upper, wanted_gap),
        notes=proof.notes,
        gap=wanted_gap,
        certificate=proof.certificate,
    )
