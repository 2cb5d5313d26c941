"""The weighted switching graph of a system, and its worst cycles."""

import math
from collections.abc import Sequence
from dataclasses import replace
from decimal import Decimal
from fractions import Fraction
from typing import Any

from ...errors import InputError
from ...graphs.ranking import worst_cycles
from ...jordan.weights import Weights
from ...methods.jordan import claim_all, claim_jordan_forms, jordan_weights, objection
from ...methods.settling import settle_modes
from ...methods.task import Task
from ...model.plant import Plant
from ...model.system import SwitchedSystem
from ...numerics.decimals import round_down, round_up
from ...readers import options
from ...results import wording
from ...results.encoding import Json
from ...results.facts import Facts, read_facts, shown_weights
from ...results.quantities import Bounds
from ..proving import Prover
from .answer import Cycles, Ranked, Switch

SHARP_SWITCHES = 200  # up to this many, every weight is narrowed to the full precision
DWELL_DIGITS = 8  # in continuous time


def system_cycles(system: SwitchedSystem, count: int | None, mean: bool, precision: int, epsilon: Any) -> Cycles:
    plant = Plant(system)
    if why_not := objection(plant):
        raise InputError(f"there is no cycle ratio: the Jordan bound {why_not}")
    task = Task(plant, options.read_precision(precision), options.read_epsilon(system, epsilon))
    prover = Prover(plant, None)
    weights = None
    with prover.searching():
        if modes := settle_modes(task, prover.ledger, prover.budget):
            weights = jordan_weights(task, modes, prover.ledger, prover.budget)
            if len(plant.switches) <= SHARP_SWITCHES:
                weights.sharpen(range(len(plant.switches)))
            claim_all(task, prover.ledger, prover.budget, weights)
            claim_jordan_forms(task, modes, prover.ledger, prover.budget, weights)
    proof = prover.seal()

    facts, table = read_facts(proof.document), shown_weights(proof.document)
    found = Cycles(
        measure=f"maximum cycle {'mean' if mean else 'ratio'}",
        notes=tuple(f"Note: {note}" for note in proof.notes),
        certificate=proof.certificate,
    )
    if weights is None or table is None or (plant.graph.inner and facts.cycle_ratio is None):
        why = [wording.headline(facts)] if proof.certificate else []
        return replace(found, unstable_mode=facts.unstable_mode, settled=False, notes=(*why, *found.notes))
    digits = math.ceil(weights.precision * math.log10(2))
    rows = _ranked(plant, table, count, mean, digits)
    if not mean:
        rows = [replace(row, dwell_time=_demanded(row.ratio, facts)) for row in _critical_first(rows, facts, plant)]
    return replace(
        found,
        ratio=rows[0].ratio if rows else None,
        cycle=rows[0].cycle if rows else None,
        cycles=tuple(rows[:count]),
        switches=_switches(plant, table, weights, digits),
    )


def _ranked(plant: Plant, table: Json, count: int | None, mean: bool, digits: int) -> list[Ranked]:
    """The worst cycles of the gains and losses that the checker has accepted."""
    gains = [Fraction(gain) for gain in table["gains"]]
    losses = [Fraction(1 if mean else table["losses"][name]) for name in plant.names]
    unit = math.lcm(*(weight.denominator for weight in (*gains, *losses)))
    times = [int(losses[source] * unit) for source, _ in plant.switches]
    rows = []
    for ratio, arcs in worst_cycles(plant.graph, [int(gain * unit) for gain in gains], times, count):
        cycle = tuple(plant.names[plant.switches[arc][0]] for arc in arcs)
        rows.append(Ranked(round_up(ratio, digits), cycle, tuple(arcs)))
    return rows


def _critical_first(rows: Sequence[Ranked], facts: Facts, plant: Plant) -> list[Ranked]:
    """The first row is the certificate's own claim, even where cycles tie."""
    if facts.cycle_ratio is None or facts.critical_cycle is None:
        return list(rows)
    modes = [plant.names.index(name) for name in facts.critical_cycle]
    start = modes.index(min(modes))
    modes = modes[start:] + modes[:start]
    position = {switch: arc for arc, switch in enumerate(plant.switches)}
    arcs = tuple(position[switch] for switch in zip(modes, [*modes[1:], modes[0]], strict=True))
    first = Ranked(facts.cycle_ratio.upper, tuple(plant.names[mode] for mode in modes), arcs)
    later = [row for row in rows if set(row.arcs) != set(arcs)]
    return [first, *(replace(row, ratio=min(row.ratio, first.ratio)) for row in later)]


def _demanded(ratio: Fraction | Decimal, facts: Facts) -> int | Decimal | None:
    """The dwell time of Theorem 1 for one cycle. It has none where windows settle some of the stays."""
    if facts.rules.windows:
        return None
    least = max(Fraction(ratio), Fraction(0))  # with resets, a cycle's gains may sum to less
    return round_up(least, DWELL_DIGITS) if facts.rules.continuous else math.floor(least) + 1


def _switches(plant: Plant, table: Json, weights: Weights, digits: int) -> tuple[Switch, ...]:
    """The ends that proofs rest on come from the certificate, and the other ends from the search."""

    def bounds(low: Fraction, high: Fraction) -> Bounds:
        return Bounds(round_down(low, digits), round_up(high, digits))

    switches = []
    for arc, (i, j) in enumerate(plant.switches):
        gain = bounds(Fraction(weights.gains[arc].low, weights.unit), Fraction(table["gains"][arc]))
        loss = bounds(Fraction(table["losses"][plant.names[i]]), Fraction(weights.losses[i].high, weights.unit))
        switches.append(Switch(plant.names[i], plant.names[j], gain, loss))
    return tuple(switches)
