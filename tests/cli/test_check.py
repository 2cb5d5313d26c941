import json

import pytest
from samples import ROOT

import certdwell
from certdwell.checker import work
from certdwell.cli import terminal

RING = ROOT / "certificates/example1-ring.cert.json"


@pytest.fixture
def tight_allowance(monkeypatch):
    """So small that an ordinary certificate needs it raised."""
    monkeypatch.setattr(work, "BASE_UNITS", 1000)


def test_past_the_allowance_a_certificate_is_undecided(cli, tmp_path, tight_allowance):
    status, out, _ = cli("check", RING)
    assert (status, out.split()[0]) == (3, "UNDECIDED:")
    assert "--allowance" in out
    status, out, _ = cli("check", RING, "--json")
    assert (status, out["valid"], out["undecided"], out["dwell_time"]) == (3, False, True, None)
    assert cli("check", RING, RING)[0] == cli("report", RING)[0] == 3
    assert not list(tmp_path.iterdir())
    assert cli("check", RING, "--allowance", 10**6)[0] == 0
    assert not certdwell.check(RING)


def test_a_broken_certificate_outweighs_an_undecided_one(cli, tmp_path, tight_allowance):
    (tmp_path / "cut.cert.json").write_text("{")
    status, out, _ = cli("check", RING, "cut.cert.json")
    assert (status, out.splitlines()[-1]) == (2, "REJECTED: 1 of 2 certificates")


def test_only_a_long_check_shows_progress(cli, monkeypatch):
    assert cli("check", RING)[2] == ""
    monkeypatch.setattr(work, "UNITS_PER_REPORT", 20_000)
    monkeypatch.setattr(terminal, "SECONDS_BETWEEN_LINES", -1)
    status, out, err = cli("check", RING, "--json")
    assert (status, out["valid"]) == (0, True)
    assert "% of the allowance is spent" in err


def test_text_is_short_at_a_high_precision_and_json_keeps_every_digit(cli):
    cli("certify", ROOT / "examples/example2.json", "--method", "jordan", "--precision", 1000, "-o", "c.json")
    assert max(map(len, cli("check", "c.json")[1].split())) < 30
    assert len(json.dumps(cli("check", "c.json", "--json")[1]["cycle_ratio"])) > 600


def test_a_bracket_is_shown_with_its_gap():
    assert terminal.bracket_in_words("rate", 0, None) == "0 ≤ rate ≤ ?"
    assert terminal.bracket_in_words("dwell time", 400, 403) == "400 ≤ dwell time ≤ 403, a gap of 0.75 %"
