"""A random system, saved in each format and habit, is read back equal or refused, and never different."""

import random

import numpy as np
import pytest
import scipy.sparse
from readers.workspace.saving import FORMATS, MATLAB_FORMATS, Records, mat5, mat7, npz, octave, read

from certdwell import InputError, SwitchedSystem
from certdwell.readers.workspace import select
from certdwell.readers.workspace.values import Cell, History, Sampled, StateSpace, Unread

pytestmark = pytest.mark.filterwarnings("ignore::certdwell.InputWarning")
NAMES = (["A1", "A2", "A3"], ["up", "low", "idle"], ["3", "1", "2"], ["0", "1", "2"], ["Aon", "Aoff", "Aüber"])
DRAWS = 60


def random_modes(rng):
    count, size = rng.randint(2, 3), rng.randint(1, 4)
    entries = [rng.choice([0, 0, 1, -0.5, rng.gauss(0, 1)]) for _ in range(count * size * size)]
    return dict(zip(rng.choice(NAMES), np.reshape(entries, (count, size, size)).astype(float), strict=False))


def saved_modes(rng, modes, matlab):
    """The variables, and the axis to give if they are a stack."""
    matrices = [scipy.sparse.csc_array(x) if rng.random() < 0.3 else x for x in modes.values()]
    names = {"names": list(modes)}
    habits = [
        {f"A{k}": matrices[k] for k in rng.sample(range(len(modes)), len(modes))} | names,
        {rng.choice(["A", "modes"]): np.stack(list(modes.values()), -1 if matlab else 0)} | names,
    ]
    if all(name.isascii() and name.isidentifier() for name in modes):
        habits.append({rng.choice(["modes", "plants"]): dict(zip(modes, matrices, strict=True))})
    if matlab:
        habits.append({rng.choice(["A", "modes"]): matrices} | names)
        habits.append({"sys": Records({"name": name, "A": x} for name, x in zip(modes, matrices, strict=True))})
    return rng.choice(habits)


def random_settings(rng, modes, matlab):
    """The keys of a problem, and the variables that say the same."""
    names = list(modes)
    position = {name: k + matlab for k, name in enumerate(names)}
    by_number = rng.random() < 0.5 and not names[0].isdigit()  # beside such names a number has no single meaning
    pairs = [[i, j] for i in names for j in names if i != j and rng.random() < 0.6] or [names[:2]]
    adjacency = np.array([[[i, j] in pairs for j in names] for i in names], dtype=float)
    numbered = np.array([[position[i], position[j]] for i, j in pairs])
    name, size = rng.choice(names), len(modes[names[0]])
    mode = position[name] if by_number else name
    jump = np.arange(size * size, dtype=float).reshape(size, size)
    choices = [
        ({"edges": pairs}, {"edges": numbered if by_number else pairs}),
        ({"edges": pairs}, {rng.choice(["edges", "adjacency"]): adjacency}),
        ({"time": "continuous"}, {"time": rng.choice(["continuous", ["continuous"]])}),
        ({"sample_time": 0.1}, {"sample_time": 0.1}),
        ({"stays": {name: [2, 7]}}, {"stays": [[mode, 2, 7]]}),
        ({"automaton": [["q", name, "q"]]}, {"automaton": [["q", mode, "q"]]}),
        (
            {"constraint": {"mode": name, "at_most": 1, "in_any": 3}},
            {"constraint": {"mode": mode, "at_most": 1, "in_any": 3}},
        ),
        (
            {"resets": {"->".join(pairs[0]): jump}},
            {"resets": [[*pairs[0], jump]] if matlab else {"->".join(pairs[0]): jump}},
        ),
    ]
    return rng.choice(choices)


def random_clutter(rng, size):
    clutter = {
        "t": np.linspace(0, 1, 300),
        "x": np.zeros((size, 400)),
        "Ts": 0.5,
        "x0": np.ones((size + 1, 1)),
        "Q": np.eye(size),
        "comment": "A1 = 5",
        "options": {"tolerance": 1e-6, "A1": "old"},
    }
    return {name: value for name, value in clutter.items() if rng.random() < 0.25}


def random_workspace(seed, save):
    rng, matlab = random.Random(seed), save in MATLAB_FORMATS
    modes = random_modes(rng)
    keys, settings = random_settings(rng, modes, matlab)
    variables = saved_modes(rng, modes, matlab) | settings | random_clutter(rng, len(next(iter(modes.values()))))
    variables = dict(rng.sample(list(variables.items()), len(variables)))
    return save({"session": variables} if rng.random() < 0.2 else variables), SwitchedSystem(modes, **keys)


@pytest.mark.parametrize("save", FORMATS)
def test_read_back_equal_or_refused(save):
    accepted = 0
    for seed in range(DRAWS):
        data, system = random_workspace(seed, save)
        try:
            found = read(data)
        except InputError:
            continue
        assert found == system, seed
        accepted += 1
    assert accepted > 0.6 * DRAWS


@pytest.mark.parametrize("save", [mat5, mat7, octave, npz])
def test_damage_gets_a_clear_error_and_a_checksum_keeps_the_entries(save):
    for seed in range(3 * DRAWS):
        rng = random.Random(seed)
        data, system = random_workspace(seed, save)
        place = rng.randrange(128, len(data))
        try:
            found = read(data[:place] + bytes([rng.randrange(256)]) + data[place + 1 :])
        except InputError as error:
            assert str(error).isprintable()
        else:
            assert save is not mat7 or found == system, seed


WORDS = (
    "A1 A2 A Acl1 B Q modes sys name vertices names edges adjacency time "
    "sample_time stays resets automaton constraint mode from to A1_A2"
)
SQUARE = [["0.5", "1"], ["0", "0.5"]]
ODDITIES = [
    *[SQUARE] * 8,
    *[np.ones(shape) for shape in [(0, 0), (1, 1), (2,), (1, 2), (2, 2), (2, 3), (2, 2, 2), (1, 1, 2), (2, 2, 2, 2)]],
    *[np.full((1, 2), x) for x in (np.nan, np.inf, 1j, True, "A1")],
    *[
        "A1",
        "1",
        "",
        "A1->A2",
        "continuous",
        "[",
        '{"A1": 1}',
        None,
        [],
        [[]],
        [["1"]],
        [["Inf", "x"]],
        [["1"], ["1", "2"]],
    ],
    *[Unread("unknown"), Unread("unknown", shape=(2, 2)), Unread("handle", may_hold_modes=False)],
    *[Sampled(SQUARE, "1"), StateSpace(SQUARE, True), StateSpace(Sampled(SQUARE, "2"), False, "2")],
]


def random_value(rng, depth=0):
    kind, count = rng.random() if depth < 3 else 1, rng.randint(0, 3)
    if kind < 0.2:
        return Cell(random_value(rng, depth + 1) for _ in range(count))
    if kind < 0.35:
        return {name: random_value(rng, depth + 1) for name in rng.sample(WORDS.split(), count)}
    return rng.choice(ODDITIES)


def test_any_value_under_any_name_gives_a_system_or_a_clear_error():
    outcomes = set()
    for seed in range(3000):
        rng = random.Random(seed)
        variables = {"A1": SQUARE, "A2": SQUARE} if rng.random() < 0.7 else {}
        variables |= {name: random_value(rng) for name in rng.sample(WORDS.split(), rng.randint(1, 2))}
        wanted = rng.choice([None, None, None, ["A1", "A2"], ["sys.A"], ["modes"]])
        history = rng.choice([None, History({name: {"A1", "A2"} for name in ("A", "Acl1", "sys")})])
        try:
            outcomes.add(type(SwitchedSystem(**select(variables, wanted, None, rng.random() < 0.5, history))))
        except InputError:
            outcomes.add(InputError)
    assert outcomes == {SwitchedSystem, InputError}
