"""The exact cycle ratio or mean of a plain graph, with its certificate."""

import math
from collections.abc import Sequence
from dataclasses import replace
from fractions import Fraction
from typing import Any

from ... import checker
from ...errors import InputError
from ...graphs.digraph import Digraph
from ...graphs.howard import maximum_cycle_ratio
from ...numerics import decimals
from ...readers.plain_graphs import Number, PlainGraph
from ...results import wording
from ...results.encoding import Json, encode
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
    graph = Digraph(len(plain.nodes), plain.sources, plain.targets)
    sign = -1 if minimum else 1  # the least ratio is the greatest one of the negated weights
    weights, weight_scale = _integers(plain.weights)
    times, time_scale = _integers([1] * len(plain.times) if mean else plain.times)
    weights = [sign * weight for weight in weights]
    unit = sign * Fraction(time_scale, weight_scale)

    best = maximum_cycle_ratio(graph, weights, times)
    if best.ratio is None:
        ratio, ranked = None, []
        potentials = list(map(str, best.potentials([1] * len(weights))))
    else:
        ratio, ranked = best.ratio * unit, [(best.ratio, best.cycle)]
        above, below = best.ratio.as_integer_ratio()
        costs = [below * weight - above * time for weight, time in zip(weights, times, strict=True)]
        # The checker multiplies each arc's inequality by the ratio's denominator.
        potentials = _scaled(best.potentials(costs, below), Fraction(ratio.denominator, below * weight_scale))
    kind = f"{'minimum' if minimum else 'maximum'}-cycle-{'mean' if mean else 'ratio'}"
    proof = {"cycle": best.cycle, "potentials": potentials}
    certificate = _checked(plain, {"kind": kind, "value": None if ratio is None else str(ratio), "proof": proof})

    if ranked and count != 1:
        from ...graphs.ranking import worst_cycles  # loads networkx

        ranked = worst_cycles(graph, weights, times, count)
    rows = []
    for value, arcs in ranked:
        rows.append(Ranked(value * unit, tuple(plain.nodes[plain.sources[arc]] for arc in arcs), tuple(arcs)))
    found = Cycles(
        measure=kind.replace("-", " "),
        ratio=ratio,
        cycle=rows[0].cycle if rows else None,
        cycles=tuple(rows),
        certificate=certificate,
    )
    if claim is None:
        return found
    verdict, subject = _judge(claim, ratio)
    return replace(found, verdict=verdict, notes=(f"{verdict.capitalize()}: {subject}",))


def _scaled(levels: Sequence[int], factor: Fraction) -> list[str]:
    multiplier = factor.numerator if factor.denominator == 1 else factor  # integers are far quicker
    return [str(level * multiplier) for level in levels]


def _checked(plain: PlainGraph, claim: Json) -> str:
    arcs = list(zip(plain.sources, plain.targets, map(str, plain.weights), map(str, plain.times), strict=True))
    data = encode({"graph": {"nodes": plain.names, "arcs": arcs}, "claims": [claim]})
    try:
        checker.verify(data)
    except (checker.Malformed, checker.Exhausted) as error:
        raise InputError(f"the certificate would be past a limit: {error}") from None
    return data.decode()


def _judge(claim: Any, ratio: Fraction | None) -> tuple[str, str]:
    """The verdict and the claim in words. A decimal is held to its digits. An integer or a fraction must be exact."""
    if str(claim).strip().lower().lstrip("+-") in NO_CYCLE:
        return "confirmed" if ratio is None else "refuted", "the claim that there is no cycle"
    claimed = Claimed.read(claim, "the claim")
    if claimed.text.lstrip("+-").isdigit():
        claimed = replace(claimed, radius=Fraction(0))
    subject = f"the value {claimed.text}"
    if ratio is None:
        return "refuted", subject
    if ratio == claimed.value:
        return "confirmed", f"{subject}, which is exact"
    verdict = claimed.verdict(ratio, ratio)
    subject += f", which is off by {decimals.nearest(claimed.value - ratio, 3)}"
    return verdict, f"{subject} but right to the digits given" if verdict == "confirmed" else subject
