"""Seeded mutants of our own certificates and input files, under caps on time and memory. It needs Linux.

    python benchmarks/fuzz.py [--certificates N] [--inputs N] [--seed S] [--only TEXT]

Each mutant must get a verdict or a clear refusal, and simulation must refute none that is accepted. Any other is a
finding: it is named, and kept in a temporary folder. Exits 1 if there is one.
"""

import argparse
import multiprocessing
import os
import resource
import signal
import sys
import tempfile
import time
import traceback
from collections import Counter
from collections.abc import Callable, Iterator
from multiprocessing.connection import Connection
from pathlib import Path
from typing import NamedTuple

ROOT = Path(__file__).resolve().parent.parent
sys.path.insert(0, str(ROOT / "tests"))
os.environ["OPENBLAS_NUM_THREADS"] = "1"

from garbling import input_files, mutant_of_input, outcome_of_input
from mutating import certificate_files, mutant_of_certificate, outcome_of_certificate

MOST_BYTES = 1 << 30  # of address space
MOST_SECONDS = 10  # of CPU time, for one mutant
EXPECTED = ("refused", "rejected", "undecided", "true", "beyond floats", "read")


class Target(NamedTuple):
    name: str
    files: list[Path]
    mutant: Callable[[Path, int, int], bytes]
    outcome: Callable[[Path], str]


def outcome_of_stored(path: Path) -> str:
    return outcome_of_certificate(path.read_bytes())


TARGETS = (
    Target("certificates", certificate_files(), mutant_of_certificate, outcome_of_stored),
    Target("inputs", input_files(), mutant_of_input, outcome_of_input),
)


def try_mutants(target: Target, original: Path, copy: Path, seed: int, indices: range, pipe: Connection) -> None:
    """The timer's signal ends the process, even within a library's compiled code."""
    resource.setrlimit(resource.RLIMIT_AS, (MOST_BYTES, MOST_BYTES))
    resource.setrlimit(resource.RLIMIT_CORE, (0, 0))
    for index in indices:
        signal.setitimer(signal.ITIMER_PROF, MOST_SECONDS)
        try:
            copy.write_bytes(target.mutant(original, seed, index))
            pipe.send(target.outcome(copy))
        except Exception as error:
            frame = traceback.extract_tb(error.__traceback__)[-1]
            pipe.send(f"{type(error).__name__} in {Path(frame.filename).name}, line {frame.lineno}")


def outcomes_of(target: Target, original: Path, folder: Path, seed: int, count: int) -> Iterator[str]:
    """In order. When a mutant ends its process, another takes up the rest."""
    context, done = multiprocessing.get_context("fork"), 0
    while done < count:
        receiver, sender = context.Pipe(duplex=False)
        arguments = (target, original, folder / original.name, seed, range(done, count), sender)
        worker = context.Process(target=try_mutants, args=arguments)
        worker.start()
        sender.close()
        try:
            for _ in range(done, count):
                yield receiver.recv()
                done += 1
        except EOFError:
            worker.join()
            yield "out of time" if worker.exitcode == -signal.SIGPROF else f"ended with the status {worker.exitcode}"
            done += 1
        worker.join()


def fuzz(target: Target, only: str, seed: int, count: int, folder: Path) -> Counter[str]:
    outcomes: Counter[str] = Counter()
    with tempfile.TemporaryDirectory() as scratch:
        for original in (path for path in target.files if only in str(path.relative_to(ROOT)) and count):
            target.outcome(original)  # so that the workers inherit the libraries that it needs
            for index, outcome in enumerate(outcomes_of(target, original, Path(scratch), seed, count)):
                outcomes[outcome] += 1
                if outcome not in EXPECTED:
                    kept = folder / f"{original.parent.name}-{index}" / original.name
                    kept.parent.mkdir(exist_ok=True)
                    kept.write_bytes(target.mutant(original, seed, index))
                    print(f"{kept}: {outcome}", flush=True)
    return outcomes


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("--certificates", type=int, default=400, help="mutants of each certificate")
    parser.add_argument("--inputs", type=int, default=400, help="mutants of each input file")
    parser.add_argument("--seed", type=int, default=1)
    parser.add_argument("--only", default="", help="only the files whose path holds this text")
    options = parser.parse_args()
    folder = Path(tempfile.mkdtemp(prefix="certdwell-fuzz-"))
    for target in TARGETS:
        outcomes = fuzz(target, options.only, options.seed, getattr(options, target.name), folder)
        counts = ", ".join(f"{number} {outcome}" for outcome, number in outcomes.most_common())
        print(f"{outcomes.total()} mutants of {target.name}: {counts}", flush=True)
    workers = resource.getrusage(resource.RUSAGE_CHILDREN)
    print(f"{time.process_time() + workers.ru_utime + workers.ru_stime:.0f} s of CPU time")
    if any(folder.iterdir()):
        return 1
    folder.rmdir()
    return 0


if __name__ == "__main__":
    sys.exit(main())
