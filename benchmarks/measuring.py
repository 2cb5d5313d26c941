"""Timing and memory, the sizes of the workloads, and the rows that speed.py prints."""

import subprocess
import sys
import time
import tracemalloc
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path
from typing import Any, NamedTuple

from workloads import Problem

import certdwell

Work = Callable[[], Any]
LONG_RUN = 3.0  # seconds, after which a measurement is not repeated


class Row(NamedTuple):
    what: str
    ratio: float
    target: str
    figures: str


@dataclass(frozen=True)
class Sizes:
    cases: int = 150  # small discrete systems, if no file is given
    other_cases: int = 12  # of continuous time, and of rates
    processes: int = 9
    draws: int = 10  # of the middle dimension
    middle_dimension: int = 20
    large_dimension: int = 50
    dense_modes: int = 30
    sparse_modes: int = 100  # this and the next are set against ten times as many
    automaton_states: int = 100
    graph_nodes: int = 20_000


TINY = Sizes(
    cases=3,
    other_cases=2,
    processes=1,
    draws=2,
    middle_dimension=3,
    large_dimension=4,
    dense_modes=3,
    sparse_modes=3,
    automaton_states=4,
    graph_nodes=200,
)


@dataclass(frozen=True)
class Setting:
    """What every part of the benchmark is given."""

    sizes: Sizes
    problems: list[Problem]
    graph: Path | None


def timed(work: Work, repeats: int = 3) -> tuple[float, Any]:
    """The best time of a few runs, and what the work returns."""
    times: list[float] = []
    while len(times) < repeats and sum(times) < LONG_RUN:
        start = time.perf_counter()
        answer = work()
        times.append(time.perf_counter() - start)
    return min(times), answer


def seconds(work: Work, repeats: int = 3) -> float:
    return timed(work, repeats)[0]


def megabytes(work: Work) -> float:
    """The peak of Python's and numpy's allocations, in a run of its own."""
    tracemalloc.start()
    work()
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    return peak / 1e6


def process(*arguments: str | Path) -> Work:
    return lambda: subprocess.run([sys.executable, *arguments], check=True, capture_output=True)


def jordan(problem: Problem) -> Work:
    def work() -> certdwell.Result:
        result = certdwell.certify(problem, "jordan")
        if result.dwell_time is None:
            raise SystemExit(f"nothing was proved: {result}")
        return result

    return work


def compared(what: str, ours: float, theirs: float, target: str, remark: str = "") -> Row:
    figures = f"{ours * 1e3:,.1f} ms against {theirs * 1e3:,.1f} ms"
    return Row(what, ours / theirs, target, f"{figures}; {remark}" if remark else figures)
