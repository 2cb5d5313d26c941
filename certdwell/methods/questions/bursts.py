"""One periodic signal from a mixture of several: each is repeated in a burst, and idling is one long stay."""

import math
from collections.abc import Iterator, Sequence
from fractions import Fraction

import numpy as np

from ...model.moves.builder import Builder
from ...model.moves.signals import Block, Signal, Stay
from ...model.moves.uncertainty import CENTRE
from ...model.plant import Plant
from ...numerics.decimals import round_up
from ...numerics.fixed import Array
from ...search.walks import log_radii, normalised, product_of
from ..task import Time

LENGTHENING = 1.3  # from one try to the next
MOST_GROWTH = 2e5  # logarithm, within a period; the checker's matrices have a largest size
MOST_PIECES = 5000
NEGLIGIBLE = 1e-9  # of the greatest share of a mixture's time


def mixed_signals(
    plant: Plant, parts: Sequence[tuple[Signal, float, float]], averages: Sequence[Fraction]
) -> Iterator[Signal]:
    """Ever longer signals in these proportions. A part is a signal, its share of the repeats, and its log growth."""
    longest = max(share * float(signal.period) for signal, share, _ in parts)
    parts = [part for part in parts if part[1] * float(part[0].period) > NEGLIGIBLE * longest]
    idles = [(signal.stays[0], share) for signal, share, _ in parts if not signal.switches]
    bursts = [(signal.stays, share) for signal, share, _ in parts if signal.switches]
    if not bursts:
        return
    scale = 1 / max(share for _, share in bursts)
    while scale * sum(share * abs(growth) for _, share, growth in parts) < MOST_GROWTH and scale * longest < 1e15:
        rests = {stay.mode: _repeated(plant, stay, scale * share) for stay, share in idles}
        blocks = [_turned(stays, round(scale * share), rests) for stays, share in bursts if round(scale * share)]
        yield Signal(tuple(_joined(plant, blocks, rests, averages)))
        scale *= LENGTHENING
        if len(parts) == 1:
            return


def log_growth(builder: Builder, signal: Signal) -> float:
    """Of one period, against the required rate."""
    plant = builder.plant
    switch = {pair: number for number, pair in enumerate(plant.switches)}

    def product(stays: Sequence[Stay], then: int) -> tuple[Array, float]:
        matrices, logs = [], []
        for stay, following in zip(stays, [*(stay.mode for stay in stays[1:]), then], strict=True):
            dynamics = builder.dynamics[stay.mode]
            for member, time in stay.pieces:
                flow, log = _power(dynamics.member_flows([member], 1.0)[0], int(time)) if member else (None, 0.0)
                rest = float(time % 1 if member else time)
                last = dynamics.member_flows([member], rest)[0] if member else dynamics.flow.at(np.array([rest]))[0]
                matrices.append(last if flow is None else last @ flow)
                logs.append(log + (plant.required - dynamics.decay) * float(time))
            matrices[-1] = builder.switches[switch[stay.mode, following]] @ matrices[-1]
        return product_of(np.array(matrices), np.array(logs))

    factors = []
    for block, following in zip(signal.blocks, [*signal.blocks[1:], signal.blocks[0]], strict=True):
        if block.repeat > 1:
            once, log = product(block.stays, block.stays[0].mode)
            power, taken = _power(once, block.repeat - 1)
            factors.append((power, taken + log * (block.repeat - 1)))
        factors.append(product(block.stays, following.stays[0].mode))
    whole, log = product_of(np.array([matrix for matrix, _ in factors]), np.array([log for _, log in factors]))
    return log + float(log_radii(whole))


def _power(matrix: Array, count: int) -> tuple[Array, float]:
    power, log = np.eye(len(matrix)), 0.0
    for digit in f"{count:b}":
        power, taken = normalised(power @ power @ matrix if digit == "1" else power @ power)
        log = 2 * log + float(taken)
    return power, log


def _repeated(plant: Plant, stay: Stay, count: float) -> Stay:
    """The stay's pieces over and over or, if those would be too many, its longest piece."""
    if len(stay.pieces) > 1 and count * len(stay.pieces) < MOST_PIECES:
        return Stay(stay.mode, stay.pieces * math.ceil(count))
    member = max(stay.pieces, key=lambda piece: piece[1])[0]
    return Stay(stay.mode, ((member, _at_least(plant, count * float(stay.time))),))


def _at_least(plant: Plant, time: float | Fraction) -> Time:
    return Fraction(round_up(time, 6)) if plant.continuous else math.ceil(time)


def _turned(stays: Sequence[Stay], repeat: int, rests: dict[int, Stay]) -> Block:
    """So as to begin in a mode in which the signal idles, if the burst has one."""
    first = next((k for k, stay in enumerate(stays) if stay.mode in rests), 0)
    return Block(repeat, (*stays[first:], *stays[:first]))


def _joined(plant: Plant, bursts: list[Block], rests: dict[int, Stay], averages: Sequence[Fraction]) -> Iterator[Block]:
    """The bursts and the rests, with the shortest ways between them."""
    rests = dict(rests)
    stops: list[tuple[list[Block], int]] = []  # each with the mode that it leads into, or -1 if it may lead anywhere
    for burst in bursts:
        first, blocks = burst.stays[0], [burst]
        if rest := rests.pop(first.mode, None):
            if first.pieces[0][0] and rest.pieces[0][0] or not (first.pieces[0][0] or rest.pieces[0][0]):
                for member, time in first.pieces:
                    rest = rest.longer(member, time)
            blocks = [Block(1, (rest, *burst.stays[1:])), Block(burst.repeat - 1, burst.stays)]
        stops.append(([block for block in blocks if block.repeat], first.mode))
    stops += [([Block(1, (rest,))], -1) for rest in rests.values()]

    for (blocks, entered), (following, _) in zip(stops, [*stops[1:], stops[0]], strict=True):
        yield from blocks
        goal = following[0].stays[0].mode
        if entered != goal:
            way = plant.graph.path(blocks[-1].stays[-1].mode if entered < 0 else entered, goal)
            modes = [plant.switches[switch][0] for switch in way][entered < 0 :]
            if modes:
                yield Block(1, tuple(_passing(plant, mode, averages[mode]) for mode in modes))


def _passing(plant: Plant, mode: int, average: Fraction) -> Stay:
    """A stay on the way, which keeps the average by itself if its window allows."""
    shortest, longest = plant.windows.get(mode, (plant.least_dwell_time, None))
    time = max(shortest, _at_least(plant, average or 1))
    return Stay(mode, ((CENTRE, time if longest is None else min(time, longest)),))
