"""The best claims so far, and the certificate that the checker accepts at the end."""

from collections.abc import Callable, Mapping
from fractions import Fraction
from types import MappingProxyType
from typing import Literal, NamedTuple, get_args

from .. import checker
from ..checker.strict import MAX_BITS
from ..model.plant import Plant
from ..results.encoding import Json, encode
from ..search.budget import Budget
from .task import Time

#: A certificate has at most one claim from each slot, in this order.
Slot = Literal[
    "minimum",
    "signal",
    "ratio",
    "average",
    "minimum per mode",
    "average per mode",
    "average signal",
    "rate",
    "rate signal",
    "longest",
    "longest signal",
    "jordan",
]
Score = Fraction | int
Progress = Callable[[Time, Time | None], None]

INTERRUPTED = "interrupted; this is the best that was proved by then"
TOO_COSTLY = "it takes more work than a check is allowed by default"
FALLBACKS = 4  # of the latest entries of a slot, kept with its first in case the checker refuses the best
RETRY_FACTOR = 3  # by which the working precision of a refused claim is raised


class Entry(NamedTuple):
    score: Score  # lower is better
    claim: Json
    table: Json | None  # the weights that the proof refers to
    cost: float  # the work of checking it
    rate: Fraction = Fraction(1)  # settles ties
    version: int = 1  # the lowest format that has such a claim
    epsilon: Mapping[int, Fraction] = MappingProxyType({})  # by mode, if the table's bases are Jordan's


class Sealed(NamedTuple):
    """A certificate that the checker has accepted."""

    data: bytes
    document: Json  # as the checker read it


class Ledger:
    def __init__(self, plant: Plant, budget: Budget, progress: Progress | None = None) -> None:
        """`progress` is given `lower` and `upper` whenever a claim is taken."""
        self.entries: dict[Slot, list[Entry]] = {slot: [] for slot in get_args(Slot)}
        self.notes: list[str] = []
        self._problem = plant.system.to_json()
        self._version = 1 if plant.plain else 2
        self._continuous = plant.continuous
        self._budget = budget
        self._progress = progress

    def note(self, text: str) -> None:
        if text not in self.notes:
            self.notes.append(text)

    def best(self, slot: Slot) -> Score | None:
        return self.entries[slot][-1].score if self.entries[slot] else None

    @property
    def upper(self) -> Time | None:
        """The least minimum dwell time that is claimed to be enough."""
        return self.best("minimum")

    @property
    def lower(self) -> Time:
        """No smaller dwell time is enough. In continuous time, nor is this one if a signal is known."""
        refuted = -(self.best("signal") or 0)
        return refuted if self._continuous else refuted + 1

    @property
    def has_upper_bound(self) -> bool:
        """Whether there is an answer worth sealing if the search is cut short."""
        return bool(self.entries["minimum"] or self.entries["rate"] or self.entries["longest"])

    @property
    def epsilon(self) -> Mapping[int, Fraction]:
        """The epsilon of each defective mode in the Jordan bound, which is the first claim of its slot."""
        first = self.entries["ratio"][:1] or self.entries["minimum"][:1]
        return first[0].epsilon if first else {}

    def improves(self, slot: Slot, score: Score, rate: Fraction = Fraction(1)) -> bool:
        return all((score, rate) < (best.score, best.rate) for best in self.entries[slot][-1:])

    def offer(self, slot: Slot, entry: Entry, doubtful: bool = False) -> bool:
        """Whether the claim is taken to hold. A doubtful one is checked at once, and the others when sealing."""
        if doubtful:
            self._budget.spend(entry.cost)
            if self._objection(entry) is not None:
                return False
        if self.improves(slot, entry.score, entry.rate):
            self.entries[slot].append(entry)
            del self.entries[slot][1:-FALLBACKS]
            costs = {id(best.table or best): best.cost for best in self._current()}
            self._budget.set_reserve(sum(costs.values()))
            if self._progress:
                self._progress(self.lower, self.upper)
        return True

    def seal(self) -> Sealed | None:
        """The certificate of the best claims that hold, if any do."""
        try:
            return self._seal()
        except KeyboardInterrupt:  # a first Ctrl-C asks for the best proof so far, which is what is being checked
            if INTERRUPTED in self.notes:
                raise
            return self._seal()

    def _seal(self) -> Sealed | None:
        """Within the checker's default allowance of work, so that a plain `check` accepts what is written."""
        sifted: list[Entry] = []
        while self._current():
            try:
                return self._verified(self._current())
            except checker.Exhausted:
                self._drop_costliest()
            except (checker.Malformed, checker.Rejected):
                if self._current() == sifted:
                    raise  # each holds alone, so the fault is not in the claims
                self._drop_refused()
                sifted = self._current()
        return None

    def _drop_costliest(self) -> None:
        """Among equals, the claim of the latest slot, which matters least."""
        histories = [history for history in reversed(self.entries.values()) if history]
        max(histories, key=lambda history: history[-1].cost).pop()
        self.note(f"a candidate proof was dropped because {TOO_COSTLY}")

    def _drop_refused(self) -> None:
        for history in self.entries.values():
            while history and (why := self._objection(history[-1])) is not None:
                history.pop()
                self.note(f"a candidate proof was dropped because the checker refused it ({why})")

    def _current(self) -> list[Entry]:
        return [history[-1] for history in self.entries.values() if history]

    def _verified(self, entries: list[Entry]) -> Sealed:
        tables = {id(entry.table): entry.table for entry in entries if entry.table is not None}
        claims = []
        for entry in entries:
            claim = entry.claim
            if entry.table is not None:
                claim = {**claim, "proof": {**claim["proof"], "weights": list(tables).index(id(entry.table))}}
            claims.append(claim)
        version = max(self._version, *(entry.version for entry in entries))
        data = encode({"version": version, "problem": self._problem, "claims": claims, "weights": [*tables.values()]})
        return Sealed(data, checker.verify(data)[0])

    def _objection(self, entry: Entry) -> str | None:
        """Why the checker refuses the claim, both as it is and at a higher working precision, which it then keeps."""
        holder = entry.table or entry.claim["proof"]
        bits = holder.get("precision")
        for factor in (1, RETRY_FACTOR) if bits else (1,):
            if bits:
                holder["precision"] = min(factor * bits, MAX_BITS)
            try:
                self._verified([entry])
            except checker.Exhausted:
                return TOO_COSTLY
            except (checker.Malformed, checker.Rejected) as error:
                reason = str(error)
            else:
                return None
        return reason
