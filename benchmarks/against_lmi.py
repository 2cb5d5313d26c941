"""The parts of speed.py that set a proof beside the unproved answer of baseline.py."""

import compileall
import json
import math
import tempfile
from collections.abc import Callable, Iterator
from functools import partial
from itertools import islice
from pathlib import Path
from statistics import median
from typing import NamedTuple

import baseline
import kinds
import numpy as np
from measuring import Row, Setting, compared, jordan, process, seconds, timed
from workloads import Problem, dense_problem

import certdwell

NO_TARGET = "none"


class Race(NamedTuple):
    """On one problem: each side's time and upper bound, and our proved lower bound."""

    our_time: float
    their_time: float
    ours: float
    theirs: float
    lower: float


def floats(problem: Problem) -> tuple[baseline.Modes, baseline.Edges]:
    system = certdwell.SwitchedSystem(**problem)
    return system.arrays(), list(system.edges)


def dwell_race(problem: Problem) -> Race:
    bisect = baseline.continuous_dwell_time if problem.get("time") == "continuous" else baseline.dwell_time
    our_time, result = timed(partial(certdwell.certify, problem), 2)
    their_time, theirs = timed(partial(bisect, *floats(problem)), 2)
    ours = math.inf if result.dwell_time is None else float(result.dwell_time)
    return Race(our_time, their_time, ours, theirs, float(result.lower_bound or 0))


def rate_race(problem: Problem) -> Race:
    our_time, result = timed(partial(certdwell.rate, problem), 2)
    their_time, theirs = timed(partial(baseline.quadratic_rate, floats(problem)[0]), 2)
    ours = math.inf if result.upper is None else float(result.upper)
    return Race(our_time, their_time, ours, theirs, float(result.lower or 0))


def excess(upper: float, lower: float) -> float:
    if lower == 0:
        return math.inf if upper else 0.0
    return upper / lower - 1


def race_rows(what: str, races: list[Race], target: str) -> Iterator[Row]:
    """Tightness is how far each side's answer is above the proved lower bound."""
    ours = [excess(race.ours, race.lower) for race in races]
    theirs = [excess(race.theirs, race.lower) for race in races]
    our_times, their_times = [race.our_time for race in races], [race.their_time for race in races]
    typical = f"median excess {median(ours):.2%} against {median(theirs):.2%}"
    yield compared(f"{what}, median", median(our_times), median(their_times), target, typical)
    worst = f"worst excess {max(ours):.2%} against {max(theirs):.2%}"
    yield compared(f"{what}, total", sum(our_times), sum(their_times), target, worst)


def drawn(draw: Callable[[np.random.Generator], kinds.Case]) -> Iterator[Problem]:
    rng = np.random.default_rng(1)
    while True:
        yield {"time": "discrete", **draw(rng)["problem"]}


def default(setting: Setting) -> Iterator[Row]:
    yield from race_rows("default certify / bisected LMI", list(map(dwell_race, setting.problems)), "<= 0.3")


def continuous(setting: Setting) -> Iterator[Row]:
    """Only systems with no common quadratic function, since the others need no bisection."""
    bisected = (problem for problem in drawn(kinds.continuous) if not baseline.has_common_form(floats(problem)[0]))
    problems = islice(bisected, setting.sizes.other_cases)
    yield from race_rows("continuous certify / bisected LMI", list(map(dwell_race, problems)), NO_TARGET)


def rate(setting: Setting) -> Iterator[Row]:
    problems = islice(drawn(kinds.free), setting.sizes.other_cases)
    yield from race_rows("rate / bisected common quadratic bound", list(map(rate_race, problems)), NO_TARGET)


def whole_process(setting: Setting) -> Iterator[Row]:
    """The two sides take turns, so that both meet the same load."""
    compileall.compile_dir(Path(certdwell.__file__).parent, quiet=1)  # as pip does for any package that it installs
    ours, theirs = [], []
    with tempfile.TemporaryDirectory() as folder:
        source, certificate = Path(folder, "problem.json"), Path(folder, "problem.cert.json")
        for problem in setting.problems[: setting.sizes.processes]:
            source.write_text(json.dumps(problem))
            ours.append(seconds(process("-m", "certdwell", "certify", source, "-o", certificate), 2))
            theirs.append(seconds(process("-c", "import cvxpy"), 2))
    yield compared("whole certify process / import cvxpy, median", median(ours), median(theirs), "<= 0.35")


def dimension_20(setting: Setting) -> Iterator[Row]:
    """Each LMI is solved once, at the dwell time that was proved."""
    size, draws = setting.sizes.middle_dimension, setting.sizes.draws
    ours, theirs, optimal = [], [], 0
    for seed in range(draws):
        problem = dense_problem(4, size, seed)
        time, result = timed(partial(certdwell.certify, problem), 2)
        ours.append(time)
        theirs.append(seconds(partial(baseline.feasible, *floats(problem), result.dwell_time), 1))
        optimal += result.optimal
    what = f"true dwell time, 4 modes of dimension {size} / one LMI solve"
    yield compared(what, median(ours), median(theirs), "<= 0.15", f"medians; {optimal} of {draws} optimal")
    yield jordan_against_one_solve(4, size)


def modes_30(setting: Setting) -> Iterator[Row]:
    yield jordan_against_one_solve(setting.sizes.dense_modes, 4)


def jordan_against_one_solve(modes: int, size: int) -> Row:
    problem = dense_problem(modes, size)
    ours, result = timed(jordan(problem))
    theirs = seconds(partial(baseline.feasible, *floats(problem), result.dwell_time), 1)
    return compared(f"jordan, {modes} modes of dimension {size} / one LMI solve", ours, theirs, "<= 0.2")
