"""Speed and memory, as ratios to baselines measured in the same run, in one process with one BLAS thread.

    python benchmarks/speed.py [--cases FILE.jsonl] [--graph FILE.d] [--only NAME ...] [--tiny]

Every time of ours starts from the problem's text and includes the check of the certificate. An answer's excess is how
far it lies above the proved lower bound.
"""

import os

for variable in ("OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS", "OMP_NUM_THREADS"):
    os.environ[variable] = "1"

import argparse
import json
import random
import resource
import tempfile
import time
from collections.abc import Iterator
from fractions import Fraction
from pathlib import Path
from typing import Any

import against_lmi
import mpmath
import tenfold
from measuring import TINY, Row, Setting, Sizes, compared, jordan, megabytes, process, seconds
from workloads import Problem, dense_problem, fresh_cases, read_cases

import certdwell
from certdwell.readers.options import DEFAULT_PRECISION

ROOT = Path(__file__).resolve().parent.parent


def dimension_50(setting: Setting) -> Iterator[Row]:
    size = setting.sizes.large_dimension
    problem = dense_problem(4, size)
    with mpmath.workprec(DEFAULT_PRECISION):
        theirs = seconds(lambda: mpmath.eig(mpmath.matrix(problem["modes"][0])), 1)
    ours, memory = seconds(jordan(problem), 1), f"allocates {megabytes(jordan(problem)):.0f} MB"
    yield compared(f"jordan, 4 modes of dimension {size} / one mpmath.eig", ours, theirs, "< 1", memory)


def graph(setting: Setting) -> Iterator[Row]:
    from digraphx.min_cycle_ratio import MinCycleRatioSolver

    with tempfile.TemporaryDirectory() as folder:
        path, draw = setting.graph or Path(folder, "random.d"), random.Random(0)
        if not setting.graph:
            nodes = range(setting.sizes.graph_nodes)
            arcs = [(i, j) for i in nodes for j in draw.sample(nodes, draw.randint(1, 2))]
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


def float_path(setting: Setting) -> Iterator[Row]:
    def pair(problem: Problem) -> tuple[float, float]:
        system = certdwell.SwitchedSystem(**problem)
        return seconds(lambda: certdwell.fast.estimate(system)), seconds(lambda: certdwell.certify(system, "jordan"))

    ours, theirs = zip(*map(pair, setting.problems), strict=True)
    yield compared("float path / jordan, total over the cases", sum(ours), sum(theirs), "<= 0.05")
    size = setting.sizes.middle_dimension
    yield compared(f"float path / jordan, 4 modes of dimension {size}", *pair(dense_problem(4, size)), "<= 0.05")


def check(setting: Setting) -> Iterator[Row]:
    certificate, repeats = ROOT / "certificates/example1.cert.json", setting.sizes.processes
    yield compared(
        "certdwell check of Example 1 / import sympy",
        seconds(process("-m", "certdwell", "check", certificate), repeats),
        seconds(process("-c", "import sympy"), repeats),
        "< 1",
    )


def batch(setting: Setting) -> Iterator[Row]:
    def run(workers: int) -> float:
        with tempfile.TemporaryDirectory() as folder:
            source, output = Path(folder, "problems.jsonl"), Path(folder, "out")
            source.write_text("".join(json.dumps(problem) + "\n" for problem in setting.problems * 2))
            return seconds(process("-m", "certdwell", "batch", source, "-o", output, "-j", str(workers)), 1)

    yield compared("batch, time of one worker / two", run(1), run(2), ">= 1.6")


PARTS = (
    against_lmi.default,
    against_lmi.whole_process,
    against_lmi.continuous,
    against_lmi.rate,
    against_lmi.dimension_20,
    against_lmi.modes_30,
    dimension_50,
    tenfold.modes,
    tenfold.steps,
    tenfold.states,
    tenfold.scaling,
    graph,
    float_path,
    check,
    batch,
)


def main() -> None:
    parts = {part.__name__: part for part in PARTS}
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("--cases", type=Path, help="small discrete systems; by default 150 seeded ones")
    parser.add_argument(
        "--graph", type=Path, help="a DIMACS graph with positive weights and no parallel arcs; by default a seeded one"
    )
    parser.add_argument("--only", nargs="+", choices=parts, default=list(parts))
    parser.add_argument("--tiny", action="store_true", help="only try the script: its figures then mean nothing")
    options = parser.parse_args()
    sizes = TINY if options.tiny else Sizes()
    cases = read_cases(options.cases) if options.cases else fresh_cases(sizes.cases, 1)
    setting, start = Setting(sizes, [case["problem"] for case in cases], options.graph), time.perf_counter()
    for name in options.only:
        for what, ratio, target, figures in parts[name](setting):
            print(f"{what:<60}{ratio:>8.3g}  target {target:<8} {figures}", flush=True)
    peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1024
    print(f"{time.perf_counter() - start:.0f} s in all; peak memory of this process, both sides: {peak:.0f} MB")


if __name__ == "__main__":
    main()
