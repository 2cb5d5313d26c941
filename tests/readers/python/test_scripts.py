"""Python scripts as people write them: what is read, what is warned of, and what is refused."""

import pytest
from readers.scripts.reading import read
from samples import SHEARS

from certdwell import InputError, SwitchedSystem

HEAD = "import numpy as np\n"
MODES = "A1 = np.array([[0.5, 2], [0, 0.5]])\nA2 = np.array([[0.5, 0], [2, 0.4]])\n"
PAIR = HEAD + MODES
PLANT = (
    "import control as ct, numpy as np, scipy.linalg as la; from scipy import signal\n"
    "A = np.array([[0, 1], [-2, -1]]); B = np.array([[0], [1]]); C = np.eye(2); h = 0.1\n"
    "K1 = np.array([[1, 1]]); K2 = np.array([[3, 0.5]])\n"
)
LOOPS = [[[0, 1], [-3, -2]], [[0, 1], [-5, -1.5]]]

AROUND_THE_MODES = {
    "plots": PAIR + "import matplotlib.pyplot as plt\nfig, axes = plt.subplots(2)\naxes[0].imshow(A1)\n"
    "plt.rcParams['font.size'] = 9\nplt.xlabel('$\\sigma$ é', size=1.5); print(f'{A1[0, 0]:.2f}', A2.T)\nplt.show()",
    "simulation": PAIR + "rng = np.random.default_rng(0)\nx = np.ones(2); log = []; X = np.zeros((2, 500))\n"
    "for k in range(10**9):\n    A = [A1, A2][rng.integers(2)]\n    x = A @ x\n    x += 0.1 * np.dot(A, x)\n"
    "    X[:, k] = x\n    log.append(A)\n    if np.linalg.norm(x) > 9:\n        break",
    "endless loop": PAIR + "n = 0\nwhile True:\n    n += 1",
    "cvxpy": PAIR + "try:\n    import cvxpy as cp\nexcept ImportError as error:\n    raise SystemExit(error)\n"
    "P = cp.Variable((2, 2), symmetric=True)\nrules = [P >> np.eye(2)]\nfor M in (A1, A2):\n"
    "    rules += [M.T @ P @ M - P << 0]\nproblem = cp.Problem(cp.Minimize(0), rules)\nproblem.solve(solver=cp.SCS)",
    "callback": PAIR
    + "from scipy.optimize import fsolve\ndef flow(x, t, M):\n    return (M if t % 2 < 1 else A2) @ x\n"
    "run = fsolve(flow, [1, 0], args=(0, A1))\nrho = max(abs(np.linalg.eigvals(A1 @ A2)))",
    "class": PAIR + "class Run:\n    def __init__(self, pair):\n        self.pair = pair\n        self.steps = 0\n"
    "    def step(self, x):\n        self.steps += 1\n        return self.pair[0] @ x\nRun([A1, A2]).step(np.ones(2))",
    "main": HEAD + "def main():\n    " + MODES.replace("\n", "\n    ") + "\nif __name__ == '__main__':\n    main()",
    "lone function": HEAD + "def build():\n    " + MODES.replace("\n", "\n    ") + "return A1, A2",
    "function": HEAD + "def shear(up=0, down=0, *, last=0.5):\n    return np.array([[0.5, up], [down, last]])\n"
    "A1, A2 = shear(2), shear(down=2, last=0.4)",
    "lists": "modes = [[[0.5, 2], [0, 1 / 2]], [[5e-1, 0], [2, 0.4]]]",
    "cube": HEAD + "A = np.array([[[0.5, 2], [0, 0.5]], [[0.5, 0], [2, 0.4]]])",
    "dict": "from numpy import *\n"
    "modes = {f'A{k + 1}': array([[0.5, 2 - 2 * k], [2 * k, 0.5 - k / 10]]) for k in range(2)}",
    "matrix": HEAD + "A1 = np.matrix('0.5 2; 0 .5'); A2 = np.matrix('1, 0; 4, 0.8') * np.matrix(np.eye(2) / 2)",
    "time": PAIR + "time = []\nfor k in range(int(input())):\n    time.append(k)",
    "no import": MODES,
    "constraint": PAIR + "import cvxpy as cp\nP = cp.Variable((2, 2))\nconstraint = [P >> 0, A1.T @ P @ A1 << P]",
    "copy": PAIR + "Z = A1.copy(); Z[0, 0] = 9; Y = A2; Y = Y * 2\ndel Y, Z",
    "exit": PAIR + "import sys\nsys.exit()\nA1 *= 2",
    "shadowed": "class np: pass\n" + PAIR + "range = 3",
}


@pytest.mark.parametrize("name", AROUND_THE_MODES)
def test_what_leaves_the_modes_alone_is_skipped(name):
    assert read("s.py", AROUND_THE_MODES[name]) == (SwitchedSystem(SHEARS), [])


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        (PAIR + "exec('A1 = 0')", "line 4: exec may change"),
        (PAIR + "globals()['A1'] = 0", "line 4: globals may change"),
        (PAIR + "from gains import *", r"line 4: from gains import \* may assign"),
        (PAIR + "from gains import A3", "imported from gains"),
        (PAIR + "from helpers import scale\nscale([A1, A2])", "line 5: it is passed to helpers.scale"),
        (PAIR + "import helpers\nhelpers.Tuner().scale(A2)", "line 5: it may be passed to helpers.Tuner"),
        (PAIR + "np.fill_diagonal(A1, 0)", "line 4: it is passed to numpy.fill_diagonal"),
        (PAIR + "np.dot(A1, A1, A2)", "line 4: it is passed to numpy.dot"),
        (PAIR + "A1.shape = (4, 1)", "line 4: setting its attribute shape"),
        (PAIR + "A2 = np.load('A2.npy')", "line 4: it is computed by numpy.load"),
        (PAIR + "A2 = A2.astype(np.float32)", "line 4: only the dtypes"),
        (PAIR + "A2 = np.array([[1, 0], [0, 1]])\nA2[0, 1] = 0.5", "line 5: a float is put into an array of integers"),
        (PAIR + "A2 = 0.5 * [[1, 0], [0, 1]]", "line 4: .*a list takes part"),
        (PAIR + "A2 = np.empty((2, 2))", "NaN"),
        (PAIR + "A2 = np.array([[1, 0], [1]])", "line 4: row 2 has 1 entries"),
        (PAIR + "if np.random.rand() > 0.5:\n    view = A1.T\n    view[0] = 0", "line 6: .*branch"),
        (PAIR + "for k in range(10**9):\n    A1 = A1.T", "line 5: .*past the limit"),
        (PAIR + "try:\n    A1 = A1 / 2\nexcept ValueError:\n    pass", "line 5: .*block of line 4"),
        (PAIR + "K = L = [0]\nwhile input():\n    K[0][0] = 1\n    K = L\n    L = [A2]", "line 6"),
        (PAIR + "def f(n):\n    A1[0, 0] = n\n    f(n + 1)\nf(0)", "line 5"),
        (HEAD + "def later():\n    A1[0] = 0\n    yield\ng = later()\n" + MODES + "next(g)", "line 3"),
        (PAIR + "np.eye = np.zeros", "line 4: numpy.eye is replaced"),
        (PAIR + "edges = input()", "line 4: it is computed by input"),
        (PAIR + "time = 0\nif input():\n    time = 'continuous'", "line 6: .*branch"),
        (PAIR + "raise ValueError", "line 4: the script stops"),
        (PAIR + "A3 = (", "line 4: this is not valid Python"),
        (PLANT + "K2, _, _ = ct.lqr(A, B, C, 1)\nA1 = A - B @ K1; A2 = A - B @ K2", "line 4: .* by control.lqr"),
    ],
    ids=lambda value: value[-30:],
)
def test_what_could_change_a_mode_is_refused_with_its_line(text, cause):
    with pytest.raises(InputError, match=f"^s.py: .*{cause}"):
        read("s.py", text)


@pytest.mark.parametrize(
    "modes",
    [
        "A1 = la.expm((A - B @ K1) * h); A2 = la.expm(h * (A - B.dot(K2)))",
        "modes = np.array([la.expm((A - B @ K) / 10) for K in (K1, K2)])",
        "modes = [ct.c2d(ct.ss(A - B @ K, B, C, 0), h) for K in (K1, K2)]",
        "modes = [signal.StateSpace(A - B @ K, B, C, 0 * B).to_discrete(h).A for K in (K1, K2)]",
        "A1, *_ = signal.cont2discrete((A - B @ K1, B, C, 0 * B), h); A2 = ct.ss(A - B @ K2, B, C, 0).sample(h).A",
    ],
)
def test_an_exponential_is_a_sampled_plant(modes):
    system, _ = read("s.py", PLANT + modes)
    assert (system.matrices, system.sample_time) == (SwitchedSystem(LOOPS).matrices, "0.1")


def test_a_float_means_its_digits_and_plus_minus_subtracts():
    system, _ = read("s.py", "é = 1; modes = [[[0.99999999999999999999, 1_0.5e-1], [0.9+-0.3, -2**2 / 2**3**2]]]")
    assert system.matrices[0] == (("0.99999999999999999999", "1.05"), ("0.6", "-0.0078125"))


@pytest.mark.parametrize(
    ("text", "keys"),
    [
        ("edges = [('A1', 'A2')]; time = 'discrete'", {"edges": "A1->A2"}),
        ("edges = [(1, 0)]", {"edges": "A2->A1"}),
        ("stays = {'A1': (1, None), 'A2': [2, np.inf]}", {"stays": {"A1": [1, None], "A2": [2, None]}}),
        ("resets = {('A1', 'A2'): 2 * np.eye(2)}", {"resets": {"A1->A2": [[2, 0], [0, 2]]}}),
        ("automaton = [('p', 'A1', 'q'), ('q', 'A2', 'p')]", {"automaton": [["p", "A1", "q"], ["q", "A2", "p"]]}),
        ("automaton = [(0, 'A1', 1), (1, 'A2', 0)]", {"automaton": [[0, "A1", 1], [1, "A2", 0]]}),
        (
            "constraint = dict(mode='A2', at_most=1, in_any=3)",
            {"constraint": {"mode": "A2", "at_most": 1, "in_any": 3}},
        ),
    ],
)
def test_the_other_keys_of_a_problem_are_variables(text, keys):
    assert read("s.py", PAIR + text)[0] == SwitchedSystem(SHEARS, **keys)


def test_a_polytope():
    system, _ = read("s.py", PAIR + "modes = {'loose': {'vertices': [A1, A2]}, 'tight': A1}")
    assert system == SwitchedSystem({"loose": {"vertices": SHEARS}, "tight": SHEARS[0]})


def test_a_replaced_mode_is_warned_of():
    system, [warning] = read("s.py", HEAD + "A1 = np.eye(2); A2 = np.zeros((2, 2))\n" + MODES + "A2 = A2 * 1")
    assert system == SwitchedSystem(SHEARS) and warning.startswith("line 3: A1 is replaced")


def test_options_that_the_script_gives_to_certdwell_are_warned_of():
    _, [warning] = read("s.py", PAIR + "import certdwell\ncertdwell.certify([A1, A2], edges='A1->A2')")
    assert warning.startswith("line 5: what is passed to certdwell.certify is not read")
