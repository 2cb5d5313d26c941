"""Idioms with which scripts choose an example, give defaults, build modes and list switches."""

import shutil

import numpy as np
import pytest
from readers.matlab.generated import ask_octave
from readers.scripts.reading import floats, read
from samples import SHEARS

from certdwell import InputError, SwitchedSystem
from certdwell.readers import matlab, python

PAIR = "A1 = [0.5 2; 0 0.5]; A2 = [0.5 0; 2 0.4];\n"
ARRAYS = "import numpy as np\nA1 = np.array([[0.5, 2], [0, 0.5]]); A2 = np.array([[0.5, 0], [2, 0.4]])\n"
MATLAB_VALUES = {
    "R = double([any([0 2]), all([1; 0]), any([0 1; 0 0]), all([1 1; 1 0])]);": [[1, 0, 0, 1, 1, 0]],
    "R = find([0 1 1; 1 0 0]);": [[2], [3], [5]],
    "R = find([0 1 1]);": [[2, 3]],
    "[i, j] = find([0 1 1; 1 0 0]); R = [i j];": [[2, 1], [1, 2], [1, 3]],
    "[i, j] = find([0 1 1]); R = [i; j];": [[1, 1], [2, 3]],
    "R = setdiff([4 1 2 4], 2);": [[1, 4]],
    "R = 0; for j = setdiff(1:1, 1), R = 9; end": [[0]],
    "R = double(ismember([1 2; 3 4], [4 1]));": [[1, 0], [0, 1]],
    "R = double([isequal([1 2], [1 2]), isequal([1 2], [1; 2]), isequal(1, 2), isequal('a', 'a')]);": [[1, 0, 0, 1]],
    "p.a = 1; R = double([isfield(p, 'a'), isfield(p, 'b')]);": [[1, 0]],
    "R = double(strcmp(lower('Buck'), 'buck'));": [[1]],
    "C = mat2cell([1 2 3; 4 5 6; 7 8 9], [1 2], [2 1]); R = [C{2, 1}, C{2, 2}; C{2}(1, :), C{1, 2}];": [
        [4, 5, 6],
        [7, 8, 9],
        [4, 5, 3],
    ],
    "C = num2cell(cat(3, [1 2; 3 4], [5 6; 7 8]), [1 2]); R = C{2};": [[5, 6], [7, 8]],
    "R = poly([0.5; -2; 1]);": [[1, 0.5, -2.5, 1]],
    "R = compan([2 1 -4 6]);": [[-0.5, 2, -3], [1, 0, 0], [0, 1, 0]],
    "R = real([1 -2]);": [[1, -2]],
}


@pytest.mark.parametrize("text", MATLAB_VALUES)
def test_matlab_functions(text):
    assert floats(matlab.read(text)[0]["R"]).tolist() == MATLAB_VALUES[text]


@pytest.mark.skipif(shutil.which("octave") is None, reason="GNU Octave is not installed")
def test_octave_agrees():
    expected = [[list(np.shape(rows)), np.ravel(rows, order="F").tolist()] for rows in MATLAB_VALUES.values()]
    assert ask_octave(list(MATLAB_VALUES)) == expected


@pytest.mark.parametrize(
    "text",
    [
        "R = real(1 + 2i);",
        "R = poly([1 2; 3 4]);",
        "R = setdiff([0.1 0.3], 0.1*3);",
        "R = double(isequal(0.1*3, 0.3));",
        "p.a = 1; if rand > 0.5, p.b = 2; end; R = double(isfield(p, 'b'));",
        "if rand > 0.5, a = 2; end; R = exist('a', 'var');",
        "setup; R = exist('a', 'var');",
        "R = exist('a');",
        "function R = f(a)\nR = exist('a', 'var');\nend",
    ],
)
def test_what_is_in_doubt_stays_unknown(text):
    with pytest.raises(InputError):
        read("p.m", text, "R")


@pytest.mark.parametrize(
    "text",
    [
        "import numpy as np\nR = np.roll([[1, 2, 3], [4, 5, 6]], 1, axis=1) + np.roll([[1, 2, 3], [4, 5, 6]], -2)",
        "import numpy as np\nR = np.array([[1.0, 2], [3, 4]]); np.fliplr(R)[0, 0] = 9; R = np.flipud(R)",
        "import numpy as np\nR = np.asmatrix('1 2; 3, -0.5') ** 2",
        "import itertools as it\nR = list(it.permutations(range(3), 2)) + list(it.combinations([4, 5, 6], r=2))",
        "R = [sorted({3: 0, 1: 0, 2: 0})]",
        "from fractions import Fraction as F\nR = [[F('-0.25'), F('3/4'), F(2), F(1, 2)]]",
    ],
)
def test_python_functions(text):
    exec(text, variables := {})
    assert floats(python.read(text)[0]["R"]).tolist() == np.array(variables["R"], dtype=float).tolist()


@pytest.mark.parametrize(
    ("name", "text"),
    [
        ("p.m", 'example = "boost";\nif example == "buck"\nA1 = 1;\nelseif example ~= \'cuk\'\n' + PAIR + "end"),
        ("p.m", "A1 = sym([0.5 2; 0 0.5]); A2 = sym([0.5 0; 2 0.4]);"),
        ("p.m", PAIR + "try, x = solve(A1); catch problem, disp(problem.message); end"),
        ("p.m", PAIR + "if rand > 0.5, exit(1); end\nquit"),
        ("p.m", PAIR + "quit force\nA2 = eye(2);"),
        ("p.py", "%matplotlib inline\n!pip install cvxpy\n" + ARRAYS),
        ("p.py", "get_ipython().run_line_magic('matplotlib', 'inline')\n" + ARRAYS),
        ("p.py", ARRAYS + "run = simulate(9)\ntime = run.t"),
        ("p.py", "def main():\n    " + ARRAYS.replace("\n", "\n    ") + "\nraise SystemExit(main())\nA2 = 0"),
    ],
)
def test_around_the_modes(name, text):
    assert read(name, text) == (SwitchedSystem(SHEARS), [])


def test_a_default_for_a_parameter():
    system, [warning] = read("p.m", "if ~exist('a', 'var'), a = 2; end\n" + PAIR.replace("0.5 2", "0.5 a"))
    assert (system, warning) == (SwitchedSystem(SHEARS), "line 1: 'a' is taken not to exist before the script")


@pytest.mark.parametrize(
    ("name", "text", "cause"),
    [
        ("p.m", PAIR + "keyboard", "line 2: keyboard may assign to any variable"),
        ("p.m", PAIR + "if rand > 0.5, quit; end\nA2 = eye(2);", "may or may not jump"),
        ("p.py", ARRAYS + "get_ipython().run_line_magic('run', 'other.py')", "line 3: get_ipython may change"),
        ("p.py", ARRAYS + "%run other.py", "line 3: this is not valid Python"),
    ],
)
def test_what_may_change_the_modes(name, text, cause):
    with pytest.raises(InputError, match=cause):
        read(name, text)
