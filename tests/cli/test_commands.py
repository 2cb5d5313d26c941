import json
import os
import subprocess
import sys

import pytest
from samples import EXAMPLES, ROOT, SHEARS

import certdwell
from certdwell import cli as command_line
from certdwell.commands import certify as pipeline
from certdwell.results import files

RING = EXAMPLES / "example1-ring.json"


def write(path, **problem):
    path.write_text(json.dumps(problem))
    return path


def test_certify_prints_the_answer_first_and_check_replays_it(cli):
    status, out, err = cli("certify", RING)
    assert (status, out.splitlines()[0]) == (0, "Minimum dwell time: 4 steps (optimal)")
    assert "Read 4 modes (A0, A1, A2, A3), dimension 3, 4 switches" in err
    status, out, _ = cli("check", "example1-ring.cert.json", "--problem", RING)
    assert (status, out.split()[0]) == (0, "VERIFIED")
    assert "Minimum dwell time 4 is enough" in out


def test_the_json_keys_and_types(cli):
    _, out, _ = cli("certify", RING, "--json", "-o", "c.json")
    assert set(out) >= {
        "dwell_time",
        "lower_bound",
        "optimal",
        "decay",
        "witness",
        "unstable_mode",
        "rate",
        "cycle_ratio",
        "critical_cycle",
        "average_dwell_time",
        "dwell_times",
        "average_dwell_times",
        "method",
        "jordan_blocks",
        "epsilon",
        "bauer_ratio",
        "notes",
        "certificate_file",
    }
    assert [out[key] for key in ("dwell_time", "lower_bound", "optimal", "method")] == [4, 4, True, "exact"]
    assert out["cycle_ratio"]["lower"].startswith("4.640040612114")
    assert (out["jordan_blocks"]["A0"], out["witness"]["stays"][0]) == ([1, 1, 1], ["A0", 3])
    assert all(isinstance(x, str) for x in (out["average_dwell_time"], *out["decay"].values()))


def test_each_exit_status(cli, tmp_path, monkeypatch):
    status, out, _ = cli("certify", write(tmp_path / "unstable.json", modes={"wild": [[2]]}))
    assert (status, out.splitlines()[0]) == (1, "No dwell time exists: mode wild is not stable")
    assert cli("check", "unstable.cert.json")[0] == 0
    assert cli("certify", "missing.json", "--json")[:2] == (
        2,
        {"error": "missing.json: cannot be read: No such file or directory"},
    )
    assert cli("certify", RING, "--method", "best")[0] == cli("certify", RING, "--rate", 2)[0] == cli()[0] == 2
    assert cli("certify", write(tmp_path / "edge.json", modes=[[[0.5]]]), "--rate", 0.5)[0] == 3
    assert not (tmp_path / "edge.cert.json").exists()
    monkeypatch.setattr(pipeline, "certify", lambda *_, **__: 1 / 0)
    status, _, err = cli("certify", RING)
    assert status == 4
    assert "bug" in err and "Traceback" not in err


def test_check_tells_false_from_malformed_and_takes_many(cli, tmp_path):
    good = certdwell.certify({"modes": SHEARS}).certificate
    for name, text in {
        "good": good,
        "false": good.replace('"dwell_time": 4', '"dwell_time": 3'),
        "cut": good[:-9],
    }.items():
        (tmp_path / f"{name}.cert.json").write_text(text)
    for name, expected in (("false", 1), ("cut", 2)):
        status, out, err = cli("check", f"{name}.cert.json")
        assert status == expected
        assert "REJECTED" in out + err and "VERIFIED" not in out + err
    assert cli("check", "good.cert.json", "false.cert.json")[0] == 1
    status, out, _ = cli("check", ".", "--json")
    assert (status, [row["valid"] for row in out["certificates"]]) == (2, [False, False, True])


@pytest.mark.parametrize(
    "change",
    [
        {"edges": [["A1", "A2"]]},
        {"modes": SHEARS[::-1]},
        {"modes": {"A1": SHEARS[0], "B": SHEARS[1]}},
        {"time": "continuous"},
        {"sample_time": 1},
        {"modes": [[["0.5 +- 1e-30", 2], [0, 0.5]], SHEARS[1]]},
        {"modes": [[[0.5]], [[0.5]]]},
    ],
)
def test_a_certificate_about_another_system_is_rejected(change):
    result = certdwell.certify({"modes": SHEARS})
    assert certdwell.check(result, {"modes": {"A2": SHEARS[1], "A1": [["1/2", "2.0"], [0, "5e-1"]]}})
    assert "another system" in certdwell.check(result, {"modes": SHEARS, **change}).reason


def test_the_float_path_is_labelled_and_writes_nothing(cli, tmp_path):
    status, out, _ = cli("certify", RING, "--fast")
    assert (status, out.split()[0], os.listdir(tmp_path)) == (0, "UNPROVED", [])
    assert cli("certify", RING, "--fast", "--json")[1]["proved"] is False
    assert cli("certify", RING, "--fast", "-o", "c.json")[0] == 2


def test_compare_has_a_row_for_each_method(cli):
    status, out, _ = cli("compare", RING, "--json")
    assert (status, [row["dwell_time"] for row in out["methods"]]) == (0, [5, 5, None, 7, 4, 4])
    assert "exactly two modes" in out["methods"][2]["note"]


def test_an_input_is_never_overwritten(cli, tmp_path):
    problem = write(tmp_path / "p.json", modes=SHEARS)
    before = problem.read_bytes()
    os.link(problem, tmp_path / "link.json")
    for output in ("p.json", "./link.json", "nowhere/c.json", "."):
        assert cli("certify", "p.json", "-o", output)[0] == 2
    assert cli("audit", RING, "--dwell-time", 4, "--lyapunov", "p.json", "-o", "p.json")[0] == 2
    assert problem.read_bytes() == before


def test_a_failed_write_leaves_the_old_file_whole(cli, tmp_path, monkeypatch):
    def full(_):
        raise OSError(28, "No space left on device")

    (tmp_path / "c.json").write_text("old")
    monkeypatch.setattr(files.os, "fsync", full)
    status, _, err = cli("certify", RING, "-o", "c.json")
    assert (status, os.listdir(tmp_path), (tmp_path / "c.json").read_text()) == (2, ["c.json"], "old")
    assert "No space" in err


def test_names_stay_text(cli, tmp_path):
    name = "[bold red]x[/] <b>"
    out = cli("certify", write(tmp_path / "p.json", modes={name: SHEARS[0], "y": SHEARS[1]}))[1]
    assert f"{name}×3" in out
    status, out, err = cli("certify", write(tmp_path / "p.json", modes={"x\x1b[2J\nVERIFIED": SHEARS[0]}))
    assert (status, out, err.count("\n")) == (2, "", 1)
    assert "\x1b" not in err


@pytest.mark.parametrize("command", ["", *command_line.COMMANDS])
def test_every_help_has_an_example(cli, command):
    status, out, _ = cli(*command.split(), "--help")
    assert status == 0
    assert f"  certdwell {command}" in out.partition("Example")[2]


def python(*arguments, **options):
    return subprocess.run([sys.executable, *map(str, arguments)], capture_output=True, text=True, check=True, **options)


def test_importing_and_checking_load_no_numerical_library():
    arguments = ["check", str(ROOT / "certificates/example1-ring.cert.json"), "--problem", str(RING)]
    script = (
        "import sys, certdwell\n"
        "assert not [name for name in sys.modules if name.startswith('certdwell.')]\n"
        f"from certdwell.cli import run; assert run({arguments!r}) == 0\n"
        "print(sorted({'numpy', 'scipy', 'sympy', 'mpmath', 'networkx', 'rich'} & set(sys.modules)))"
    )
    assert python("-c", script).stdout.splitlines()[-1] == "[]"


def test_a_command_loads_no_other_command_and_no_other_reader(tmp_path):
    problem = write(tmp_path / "p.json", modes=[[[0.5]], [[0.25]]])
    arguments = ["certify", str(problem), "-o", str(tmp_path / "c.json")]
    script = f"import sys; from certdwell.cli import run; assert run({arguments!r}) == 0; print(*sys.modules)"
    loaded = set(python("-c", script).stdout.splitlines()[-1].split())
    unneeded = {"rich", "sympy", "networkx", "matplotlib", "lark", "yaml", "openpyxl", "multiprocessing"}
    unneeded |= {f"certdwell.{name}" for name in ("cli.audit", "commands.audit", "readers.tables", "readers.workspace")}
    assert "certdwell.commands.certify" in loaded
    assert not loaded & unneeded


def test_processes_agree_to_the_byte_and_an_ascii_terminal_works(tmp_path):
    for seed in "12":
        environment = {**os.environ, "PYTHONHASHSEED": seed, "PYTHONIOENCODING": "ascii"}
        done = python("-m", "certdwell", "certify", "-", "-o", tmp_path / seed, input=RING.read_text(), env=environment)
        assert "A0x3 -> A1x3" in done.stdout
    assert (tmp_path / "1").read_bytes() == (tmp_path / "2").read_bytes()
