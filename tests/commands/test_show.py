import json

import pytest
from hypothesis import given, settings
from samples import EXAMPLES, SHEARS

import certdwell
from certdwell.testing import systems_of_any_kind


def test_every_entry_and_rule_is_shown():
    listing = certdwell.show(
        {"ok": [["1/3", "0.5 ± 0.01"], [-10, 0]], "fault": {"vertices": SHEARS}, "off": [[0, 0], [0, 0]]},
        edges="ok<->fault,ok->off",
        stays={"fault": [1, 5], "ok": [2, None]},
        resets={"ok->ok": [[1, 0], [0, 2]]},
        sample_time=0.1,
    )
    assert str(listing).split("\n\n")[1:] == [
        "Mode ok:\n  1/3   0.5 +- 0.01\n  -10             0",
        "Mode fault, vertex 1 of 2:\n  0.5     2\n    0   0.5",
        "Mode fault, vertex 2 of 2:\n  0.5     0\n    2   0.4",
        "Mode off:\n  0   0\n  0   0",
        "Switches:\n  ok -> fault, off, ok\n  fault -> ok\n  off is never left",
        "Stays, in steps:\n  ok: at least 2\n  fault: 1 to 5",
        "Reset on ok->ok:\n  1   0\n  0   2",
    ]
    assert "exp(A h) x(t) with h = 0.1" in str(listing)


def test_automata_and_constraints_stand_in_place_of_the_switches():
    listed = certdwell.show(SHEARS, automaton=[("q", "A1", "r"), ("r", "A2", "q")])
    assert str(listed).endswith("Automaton, from any state:\n  q --A1--> r\n  r --A2--> q")
    limited = certdwell.show(SHEARS, constraint={"mode": "A2", "at_most": 1, "in_any": 3})
    assert str(limited).endswith("Constraint: A2 at most 1 in any 3 steps")


def test_names_stay_text_in_a_notebook():
    assert "<b>" not in certdwell.show({"<b>": [[0.5]]})._repr_html_()


@pytest.mark.filterwarnings("ignore:the modes look like")
@settings(max_examples=60)
@given(system=systems_of_any_kind(max_modes=3, max_dimension=2))
def test_the_json_of_any_system_loads_back(system, tmp_path_factory):
    path = tmp_path_factory.getbasetemp() / "shown.json"
    path.write_text(json.dumps(certdwell.show(system).to_json()))
    assert certdwell.load(path) == system


@pytest.mark.parametrize("name", ["example1.json", "servo.mat", "uncertain.toml"])
def test_the_command_prints_the_system_or_a_problem_file_and_writes_nothing(name, cli, tmp_path):
    system = certdwell.load(EXAMPLES / name, edges="ring")
    assert cli("show", EXAMPLES / name, "--edges", "ring")[:2] == (0, f"{certdwell.show(system)}\n")
    status, problem, _ = cli("show", EXAMPLES / name, "--edges", "ring", "--json")
    assert (status, certdwell.load(problem), list(tmp_path.iterdir())) == (0, system, [])


def test_a_bad_problem_is_one_error(cli, tmp_path):
    (tmp_path / "p.json").write_text(json.dumps({"modes": SHEARS, "stays": {"A2": [3, 1]}}))
    status, out, err = cli("show", "p.json")
    assert (status, out) == (2, "")
    assert err.startswith("error: p.json: stays: mode A2: the window is empty")
