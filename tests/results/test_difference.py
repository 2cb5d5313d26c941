import pytest

from certdwell import SwitchedSystem
from certdwell.results.difference import difference

MODES = {"a": [[0.5]], "f": {"vertices": [[[2]], [[3]]]}}
WINDOWS = {"modes": MODES, "stays": {"f": [1, 2]}, "resets": {"a->f": [[0.25]]}}
PATHS = {"modes": MODES, "automaton": [["p", "a", "q"], ["q", "f", "p"], ["p", "a", "p"]]}
MISSES = {"modes": MODES, "constraint": {"mode": "f", "at_most": 1, "in_any": 3}}


def between(stored, given):
    return difference(SwitchedSystem(**stored).to_json(), SwitchedSystem(**given).to_json())


@pytest.mark.parametrize(
    ("stored", "change", "words"),
    [
        (WINDOWS, {"stays": {"f": [1, 3]}}, "window of mode f is from 1 to 2 there and from 1 to 3 here"),
        (WINDOWS, {"stays": {"f": [1, None]}}, "from 1 on here"),
        (WINDOWS, {"stays": {"f": [1, 2], "a": [1, None]}}, "mode a has a window here but not there"),
        (WINDOWS, {"resets": {"a->f": [[0.26]]}}, "the reset on a->f, row 1, column 1"),
        (WINDOWS, {"resets": {"a->f": [[0.25]], "a->a": [[1]]}}, "a->a has a reset here but not there"),
        (WINDOWS, {"modes": {**MODES, "f": [[2.5]]}}, "vertex 1 of mode f is there but not here"),
        (WINDOWS, {"modes": {**MODES, "f": {"vertices": [[[2]], [[3]], [[4]]]}}}, "vertex 3 of mode f is here"),
        (PATHS, {"automaton": [*PATHS["automaton"], ["q", "f", "q"]]}, "q -> q by f is allowed here but not there"),
        (PATHS, {"automaton": None}, "the automaton is given there but not here"),
        (MISSES, {"constraint": {"mode": "f", "at_most": 1, "in_any": 2}}, "at most 1 steps of f in any 3"),
        (MISSES, {"constraint": None}, "the constraint is given there but not here"),
    ],
)
def test_each_key_is_compared(stored, change, words):
    assert words in between(stored, stored | change)
    assert between(stored | change, stored) is not None


def test_order_and_spelling_mean_nothing():
    modes = {"f": {"vertices": [[["6/2"]], [[2]]]}, "a": [["1/2"]]}
    assert between(WINDOWS, WINDOWS | {"modes": modes, "resets": {"a->f": [["1/4"]]}}) is None
    assert between(PATHS, {"modes": modes, "automaton": PATHS["automaton"][::-1]}) is None


@pytest.mark.parametrize(
    ("stored", "given", "same"),
    [
        ("1/2*sqrt(2)/2", "0.5*sqrt(2)/2", True),
        ("(cos(1)*1)*(0.5)+0*pi", "cos(1)*0.5", True),
        ("0-cos(1)/2", "cos(1)/2", False),
        ("1/pi", "pi", False),
        ("2^0.5/2", "2^0.4/2", False),
    ],
)
def test_the_rational_parts_of_a_formula_are_worked_out(stored, given, same):
    assert (between({"modes": [[[stored]]]}, {"modes": [[[given]]]}) is None) == same


def test_a_repeated_vertex_moves_the_centre_that_jordan_forms_are_about():
    up, down = [["0", "1"], ["0", "0"]], [["0", "-1"], ["0", "0"]]
    diagonalisable = {"modes": {"a": {"vertices": [up, down]}}}
    defective = {"modes": {"a": {"vertices": [up, down, down]}}}
    assert "moves its centre" in difference(defective, diagonalisable)
    assert difference({"modes": {"a": {"vertices": [down, up, up, down]}}}, diagonalisable) is None
