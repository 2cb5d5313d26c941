"""Systems and plain float computations that several test files share."""

from pathlib import Path

import numpy as np
import scipy.linalg

import certdwell

ROOT = Path(__file__).parent.parent
EXAMPLES = ROOT / "examples"
SHEARS = [[[0.5, 2], [0, 0.5]], [[0.5, 0], [2, 0.4]]]
FLOWS = [[[0, 1], [-10, -1]], [[0, 1], [-0.1, -0.5]]]


def example(name, **options):
    return certdwell.load(EXAMPLES / name, **options)


def random_system(seed, modes=3, size=3, radius=0.85, **options):
    rng = np.random.default_rng(seed)
    matrices = rng.normal(size=(modes, size, size))
    scales = radius / np.abs(np.linalg.eigvals(matrices)).max(axis=1)
    return certdwell.SwitchedSystem(np.round(matrices * scales[:, None, None], 4), **options)


def product(system, stays, matrices=None):
    matrices, total = matrices or system.arrays(), np.eye(system.dimension)
    for mode, time in stays:
        if system.time == "continuous" or system.sample_time:
            total = scipy.linalg.expm(matrices[mode] * float(time) * float(system.sample_time or 1)) @ total
        else:
            total = np.linalg.matrix_power(matrices[mode], time) @ total
    return total


def radius(matrix):
    return np.abs(np.linalg.eigvals(matrix)).max()
