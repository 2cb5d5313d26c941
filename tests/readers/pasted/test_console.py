import pytest
from reading import A1, A2, read, system

import certdwell
from certdwell import InputError

ROWS = "\n    0.5000    2.0000\n   -0.2500    0.5000\n\n"
OTHER = "\n    0.5000         0\n    2.0000    0.4000\n\n"


@pytest.mark.parametrize(
    "text",
    [
        f"A1 =\n{ROWS}A2 =\n{OTHER}",
        f">> A1\n\nA1 =\n{ROWS}>> A2\n\nA2 =\n{OTHER}>> ",
        f"K>> A1, A2\nA1 =\n{ROWS}A2 =\n{OTHER}",
        f"octave:1> A1\nA1 =\n{ROWS}octave:2> A2\nA2 =\n{OTHER}octave:3>",
        f">> disp(A1)\n{ROWS}>> disp(A2)\n{OTHER}",
        f">> A{{1}}\n\nans =\n{ROWS}>> A{{2}}\n\nans =\n{OTHER}",
        f">> celldisp(A)\n\nA{{1}} =\n{ROWS}A{{2}} =\n{OTHER}",
        f">> A\n\nA(:,:,1) =\n{ROWS}A(:,:,2) =\n{OTHER}",
        f"A =\n\nans(:,:,1) =\n{ROWS}ans(:,:,2) =\n{OTHER}",
        f"A =\n{{\n  [1,1] =\n{ROWS}  [1,2] =\n{OTHER}}}\n",
        f"modes =\n\n  scalar structure containing the fields:\n\n    A1 =\n{ROWS}    A2 =\n{OTHER}",
        f"A1 = 2×2\n{ROWS}A2 = 2×2\n10^-1 ×\n 5 0\n 20 4\n",
        f"A1 =\n\n  2×2 single matrix\n{ROWS}A2 =\n\n   1.0e-01 *\n\n   5   0\n  20   4\n",
        "A1 =\n       1/2            2\n      -1/4            1/2\nA2 = 1.0e+01 *\n 0.05 0\n 0.2 0.04",
        f"A1 =\n Column 1:\n 0.5\n -0.25\n Column 2:\n 2\n 0.5\nA2 =\n Columns 1 and 2:\n{OTHER}",
        "A1 =\n[\n0.5 2\n−0.25 0.5\n]\nA2 =\n\n[0.5 0; 2 0.4]",
        ">> clear\n>> A1 = [0.5 2\n-0.25 0.5];\n>> A2 = [0.5 0; 2 0.4];\n",
        f">> A1 = [0.5 2; -0.25 0.5]\n\nA1 =\n{ROWS}>> A2 = feedback_of(A1)\n\nA2 =\n{OTHER}",
    ],
)
@pytest.mark.parametrize("name", ["session.txt", "session.m"])
def test_a_session_in_each_habit(name, text):
    assert read(name, text) == (system(A1=A1, A2=A2), "")


def test_one_factor_covers_every_group_of_columns():
    text = "A =\n\n   1.0e+03 *\n\n  Columns 1 through 2\n\n 1 2\n 4 5\n 7 8\n\n  Column 3\n\n 3\n 6\n 9\n"
    assert read("a.txt", text)[0] == system(A=[[1000, 2000, 3000], [4000, 5000, 6000], [7000, 8000, 9000]])


def test_a_matrix_without_a_name_takes_its_files():
    for text in (f"ans =\n{ROWS}", f"  Columns 1 through 2\n{ROWS}", f">> A - B*K\n\nans =\n{ROWS}"):
        assert read("loop.txt", text)[0] == system(loop=A1)


def test_no_answer_replaces_another():
    found, _ = read("a.txt", f">> F*G\nans =\n{ROWS}>> G*F\nans =\n{OTHER}")
    assert found == system(ans1=A1, ans2=A2)


def test_other_output_is_named_as_unused():
    analysis = ">> eig(A1)\nans =\n 0.5000 + 0.7071i\n 0.5000 - 0.7071i\n>> eig(A2)\nans =\n 0.4000\n 0.5000\n"
    found, warned = read("a.txt", f"A1 =\n{ROWS}A2 =\n{OTHER}{analysis}")
    assert found == system(A1=A1, A2=A2)
    assert "complex numbers printed here are not used" in warned and "not used: ans" in warned


@pytest.mark.parametrize("time", ["time = continuous\n", "time =\n\n    'continuous'\n"])
def test_printed_settings(time):
    found, _ = read("a.txt", f"A1 =\n{ROWS}A2 =\n{OTHER}{time}edges =\n\n  2×2 logical array\n\n 0 1\n 0 0\n")
    assert found == certdwell.SwitchedSystem([A1, A2], "A1->A2", time="continuous")


def test_what_was_typed_outranks_its_rounded_echo():
    echo = "A =\n\nDiagonal Matrix\n\n   0.3333        0\n        0   0.5000\n"
    assert read("a.txt", f">> A = [1/3 0; 0 0.5];\n>> A\n{echo}") == (system(A=[["1/3", 0], [0, 0.5]]), "")
    found, warned = read("a.txt", echo)
    assert found == system(A=[[0.3333, 0], [0, 0.5]])
    assert "A: the entries look rounded" in warned
    assert "look rounded" in read("a.txt", "A =\n 0.5000 0.0000\n 0 0.5000\n")[1]


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (f"A =\n{ROWS}A =\n{OTHER}", "line 6: 'A' is printed twice"),
        (f">> A = [1 2; 3 4]\nA =\n{ROWS}", "line 2: 'A' is printed with other values than were typed"),
        (f"A1 =\n{ROWS}>> A1(1,2) = rand;\n", "line 6"),
        (f"A(:,:,2) =\n{ROWS}", "page 2 is printed, but page 1 is not"),
        ("A =\n Columns 1 through 2\n 1 2\n 3 4\n Column 4\n 5\n 6\n", "line 5: column 3 should come next"),
        ("A =\n Columns 3 through 4\n 1 2\n 3 4\n", "line 2: column 1 should come next"),
        ("A =\n Columns 1 through 3\n 1 2\n 3 4\n", "line 2: expected 2 rows of 3 entries"),
        ("A =\n Columns 1 through 2\n 1 2\n 3 4\n 5 6\n Column 3\n 7\n 8\n", "line 6: expected 3 rows"),
        ("A =\n 1 2\n 1.0e+03 *\n 3 4\n", "line 3: a scale factor must stand above"),
        ("A = 2×2\n103 ×\n 1 2\n 3 4\n", "line"),
        ("A =\n 1 2\n 3\n", "line 3 has 1 entries, but line 2 has 2"),
        ("A =\n 1/2 *\n 0 1/3\n", "line 2"),
        ("A =\n 0.5 2×10−3\n 0 1\n", "line 2, column 2: .*lost superscript"),
        ("A =\n 0.5 + 1.0i 0 + 0i\n 0 + 0i 1 + 0i\n", "line 1: 'A' is complex"),
        ("A =\n\n   (1,1)   0.5000\n   (2,2)   0.4000\n", "line 3"),
        ("A =\n\n  1×2 cell array\n\n    {2×2 double}    {2×2 double}\n", "line 3: .*celldisp"),
        (f"A1 =\n{ROWS}A2 =\n", "expected rows of numbers, not the end"),
    ],
)
def test_a_session_that_could_be_misread_is_refused(text, message):
    with pytest.raises(InputError, match=f"^a.txt: .*{message}"):
        read("a.txt", text)
