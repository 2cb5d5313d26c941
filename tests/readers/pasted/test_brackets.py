import numpy as np
import pytest
import sympy
from reading import A1, A2, read, system

import certdwell
from certdwell import InputError

FIRST, SECOND = np.array(A1), np.array(A2)


@pytest.mark.parametrize(
    "text",
    [
        str(FIRST),
        repr(FIRST),
        repr(FIRST.astype(np.float32)),
        str([list(row) for row in FIRST]),
        repr(sympy.Matrix(A1).applyfunc(sympy.nsimplify)),
        "matrix([[ 0.5 ,  2.  ],\n        [-0.25,  0.5 ]])",
        "tensor([[ 0.5000,  2.0000],\n        [-0.2500,  0.5000]], dtype=torch.float64)",
        "[[0.5, 2], [−0.25, .5],]",
        "{{0.5, 2.}, {-2.5*^-1, 1/2}}",
        f"Out[3]: \n{FIRST!r}",
    ],
)
def test_one_printed_matrix(text):
    assert read("plant.txt", text) == (system(plant=A1), "")


def test_a_printed_matrix_saved_as_csv():
    assert read("plant.csv", str(FIRST)) == (system(plant=A1), "")


@pytest.mark.parametrize(
    "text",
    [
        f"{FIRST}\n{SECOND}\n",
        f"A1 =\n {FIRST}\nA2 =\n {SECOND}",
        f"A1: {FIRST}\n\nA2: {SECOND}",
        f"A1\n{FIRST}\nA2\n{SECOND}",
        f"A1 = {FIRST!r}\nA2 = {SECOND!r}",
        f"A1 = {A1}  # first\nA2 = {A2}",
        str([FIRST, SECOND]),
        str((FIRST, SECOND)),
        str({"A1": FIRST, "A2": SECOND}),
        f">>> import numpy as np\n>>> A1\n{FIRST!r}\n>>> print(A2)\n{SECOND}\n>>> ",
        f">>> A1 = np.array([[0.5, 2],\n...  [-0.25, 0.5]])\n>>> A1\n{FIRST!r}\n>>> A2 = np.array({A2})\n",
        f"In [1]: A1\nOut[1]: \n{FIRST!r}\n\nIn [2]: A2\nOut[2]: {SECOND!r}",
    ],
)
def test_several_printed_matrices(text):
    assert read("out.txt", text) == (system(A1=A1, A2=A2), "")


@pytest.mark.parametrize("show", [str, repr])
def test_a_printed_stack_is_read_as_a_saved_one(show):
    three = np.array([A1, A2, A1])
    for stack in (three, three.transpose(1, 2, 0)):
        assert read("out.txt", show(stack))[0] == certdwell.SwitchedSystem(three)
    cube, warned = read("out.txt", show(three[:2]))
    assert cube == system(A1=A1, A2=A2)
    assert "--mode-axis" in warned


@pytest.mark.parametrize("show", [str, repr])
def test_rows_that_numpy_wraps(show):
    wide = np.random.default_rng(0).integers(-999, 999, (14, 14)) / 1000
    assert len(show(wide).split("\n")) > len(wide)
    assert read("A.txt", show(wide)) == (system(A=wide), "")


def test_rounded_entries_get_a_warning():
    found, warned = read("A.txt", str(np.eye(2) / 3))
    assert found == system(A=[[0.33333333, 0], [0, 0.33333333]])
    assert "look rounded" in warned


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (str(np.eye(40)), "line 1: entries are left out"),
        ("[[1 2]\n ...\n [3 4]]", "line 2: entries are left out"),
        (str(FIRST * 1j), "line 1: .*complex"),
        (f"{FIRST} * 0.5", "line 2: expected nothing after the matrix"),
        (f"{FIRST!r}.T", "line 2: expected nothing after the matrix"),
        (f"A = 0.5 * {FIRST}", "line 1: .*not a name or a printed matrix"),
        (f"-{FIRST}", "line 1"),
        (f"scale 1000\n{FIRST}", "line 1: .*scale factor"),
        (f"1.0e+03 *\n{FIRST}", "line 1"),
        (f">>> A1\n{FIRST!r}\n>>> A1[0, 1] = 3\n", "line 4"),
        (f"A1 = {A1}\nA1 *= 2\n", "line 2"),
        (f"A = {A1}\nA = {A2}\n", "line 2: 'A' is given twice"),
        (f"A1\n{FIRST}\n{SECOND}", "line 4: this matrix has no name"),
        (f"A1\n{FIRST}\nA2\n", "line 4: 'A2' looks like a mode's name"),
        (f"{FIRST}\n0.5 0\n2 0.4\n", "line 3"),
        ("[[0 -0,5]\n [1 -0,2]]", "line 1: '0 -0' is ambiguous"),
        ("[[0.5 2]\n [0 0.5]", "line 2: expected a row in brackets, not the end"),
        ("[" * 1000, "nested too deeply"),
    ],
    ids=lambda value: value[:30],
)
def test_printed_text_that_could_be_misread_is_refused(text, message):
    with pytest.raises(InputError, match=f"^a.txt: .*{message}"):
        read("a.txt", text)
