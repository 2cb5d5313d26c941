"""Seeded scripts that share and change arrays in many ways are run, and what is read must be what they leave."""

import random
import warnings

import numpy as np
import pytest
from readers.scripts.reading import floats

from certdwell.readers import python

NAMES = ["P", "Q", "R"]
HEAD = """import copy
import numpy as np
import scipy.linalg as la
from scipy import signal
unseen = np.linalg.norm([3, 4]) > 1
def bump(X, by=1):
    X[0, 1] += by
    return X
def doubled(X):
    X = X * 2
    return X
def rebind():
    global P
    P = P + 1
class Box:
    def __init__(self, X):
        self.X = X
    def poke(self):
        self.X[1, 1] = 8
"""
# Each keeps X, Y and Z square arrays of size 2, and L a list of two or more of them.
EXACT = """X = Y|X = Y.T|X = Y.copy()|X = np.array(Y)|X = np.asarray(Y)|X = Y[:, :]|X = Y[::-1]|X = Y[[1, 0]]|X = +Y
X = Y @ Z|X = Y * Z|X = Y - 2 * Z|X = Y / 4|X = -Y ** 2|X = Y.dot(Z)|X = np.kron(Y, Z)[1:3, 1:3]|X = Y + Z[0]
X[0, 0] = 3|X[0][1] = 2|X[:, 0] = Y[1]|X[1] = [4, 5]|X[:] = Y|X += Y|X *= 2|X[0] *= 3|X[1, 0] -= 1|X, Y = Y, X
X[0, 1] = 0.5|X = Y.astype(float)|X = np.zeros_like(Y)|X = np.diag(np.diag(Y))|X = np.eye(2, dtype=int)
row = X[0]; row[1] = 6|column = X[:, 1]; column += 1|x = X[0, 0]; x += 1|d = np.diag(Y); Y[0, 0] = 2; X = np.diag(d)
L[0] = Y|X = L[-1]|L[1][0, 0] = 7|L.append(Y)|L = [Y] * 2|L = L[::-1]|L = list(L)|L = copy.deepcopy(L)|L += [Y]
L = [M * 2 for M in L]|L = [M for M in L]|K = L; K[0] = Y|D = {'a': Y}; D['a'][1, 1] = 4|X, *_ = L|X = copy.copy(Y)
for M in L: M *= 2|for M in L: M = M * 2|for k, M in enumerate(L): L[k] = M.T|X = bump(Y)|X = doubled(Y)|rebind()
bump(X, by=2)|X = (lambda M: M)(Y)|X = np.block([[Y[:1]], [Z[1:]]])|X = np.vstack([Y[1], Z[0]])|X = np.stack(L)[1]
X = np.asarray(np.matrix(Y) * np.matrix(Z))|X = np.asarray(np.asmatrix(Y))|X = np.linalg.matrix_power(Y, 1)
X = la.expm(np.cos(np.eye(2)) * 0.5)|X = la.block_diag(Y[0, 0], 2)|X = Y if len(L) > 2 else Z|X = np.triu(Y)
X = np.linalg.inv(np.triu(Y, 1) + np.eye(2))|X = Y.reshape(4).reshape(2, 2)|X = Y.T.reshape(2, 2)|X = Y // 2"""
HIDDEN = """np.fill_diagonal(X, 9)|X.fill(2)|X.sort()|np.add(Y, Y, out=Y)|np.negative(Y, Y)|np.copyto(Y, Y.T.copy())
X = np.flipud(Y)|X = np.squeeze(Y)|X = Y.view()|X = Y.swapaxes(0, 1)|X.flat[0] = 5|X.ravel()[1] = 5|L.reverse()
X = L[int(unseen)]|X = Y if unseen else Z|X = sorted(L, key=id)[0]|X = max(L, key=np.sum)|f = X.fill; f(3)
b = Box(X); b.poke()|b = Box(Y); X = b.X|list(map(bump, L))|g = (bump(M) for M in L); list(g)|X = next(iter(L))
z = zip(L, L); X, Y = next(z)|K = sorted([]); K.append(Y); K[0][0, 0] = 1|X = (L + [Y])[int(unseen)]|X.T.put(0, 4)
X[X > 1] = 0|X = np.real(Y)|X = dict(a=Y).pop('a')|(X if unseen else Y)[0, 0] = 6|np.add.at(X, 0, 1)
s = signal.StateSpace(Y, Y, Y, Y); s.A[0, 0] = 3|X = np.array(Y, copy=None)|X.clip(0, 1, X)
[bump(M) for M in L if unseen]"""
WRAPPERS = [
    "if unseen:\n{}",
    "if not unseen:\n{}",
    "for _ in range(2):\n{}",
    "for _ in range(int(unseen) + 2):\n{}",
    "for _ in range(3):\n{}\n    if unseen: break",
    "try:\n{}\nfinally:\n    pass",
    "with np.printoptions(precision=3):\n{}",
    "def step():\n    global P, Q, R, L\n{}\nstep()",
    "def step():\n    global P, Q, R, L\n    if not unseen: return\n{}\nstep()",
]


def statement(rng, hidden):
    text = rng.choice((HIDDEN if rng.random() < hidden else EXACT).replace("\n", "|").split("|"))
    roles = {role: rng.choice(NAMES) for role in "XYZ"}
    return "".join(roles.get(c, c) if text[k - 1 : k] != "." else c for k, c in enumerate(text))


def script(seed, hidden):
    rng = random.Random(seed)
    lines = [f"{name} = np.array({[[rng.randint(1, 9) / 2 for _ in 'ab'] for _ in 'ab']})" for name in NAMES]
    lines += ["R = np.array([[1, 2], [3, 4]])"] * (rng.random() < 0.2) + ["L = [P, Q.copy()]"]
    for _ in range(rng.randint(2, 5)):
        body = "\n".join("    " + statement(rng, hidden) for _ in range(rng.randint(1, 3)))
        lines.append(rng.choice(WRAPPERS).format(body) if rng.random() < hidden else statement(rng, hidden))
    return HEAD + "\n".join(lines)


def compare(text):
    """How many of the arrays were worked out, or None if the script fails."""
    left = {}
    try:
        with warnings.catch_warnings(action="ignore"), np.errstate(all="raise"):
            exec(text, left)
    except (TypeError, ValueError, FloatingPointError):  # such as floats added into an array of integers
        return None
    variables, _ = python.read(text)
    read = {name: array for name in NAMES if (array := floats(variables[name])) is not None}
    for name, array in read.items():
        assert array == pytest.approx(left[name], rel=1e-9, abs=1e-9), f"{name} in\n{text.removeprefix(HEAD)}"
    return len(read)


@pytest.mark.parametrize(("hidden", "least_share"), [(0, 0.9), (0.3, 0.35)])
def test_what_is_read_is_what_python_leaves(hidden, least_share):
    counts = [count for seed in range(120) if (count := compare(script(seed, hidden))) is not None]
    assert len(counts) > 100
    assert sum(counts) > least_share * len(NAMES) * len(counts)
