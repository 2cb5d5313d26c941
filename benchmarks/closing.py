"""How many cases the default effort closes: exactly, or to the default gap.

    python benchmarks/closing.py [FILE.jsonl ...] [--fresh COUNT] [--kinds plants|average|wider ...] [--each COUNT]

A row has a `problem`, and perhaps a `command`, `flags` and a `reference`. `--fresh` draws small discrete systems, and
`--kinds` draws cases of the other kinds. The exit status is 1 if a proved bracket contradicts a reference.
"""

import os

os.environ["OPENBLAS_NUM_THREADS"] = "1"

import argparse
import resource
import statistics
import time
from pathlib import Path

from brackets import Case, ask, conflicts
from kinds import KINDS, drawn_cases
from workloads import fresh_cases, read_cases


def run(title: str, cases: list[Case]) -> int:
    closed, conflicting, times, sizes, widest = 0, 0, [], [], 0.0
    for case in cases:
        start = time.perf_counter()
        bracket = ask(case)
        times.append(time.perf_counter() - start)
        sizes.append(len(bracket.certificate) / 1e3)
        conflict = conflicts(case, bracket)
        closed, conflicting, widest = closed + bracket.closed, conflicting + conflict, max(widest, bracket.width)
        if conflict or not bracket.closed:
            print(
                f"  {'CONFLICT' if conflict else 'open'}: {case['id']} is from {bracket.lower:.7g}"
                f" to {bracket.upper:.7g} ({bracket.width:.1%}) after {times[-1]:.1f} s",
                flush=True,
            )
    print(
        f"{title}: {closed} of {len(cases)} closed, widest {widest:.2%}, {conflicting} conflicts; "
        f"median {statistics.median(times):.3f} s, worst {max(times):.1f} s; "
        f"certificates median {statistics.median(sizes):.0f} kB, largest {max(sizes):.0f} kB",
        flush=True,
    )
    return conflicting


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("files", nargs="*", type=Path)
    parser.add_argument("--fresh", type=int, help="draw this many systems; 150 if nothing else is asked for")
    parser.add_argument("--kinds", nargs="+", choices=KINDS, default=[])
    parser.add_argument("--each", type=int, default=12, help="how many cases to draw of each kind")
    parser.add_argument("--seed", type=int, default=1)
    options = parser.parse_args()
    sets = {path.name: read_cases(path) for path in options.files}
    sets |= {f"{group}, seed {options.seed}": drawn_cases(group, options.each, options.seed) for group in options.kinds}
    if options.fresh or not sets:
        sets[f"fresh, seed {options.seed}"] = fresh_cases(options.fresh or 150, options.seed)
    conflicting = sum(run(title, cases) for title, cases in sets.items())
    print(f"peak memory of this process: {resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1024:.0f} MB")
    return int(conflicting > 0)


if __name__ == "__main__":
    raise SystemExit(main())
