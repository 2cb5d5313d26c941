"""Closing a bracket: signals move its refuted end, and norms its proved end, with more effort in each round."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from typing import TypeVar

import numpy as np

from ..model.moves.builder import Builder
from ..model.moves.graphs import Graphs
from ..model.moves.regimes import Regime
from ..model.moves.signals import Signal, signal_of
from ..search.budget import Budget
from ..search.stages import ROUNDS, SHORT_SIGNALS, Round, Stage
from ..search.steps import Findings, has_room, room_of
from .questions import Question

Q = TypeVar("Q", bound=Question)

FIRST_EXCESS = 0.25  # that is tried while nothing is proved, and then multiplied
GALLOP = 4.0
TRY_SHARE = 0.5  # of the budget that is left for narrowing
MOST_NARROWINGS = 60
# A bracket beyond both of these widths is seldom closed at once, if its aim has less than this share of a typical loss.
WIDE = 0.06
FEW_GRAINS = 5
THIN_ROOM = 0.05


@dataclass(frozen=True)
class Trial:
    """How far the search has come with one regime."""

    graphs: Graphs
    findings: Findings
    done: frozenset[str] = frozenset()


def close_in(question: Q, builder: Builder, budget: Budget) -> Q:
    """The question once it is closed, or all the effort is spent."""
    for question in rounds(question, builder, budget):  # noqa: B007, B020 (the last is wanted)
        pass
    return question


def rounds(question: Q, builder: Builder, budget: Budget) -> Iterator[Q]:
    """The question after each round. There is at least one."""
    trial: Trial | None = None
    reached: list[Stage] = []
    for this in ROUNDS:
        stages = (*this.stages, *this.long_shots) if budget.left() > this.least_work else ()
        with budget.share(this.share):
            for stage in stages:
                if stage in this.long_shots and _is_hopeless(question, trial):
                    break
                reached.append(stage)
                question, trial = _catch_up(question, builder, reached, trial, this.finest, budget)
        if question.aim(finest=False) is not None:
            with budget.share(this.narrowing_share):
                question = _narrow(question, builder, this, trial, budget)
        yield question
        if budget.left() <= 0 or question.aim(finest=False) is None:
            return


def _is_hopeless(question: Question, trial: Trial | None) -> bool:
    """Whether the effort is better spent on narrowing the bracket than on closing it at once."""
    if trial is None or not max(WIDE, FEW_GRAINS * question.grain()) < question.width() < math.inf:
        return False
    return room_of(trial.graphs, trial.findings) < THIN_ROOM * trial.graphs.signals.scale


def _catch_up(
    question: Q, builder: Builder, reached: Sequence[Stage], trial: Trial | None, finest: bool, budget: Budget
) -> tuple[Q, Trial | None]:
    """Gives the aim the stages that it has not had. When a signal moves the aim, the new one starts afresh."""
    signals = [stage for stage in reached if stage.seeks == "signals"]
    wanted = [*signals[:1], *signals[1:][-1:], *(stage for stage in reached if stage.seeks == "norms")]
    while budget.left() > 0 and (regime := question.aim(finest)) is not None:
        if trial is None or trial.graphs.regime != regime:
            trial = _begin(question, builder, regime, trial)
        stage = next((stage for stage in wanted if stage.name not in trial.done), None)
        if stage is None:
            break
        question, trial = _advance(question, trial, stage, budget)
    return question, trial


def _narrow(question: Q, builder: Builder, this: Round, aimed: Trial | None, budget: Budget) -> Q:
    """Bisects for the least excess that the round's narrowing proves, from the ellipsoids that failed at the aim."""
    failed, ceiling = 0.0, math.inf
    start = aimed.findings.ellipsoids if aimed else None
    tried: set[Regime] = set()
    for _ in range(MOST_NARROWINGS):
        ceiling = min(ceiling, question.width())
        if budget.left() <= 0 or ceiling - failed <= question.grain() or failed >= (1 - this.resolution) * ceiling:
            break
        excess = _between(failed, ceiling)
        regime = question.easier(excess)
        if regime is None:
            ceiling = excess
        elif regime in tried:
            failed = excess
        else:
            tried.add(regime)
            trial = Trial(Graphs(builder, regime), Findings(seeds=question.seeds, ellipsoids=start))
            if aimed and aimed.graphs.regime == regime:
                trial = aimed
            with budget.share(TRY_SHARE):
                question, found = _try_stages(question, trial, this.narrowing, budget)
            failed, start = (failed, found.ellipsoids) if found.proof else (excess, start)
    return question


def _between(failed: float, proved: float) -> float:
    """Halfway, since each success is a gain and each failure none, unless the two are orders of magnitude apart."""
    if proved == math.inf:
        return max(FIRST_EXCESS, GALLOP * failed)
    floor = max(failed, FIRST_EXCESS / GALLOP)
    return math.sqrt(floor * proved) if proved > GALLOP**2 * floor else (failed + proved) / 2


def attempt(
    question: Q, builder: Builder, regime: Regime, stages: Sequence[Stage], budget: Budget
) -> tuple[Q, Findings]:
    """Runs these stages on one regime, after a quick look for signals."""
    return _try_stages(question, Trial(Graphs(builder, regime), Findings(seeds=question.seeds)), stages, budget)


def _try_stages(question: Q, trial: Trial, stages: Sequence[Stage], budget: Budget) -> tuple[Q, Findings]:
    """Those that the trial has not had, until one gives a proof."""
    for stage in (SHORT_SIGNALS, *stages):
        if stage.name not in trial.done and not trial.findings.proof:
            question, trial = _advance(question, trial, stage, budget)
    return question, trial.findings


def _begin(question: Question, builder: Builder, regime: Regime, before: Trial | None) -> Trial:
    seeds: list[Signal] = list(question.seeds)
    if before is not None:
        seeds += [signal_of(before.graphs.signals, walk.steps) for walk in before.findings.walks[:2]]
    return Trial(Graphs(builder, regime), Findings(seeds=list(dict.fromkeys(seeds))))


def _advance(question: Q, trial: Trial, stage: Stage, budget: Budget) -> tuple[Q, Trial]:
    known = found = trial.findings
    if stage.seeks == "signals" or has_room(trial.graphs, known):
        try:
            found = stage.run(trial.graphs, known, budget)
        except np.linalg.LinAlgError:  # floats overflowed, which they may not in the next stage or regime
            found = replace(known, ellipsoids=None)
    if found.proof and not question.claim(found.proof):
        found = replace(found, proof=None)
    if stage.seeks == "signals" and not trial.done or found.walks != known.walks:
        question = question.learn(trial.graphs, found.walks)
    return question, Trial(trial.graphs, found, trial.done | {stage.name})
