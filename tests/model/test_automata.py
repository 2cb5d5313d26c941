from itertools import combinations, product

import pytest
from hypothesis import assume, given
from hypothesis import strategies as st

from certdwell import InputError, InputWarning, SwitchedSystem
from certdwell.model.automata import automaton_of

pytestmark = pytest.mark.filterwarnings("ignore:the .* allows no step")
SMALL = [(m, k) for k in range(1, 7) for m in range(k + 1)]


def scalar_modes(names):
    return {name: [[0.5]] for name in names}


def constrained(m, k, names=("hit", "miss")):
    return SwitchedSystem(scalar_modes(names), constraint={"mode": "miss", "at_most": m, "in_any": k})


def words(automaton, length, starts):
    paths = {((), state) for state in starts}
    for _ in range(length):
        paths = {(word + (mode,), j) for word, state in paths for i, mode, j in automaton.transitions if i == state}
    return {word for word, _ in paths}


def followers(system):
    automaton = automaton_of(system)
    pairs = words(automaton, 2, range(automaton.states))
    return tuple((system.names[i], system.names[j]) for i, j in sorted(pairs) if i != j)


@pytest.mark.parametrize(("m", "k"), SMALL)
def test_the_paths_of_a_constraint_are_the_signals_that_obey_it(m, k):
    automaton, length = automaton_of(constrained(m, k)), k + 3
    obeying = {w for w in product((0, 1), repeat=length) if all(sum(w[t : t + k]) <= m for t in range(length))}
    assert words(automaton, length, range(automaton.states)) == obeying


@pytest.mark.parametrize(("m", "k"), SMALL)
def test_the_automaton_of_a_constraint_is_minimal(m, k):
    """It is deterministic, each state is reached from the history of hits alone, and no two have the same future."""
    automaton = automaton_of(constrained(m, k))
    assert len({(source, mode) for source, mode, _ in automaton.transitions}) == len(automaton.transitions)
    reached = {0}
    for _ in range(k):
        reached |= {target for source, _, target in automaton.transitions if source in reached}
    assert reached == set(range(automaton.states))
    assert len({frozenset(words(automaton, k, [state])) for state in reached}) == automaton.states


@pytest.mark.parametrize(("m", "k"), SMALL)
def test_states_are_numbered_by_the_ages_of_the_latest_hits(m, k):
    system = constrained(m, k, ("hit", "miss", "late"))
    states = list(combinations(range(1, k + 1), k - m))
    expected = []
    for source, ages in enumerate(states):
        older = tuple(age + 1 for age in ages)
        after_hit = states.index((1, *older)[:-1])
        expected.append((source, 0, after_hit))
        if older in states:
            expected.append((source, 1, states.index(older)))
        expected.append((source, 2, after_hit))
    assert automaton_of(system) == (len(states), expected)
    assert system.constraint.transition_count(3) == len(expected)
    assert system.edges == followers(system)


def test_large_constraints_are_built_up_to_the_limit():
    assert automaton_of(constrained(10, 20)).states == 184_756
    assert automaton_of(constrained(1, 1000)).states == 1000


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ((10, 21), "352716 states, past the limit of 200000"),
        ((500, 1000), "e299 states"),
        ((10, 20, ["miss", *"abcde"]), "1016158 transitions"),
        ((1, 1001), "in_any is past the limit"),
        ((3, 1), "swapped"),
        ((-1, 1), "at_most must be a whole number"),
        ((0, 0), "in_any must be a whole number, at least 1"),
        ((1.5, 3), "whole number"),
        ((True, 3), "not a number"),
        ((1, 3, ["miss"]), "only mode"),
        ((1, 3, ["hit", "Miss"]), "did you mean 'Miss'"),
    ],
)
def test_a_bad_constraint_says_why(arguments, message):
    with pytest.raises(InputError, match=f"constraint: .*{message}"):
        constrained(*arguments)


def test_listed_states_are_numbered_by_first_appearance():
    triples = [("z", "b", 7), (7, "a", "z"), ("z", "b", "7"), ("y", "a", "x"), ("x", "a", "z")]
    system = SwitchedSystem(scalar_modes("ab"), automaton=triples)
    assert automaton_of(system) == (4, [(0, 1, 1), (1, 0, 0), (2, 0, 3), (3, 0, 0)])
    assert automaton_of(SwitchedSystem(scalar_modes("ab"))) is None


@given(st.lists(st.tuples(st.integers(0, 3), st.sampled_from("abc"), st.integers(0, 3)), max_size=6))
def test_an_automaton_is_refused_exactly_if_its_paths_end(triples):
    ends = set(range(4))
    for _ in range(4):
        ends = {target for source, _, target in triples if source in ends}
    if not ends:
        with pytest.raises(InputError, match="no cycle"):
            SwitchedSystem(scalar_modes("abc"), automaton=triples)
    assume(ends)
    system = SwitchedSystem(scalar_modes("abc"), automaton=triples)
    assert system.edges == followers(system)


@pytest.mark.parametrize(
    ("automaton", "message"),
    [
        ([("q", "a", "q"), ("q", "q", "a")], "transition 2: there is no mode 'q'"),
        ([("q", "a")], "transition 1: it must be three names"),
        (["qaq"], "three names"),
        ([("", "a", "q")], "printable"),
        ({"q": "a"}, "must be a list"),
        ([(k, "a", k + 1) for k in range(0, 200_002, 2)], "200002 states"),
    ],
)
def test_a_bad_automaton_says_why(automaton, message):
    with pytest.raises(InputError, match=f"automaton: .*{message}"):
        SwitchedSystem(scalar_modes("ab"), automaton=automaton)


def test_a_mode_that_never_runs_gets_a_warning():
    with pytest.warns(InputWarning, match="automaton allows no step in mode b"):
        SwitchedSystem(scalar_modes("ab"), automaton=[("q", "a", "q")])
    with pytest.warns(InputWarning, match="constraint allows no step in mode miss"):
        constrained(0, 3)
