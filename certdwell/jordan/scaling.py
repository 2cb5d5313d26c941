"""The best diagonal scaling of Jordan bases: each chain's size, and its epsilon.

Gains and losses are convex in the logarithms of the scales, so the descent has no local optimum to stop at. It
minimises the v at which the soft maximum of gain - v loss over all edges is zero, and sharpens that maximum in stages.
"""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from fractions import Fraction
from functools import cache

import numpy as np

from ..errors import InputError
from ..model.frames import switch_matrices
from ..model.plant import Plant
from ..numerics.basis import Basis
from ..numerics.decimals import round_down
from ..numerics.descent import Enough, descend, soft_maximum
from ..numerics.fixed import Array
from ..search.budget import Budget
from . import Chain, JordanForm
from .modes import Modes

REACH = 60.0  # how far a logarithm may move; where the infimum is not attained, this bounds the precision needed


@dataclass(frozen=True)
class Goal:
    free: bool  # scale every chain on its own, rather than only choose one epsilon for each mode
    average: bool = False
    dwell: Sequence[float] | None = None  # minimise the factor by which these times must be stretched
    accuracy: float = 1e-6
    work: float = 60.0


@cache
def _shift(length: int) -> Array:
    return np.eye(length, k=1)


def chain_loss(plant: Plant, chain: Chain, log_epsilon: float) -> tuple[float, float]:
    """The loss of a Jordan block with epsilon above its diagonal, and its derivative in ln(epsilon)."""
    epsilon = math.exp(log_epsilon)
    if plant.generated:  # the logarithmic norm: exact in continuous time, and a bound for a sampled plant
        drop = epsilon * math.cos(math.pi / (chain.length + 1)) * plant.sample_time
        return chain.decay - drop, -drop
    if chain.modulus < 1e-12 * epsilon:
        return -log_epsilon, -1.0
    t, shift = epsilon / chain.modulus, _shift(chain.length)
    linear, square = t * (shift + shift.T), t * t * shift.T @ shift
    values, vectors = np.linalg.eigh(linear + square)
    top = vectors[:, -1]
    return chain.decay - math.log1p(values[-1]) / 2, -float(top @ (linear + 2 * square) @ top) / (2 + 2 * values[-1])


def largest_log_epsilon(plant: Plant, chain: Chain, share: float) -> float:
    """The ln(epsilon) that leaves this share of the chain's spare loss."""
    wanted, low, high = (
        plant.required + share * min(chain.decay - plant.required, 1e3 if plant.generated else 3.0),
        -700.0,
        300.0,
    )
    for _ in range(32):
        middle = (low + high) / 2
        low, high = (middle, high) if chain_loss(plant, chain, middle)[0] >= wanted else (low, middle)
    return low


class Scaling:
    """The variables are logarithms: first of the scales, then of the epsilons."""

    def __init__(self, modes: Modes, forms: Sequence[JordanForm], goal: Goal, fixed: Mapping[int, Fraction]) -> None:
        """`fixed` has the epsilons that the user chose, by mode."""
        plant = self.plant = modes.plant
        self.fixed, self.forms, self.goal = fixed, forms, goal
        self.start: list[float] = []
        self.bounds: list[tuple[float, float]] = []
        self.scale, self.epsilon, self.depth = (np.zeros((len(forms), plant.size), dtype=int) for _ in range(3))
        self.long: list[tuple[int, Chain, int]] = []  # mode, chain, the variable of its epsilon
        self.steady = np.full(len(forms), 1e300)  # each mode's loss apart from its long chains
        self.guides = [guide if form.chains else form for guide, form in zip(modes.guides, forms, strict=True)]
        for mode, form in enumerate(self.guides):
            self._add_variables(mode, form)
        self.best, self.value = np.array(self.start), math.inf

    def _variable(self, start: float, low: float, high: float) -> int:
        self.start.append(start)
        self.bounds.append((low, high))
        return len(self.start) - 1

    def _epsilon_variable(self, mode: int, chains: Sequence[Chain]) -> int:
        if mode in self.fixed:
            given = math.log(self.fixed[mode])
            if min(chain_loss(self.plant, chain, given)[0] for chain in chains) <= self.plant.required:
                most = math.exp(min(largest_log_epsilon(self.plant, chain, 1e-6) for chain in chains))
                raise InputError(
                    f"epsilon of mode {self.plant.names[mode]} is too large for the mode to contract; "
                    f"it must be at most {round_down(most, 4)}"
                )
            return self._variable(given, given, given)
        start, high = (min(largest_log_epsilon(self.plant, chain, share) for chain in chains) for share in (0.5, 0.01))
        return self._variable(start, start - 14, high)

    def _add_variables(self, mode: int, form: JordanForm) -> None:
        long = [chain for chain in form.chains if chain.length > 1]
        free = self.goal.free and bool(form.chains)
        shared_epsilon = self._epsilon_variable(mode, long) if long and not free else 0
        if not free:
            self.scale[mode] = self._variable(0.0, -10 * REACH, 10 * REACH)
        if not form.chains:
            self.steady[mode] = form.decay
        column = 0
        for chain in form.chains:
            columns = slice(column, column := column + chain.length * chain.width)
            if free:
                self.scale[mode, columns] = self._variable(0.0, -REACH, REACH)
            if chain.length == 1:
                self.steady[mode] = min(self.steady[mode], chain.decay)
            else:
                variable = self._epsilon_variable(mode, [chain]) if free else shared_epsilon
                self.epsilon[mode, columns] = variable
                self.depth[mode, columns] = np.repeat(np.arange(chain.length), chain.width)
                self.long.append((mode, chain, variable))

    def _losses(self, point: Array, sharpness: float) -> tuple[Array, Array, list[float]]:
        """Each mode's spare loss, exact and smoothed, and the smoothed one's derivative for each long chain."""
        required = self.plant.required
        steady = np.minimum(self.steady, 1e4 * (1 + self.steady.min())) - required
        if not self.long:
            steady = np.full_like(steady, steady.min()) if self.goal.average else steady
            return steady, steady, []
        owners = np.array([0 if self.goal.average else mode for mode, _, _ in self.long])
        found = np.array([chain_loss(self.plant, chain, point[variable]) for _, chain, variable in self.long])
        spare = found[:, 0] - required
        exact = steady[[steady.argmin()]] if self.goal.average else steady.copy()
        base = exact.copy()
        np.minimum.at(exact, owners, spare)
        # A soft minimum of the logarithms, so that it stays positive.
        shares = (exact[owners] / spare) ** sharpness
        total = (exact / base) ** sharpness + np.bincount(owners, shares, len(exact))
        smooth = exact * total ** (-1 / sharpness)
        slopes = smooth[owners] * shares / total[owners] * found[:, 1] / spare
        return np.resize(exact, len(steady)), np.resize(smooth, len(steady)), list(slopes)

    def optimise(self, budget: Budget) -> None:
        plant, goal, inner = self.plant, self.goal, self.plant.graph.inner
        if not inner:
            return
        matrices, logs, _ = (part[inner] for part in switch_matrices(plant, [_basis(form) for form in self.guides]))
        sources, targets = np.array(plant.switches)[inner].T
        times = np.ones(len(inner)) if goal.dwell is None else np.array(goal.dwell, dtype=float)[sources]
        count, cost = len(self.start), 1.5e-4 + len(inner) * (2e-6 + 4e-7 * plant.size**2 + 2e-9 * plant.size**3)
        work, ratio, stage_best = goal.work, 0.0, (math.inf, self.best, 1.0)

        def objective(point: Array) -> tuple[float, Array]:
            nonlocal work, ratio, stage_best
            budget.spend(cost)
            work -= cost
            sizes = point[self.scale] + self.depth * point[self.epsilon]
            spread = sizes[sources, None, :] - sizes[targets, :, None]
            scaled = matrices * np.exp(spread - (top := spread.max(axis=(1, 2)))[:, None, None])
            peak = np.abs(scaled).max(axis=(1, 2))
            left, singular, right = np.linalg.svd(scaled / peak[:, None, None])
            gains = np.log(np.maximum(singular, 1e-30)) + (top + logs + np.log(peak))[:, None]
            exact, smooth, slopes = self._losses(point, sharpness)
            credit = (smooth[sources] * times)[:, None]
            ratio = true = float((gains[:, 0] / (exact[sources] * times)).max())
            for _ in range(50):  # Newton's method from below, on a convex decreasing function
                excess, shares = soft_maximum(gains - ratio * credit, sharpness)
                ratio += excess / (weight := float((shares * credit).sum()))
                if abs(excess) * sharpness < 1e-7:
                    break
            if true < self.value:
                self.best, self.value = point.copy(), true
            if ratio < stage_best[0]:
                stage_best = ratio, point.copy(), weight
            if work < 0 or (goal.dwell is not None and true < 0.98):
                raise Enough
            pull = np.zeros(sizes.shape)
            np.add.at(pull, sources, (shares[:, None, :] @ right**2)[:, 0])
            np.subtract.at(pull, targets, (left**2 @ shares[:, :, None])[:, :, 0])
            gradient = np.bincount(self.scale.ravel(), pull.ravel(), count)
            if self.long:
                gradient += np.bincount(self.epsilon.ravel(), (pull * self.depth).ravel(), count)
                use = np.bincount(sources, shares.sum(axis=1) * times, len(sizes))
                for (mode, _, variable), slope in zip(self.long, slopes, strict=True):
                    gradient[variable] -= ratio * slope * (use.sum() if goal.average else use[mode])
            return math.log(max(ratio, 1e-300)), gradient / (weight * max(ratio, 1e-300))

        sharpness, point = 8.0, self.best
        while sharpness < 1e10:
            stage_best = math.inf, point, 1.0
            if not descend(
                objective, point, 400 + 4 * count, max(goal.accuracy, 1 / sharpness) ** 2 / 100, self.bounds
            ):
                return
            ratio, point, weight = stage_best
            if ratio * weight * sharpness * goal.accuracy > 1:
                return
            sharpness *= 12

    def epsilons(self) -> dict[int, Fraction]:
        """By variable: short decimals, so that they do not depend on the precision."""
        return {
            variable: self.fixed.get(mode) or Fraction(round_down(math.exp(self.best[variable]), 6))
            for mode, _, variable in self.long
        }

    def bases(self, bits: int) -> list[Basis]:
        epsilons, bases = self.epsilons(), []
        for mode, form in enumerate(self.forms):
            scales = self.best[self.scale[mode]] * (self.goal.free and bool(form.chains))
            factors = [
                Fraction(math.exp(scale)) * (epsilons[variable] ** int(depth) if depth else 1)
                for scale, variable, depth in zip(scales, self.epsilon[mode], self.depth[mode], strict=True)
            ]
            bases.append(
                _basis(form) if set(factors) == {1} else Basis(_basis(form).matrix.columns_times(factors, bits))
            )
        return bases


def _basis(form: JordanForm) -> Basis:
    if form.basis is None:
        raise ValueError("an unstable mode has no basis")
    return form.basis
