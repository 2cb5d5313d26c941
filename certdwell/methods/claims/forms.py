"""The claim of the Jordan forms: block sizes, residuals and, where it is fixed, the cycle ratio of the exact bases."""

import math
from collections.abc import Mapping
from fractions import Fraction

from ...checker.strict import MAX_DIGITS
from ...graphs.howard import maximum_cycle_ratio
from ...jordan.residuals import Residual, residual
from ...jordan.weights import Weights
from ...model.plant import Plant
from ...numerics.decimals import text
from ...results.encoding import Json
from ..ledger import Entry, Ledger
from .ratio import Slack, enclosure

LONGEST_COEFFICIENT = 3 * MAX_DIGITS  # bits, which fit the digits that a number may have


def residuals_of(weights: Weights) -> dict[int, Residual]:
    """For the modes whose bases are Jordan bases."""
    return {mode: residual(weights, mode) for mode, form in enumerate(weights.forms) if form.chains}


def missing_bits(weights: Weights, residuals: Mapping[int, Residual]) -> int:
    """How much finer the weights must be for the exact ratio to be enclosed as narrowly as the stored one."""
    errors = [residuals[mode].error if mode in residuals else None for mode in _on_cycles(weights.plant)]
    if not errors or None in errors:
        return 0
    return math.ceil(max(filter(None, errors)) * (1 << weights.fine)).bit_length()


def claim_forms(ledger: Ledger, weights: Weights, residuals: Mapping[int, Residual], precision: int) -> None:
    """The ratio is stated to the digits of this precision."""
    plant, names = weights.plant, weights.plant.names
    distinct = {mode for mode, found in residuals.items() if found.distinct}
    polynomials = {mode: found for mode in plant.modes if mode not in distinct and (found := _polynomial(plant, mode))}
    blocks = {mode: weights.forms[mode].blocks for mode in sorted(distinct | polynomials.keys())}
    blocks = {mode: sizes for mode, sizes in blocks.items() if sizes}
    fixed = {mode: found for mode, found in residuals.items() if mode in blocks and found.distortion is not None}
    exact = _exact_ratio(weights, fixed, precision)
    if not blocks and not residuals:
        return
    claim = {
        "kind": "jordan-form",
        "blocks": {names[mode]: list(sizes or ()) for mode, sizes in blocks.items()},
        "residuals": {names[mode]: text(found.bound) for mode, found in residuals.items()},
        "cycle_ratio": exact and exact[0],
        "proof": {
            "rule": "jordan-bases",
            "weights": None,
            "forms": {names[mode]: _form_json(found) for mode, found in residuals.items()},
            "polynomials": {names[mode]: polynomials[mode] for mode in blocks if mode in polynomials},
            "ratio": exact and exact[1],
        },
    }
    ledger.offer("jordan", Entry(0, claim, weights.table, weights.cost, version=2))


def _on_cycles(plant: Plant) -> set[int]:
    return {plant.graph.sources[number] for number in plant.graph.inner}


def _polynomial(plant: Plant, mode: int) -> list[str] | None:
    if not plant.is_rational(mode):
        return None
    from ...jordan.structure import squarefree_polynomial  # needs sympy

    coefficients = squarefree_polynomial(plant.fractions(mode, 64))
    return list(map(str, coefficients)) if max(x.bit_length() for x in coefficients) <= LONGEST_COEFFICIENT else None


def _form_json(found: Residual) -> Json:
    chains = [[text(chain.real), text(chain.imaginary), chain.length] for chain in found.chains]
    return {"chains": chains, "epsilon": text(found.epsilon)}


def _exact_ratio(weights: Weights, fixed: Mapping[int, Residual], precision: int) -> tuple[Json, Json] | None:
    """None if there is no cycle, or if the normalisation is not shown to fix the norm of some mode on one."""
    plant, graph = weights.plant, weights.plant.graph
    if not graph.inner or not _on_cycles(plant) <= fixed.keys():
        return None
    gain = max(found.distortion or Fraction(0) for found in fixed.values())
    loss = 2 * max(found.bound for found in fixed.values()) if plant.continuous else gain
    found = enclosure(weights, Slack(math.ceil(gain * weights.unit), math.ceil(loss * weights.unit)), precision)
    if found is None:
        return None
    drops = [int(graph.component[i] != graph.component[j]) for i, j in plant.switches]
    levels = maximum_cycle_ratio(graph, drops, [1] * len(drops)).potentials(drops)
    return found[0], {"levels": dict(zip(plant.names, levels, strict=True)), **found[1]}
