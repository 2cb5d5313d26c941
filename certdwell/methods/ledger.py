"""The best claims so far, and the certificate that the checker accepts at the end."""

from collections.abc import Callable
from dataclasses import dataclass
from fractions import Fraction
from typing import Literal, get_args

from .. import checker
from ..checker.strict import MAX_BITS
from ..results.encoding import Json, encode
from ..search.budget import Budget

Slot = Literal["minimum", "signal", "ratio", "average", "minimum per mode", "average per mode"]
Score = Fraction | int


@dataclass
class Entry:
    score: Score  # lower is better
    claim: Json
    table: Json | None  # the weights that the proof refers to
    cost: float  # the work of checking it
    rate: Fraction = Fraction(1)  # settles ties


class Ledger:
    def __init__(self, problem: Json, budget: Budget, changed: Callable[[], object]) -> None:
        self.problem, self.budget, self.changed = problem, budget, changed
        self.entries: dict[Slot, list[Entry]] = {slot: [] for slot in get_args(Slot)}
        self.rejections: list[str] = []

    def best(self, slot: Slot) -> Score | None:
        return self.entries[slot][-1].score if self.entries[slot] else None

    def improves(self, slot: Slot, score: Score, rate: Fraction = Fraction(1)) -> bool:
        return all((score, rate) < (best.score, best.rate) for best in self.entries[slot][-1:])

    def offer(self, slot: Slot, entry: Entry, doubtful: bool = False) -> bool:
        """Whether the claim is taken to hold. A doubtful one is checked at once, and the others when sealing."""
        if doubtful:
            self.budget.spend(entry.cost)
            if not self._holds(entry):
                return False
        if self.improves(slot, entry.score, entry.rate):
            self.entries[slot].append(entry)
            del self.entries[slot][1:-4]  # the first and the latest few are enough to fall back on
            costs = {id(best.table or best): best.cost for best in self._current()}
            self.budget.set_reserve(sum(costs.values()))
            self.changed()
        return True

    def seal(self) -> tuple[bytes, Json] | None:
        """The certificate of the best claims that hold, as bytes and as the checker read them."""
        if self._current():
            try:
                return self._verified(self._current())
            except (checker.Malformed, checker.Rejected):
                for history in self.entries.values():
                    while history and not self._holds(history[-1]):
                        history.pop()
        return self._verified(self._current()) if self._current() else None

    def _current(self) -> list[Entry]:
        return [history[-1] for history in self.entries.values() if history]

    def _verified(self, entries: list[Entry]) -> tuple[bytes, Json]:
        tables = {id(entry.table): entry.table for entry in entries if entry.table is not None}
        claims = [
            entry.claim
            if entry.table is None
            else {**entry.claim, "proof": {**entry.claim["proof"], "weights": list(tables).index(id(entry.table))}}
            for entry in entries
        ]
        data = encode({"problem": self.problem, "claims": claims, "weights": list(tables.values())})
        return data, checker.verify(data)[0]

    def _holds(self, entry: Entry) -> bool:
        """Tries the claim as it is, and once more at a higher working precision, which it then keeps."""
        holder = entry.table or entry.claim["proof"]
        bits = holder.get("precision")
        for factor in (1, 3) if bits else (1,):
            if bits:
                holder["precision"] = min(factor * bits, MAX_BITS)
            try:
                self._verified([entry])
            except (checker.Malformed, checker.Rejected) as error:
                reason = str(error)
            else:
                return True
        self.rejections.append(reason)
        return False
