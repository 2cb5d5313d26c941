"""Seeded mutants of every stored certificate: each must get a verdict, and none that is accepted may be false.

    python benchmarks/fuzz_checker.py [MUTANTS OF EACH FILE] [SEED]

Exits 1 on a false claim. A crash ends the run with its traceback. Memory is capped at 2 GB.
"""

import json
import resource
import sys
from collections import Counter
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent
sys.path.insert(0, str(ROOT / "tests"))

from mutating import judged_mutants

MOST_BYTES = 2 << 30


def main(count: int = 1000, seed: int = 1) -> int:
    resource.setrlimit(resource.RLIMIT_AS, (MOST_BYTES, MOST_BYTES))
    outcomes: Counter[str] = Counter()
    for path in sorted(ROOT.glob("tests/formats/*/*.cert.json")):
        for outcome, change in judged_mutants(json.loads(path.read_bytes()), seed, count):
            outcomes[outcome] += 1
            if outcome == "false":
                print(f"{path.relative_to(ROOT)}: a false claim is accepted after {str(change)[:200]}", flush=True)
    print(", ".join(f"{number} {outcome}" for outcome, number in outcomes.most_common()))
    return 1 if outcomes["false"] else 0


if __name__ == "__main__":
    sys.exit(main(*map(int, sys.argv[1:])))
