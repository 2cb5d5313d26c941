"""Hold every method against values computed by other code.

    python benchmarks/references.py FILE.jsonl ... [--graphs FOLDER]

Rows have `id`, `problem` and `reference`. The folder has DIMACS graphs and answers.json, with `min` and `max` by file.
The exit status is 1 if anything disagrees.
"""

import os

os.environ["OPENBLAS_NUM_THREADS"] = "1"

import argparse
import json
import math
import tempfile
from collections import Counter
from collections.abc import Iterator
from decimal import Decimal
from fractions import Fraction
from pathlib import Path
from typing import Any

from workloads import read_cases

import certdwell

Check = tuple[str, bool]


def near(value: Any, reference: str, tolerance: float) -> bool:
    return value is not None and math.isclose(value, float(reference), rel_tol=tolerance)


def case_checks(case: dict[str, Any]) -> Iterator[Check]:
    system, reference = certdwell.SwitchedSystem(**case["problem"]), case["reference"]
    continuous = system.time == "continuous"
    methods = [
        "jordan",
        "scaled",
        "lmi",
        *["morse"] * ("jordan_blocks" not in reference and not continuous),
        *["bauer"] * ("bauer_ratio" in reference),
        "exact",
    ]
    results = {method: certdwell.certify(system, method) for method in methods}
    jordan, exact = results["jordan"], results["exact"]
    yield "certificates check", all(certdwell.check(result, system) for result in results.values())
    yield "exact is the least", all(exact.dwell_time <= result.dwell_time for result in results.values())
    yield "scaled <= jordan", results["scaled"].cycle_ratio.upper <= jordan.cycle_ratio.upper
    yield (
        "default average <= scaled",
        exact.average_dwell_time <= results["scaled"].average_dwell_time * Decimal("1.0001"),
    )
    if "cycle_ratio" in reference:
        yield "cycle_ratio", near(jordan.cycle_ratio.upper, reference["cycle_ratio"], 1e-7)
        yield "enclosure below 1e-25", jordan.cycle_ratio.upper - jordan.cycle_ratio.lower < 1e-25
        yield "average_dwell", near(jordan.average_dwell_time, reference["average_dwell"], 1e-7)
    if "critical_cycle" in reference:
        yield "critical_cycle", list(jordan.critical_cycle) == reference["critical_cycle"]
    if "jordan_blocks" in reference:
        yield "jordan_blocks", all(list(sizes) == reference["jordan_blocks"] for sizes in jordan.jordan_blocks.values())
    if "scaled_ratio" in reference:
        yield "scaled_ratio", near(results["scaled"].cycle_ratio.upper, reference["scaled_ratio"], 1e-4)
        yield "bauer_ratio", near(results["bauer"].bauer_ratio, reference["bauer_ratio"], 1e-4)
    if "morse" in reference:
        yield "morse", results["morse"].dwell_time == reference["morse"]
    if "lmi" in reference:
        yield "lmi not above", results["lmi"].dwell_time <= Decimal(reference["lmi"]) + Decimal("0.0002") * continuous
    if "lower" in reference:
        yield "none below lower", all(result.dwell_time >= Decimal(reference["lower"]) for result in results.values())
        if continuous:
            yield "lower bound within 0.001", exact.lower_bound >= Decimal(reference["lower"]) - Decimal("0.001")
    if exact.optimal:
        yield "audit confirms the minimum", certdwell.audit(system, exact.dwell_time).verdict == "confirmed"
        if exact.dwell_time > 1:
            yield "audit refutes one less", certdwell.audit(system, exact.dwell_time - 1).verdict == "refuted"


def graph_checks(path: Path, answers: dict[str, Any]) -> Iterator[Check]:
    with tempfile.TemporaryDirectory() as folder:
        small, lines = Path(folder, path.name), map(str.split, path.read_text().splitlines())
        small.write_text(
            "".join(f"a {w[1]} {w[2]} {Decimal(w[3]).scaleb(-4)} {w[4]}\n" for w in lines if w[:1] == ["a"])
        )
        for sense in ("max", "min"):
            for title, source, scale in ((sense, path, 1), (f"{sense}, weights / 10,000", small, 10_000)):
                found = certdwell.cycles(source, minimum=sense == "min")
                yield (
                    title,
                    found.ratio == (answers[sense] and Fraction(answers[sense]) / scale)
                    and bool(certdwell.check(found)),
                )


def report(title: str, checks: dict[Any, Iterator[Check]]) -> int:
    tried, passed = Counter[str](), Counter[str]()
    for name, found in checks.items():
        for what, holds in found:
            tried[what] += 1
            passed[what] += holds
            if not holds:
                print(f"  FAILS: {name}: {what}", flush=True)
    print(f"{title}: " + "; ".join(f"{what} {passed[what]}/{tried[what]}" for what in tried), flush=True)
    return tried.total() - passed.total()


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("files", nargs="*", type=Path)
    parser.add_argument("--graphs", type=Path)
    options = parser.parse_args()
    if not options.files and not options.graphs:
        parser.error("give a case file or a folder of graphs")
    failures = sum(
        report(path.name, {case["id"]: case_checks(case) for case in read_cases(path)}) for path in options.files
    )
    if options.graphs:
        answers = json.loads((options.graphs / "answers.json").read_text())
        failures += report("graphs", {name: graph_checks(options.graphs / name, row) for name, row in answers.items()})
    return int(failures > 0)


if __name__ == "__main__":
    raise SystemExit(main())
