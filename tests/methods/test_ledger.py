import json

import pytest
from samples import SHEARS

import certdwell
from certdwell import checker
from certdwell.methods import jordan
from certdwell.methods.ledger import Ledger
from certdwell.methods.settling import settle_modes
from certdwell.methods.task import Task
from certdwell.model.plant import Plant
from certdwell.search.budget import Budget


def filled(**keys):
    """A ledger with the claims of the Jordan method."""
    task, budget = Task(Plant(certdwell.SwitchedSystem(SHEARS, **keys))), Budget()
    ledger = Ledger(task.plant, budget)
    jordan.run(task, settle_modes(task, ledger, budget), ledger, budget)
    return ledger


def kinds(sealed):
    return [claim["kind"] for claim in sealed.document["claims"]]


@pytest.mark.parametrize(
    ("keys", "with_forms", "version"), [({}, False, 1), ({}, True, 2), ({"stays": {"A1": [9, None]}}, False, 2)]
)
def test_the_lowest_version_is_written(keys, with_forms, version):
    ledger = filled(**keys)
    if not with_forms:
        ledger.entries["jordan"].clear()
    assert ledger.seal().document["version"] == version


def test_a_refused_claim_gives_way_to_the_one_before():
    ledger = filled()
    honest = ledger.entries["minimum"][-1]
    assert ledger.offer("minimum", honest._replace(score=1, claim={**honest.claim, "dwell_time": 1}))
    assert ledger.seal().document["claims"][0]["dwell_time"] == honest.score
    assert "the checker refused it" in ledger.notes[0]


def test_a_doubtful_claim_is_checked_at_once():
    ledger = filled()
    honest = ledger.entries["minimum"][-1]
    assert not ledger.offer("minimum", honest._replace(score=1, claim={**honest.claim, "dwell_time": 1}), True)
    assert (ledger.upper, ledger.notes) == (honest.score, [])


def test_too_low_a_precision_is_raised():
    ledger = filled()
    table = ledger.entries["ratio"][-1].table
    table["precision"] //= 2
    assert "cycle-ratio" in kinds(ledger.seal())
    assert ledger.notes == []


def test_a_certificate_stays_within_the_default_allowance(monkeypatch):
    verify = checker.verify

    def meagre(data):
        if len(json.loads(data)["claims"]) > 3:
            raise checker.Exhausted
        return verify(data)

    ledger = filled()
    monkeypatch.setattr(checker, "verify", meagre)
    assert kinds(ledger.seal()) == ["minimum-dwell-time", "cycle-ratio", "average-dwell-time"]
    assert "more work than a check is allowed" in ledger.notes[0]
