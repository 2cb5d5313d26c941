"""A system, written as a script in any habit, is read back equal. With a slip in it, it is read or refused cleanly."""

import json
import random
import re
from contextlib import suppress
from decimal import Decimal
from pathlib import Path

import pytest
from readers.scripts.reading import read

from certdwell import InputError, SwitchedSystem

STORED = [json.loads(line) for line in Path(__file__).with_name("habits.jsonl").read_text().splitlines()]


def draw(rng, rows, columns):
    return [[Decimal(rng.randint(-999, 999)) / 1000 for _ in range(columns)] for _ in range(rows)]


def literal(rng, rows):
    gap, end = rng.choice([" ", ", ", "\t"]), rng.choice(["; ", "\n", "; ...\n", " % a row\n"])
    return "[" + end.join(gap.join(map(str, row)) for row in rows) + "]"


def listed(rows):
    return "[" + ", ".join("[" + ", ".join(map(str, row)) + "]" for row in rows) + "]"


def parts(rng, mode):
    """The mode in other terms: transposed, scaled, and as a plant with a gain."""
    drive, [gain] = draw(rng, len(mode), 1), draw(rng, 1, len(mode))
    plant = [[x + b * k for x, k in zip(row, gain, strict=True)] for row, [b] in zip(mode, drive, strict=True)]
    return list(zip(*mode, strict=True)), [[x * 1000 for x in row] for row in mode], plant, drive, [gain]


def in_matlab(rng, modes):
    size, place = len(modes[0]), rng.choice(["A#", "modes{#}", "modes(:, :, #)", "modes.A#"])
    lines = [rng.choice(["clear; clc", "%% Modes", "close all, n = 3;"])]
    for k, mode in enumerate(modes, 1):
        turned, scaled, plant, drive, gain = (literal(rng, rows) for rows in parts(rng, mode))
        entries = "; ".join(f"T({i + 1}, {j + 1}) = {x}" for i, row in enumerate(mode) for j, x in enumerate(row))
        habits = [
            f"@ = {literal(rng, mode)};",
            f"@ = {turned}';",
            f"@ = 1e-3 * {scaled};",
            f"@ = (1000 * eye({size})) \\ {scaled};",
            f"@ = {plant} - {drive} * {gain};",
            f"@ = reshape({turned}, {size}, [])';",
            f"T = zeros({size}); {entries}; @ = T; T(1) = 7; clear T",
            f"T = {scaled};\nfor i = 1:3, T = T / 10; end\n@ = T; clear T",
        ]
        lines += [rng.choice(habits).replace("@", place.replace("#", str(k))), rng.choice(["", "figure; hold on"])]
    return "s.m", "\n".join(lines)


def in_python(rng, modes):
    size, place = len(modes[0]), rng.choice(["A# = @", "modes.append(@)"])
    lines = ["import numpy as np", "modes = []" * ("modes" in place)]
    for k, mode in enumerate(modes, 1):
        turned, scaled, plant, drive, gain = (f"np.array({listed(rows)})" for rows in parts(rng, mode))
        habits = [
            ("", listed(mode)),
            ("", f"{turned}.T"),
            ("", f"{scaled} / 1000"),
            ("", f"np.linalg.solve(1000 * np.eye({size}), {scaled})"),
            ("", f"{plant} - {drive} @ {gain}"),
            ("", f"np.matrix({plant}) - np.matrix({drive}) * np.matrix({gain})"),
            (f"T = np.zeros(({size}, {size})); V = T.T; V += {turned}", "T"),
            (f"T = 1.0 * {scaled}\nfor row in T:\n    row /= 1000", "T.copy()"),
        ]
        before, value = rng.choice(habits)
        lines += [before, place.replace("#", str(k)).replace("@", value), "T = V = row = 0"]
    return "s.py", "\n".join(lines)


def written(write, seed):
    rng = random.Random(seed)
    size = rng.randint(2, 4)
    modes = [draw(rng, size, size) for _ in range(rng.randint(2, 4))]
    return modes, *write(rng, modes)


@pytest.mark.parametrize("write", [in_matlab, in_python])
def test_a_random_system_is_read_back(write):
    for seed in range(60):
        modes, name, text = written(write, seed)
        assert read(name, text)[0] == SwitchedSystem(modes), text


@pytest.mark.parametrize("write", [in_matlab, in_python])
def test_a_slip_never_ends_in_a_traceback(write):
    slips = [*"[](){}:;,'\"=+-*/\\^.@~\n0", "end", "1e400", "[]", "None", "A1", "modes", "-1", " for ", ""]
    outcomes = set()
    for seed in range(150):
        _, name, text = written(write, seed)
        rng, pieces = random.Random(seed), re.findall(r"[\w.]+|[^\w.]", text)
        pieces[rng.randrange(len(pieces))] = rng.choice(slips)
        outcome = "refused"
        with suppress(InputError):
            outcome = type(read(name, "".join(pieces))[0])
        outcomes.add(outcome)
    assert outcomes == {"refused", SwitchedSystem}


@pytest.mark.parametrize("case", STORED, ids=lambda case: case["name"])
def test_the_stored_habits(case):
    for text in (case["text"], "\ufeff" + case["text"].replace("\n", "\r\n")):
        if case["problem"] is None:
            with pytest.raises(InputError, match="not square"):
                read(case["name"], text)
        else:
            assert read(case["name"], text, case["variables"])[0] == SwitchedSystem(**case["problem"])
