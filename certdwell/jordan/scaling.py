"""The best diagonal scaling of Jordan bases: each chain's size, and its epsilon.

Gains and losses are convex in the logarithms of the scales, so the descent has no local optimum to stop at. It
minimises the v at which the soft maximum of gain - v loss over all switches is zero, and sharpens that in stages.
"""

import math
from collections.abc import Mapping, Sequence
from fractions import Fraction
from typing import NamedTuple

import numpy as np

from ..model.frames import switch_matrices
from ..model.plant import TINY, Plant
from ..numerics.basis import Basis
from ..numerics.decimals import round_down
from ..numerics.descent import Enough, descend, soft_maximum
from ..numerics.fixed import Array
from ..search.budget import Budget
from .epsilon import chain_loss
from .form import JordanForm
from .modes import Modes
from .variables import Variables

SHARPNESSES = tuple(8.0 * 12**stage for stage in range(9))
EVALUATIONS = 400  # in one stage, and more for each variable
EVALUATIONS_A_VARIABLE = 4
NEWTON_STEPS = 50
NEWTON_ACCURACY = 1e-7  # against the softness of the maximum
LOSS_SPREAD = 1e4  # a loss counts as at most this many times the least
LEAST_SINGULAR_VALUE = 1e-30  # against the largest entry
EPSILON_DIGITS = 6
FULL_WORK = 60.0


class Goal(NamedTuple):
    free: bool  # scale every chain on its own, rather than only choose one epsilon for each mode
    average: bool = False
    dwell: Sequence[float] | None = None  # minimise the factor by which these times must be stretched
    enough: float = 0.0  # a ratio, or factor, at which to stop; only resets can bring it to 0
    accuracy: float = 1e-6
    work: float = FULL_WORK


class Scaling(NamedTuple):
    bases: list[Basis]
    epsilon: dict[int, Fraction]  # by defective mode; only if the chains of a mode share theirs


def best_scaling(
    modes: Modes, forms: Sequence[JordanForm], goal: Goal, fixed: Mapping[int, Fraction], bits: int, budget: Budget
) -> Scaling:
    """`fixed` has the epsilons that the user chose. The scales are applied to this many bits."""
    guides = [guide if form.chains else form for guide, form in zip(modes.guides, forms, strict=True)]
    variables = Variables(modes.plant, guides, goal.free, fixed)
    point = _minimise(modes.plant, guides, variables, goal, budget)
    # Short decimals, so that they do not depend on the precision.
    epsilons = {
        variable: fixed.get(mode) or Fraction(round_down(math.exp(point[variable]), EPSILON_DIGITS))
        for mode, _, variable in variables.long
    }
    bases = []
    for mode, form in enumerate(forms):
        factors = [Fraction(1)] * modes.plant.size
        if goal.free and form.chains:
            factors = [Fraction(math.exp(scale)) for scale in point[variables.scale[mode]]]
        for column in np.nonzero(variables.depth[mode])[0]:
            factors[column] *= epsilons[variables.epsilon[mode, column]] ** int(variables.depth[mode, column])
        basis = form.known_basis
        bases.append(basis if set(factors) == {1} else Basis(basis.matrix.columns_times(factors, bits)))
    return Scaling(bases, {} if goal.free else {mode: epsilons[variable] for mode, _, variable in variables.long})


def _minimise(plant: Plant, forms: Sequence[JordanForm], variables: Variables, goal: Goal, budget: Budget) -> Array:
    point = np.array(variables.start)
    matrices, logs, _ = switch_matrices(plant, [form.known_basis for form in forms])
    arcs = [number for number in plant.graph.inner if matrices[number].any()]  # a zero reset ends every cycle
    if not arcs:
        return point
    objective = _Objective(plant, variables, goal, budget, arcs, matrices[arcs], logs[arcs])
    for sharpness in SHARPNESSES:
        objective.sharpness, objective.softest = sharpness, _Trial(math.inf, point, 1.0)
        evaluations = EVALUATIONS + EVALUATIONS_A_VARIABLE * len(point)
        tolerance = (max(goal.accuracy, 1 / sharpness) / 10) ** 2
        # An optimum often lies on the bound of an epsilon. Those of the sizes are only a fence, which clipping keeps.
        if not descend(objective, point, evaluations, tolerance, variables.bounds if variables.long else None):
            break
        ratio, point, credit = objective.softest
        if 1 / sharpness < goal.accuracy * ratio * credit:  # the softness no longer shows in the ratio
            break
    return objective.best.point


class _Trial(NamedTuple):
    ratio: float
    point: Array
    credit: float  # the mean loss of a switch, weighted by its share in the soft maximum


class _Losses(NamedTuple):
    exact: Array  # each mode's spare loss
    smooth: Array
    slopes: list[float]  # of the smooth loss, in the epsilon of each long chain


class _Objective:
    """The logarithm of the soft ratio. It keeps the points with the best true ratio, and the best soft one."""

    def __init__(
        self,
        plant: Plant,
        variables: Variables,
        goal: Goal,
        budget: Budget,
        arcs: list[int],
        matrices: Array,
        logs: Array,
    ) -> None:
        self.plant, self.variables, self.goal, self.budget = plant, variables, goal, budget
        self.matrices, self.logs = matrices, logs
        self.sources, self.targets = np.array(plant.switches)[arcs].T
        self.times = np.ones(len(arcs)) if goal.dwell is None else np.array(goal.dwell, dtype=float)[self.sources]
        self.cost = 1.5e-4 + len(arcs) * (2e-6 + 4e-7 * plant.size**2 + 2e-9 * plant.size**3)
        self.work = goal.work
        self.fence = np.array(variables.bounds).T
        self.sharpness = SHARPNESSES[0]
        self.best = self.softest = _Trial(math.inf, np.array(variables.start), 1.0)

    def __call__(self, point: Array) -> tuple[float, Array]:
        self.budget.spend(self.cost)
        self.work -= self.cost
        given, point = point, np.clip(point, *self.fence)
        left, gains, right = self._gains(point)
        losses = self._losses(point)
        true = float((gains[:, 0] / (losses.exact[self.sources] * self.times)).max())
        ratio, shares, credit = self._soft_ratio(gains, losses.smooth[self.sources] * self.times, true)
        if true < self.best.ratio:
            self.best = _Trial(true, point, credit)
        if ratio < self.softest.ratio:
            self.softest = _Trial(ratio, point, credit)
        if self.work < 0 or true < self.goal.enough:
            raise Enough

        # A singular value rises with the columns that its right vector uses, and falls with its left vector's rows.
        pull = np.zeros(self.variables.scale.shape)
        np.add.at(pull, self.sources, (shares[:, None, :] @ right**2)[:, 0])
        np.subtract.at(pull, self.targets, (left**2 @ shares[:, :, None])[:, :, 0])
        gradient = self.variables.gradient(pull)
        if self.variables.long:
            use = np.bincount(self.sources, shares.sum(axis=1) * self.times, len(pull))
            for (mode, _, variable), slope in zip(self.variables.long, losses.slopes, strict=True):
                gradient[variable] -= ratio * slope * (use.sum() if self.goal.average else use[mode])
        ratio = max(ratio, TINY)
        return math.log(ratio), gradient * (point == given) / (credit * ratio)

    def _gains(self, point: Array) -> tuple[Array, Array, Array]:
        """The singular value decomposition of each scaled switch, with the values as logarithms."""
        sizes = self.variables.log_sizes(point)
        spread = sizes[self.sources, None, :] - sizes[self.targets, :, None]
        top = spread.max(axis=(1, 2))
        scaled = self.matrices * np.exp(spread - top[:, None, None])
        peak = np.abs(scaled).max(axis=(1, 2))
        left, singular, right = np.linalg.svd(scaled / peak[:, None, None])
        factors = top + self.logs + np.log(peak)
        return left, np.log(np.maximum(singular, LEAST_SINGULAR_VALUE)) + factors[:, None], right

    def _soft_ratio(self, gains: Array, losses: Array, ratio: float) -> tuple[float, Array, float]:
        """Newton's method from below, on a convex decreasing function."""
        for _ in range(NEWTON_STEPS):
            excess, shares = soft_maximum(gains - ratio * losses[:, None], self.sharpness)
            credit = float((shares * losses[:, None]).sum())
            ratio += excess / credit
            if abs(excess) * self.sharpness < NEWTON_ACCURACY:
                break
        return ratio, shares, credit

    def _losses(self, point: Array) -> _Losses:
        """For an average, all modes form one group and get its least loss. Otherwise each mode is a group."""
        plant, long, count = self.plant, self.variables.long, len(self.variables.steady)
        steady = self.variables.steady
        steady = np.minimum(steady, LOSS_SPREAD * (1 + steady.min())) - plant.required
        if self.goal.average:
            steady = steady.min(keepdims=True)
        if not long:
            return _Losses(np.resize(steady, count), np.resize(steady, count), [])
        groups = np.array([0 if self.goal.average else mode for mode, _, _ in long])
        losses, slopes = np.array([chain_loss(plant, chain, point[variable]) for _, chain, variable in long]).T
        spare = losses - plant.required
        exact = steady.copy()
        np.minimum.at(exact, groups, spare)
        # A soft minimum of the logarithms, so that it stays positive.
        shares = (exact[groups] / spare) ** self.sharpness
        total = (exact / steady) ** self.sharpness + np.bincount(groups, shares, len(exact))
        smooth = exact * total ** (-1 / self.sharpness)
        slopes = smooth[groups] * shares / total[groups] * slopes / spare
        return _Losses(np.resize(exact, count), np.resize(smooth, count), list(slopes))
