"""Claims that a periodic signal does not decay."""

import math
from collections.abc import Sequence
from decimal import Context, Decimal
from fractions import Fraction

from ...checker.strict import MAX_BITS, MAX_TIME
from ...model.plant import Plant
from ...numerics.decimals import round_down, text
from ...results.encoding import Json
from ..ledger import Entry, Ledger
from ..task import Time
from .spelling import time_json

Stays = Sequence[tuple[int, Time]]
CLEAR = 1e-9  # a logarithm of the growth that floats can tell from zero


def claim_signal(
    ledger: Ledger, member: Plant, stays: Stays, log_growth: float, bits: int = 0, doubtful: bool = True
) -> bool:
    """`log_growth` estimates the logarithm of one period's spectral radius, against the required rate."""
    period = sum(time for _, time in stays)
    bits += 80 + 4 * math.ceil(math.log2(2 + period)) + 2 * len(stays).bit_length()

    def offer(growth: str, proof: Json, doubtful: bool) -> bool:
        claim = {
            "kind": "periodic-signal",
            "signal": [[member.names[mode], time_json(member, t)] for mode, t in stays],
            "growth": growth,
            "rate": text(member.rate),
            "offsets": {
                member.names[mode]: [list(map(text, row)) for row in rows] for mode, rows in member.offsets.items()
            },
            "proof": proof,
        }
        score = -min(time for _, time in stays) if len(stays) > 1 else -2 * MAX_TIME
        cost = (30 + len(stays) + 4 * math.log2(2 + period)) * (3e-5 + 1e-7 * member.size**3)
        return ledger.offer("signal", Entry(score, claim, None, cost), doubtful)

    def trace(bits: int) -> Json:
        return {"rule": "trace", "precision": min(bits, MAX_BITS)}

    if log_growth > CLEAR:
        share = min(log_growth - min(log_growth / 100, 1e-5), 2000.0)
        digits = 5 + max(0, -math.floor(math.log10(share)) - 2)
        if offer(text(round_down(Fraction(Context(30).exp(Decimal(share))), digits)), trace(bits), doubtful):
            return True
        return offer(text(1 + Fraction(round_down(min(share, 1.0) / 8, 1))), trace(2 * bits), True)
    if member.rate != 1:
        return offer("1." + "0" * 99 + "1", trace(bits + 700), True)
    if offer("1", trace(bits + 128), True):
        return True
    from .marginal import invariants  # needs sympy

    return any(offer("1", {"rule": "invariant", "matrix": matrix}, True) for matrix in invariants(member, stays)) or (
        len(stays) == 1 and member.size <= 10 and offer("1", trace(bits + 1200), True)
    )
