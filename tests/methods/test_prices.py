"""The envelope that an average dwell time by potentials states on request."""

import json
import math

import numpy as np
import pytest
from samples import SHEARS, example, random_system

import certdwell
from certdwell.methods import jordan
from certdwell.methods.ledger import Ledger
from certdwell.methods.settling import settle_modes
from certdwell.methods.task import Task
from certdwell.model.plant import Plant
from certdwell.search.budget import Budget

PROBLEMS = {
    "random": lambda: random_system(1, modes=3, size=3),
    "defective": lambda: certdwell.SwitchedSystem(SHEARS),
    "continuous": lambda: example("continuous.json"),
    "acyclic": lambda: certdwell.SwitchedSystem(SHEARS, "A1->A2"),
    "no gain": lambda: certdwell.SwitchedSystem([[[0.5]], [[0.25]]]),
    "slow": lambda: certdwell.SwitchedSystem([[["1 - 1e-20", 1], [0, 0.5]], [[0.5, 0], [1, 0.2]]]),
    "fast": lambda: certdwell.SwitchedSystem([[[-900, 2000], [0, -800]], [[-700, 0], [3000, -999]]], time="continuous"),
    "resets": lambda: certdwell.SwitchedSystem([[[0.5]], [[0.25]]], resets={"A1->A1": [[3]], "A1->A2": [[0]]}),
}


def average_claims(system, average):
    task, budget = Task(Plant(system), mode_dependent=True, average=average), Budget()
    ledger = Ledger(task.plant, budget)
    jordan.run(task, settle_modes(task, ledger, budget), ledger, budget)
    claims = ledger.seal().document["claims"]
    assert ledger.notes == []
    return [claim for claim in claims if claim["kind"] == "average-dwell-time"]


@pytest.mark.parametrize("name", PROBLEMS)
def test_an_envelope_leaves_the_times_as_they_are(name):
    bare, priced = (average_claims(PROBLEMS[name](), average) for average in (False, True))
    assert [claim["average_dwell_time"] for claim in priced] == [claim["average_dwell_time"] for claim in bare]
    assert ["envelope" in claim for claim in bare + priced] == [False, False, True, True]


def test_every_signal_stays_under_the_envelope():
    system, rng = PROBLEMS["random"](), np.random.default_rng(0)
    envelope = {key: float(value) for key, value in average_claims(system, True)[0]["envelope"].items()}
    modes = list(system.arrays().values())
    for signal in rng.integers(len(modes), size=(50, 8)):
        product = np.linalg.multi_dot([modes[mode] for mode in signal[::-1]])
        switches = np.count_nonzero(np.diff(signal))
        assert (
            np.linalg.norm(product, 2) <= envelope["overshoot"] * envelope["price"] ** switches * envelope["rate"] ** 8
        )


def test_certify_states_it_where_theorem_2_is_exact():
    result = certdwell.certify(example("example1.json"), average=True)
    envelope = result.average_envelope
    assert math.log(envelope.price) / -math.log(envelope.rate) == pytest.approx(float(result.average_dwell_time))
    assert json.loads(result.certificate)["version"] == 2


def test_a_zero_mode_keeps_its_own_time_although_no_rate_is_small_enough_for_it():
    common, by_mode = average_claims(certdwell.SwitchedSystem([[[0, 0], [0, 0]], SHEARS[1]]), True)
    assert ("envelope" in common, "envelope" in by_mode) == (True, False)
    assert float(by_mode["average_dwell_time"]["A1"]) < 1e-30
