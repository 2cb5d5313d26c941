"""The graphs of one regime, in whatever layout a stage of the search asks for."""

from collections.abc import Sequence

import numpy as np

from ...numerics.basis import Basis
from ...numerics.fixed import Array
from .builder import Builder
from .graph import MoveGraph, Step
from .plans import SIGNALS, Layout
from .regimes import Regime
from .signals import Signal, signal_of, steps_from, steps_of


class Graphs:
    def __init__(self, builder: Builder, regime: Regime) -> None:
        self.builder, self.regime = builder, regime
        self._known: dict[tuple[Layout, float], MoveGraph] = {}

    @property
    def signals(self) -> MoveGraph:
        """The graph whose walks are real signals."""
        return self.laid_out(SIGNALS, 0.0)

    def laid_out(self, layout: Layout, room: float) -> MoveGraph:
        """`room` is the loss in a unit of time that the worst known signal has to spare."""
        if (layout, room) not in self._known:
            self._known[layout, room] = self.builder.graph(self.regime, layout, room)
        return self._known[layout, room]

    def refitted(self, graph: MoveGraph, bases: Array) -> tuple["Graphs", Array]:
        """Graphs whose balls are taken in these bases if the rule of walk trees would, and the bases in those."""
        if not (graph.walk_tree and self.builder.plant.radii):
            return self, bases
        frames = Basis.in_frames(self.builder.frames, list(bases))
        return Graphs(self.builder.in_frames(frames), self.regime), np.tile(np.eye(graph.size), (len(bases), 1, 1))

    def steps_like(self, signal: Signal) -> Sequence[Step] | None:
        """The walk of the graph for signals that is nearest to a signal of another regime."""
        if signal.state is not None:
            return steps_from(self.signals, signal.state, signal.stays)
        return steps_of(self.signals, signal.stays) if signal.switches else None

    def real_steps(self, graph: MoveGraph, steps: Sequence[Step]) -> Sequence[Step] | None:
        """The walk of the graph for signals that is nearest to a walk of another layout."""
        if self.builder.plant.constrained:
            return steps if graph.states == self.signals.states else None
        return self.steps_like(signal_of(graph, steps))
