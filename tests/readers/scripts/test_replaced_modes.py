"""A sweep over a parameter, or a file of several examples, leaves only its last modes. That is never silent."""

import pytest
from readers.scripts.reading import read
from samples import SHEARS

from certdwell import SwitchedSystem

FIRST = "[0.5 a; 0 0.5]"
SECOND = "[0.5 0; 2 0.4]"
ARRAYS = "import numpy as np\nlow = np.array([[0.5, 0], [2, 0.4]])\nup = lambda a: np.array([[0.5, a], [0, 0.5]])\n"


@pytest.mark.parametrize(
    ("name", "text", "line"),
    [
        ("cells.m", f"for a = 1:2\nA{{1}} = {FIRST}; A{{2}} = {SECOND};\nend", 2),
        ("cell.m", f"for a = 1:2\nA = {{{FIRST}, {SECOND}}};\nend", 2),
        ("pages.m", f"for a = 1:2\nA(:,:,1) = {FIRST}; A(:,:,2) = {SECOND};\nend", 2),
        ("stack.m", f"for a = 1:2\nA = cat(3, {FIRST}, {SECOND});\nend", 2),
        ("fields.m", f"for a = 1:2\nmodes.A1 = {FIRST}; modes.A2 = {SECOND};\nend", 2),
        ("records.m", f"for a = 1:2\nsys(1).A = {FIRST}; sys(2).A = {SECOND};\nend", 2),
        ("models.m", f"for a = 1:2\nA1 = ss({FIRST}, [0; 1], [1 0], 0, 1);\nend\nA2 = {SECOND};", 2),
        ("cleared.m", f"A1 = eye(2);\nclear all\na = 2; A1 = {FIRST}; A2 = {SECOND};", 2),
        ("rows.py", "A2 = [[0.5, 0], [2, 0.4]]\nfor a in (1, 2):\n    A1 = [[0.5, a], [0, 0.5]]", 3),
        ("list.py", ARRAYS + "for a in (1, 2):\n    modes = [up(a), low]", 5),
        ("dict.py", ARRAYS + "modes = {}\nfor a in (1, 2):\n    modes['A1'] = up(a)\nmodes['A2'] = low", 6),
        ("items.py", ARRAYS + "modes = [None, low]\nfor a in (1, 2):\n    modes[0] = up(a)", 6),
    ],
)
def test_the_last_modes_are_read_with_a_warning(name, text, line):
    system, [warning] = read(name, text)
    assert system == SwitchedSystem(SHEARS)
    assert warning.startswith(f"line {line}: ") and "only the last is read" in warning


@pytest.mark.parametrize(
    ("name", "text"),
    [
        ("room.m", f"a = 2; A = zeros(2, 2, 2); A(:,:,1) = {FIRST}; A(:,:,2) = {SECOND};"),
        ("entry.m", f"a = 1; A = {{{FIRST}, {SECOND}}}; A{{1}}(1, 2) = 2;"),
        ("update.m", f"a = 2; A = {{2*{FIRST}, {SECOND}}}; M = A{{1}}; A{{1}} = M/2; clear M"),
        ("same.m", f"a = 2; A1 = {FIRST}; for k = 1:2, A2 = {SECOND}; end"),
        ("update.py", ARRAYS + "modes = [2 * up(2), low]\nmodes[0] = modes[0] / 2"),
    ],
)
def test_building_a_mode_in_steps_replaces_nothing(name, text):
    assert read(name, text) == (SwitchedSystem(SHEARS), [])
