"""A witness as numpy arrays, for simulation in floats."""

import math
from collections.abc import Iterator, Sequence
from functools import cache
from numbers import Integral, Real
from typing import Any, NamedTuple

import numpy as np
import scipy

from ..errors import InputError, quoted
from ..numerics.fixed import Array
from ..numerics.reals import nearest_float
from .witness import Block, Witness, centre

MAX_ENTRIES = 50_000_000  # of all the matrices together: 400 MB


class Unrolled(NamedTuple):
    times: Array
    modes: Array
    matrices: Array


class _Run(NamedTuple):
    """Equal parts of a stay, in which one matrix is in force."""

    mode: str
    member: int | None
    parts: int
    length: float  # of one part
    ends_stay: bool


def unroll(witness: Witness, periods: Any, step: Any) -> Unrolled:
    problem = witness.problem
    continuous = "time" in problem
    _check_arguments(periods, step, continuous)
    dimension = len(centre(next(iter(problem["modes"].values()))))
    blocks = [(block.repeat, list(_runs(block, continuous, step))) for block in witness.blocks]
    count = periods * sum(repeat * run.parts for repeat, runs in blocks for run in runs)
    if count * dimension**2 > MAX_ENTRIES:
        raise InputError(f"the signal has {count} steps, too many to write out; its `blocks` give it with repeats")

    @cache
    def motion(mode: str, member: int | None, length: float) -> Array:
        matrix = _floats(centre(problem["modes"][mode]) if member is None else witness.members[mode][member])
        if "sample_time" in problem:
            return np.asarray(scipy.linalg.expm(matrix * nearest_float(problem["sample_time"])))
        return np.asarray(scipy.linalg.expm(matrix * length)) if continuous else matrix

    runs = [run for repeat, runs in blocks for run in runs * repeat] * periods
    parts = [run.parts for run in runs]
    matrices = np.repeat([motion(run.mode, run.member, run.length) for run in runs], parts, axis=0)
    resets = {switch: _floats(matrix) for switch, matrix in problem.get("resets", {}).items()}
    for run, following, end in zip(runs, [*runs[1:], runs[0]], np.cumsum(parts), strict=True):
        reset = resets.get(f"{run.mode}->{following.mode}")
        if reset is not None and run.ends_stay and witness.switches:
            matrices[end - 1] = reset @ matrices[end - 1]
    lengths = np.repeat([run.length for run in runs], parts)
    times = np.concatenate([[0], np.cumsum(lengths)])
    return Unrolled(times, np.repeat([run.mode for run in runs], parts), matrices)


def _check_arguments(periods: Any, step: Any, continuous: bool) -> None:
    if not isinstance(periods, Integral) or int(periods) < 1:
        raise InputError(f"periods must be a positive integer, not {quoted(periods)}")
    if step is not None and not continuous:
        raise InputError("step applies to continuous time only; in discrete time every step is listed")
    if step is not None and not (isinstance(step, Real) and 0 < float(step) < math.inf):
        raise InputError(f"step must be a positive number, not {quoted(step)}")


def _runs(block: Block, continuous: bool, step: float | None) -> Iterator[_Run]:
    for (mode, stay), given in zip(block.stays, block.pieces, strict=True):
        pieces = given or ((None, stay),)
        for position, (member, time) in enumerate(pieces, 1):
            if continuous:
                parts = 1 if step is None else math.ceil(float(time) / step)
                yield _Run(mode, member, parts, float(time) / parts, position == len(pieces))
            else:
                yield _Run(mode, member, int(time), 1, position == len(pieces))


def _floats(matrix: Sequence[Sequence[str]]) -> Array:
    return np.array([[nearest_float(entry) for entry in row] for row in matrix])
