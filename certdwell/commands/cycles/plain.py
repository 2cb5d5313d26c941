"""The exact cycle ratio or mean of a plain graph, with its certificate."""

import math
from collections.abc import Sequence
from fractions import Fraction
from typing import Any

from ... import checker
from ...errors import InputError
from ...graphs.digraph import Digraph
from ...graphs.howard import maximum_cycle_ratio
from ...numerics import decimals
from ...readers.plain_graphs import Number, PlainGraph
from ...results import wording
from ...results.encoding import encode
from ..claimed import Claimed
from .answer import Cycles, Ranked

MAX_SCALE_BITS = 2000
NO_CYCLE = ("none", "null", "inf", "infinity")


def _integers(numbers: Sequence[Number]) -> tuple[list[int], int]:
    scale = 1
    for denominator in {x.denominator for x in numbers}:
        if (scale := math.lcm(scale, denominator)).bit_length() > MAX_SCALE_BITS:
            raise InputError(f"the common denominator of the numbers is past the limit of {MAX_SCALE_BITS} bits")
    return [x.numerator * (scale // x.denominator) for x in numbers], scale


def _refuse_timeless_cycles(plain: PlainGraph) -> None:
    arcs = [arc for arc, time in enumerate(plain.times) if not time]
    timeless = Digraph(len(plain.nodes), [plain.sources[arc] for arc in arcs], [plain.targets[arc] for arc in arcs])
    if timeless.inner:
        node = timeless.sources[timeless.inner[0]]
        cycle = [plain.names[timeless.sources[arc]] for arc in timeless.path(node, node)]
        raise InputError(
            f"the cycle {wording.loop(cycle)} has zero total time, so it has no ratio; ask for the mean instead"
        )


def plain_cycles(plain: PlainGraph, count: int | None, minimum: bool, mean: bool, claim: Any) -> Cycles:
    if not mean and not all(plain.times):
        _refuse_timeless_cycles(plain)
    graph, sign = Digraph(len(plain.nodes), plain.sources, plain.targets), -1 if minimum else 1
    (weights, above), (times, below) = (
        _integers(plain.weights),
        _integers([1] * len(plain.times) if mean else plain.times),
    )
    weights = [-weight for weight in weights] if minimum else weights
    best, unit = maximum_cycle_ratio(graph, weights, times), sign * Fraction(below, above)
    ratio = None if best.ratio is None else best.ratio * unit
    if best.ratio is None or ratio is None:
        potentials = list(map(str, best.potentials([1] * len(weights))))
    else:
        p, q = best.ratio.as_integer_ratio()
        levels = best.potentials([q * weight - p * time for weight, time in zip(weights, times, strict=True)], q)
        # The checker multiplies each arc's inequality by the ratio's denominator.
        factor = Fraction(ratio.denominator, q * above)
        potentials = [str(x * factor.numerator) if factor.denominator == 1 else str(x * factor) for x in levels]
    kind = f"{'minimum' if minimum else 'maximum'}-cycle-{'mean' if mean else 'ratio'}"
    data = encode(
        {
            "graph": {
                "nodes": plain.names,
                "arcs": list(
                    zip(plain.sources, plain.targets, map(str, plain.weights), map(str, plain.times), strict=True)
                ),
            },
            "claims": [
                {
                    "kind": kind,
                    "value": None if ratio is None else str(ratio),
                    "proof": {"cycle": best.cycle, "potentials": potentials},
                }
            ],
        }
    )
    try:
        checker.verify(data)
    except (checker.Malformed, checker.Exhausted) as error:
        raise InputError(f"the certificate would be past a limit: {error}") from None
    ranked = [] if best.ratio is None else [(best.ratio, best.cycle)]
    if ranked and count != 1:
        from ...graphs.ranking import worst_cycles

        ranked = worst_cycles(graph, weights, times, count)
    rows = tuple(
        Ranked(value * unit, tuple(plain.nodes[plain.sources[arc]] for arc in arcs), tuple(arcs))
        for value, arcs in ranked
    )
    verdict, notes = _judge(claim, ratio)
    return Cycles(
        measure=kind.replace("-", " "),
        ratio=ratio,
        cycle=rows[0].cycle if rows else None,
        cycles=rows,
        verdict=verdict,
        notes=notes,
        certificate=data.decode(),
    )


def _judge(claim: Any, ratio: Fraction | None) -> tuple[str | None, tuple[str, ...]]:
    """A decimal is held to its digits. An integer or a fraction must be exact."""
    if claim is None:
        return None, ()
    if str(claim).strip().lower().lstrip("+-") in NO_CYCLE:
        verdict = "confirmed" if ratio is None else "refuted"
        return verdict, (f"{verdict.capitalize()}: the claim that there is no cycle",)
    claimed = Claimed.read(claim, "the claim")
    if claimed.text.lstrip("+-").isdigit():
        claimed = Claimed(claimed.text, claimed.value, Fraction(0))
    verdict = "refuted" if ratio is None else claimed.verdict(ratio, ratio)
    how = (
        ""
        if ratio is None
        else ", which is exact"
        if ratio == claimed.value
        else f", which is off by {decimals.nearest(claimed.value - ratio, 3)}"
        + " but right to the digits given" * (verdict == "confirmed")
    )
    return verdict, (f"{verdict.capitalize()}: the value {claimed.text}{how}",)
