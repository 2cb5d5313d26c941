"""Decide a given dwell time directly."""

from collections.abc import Iterator
from fractions import Fraction

import numpy as np

from ...errors import Undecided
from ...jordan.modes import Modes
from ...jordan.weights import Weights
from ...methods.average import DEFAULT_EVALUATIONS, average_weights
from ...methods.claims.potentials import claim_average, claim_averages
from ...methods.exact import Exact
from ...methods.ledger import Ledger
from ...methods.lmi import tick_for, to_ticks
from ...methods.task import Dwell, Task, Time, common_dwell
from ...numerics.basis import Basis
from ...numerics.fixed import Fixed
from ...search.budget import Budget
from ...walks.average import bursts, refute_average
from ...walks.frame import Frame, Ticks
from ...walks.trees import claim_forest, grow
from .lyapunov import BITS, Argument


def _tick(modes: Modes, dwell: Dwell) -> Time:
    """In continuous time, fine enough that short decimals are whole numbers of ticks."""
    tick = tick_for(modes)
    for _ in range(5 if modes.plant.continuous else 0):
        if any(time % tick for time in dwell) or any(0 < time < 1000 * tick for time in dwell):
            tick = Fraction(tick, 10)
    return tick


def decide_minimum(
    task: Task, modes: Modes, ledger: Ledger, budget: Budget, dwell: Dwell, argument: Argument | None
) -> None:
    exact, tick = Exact(task, modes, ledger, budget), _tick(modes, dwell)
    if (
        argument
        and not argument.failures
        and min(dwell) >= tick
        and claim_with(modes, ledger, budget, argument, to_ticks(tick, dwell), tick)
    ):
        return
    walks = exact.open_walks(tick)
    if not (walks and walks.refute(to_ticks(tick, dwell, up=True), 0)):
        exact.weigh_jordan()
        exact.decide(dwell)


def decide_average(task: Task, modes: Modes, ledger: Ledger, budget: Budget, average: Dwell, common: bool) -> None:
    exact = Exact(task, modes, ledger, budget)
    exact.weigh_jordan()
    walks = exact.open_walks(_tick(modes, average))

    def settled() -> bool:
        best = ledger.best("average")
        return bool(ledger.entries["average per mode"]) or (common and best is not None and best <= average[0])

    def candidates() -> Iterator[Weights]:
        """Those of `certify` come first, so that whatever it reports is confirmed."""
        yield from filter(None, [exact.weights])
        for evaluations in (DEFAULT_EVALUATIONS, 200):
            yield from average_weights(
                task, modes, ledger, budget, exact.weights, walks, budget.left() / 5, evaluations
            )

    for weights in candidates():
        claim_average(ledger, weights) if common else claim_averages(ledger, weights, average)
        if settled():
            return
    if walks is None:
        return
    frame = walks.frame
    ticks = to_ticks(frame.tick, average, up=True)
    if any(walks.refute(ticks, level) for level in (0, 2)):
        return
    stride = max(frame.stride(mode) for mode in modes.plant.modes)
    cycles = bursts(frame, sorted({max(1, stride // 2), *(max(1, max(ticks) * k // 8) for k in (1, 2, 4, 6))}))
    own = walks.member(cycles[0]) if cycles and modes.plant.radii else frame
    if refute_average(own, [time / Fraction(frame.tick) for time in average], common, cycles):
        return
    if not modes.plant.continuous and not cycles:  # if switching is free, every average is enough
        exact.decide(common_dwell(modes.plant, 1), claim_signal=False)


def claim_with(modes: Modes, ledger: Ledger, budget: Budget, argument: Argument, ticks: Ticks, tick: Time) -> bool:
    """Makes the matrices the norms of a walk tree of depth one."""
    plant = modes.plant
    try:
        bases = [
            Basis(Fixed.from_fractions(form.tolist(), BITS).cholesky(BITS).inverse(BITS).T).trimmed(96)
            for form in argument.forms
        ]
        frame = Frame(modes, ledger, budget, plant, bases, tick)
    except (Undecided, ZeroDivisionError):
        return False
    flows = np.array([frame.flow(mode, time) for mode, time in enumerate(ticks)])
    # The trees want the power of the mode that is left. From the other form, X'Q X + share Q serves.
    for share in (0.0,) if argument.source_first else (1.0, 1e-1, 1e-2, 1e-4, 1e-6, 1e-9):
        spectrum, vectors = np.linalg.eigh(flows.mT @ flows * (share > 0) + (share or 1) * np.eye(plant.size))
        forest = grow(
            frame,
            ticks,
            np.arange(len(ticks)),
            vectors / np.sqrt(spectrum)[:, None, :],
            -1e-13,
            len(plant.edges) + 2 * len(ticks),
            deep=False,
        )
        if forest is not None and claim_forest(frame, ticks, forest):
            return True
    return False
