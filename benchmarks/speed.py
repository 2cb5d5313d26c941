"""Speed and memory, as ratios to baselines measured in the same run, in one process with one BLAS thread.

    python benchmarks/speed.py [--cases FILE.jsonl] [--graph FILE.d] [--only NAME ...]

Every time of ours starts from the problem's text and includes the check of the certificate.
"""

import os

for variable in ("OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS", "OMP_NUM_THREADS"):
    os.environ[variable] = "1"

import argparse
import json
import random
import resource
import statistics
import subprocess
import sys
import tempfile
import time
import tracemalloc
from collections.abc import Callable, Iterator
from fractions import Fraction
from pathlib import Path
from typing import Any

import baseline
import mpmath
from workloads import Problem, dense_problem, fresh_cases, read_cases, sparse_problem

import certdwell
from certdwell.readers.options import DEFAULT_PRECISION

ROOT = Path(__file__).resolve().parent.parent
Line = tuple[str, float, str, str]  # what, the ratio, its target, the figures behind it


def seconds(work: Callable[[], object], repeats: int = 3) -> float:
    """The best of a few runs."""
    times = []
    for _ in range(repeats):
        start = time.perf_counter()
        work()
        times.append(time.perf_counter() - start)
    return min(times)


def megabytes(work: Callable[[], object]) -> float:
    """The peak of Python's and numpy's allocations, in a run of its own."""
    tracemalloc.start()
    work()
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    return peak / 1e6


def floats(problem: Problem) -> tuple[baseline.Modes, baseline.Edges]:
    system = certdwell.SwitchedSystem(**problem)
    return system.arrays(), list(system.edges)


def jordan(problem: Problem) -> Callable[[], certdwell.Result]:
    def work() -> certdwell.Result:
        result = certdwell.certify(problem, "jordan")
        if result.dwell_time is None:
            raise SystemExit(f"nothing was proved: {result}")
        return result

    return work


def compared(what: str, ours: float, theirs: float, target: str) -> Line:
    return what, ours / theirs, target, f"{ours * 1e3:.4g} ms against {theirs * 1e3:.4g} ms"


def default(options: argparse.Namespace) -> Iterator[Line]:
    def pair(problem: Problem) -> tuple[float, float]:
        system = floats(problem)
        return seconds(lambda: certdwell.certify(problem), 2), seconds(lambda: baseline.dwell_time(*system), 2)

    ours, theirs = zip(*(pair(case["problem"]) for case in options.cases), strict=True)
    yield compared(
        "default certify / bisected LMI, median", statistics.median(ours), statistics.median(theirs), "<= 0.5"
    )
    yield compared("default certify / bisected LMI, total", sum(ours), sum(theirs), "<= 1")


def against_one_solve(what: str, problem: Problem) -> Line:
    system, dwell_time = floats(problem), jordan(problem)().dwell_time
    return compared(
        f"jordan, {what} / one LMI solve",
        seconds(jordan(problem)),
        seconds(lambda: baseline.feasible(*system, dwell_time), 1),
        "<= 0.2",
    )


def dimension_20(_: argparse.Namespace) -> Iterator[Line]:
    yield against_one_solve("4 modes of dimension 20", dense_problem(4, 20))


def modes_30(_: argparse.Namespace) -> Iterator[Line]:
    yield against_one_solve("30 modes of dimension 4", dense_problem(30, 4))


def dimension_50(_: argparse.Namespace) -> Iterator[Line]:
    problem = dense_problem(4, 50)
    with mpmath.workprec(DEFAULT_PRECISION):
        theirs = seconds(lambda: mpmath.eig(mpmath.matrix(problem["modes"][0])), 1)
    what, ratio, target, figures = compared(
        "jordan, 4 modes of dimension 50 / one mpmath.eig", seconds(jordan(problem), 1), theirs, "< 1"
    )
    yield what, ratio, target, f"{figures}; allocates {megabytes(jordan(problem)):.0f} MB"


def scaling(_: argparse.Namespace) -> Iterator[Line]:
    small, large = jordan(sparse_problem(100)), jordan(sparse_problem(1000))
    yield compared("jordan, 1,000 / 100 sparse modes, time", seconds(large), seconds(small), "<= 13")
    for what, unit, (a, b) in (
        ("memory", "MB", map(megabytes, (large, small))),
        ("certificate", "kB", (len(work().certificate or "") / 1e3 for work in (large, small))),
    ):
        yield f"jordan, 1,000 / 100 sparse modes, {what}", a / b, "<= 13", f"{a:.4g} {unit} against {b:.4g} {unit}"


def graph(options: argparse.Namespace) -> Iterator[Line]:
    from digraphx.min_cycle_ratio import MinCycleRatioSolver

    with tempfile.TemporaryDirectory() as folder:
        path, draw = options.graph or Path(folder, "random.d"), random.Random(0)
        if not options.graph:
            arcs = [(i, j) for i in range(20_000) for j in draw.sample(range(20_000), draw.randint(1, 2))]
            path.write_text("".join(f"a {i} {j} {draw.randint(1, 3000)} {draw.randint(1, 30)}\n" for i, j in arcs))

        def theirs() -> Any:
            arcs: dict[str, dict[str, dict[str, int]]] = {}
            for _, i, j, weight, span in (line.split() for line in path.read_text().splitlines() if line[0] == "a"):
                arcs.setdefault(j, {})
                arcs.setdefault(i, {})[j] = {"cost": -int(weight), "time": int(span)}
            return -MinCycleRatioSolver(arcs).run(dict.fromkeys(arcs, Fraction(0)), Fraction(0))[0]

        if theirs() != certdwell.cycles(path).ratio:
            raise SystemExit("the two cycle ratios differ")
        yield compared(
            f"exact cycles on {path.name} / digraphx",
            seconds(lambda: certdwell.cycles(path)),
            seconds(theirs),
            "<= 0.33",
        )


def float_path(options: argparse.Namespace) -> Iterator[Line]:
    def pair(problem: Problem) -> tuple[float, float]:
        system = certdwell.SwitchedSystem(**problem)
        return seconds(lambda: certdwell.fast.estimate(system)), seconds(lambda: certdwell.certify(system, "jordan"))

    ours, theirs = zip(*(pair(case["problem"]) for case in options.cases), strict=True)
    yield compared("float path / jordan, total over the cases", sum(ours), sum(theirs), "<= 0.05")
    yield compared("float path / jordan, 4 modes of dimension 20", *pair(dense_problem(4, 20)), "<= 0.05")


def process(*arguments: str | Path) -> Callable[[], object]:
    return lambda: subprocess.run([sys.executable, *arguments], check=True, capture_output=True)


def check(_: argparse.Namespace) -> Iterator[Line]:
    yield compared(
        "certdwell check of Example 1 / import sympy",
        seconds(process("-m", "certdwell", "check", ROOT / "certificates/example1.cert.json"), 7),
        seconds(process("-c", "import sympy"), 7),
        "< 1",
    )


def batch(options: argparse.Namespace) -> Iterator[Line]:
    def run(workers: int) -> float:
        with tempfile.TemporaryDirectory() as folder:
            source = Path(folder, "problems.jsonl")
            source.write_text("".join(json.dumps(case["problem"]) + "\n" for case in options.cases * 2))
            return seconds(
                process("-m", "certdwell", "batch", source, "-o", Path(folder, "out"), "-j", str(workers)), 1
            )

    yield compared("batch, time of one worker / two", run(1), run(2), ">= 1.6")


def main() -> None:
    parts = {
        part.__name__: part
        for part in (default, dimension_20, dimension_50, modes_30, scaling, graph, float_path, check, batch)
    }
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("--cases", type=lambda name: read_cases(Path(name)), help="by default 150 seeded systems")
    parser.add_argument(
        "--graph", type=Path, help="a DIMACS graph with positive weights and no parallel arcs; by default a seeded one"
    )
    parser.add_argument("--only", nargs="+", choices=parts, default=list(parts))
    options = parser.parse_args()
    options.cases = options.cases or fresh_cases(150, 1)
    for name in options.only:
        for what, ratio, target, figures in parts[name](options):
            print(f"{what:<52}{ratio:>8.3g}  target {target:<8} {figures}", flush=True)
    print(
        f"peak memory of this process, both sides: {resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1024:.0f} MB"
    )


if __name__ == "__main__":
    main()
