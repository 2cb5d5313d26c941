"""The weighted switching graph of a system, and its worst cycles."""

import math
from decimal import Decimal
from fractions import Fraction
from typing import Any

from ...graphs.ranking import worst_cycles
from ...jordan.weights import Weight, Weights
from ...methods.jordan import claim_all, jordan_weights
from ...methods.ledger import Ledger
from ...methods.running import searching
from ...methods.settling import settle_modes
from ...methods.task import Task
from ...model.plant import Plant
from ...model.system import SwitchedSystem
from ...numerics.decimals import round_down, round_up
from ...readers import options
from ...results import wording
from ...results.facts import Bounds, read_facts
from ...search.budget import Budget
from .answer import Cycles, Ranked, Switch

SHARP_SWITCHES = 200  # up to this many, every weight is narrowed to the full precision


def system_cycles(system: SwitchedSystem, count: int | None, mean: bool, precision: int, epsilon: Any) -> Cycles:
    plant, budget = Plant(system), Budget()
    task = Task(plant, options.read_precision(precision), options.read_epsilon(system, epsilon))
    ledger = Ledger(plant, budget)
    found: list[Weights] = []
    with searching(ledger, budget):
        if modes := settle_modes(task, ledger, budget):
            weights = jordan_weights(task, modes, ledger, budget)
            if len(system.edges) <= SHARP_SWITCHES:
                weights.sharpen(range(len(system.edges)))
            claim_all(task, ledger, budget, weights)
            found.append(weights)

    sealed, measure = ledger.seal(), f"maximum cycle {'mean' if mean else 'ratio'}"
    notes = tuple(f"Note: {note}" for note in ledger.notes)
    if not sealed or not found or not sealed[1]["weights"]:
        facts = read_facts(sealed[1]) if sealed else None
        return Cycles(
            measure=measure,
            unstable_mode=facts.unstable_mode if facts else None,
            settled=False,
            notes=(wording.headline(facts), *notes) if facts else notes,
            certificate=sealed and sealed[0].decode(),
        )
    weights, edges = found[0], plant.edges
    digits = math.ceil(weights.precision * math.log10(2))

    def bounds(weight: Weight) -> Bounds:
        return Bounds(
            round_down(Fraction(weight.low, weights.unit), digits),
            round_up(Fraction(weight.high, weights.unit), digits),
        )

    def dwell_time(ratio: Fraction) -> int | Decimal | None:
        return None if mean else round_up(ratio, 8) if plant.continuous else math.floor(ratio) + 1

    ranked = worst_cycles(
        plant.graph,
        [gain.high for gain in weights.gains],
        [weights.unit if mean else weights.losses[i].low for i, _ in edges],
        count,
    )
    rows = tuple(
        Ranked(
            round_up(ratio, digits), tuple(system.names[edges[arc][0]] for arc in arcs), tuple(arcs), dwell_time(ratio)
        )
        for ratio, arcs in ranked
    )
    switches = tuple(
        Switch(*names, bounds(gain), bounds(weights.losses[i]))
        for names, gain, (i, _) in zip(system.edges, weights.gains, edges, strict=True)
    )
    return Cycles(
        measure=measure,
        ratio=rows[0].ratio if rows else None,
        cycle=rows[0].cycle if rows else None,
        cycles=rows,
        switches=switches,
        notes=notes,
        certificate=sealed[0].decode(),
    )
