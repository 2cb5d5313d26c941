"""How long certificates under 100 kB can hold the checker, and in how much memory.

Each file of tests/costly.py is checked in a process of its own. Exits 1 if one passes 10 s of CPU time or 1 GB.
"""

import os
import subprocess
import sys
import tempfile
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent
sys.path.insert(0, str(ROOT / "tests"))

from costly import COSTLY, WORDY, encoded

MOST_SECONDS = 10
MOST_MEGABYTES = 1000


def measure(path: Path) -> tuple[int, float, float]:
    """The exit status, the CPU seconds and the peak megabytes of the whole command."""
    command = [sys.executable, "-m", "certdwell", "check", "--json", str(path)]
    process = subprocess.Popen(command, cwd=ROOT, stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL)
    _, status, usage = os.wait4(process.pid, 0)
    return os.waitstatus_to_exitcode(status), usage.ru_utime + usage.ru_stime, usage.ru_maxrss / 1000


def main() -> int:
    is_within = True
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder) / "costly.cert.json"
        for name, build in (COSTLY | WORDY).items():
            size = path.write_bytes(encoded(build()))
            status, seconds, megabytes = measure(path)
            print(f"{name:40} {size:6} bytes  exit {status}  {seconds:4.1f} s  {megabytes:4.0f} MB", flush=True)
            is_within &= seconds <= MOST_SECONDS and megabytes <= MOST_MEGABYTES
    return 0 if is_within else 1


if __name__ == "__main__":
    sys.exit(main())
