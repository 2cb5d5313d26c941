import csv
import json
import os
import signal
import subprocess
import sys
import time
from pathlib import Path

import pytest
from samples import SHEARS, random_system

import certdwell
from certdwell.commands.batch.job import Job
from certdwell.commands.batch.questions import Question, question_of
from certdwell.commands.batch.worker import Work, solve

posix = pytest.mark.skipif(os.name != "posix", reason="kills processes by signal")


def write_lines(path, rows):
    path.write_text("".join((row if isinstance(row, str) else json.dumps(row)) + "\n" for row in rows))


def sweep(count):
    return [{"id": f"p{k}", "problem": random_system(k).to_json()} for k in range(count)]


def summary(folder):
    with open(Path(folder, "summary.csv"), newline="", encoding="utf-8") as file:
        return list(csv.DictReader(file))


def wait_for(condition):
    deadline = time.monotonic() + 120
    while not condition():
        assert time.monotonic() < deadline
        time.sleep(0.02)


def start(*arguments):
    return subprocess.Popen(
        [sys.executable, "-m", *map(str, arguments)], stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL
    )


def assert_complete(folder, rows):
    assert [(row["id"], row["status"]) for row in summary(folder)] == [(row["id"], "proved") for row in rows]
    assert all(certdwell.check(folder / f"{row['id']}.cert.json", row["problem"]) for row in rows)


def test_bad_problems_and_odd_ids_stop_nothing(cli, tmp_path):
    good = {"modes": SHEARS}
    ids = ["../../escape", "=1+1", "x;@SUM(A1)", "same", "SAME", "same", "nul", "", "a" * 500]
    write_lines(
        tmp_path / "in.jsonl",
        [good, "{oops", {"modes": [[[2]]]}, {"modes": [[1]]}, *({"id": x, "problem": good} for x in ids)],
    )
    status, out, err = cli("batch", "in.jsonl", "-o", "deep/out", "-j", 2, "--json")
    assert (status, out["counts"]) == (
        2,
        {"proved": 10, "no dwell time": 1, "undecided": 0, "bad input": 2, "failed": 0},
    )
    assert "in.jsonl, line 2" in err and "in.jsonl, line 4: mode A1" in err
    assert len(list(tmp_path.rglob("*.cert.json"))) == len(list(tmp_path.glob("deep/out/*.cert.json"))) == 11
    assert [row["id"] for row in summary("deep/out")][4:7] == ["../../escape", "'=1+1", "x;'@SUM(A1)"]
    assert cli("check", "deep/out")[0] == 0


def test_resuming_redoes_only_what_is_missing_damaged_or_changed(cli, tmp_path):
    rows, out = sweep(6), tmp_path / "out"
    write_lines(tmp_path / "in.jsonl", rows)
    assert cli("batch", "in.jsonl", "-o", "out", "-j", 1)[0] == 0
    untouched = (out / "p5.cert.json").stat().st_ino
    (out / "p0.cert.json").unlink()
    (out / "p1.cert.json").write_text((out / "p2.cert.json").read_text())
    record = out / ".records/p2"
    record.write_text(record.read_text().replace('"seconds": "', '"seconds": "1'))
    rows[3]["problem"] = {"modes": SHEARS}
    write_lines(tmp_path / "in.jsonl", rows)
    assert cli("batch", "in.jsonl", "-o", "out", "-j", 1, "--json")[1]["resumed"] == 2
    assert (out / "p5.cert.json").stat().st_ino == untouched
    assert_complete(out, rows)
    assert cli("batch", "in.jsonl", "-o", "out", "-j", 1, "--method", "jordan", "--json")[1]["resumed"] == 0


def test_a_folder_of_mixed_formats_with_a_slow_problem(cli, tmp_path):
    (tmp_path / "in").mkdir()
    (tmp_path / "in/a.json").write_text(json.dumps(random_system(0, 6, 200).to_json()))
    (tmp_path / "in/b.m").write_text("A1 = [0.5 2; 0 0.6]; A2 = [0.5 0; 2 0.4];")
    (tmp_path / "in/notes.txt").write_text("not a problem")
    _, out, err = cli("batch", "in", "-o", "out", "-j", 1, "--time-limit", 2, "--method", "jordan", "--json")
    assert [(row["id"], row["status"]) for row in out["problems"]] == [("a", "undecided"), ("b", "proved")]
    assert "notes.txt" in err


class Fatal:
    """Ends the process that unpickles it."""

    def __reduce__(self):
        return os._exit, (1,)


def test_a_process_that_dies_costs_only_its_own_problem(tmp_path):
    write_lines(tmp_path / "in.jsonl", sweep(3))
    job = Job(tmp_path / "in.jsonl", tmp_path / "out", None, {}, {})
    object.__setattr__(job.tasks[1], "data", Fatal())
    assert {row["id"]: row["status"] for row in job.run(2, None)} == {"p0": "proved", "p1": "failed", "p2": "proved"}


def test_a_worker_gives_the_same_certificate_as_certify(tmp_path):
    write_lines(tmp_path / "in.jsonl", [{"id": 7, "modes": SHEARS}])
    row, work, _ = solve(Job(tmp_path / "in.jsonl", tmp_path, None, {"rate": "0.9"}, {}).tasks[0])
    assert (row["id"], work.certificate) == ("7", certdwell.certify({"modes": SHEARS}, rate="0.9").certificate)


@posix
def test_a_killed_batch_resumes(cli, tmp_path):
    rows, out = sweep(60), tmp_path / "out"
    write_lines(tmp_path / "in.jsonl", rows)
    with start("certdwell", "batch", "in.jsonl", "-o", out, "-j", 1) as process:
        wait_for(lambda: (out / ".records/p2").exists())
        process.kill()
    assert 3 <= cli("batch", "in.jsonl", "-o", out, "--json")[1]["resumed"] < 60
    assert_complete(out, rows)


@posix
def test_a_dask_cluster_loses_nothing_when_a_worker_is_killed(tmp_path):
    from distributed import Client, LocalCluster

    rows, out = sweep(80), tmp_path / "out"
    write_lines(tmp_path / "in.jsonl", rows)
    with LocalCluster(n_workers=0, host="127.0.0.1", scheduler_port=0, dashboard_address="127.0.0.1:0") as cluster:
        address = cluster.scheduler_address
        options = [
            "--host",
            "127.0.0.1",
            "--dashboard-address",
            "127.0.0.1:0",
            "--no-dashboard",
            "--no-nanny",
            "--nthreads",
            1,
        ]
        processes = [
            start("distributed.cli.dask_worker", address, *options, "--local-directory", tmp_path) for _ in range(2)
        ]
        try:
            with Client(address) as client:
                client.wait_for_workers(2, timeout=120)
                processes.append(start("certdwell", "batch", tmp_path / "in.jsonl", "-o", out, "--scheduler", address))
                wait_for(lambda: len(list(out.glob("*.cert.json"))) >= 5 and all(client.processing().values()))
                processes[0].send_signal(signal.SIGKILL)
                assert len(list(out.glob("*.cert.json"))) < len(rows)
                assert processes[2].wait(timeout=240) == 0
        finally:
            for process in processes:
                process.kill()
                process.wait()
    assert_complete(out, rows)


def test_a_record_cannot_vouch_for_a_false_or_foreign_certificate(tmp_path):
    job = Job({"shears": SHEARS}, tmp_path, None, {}, {})
    (task,) = job.tasks
    true = certdwell.certify(SHEARS).certificate
    false = true.replace('"dwell_time": 4', '"dwell_time": 3')
    for certificate in (true, false, certdwell.certify([[[0.5]]]).certificate):
        job.store.save(task, Work(certificate, "", "0.1"))
        row, work, resumed = solve(task, job.store.earlier(task))
        assert (row["dwell_time"], work.certificate, resumed) == (4, true, certificate == true)


def test_a_script_with_no_main_guard_runs_a_batch_of_python_objects(tmp_path):
    (tmp_path / "script.py").write_text(
        "import certdwell, numpy\n"
        "print('started')\n"
        f"problems = {{'good': numpy.array({SHEARS}), 'bad': [[[1, 2]]]}}\n"
        "found = certdwell.batch(problems, 'out', workers=1, edges=[('A1', 'A2')], method='jordan')\n"
        "print(bool(found), found.exit_status, [(row['id'], row['dwell_time']) for row in found.problems])\n"
    )
    done = subprocess.run([sys.executable, "script.py"], cwd=tmp_path, capture_output=True, text=True, check=True)
    assert done.stdout == "started\nFalse 2 [('good', 1), ('bad', None)]\n"


@pytest.mark.parametrize(
    ("line", "command", "given", "expected"),
    [
        ({}, None, {"gap": "1%"}, Question("certify", {"gap": "1%"})),
        ({"command": "rate"}, None, {"average": True, "gap": "1%"}, Question("rate", {"gap": "1%"})),
        ({"command": "longest", "flags": ["--mode", "a"]}, None, {}, Question("longest", {"mode": "a"})),
        ({"command": "longest", "flags": ["--mode=a"]}, None, {"mode": "b"}, Question("longest", {"mode": "b"})),
        ({"command": "longest", "flags": ["--mode", "a"]}, "rate", {}, Question("rate", {})),
        (
            {"flags": ["--average", "--time-limit", "2"]},
            None,
            {},
            Question("certify", {"average": True, "time_limit": 2}),
        ),
    ],
)
def test_the_batchs_options_replace_those_of_a_line(line, command, given, expected):
    assert question_of(line, command, given) == expected


def test_what_no_command_takes_is_refused(cli, tmp_path):
    write_lines(tmp_path / "in.jsonl", [{"modes": SHEARS}])
    for arguments in ("--mode A1", "--command rate --average", "--gap 7", "--average --method lmi", "-j 0"):
        assert cli("batch", "in.jsonl", "-o", "out", *arguments.split())[0] == 2
    for line in ({"command": "prove"}, {"flags": ["-o", "x"]}, {"flags": ["--gap"]}, {"flags": "--average"}):
        with pytest.raises(certdwell.InputError):
            question_of(line, None, {})


def test_a_readers_warning_is_in_the_row(tmp_path):
    write_lines(tmp_path / "in.jsonl", [{"modes": [[[-2]], [[-3]]]}])
    row, _, _ = solve(Job(tmp_path / "in.jsonl", tmp_path, None, {}, {}).tasks[0])
    assert row["message"].startswith("warning: ")
    assert "continuous" in row["message"] and "No dwell time exists" in row["message"]
