"""Running a search, and keeping of it only what the checker accepts."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import Any, NamedTuple

from ..methods.ledger import Ledger
from ..methods.running import searching
from ..model.plant import Plant
from ..results.encoding import Json
from ..search.budget import Budget
from .collecting import no_full_collections

#: Is told the two ends of a bracket as the search has them, before they are checked. None is an end not yet known.
Progress = Callable[[Any, Any], None]
#: Reads those two ends from a list of claims in the form of a certificate.
Bracket = Callable[[Json], tuple[Any, Any]]


class Proof(NamedTuple):
    document: Json  # as the checker read it; with no claims if nothing was proved
    certificate: str | None
    notes: tuple[str, ...]


class Prover:
    """The ledger and the budget of one command."""

    def __init__(self, plant: Plant, time_limit: float | None) -> None:
        self._problem = plant.system.to_json()
        self._watchers: list[tuple[Progress, Bracket]] = []
        self.budget = Budget(time_limit)
        self.ledger = Ledger(plant, self.budget, self._report)

    def watch(self, progress: Progress | None, bracket: Bracket) -> None:
        if progress is not None:
            self._watchers.append((progress, bracket))

    @contextmanager
    def searching(self) -> Iterator[None]:
        with no_full_collections(), searching(self.ledger, self.budget):
            yield

    def seal(self) -> Proof:
        with no_full_collections():
            sealed = self.ledger.seal()
        if sealed is None:
            return Proof(self._document([]), None, tuple(self.ledger.notes))
        return Proof(sealed.document, sealed.data.decode(), tuple(self.ledger.notes))

    def _report(self, *_: Any) -> None:
        for progress, bracket in self._watchers:
            claims = [history[-1].claim for history in self.ledger.entries.values() if history]
            progress(*bracket(self._document(claims)))

    def _document(self, claims: list[Json]) -> Json:
        return {"problem": self._problem, "claims": claims, "weights": []}
