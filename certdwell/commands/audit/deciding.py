"""Decide a given dwell time directly, and read the verdict off the checked certificate."""

from collections.abc import Iterator, Mapping, Sequence
from fractions import Fraction

from ...jordan.modes import Modes
from ...jordan.weights import Weights
from ...methods.average import DEFAULT_EVALUATIONS, average_weights
from ...methods.claims.potentials import claim_average, claim_averages
from ...methods.exact import Exact
from ...methods.ledger import Ledger
from ...methods.lmi import tick_for, to_ticks
from ...methods.task import Dwell, Task, Time, common_dwell
from ...results.encoding import Json
from ...search.budget import Budget
from ...walks.average import bursts, refute_average
from .lyapunov import Argument, claim_with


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


def verdict_of(document: Json | None, times: Mapping[str, Time], rate: Fraction, average: str | None = None) -> str:
    """`average` is None for a minimum dwell time, and otherwise "common" or "per mode"."""
    for claim in document["claims"] if document else []:
        if claim["kind"] == "periodic-signal":
            stays = [(mode, Fraction(time)) for mode, time in claim["signal"]]
            if Fraction(claim["rate"]) >= rate and (len(stays) == 1 or _admissible(stays, times, average)):
                return "refuted"
        elif claim["kind"] == "minimum-dwell-time" and Fraction(claim["decay"]["rate"]) <= rate:
            if claim["dwell_time"] == 1 if average else _within(claim["dwell_time"], times):
                return "confirmed"
        elif (
            claim["kind"] == "average-dwell-time"
            and Fraction(claim["rate"]) <= rate
            and average
            and isinstance(claim["average_dwell_time"], dict) == (average == "per mode")
            and _within(claim["average_dwell_time"], times)
        ):
            return "confirmed"
    return "undecided"


def _within(proved: object, times: Mapping[str, Time]) -> bool:
    return all(
        Fraction(str(proved[mode] if isinstance(proved, dict) else proved)) <= time for mode, time in times.items()
    )


def _admissible(stays: Sequence[tuple[str, Fraction]], times: Mapping[str, Time], average: str | None) -> bool:
    if average is None:
        return all(time >= times[mode] for mode, time in stays)
    spare: dict[str, Fraction] = {}
    for mode, time in stays:
        group = mode if average == "per mode" else ""
        spare[group] = spare.get(group, Fraction(0)) + time - times[mode]
    return min(spare.values()) >= 0
