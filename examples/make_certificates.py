"""Write the examples' certificates into the folder given, by default certificates/."""

import sys
from pathlib import Path

import certdwell

HERE = Path(__file__).parent
PROBLEMS = [
    "example1.json",
    "example1-ring.json",
    "example1-two-sided-ring.json",
    "example2.json",
    "continuous.json",
    "slow-jordan.yaml",
    "uncertain.toml",
    "servo.mat",
]


def main(folder: Path) -> None:
    for name in PROBLEMS:
        certdwell.certify(HERE / name).save(folder / f"{Path(name).stem}.cert.json")
    for printed in (2, 5):  # the paper's dwell times for the two-sided ring
        certdwell.audit(HERE / "example1-two-sided-ring.json", printed).save(
            folder / f"example1-two-sided-ring-refutes-{printed}.cert.json"
        )
    certdwell.cycles(HERE / "graph.d").save(folder / "graph.cert.json")


if __name__ == "__main__":
    main(Path(sys.argv[1]) if sys.argv[1:] else HERE.parent / "certificates")
