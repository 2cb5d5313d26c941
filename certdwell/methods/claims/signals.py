"""Claims that a periodic signal does not decay."""

import math
from collections.abc import Iterator, Sequence
from decimal import Context, Decimal
from fractions import Fraction
from typing import Any, NamedTuple

from ...checker.strict import MAX_BITS, MAX_TIME
from ...model.moves.signals import Block, Signal, Stay
from ...model.moves.uncertainty import Member
from ...model.plant import Plant, Table
from ...numerics.decimals import round_down, text
from ...results.encoding import Json
from ...search.walks import CLEAR
from ..ledger import Entry, Ledger, Score, Slot
from ..task import Time
from .spelling import time_json

NO_DWELL_TIME = -2 * MAX_TIME  # the score of a signal that no dwell time forbids
LARGEST_LOG_GROWTH = 2000.0
BARELY_ABOVE_ONE = "1." + "0" * 99 + "1"
# Bits beyond those that the signal's length asks for: if it plainly grows, if it may, and as a last resort.
PLAIN_BITS = 80
EDGE_BITS = 128
RATE_EDGE_BITS = 700
DEFECTIVE_EDGE_BITS = 1200
MOST_DEFECTIVE_DIMENSION = 10


class Witness(NamedTuple):
    """A signal, and how fast floats say that it grows."""

    signal: Signal
    rate: Fraction
    log_growth: float  # of one period, against the rate
    bits: int = 0  # that the modes' conditioning costs
    doubtful: bool = True  # whether to check the claim before the search builds on it
    unbounded: int | None = None  # the mode whose upper end the signal may pass


def claim_held(
    ledger: Ledger, plant: Plant, mode: int, member: Member, time: Time, log_growth: float, bits: int = 0
) -> bool:
    """That staying in one mode for ever does not decay."""
    signal = Signal((Block(1, (Stay(mode, ((member, time),)),)),), switches=False)
    return claim_signal(ledger, plant, Witness(signal, plant.rate, log_growth, bits), "signal", NO_DWELL_TIME)


def dwell_score(plant: Plant, signal: Signal) -> Score:
    """Minus the longest dwell time that admits the signal."""
    times = [stay.time for stay in signal.stays if stay.mode not in plant.windows]
    return -min(times) if times and signal.switches and not plant.constrained else NO_DWELL_TIME


def claim_signal(ledger: Ledger, plant: Plant, witness: Witness, slot: Slot, score: Score) -> bool:
    """That the signal grows against its rate or, for the rate 1, at least never decays."""
    return any(
        _offer(ledger, plant, witness, slot, score, growth, proof, doubtful)
        for growth, proof, doubtful in _proofs(plant, witness)
    )


def claim_rate_reached(ledger: Ledger, plant: Plant, witness: Witness) -> bool:
    """That the worst rate of growth is at least the witness's rate."""
    if not witness.log_growth > CLEAR and witness.rate == 1:
        return claim_signal(ledger, plant, witness, "rate signal", -1)
    if not witness.log_growth > 0:
        return False
    proof = _trace(_bits(witness) + 2 * math.ceil(-math.log2(min(witness.log_growth, 1.0))))
    return _offer(ledger, plant, witness, "rate signal", -witness.rate, "1", proof, witness.doubtful)


def _proofs(plant: Plant, witness: Witness) -> Iterator[tuple[str, Json, bool]]:
    """Growths with their proofs, from the best claim to the last resort, and whether each must be checked at once."""
    bits, log_growth = _bits(witness), witness.log_growth
    if log_growth > CLEAR:
        share = min(log_growth - min(log_growth / 100, 1e-5), LARGEST_LOG_GROWTH)
        digits = 5 + max(0, -math.floor(math.log10(share)) - 2)
        yield text(round_down(Fraction(Context(30).exp(Decimal(share))), digits)), _trace(bits), witness.doubtful
        yield text(1 + Fraction(round_down(min(share, 1.0) / 8, 1))), _trace(2 * bits), True
    elif witness.rate != 1:
        yield BARELY_ABOVE_ONE, _trace(bits + RATE_EDGE_BITS), True
    else:
        from .marginal import invariants  # needs sympy

        yield "1", _trace(bits + EDGE_BITS), True
        stays, members = witness.signal.stays, _constant_members(plant, witness.signal)
        if members is not None:
            for matrix in invariants(plant.member(members), [(stay.mode, stay.time) for stay in stays]):
                yield "1", {"rule": "invariant", "matrix": matrix}, True
        if len(stays) == 1 and plant.size <= MOST_DEFECTIVE_DIMENSION:
            yield "1", _trace(bits + DEFECTIVE_EDGE_BITS), True


def _trace(bits: int) -> Json:
    return {"rule": "trace", "precision": min(bits, MAX_BITS)}


def _bits(witness: Witness) -> int:
    pieces = sum(len(stay.pieces) for stay in witness.signal.stays)
    return witness.bits + PLAIN_BITS + 4 * math.ceil(math.log2(2 + witness.signal.period)) + 2 * pieces.bit_length()


def _offer(
    ledger: Ledger, plant: Plant, witness: Witness, slot: Slot, score: Score, growth: str, proof: Json, doubtful: bool
) -> bool:
    signal = witness.signal
    members = _constant_members(plant, signal)
    if slot == "signal" and plant.plain and members is not None:
        version, claim = 1, _periodic_json(plant, signal, members)
    else:
        version, claim = 2, _growing_json(plant, witness)
    claim |= {"growth": growth, "rate": text(witness.rate), "proof": proof}
    products = 30 + sum(len(stay.pieces) for stay in signal.stays) + 4 * math.log2(2 + signal.period)
    cost = products * (3e-5 + 1e-7 * plant.size**3)
    return ledger.offer(slot, Entry(score, claim, None, cost, version=version), doubtful)


def _constant_members(plant: Plant, signal: Signal) -> dict[int, Table] | None:
    """The offsets of the boxes, if the signal is one plain list of stays in which each mode keeps one matrix."""
    members = {(stay.mode, member) for stay in signal.stays for member, _ in stay.pieces}
    if len(members) > len(dict(members)) or [block.repeat for block in signal.blocks] != [1]:
        return None
    if any(member and mode in plant.vertices for mode, member in members):
        return None
    return {mode: _offsets(plant, mode, member) for mode, member in sorted(members) if member}


def _offsets(plant: Plant, mode: int, member: Member) -> Table:
    signs = iter(member)
    return [[radius and radius * next(signs, 0) for radius in row] for row in plant.radii[mode]]


def _table_json(table: Table) -> list[list[str]]:
    return [list(map(text, row)) for row in table]


def _periodic_json(plant: Plant, signal: Signal, offsets: dict[int, Table]) -> Json:
    return {
        "kind": "periodic-signal",
        "signal": [[plant.names[stay.mode], time_json(plant, stay.time)] for stay in signal.stays],
        "offsets": {plant.names[mode]: _table_json(table) for mode, table in offsets.items()},
    }


def _growing_json(plant: Plant, witness: Witness) -> Json:
    signal = witness.signal
    corners: dict[int, list[Member]] = {}

    def number(mode: int, member: Member) -> int:
        if mode in plant.vertices:
            return member[0]
        if member not in corners.setdefault(mode, []):
            corners[mode].append(member)
        return corners[mode].index(member)

    def stay_json(stay: Stay) -> Sequence[Any]:
        if not any(member for member, _ in stay.pieces):
            return [plant.names[stay.mode], time_json(plant, stay.time)]
        return [plant.names[stay.mode], [[number(stay.mode, own), time_json(plant, t)] for own, t in stay.pieces]]

    blocks = [{"repeat": block.repeat, "stays": list(map(stay_json, block.stays))} for block in signal.blocks]
    return {
        "kind": "growing-signal",
        "blocks": blocks,
        "closing": "switch" if signal.switches else "stay",
        "members": {
            plant.names[mode]: [_table_json(_offsets(plant, mode, member)) for member in members]
            for mode, members in corners.items()
        },
        "state": signal.state,
        "unbounded": None if witness.unbounded is None else plant.names[witness.unbounded],
    }
