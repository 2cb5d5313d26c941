"""The parts of speed.py that make one size of a problem ten times as large."""

from collections.abc import Iterator, Sequence
from functools import partial
from statistics import median

import numpy as np
from measuring import Row, Setting, Work, compared, jordan, megabytes, timed
from workloads import Problem, dense_problem, sparse_problem

import certdwell

TARGET = "<= 13"
SEEDS = range(5)  # for a search, whose time depends much on how near a draw is to the edge
#: The example of Geromel and Colaneri, whose dwell time is about 2.7.
FLOWS = [[["0", "1"], ["-10", "-1"]], [["0", "1"], ["-0.1", "-0.5"]]]


def tenfold(what: str, small: Sequence[Work], large: Sequence[Work], show_closing: bool = True) -> Iterator[Row]:
    """Medians over the draws. A search that ends open has run out of effort, and says nothing of how the work grows."""
    (short, few), (long, many) = (zip(*map(timed, works), strict=True) for works in (small, large))
    closed = sum(answer.closed for answer in few + many)
    closing = f"{closed} of {len(few + many)} closed" if show_closing else ""
    yield compared(f"{what}, time", median(long), median(short), TARGET, closing)
    more, less = (median(map(megabytes, works)) for works in (large, small))
    yield Row(f"{what}, memory", more / less, TARGET, f"{more:.4g} MB against {less:.4g} MB")
    more, less = (median(len(answer.certificate) / 1e3 for answer in answers) for answers in (many, few))
    yield Row(f"{what}, certificate", more / less, TARGET, f"{more:.4g} kB against {less:.4g} kB")


def scaling(setting: Setting) -> Iterator[Row]:
    count = setting.sizes.sparse_modes
    small, large = ([jordan(sparse_problem(modes))] for modes in (count, 10 * count))
    yield from tenfold(f"jordan, {10 * count:,} / {count} sparse modes", small, large, show_closing=False)


def modes(setting: Setting) -> Iterator[Row]:
    count = setting.sizes.sparse_modes
    small, large = (
        [partial(certdwell.certify, sparse_problem(modes, seed=seed)) for seed in SEEDS]
        for modes in (count, 10 * count)
    )
    yield from tenfold(f"certify, {10 * count:,} / {count} sparse modes", small, large)


def steps(_: Setting) -> Iterator[Row]:
    small, large = ([partial(certdwell.certify, {"modes": FLOWS, "sample_time": step})] for step in ("0.01", "0.001"))
    yield from tenfold("certify, dwell time of about 2,700 / 270 steps", small, large)


def sparse_automaton(states: int, seed: int = 0) -> Problem:
    """A ring and one more transition out of each state, over the same three modes whatever its size."""
    rng = np.random.default_rng(seed)
    pairs = [(i, j) for i in range(states) for j in ((i + 1) % states, rng.integers(states))]
    return {**dense_problem(3, 3), "automaton": [[f"q{i}", f"A{rng.integers(1, 4)}", f"q{j}"] for i, j in pairs]}


def states(setting: Setting) -> Iterator[Row]:
    count = setting.sizes.automaton_states
    small, large = (
        [partial(certdwell.rate, sparse_automaton(states, seed)) for seed in SEEDS] for states in (count, 10 * count)
    )
    yield from tenfold(f"rate, automaton of {10 * count:,} / {count} states", small, large)
