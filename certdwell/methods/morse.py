"""Morse's bound: the least dwell time from which every power of every mode has norm below 1.

The proof is a walk tree in the Euclidean norm, with a chain of stays about as long as the dwell time.
"""

import math
from collections.abc import Sequence
from functools import partial

import numpy as np

from ..checker.strict import MAX_ITEMS
from ..errors import InputError, Undecided
from ..jordan.modes import Modes
from ..model.moves.builder import Builder
from ..model.moves.motions import Motion
from ..model.moves.plans import TEXTBOOK
from ..model.plant import TINY, Plant
from ..model.system import extra_keys
from ..numerics.basis import Basis
from ..numerics.blur import norms
from ..numerics.fixed import Array, Fixed
from ..search.budget import Budget
from ..search.steps import Proof
from ..search.trees import Forest, leaf_cost
from .ledger import Ledger
from .questions.dwell import claim_dwell, dwell_regime
from .task import Dwell, Outcome, Task, Time, common_dwell

MOST_WORK = 60.0
CONTRACTS = -1e-12  # the logarithm of a norm that floats can tell from 1
POWERS_AT_ONCE = 2000
FASTEST_LOSS = 7.0
CLAIMED_SHARE = 0.99  # of the worst leaf's loss


def run(task: Task, modes: Modes, ledger: Ledger, budget: Budget) -> Outcome:
    if why_not := objection(task.plant):
        raise InputError(f"method morse {why_not}; use lmi or the default method")
    builder, dwell = morse_bound(modes, min(MOST_WORK, budget.seconds() / 2), None, budget)
    if not claim_morse(builder, ledger, budget, common_dwell(task.plant, dwell)):
        raise Undecided(f"Morse's dwell time is about {dwell}, but its proof is too large or too close to call")
    return Outcome(partial(claim_morse, builder, ledger, budget))


def objection(plant: Plant) -> str | None:
    if plant.continuous:
        return "does not apply in continuous time"
    if not plant.plain:
        return f"looks at the powers of each mode alone, and this system has {' and '.join(extra_keys(plant.system))}"
    return None


def morse_bound(modes: Modes, work: float, below: Time | None, budget: Budget) -> tuple[Builder, int]:
    """The modes in the Euclidean norm, and the dwell time. Raises Undecided if checking it would take more work."""
    plant = modes.plant
    builder = Builder(
        plant, modes.decays, [Basis(Fixed.identity(plant.size))] * len(plant.names), [1.0] * len(plant.names)
    )
    most = int(min(MAX_ITEMS, work / leaf_cost(plant.size, 0)))
    longest = most if below is None else int(below) - 1
    times = [
        _settling_time(_motion(builder, mode), min(longest, most // (len(arcs) + 1)), budget)
        for mode, arcs in enumerate(plant.graph.leaving)
    ]
    return builder, max(times)


def claim_morse(builder: Builder, ledger: Ledger, budget: Budget, dwell: Dwell) -> bool:
    plant = builder.plant
    trees, leaves, branches = [], [], []
    for mode, arcs in enumerate(plant.graph.leaving):
        time = int(dwell[mode])
        logs = _log_norms(_motion(builder, mode), range(1, 2 * time), budget)
        if not (logs[time - 1 :] < CONTRACTS).all():
            return False
        # The chain of stays ends at the first power that contracts about as fast as those from the dwell time on.
        rates = logs / np.arange(1, 2 * time)
        stays = 1 + int(np.argmax(rates[:time] <= rates[time - 1 :].max()))
        trees.append([([1] * len(arcs) + [0]) * (stays - 1) + [1] * (len(arcs) + 1)])
        leaves += [rates[stays - 1], *rates[time - 1 : time + stays - 1]]
        branches += [(log, k) for k, log in enumerate([0.0, *logs[: stays - 1]])]

    spare = CLAIMED_SHARE * min(-max(leaves), FASTEST_LOSS)
    forest = Forest(
        bases=[np.eye(plant.size)[None]] * len(trees),
        trees=trees,
        margin=min(spare, 1.0) * (1 - CLAIMED_SHARE),
        log_extent=max(log + spare * time for log, time in branches),
        depth=int(max(dwell)),
        nodes=sum(len(tree) for (tree,) in trees),
        euler_step=0.0,
    )
    graph = builder.graph(dwell_regime(plant, dwell).slowed(spare), TEXTBOOK)
    return claim_dwell(ledger, plant, Proof(graph, forest))


def _motion(builder: Builder, mode: int) -> Motion:
    return Motion(builder.dynamics[mode], -builder.plant.required, at_corners=False)


def _log_norms(motion: Motion, times: Sequence[int], budget: Budget) -> Array:
    """Of these powers, for every member."""
    budget.spend(len(times) * (2e-5 + 4e-7 * motion.dynamics.plant.size**2))
    if motion.dynamics.spread is None:
        sizes = norms(motion.centre(np.array(times, dtype=float)))
    else:
        balls = [motion.lead(time) for time in times]
        sizes = norms(np.array([ball.mid for ball in balls])) + [ball.radius for ball in balls]
    return np.asarray(np.log(np.nan_to_num(sizes, nan=math.inf) + TINY))


def _settling_time(motion: Motion, longest: int, budget: Budget) -> int:
    """Once the powers from t to 2t - 1 contract, all later ones do."""
    settled, seen = 1, 0
    hopeless = longest < 1 or not _log_norms(motion, [longest], budget)[0] < 0
    while seen < 2 * settled - 1:
        if hopeless or settled > longest:
            raise Undecided(
                f"the powers of mode {motion.dynamics.plant.names[motion.dynamics.mode]} are not shown to contract "
                f"within {longest} steps, the most that a Morse proof has room for"
            )
        times = range(seen + 1, min(2 * settled, seen + POWERS_AT_ONCE))
        late = np.nonzero(_log_norms(motion, times, budget) >= CONTRACTS)[0]
        settled, seen = max([settled, *(times[k] + 1 for k in late[-1:])]), times[-1]
    return settled
