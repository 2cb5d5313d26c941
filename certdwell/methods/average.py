"""The search for a small average dwell time, which `exact` and the audit share."""

from collections.abc import Iterator
from contextlib import suppress

from ..errors import Undecided
from ..jordan.modes import Modes
from ..jordan.weights import Weights
from ..search.budget import Budget
from ..walks.average import AverageNorms
from ..walks.decide import Walks
from ..walks.frame import Frame
from .claims.potentials import claim_average
from .ledger import Ledger
from .scaled import scaled_average_weights
from .task import Task

DEFAULT_EVALUATIONS = 30


def average_weights(
    task: Task,
    modes: Modes,
    ledger: Ledger,
    budget: Budget,
    jordan: Weights | None,
    walks: Walks | None,
    work: float,
    evaluations: int,
) -> Iterator[Weights]:
    """Weights that suit an average dwell time, from the cheapest to find to the best."""
    if not modes.plant.graph.inner:
        return
    evaluations = min(evaluations, int(work / 8 / walks.evaluation_cost())) if walks else 0
    starts = [walks.frame] if walks and evaluations >= 5 else []
    if starts and jordan and all(basis.condition < 1e4 for basis in jordan.bases):
        starts = [
            Frame(modes, ledger, budget, modes.plant, jordan.bases, starts[0].tick),
            *starts[: not _is_benign(jordan, walks)],
        ]
    fitted = [AverageNorms(frame) for frame in starts]
    for norms in fitted[:1]:
        norms.balance()
        yield from _weights_of(modes, budget, norms)
    if jordan:
        yield from scaled_average_weights(task, modes, budget, jordan.forms, work / 2)
    for norms in fitted:
        for sharpness in (8.0, 40.0, 300.0):
            norms.fit(sharpness, evaluations)
        yield from _weights_of(modes, budget, norms)


def improve_average(
    task: Task, modes: Modes, ledger: Ledger, budget: Budget, jordan: Weights | None, walks: Walks | None, work: float
) -> None:
    """Scaling alone seldom gains a fifth, so the slower searches run only if balancing gains less."""
    plain = ledger.best("average")
    for weights in average_weights(task, modes, ledger, budget, jordan, walks, work, DEFAULT_EVALUATIONS):
        claim_average(ledger, weights, task.mode_dependent)
        if plain is not None and _is_benign(jordan, walks) and 5 * (ledger.best("average") or 0) < 4 * plain:
            return


def _is_benign(jordan: Weights | None, walks: Walks | None) -> bool:
    if jordan is None or walks is None or walks.frame.doubtful:
        return False
    return all(basis.benign for basis in jordan.bases) and not any(form.defective for form in jordan.forms)


def _weights_of(modes: Modes, budget: Budget, norms: AverageNorms) -> Iterator[Weights]:
    with suppress(Undecided):
        if not (weights := Weights(modes, norms.bases(), budget, 32)).slow_modes:
            yield weights
