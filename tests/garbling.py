"""Damaged copies of our own input files, and what the readers say of them."""

import json
import random
import re
import warnings

from samples import EXAMPLES, ROOT

import certdwell
from certdwell.checker.problem import read_problem
from certdwell.readers import read_graph_or_system
from certdwell.readers.signal_file import read_signal

INPUTS = ROOT / "tests/readers/inputs"
CASES = [json.loads(line) for line in (INPUTS / "expected.jsonl").read_text("utf-8").splitlines()]
EDGE_FILES = {case["flags"][1] for case in CASES if case["flags"][:1] == ["--edges"]}
VARIABLES = {case["file"]: case["flags"][1] for case in CASES if case["flags"][:1] == ["--variables"]}
PATTERNS = ("tests/readers/inputs/*", "tests/readers/workspace/files/*", "tests/formats/*/*", "examples/*")
NO_INPUTS = (".cert.json", ".jsonl", ".md")

TOKEN = re.compile(rb"[0-9.]+|\w+|\s+|.", re.DOTALL)
NUMBERS = ["0", "-1", "1e308", "1e-400", "1e99999", "1/0", "nan", "inf", "2i", "4294967296", "9" * 5000, "٣", "²"]
SYMBOLS = [*"[](){},;:='\"\\#%&*^/.-+~@\n\r\t\0", "...", "+-", "->", "\ufeff", "[" * 2000, "(" * 2000, "-" * 2000]
WORDS = ["end", "null", "true", "for", "if", "function", "eye", "zeros", "inv", "expm", "modes", "edges", "vertices"]
SPLINTERS = [text.encode() for text in NUMBERS + SYMBOLS + WORDS]
FIELDS = [b"\0\0\0\0", b"\xff\xff\xff\xff", b"\xff\xff\xff\x7f", b"\0\0\1\0", b"\1\0\0\0", b"\x0e\0\0\0"]


def input_files():
    paths = sorted(path for pattern in PATTERNS for path in ROOT.glob(pattern))
    return [path for path in paths if path.is_file() and not path.name.endswith(NO_INPUTS)]


def garbled(data, rng):
    """One to three changes: mostly of whole tokens in text, and in a binary file of bytes that keep their places."""
    is_binary = b"\0" in data
    for _ in range(rng.choice([1, 1, 2, 3])):
        if data:
            data = with_other_bytes(data, rng) if is_binary or rng.random() < 0.1 else with_other_tokens(data, rng)
    return data


def with_other_bytes(data, rng):
    used = [k for k, byte in enumerate(data) if byte] or [0]  # HDF5 files are mostly padding
    at = rng.choice(used)
    start = at - at % 4
    flipped = data[:at] + bytes([data[at] ^ 1 << rng.randrange(8)]) + data[at + 1 :]
    replaced = data[:at] + rng.randbytes(1) + data[at + 1 :]
    other_field = data[:start] + rng.choice(FIELDS) + data[start + 4 :]
    return rng.choices([flipped, replaced, other_field, data[:at], data[:at] + data[at + 1 :]], [4, 3, 4, 1, 1])[0]


def with_other_tokens(data, rng):
    parts = data.splitlines(keepends=True) if rng.random() < 0.15 else TOKEN.findall(data)
    at = rng.randrange(len(parts))
    own, other, splinter = parts[at], rng.choice(parts), rng.choice(SPLINTERS)
    parts[at] = rng.choice([b"", own + own, other, own + other, splinter, own + splinter])
    return b"".join(parts)


def mutant_of_input(path, seed, index):
    return garbled(path.read_bytes(), random.Random(f"{path.name} {seed} {index}"))


def read(path):
    """In the role of the file that has this name."""
    if path.name in EDGE_FILES:
        return certdwell.load(INPUTS / "three.json", edges=path)
    if path.name == "ring-signal.csv":
        return read_signal(path, certdwell.load(EXAMPLES / "example1-ring.json"))
    if path.suffix == ".d":
        return read_graph_or_system(path)
    return certdwell.load(path, variables=VARIABLES.get(path.name))


def outcome_of_input(path):
    """A file must be "refused" by an error that names it, or "read" as a system that a certificate can state."""
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        try:
            found = read(path)
        except certdwell.InputError as error:
            return "refused" if path.name in str(error) else "refused with no file named"
    if any(each.category is not certdwell.InputWarning for each in caught):
        return "read with a library's warning"
    if isinstance(found, certdwell.SwitchedSystem):
        read_problem(found.to_json())
    return "read"
