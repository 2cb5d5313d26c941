"""The states and moves that the checker builds, against brute-force enumeration of the admissible signals."""

import itertools
from fractions import Fraction

import pytest
from hypothesis import assume, given, settings
from hypothesis import strategies as st

from certdwell.checker import moves
from certdwell.checker.moves import Cuts
from certdwell.checker.problem import read_problem

seeded = settings(derandomize=True, deadline=None, max_examples=80)
HORIZON = 7  # ticks
HALF = Fraction(1, 2)


def problem_of(names, **keys):
    return read_problem({"modes": {name: [["1"]] for name in names}, **keys})


@st.composite
def cases(draw, continuous):
    """A problem, and a plan for each mode. In continuous time the ends of stays are also tried between whole times."""
    names = draw(st.permutations("bac"))[: draw(st.integers(1, 3))]
    switches = draw(st.lists(st.tuples(st.sampled_from(names), st.sampled_from(names)), unique=True, min_size=1))
    write = str if continuous else int
    stays, cuts = {}, {}
    for name in names:
        least = draw(st.integers(0 if continuous else 1, 4))
        can_leave = any(source == name for source, _ in switches)
        most = draw(st.none() | st.integers(max(least, 1), 6)) if can_leave else None
        stays[name] = [write(least), None if most is None else write(most)]
        legs = draw(st.lists(st.integers(1, 3), max_size=3))
        if most is None:
            cuts[name] = Cuts(
                legs, draw(st.sampled_from(["stride", "euler"][: 1 + continuous])), draw(st.integers(1, 3))
            )
        else:
            cuts[name] = Cuts([leg for k, leg in enumerate(legs) if sum(legs[: k + 1]) < most], "none", 0)
    keys = {"edges": [[i, j] for i, j in switches if i != j], "stays": stays}
    if resets := {f"{i}->{j}": [["2"]] for i, j in switches if i == j or draw(st.booleans())}:
        keys["resets"] = resets
    return problem_of(names, **keys, **({"time": "continuous"} if continuous else {})), switches, cuts


def stays_on_paths(states, start, tick):
    """The (mode, length, state reached, reset) of each way to leave, and the times at which a signal can stop."""
    times = [k * tick for k in range(int(HORIZON / tick) + 1)]
    stays, stops, reached, seen = set(), set(), [(start, 0)], set()
    while reached:
        state, age = reached.pop()
        if age > HORIZON or (state, age) in seen:
            continue
        seen.add((state, age))
        (pause,) = states[state].pauses.values()
        stops |= {age + time for time in times if time <= pause}
        for move in states[state].moves:
            for time in times:
                if move.times is None or move.times.first <= time <= move.times.last:
                    if move.leaves:
                        stays.add((move.mode, age + time, move.target, move.reset))
                    else:
                        reached.append((move.target, age + time))
    return {stay for stay in stays if stay[1] <= HORIZON}, stops


@pytest.mark.parametrize("continuous", [False, True])
@seeded
@given(data=st.data())
def test_the_paths_are_exactly_the_admissible_stays(continuous, data):
    problem, switches, cuts = data.draw(cases(continuous))
    tick = HALF if continuous else 1
    states = moves.states_of(problem, problem.windows, cuts)
    starts = dict(zip(sorted(cuts), (k for k, state in enumerate(states) if state.is_start), strict=True))
    for mode, (least, most) in problem.windows.items():
        times = [k * tick for k in range(int(HORIZON / tick) + 1) if most is None or k * tick <= most]
        admissible = {
            (mode, time, starts[target], (source, target) if (source, target) in problem.resets else None)
            for source, target in switches
            for time in times
            if source == mode and time >= least
        }
        stays, stops = stays_on_paths(states, starts[mode], tick)
        assert stays == admissible
        assert stops >= {time for time in times if time != most}


@seeded
@given(st.booleans().flatmap(cases), st.randoms(use_true_random=False), st.sampled_from([1, 2]))
def test_a_class_has_every_obligation_of_its_states_and_no_other(case, random, price):
    problem, _, cuts = case
    states = moves.states_of(problem, problem.windows, cuts)
    labels = [random.randrange(3) for _ in states]
    numbers = [sorted(set(labels)).index(label) for label in labels]
    for number, merged in enumerate(moves.merge(states, numbers, dict.fromkeys(cuts, price))):
        members = [state for state, own in zip(states, numbers, strict=True) if own == number]
        wanted = [move._replace(target=numbers[move.target]) for state in members for move in state.moves]
        identities = [
            move for move in wanted if (move.target, move.times, move.reset, price) == (number, (0, 0), None, 1)
        ]
        assert list(merged.moves) == [move for move in dict.fromkeys(wanted) if move not in identities]
        assert merged.is_start == any(state.is_start for state in members)
        for mode in cuts:
            assert merged.pauses.get(mode, 0) == max(state.pauses.get(mode, 0) for state in members)


def words_on_paths(problem, length):
    states = moves.states_of(problem, {}, {})
    assert all(state.is_start and not state.pauses for state in states)
    paths = {("", number) for number in range(len(states))}
    for _ in range(length):
        paths = {(word + move.mode, move.target) for word, number in paths for move in states[number].moves}
    return {word for word, _ in paths}


@pytest.mark.parametrize(("at_most", "in_any"), [(m, k) for k in range(1, 7) for m in range(k + 1)])
def test_a_constraint_allows_exactly_the_words_that_keep_it(at_most, in_any):
    problem = problem_of("xmb", constraint={"mode": "m", "at_most": at_most, "in_any": in_any})
    words = map("".join, itertools.product("xmb", repeat=7))
    kept = {word for word in words if all(word[k : k + in_any].count("m") <= at_most for k in range(7))}
    assert words_on_paths(problem, 7) == kept


@pytest.mark.parametrize(("at_most", "in_any"), [(0, 3), (1, 4), (2, 5), (4, 6)])
def test_the_states_of_a_constraint_are_numbered_as_the_format_says(at_most, in_any):
    ages = list(itertools.combinations(range(1, in_any + 1), in_any - at_most))
    wanted = []
    for state in ages:
        older = tuple(age + 1 for age in state)
        hit = ages.index((1, *older[:-1]))
        miss = [("m", ages.index(older))] if state[-1] < in_any else []
        wanted.append([("b", hit), *miss, ("x", hit)])
    assert problem_of("xmb", constraint={"mode": "m", "at_most": at_most, "in_any": in_any}).automaton == wanted


@seeded
@given(st.lists(st.tuples(st.sampled_from("qps"), st.sampled_from("ab"), st.sampled_from("qps")), unique=True))
def test_an_automaton_allows_exactly_the_words_of_its_paths(triples):
    assume(triples)
    walks = [
        walk for walk in itertools.product(triples, repeat=3) if walk[0][2] == walk[1][0] and walk[1][2] == walk[2][0]
    ]
    problem = problem_of("ab", automaton=list(map(list, triples)))
    assert words_on_paths(problem, 3) == {"".join(mode for _, mode, _ in walk) for walk in walks}
