import itertools
from fractions import Fraction

import pytest

from certdwell import SwitchedSystem
from certdwell.commands.audit.signal import first_violation
from certdwell.model.automata import automaton_of
from certdwell.readers.signal_file import read_signal

MODES = {"a": [[0.5]], "f": [[3]]}
FAULT = SwitchedSystem(MODES, stays={"f": [2, 3]}, resets={"a->a": [[1]]})


@pytest.mark.parametrize(
    ("stays", "words"),
    [
        ([("a", 4), ("f", 2), ("a", 4), ("a", 4), ("f", 1)], "None"),
        ([("a", 4), ("f", 1), ("a", 4)], "at step 5 the switch f → a comes after only 1 step, before the window"),
        ([("a", 4), ("f", 9)], "at step 7 the stay in f outlasts its window of 3 steps"),
        ([("a", 2), ("a", 2), ("f", 2)], "at step 2 the switch a → a comes after only 2 steps in a"),
    ],
)
def test_windows_and_self_switches(stays, words):
    assert str(first_violation(FAULT, read_signal(stays, FAULT), {"a": 4})).startswith(words)


@pytest.mark.parametrize(
    "keys",
    [
        {"constraint": {"mode": "f", "at_most": 2, "in_any": 4}},
        {"constraint": {"mode": "f", "at_most": 1, "in_any": 2}},
        {"constraint": {"mode": "f", "at_most": 3, "in_any": 3}},
        {"automaton": [["p", "a", "q"], ["q", "a", "p"], ["q", "f", "r"], ["r", "f", "p"], ["p", "a", "r"]]},
    ],
)
def test_every_short_word_breaks_where_the_automatons_paths_end(keys):
    system = SwitchedSystem(MODES, **keys)
    automaton = automaton_of(system)
    for word in itertools.product("af", repeat=8):
        states, expected = set(range(automaton.states)), None
        for step, mode in enumerate(word):
            states = {j for i, k, j in automaton.transitions if i in states and system.names[k] == mode}
            if not states:
                expected = (step, mode)
                break
        stays = [(mode, Fraction(len(list(run)))) for mode, run in itertools.groupby(word)]
        found = first_violation(system, stays, {})
        assert (found and (found.time, found.target)) == expected


def test_a_very_long_stay_is_followed_through_the_automaton_at_once():
    pairs = [["p", "a", "q"], ["q", "a", "p"], ["p", "f", "p"]]  # f comes only after an even number of a
    system = SwitchedSystem(MODES, automaton=pairs)
    assert first_violation(system, [("f", 1), ("a", 10**30), ("f", 1)], {}) is None
    assert first_violation(system, [("f", 1), ("a", 10**30 + 1), ("f", 1)], {}).time == 10**30 + 2
