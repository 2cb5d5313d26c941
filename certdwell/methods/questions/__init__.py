"""The questions that the search on moves answers. Each says which regime to decide next, and what its outcome shows."""

from collections.abc import Sequence
from typing import Protocol, Self

from ...model.moves.graphs import Graphs
from ...model.moves.regimes import Regime
from ...model.moves.signals import Signal
from ...search.steps import Proof
from ...search.walks import Walk

AIM = 0.9  # of the gap; the rest is for rounding the ends of a bracket


class Question(Protocol):
    """A bracket, whose ends are in the ledger. An *excess* is a distance from its refuted end, as a share of that."""

    @property
    def seeds(self) -> Sequence[Signal]:
        """Signals that are worth a try in any regime."""

    def aim(self, finest: bool) -> Regime | None:
        """The regime whose proof would close the bracket, or None if it is closed. `finest` aims within the gap."""

    def easier(self, excess: float) -> Regime | None:
        """The regime at about this excess, or None if its proof would show nothing new."""

    def width(self) -> float:
        """The excess of the proved end."""

    def grain(self) -> float:
        """The least difference in excess that matters."""

    def learn(self, graphs: Graphs, walks: Sequence[Walk]) -> Self:
        """Claims what these walks of `graphs.signals` refute."""

    def claim(self, proof: Proof) -> bool:
        """Claims what the proof shows. False if the checker refuses it."""
