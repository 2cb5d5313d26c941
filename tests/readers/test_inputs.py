"""Small files as people write them, made for this project after real scripts and exports.

Each line of inputs/expected.jsonl says what a file, with its flags, must get: to be read as the problem `same_as`,
to be refused, either of the two, or a warning of another reading.
"""

import codecs
import json
import re
import shutil
import warnings
from pathlib import Path

import pytest

import certdwell
from certdwell import InputError, InputWarning

INPUTS = Path(__file__).parent / "inputs"
CASES = {case["id"]: case for case in map(json.loads, (INPUTS / "expected.jsonl").read_text("utf-8").splitlines())}
BINARY = (".mat", ".npy", ".npz", ".h5")
# What the message must say, for each file that is refused or gets a warning.
CAUSES = {
    "a-and-b.csv": "2 by 3, not square",
    "continuous_unflagged_1.m": "continuous",
    "date-slash.csv": "line 1, column 1: .*looks like a date",
    "diag_1.m": "",
    "dstack2.npy": "cube.*--mode-axis",
    "edges-case.csv": "line 1: there is no mode 'a1'",
    "edges-under-modes.toml": "'edges' is inside \"modes\"",
    "julia_source_1.jl": "Julia",
    "pdf-power-a.txt": "line 1, column 2: .*lost superscript",
    "plus_minus_1.m": r"\+-",
    "trailing-a.json": "line 1, column 60: .*trailing comma",
}
SAVINGS = {
    "utf-8 with a mark": lambda text: codecs.BOM_UTF8 + text.encode(),
    "utf-16 for windows": lambda text: text.replace("\n", "\r\n").encode("utf-16"),
    "utf-16 with no mark": lambda text: text.encode("utf-16-be"),
    "utf-32": lambda text: text.encode("utf-32"),
    "windows-1252": lambda text: text.replace("\n", "\r\n").replace("−", "–").encode("cp1252"),
    "old mac": lambda text: text.replace("\n", "\r").encode(),
    "no last line end": lambda text: text.rstrip("\n").encode(),
}


def outcome(case):
    """In the current folder: the system or None, and what was said."""
    options = {flag.lstrip("-"): value for flag, value in zip(case["flags"][::2], case["flags"][1::2], strict=True)}
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        try:
            system = certdwell.load(case["file"], **options)
        except InputError as error:
            return None, str(error)
    return system, "\n".join(str(each.message) for each in caught if each.category is InputWarning)


def meaning(system):
    """The system, apart from how its entries are spelled: sqrt(4) is 2."""
    return {**system.to_json(), "modes": [(name, matrix.tolist()) for name, matrix in system.arrays().items()]}


@pytest.mark.parametrize("name", CASES)
def test_each_file_gets_what_it_wants(name, monkeypatch):
    monkeypatch.chdir(INPUTS)
    case = CASES[name]
    system, said = outcome(case)
    if system is None:
        assert "refuse" in case["want"], said
        assert re.match(f"{re.escape(name)}: .*{CAUSES[name]}", said)
    elif case["want"] == "warn":
        assert re.search(CAUSES[name], said)
    else:
        assert "read" in case["want"]
        assert meaning(system) == meaning(certdwell.load(case["same_as"]))


@pytest.mark.parametrize("name", [name for name in CASES if not name.endswith(BINARY)])
def test_encodings_and_line_ends_change_nothing(name, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    case = CASES[name]
    for file in {name, case["file"]}:
        shutil.copy(INPUTS / file, file)
    system, said = outcome(case)
    for saving, save in SAVINGS.items():
        Path(name).write_bytes(save((INPUTS / name).read_text("utf-8")))
        again, said_again = outcome(case)
        assert again == system, saving
        assert said in said_again.replace("–", "−"), saving


def test_the_command_line_refuses_with_one_line_and_warns_beside_its_answer(cli):
    status, out, err = cli("certify", INPUTS / "date-slash.csv")
    assert (status, out, len(err.splitlines())) == (2, "", 1)
    _, out, err = cli("certify", INPUTS / "dstack2.npy", "--json")
    assert "dwell_time" in out and "cube" in err
