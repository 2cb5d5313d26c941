"""A quick upper bound on the average dwell time: Theorem 2 in bases that are fitted to it."""

from collections.abc import Iterator
from contextlib import suppress

import numpy as np

from ..errors import Undecided
from ..jordan.modes import Modes
from ..jordan.weights import Weights
from ..model.moves.builder import Builder
from ..model.moves.motions import Motion
from ..model.moves.plans import short_time
from ..model.moves.spans import Sampling, Span
from ..model.plant import TINY
from ..numerics.arcs import evaluation_cost
from ..numerics.basis import Basis
from ..numerics.blur import norms
from ..search.budget import Budget
from ..search.ellipsoids import even_scales
from ..search.gains import GainsAndLosses, balance_gains, fit_gains
from .claims.averages import claim_average
from .jordan import objection
from .ledger import Ledger
from .scaled import scaled_average_weights
from .task import Task

EVALUATIONS = 30
LEAST_EVALUATIONS = 5
SHARPNESSES = (8.0, 40.0, 300.0)
PRECISION = 32
WORTHWHILE = 0.8  # of Theorem 2's own value; scaling alone seldom gets below it
FIT_CONDITION = 1e4  # beyond which a Jordan basis is no place to start from
SKEWED_BITS = 12
SLOW_SPARE = 1e-3
SHORT_TURN = 0.006  # radians in the stay that stands for all, in continuous time
CORNERS = Sampling(turn=1.0, times=1, members=16)


def improve_average(
    task: Task,
    modes: Modes,
    builder: Builder | None,
    jordan: Weights | None,
    work: float,
    ledger: Ledger,
    budget: Budget,
) -> None:
    """The slower searches run only if balancing gains little."""
    plain = ledger.best("average")
    for weights in average_weights(task, modes, builder, jordan, work, budget):
        claim_average(ledger, weights, task.mode_dependent, task.average)
        if plain is not None and _is_benign(builder, jordan) and (ledger.best("average") or 0) < WORTHWHILE * plain:
            return


def average_weights(
    task: Task, modes: Modes, builder: Builder | None, jordan: Weights | None, work: float, budget: Budget
) -> Iterator[Weights]:
    """Weights that suit an average dwell time, from the cheapest to find to the best."""
    plant = task.plant
    if not plant.graph.inner or objection(plant) or any(form.basis is None for form in modes.forms):
        return
    cost = evaluation_cost(plant.size, len(plant.switches) + len(plant.names))
    evaluations = min(EVALUATIONS, int(work / 8 / cost))
    starts = [builder] if builder and evaluations >= LEAST_EVALUATIONS else []
    if starts and jordan and all(basis.condition < FIT_CONDITION for basis in jordan.bases):
        starts = [starts[0].in_frames(jordan.bases), *starts[: not _is_benign(builder, jordan)]]
    fitted = [_gains_and_losses(start) for start in starts]
    if fitted:
        fitted[0] = balance_gains(fitted[0], budget)
        yield from _weights_of(modes, starts[0], fitted[0], budget)
    if jordan:
        yield from scaled_average_weights(task, modes, budget, jordan.forms, work / 2)
    for start, arcs in zip(starts, fitted, strict=True):
        for sharpness in SHARPNESSES:
            arcs = fit_gains(arcs, sharpness, evaluations, budget)
        yield from _weights_of(modes, start, arcs, budget)


def _gains_and_losses(builder: Builder) -> GainsAndLosses:
    plant = builder.plant
    stays, owners, times = [], [], []
    for dynamics in builder.dynamics:
        time = short_time(SHORT_TURN / dynamics.speed, True) if plant.continuous else 1
        samples = Span(Motion(dynamics, -plant.required, at_corners=False), time, time).samples(CORNERS)
        stays.append(samples.matrices * np.exp(samples.logs)[:, None, None])
        owners += [dynamics.mode] * len(samples.times)
        times += samples.times.tolist()
    sources, targets = np.array(plant.switches)[plant.graph.inner].T
    scales = even_scales(plant.graph, np.log(norms(builder.switches) + TINY), np.zeros(len(plant.switches)))
    slowest = min(dynamics.decay for dynamics in builder.dynamics) - plant.required
    return GainsAndLosses(
        sources=np.concatenate([owners, sources]),
        targets=np.concatenate([owners, targets]),
        matrices=np.concatenate([*stays, builder.switches[plant.graph.inner]]),
        best_losses=slowest * np.array(times),
        bases=scales[:, None, None] * np.eye(plant.size),
    )


def _is_benign(builder: Builder | None, jordan: Weights | None) -> bool:
    if builder is None or jordan is None or builder.plant.radii or min(builder.spares) < SLOW_SPARE:
        return False
    if max(frame.condition_bits for frame in builder.frames) > SKEWED_BITS:
        return False
    return all(basis.benign for basis in jordan.bases) and not any(form.defective for form in jordan.forms)


def _weights_of(modes: Modes, start: Builder, arcs: GainsAndLosses, budget: Budget) -> Iterator[Weights]:
    with suppress(Undecided):
        weights = Weights(modes, Basis.in_frames(start.frames, list(arcs.bases)), budget, PRECISION)
        if not weights.slow_modes:
            yield weights
