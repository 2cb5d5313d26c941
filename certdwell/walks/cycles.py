"""Periodic signals that grow: a beam search finds them, and polishing stretches their stays."""

import math
from dataclasses import dataclass, field

import numpy as np

from ..checker.strict import MAX_TIME
from ..methods.claims.signals import CLEAR
from ..numerics.fixed import Array
from .frame import Frame, Ticks, View

Cycle = list[tuple[int, int]]  # (mode, ticks) in time order


@dataclass
class Findings:
    rate: float  # the logarithm of the fastest growth per tick seen, a lower bound on the truth
    best: Cycle | None = None  # the signal with switches that comes nearest to growing
    growing: list[Cycle] = field(default_factory=list)  # clear ones first, then those on the edge


def log_radii(products: Array) -> Array:
    finite = np.isfinite(products).all(axis=(-2, -1), keepdims=True)
    radii = np.abs(np.linalg.eigvals(np.where(finite, products, 0))).max(axis=-1)
    return np.asarray(np.log(np.maximum(radii, 1e-300)))


def beam_search(view: View, dwell: Ticks, width: int, depth: int, work: float = 0.3) -> Findings:
    """Follows the `width` largest products from each mode, and stops at the first depth with a growing cycle."""
    frame, size = view.frame, view.frame.plant.size
    found = Findings(-float(frame.decays.min()))
    table = _moves(view, dwell, min(max(12, width), 100))
    if not table:
        return found
    sources, targets = (np.array([move[k] for move in table]) for k in (0, 1))
    times, matrices = np.array([float(move[2]) for move in table]), np.array([move[3] for move in table])
    degree = np.bincount(sources, minlength=len(dwell))
    offset = np.cumsum(degree) - degree
    root = mode = np.nonzero(degree)[0]
    each = 3e-7 + 1e-8 * size**2 + 3e-10 * size**3
    width = max(min(width, 6), min(width, int(work / (each * depth * len(table)))))
    width = max(1, min(width, int(4e6 / (size * size * len(table)))))  # this bounds the memory
    product, log, time = np.tile(np.eye(size), (len(root), 1, 1)), np.zeros(len(root)), np.zeros(len(root))
    switched, nearest = np.zeros(len(root), dtype=bool), -math.inf
    history: list[tuple[Array, Array]] = []
    for _ in range(depth):
        children = degree[mode]
        parent = np.repeat(np.arange(len(mode)), children)
        move = (offset[mode] - np.cumsum(children) + children)[parent] + np.arange(len(parent))
        frame.budget.spend(1.5e-4 + len(parent) * each)
        product = matrices[move] @ product[parent]
        length = np.sqrt(np.einsum("kij,kij->k", product, product)) + 1e-300
        product /= length[:, None, None]
        root, mode, time, log = root[parent], targets[move], time[parent] + times[move], log[parent] + np.log(length)
        switched = switched[parent] | (mode != sources[move])
        closed = np.nonzero((root == mode) & switched)[0]
        if len(closed) > 8:  # the norm of a power shortlists those worth their eigenvalues
            power = np.linalg.matrix_power(product[closed], 8)
            guess = (log[closed] + np.log(np.einsum("kij,kij->k", power, power) + 1e-300) / 16) / time[closed]
            closed = closed[np.argsort(-guess, kind="stable")[: 6 + width // 16]]
        if len(closed):
            growth = log[closed] + log_radii(product[closed])

            def cycle(k: int, parent: Array = parent, move: Array = move) -> Cycle:
                return _trace_back([*history, (parent, move)], k, table)

            if (top := float((growth / time[closed]).max())) > nearest + 1e-12 * abs(top):
                nearest, found.best = top, cycle(closed[np.argmax(growth / time[closed])])
                found.rate = max(found.rate, top)
            order = np.argsort(time[closed], kind="stable")
            if clear := [cycle(k) for k in closed[order][growth[order] > CLEAR][:2]]:
                found.growing[:0] = clear
                break
            found.growing += [cycle(k) for k in closed[order][growth[order] > -CLEAR][: 2 - len(found.growing)]]
        # A cycle that beats the rate has a starting point from which all its products do.
        score = log - min(found.rate, 0) * time
        order = np.lexsort((-score, root))
        rank = np.arange(len(order)) - np.searchsorted(root[order], root[order])
        keep = order[(rank < width) & (score[order] > -1e-6)]
        if not len(keep) or frame.budget.left() < 0:
            break
        history.append((parent[keep], move[keep]))
        root, mode, time, log, product, switched = (x[keep] for x in (root, mode, time, log, product, switched))
    return found


def _moves(view: View, dwell: Ticks, options: int) -> list[tuple[int, int, int, Array]]:
    """(source, target, ticks, matrix), sorted by source. A slow mode may be left after several lengths of stay."""
    frame, graph = view.frame, view.frame.plant.graph
    table = []
    for mode, arcs in enumerate(graph.leaving):
        if inner := [arc for arc in arcs if graph.component[graph.targets[arc]] == graph.component[mode]]:
            extras = frame.extras(mode, 0.5, options)
            table.append((mode, mode, stay := extras[-1] + frame.stride(mode), view.flow(mode, stay)))
            for ticks in (dwell[mode] + extra for extra in extras):
                table += [
                    (mode, graph.targets[arc], ticks, matrix)
                    for arc, matrix in zip(inner, view.switches[inner] @ view.flow(mode, ticks), strict=True)
                ]
    return table


def _trace_back(history: list[tuple[Array, Array]], k: int, table: list[tuple[int, int, int, Array]]) -> Cycle:
    stays: Cycle = []
    for parent, move in reversed(history):
        mode, _, ticks, _ = table[move[k]]
        stays[:1] = [(mode, ticks + stays[0][1])] if stays and stays[0][0] == mode else [(mode, ticks), *stays[:1]]
        k = parent[k]
    if stays[0][0] == stays[-1][0]:
        stays = [(stays[0][0], stays[0][1] + stays[-1][1]), *stays[1:-1]]
    return normal_form(stays)


def normal_form(cycle: Cycle) -> Cycle:
    """One period only, starting at the earliest mode."""
    period = next(p for p in range(1, len(cycle) + 1) if len(cycle) % p == 0 and cycle[p:] == cycle[: len(cycle) - p])
    first = min(range(period), key=lambda k: cycle[k])
    return cycle[first:period] + cycle[:first]


def product_of(frame: Frame, cycle: Cycle, then: int) -> tuple[Array, float]:
    """The product of the stays and of the switch to mode `then`, as a matrix and the logarithm of a factor."""
    product, log = np.eye(frame.plant.size), 0.0
    for (mode, ticks), following in zip(cycle, [mode for mode, _ in cycle[1:]] + [then], strict=True):
        flow = frame.flow(mode, ticks)
        if frame.decays[mode] * ticks > 300:  # it would underflow, so it is squared up with a separate logarithm
            halvings = math.ceil(math.log2(frame.decays[mode] * ticks / 10))
            flow, scale = frame.flow(mode, ticks >> halvings), 0.0
            for shift in reversed(range(halvings)):
                size = float(np.abs(flow).max()) + 1e-300
                flow, scale = (
                    (flow / size) @ (flow / size) @ frame.flow(mode, ticks >> shift & 1),
                    2 * (scale + math.log(size)),
                )
            log += scale
        product = frame.switches[frame.edge[mode, following]] @ (flow @ product)
        size = float(np.abs(product).max()) + 1e-300
        product, log = product / size, log + math.log(size)
    frame.budget.spend(len(cycle) * (1e-5 + 2e-10 * frame.plant.size**3))
    return product, log


def log_growth(frame: Frame, cycle: Cycle) -> float:
    product, log = product_of(frame, cycle, cycle[0][0])
    return log + float(log_radii(product))


def polish(frame: Frame, cycle: Cycle, dwell: Ticks, sweeps: int = 4) -> tuple[Cycle, float]:
    """Lengthens the stays to the dwell times, then moves one at a time until the cycle grows or stops improving."""
    cycle = [(mode, max(ticks, dwell[mode])) for mode, ticks in cycle]
    value = log_growth(frame, cycle)
    for _ in range(sweeps if len(cycle) <= 24 else 0):
        before = value
        for k, (mode, ticks) in enumerate(cycle):
            if value > CLEAR:
                return cycle, value
            stride, others = frame.stride(mode), cycle[k + 1 :] + cycle[:k]
            nudges = [
                sign * (stride >> shift) for shift in range(0, min(stride.bit_length(), 24), 2) for sign in (1, -1)
            ]
            lengths = sorted(
                {
                    ticks,
                    *(dwell[mode] + extra for extra in frame.extras(mode, 2.0, 48)),
                    *(ticks + nudge for nudge in nudges if ticks + nudge >= dwell[mode]),
                }
            )
            rest, log = product_of(frame, others, mode)
            rest = rest @ frame.switches[frame.edge[mode, others[0][0]]]
            frame.budget.spend(len(lengths) * (1e-5 + 6e-7 * frame.plant.size**2 + 2e-6 * ticks.bit_length()))
            values = log + log_radii(rest @ np.array([frame.flow(mode, length) for length in lengths]))
            cycle[k], value = (mode, lengths[np.argmax(values)]), float(values.max())
        if value < before + 1e-12:
            break
    return cycle, value


def stretch(frame: Frame, cycle: Cycle) -> Cycle:
    """A growing cycle on the same modes whose shortest stay is as long as can be found."""
    low, high, step = min(ticks for _, ticks in cycle), None, 1
    while (high is None or high - low > 1) and low < MAX_TIME // 4:
        aim = low + step if high is None else (low + high) // 2
        # Among short stays the next beam search does the polishing sooner.
        longer, value = polish(frame, cycle, (aim,) * len(frame.bases), 4 if aim > 8 else 0)
        if value > CLEAR:
            cycle, low, step = longer, min(ticks for _, ticks in longer), max(2 * step, low // 16)
            high = None if high is not None and low >= high else high
        else:
            high = aim
    return cycle


def shorten(frame: Frame, cycle: Cycle, dwell: Ticks) -> Cycle:
    """Cuts stays back toward the dwell times while the cycle still grows."""
    for k, (mode, ticks) in enumerate(cycle if len(cycle) <= 50 else []):
        for length in range(dwell[mode], min(ticks, dwell[mode] + 30)):
            shorter = [*cycle[:k], (mode, length), *cycle[k + 1 :]]
            if log_growth(frame, shorter) > 100 * CLEAR:
                cycle = shorter
                break
    return normal_form(cycle)
