"""Deciding a given dwell time directly, with no search for the optimum."""

import itertools
from collections.abc import Sequence

import numpy as np

from ..errors import Undecided
from ..jordan.modes import Modes
from ..model.moves.builder import Builder
from ..model.moves.graphs import Graphs
from ..model.moves.plans import TEXTBOOK
from ..numerics.basis import Basis
from ..readers.options import DEFAULT_AVERAGE_GAP
from ..search.budget import Budget
from ..search.links import Ellipsoids, LinkSamples
from ..search.steps import FOR_NORMS, first_moves
from .average_bound import average_weights
from .claims.averages import claim_average, claim_averages
from .claims.potentials import claim_minimum
from .closing import attempt, close_in
from .exact import AVERAGE_WORK, jordan_bound, open_builder, seeds_of
from .ledger import Ledger
from .questions.average import GivenAverages
from .questions.dwell import GivenDwell, claim_dwell, dwell_regime
from .task import Dwell, Task

#: The inequalities may have the power of the mode that is entered. From such a form Q, X'Q X + share Q serves.
OWN_SHARES = (1.0, 1e-1, 1e-2, 1e-4, 1e-6, 1e-9)
LOSS_SHARES = (0.99, 0.05)


def decide_minimum(task: Task, modes: Modes, ledger: Ledger, budget: Budget, dwell: Dwell) -> None:
    """Signals come first, since a refutation needs no Jordan bound."""
    builder = open_builder(modes, ledger)
    if builder:
        question = GivenDwell(builder, ledger, budget, dwell)
        if attempt(question, builder, dwell_regime(task.plant, dwell), [], budget)[0].refuted:
            return
    weights = jordan_bound(task, modes, ledger, budget)
    if not (weights and claim_minimum(ledger, weights, dwell)) and builder:
        close_in(GivenDwell(builder, ledger, budget, dwell, seeds_of(weights)), builder, budget)


def claim_with_norms(
    modes: Modes, bases: Sequence[Basis], source_first: bool, dwell: Dwell, ledger: Ledger, budget: Budget
) -> bool:
    """Makes somebody's norms, one for each mode, those of a tree of depth one."""
    plant = modes.plant
    try:
        builder = Builder.balanced(plant, modes.decays, plant.required).in_frames(bases)
    except Undecided:
        return False
    graphs = Graphs(builder, dwell_regime(plant, dwell))
    graph = graphs.laid_out(TEXTBOOK, 0.0)
    if graph.states != len(bases):
        return False
    sampled = graph.sampled(FOR_NORMS)
    motions = [span.motion for span in graph.spans]
    flows = np.zeros((len(bases), plant.size, plant.size))
    for motion in motions:
        flows[motion.dynamics.mode] = motion.centre(np.array([float(dwell[motion.dynamics.mode])]))[0]
    for share in (None,) if source_first else OWN_SHARES:
        forms = np.eye(plant.size) + 0 * flows if share is None else flows.mT @ flows + share * np.eye(plant.size)
        squares, axes = np.linalg.eigh(forms)
        ellipsoids = Ellipsoids.one_a_state(sampled, axes / np.sqrt(squares)[:, None, :])
        _, rate = LinkSamples(ellipsoids, sampled).worst(ellipsoids.bases, budget)
        if rate < 0:
            proof = first_moves(graphs, TEXTBOOK, 0.0, ellipsoids.with_rate(rate), LOSS_SHARES, budget)
            if proof and claim_dwell(ledger, plant, proof):
                return True
    return False


def decide_average(task: Task, modes: Modes, ledger: Ledger, budget: Budget, averages: Dwell, common: bool) -> None:
    """The weights of `certify` come first, so that whatever it reports is confirmed."""
    weights, builder = jordan_bound(task, modes, ledger, budget), open_builder(modes, ledger)
    for fitted in itertools.chain(
        [weights] if weights else [], average_weights(task, modes, builder, weights, AVERAGE_WORK, budget)
    ):
        claim_average(ledger, fitted) if common else claim_averages(ledger, fitted, averages)
        if ledger.entries["average per mode"] or (
            common and (best := ledger.best("average")) is not None and best <= averages[0]
        ):
            return
    if builder:
        given = averages[:1] if common else averages
        question = GivenAverages(builder, ledger, budget, DEFAULT_AVERAGE_GAP, common, given=given).with_idling()
        close_in(question, builder, budget)
