"""Hold every method against values computed by other code.

    python benchmarks/references.py FILE.jsonl ... [--graphs FOLDER] [--only NAME ...] [--first COUNT]

Rows have `id` and `problem`, and perhaps `command`, `flags` and `reference`. The part `methods` takes those that ask
for a plain dwell time and have a reference, and `brackets` takes the others. The folder, for `graphs`, has DIMACS
graphs and answers.json, with `min` and `max` by file. The exit status is 1 if anything disagrees.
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

from brackets import Case, ask, conflicts
from workloads import read_cases

import certdwell

Check = tuple[str, bool]
PARTS = ("methods", "brackets", "graphs")
AUDIT_MARGIN = 0.01  # by which an audited average lies outside its bracket


def near(value: Any, reference: str, tolerance: float) -> bool:
    return value is not None and math.isclose(value, float(reference), rel_tol=tolerance)


def method_checks(case: Case) -> Iterator[Check]:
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
    if exact.closed:
        yield from dwell_audits(system, exact.lower_bound, exact.dwell_time)


def dwell_audits(system: certdwell.SwitchedSystem, lower: Any, upper: Any) -> Iterator[Check]:
    yield "audit confirms the upper end", certdwell.audit(system, upper).verdict == "confirmed"
    too_short = lower if system.time == "continuous" else lower - 1
    if too_short > 0:
        yield "audit refutes what is too short", certdwell.audit(system, too_short).verdict == "refuted"


def average_audits(system: certdwell.SwitchedSystem, lower: float, upper: float) -> Iterator[Check]:
    above = certdwell.audit(system, average_dwell_time=upper * (1 + AUDIT_MARGIN))
    yield "audit confirms a longer average", above.verdict == "confirmed"
    if lower > 0:
        below = certdwell.audit(system, average_dwell_time=lower * (1 - AUDIT_MARGIN))
        yield "audit refutes a shorter average", below.verdict == "refuted"


def bracket_checks(case: Case) -> Iterator[Check]:
    system = certdwell.SwitchedSystem(**case["problem"])
    bracket = ask(case)
    checked = certdwell.check(bracket.certificate, system) if bracket.certificate else None
    yield "certificate checks", bool(checked)
    if case.get("reference"):
        yield "bracket meets the reference", not conflicts(case, bracket)
    if not checked or not bracket.closed or math.isinf(bracket.upper) or case.get("command", "certify") != "certify":
        return
    if "--average" in case.get("flags", []) or "average_lower" in case.get("reference", {}):
        yield from average_audits(system, bracket.lower, bracket.upper)
    else:
        yield from dwell_audits(system, checked.lower_bound, checked.dwell_time)


def part_of(case: Case) -> str:
    reference = case.get("reference", {})
    return "methods" if reference and "command" not in case and "average_lower" not in reference else "brackets"


def case_checks(case: Case) -> Iterator[Check]:
    return method_checks(case) if part_of(case) == "methods" else bracket_checks(case)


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
    parser.add_argument("--only", nargs="+", choices=PARTS, default=PARTS)
    parser.add_argument("--first", type=int, help="take only so many cases of each file")
    options = parser.parse_args()
    if not options.files and not options.graphs:
        parser.error("give a case file or a folder of graphs")
    failures = 0
    for path in options.files:
        cases = [case for case in read_cases(path) if part_of(case) in options.only][: options.first]
        if cases:
            failures += report(path.name, {case["id"]: case_checks(case) for case in cases})
    if options.graphs and "graphs" in options.only:
        answers = json.loads((options.graphs / "answers.json").read_text())
        failures += report("graphs", {name: graph_checks(options.graphs / name, row) for name, row in answers.items()})
    return int(failures > 0)


if __name__ == "__main__":
    raise SystemExit(main())
