"""The examples run, their certificates check, and the documents show what the commands do."""

import re
import runpy
import shlex
import shutil
import sys

import pytest
from samples import EXAMPLES, ROOT, example

import certdwell

PAGES = [ROOT / "README.md", *sorted(ROOT.glob("docs/*.md"))]


def run_script(name, monkeypatch, *arguments):
    monkeypatch.setattr(sys, "argv", [name, *map(str, arguments)])
    runpy.run_path(str(EXAMPLES / name), run_name="__main__")


def test_the_stored_certificates_check_and_say_what_a_new_run_says(tmp_path, monkeypatch):
    run_script("make_certificates.py", monkeypatch, tmp_path)
    assert sorted(path.name for path in tmp_path.iterdir()) == sorted(path.name for path in ROOT.glob("certificates/*"))
    for path in tmp_path.iterdir():
        new = certdwell.check(path)
        stored = certdwell.check(ROOT / "certificates" / path.name, new.document.get("problem"))
        assert stored and stored.lower_bound is not None or "graph" in path.name
        assert not stored.optimal or stored.dwell_time == new.dwell_time


def test_the_papers_values_for_the_two_sided_ring_are_refuted():
    for printed in (2, 5):
        path = ROOT / f"certificates/example1-two-sided-ring-refutes-{printed}.cert.json"
        assert certdwell.check(path, example("example1.json", edges="two-sided-ring")).lower_bound > printed


def test_the_page_on_the_paper_has_the_scripts_tables(capsys, monkeypatch):
    run_script("paper_tables.py", monkeypatch)
    page = (ROOT / "docs/paper.md").read_text("utf-8")
    assert [table.strip() in page for table in capsys.readouterr().out.split("\n\n")] == [True, True]


def test_the_faulty_routine_is_caught(capsys, monkeypatch):
    run_script("catch_a_bug.py", monkeypatch)
    assert "Refuted: minimum dwell time" in capsys.readouterr().out


def test_the_servo_file_is_what_its_script_makes(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    run_script("make_servo.py", monkeypatch)
    made, stored = certdwell.load("servo.mat"), example("servo.mat")
    assert made.edges == stored.edges
    assert all(matrix == pytest.approx(stored.arrays()[name]) for name, matrix in made.arrays().items())


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_what_a_page_shows_runs(page, cli, tmp_path):
    """In a console block, each command runs and each line shown under it begins some line of its output."""
    for folder in ("examples", "certificates"):
        shutil.copytree(ROOT / folder, tmp_path / folder)
    text, names = page.read_text("utf-8"), {}
    for link in re.findall(r"\]\((?!http)([^)#]+)", text):
        assert (page.parent / link).exists()
    for kind, block in re.findall(r"```(console|python)\n(.*?)```", text, re.DOTALL):
        if kind == "python":
            exec(block, names)
            continue
        for command, shown in re.findall(r"^\$ certdwell (.*)\n((?:[^$\n].*\n)*)", block, re.MULTILINE):
            status, out, _ = cli(*shlex.split(command, comments=True))
            assert status in (0, 1), command
            for line in shown.splitlines():
                # Digits after the first few of an optimised number may differ between machines.
                start = re.split(r" ‖x|[0-9]+\.[0-9]{3}", line)[0].split()
                assert any(other.split()[: len(start)] == start for other in out.splitlines()), line
