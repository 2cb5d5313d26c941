"""How many systems the default effort closes: the lower bound meets the dwell time.

    python benchmarks/closing.py [FILE.jsonl ...] [--fresh COUNT] [--seed N]

A row's `reference` may give `lower` and `upper`. The exit status is 1 if a proved bracket contradicts them.
"""

import os

os.environ["OPENBLAS_NUM_THREADS"] = "1"

import argparse
import statistics
import time
from pathlib import Path
from typing import Any

from workloads import fresh_cases, read_cases

import certdwell


def run(title: str, cases: list[dict[str, Any]]) -> int:
    closed, conflicts, times, sizes = 0, 0, [], []
    for case in cases:
        start = time.perf_counter()
        result = certdwell.certify(case["problem"])
        times.append(time.perf_counter() - start)
        sizes.append(len(result.certificate or "") / 1e3)
        reference = case.get("reference", {})
        low, high = float(result.lower_bound or "inf"), float("inf" if result.dwell_time is None else result.dwell_time)
        conflict = high < float(reference.get("lower", 0)) or low > float(reference.get("upper") or "inf")
        closed, conflicts = closed + result.optimal, conflicts + conflict
        if conflict or not result.optimal:
            print(
                f"  {'CONFLICT' if conflict else 'open'}: {case['id']} is from {result.lower_bound}"
                f" to {result.dwell_time} after {times[-1]:.1f} s",
                flush=True,
            )
    print(
        f"{title}: {closed} of {len(cases)} closed, {conflicts} conflicts; median {statistics.median(times):.3f} s, "
        f"worst {max(times):.1f} s; certificates median {statistics.median(sizes):.0f} kB, largest {max(sizes):.0f} kB"
    )
    return conflicts


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("files", nargs="*", type=Path)
    parser.add_argument("--fresh", type=int, help="draw this many systems; 150 if no file is given")
    parser.add_argument("--seed", type=int, default=1)
    options = parser.parse_args()
    sets = {path.name: read_cases(path) for path in options.files}
    if options.fresh or not sets:
        sets[f"fresh, seed {options.seed}"] = fresh_cases(options.fresh or 150, options.seed)
    return int(sum(run(title, cases) for title, cases in sets.items()) > 0)


if __name__ == "__main__":
    raise SystemExit(main())
